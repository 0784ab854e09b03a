import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.monitor import Monitor
from blackspot.core.routes import inventory
from blackspot.core.routes.referencing import RouteMatch
from blackspot.core.routes.sections import Sections
from blackspot.tests.core.builders import (
    arrays,
    east,
    everywhere,
    lines,
    near,
    points,
    sections,
    table,
)


def shares(*shapes, route=-1, period=0, origin=(0, 0)):
    """The share of each of two sections, 500 m long, that each line takes."""
    road = Sections(table(id=[1, 2]), lines(east(0, 500), east(500, 1_000), origin=origin))
    route, period = (np.broadcast_to(each, len(shapes)) for each in (route, period))
    match = RouteMatch(np.zeros(2, dtype=int), route)
    hits = inventory.by_lines(road, match, lines(*shapes, origin=origin), period, 30, Monitor())
    found = np.zeros((len(shapes), 2))
    np.add.at(found, (hits.row, hits.section), hits.weight)
    return found


def test_a_stretch_is_a_share_of_each_section_whichever_way_it_is_written():
    match = RouteMatch(*arrays([0, 0], [0, 1]))
    hits = inventory.by_chainage(sections((0, 1), (1, 3)), match, *arrays([1.5, 0], [0.75, 3]))
    assert list(zip(hits.section, hits.row, hits.start, hits.end)) == [
        (0, 0, 0.75, 1),
        (1, 0, 0, 0.25),
    ]


@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 20), st.integers(0, 20)), min_size=1))
def test_road_under_several_stretches_is_covered_once(stretches):
    section, low, high = np.array([(at, *sorted(ends)) for at, *ends in stretches]).T
    painted = np.zeros((2, 20))
    for at, start, end in zip(section, low, high):
        painted[at, start:end] = 1
    hits = inventory.Hits(section, np.arange(len(section)), low / 20, high / 20)
    assert hits.covered(2) == near(painted.mean(axis=1))


def test_points_out_of_reach_hit_nothing():
    road = sections((0, 1), (1, 2), shapes=[east(0, 900), east(900, 1_800)])
    match = RouteMatch(*arrays([0, 0], [-1, -1]))
    signs = points((100, 99), (1_000, 9), (100, 9))
    hits = inventory.by_points(road, match, signs, np.array([0, 1, 1]), 30, Monitor())
    assert (hits.section.tolist(), hits.row.tolist()) == ([1, 0], [1, 1])


def test_a_line_takes_just_the_road_beside_it():
    assert shares(east(620, 130, 10)) == near([(0.74, 0.24)])


@everywhere
@pytest.mark.parametrize(("angle", "counts"), [(39, True), (41, False), (141, True)])
def test_a_line_that_crosses_at_over_forty_degrees_does_not_count(origin, angle, counts):
    step = 200 * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
    assert shares(np.add((225, 0), [-step, step]), origin=origin).any() == counts


@pytest.mark.parametrize(
    ("more", "taken"), [({}, [1, 0]), ({"period": [0, 1]}, [1, 1]), ({"route": [1, 0]}, [0, 1])]
)
def test_the_nearest_line_of_the_route_wins_in_each_period(more, taken):
    assert shares(east(0, 500, 5), east(0, 500, -20), **more)[:, 0] == near(taken)
