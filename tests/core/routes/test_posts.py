import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.routes.posts import Posts
from blackspot.tests.core.builders import (
    build,
    east,
    jumbled,
    lines,
    listed,
    near,
    points,
    run_limits,
    table,
)


def posts(km, eastings, north=8, route=None):
    places = points(*np.column_stack(np.broadcast_arrays(eastings, north)))
    rows = table(km=km, road=route)
    return Posts(rows, "km", np.array(km, dtype=float), places, route and "road")


@given(st.lists(st.integers(900, 1_100), min_size=2, max_size=5), st.booleans(), st.data())
def test_each_post_has_its_own_chainage_however_the_links_are_drawn(spacings, falls, data):
    eastings = np.cumsum([100, *spacings])
    km = 40 + np.arange(len(eastings))[:: -1 if falls else 1]
    links = data.draw(jumbled([east(0, 777), east(777, 1_500), east(1_500, eastings[-1] + 100)]))
    routes, problems = build(lines(*links), posts=posts(km, eastings))
    run = np.zeros(len(km), dtype=int)
    found = routes.lines.points_at(run, routes.distance_at(run, km))
    assert found.xy[:, 0] == near(eastings, 1e-2)
    assert run_limits(routes) == near([(39.9, km.max() + 0.1)])
    assert listed(problems) == []


def test_a_post_on_each_side_of_the_road_marks_the_place_between_them():
    both = posts([1, 2, 2, 3], [0, 960, 1_000, 2_000], [8, 8, -8, 8])
    routes, _ = build(lines(east(0, 2_000)), posts=both)
    assert routes.distance_at(np.array([0]), np.array([2.0])) == near([980], 1e-2)


def test_a_post_just_beyond_the_end_still_counts():
    routes, _ = build(lines(east(20, 1_000)), posts=posts([5, 6], [0, 1_000]))
    assert run_limits(routes) == near([(5.02, 6)])


def test_a_new_numbering_starts_at_its_first_post():
    marks = posts([0, 1, 2, 50, 51, 52], range(0, 6_000, 1_000))
    assert run_limits(build(lines(east(0, 5_000)), posts=marks)[0]) == near([(0, 3), (50, 52)])


def test_a_piece_with_no_post_goes_by_the_posts_on_either_side():
    links = lines(east(0, 1_100), east(1_400, 1_600), east(1_900, 3_000))
    routes, _ = build(links, posts=posts([10, 11, 12, 13], range(0, 4_000, 1_000)))
    assert run_limits(routes) == near([(10, 11.1), (11.4, 11.6), (11.9, 13)])


def test_a_post_serves_only_the_route_that_it_names():
    marks = posts([5, 6, 70, 71], [0, 1_000] * 2, route=["a 1", "A1", "B2", "B2"])
    routes, _ = build(lines(east(0, 1_000), east(0, 1_000, 30)), ["A1", "B2"], posts=marks)
    assert run_limits(routes) == near([(5, 6), (70, 71)])


def test_each_unused_post_is_listed_with_its_reason():
    km, north = [0, 1, 2, 33, 4, 5, np.nan, 7], [8] * 7 + [900]
    _, problems = build(lines(east(0, 7_000)), posts=posts(km, range(0, 8_000, 1_000), north))
    assert list(zip(listed(problems), problems.xy()[:, 0].round())) == [
        ("Post with no readable number", 6_000),
        ("Post not beside a road of its route", 7_000),
        ("Post out of sequence, mistyped or misplaced", 3_000),
        ("Post missing", 3_000),
    ]


@pytest.mark.parametrize(
    ("km", "north", "message"), [([0, 1, 2], 900, "No post"), ([0, 1e3, 2e3], 8, "on the ground")]
)
def test_posts_that_are_far_away_or_in_metres_are_refused(km, north, message):
    with pytest.raises(BlackspotError, match=message):
        build(lines(east(0, 2_000)), posts=posts(km, [0, 1_000, 2_000], north))
