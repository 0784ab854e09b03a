import sys
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from qgis.core import QgsFeatureRequest, QgsProcessingException

from blackspot.processing import sample
from blackspot.tests.support import fitted_sample, layer_of

INVENTORY = ["lane_m", "shoulder_m", "shld_type", "drive_km", "rhr"]


def worst(table, count=5):
    return {(row.route, round(row.from_km)) for row in table.nsmallest(count, "rank").itertuples()}


@pytest.fixture(scope="module")
def planted():
    return {(row.route, row.from_km) for row in pd.read_csv(sample.HOT_SPOTS).itertuples()}


@pytest.fixture(scope="module")
def screen(run):
    return lambda **given: run("screencorridor", **{**fitted_sample(), **given})


@pytest.fixture(scope="module")
def fitted(screen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    return screen(MODEL=folder / "model.json", REPORT=folder / "report.html")


def test_the_planted_spots_and_their_patterns_are_found(fitted, planted):
    table = fitted.table()
    assert worst(table) == planted
    pattern = table.set_index("label")["pattern"]["A1 12+000–13+000"]
    assert "at night" in pattern or "Dark" in pattern
    assert "What stands out in their crashes" in Path(fitted["REPORT"]).read_text(encoding="utf-8")
    assert fitted["OUTPUT"].labelsEnabled()


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_the_steps_through_files_give_the_same(run, fitted, tmp_path, suffix):
    given, layer = fitted_sample(), sample.ROAD
    for step in ("segmentroutes", "attachgeometry", "joincrashes", "fitmodel", "empiricalbayes"):
        layer = run(step, **{**given, "INPUT": layer}, OUTPUT=tmp_path / f"{step}{suffix}")[
            "OUTPUT"
        ]
    stepped = run("empiricalbayes", INPUT=layer).table()
    assert stepped["rank"].tolist() == fitted.table()["rank"].tolist()
    assert stepped["pfi"].tolist() == approx(fitted.table()["pfi"].tolist(), abs=1e-5)


def test_roads_and_crashes_are_enough(run):
    results = run("screencorridor", INPUT=sample.ROAD, CRASHES=sample.CRASHES)
    assert results["N_RANKED"] == results["N_SECTIONS"]
    assert results["N_READ"] == 877


def test_with_no_traffic_it_ranks_and_says_what_that_costs(screen):
    roads = layer_of(sample.ROAD).materialize(QgsFeatureRequest())
    roads.dataProvider().deleteAttributes([roads.fields().indexOf("aadt")])
    roads.updateFields()
    results = screen(INPUT=roads, AADT_FIELD=None)
    assert results["N_RANKED"] == results["N_SECTIONS"]
    assert "traffic" in results.warnings


@pytest.fixture
def without_statsmodels(monkeypatch):
    for name in ["statsmodels", *(name for name in sys.modules if name.startswith("statsmodels."))]:
        monkeypatch.setitem(sys.modules, name, None)


def test_a_saved_model_ranks_the_same_without_statsmodels(
    screen, fitted, without_statsmodels, tmp_path
):
    results = screen(SAVED_MODEL=fitted["MODEL"], TERMS=None, REPORT=tmp_path / "r.html")
    assert results.table()["pfi"].tolist() == approx(fitted.table()["pfi"].tolist(), abs=1e-6)
    assert results["CALIBRATION"] == 1


def test_the_manuals_model_needs_no_statsmodels(screen, planted, without_statsmodels, tmp_path):
    inventory = {"INVENTORY": sample.INVENTORY, "FIELDS": INVENTORY}
    results = screen(MODEL_SOURCE=1, TERMS=None, REPORT=tmp_path / "r.html", **inventory)
    table = results.table()
    assert table["predicted"].sum() == approx(results["N_MATCHED"])
    assert (table["cmf_curve"] > 1).any() and (table["cmf_lane"] > 1).any()
    assert len(worst(table) & planted) >= 4


def test_fitting_without_statsmodels_says_how_to_get_it(run, screen, without_statsmodels):
    with pytest.raises(QgsProcessingException, match=r"pip install statsmodels.*Or choose"):
        screen()
    with pytest.raises(QgsProcessingException, match="pip install statsmodels"):
        run("fitmodel", INPUT=sample.ROAD)


def test_a_failed_run_leaves_nothing(screen, tmp_path):
    outputs = {"OUTPUT": tmp_path / "a.gpkg", "REPORT": tmp_path / "a.html"}
    with pytest.raises(QgsProcessingException, match="no field 'width'"):
        screen(TERMS="width", **outputs)
    with pytest.raises(QgsProcessingException, match=r"nothing to rank.*swap"):
        screen(LOCATE=1, X_FIELD="latitude", Y_FIELD="longitude", **outputs)
    assert list(tmp_path.iterdir()) == []


def test_montana_as_it_is(run, real_data):
    results = run(
        "screencorridor",
        INPUT=real_data("montana/sections.gpkg"),
        ROUTE_FIELD="CORR_ID",
        AADT_FIELD="TYC_AADT",
        CRASHES=real_data("montana/crashes_2019_2023.csv"),
        X_FIELD="SMS_X_CORD",
        Y_FIELD="SMS_Y_CORD",
        XY_CRS="EPSG:32100",
    )
    assert results["LENGTH_KM"] == approx(17_897, abs=1)
    assert results["N_MATCHED"] == approx(51_433, abs=20)
    assert results["N_MATCHED"] + results["N_REJECTED"] == 53_087
    assert results["N_RANKED"] == results["N_SECTIONS"]


def test_kenyas_raw_roads(run, real_data):
    roads = real_data("kenya/osm_main_roads.gpkg")
    results = run(
        "screencorridor", INPUT=roads, CRASHES=real_data("kenya/ma3route_crashes_algorithmcode.csv")
    )
    assert results["LENGTH_KM"] == approx(851, abs=0.5)
    assert results["N_MATCHED"] + results["N_REJECTED"] == 31_064
    assert results["N_RANKED"] == results["N_SECTIONS"]
    assert "Most crashes" in results.warnings and "police station" in results.warnings
