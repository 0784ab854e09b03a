import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import MultiLineString, Point

from blackspot.core.routes.locating import NearestLine
from blackspot.tests.core.builders import east, everywhere, lines, near, points

spots = st.tuples(st.integers(-500, 500), st.integers(-500, 500))


@everywhere
def test_a_point_has_its_distance_along_its_offset_and_its_side(origin):
    search = NearestLine(lines(east(-500, 500), origin=origin))
    found = search.find(points((-200, 30), (125, -40), (530, 40), origin=origin).ground, 100)
    assert found.along_m == near([300, 625, 1_000], 1e-3)
    assert found.offset_m == near([30, 40, 50], 1e-2)
    assert found.is_left.tolist() == [True, False, True]


@given(st.lists(st.lists(spots, min_size=2, max_size=5, unique=True), min_size=1), spots)
def test_the_nearest_line_is_as_far_as_shapely_finds_it(shapes, spot):
    found = NearestLine(lines(*shapes)).find(points(spot).ground, np.inf)
    # A chord of 1 km runs 2 cm under the ground.
    assert found.offset_m == near([MultiLineString(shapes).distance(Point(spot))], 0.025)


def test_a_long_segment_is_found_behind_the_many_vertices_of_another_line():
    dense = [(x, 10) for x in np.arange(15, 35, 0.1)]
    found = NearestLine(lines(dense, east(0, 49))).find(points((25, 4)).ground, 100)
    assert found.part.tolist() == [1]


def test_a_point_out_of_reach_or_with_no_position_is_nowhere():
    ground = np.vstack([points((50, 20), (50, 20.1)).ground, np.full(3, np.nan)])
    found = NearestLine(lines(east(0, 100))).find(ground, 20)
    assert found.part.tolist() == [0, -1, -1]
    assert found.along_m == near([50, np.nan, np.nan])


def test_of_two_lines_equally_near_the_earlier_wins():
    for north in (10, -10):
        search = NearestLine(lines(east(0, 100, north), east(0, 100, -north)))
        assert search.find(points((40, 0)).ground, 50).part.tolist() == [0]


def test_a_point_is_matched_only_within_its_group():
    search = NearestLine(lines(east(0, 100), east(0, 100, 30)), np.array([0, 1]))
    found = search.find(points(*[(40, 1)] * 3).ground, np.inf, np.array([0, 1, 2]))
    assert found.part.tolist() == [0, 1, -1]


def test_every_line_within_reach_is_listed_once():
    search = NearestLine(lines(east(0, 400), east(0, 400, 30), east(0, 400, 90)))
    point, found = search.all_within(points((200, 10), (200, 500), (10, 95)).ground, 50)
    assert (point.tolist(), found.part.tolist()) == ([0, 0, 2], [0, 1, 2])
    assert found.offset_m == near([10, 20, 5], 1e-2)
