"""Both docks show what is in the file now, whoever replaced it."""

import pandas as pd
import pytest
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtTest import QSignalSpy, QTest

from blackspot.tests.support import line_wkt, make_layer
from blackspot.tests.ui.gestures import legend, wait_until
from blackspot.ui.inspector.dock import InspectorDock
from blackspot.ui.ranked.dock import RankedDock

PLACES = ["b.gpkg", "b.gpkg|layername=x", "b.shp", "b.geojson"]


def sections(crashes):
    lines = [line_wkt([(1000 * km, 0), (1000 * km + 1000, 0)]) for km in range(len(crashes))]
    columns = {"label": [f"km {km}" for km in range(len(crashes))], "crashes": crashes}
    return make_layer({**columns, "length_km": 1.0, "years": 5, "predicted": 4.0, "k": 0.25}, lines)


@pytest.fixture(params=["here", "elsewhere"])
def rerun(request, run, monkeypatch):
    if request.param == "elsewhere":
        monkeypatch.setattr("blackspot.processing.layers.outputs.announce", lambda *details: None)
    return run


@pytest.fixture(params=PLACES)
def place(request, run, tmp_path, project):
    first = run(
        "empiricalbayes", INPUT=sections([20, 4, 9]), OUTPUT=tmp_path / request.param, TOP=1
    )
    project.addMapLayer(QgsVectorLayer(first["OUTPUT"], "ranked"))
    return tmp_path / request.param


def test_the_ranking_follows_a_rerun(rerun, place, open_dock):
    panel = open_dock(RankedDock, 1000, 380).panel
    rerun("empiricalbayes", INPUT=sections([1, 9, 4, 30]), OUTPUT=place, TOP=2)
    wait_until(lambda: len(panel.ranking.frame) == 4)
    panel.table.selectRow(0)
    layer = panel.ranking.layer
    assert [feature["label"] for feature in layer.selectedFeatures()] == ["km 3"]
    assert legend(layer)[0] == "The worst 2" and layer.customProperty("blackspot/top") == "2"


def test_neither_a_click_nor_export_uses_rows_just_replaced(rerun, place, open_dock, tmp_path):
    panel = open_dock(RankedDock, 1000, 380).panel
    rerun("empiricalbayes", INPUT=sections([1, 9, 4, 30]), OUTPUT=place, TOP=2)
    panel.table.selectRow(0)
    assert panel.ranking.layer.selectedFeatureCount() == 0
    panel.export_table(tmp_path / "table.csv")
    assert pd.read_csv(tmp_path / "table.csv")["crashes"].tolist() == [30, 9, 4, 1]


def test_reading_a_layer_is_not_taken_for_a_change(place, open_dock):
    panel = open_dock(RankedDock, 1000, 380).panel
    changes = QSignalSpy(panel.watch.changed)
    panel.table.selectRow(0)
    panel.watch.look_at_disk()
    QTest.qWait(350)
    assert len(changes) == 0 and panel.ranking.layer.selectedFeatureCount() == 1


@pytest.mark.parametrize("opened", ["b.gpkg", "b.json"])
def test_the_inspector_follows_a_rerun(rerun, project, open_dock, tmp_path, opened):
    columns = {"aadt": range(1000, 7000, 100), "length_km": 1.0, "years": 5}
    columns.update(crashes=[at // 6 + at * 7 % 11 for at in range(60)], shoulder_m=[0, 1, 2] * 20)
    given = {"INPUT": make_layer(columns), "OUTPUT": tmp_path / "b.gpkg"}
    rerun("fitmodel", MODEL=tmp_path / "b.json", **given)
    if opened == "b.gpkg":
        project.addMapLayer(QgsVectorLayer(str(tmp_path / opened), "fitted"))
    dock = open_dock(InspectorDock, 400, 640)
    if opened == "b.json":
        dock.open_model(tmp_path / opened)
    assert "shoulder_m" not in dock.panel.summary.toPlainText()
    rerun("fitmodel", MODEL=tmp_path / "b.json", TERMS=["shoulder_m"], **given)
    wait_until(lambda: "shoulder_m" in dock.panel.summary.toPlainText())
