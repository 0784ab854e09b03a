import numpy as np
import pytest

from blackspot.core.routes.spans import through_marks
from blackspot.tests.core.builders import arrays, build, east, lines, near, run_limits

UNKNOWN = (np.nan, np.nan)


def test_chainage_passes_through_its_marks_and_goes_on_by_distance():
    spans = through_marks(3, 0, 1_500, *arrays([200.0, 1_140], [13.0, 12]), -1)
    expected = [(3, 0, 200, 13.2, 13), (3, 200, 1_140, 13, 12), (3, 1_140, 1_500, 12, 11.64)]
    assert spans == near(expected)


@pytest.mark.parametrize("way", [1, -1])
def test_links_with_no_chainage_carry_on_from_either_end(way):
    links = lines(east(-300, 0)[::way], east(0, 1_000), east(1_000, 1_400)[::way])
    routes, _ = build(links, limits=[UNKNOWN, (5, 6), UNKNOWN])
    assert run_limits(routes) == near([(4.7, 6.4)])


def test_a_second_carriageway_copies_the_chainage_beside_it():
    routes, _ = build(lines(east(0, 2_000), east(1_500, 500, 30)), limits=[(10, 12.2), UNKNOWN])
    assert run_limits(routes) == near([(10, 12.2), (10.55, 11.65)])
    assert routes.lines.xy[routes.lines.first] == near([(0, 0), (500, 30)])


def test_branches_are_numbered_from_whole_km_beyond_the_end_longest_first():
    links = lines([(500, 0), (500, 300)], east(0, 2_300), [(1_500, 0), (1_500, -700)])
    assert run_limits(build(links)[0]) == near([(0, 2.3), (3, 3.7), (5, 5.3)])
