"""Findings and lineage, from step to step and through each format. The data is made up."""

import re
from pathlib import Path

import pytest
from pytest import approx
from qgis import processing
from qgis.core import QgsProcessingException, edit

from blackspot.processing import sample
from blackspot.tests.support import layer_of, make_layer

DATA = Path(__file__).parent.parent / "data" / "stale"
INPUTS = {"INPUT": DATA / "road.geojson", "CRASHES": DATA / "crashes.csv"}
CORRECTED = {"INVENTORY": DATA / "corrected_aadt.csv", "FIELDS": ["aadt"]}
FORMATS = [".gpkg", ".shp", ".csv", ".xlsx", ".geojson", ".fgb"]
FATAL_CRASHES = 24


@pytest.fixture(scope="module")
def ranked(run):
    return run("screencorridor", **INPUTS)["OUTPUT"]


def codes(results):
    return results.table("FINDINGS").query("level > 0")["code"].tolist()


def last_line(results):
    """The last that is ours: QGIS then lists the results."""
    return results.log.rpartition("\nResults: ")[0].splitlines()[-1]


def test_the_sample_is_sound(run):
    results = run("screencorridor", **sample.screening_parameters(), FINDINGS="TEMPORARY_OUTPUT")
    assert list(results.table("FINDINGS")) == ["code", "level", "count", "message"]
    assert (results["VERDICT"], codes(results), results.table()["caution"].count()) == (0, [], 0)
    assert last_line(results).startswith("Verdict 0: Sound.")


@pytest.mark.parametrize("suffix", FORMATS)
def test_no_format_makes_sound_results_stale(run, tmp_path, suffix):
    given = {**sample.screening_parameters(), "OUTPUT": tmp_path / f"ranked{suffix}"}
    saved = run("screencorridor", **given)["OUTPUT"]
    assert run("empiricalbayes", INPUT=saved)["VERDICT"] == 0


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_verdict_and_the_modelled_crashes_survive_every_format(run, ranked, tmp_path, suffix):
    fatal = run("fitmodel", INPUT=ranked, CRASH_FIELD="n_fatal", OUTPUT=tmp_path / f"fit{suffix}")
    # QGIS would give both files the same fit.qml.
    other = run(
        "fitmodel", INPUT=ranked, OUTPUT=tmp_path / ("fit.shp" if suffix == ".gpkg" else "fit.gpkg")
    )
    results = run("empiricalbayes", INPUT=fatal["OUTPUT"], FINDINGS="TEMPORARY_OUTPUT")
    assert results.table()["expected"].sum() == approx(FATAL_CRASHES, abs=0.1)
    assert (results["VERDICT"], codes(results)[0]) == (2, "too_few_crashes")
    assert last_line(results).startswith("Verdict 2: Do not rely on this result. The")
    assert run("empiricalbayes", INPUT=other["OUTPUT"])["VERDICT"] == 0
    assert run("fitmodel", INPUT=fatal["OUTPUT"])["VERDICT"] == 0


def test_a_style_file_is_not_taken_from_a_file_of_the_same_name(run, ranked, tmp_path):
    run("fitmodel", INPUT=ranked, CRASH_FIELD="n_fatal", OUTPUT=tmp_path / "fit.shp")
    run("fitmodel", INPUT=ranked, OUTPUT=tmp_path / "fit.gpkg")
    for name, field in (("fit.shp", "n_fatal"), ("fit.gpkg", "crashes")):
        again = run("attachgeometry", INPUT=tmp_path / name)["OUTPUT"]
        assert f'"crash_field": "{field}"' in again.customProperty("blackspot/model_inputs")


def test_all_crashes_are_not_valued_as_fatal_after_a_fatal_model(run, ranked):
    fatal = run("fitmodel", INPUT=ranked, CRASH_FIELD="n_fatal")["OUTPUT"]
    results = run("appraisetreatments", INPUT=fatal, TREATMENTS=DATA / "treat.csv")
    # The treatment saves a fifth, of five years' crashes.
    assert (results["SAVED"], results["VERDICT"]) == (approx(0.2 * FATAL_CRASHES / 5, abs=0.01), 2)


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".csv"])
def test_traffic_corrected_after_fitting_needs_a_new_fit(run, tmp_path, suffix):
    saved = run("screencorridor", **INPUTS, OUTPUT=tmp_path / f"a{suffix}")["OUTPUT"]
    corrected = run("attachinventory", INPUT=saved, **CORRECTED, OUTPUT=tmp_path / f"b{suffix}")
    results = run("empiricalbayes", INPUT=corrected["OUTPUT"], FINDINGS="TEMPORARY_OUTPUT")
    assert (corrected["VERDICT"], results["VERDICT"]) == (2, 2)
    assert "'predicted' came from the earlier 'aadt'" in corrected.warnings
    assert codes(results) == ["stale_prediction"]
    refitted = run("fitmodel", INPUT=results["OUTPUT"], FINDINGS="TEMPORARY_OUTPUT")
    assert "stale_prediction" not in codes(refitted)


def test_an_edit_by_hand_is_noticed_and_the_same_crashes_again_are_not(run, tmp_path):
    layer = layer_of(run("screencorridor", **INPUTS, OUTPUT=tmp_path / "a.gpkg")["OUTPUT"])
    assert run("joincrashes", INPUT=layer, CRASHES=INPUTS["CRASHES"])["VERDICT"] == 0
    with edit(layer):
        layer.changeAttributeValue(3, layer.fields().indexOf("crashes"), 99)
    results = run("appraisetreatments", INPUT=layer, TREATMENTS=DATA / "treat.csv", CRASH_COST=9)
    assert results["VERDICT"] == 2
    assert "'pfi' came from the earlier 'crashes'" in results.warnings
    layer.setSubsetString("route = 'A1'")
    assert run("empiricalbayes", INPUT=layer)["VERDICT"] == 2
    layer.setSubsetString("route <> 'A1'")
    assert "came from" not in run("empiricalbayes", INPUT=layer).warnings


def test_a_verdict_survives_qgis_s_own_tools(run, ranked):
    fatal = run("fitmodel", INPUT=ranked, CRASH_FIELD="n_fatal")["OUTPUT"]
    given = {"INPUT": fatal, "EXPRESSION": "from_km < 10", "OUTPUT": "TEMPORARY_OUTPUT"}
    part = processing.run("native:extractbyexpression", given)["OUTPUT"]
    assert run("screeningmeasures", INPUT=part)["VERDICT"] == 2


def test_corrected_traffic_replaces_the_yearly_traffic(run):
    place = {"route": "A1", "from_km": [0.0], "to_km": 1.0}
    layer = make_layer({**place, "length_km": 1.0, "crashes": 20, "years": 5})
    for counts, year in (({"aadt": 1000, "year": 2020}, "year"), ({"aadt": 5000}, None)):
        inventory = {"INVENTORY": make_layer({**place, **counts}), "FIELDS": ["aadt"]}
        layer = run("attachinventory", INPUT=layer, **inventory, YEAR_FIELD=year)["OUTPUT"]
    # 20 crashes in 5,000 × 365 × 5 vehicle-km.
    assert run("screeningmeasures", INPUT=layer).table()["rate"][0] == approx(2.19, abs=0.005)


@pytest.mark.parametrize(
    "name", ["applymodel", "hsmpredict", "screeningmeasures", "appraisetreatments"]
)
def test_a_report_starts_with_the_verdict(run, ranked, tmp_path, name):
    sections = run("joincrashes", INPUT=ranked, CRASHES=INPUTS["CRASHES"], YEARS=2)["OUTPUT"]
    results = run(
        name, INPUT=sections, PUBLISHED=3, FIELD_MAP="flow_vph = 300", REPORT=tmp_path / "a.html"
    )
    html = Path(results["REPORT"]).read_text(encoding="utf-8")
    tone = re.search(r'</h1>\s*(<p class="subtitle">.*)?\s*<div class="note verdict (\w+)', html)[2]
    assert tone == ("good", "warning", "bad")[results["VERDICT"]] != "good"


def test_a_script_is_told_the_name_that_this_algorithm_has(run, ranked):
    inventory = {"INVENTORY": make_layer({"width": [7.0]}), "FIELDS": ["width"]}
    with pytest.raises(QgsProcessingException, match=r"\(FROM_FIELD, TO_FIELD\)"):
        run("attachinventory", INPUT=ranked, **inventory)
    with pytest.raises(QgsProcessingException, match=r"\(INVENTORY_FROM_FIELD, INVENTORY_TO"):
        run("screencorridor", **INPUTS, **inventory)


def test_kenya_is_not_to_be_relied_on(run, real_data, tmp_path):
    roads, crashes = "kenya/osm_main_roads.gpkg", "kenya/ma3route_crashes_algorithmcode.csv"
    given = {
        "INPUT": real_data(roads),
        "CRASHES": real_data(crashes),
        "REPORT": tmp_path / "a.html",
    }
    results = run("screencorridor", **given)
    html = Path(results["REPORT"]).read_text(encoding="utf-8")
    assert (results["VERDICT"], "Do not rely on this result." in html) == (2, True)
    assert "over 99%" not in html
    assert "crash_pile" in ";".join(results.table()["caution"].dropna())
