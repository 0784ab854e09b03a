"""Columns that look the part but are not, and roles that take two columns."""

import numpy as np
import pandas as pd
import pytest

from blackspot.core.choices import Role
from blackspot.core.reading.location.limits import limits_by_length
from blackspot.core.tables.table import Table
from blackspot.tests.core.reading.location.test_places import (
    ALONG_M,
    EASTING,
    NAMES,
    ROADS,
    ROUTE,
    START_M,
    assert_all_are_in_place,
    in_crs,
    joined,
)
from blackspot.tests.core.steps.corridors import codes

KM = 100 + ALONG_M / 1000
CRASHES = {"route": ROUTE, "km": KM}
CODES = np.arange(300) % 2 + 1
AADT = np.array([4_100, 5_200, 3_900, 8_000, 7_700, 6_100])


@pytest.mark.parametrize("per_km", [1000, 1])
@pytest.mark.parametrize("order", [1, -1])
def test_the_roads_posts_and_offsets_are_joined(per_km, order, monkeypatch):
    starts, ends = np.tile([0, 9_400, 21_750], 2), np.tile([9_400, 21_750, 30_000], 2)
    links = [[(x, a), (x, b)] for x, a, b in zip(np.repeat([700, 5_000], 3), starts, ends)]
    monkeypatch.setattr("blackspot.tests.core.reading.location.test_places.LINKS", links)
    offsets = {"d1": starts % 1000 / 1000 * per_km, "d2": ends % 1000 / 1000 * per_km}
    roads = {"route": NAMES, "pr_inicial": 100 + starts // 1000, "pr_final": 100 + ends // 1000}
    join, read, monitor = joined({**roads, **dict(list(offsets.items())[::order])}, CRASHES)
    assert_all_are_in_place(join)
    assert read["roads", Role.FROM_TO] == ("pr_inicial", "d1", "pr_final", "d2")
    assert monitor.verdict().level == 0


def test_whole_posts_that_fit_take_no_offsets():
    _, read, _ = joined({**ROADS, "height": AADT // 10, "depth": AADT // 9}, CRASHES)
    assert read["roads", Role.FROM_TO] == ("from", "to")


def test_one_link_cannot_show_that_columns_are_offsets():
    link = Table("roads", pd.DataFrame({"from_km": [0], "to_km": 9, "low": 400, "high": 700}))
    assert limits_by_length(link, np.array([9.3]))[0].fields == ["from_km", "to_km"]


def test_links_that_each_count_from_zero_have_no_chainage():
    roads = {"route": NAMES, "from_m": 0, "to_m": 10_000}
    join, read, _ = joined(roads, {"route": ROUTE, "km": ALONG_M / 1000})
    assert_all_are_in_place(join)
    assert read["roads", Role.FROM_TO] == ()


@pytest.mark.parametrize(
    ("other", "values", "whole"),
    [
        ("DTV_Schwer", AADT // 10, "DTV_Kfz"),
        ("AADT_NB", AADT // 2, "AADT both ways"),
        ("AADT (PCU)", AADT * 2, "AADT (vehicles)"),
        ("AADT_2085", AADT * 2, "AADT_2020"),
        ("volume", AADT // 10, "BACK_AADT"),
    ],
)
def test_the_traffic_is_all_the_vehicles_of_a_day(other, values, whole):
    _, read, _ = joined({**ROADS, other: values, whole: AADT}, CRASHES)
    assert read["roads", Role.TRAFFIC] == (whole,)


@pytest.mark.parametrize("heading", ["road_light", "estado_via", "route"])
def test_codes_do_not_pass_for_route_numbers(heading):
    assert_all_are_in_place(joined(ROADS, {heading: CODES, "trafficway": ROUTE, "km": KM})[0])


@pytest.mark.parametrize("other", ["road2", "at_road", "intersection_road"])
def test_the_road_that_crosses_is_not_the_route(other):
    assert_all_are_in_place(joined(ROADS, {other: ROUTE[::-1], "on_road": ROUTE, "km": KM})[0])


@pytest.mark.parametrize(
    ("shift", "has_points", "level"), [(3, False, 1), (3, True, 0), (0, False, 0)]
)
def test_two_numberings_need_coordinates_to_choose_between_them(shift, has_points, level):
    roads = {**ROADS, "old_a": ROADS["from"] + shift, "old_b": ROADS["to"] + shift}
    lon, lat = in_crs("EPSG:4326")
    monitor = joined(roads, {**CRASHES, **({"lon": lon, "lat": lat} if has_points else {})})[2]
    assert (monitor.verdict().level, "numbering_guessed" in codes(monitor)) == (level, level == 1)


def test_codes_alone_are_no_route():
    lon, lat = in_crs("EPSG:4326")
    _, read, monitor = joined(ROADS, {"road_light": CODES, "lon": lon, "lat": lat})
    assert (read["crashes", Role.ROUTE], monitor.verdict().level) == ((), 0)


def test_a_direction_after_the_id_is_the_same_route():
    route = [f"{name} {way}" for name, way in zip(ROUTE, ["NB", "SB"] * 150)]
    assert_all_are_in_place(joined(ROADS, {"route": route, "km": KM})[0])


def test_a_class_column_gives_bare_numbers_their_letter():
    roads = {**ROADS, "route": np.repeat(["A7", "B7"], 3)}
    crashes = {"road class": [name[0] for name in ROUTE], "road no": 7, "km": KM}
    assert_all_are_in_place(joined(roads, crashes)[0])
    roads["route"] = np.repeat(["A7", "A8"], 3)
    assert joined(roads, crashes)[0].matched == 200


@pytest.mark.parametrize(
    ("parts", "ids"),
    [
        ({"route": "N1", "section": np.repeat([19, 20], 3)}, ("N1-19", "N1-20")),
        ({"route": 1, "rte_type": np.repeat(["I", "US"], 3)}, ("I-1", "US-1")),
    ],
)
def test_a_route_in_two_columns_of_the_roads_and_one_of_the_crashes(parts, ids):
    crashes = {"route": np.where(EASTING == 700, *ids), "km": KM}
    assert_all_are_in_place(joined({**ROADS, **parts}, crashes)[0])


def test_a_chainage_that_fits_roads_far_apart_is_not_relied_on():
    monitor = joined({"from": 100 + START_M / 1000, "to": 110 + START_M / 1000}, {"km": KM})[2]
    assert (monitor.verdict().level, "district_unknown" in codes(monitor)) == (2, True)


@pytest.mark.parametrize("form", ["Km {}.{:03}", "{}+{:03}"])
def test_a_chainage_is_known_by_how_it_is_written(form):
    written = [form.format(100 + int(m) // 1000, int(m) % 1000) for m in ALONG_M]
    crashes = {"route": ROUTE, "km_from_town": KM[::-1], "place": written}
    join, _, monitor = joined(ROADS, crashes)
    assert_all_are_in_place(join)
    assert monitor.verdict().level == 0


def test_a_slash_may_stand_for_the_plus():
    written = [f"{100 + int(m) // 1000}/{int(m) % 1000:03}" for m in ALONG_M]
    assert_all_are_in_place(joined(ROADS, {"route": ROUTE, "chainage": written})[0])


def test_a_distance_from_a_town_is_a_last_resort():
    join, _, monitor = joined(ROADS, {"route": ROUTE, "Distance from Addis (km)": KM})
    assert_all_are_in_place(join)
    assert (monitor.verdict().level, "chainage_guessed" in codes(monitor)) == (1, True)


@pytest.mark.parametrize("decoy", [{"km_from_town": KM[::-1]}, {"post_crash_fire": CODES}])
def test_a_decoy_does_not_contradict_the_coordinates(decoy):
    lon, lat = in_crs("EPSG:4326")
    assert joined(ROADS, {**decoy, "lon": lon, "lat": lat})[2].verdict().level == 0


def test_the_police_station_s_coordinates_are_not_the_crash_s():
    lon, lat = in_crs("EPSG:4326")
    station = {"station_lon": lon[0], "station_lat": lat[0]}
    lon[::10] += 0.01
    _, read, _ = joined(ROADS, {**station, "crash_lon": lon, "crash_lat": lat})
    assert read["crashes", Role.COORDINATES] == ("crash_lon", "crash_lat")
