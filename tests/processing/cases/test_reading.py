"""Which column is which, with little or nothing chosen."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingException,
    QgsProject,
)

from blackspot.core.choices import Role
from blackspot.tests.support import line_wkt, make_layer

TEMPORARY = "TEMPORARY_OUTPUT"
CASES = Path(__file__).parents[2] / "data" / "cases"


def eastings(results, name="LOCATED"):
    return np.array([one.geometry().asPoint().x() for one in results[name].getFeatures()])


def test_coordinates_under_longer_headings(play):
    results = play("roles/coordinate-headers-uk")
    assert results["N_MATCHED"] == 36
    assert "'Grid Ref: Easting', 'Grid Ref: Northing'" in results.log


def test_the_roads_own_kilometres_are_found(play):
    results = play("roles/police-km-on-invented-chainage")
    worst = next(one for one in results["OUTPUT"].getFeatures() if one["rank"] == 1)
    box = worst.geometry().boundingBox()
    assert results["N_MATCHED"] == 75
    assert (box.xMinimum(), box.xMaximum()) == approx((505_000, 506_000), abs=1)


def test_police_kilometres_that_run_off_our_own_numbering_are_not_relied_on(play):
    results = play("roles/police-km-on-invented-chainage", SWITCH_OFF=[int(Role.FROM_TO)])
    assert (results["VERDICT"], results.codes()[0]) == (2, "police_km_misfit")
    assert "with FROM_FIELD and TO_FIELD, or with POSTS" in results.warnings


def test_those_that_fit_it_are_sound_but_it_is_said(play):
    assert "police_km_laid" in play("clean/reference").codes(0)


@pytest.mark.parametrize(
    "emptied", [(), ("ROUTE_FIELD", "CRASH_ROUTE_FIELD", "FROM_FIELD", "TO_FIELD")]
)
def test_a_route_spelt_two_ways(play, emptied):
    results = play("roles/route-spelt-two-ways", **dict.fromkeys(emptied, ""))
    assert results["N_MATCHED"] == 60
    assert "'BR-116/RS' = 'BRS-116'" in results.warnings


def test_ids_that_cannot_be_matched_are_shown_and_can_be_mapped(play, tmp_path):
    crashes = (CASES / "roles/route-spelt-two-ways/crashes.csv").read_text(encoding="utf-8")
    path = tmp_path / "named.csv"
    path.write_text(crashes.replace("BR-116/RS", "Coast Road"), encoding="utf-8")
    with pytest.raises(QgsProcessingException, match=r"'Coast Road' \(60\).*'BRS-116'.*ROUTE_MAP"):
        play("roles/route-spelt-two-ways", CRASHES=path)
    mapped = play("roles/route-spelt-two-ways", CRASHES=path, ROUTE_MAP="coast road = BRS-116")
    assert mapped["N_MATCHED"] == 60


def test_sections_as_a_table_under_their_own_headings(play):
    results = play("roles/table-sections-dead-end")
    rows = results.table()
    assert results["N_MATCHED"] == 114
    assert (rows["from_km"] == rows["km_me"]).all() and set(rows["route"]) == {"1"}


def test_a_post_and_its_offset_in_two_columns(play):
    rows = play("combining/post-and-offset-columns").table()
    assert rows["crashes"][rows["from_km"] % 1 == 0.5].sum() == 30


def test_tables_of_stretches_may_give_posts_and_offsets_apart(run):
    limits = {"pr_inicial": [0, 0, 1, 3], "dist_inicial": [0, 400, 500, 250]}
    limits.update(pr_final=[0, 1, 3, 4], dist_final=[400, 500, 250, 0])
    stretches = make_layer({**limits, "width": [5.0, 10.0, 6.0, 6.0]})
    crashes = make_layer({"km": [0.3, 1.2, 1.4, 3.1]})
    joined = run("joincrashes", INPUT=stretches, CRASHES=crashes, YEARS=1)
    assert joined.table()["crashes"].tolist() == [1, 2, 1, 0]
    sections = make_layer({"from_km": [0.0, 1.0], "to_km": [1.0, 2.0]})
    attached = run("attachinventory", INPUT=sections, INVENTORY=stretches, FIELDS="width")
    assert attached.table()["width"].tolist() == approx([0.4 * 5 + 0.6 * 10, (10 + 6) / 2])


def test_a_chosen_chainage_stands_and_is_checked(play):
    results = play("places/chainage-contradicts-coordinates")
    assert (results["VERDICT"], results.codes()[0]) == (2, "places_conflict")


def test_with_nothing_chosen_the_coordinates_win(play):
    results = play("places/chainage-contradicts-coordinates", CHAINAGE_FIELD="", LOCATED=TEMPORARY)
    assert (eastings(results) >= 520_000).sum() == 60
    assert "typically by 20.0 km" in results.warnings


def test_a_northing_called_x(play):
    results = play("places/northing-called-x")
    first = next(results["OUTPUT"].getFeatures()).geometry().asPoint()
    assert (first.x(), first.y(), results["VERDICT"]) == (540_000, 6_580_000, 1)


def test_points_outside_their_crs_either_way_stay_and_are_doubted(play):
    results = play("places/northing-called-x", XY_CRS="EPSG:27700")
    first = next(results["OUTPUT"].getFeatures()).geometry().asPoint()
    assert (first.x(), results["VERDICT"]) == (6_580_000, 1)
    assert "far outside the area of EPSG:27700" in results.warnings


def test_numbering_that_restarts_in_each_district(play):
    results = play("networks/km-restarts-in-each-district", LOCATED=TEMPORARY)
    east = eastings(results) >= 510_000
    assert ((~east).sum(), east.sum(), results.codes()) == (10, 30, [])
    assert set(results.table()["route"]) == {"N7 / 58", "N7 / 3"}


def test_a_user_s_own_sections_may_restart_too(run):
    columns = {"Road": "N1", "Section": [19, 20], "START_KM": 0.0, "END_KM": 5.0}
    lines = [line_wkt([(0, y), (0, y + 5_000)]) for y in (0, 5_000)]
    crashes = make_layer({"Road": "N1", "Section": [19, 20, 20], "Km": [0.4, 0.6, 4.2]})
    results = run("joincrashes", INPUT=make_layer(columns, lines), CRASHES=crashes, YEARS=1)
    assert results.table()["crashes"].tolist() == [1, 2]


def test_crashes_that_name_no_district_are_kept_and_doubted(play):
    results = play("networks/km-restarts-in-each-district", SWITCH_OFF=[int(Role.DISTRICT)])
    assert (results["N_MATCHED"], results.codes()[0]) == (40, "district_unknown")


@pytest.mark.parametrize(("given", "sections"), [({}, 40), ({"LENGTH": 2}, 20), ({"UNIT": 3}, 25)])
def test_a_script_that_names_no_unit_keeps_its_lengths_in_km(run, given, sections):
    """40 km are 24.85 miles."""
    roads = make_layer({"beg_mp": [0.0], "end_mp": [24.855]}, [line_wkt([(0, 0), (0, 40_000)])])
    rows = run("segmentroutes", INPUT=roads, **given).table()
    assert (len(rows), rows["to_mi"].max()) == (sections, approx(24.855))


def test_montana_from_the_two_files_alone(run, real_data):
    files = {
        "INPUT": real_data("montana/sections.gpkg"),
        "CRASHES": real_data("montana/crashes_2019_2023.csv"),
    }
    results = run("screencorridor", **files, LOCATED=TEMPORARY)
    located, state_plane = results["LOCATED"], QgsCoordinateReferenceSystem("EPSG:32100")
    transform = QgsCoordinateTransform(located.crs(), state_plane, QgsProject.instance())
    apart = [
        transform.transform(one.geometry().asPoint()).distance(one["SMS_X_CORD"], one["SMS_Y_CORD"])
        for one in located.getFeatures()
    ]
    assert results["N_MATCHED"] >= 51_000
    assert np.mean(np.array(apart) <= 500) >= 0.95
    assert results.table()["aadt"].notna().mean() > 0.99
    assert "'CORR_MP', 'CORR_ENDMP' (in miles" in results.log


def test_brazil_from_the_two_files_alone(run, real_data):
    roads, crashes = real_data("brazil_rs/roads.geojson"), real_data("brazil_rs/crashes_viasul.csv")
    results = run("screencorridor", INPUT=roads, CRASHES=crashes)
    rows = results.table()
    assert (results["N_MATCHED"], rows["n_fatal"].sum()) == (19_087, 292)
    assert rows["length_km"][rows["crashes"].notna()].sum() == approx(479, abs=10)


def test_a_year_chosen_as_the_count_of_crashes_is_not_relied_on(play):
    results = play("combining/post-and-offset-columns", COUNT_FIELD="year")
    assert "count_is_serial" in results.codes(2)
