import numpy as np
import pytest

from blackspot.core.routes.cleaning import without_empty, without_repeats
from blackspot.tests.core.builders import east, lines, listed, near, no_problems

ROAD = [(0, 0), (100, 0), (200, 0), (300, 0)]


def test_rows_with_no_length_are_listed_and_repeated_vertices_dropped():
    problems = no_problems(3)
    kept = without_empty(lines(east(0, 0.005), [(0, 0), (0, 0), (50, 0), (50, 0)]), problems)
    assert (kept.xy.tolist(), kept.owner.tolist()) == ([[0, 0], [50, 0]], [1])
    assert problems.table()["detail"].tolist() == ["Row 1", "Row 3"]


@pytest.mark.parametrize("way", [1, -1])
def test_the_longer_line_keeps_a_stretch_that_is_drawn_twice(way):
    problems = no_problems()
    links = lines([(200, 0), (300, 0), (350, 0)][::way], ROAD)
    assert without_repeats(links, np.zeros(2, dtype=int), problems).lengths == near([50, 300])
    assert problems.table()["detail"].tolist() == ["Row 1, 100 m long"]


@pytest.mark.parametrize(("group", "m"), [([0, 1], None), ([0, 0], [0, 0.1, 7, 7.1])])
def test_a_line_under_another_route_or_chainage_is_no_repeat(group, m):
    problems = no_problems()
    kept = without_repeats(lines(east(0, 100), east(0, 100), m=m), np.array(group), problems)
    assert kept.lengths == near([100, 100])
    assert listed(problems) == []
