"""What a user saved with the release must open, show in the docks and feed the later steps.

`tools/make_release_files.py` made the files from the made-up sample, with commit 58e8acd on QGIS
3.22. Never make them again with later code.
"""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx
from qgis.core import QgsVectorLayer

from blackspot.tests.support import frame_of
from blackspot.tests.ui.gestures import legend
from blackspot.ui.inspector.dock import InspectorDock
from blackspot.ui.ranked.dock import RankedDock

# With a style file, with the style stored inside, and with a style file.
LAYERS = ["ranked.gpkg", "tables.gpkg", "shapes.shp"]
PLANTED = {("A1", 12), ("A1", 34), ("A1", 61), ("A1", 74), ("B2", 11)}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "data" / "release", tmp_path / "moved")


@pytest.fixture
def model(folder):
    return json.loads((folder / "model.json").read_text(encoding="utf-8"))


@pytest.fixture(params=LAYERS)
def path(request, folder, plugin):
    return folder / request.param


@pytest.fixture(params=["file", "project"])
def layer(request, path, project):
    """The only layer in the project, opened by itself or by the saved project."""
    if request.param == "file":
        return project.addMapLayer(QgsVectorLayer(str(path), path.name))
    # Without its style files, the project can only show what it holds itself.
    for style in path.parent.glob("*.qml"):
        style.unlink()
    assert project.read(str(path.parent / "project.qgs"))
    layers = {one.name(): one for one in project.mapLayers().values()}
    assert sorted(layers) == sorted(LAYERS)
    project.removeMapLayers([layers[name].id() for name in LAYERS if name != path.name])
    return layers[path.name]


def assert_same(made, stored, names):
    for name in names.split():
        assert made[name].tolist() == approx(stored[name].tolist(), rel=1e-9, abs=1e-9), name


def assert_shows_the_model(dock, model):
    assert not dock.is_empty
    text = dock.panel.summary.toPlainText().replace("−", "-")
    terms = model["equations"][0]["terms"]
    assert len(terms) == 4
    for term in terms:
        assert f"{term['estimate']:.4g}" in text


def test_a_layer_opens_with_its_style_aliases_and_properties(layer, path, model):
    assert layer.source().startswith(str(path))
    assert (layer.featureCount(), layer.crs().authid()) == (102, "EPSG:32637")
    assert legend(layer)[:2] == ["The worst 10", "Rank 11 to 20"]
    assert layer.labelsEnabled()
    assert layer.fields().field("rank").alias() == "Rank (1 = worst)"
    assert json.loads(layer.customProperty("blackspot/model")) == model
    assert json.loads(layer.customProperty("blackspot/study_period"))["first"] == "2019-01-01"
    assert layer.customProperty("blackspot/top") == "10"


def test_the_ranked_dock_lists_a_layer_from_the_worst(layer, open_dock):
    dock = open_dock(RankedDock, 1000, 380)
    assert not dock.is_empty
    rows, stored = dock.panel.table.model(), frame_of(layer).sort_values("rank")
    assert [rows.index(at, 1).data() for at in range(rows.rowCount())] == stored["label"].tolist()
    dock.panel.table.selectRow(0)
    assert [feature["rank"] for feature in layer.selectedFeatures()] == [1]
    assert f"{stored['crashes'].iloc[0]} crashes in 5 years" in dock.panel.card.toPlainText()


def test_the_inspector_shows_a_layers_stored_model(layer, open_dock, model):
    assert_shows_the_model(open_dock(InspectorDock, 400, 640), model)


def test_the_inspector_opens_the_model_file(open_dock, folder, model):
    dock = open_dock(InspectorDock, 400, 640)
    dock.open_model(folder / "model.json")
    assert_shows_the_model(dock, model)


def test_ranking_again_gives_the_stored_ranks_and_keeps_the_model(run, layer, model):
    results = run("empiricalbayes", INPUT=layer)
    ranked = results.table()
    assert_same(ranked, frame_of(layer), "rank rank_lo rank_hi hazardous expected pfi p_top")
    worst = ranked[ranked["rank"] <= 5]
    assert set(zip(worst["route"], worst["from_km"].round())) == PLANTED
    kept = json.loads(results["OUTPUT"].customProperty("blackspot/model"))
    assert kept["equations"] == model["equations"]


def test_the_model_file_gives_the_stored_predictions_and_ranks(run, path, folder):
    applied = run("applymodel", INPUT=path, MODEL=folder / "model.json")
    ranked = run("empiricalbayes", INPUT=applied["OUTPUT"]).table()
    assert_same(ranked, frame_of(path), "predicted k rank")


def test_the_screening_measures_agree_with_the_stored_ranking(run, path):
    measures, stored = run("screeningmeasures", INPUT=path).table(), frame_of(path)
    assert measures["rk_eb_exc"].tolist() == stored["rank"].tolist()
    assert measures["frequency"].tolist() == approx((stored["crashes"] / 5).tolist())


def test_treatments_are_appraised_on_the_stored_expected_crashes(run, path, tmp_path):
    treatments = tmp_path / "treatments.csv"
    treatments.write_text("treatment,cmf,cost,per,life\nSigns,0.8,1000,section,10\n")
    results = run(
        "appraisetreatments", INPUT=path, TREATMENTS=treatments, CRASH_COST=50_000, BUDGET=3000
    )
    assert results["N_CHOSEN"] == 3
    assert results["SAVED"] == approx(0.2 * frame_of(path)["expected"].nlargest(3).sum() / 5)
