import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.routes import referencing
from blackspot.core.routes.sections import Sections
from blackspot.tests.core.builders import east, near, points, sections, table, winding_roads


def holding(cut, km, route=None):
    """The sections that hold each chainage."""
    match = referencing.match_for_chainage(cut, table(km=km, road=route), route and "road", "")
    row, section = referencing.sections_at(cut, match, np.array(km, dtype=float))
    return [sorted(section[row == at]) for at in range(len(km))]


@given(st.lists(st.integers(0, 40), min_size=2, unique=True), st.data())
def test_a_chainage_falls_in_one_section_at_most_from_its_start_to_before_its_end(tenths, data):
    edges = sorted(tenths)
    every = st.sampled_from(list(zip(edges, edges[1:])))
    limits = data.draw(st.lists(every, min_size=1, unique=True))
    expected = [
        [n for n, (low, high) in enumerate(limits) if low <= at < high]
        or [n for n, (_, high) in enumerate(limits) if at == high]
        for at in range(-1, 42)
    ]
    # 3 × 0.1 and 3 / 10 are different floats.
    assert holding(sections(*np.array(limits) * 0.1), np.arange(-1, 42) / 10) == expected


def test_the_last_metre_may_be_rounded_up():
    assert holding(sections((0, 1), (1, 1.9996)), [2, 2.1, np.nan]) == [[1], [], []]


def test_a_chainage_is_on_each_carriageway_of_its_own_route():
    cut = sections(*[(0, 1)] * 3, route=["A1", "B2", "A1"])
    assert holding(cut, [0.5] * 4, ["a-1", "B2", "C3", None]) == [[0, 2], [1], [], []]


def test_a_row_with_no_route_is_on_the_only_one_unless_the_table_names_others():
    assert holding(sections((0, 1)), [0.5, 0.5], ["A", None]) == [[0], [0]]
    assert holding(sections((0, 1)), [0.5, 0.5], ["B", None]) == [[], []]


@pytest.mark.parametrize(
    ("cut", "route", "message"),
    [
        (Sections(table(id=[1])), None, "no chainage"),
        (sections((0, 1), (0, 1), route=["A", "B"]), None, "several routes"),
        (sections((0, 1), route="unnamed 1"), ["A", "B"], "no route ids"),
    ],
)
def test_a_chainage_whose_road_is_in_doubt_is_refused(cut, route, message):
    with pytest.raises(BlackspotError, match=message):
        holding(cut, [0.5, 0.5], route)


@given(winding_roads(), st.integers(0, 499))
def test_chainage_to_position_and_back_is_the_identity(shapes, metres):
    every = np.arange(len(shapes))
    cut = sections(*((n / 2, n / 2 + 0.5) for n in every), shapes=shapes)
    km = every / 2 + metres / 1000
    placed = referencing.points_on(cut, every, km)
    assert placed.xy == near([a + (b - a) * metres / 500 for a, b in shapes], 1e-3)
    finder = referencing.SectionFinder(cut, 0 * every, Monitor())
    found = finder.find(placed.ground, 1, 0 * every)
    assert cut.routes.chainage_at(found.part, found.along_m) == near(km, 1e-8)
    assert finder.sections(found).tolist() == every.tolist()


def test_a_section_with_no_line_gives_no_position():
    cut = sections((0, 1), (1, 2), shapes=[east(0, 900)])
    found = referencing.points_on(cut, np.arange(2), np.array([0.5, 1.5]))
    assert found.xy == near([(450, 0), (np.nan, np.nan)])


def test_a_points_own_route_wins_only_within_reach():
    cut = sections((0, 1), (0, 1), route=["A", "B"], shapes=[east(0, 900), east(0, 900, 40)])
    finder = referencing.SectionFinder(cut, np.arange(2), Monitor())
    ground = points((500, 5), (500, 5), (500, -20), (500, 200)).ground
    assert finder.sections(finder.find(ground, 50, np.array([-1, 1, 1, 1]))).tolist() == [
        0,
        1,
        0,
        -1,
    ]
