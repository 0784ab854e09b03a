"""Roads and crashes with nothing chosen, as different agencies would write them."""

import numpy as np
import pytest
from pyproj import Transformer
from pytest import approx

from blackspot.core.choices import Role
from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.python.frames import layer_of
from blackspot.core.python.proj import PyprojProjection, crs_of
from blackspot.core.settings import Cutting, Joining, Places, Records
from blackspot.core.steps.cut_routes import cut_routes
from blackspot.core.steps.join_crashes import join_crashes
from blackspot.core.units import Unit
from blackspot.tests.core.steps.corridors import codes, frame

# South of the equator and west of Greenwich, where signs get lost.
CRS = "+proj=tmerc +lat_0=-12 +lon_0=-45 +k=1 +datum=WGS84 +units=m"
MILE = 1609.344
ALONG_M = np.random.default_rng(3).uniform(0, 30_000, 300)
ROUTE = np.where(np.arange(300) % 3, "A1", "B2")
EASTING = np.where(ROUTE == "A1", 700.0, 5_000.0)
LINKS = [[(x, y), (x, y + 10_000)] for x in (700, 5_000) for y in (0, 10_000, 20_000)]
START_M, NAMES = np.tile([0, 10_000, 20_000], 2), np.repeat(["A1", "B2"], 3)
ROADS = {"route": NAMES, "from": 100 + START_M / 1000, "to": 110 + START_M / 1000}


def in_crs(code):
    return Transformer.from_crs(CRS, code, always_xy=True).transform(EASTING, ALONG_M)


def joined(roads, crashes, unit=Unit.FROM_DATA, posts=None, **chosen):
    monitor, projection = Monitor(), PyprojProjection()

    def layer(name, shapes=(), **columns):
        return layer_of(frame(shapes, **columns), name, crs_of(CRS), projection, monitor)

    roads, crashes = layer("roads", LINKS, **roads), layer("crashes", **crashes)
    places, posts = Places(unit=unit, **chosen), posts and layer("posts", **posts)
    cut = cut_routes(roads, posts, Cutting(unit=unit), monitor, crashes=crashes, places=places)
    join = join_crashes(cut.sections, crashes, Joining(Records(years=3), places), monitor)
    read = {(one.table, one.role): one.fields for one in monitor.readings}
    return join, read, monitor


def assert_all_are_in_place(join, within_m=1):
    assert join.matched == 300
    assert join.located().point_xy() == approx(np.column_stack([EASTING, ALONG_M]), abs=within_m)


@pytest.mark.parametrize(
    "written",
    [
        lambda lon, lat: {"GPS Longitude (deg)": lon, "GPS Latitude (deg)": lat},
        lambda lon, lat: {"longitude": lat, "latitude": lon},
        lambda lon, lat: {"lon": -lon, "lat": -lat},
        lambda lon, lat: {"x": -lat, "y": lon},
        lambda lon, lat: {"lon": lon, "lat": np.where(np.arange(300) % 2, lat, -lat)},
        lambda lon, lat: {"col7": lat, "col8": lon},
        lambda lon, lat: {"where": [f"{y:.6f}, {x:.6f}" for x, y in zip(lon, lat)]},
        lambda lon, lat: {"wkt": [f"POINT ({x:.6f} {y:.6f})" for x, y in zip(lon, lat)]},
    ],
)
def test_degrees_in_any_order_and_sign(written):
    join, _, monitor = joined(ROADS, written(*in_crs("EPSG:4326")))
    assert_all_are_in_place(join)
    assert monitor.verdict().level == 0


@pytest.mark.parametrize("code", ["EPSG:32723", "EPSG:3857", "EPSG:5880"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_grid_that_nobody_named_is_found(code, order):
    join, _, monitor = joined(ROADS, dict(zip("xy", in_crs(code)[::order])))
    assert_all_are_in_place(join)
    assert "crs_assumed" in codes(monitor)


def test_coordinates_that_were_chosen_are_read_as_written():
    lon, lat = in_crs("EPSG:4326")
    join, _, monitor = joined(ROADS, {"a": lat, "b": lon}, x_field="a", y_field="b")
    assert (join.matched, monitor.verdict().level) == (0, 2)


def test_an_unknown_grid_is_refused_unless_a_chainage_can_serve():
    crashes = {"route": ROUTE, "x": EASTING + 9e7, "y": ALONG_M + 9e7}
    with pytest.raises(BlackspotError, match="Give their CRS"):
        joined(ROADS, crashes)
    join, _, monitor = joined(ROADS, {**crashes, "km": 100 + ALONG_M / 1000})
    assert (join.matched, "coordinates_unused" in codes(monitor)) == (300, True)


@pytest.mark.parametrize("metres", [1000, MILE, 1, 100])
def test_the_coordinates_of_some_show_the_chainage_and_unit_of_all(metres):
    lon, lat = np.where(np.arange(300) < 40, in_crs("EPSG:4326"), np.nan)
    crashes = {"route": ROUTE, "speed": 80, "loc": (100_000 + ALONG_M) / metres}
    join, read, _ = joined(ROADS, {**crashes, "lon": lon, "lat": lat})
    assert_all_are_in_place(join)
    assert read["crashes", Role.CHAINAGE] == ("loc",)


@pytest.mark.parametrize(("heading", "metres"), [("Milepost", MILE), ("chainage", 1), ("PK", 1000)])
def test_with_no_coordinates_the_unit_comes_from_the_heading_or_the_fit(heading, metres):
    join, _, _ = joined(ROADS, {"route": ROUTE, heading: (100_000 + ALONG_M) / metres})
    assert_all_are_in_place(join)


def test_of_two_numberings_the_police_s_is_taken():
    ours = {"from_km": START_M / 1000, "to_km": 10 + START_M / 1000}
    theirs = {"p1": (80_000 + START_M) / MILE, "p2": (90_000 + START_M) / MILE}
    lon, lat = in_crs("EPSG:4326")
    crashes = {"route": ROUTE, "post": (80_000 + ALONG_M) / MILE, "lon": lon, "lat": lat}
    join, read, _ = joined({"route": NAMES, **ours, **theirs}, crashes, chainage_field="post")
    assert read["roads", Role.FROM_TO] == ("p1", "p2")
    assert_all_are_in_place(join)


def test_a_unit_that_was_chosen_stands():
    roads = {"route": NAMES, "from": START_M / MILE, "to": (START_M + 10_000) / MILE}
    _, read, monitor = joined(roads, {"route": ROUTE, "km": ALONG_M / 1000}, Unit.KILOMETRES)
    assert read["roads", Role.FROM_TO] == ()
    assert "would be its chainage in miles" in " ".join(monitor.warnings)


def test_posts_a_mile_apart_are_mileposts():
    posts = {"shapes": [(x, MILE * n) for x in (703, 5_003) for n in range(19)]}
    posts.update(route=np.repeat(["A1", "B2"], 19), post=np.tile(np.arange(19), 2))
    join, _, _ = joined({"route": NAMES}, {"route": ROUTE, "post": ALONG_M / MILE}, posts=posts)
    assert_all_are_in_place(join)


def test_columns_that_only_look_the_part_are_passed_over():
    roads = {
        "county": "Lake",
        "road_type": "rural",
        "lanes": 2,
        "length_km": 10.0,
        "truck_aadt": 300,
        "aadt_year": 2021,
        "AADT_2019": 4_000,
        "AADT_2021": 4_400,
        "bezeichnung": NAMES,
    }
    crashes = {"county": "Lake", "road surface": "dry", "speed km/h": 60, "strasse": ROUTE}
    join, read, _ = joined(roads, {**crashes, "Km marker": ALONG_M / 1000})
    assert_all_are_in_place(join)
    assert [read["roads", role] for role in (Role.ROUTE, Role.TRAFFIC, Role.FROM_TO)] == [
        ("bezeichnung",),
        ("AADT_2021",),
        (),
    ]


def test_an_id_that_fits_two_roads_is_not_guessed():
    roads = {**ROADS, "route": np.repeat(["A6", "D6"], 3)}
    join, _, monitor = joined(roads, {"route": ["6"] * 300, "km": 100 + ALONG_M / 1000})
    assert (join.matched, "routes_unmatched" in codes(monitor)) == (0, True)


def test_a_road_that_changes_its_prefix_is_one_road():
    roads = {**ROADS, "route": ["BRS-386", "RSC-386", "BRS-386", *["ERS-2"] * 3]}
    route = np.where(ROUTE == "A1", "BR-386/RS", "RS-2")
    assert_all_are_in_place(joined(roads, {"trecho": route, "km": 100 + ALONG_M / 1000})[0])


def test_a_chainage_that_the_coordinates_contradict_places_nothing():
    lon, lat = np.where(np.arange(300) < 200, in_crs("EPSG:4326"), np.nan)
    crashes = {"route": ROUTE, "km": 130 - ALONG_M / 1000, "lon": lon, "lat": lat}
    join, _, monitor = joined(ROADS, crashes)
    assert (join.matched, "chainage_unused" in codes(monitor)) == (200, True)


@pytest.mark.parametrize(("spread", "level"), [(True, 0), (False, 1)])
def test_crashes_that_name_a_side_road_matter_only_where_they_gather(spread, level):
    lon, lat = in_crs("EPSG:4326")
    of_side_roads = np.arange(300) < 6 if spread else (ALONG_M < 1_000) & (ROUTE == "A1")
    crashes = {"route": np.where(of_side_roads, "Mill Lane", ROUTE), "lon": lon, "lat": lat}
    assert joined(ROADS, crashes)[2].verdict().level == level


def test_the_same_route_in_the_next_state_stays_rejected():
    lon, lat = in_crs("EPSG:4326")
    lon[:100] += 2
    join, _, _ = joined(ROADS, {"route": ROUTE, "km": 100 + ALONG_M / 1000, "lon": lon, "lat": lat})
    assert join.matched == 200


def test_coordinates_that_were_not_chosen_bring_in_no_crash_of_another_route():
    lon, lat = in_crs("EPSG:4326")
    route = np.where(np.arange(300) < 5, "Z9", ROUTE)
    km = np.where(np.arange(300) >= 290, np.nan, 100 + ALONG_M / 1000)
    join, _, _ = joined(
        ROADS, {"route": route, "km": km, "lon": lon, "lat": lat}, chainage_field="km"
    )
    assert np.flatnonzero(join.placing.section < 0).tolist() == [0, 1, 2, 3, 4]


def test_chainage_0_for_unknown_is_a_pile_though_each_route_has_few():
    roads = {"route": list("ABCDEF"), "from": 0, "to": 10}
    km = np.where(np.arange(300) < 30, 0, (ALONG_M / 3000).round(2))
    crashes = {"route": np.tile(list("ABCDEF"), 50), "km": km}
    assert "crash_pile" in codes(joined(roads, crashes)[2])


def test_a_traffic_field_that_was_chosen_wrongly_is_doubted():
    roads = {**ROADS, "aadt": [10, 20, 30] * 2}
    assert "traffic_low" in codes(joined(roads, {"route": ROUTE, "km": 100 + ALONG_M / 1000})[2])
