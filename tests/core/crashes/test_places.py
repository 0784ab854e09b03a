"""The checks of where crashes are, on made-up roads whose truth is known."""

import numpy as np
import pytest
from pytest import approx

from blackspot.core.crashes import counting
from blackspot.core.crashes.placing import (
    Coordinates,
    Placing,
    place_by_chainage,
    place_by_coordinates,
)
from blackspot.core.crashes.reasons import Reason
from blackspot.core.crashes.records import Crashes
from blackspot.core.monitor import Monitor
from blackspot.core.routes.earth import geocentric
from blackspot.core.routes.geometry import Points
from blackspot.core.routes.referencing import match_for_chainage, match_to_sections
from blackspot.core.tables.chainage import parse_chainage
from blackspot.core.units import KM_PER_MILE, Unit
from blackspot.tests.core.builders import east, points, sections, table


class Joined:
    """Crashes placed on sections by `km` or else by `xy`, and checked."""

    def __init__(self, cut, km=None, xy=None, route=None, unit=Unit.KILOMETRES, place=None):
        every = np.arange(len(xy if km is None else km))
        rows = table(id=every, km=km, road=route)
        crashes, monitor = Crashes(rows, every, every, every, every, every), Monitor()
        self.placing, field = Placing.nowhere(len(every)), None if route is None else "road"
        if km is None:
            place = place or (lambda xy: points(*xy) if len(xy) else points((0, 0)).take([]))
            given = Coordinates(place(np.array(xy, dtype=float)), every < 0, place)
            match = match_to_sections(cut, rows, field)
            place_by_coordinates(self.placing, crashes, cut, match, given, 50, monitor)
        else:
            match, read = (
                match_for_chainage(cut, rows, field, ""),
                parse_chainage(rows.frame["km"], unit),
            )
            place_by_chainage(self.placing, crashes, cut, match, read, None, monitor)
        counting.report_outcome(crashes, self.placing, 50, monitor)
        counting.report_piles(cut, self.placing, None if xy is None else np.array(xy), monitor)
        self.found = {one.code: one for one in monitor.findings}
        self.doubts = {one.code for one in monitor.verdict().doubts}
        self.section = self.placing.section.tolist()


def evenly(km, length=1.0, routes="A"):
    edges = np.arange(round(km / length) + 1) * length
    limits = list(zip(edges, edges[1:]))
    return sections(*limits * len(routes), route=np.repeat(list(routes), len(limits)))


def drawn(km=20):
    shapes = [east(1000 * n, 1000 * (n + 1)) for n in range(km)]
    return sections(*((n, n + 1) for n in range(km)), shapes=shapes)


def sound_network(random, crashes, km, routes):
    """Route and km of overdispersed crashes. Traffic varies every 10 km, one kilometre in 50 is a
    black spot of 3 to 8 times the risk, and one in 10 has a junction with 1 to 5 km's worth."""
    cells = km * routes
    traffic = np.repeat(random.lognormal(0, 0.7, cells // 10), 10)
    black = np.where(random.random(cells) < 0.02, random.uniform(3, 8, cells), 1)
    junction = (random.random(cells) < 0.1) * random.uniform(1, 5, cells)
    risk = np.append(traffic * black, traffic * junction) * random.gamma(2, 0.5, 2 * cells)
    cell = random.choice(2 * cells, crashes, p=risk / risk.sum())
    at_junction = random.random(cells)[cell % cells] + random.normal(0, 0.015, crashes)
    within = np.where(cell < cells, random.random(crashes), at_junction) % 1
    return cell % cells // km, cell % km + within


@pytest.mark.parametrize("step", [0.001, 0.1, 1])
@pytest.mark.parametrize(
    ("crashes", "km", "routes"), [(50, 30, 1), (800, 60, 2), (50_000, 100, 20)]
)
def test_sound_networks_raise_no_doubt(crashes, km, routes, step):
    cut = evenly(km, routes=[str(n) for n in range(routes)])
    for seed in range(2):
        route, true_km = sound_network(np.random.default_rng(seed), crashes, km, routes)
        assert Joined(cut, np.floor(true_km / step) * step, route=route).doubts == set()


@pytest.mark.parametrize(
    ("step", "share", "length", "doubts"),
    [
        (1, 1, 1, set()),
        (1, 0.9, 2, set()),
        (1, 1, 0.5, {"too_coarse"}),
        (1, 0.9, 0.2, {"too_coarse"}),
        (1, 0.2, 0.2, {"rounded_places"}),
        (1, 1, 1.5, {"rounded_places"}),
        (5, 1, 1, {"too_coarse"}),
        (0.5, 1, 0.5, set()),
        (0.5, 1, 0.2, {"too_coarse"}),
        (0.1, 1, 0.1, set()),
        (KM_PER_MILE, 1, 1, {"too_coarse"}),
        (KM_PER_MILE / 10, 1, 1, set()),
        (KM_PER_MILE / 10, 1, 0.1, {"too_coarse"}),
    ],
)
def test_rounding_is_found_and_weighed_against_the_sections(step, share, length, doubts):
    random = np.random.default_rng(1)
    km, is_rounded = random.uniform(0, 119, 600), random.random(600) < share
    joined = Joined(evenly(120, length), np.where(is_rounded, np.floor(km / step) * step, km))
    assert joined.placing.step_km == approx(step * is_rounded)
    assert joined.doubts == doubts


def test_a_stub_that_holds_a_post_is_marked():
    cut = sections(*((n, n + 1) for n in range(30)), (30, 30.1))
    joined = Joined(cut, np.repeat(np.arange(31.0), 15))
    assert list(joined.found["rounded_places"].sections) == [30]


def test_coordinates_rounded_to_a_hundredth_of_a_degree_are_too_coarse():
    degrees = np.round(np.column_stack([np.linspace(0.01, 0.17, 200), np.zeros(200)]), 2)
    joined = Joined(drawn(), xy=degrees, place=lambda xy: Points(xy, geocentric(xy)))
    assert joined.placing.step_km == approx(np.full(200, 1.1132), abs=0.001)
    assert joined.doubts == {"too_coarse"}


def test_a_whole_kilometre_at_the_end_is_the_next_one_only_if_the_road_goes_on():
    assert Joined(evenly(6), np.arange(9.0)).section == [0, 1, 2, 3, 4, 5, -1, -1, -1]
    assert Joined(evenly(6), np.arange(7.0)).section == [0, 1, 2, 3, 4, 5, 5]
    assert Joined(evenly(6), [0.31, 2.77, 4.18, 6, 6.42]).section == [0, 2, 4, 5, -1]


def test_the_last_section_reaches_a_few_metres_further_and_to_the_last_post():
    cut = sections((0, 1), (1, 1.97))
    assert Joined(cut, [1.978, 1.99, 2, 2.1]).section == [1, -1, 1, -1]


@pytest.mark.parametrize(
    ("apart_m", "written", "km"),
    [
        (1400, "1+700", 1.5),
        (1400, "1+1050", 1.75),
        (1400, "2+-350", 1.75),
        (940, "1+470", 1.5),
        (940, "1+980", 1.999),
        (1400, "1.7", 1.7),
        (1002, "1+500", 1.5),
    ],
)
def test_an_offset_is_measured_along_the_road_from_its_post(apart_m, written, km):
    cut = sections((0, 1), (1, 2), shapes=[east(0, 1000), east(1000, 1000 + apart_m)])
    assert Joined(cut, [written]).placing.at_km[0] == approx(km, abs=1e-5)


def test_an_offset_keeps_to_the_link_whose_limits_are_written_alike():
    cut = sections((1, 1.6), (1.6, 2), shapes=[east(0, 600), east(600, 1400)])
    assert Joined(cut, ["1+590", "1+610", "1+1300"]).section == [0, 1, 1]


@pytest.mark.parametrize(
    ("per_km", "unit", "routes", "code", "named"),
    [
        (10, Unit.METRES, "A", "chainage_unit", "hundreds of metres"),
        (1, Unit.METRES, "AB", "chainage_unit", "in kilometres"),
        (1 / KM_PER_MILE, Unit.METRES, "A", "chainage_unit", "in miles"),
        (100, Unit.METRES, "ABC", "chainage_unit", "tens of metres"),
        (100, Unit.METRES, "A", "chainage_short", "tens of metres"),
    ],
)
def test_chainage_in_too_small_a_unit_names_the_likely_one(per_km, unit, routes, code, named):
    km = np.random.default_rng(2).uniform(0, 80, 60)
    joined = Joined(
        evenly(80, routes=routes), km * per_km, route=np.resize(list(routes), 60), unit=unit
    )
    assert joined.doubts == {code}
    assert named in joined.found[code].message


@pytest.mark.parametrize(
    ("step", "at", "count"), [(0.001, 33.217, 15), (0.1, 33.2, 200), (1, 33, 200), (1, 0, 110)]
)
def test_a_default_location_is_marked_on_its_section(step, at, count):
    km = np.floor(np.random.default_rng(3).uniform(0, 100, 600) / step) * step
    joined = Joined(evenly(100), np.append(km, np.full(count, at)))
    assert list(joined.found["crash_pile"].sections) == [int(at)]


@pytest.mark.parametrize(
    ("error_m", "others", "code"),
    [
        (10, 3000, "other_roads"),
        (40, 0, "many_rejected"),
        (40, 3000, "many_rejected"),
        (150, 0, "most_unplaced"),
        (1500, 0, "most_unplaced"),
    ],
)
def test_far_crashes_are_weighed_by_how_they_thin_out(error_m, others, code):
    random = np.random.default_rng(4)
    north = np.append(random.normal(0, error_m, 600), random.uniform(-9000, 9000, others))
    xy = np.column_stack([random.uniform(0, 20_000, len(north)), north])
    joined = Joined(drawn(), xy=xy)
    assert set(joined.found) == {"rejected", code}
    assert not (joined.placing.reason == Reason.SWAPPED).any()


def test_far_crashes_that_name_the_road_are_not_those_of_other_roads():
    xy = np.column_stack([np.linspace(10, 19_990, 100), np.resize([3, 3, 3, 5000], 100)])
    assert Joined(drawn(), xy=xy, route="A").doubts == {"many_rejected"}


def test_crashes_that_are_swapped_among_the_roads_are_still_noticed():
    along = np.linspace(100, 19_900, 40)
    xy = [*((x, 3) for x in along), *((3, x) for x in (600, 900))]
    square = sections(
        (0, 20), (0, 1), route=["A", "B"], shapes=[east(0, 20_000), east(9000, 10_000, 20_000)]
    )
    assert (Joined(square, xy=xy).placing.reason == Reason.SWAPPED).sum() == 0
    xy += [(3, x) for x in along[5:]]
    assert (Joined(square, xy=xy).placing.reason == Reason.SWAPPED).sum() == 37


@pytest.mark.parametrize(("routes", "doubts"), [("A", set()), ("AB", {"many_rejected"})])
def test_unknown_routes_do_harm_only_if_a_road_is_left_with_no_crashes(routes, doubts):
    km = np.random.default_rng(5).uniform(0, 30, 200)
    assert Joined(evenly(30, routes=routes), km, route=["A", "Road B"] * 100).doubts == doubts


@pytest.mark.parametrize(
    ("middle_m", "error_m", "is_doubted"),
    [(0, 0, True), (1, 0.3, True), (0, 10, False), ((-10, 10), 5, False)],
)
def test_crashes_on_the_median_are_told_from_scattered_ones(middle_m, error_m, is_doubted):
    random = np.random.default_rng(6)
    cut = sections((0, 3), (0, 3), shapes=[east(0, 3000, -10), east(0, 3000, 10)])
    north = random.normal(np.resize(middle_m, 200), error_m)
    joined = Joined(cut, xy=np.column_stack([random.uniform(0, 3000, 200), north]))
    assert joined.doubts == ({"shared_chainage"} if is_doubted else set())
    assert not is_doubted or list(joined.found["shared_chainage"].sections) == [0, 1]


def test_a_vast_pile_shows_among_busy_whole_kilometres():
    counts = np.random.default_rng(7).integers(5, 80, 400)
    counts[87:98], counts[92] = 150, 500
    joined = Joined(evenly(400), np.repeat(np.arange(400.0), counts))
    assert list(joined.found["crash_pile"].sections) == [92]
