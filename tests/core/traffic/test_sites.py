import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.traffic.sites import find_sites, group_codes, place_sites
from blackspot.tests.core.builders import arrays, east, near, points, sections, table

ROAD = sections(*((km, km + 1) for km in range(6)))


def find(km, name=None, route=None, places=None):
    rows = table(km=km, name=name, road=route)
    return find_sites(rows, name and "name", route and "road", np.array(km, dtype=float), places)


def place(km, road=ROAD, monitor=None, **more):
    named = find(km, [f"S{n}" for n in range(len(km))], **more)
    return place_sites(named, road, 50, monitor or Monitor())


def weights(km, reach_km=10, interpolate=False, usable=True):
    """The weight of each site, in rows, on each section of ROAD."""
    links = place(km).nearest(np.broadcast_to(usable, len(km)), reach_km, interpolate)
    found = np.zeros((len(km), len(ROAD)))
    for link in links.itertuples():
        found[link.site, link.section] += link.weight
    return found


def test_combinations_are_numbered_as_they_appear_and_null_is_a_value():
    codes = group_codes(*arrays([7, 7, np.nan, 7, np.nan], ["b", "a", "a", "b", "a"]))
    assert codes.tolist() == [0, 1, 2, 0, 2]


def test_a_named_site_needs_its_place_on_only_one_row():
    sites = find([np.nan, 2, 5], ["Mill Lane", "Ford", "mill  lane "])
    assert (sites.of_row.tolist(), sites.km.tolist()) == ([0, 1, 0], [5, 2])


def test_each_road_may_number_its_stations_from_one():
    assert find([3, 8, 3], ["1", "1", "1"], ["A1", "B2", "a-1"]).of_row.tolist() == [0, 1, 0]


def test_rows_with_no_name_go_by_their_chainage_or_else_their_point():
    places = points((0, 0), (9, 9), (0, 0), (5, 5), (0, 0))
    assert find([3, 3, np.nan, np.nan, np.nan], places=places).of_row.tolist() == [0, 0, 1, 2, 1]


@pytest.mark.parametrize(
    ("name", "message"), [("P", "another route or chainage"), (None, "no site")]
)
def test_a_site_that_moves_or_has_no_name_is_refused(name, message):
    with pytest.raises(BlackspotError, match=f"row 2: .* {message}"):
        find([1, 2], ["P", name])


@given(st.lists(st.integers(0, 24), min_size=1))
def test_a_site_is_on_the_one_section_that_holds_it_and_the_last_holds_its_end(quarters):
    placed = place([n / 4 for n in quarters])
    assert placed.site.tolist() == list(range(len(quarters)))
    assert placed.section.tolist() == [min(n // 4, 5) for n in quarters]


def test_at_a_junction_a_point_takes_the_chainage_of_the_route_that_it_names():
    shapes = [east(0, 1_000), [(500, -500), (500, 500)]]
    road = sections((0, 1), (7, 8), route=["A", "B"], shapes=shapes)
    placed = place([np.nan] * 2, road, route=[None, "B"], places=points((520, 5), (520, 5)))
    assert placed.sites.route.tolist() == ["A", "B"]
    assert placed.sites.km == near([0.52, 7.505])


def test_lost_sites_are_named_and_losing_all_is_an_error():
    monitor = Monitor()
    placed = place([1, 99, 1], monitor=monitor, route=["A", "A", "Z"])
    assert placed.site_route.tolist() == [0, -1, -1]
    assert [name in monitor.warnings[0] for name in ("S0", "S1", "S2")] == [False, True, True]
    with pytest.raises(BlackspotError, match="No site lies on a section"):
        place([99])


def test_a_bare_section_takes_the_nearest_site_within_reach_of_one_of_its_ends():
    assert weights([0.2, 5.5], reach_km=1.5) == near([(1, 1, 0, 0, 0, 0), (0, 0, 0, 1, 1, 1)])


def test_an_unusable_site_leaves_its_section_to_the_next():
    assert weights([0.2, 5.5], usable=[False, True]) == near([[0] * 6, [1] * 6])


def test_sites_at_one_chainage_share_their_weight():
    found = weights([0.5, 0.5, 4.5], interpolate=True)
    assert found[:, 1] == near([0.375, 0.375, 0.25])


@given(st.dictionaries(st.integers(0, 59), st.integers(100, 9_000), min_size=1, max_size=4))
def test_interpolation_between_sites_agrees_with_numpy(traffic):
    tenths, aadt = np.array(sorted(traffic.items())).T
    bare = np.setdiff1d(range(6), tenths // 10)
    found = aadt @ weights(tenths / 10, interpolate=True)
    assert found[bare] == near(np.interp(bare + 0.5, tenths / 10, aadt))


def test_each_section_names_its_sites_and_how_far_the_nearest_is():
    placed = place([0.2, 0.7])
    names, away_km = placed.sources(placed.nearest(np.ones(2, dtype=bool), 1.5))
    assert names.tolist() == ["S0, S1", "S1", "S1", None, None, None]
    assert away_km == near([0, 0.3, 1.3, np.nan, np.nan, np.nan])
