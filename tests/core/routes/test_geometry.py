import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.routes.earth import east_north, lon_lat
from blackspot.core.routes.geometry import Lines
from blackspot.tests.core.builders import (
    GEOD,
    arrays,
    degrees,
    east,
    everywhere,
    geodesic_length,
    lines,
    near,
    travel,
    winding_roads,
)

CORNER = [(0, 0), (300, 0), (300, 400)]


@everywhere
@pytest.mark.parametrize("metres", [5, 5_000, 5_000_000])
def test_a_geodesic_has_its_length_in_every_direction(origin, metres):
    rays = [[(0, 0), (metres * x, metres * y)] for x, y in [(1, 0), (0, -1), (-0.6, 0.8)]]
    assert lines(*rays, origin=origin).lengths == pytest.approx(metres, rel=2e-9)


@everywhere
def test_a_bent_line_is_as_long_as_its_geodesics(origin):
    zigzag = [(x, 300 * (-1) ** n) for n, x in enumerate(range(-20_000, 20_000, 700))]
    expected = geodesic_length([zigzag], origin)
    assert lines(zigzag, origin=origin).lengths[0] == pytest.approx(expected, rel=2e-9)


@everywhere
def test_a_place_along_a_line_is_where_the_geodesic_puts_it(origin):
    road = lines([(0, 0), (30_000, 40_000)], origin=origin)
    metres = np.array([0, 0.5, 12_345.6, 50_000])
    found = lon_lat(road.points_at(np.zeros(4, dtype=int), metres).ground)
    expected = travel(origin, np.degrees(np.arctan2(3, 4)), metres)
    assert max(GEOD.inv(*found.T, *expected.T)[2]) < 1e-3


@everywhere
def test_a_line_carries_on_at_the_bearings_of_its_geodesic(origin):
    shape = [(0, 0), (30_000, -40_000)]
    ahead, back, _ = GEOD.inv(*degrees(shape, origin).ravel())
    road = lines(shape, origin=origin)
    inward = -east_north(road.ends().ground, road.outward())
    assert np.degrees(np.arctan2(*inward.T)) == near([ahead, back], 1e-6)


def test_each_part_is_measured_from_its_own_start():
    both = lines(CORNER, east(5_000, 5_100))
    assert both.along == near([0, 300, 700, 0, 100], 1e-3)
    assert both.middles(np.arange(2)).xy == near([(300, 50), (5_050, 0)], 1e-3)


def test_a_cut_keeps_the_corners_inside_it_and_interpolates_m():
    piece = lines(CORNER, m=[0, 3, 11]).cut(*arrays([0], [100.0], [400.0]))
    assert piece.xy == near([(100, 0), (300, 0), (300, 100)])
    assert piece.m == near([1, 3, 5])


def test_a_cut_at_a_vertex_does_not_repeat_it():
    pieces = lines(CORNER).cut(*arrays([0, 0], [0, 300.0], [300.0, 700]))
    assert pieces.xy == near([(0, 0), (300, 0), (300, 0), (300, 400)])


@given(winding_roads(), st.lists(st.floats(0, 1), max_size=5))
def test_the_pieces_of_a_line_add_up_to_it(shapes, shares):
    road = lines([shapes[0][0], *(shape[1] for shape in shapes)])
    edges = np.sort([0, *shares, 1]) * geodesic_length(shapes)
    pieces = road.cut(np.zeros(len(edges) - 1, dtype=int), edges[:-1], edges[1:])
    assert pieces.lengths == near(np.diff(edges), 2e-3)
    assert pieces.xy[pieces.first[1:]] == near(pieces.xy[pieces.last[:-1]])


def test_parts_are_taken_in_any_order_and_turned_round():
    taken = lines(CORNER, east(7, 8), m=range(5)).take(*arrays([1, 0], [False, True]))
    assert taken.xy.tolist() == [[7, 0], [8, 0], [300, 400], [300, 0], [0, 0]]
    assert (taken.m.tolist(), taken.owner.tolist()) == ([3, 4, 2, 1, 0], [1, 0])


def test_joining_closes_a_small_gap_without_a_kink():
    parts = lines(east(0, 100), [(101, 2), (300, 0)], east(500, 600))
    whole, start_m = parts.joined(np.array([0, 0, 1]))
    assert whole.xy == near([(0, 0), (100, 0), (300, 0), (500, 0), (600, 0)])
    assert start_m == near([0, 100, 0])


def test_subdividing_spreads_vertices_evenly_within_each_part():
    finer = lines(east(0, 90), east(500, 520), m=[0, 9, 1, 2]).subdivided(40)
    assert finer.xy[:, 0] == near([0, 30, 60, 90, 500, 520])
    assert finer.m == near([0, 3, 6, 9, 1, 2])


def test_concatenated_lines_keep_their_lengths_and_owners():
    both = Lines.concatenate([lines(CORNER, owner=[4]), lines(east(0, 50), owner=[2])])
    assert both.lengths == near([700, 50])
    assert both.owner.tolist() == [4, 2]
