import pandas as pd
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsMapSettings,
    QgsVectorLayer,
    edit,
)
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QApplication

from blackspot.tests.support import line_wkt, make_layer
from blackspot.tests.ui.gestures import legend, pick, point_at, wait_until
from blackspot.ui.ranked.dock import RankedDock
from blackspot.ui.ranked.layout import add_layout
from blackspot.ui.ranked.on_map import place_along
from blackspot.ui.ranked.ranking import Ranking

# With 4 predicted and k = 0.25 the weight is a half, so the excess is (crashes − 4) / 2.
CRASHES = [4, 20, 2, 8, 12, 0]
LABELS = ["A1 km 0", "A1 km 1", "A1 km 2", "=A1 <b>km 3</b>", "B2 km 0", "B2 km 1"]
BY_RANK = [LABELS[row] for row in (1, 4, 3, 0, 2, 5)]


@pytest.fixture
def layer(run, project):
    starts = [0.0, 1, 2, 3, 0, 1]
    columns = {"route": ["A1"] * 4 + ["B2"] * 2, "label": LABELS, "from_km": starts}
    columns.update(to_km=[km + 1 for km in starts], length_km=1.0, years=5, crashes=CRASHES)
    columns.update(predicted=4.0, k=0.25, pattern=[None, "night", None, None, None, None])
    lines = [
        line_wkt([(1000 * km, y), (1000 * km + 1000, y)])
        for km, y in zip(starts, [0] * 4 + [5000] * 2)
    ]
    ranked = run("empiricalbayes", INPUT=make_layer(columns, lines), TOP=2)["OUTPUT"]
    return project.addMapLayer(ranked)


@pytest.fixture
def dock(layer, open_dock, qgis_iface):
    qgis_iface.mapCanvas().setDestinationCrs(layer.crs())
    return open_dock(RankedDock, 1000, 380)


@pytest.fixture
def panel(dock):
    return dock.panel


def listed(panel):
    model = panel.table.model()
    return [model.index(row, 1).data() for row in range(model.rowCount())]


def selected(layer):
    return sorted(feature["label"] for feature in layer.selectedFeatures())


def test_an_empty_dock_says_what_to_do_and_ignores_a_base_map(open_dock, project):
    project.addMapLayer(make_layer({"pop_rank": [1]}, ["Point (0 0)"], name="towns"))
    dock = open_dock(RankedDock, 600, 300)
    assert dock.is_empty
    assert "try the sample" in dock.notice.text()


def test_the_table_starts_with_the_worst(panel):
    assert listed(panel) == BY_RANK


def test_the_selection_goes_both_ways_whatever_the_order(panel, layer):
    panel.table.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    panel.table.selectRow(1)
    assert selected(layer) == ["A1 km 2"]
    layer.selectByExpression("route = 'B2'")
    marked = panel.table.selectionModel().selectedRows(1)
    assert sorted(index.data() for index in marked) == ["B2 km 0", "B2 km 1"]
    assert panel.route.currentText() == "B2"
    panel.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert sorted(index.row() for index in panel.table.selectionModel().selectedRows()) == [1, 5]
    assert selected(layer) == ["B2 km 0", "B2 km 1"]


@pytest.mark.parametrize(
    ("text", "scope", "rows"),
    [
        (" b2  KM", "All", [4, 5]),
        ("night", "All", [1]),
        ("crashes > 7 and route = 'A1'", "All", [1, 3]),
        ("y(start_point($geometry)) > 1", "All", [4, 5]),
        ("", "Hazardous", [1, 4, 3]),
        ("km 0", "This route", [0]),
        ("crashes >", "All", []),
        ("route = A1", "All", []),
    ],
)
def test_filters(panel, text, scope, rows):
    panel.filter.setText(text)
    pick(panel.scope, scope)
    assert listed(panel) == [LABELS[row] for row in rows]
    assert panel.shown.text() == f"{len(rows)} of 6"


def test_the_card_explains_one_section_and_adds_up_several(panel, layer):
    panel.table.selectRow(0)
    text = panel.card.toPlainText()
    for part in ("A1 km 1.", "20 crashes in 5 years", "about 8.0", "1 of 6", "pattern: night"):
        assert part in text
    panel.table.selectRow(2)
    assert panel.card.toPlainText().startswith(
        "Use with care. The predictions are well above or below the crashes. =A1 <b>km 3</b>."
    )
    assert "pattern" not in panel.card.toPlainText()
    layer.selectByExpression("rank <= 2")
    assert panel.card.toPlainText() == (
        "Use with care. The predictions are well above or below the crashes. "
        "2 sections. Length: 2.00 km. Crashes: 32. Predicted for similar road: 8.0. "
        "Excess, allowing for chance: 12."
    )


def test_zoom_shows_the_section(panel, qgis_iface):
    assert not panel.zoom.isEnabled()
    panel.table.selectRow(1)
    panel.zoom.trigger()
    centre = qgis_iface.mapCanvas().extent().center()
    assert (centre.x(), centre.y()) == pytest.approx((500, 5000))


def test_pointing_at_the_chart_marks_the_map_and_a_click_selects(panel, layer, qgis_iface):
    items = len(qgis_iface.mapCanvas().scene().items())
    point_at(panel.strip, 2.25, 5)
    centre = panel.place.marker.center()
    assert (centre.x(), centre.y()) == pytest.approx((2250, 0), abs=12)
    point_at(panel.strip, 2.25, 5, click=True)
    assert selected(layer) == ["A1 km 2"]
    QApplication.sendEvent(panel.strip, QEvent(QEvent.Type.Leave))
    assert len(qgis_iface.mapCanvas().scene().items()) == items


def test_the_wheel_zooms_about_the_pointer_and_stops_at_the_route(panel):
    def turn(notches):
        panel.strip.grab()
        place = panel.strip.to_widget(panel.strip.figure.axes[0], 1, 5)
        keys = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
        phase = Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(
            place, QPointF(), QPoint(), QPoint(0, 120 * notches), *keys, phase, False
        )
        QApplication.sendEvent(panel.strip, event)
        return panel.strip.figure.axes[0].get_xlim()

    assert turn(1) == pytest.approx((1 - 1 / 1.4, 1 + 3 / 1.4))
    assert turn(-5) == pytest.approx((0, 4))


def test_a_place_follows_the_chainage_of_a_line_that_is_drawn_backwards(qgis_app):
    backwards = QgsGeometry.fromWkt("LineStringM (0 0 5, 100 0 4)")
    assert place_along(backwards, 0.25).x() == 75
    assert place_along(QgsGeometry(), 0.25) is None


@pytest.mark.parametrize(
    ("way", "first"),
    [
        ("Worst sections", "The worst 2"),
        ("Worst share of length", "The worst 16.7% of length"),
        ("Classes", "1"),
        ("Hazardous or not", "Hazardous"),
        ("Confidence: any excess", "Almost certain (95% or more)"),
    ],
)
def test_one_choice_restyles_the_layer(panel, layer, project, way, first):
    project.setDirty(False)
    pick(panel.symbolise.way, way)
    assert legend(layer)[0] == first
    assert layer.labelsEnabled()
    assert project.isDirty()


def test_choosing_a_measure_shows_it(panel, layer):
    pick(panel.symbolise.measure, "Crashes")
    assert panel.symbolise.way.currentText() == "Classes"
    assert legend(layer)[0] == "20"
    panel.symbolise.labels.click()
    assert not layer.labelsEnabled()
    pick(panel.symbolise.way, "Bands of rank")
    assert legend(layer)[0] == "The worst 2"
    assert not layer.labelsEnabled()


def test_export_writes_the_rows_shown_in_their_order(panel, tmp_path):
    pick(panel.scope, "Hazardous")
    panel.export_table(tmp_path / "worst.csv")
    panel.export_table(tmp_path / "worst.xlsx")
    table = pd.read_csv(tmp_path / "worst.csv")
    assert table["pfi"].tolist() == [8, 4, 2]
    assert table["label"].iloc[2] == "'=A1 <b>km 3</b>"
    sheet = QgsVectorLayer(str(tmp_path / "worst.xlsx"))
    assert [feature["label"] for feature in sheet.getFeatures()] == BY_RANK[:3]


@pytest.mark.parametrize("measure", ["rank", "crashes"])
def test_the_print_layout_has_its_parts_and_the_worst_first(panel, qgis_iface, project, measure):
    view = qgis_iface.mapCanvas().mapSettings()
    layouts = [add_layout(panel.ranking, view, measure) for _ in range(2)]
    assert len({layout.name() for layout in project.layoutManager().layouts()}) == 2
    kinds = {type(item) for item in layouts[1].items()}
    assert {QgsLayoutItemMap, QgsLayoutItemLegend, QgsLayoutItemScaleBar} <= kinds
    (table,) = layouts[1].multiFrames()
    assert isinstance(table, QgsLayoutItemAttributeTable)
    assert [row[1] for row in table.contents()] == BY_RANK


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32635"])
def test_the_print_layouts_map_has_one_scale_in_every_direction(run, project, crs):
    # At 60° north, 0.2° of longitude is 11.16 km and 0.1° of latitude is 11.14 km.
    lines = [line_wkt([(27, 60), (27.2, 60)]), line_wkt([(27, 60), (27, 60.1)])]
    roads = make_layer({"crashes": [9, 1], "predicted": 3.0, "k": 0.5}, lines, "EPSG:4326")
    layer = project.addMapLayer(run("empiricalbayes", INPUT=roads)["OUTPUT"])
    view = QgsMapSettings()
    view.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
    item = add_layout(Ranking.of(layer), view, "rank").referenceMap()
    assert view.destinationCrs().authid() == crs
    view.setDestinationCrs(item.crs())
    drawn = view.layerExtentToOutputExtent(layer, layer.extent())
    assert (drawn.width(), drawn.height()) == pytest.approx((11_160, 11_140), rel=0.005)
    assert item.extent().contains(drawn)
    assert (item.crs().authid() == crs) == (crs == "EPSG:32635")


def test_the_print_layouts_table_fits_the_page(layer):
    with edit(layer):
        layer.changeAttributeValue(2, layer.fields().indexOf("label"), "Mekelle to Adigrat " * 3)
    (table,) = add_layout(Ranking.of(layer), QgsMapSettings(), "rank").multiFrames()
    assert table.totalSize().width() <= 297 - 2 * 12


def test_it_keeps_up_with_edits_filters_and_removal(dock, panel, layer, project):
    with edit(layer):
        layer.changeAttributeValue(2, layer.fields().indexOf("label"), "Bridge")
    wait_until(lambda: listed(panel)[0] == "Bridge")
    layer.setSubsetString("route = 'B2'")
    wait_until(lambda: listed(panel) == ["B2 km 0", "B2 km 1"])
    layer.setSubsetString("route = 'C3'")
    wait_until(lambda: dock.is_empty)
    assert "Clear its filter" in dock.notice.text()
    layer.setSubsetString("")
    wait_until(lambda: not dock.is_empty)
    point_at(panel.strip, 1.5, 5)
    project.removeMapLayer(layer)
    assert panel.place.marker is None
    panel.table.selectRow(0)
    wait_until(lambda: dock.is_empty)


def test_a_table_with_no_lines_or_chainage(run, project, open_dock, qgis_iface):
    table = make_layer({"site": list("abc"), "crashes": [9, 1, 5], "predicted": 3.0, "k": 0.5})
    project.addMapLayer(run("empiricalbayes", INPUT=table)["OUTPUT"])
    panel = open_dock(RankedDock, 900, 380).panel
    point_at(panel.strip, 3, 2)
    point_at(panel.strip, 3, 2, click=True)
    assert "2 of 3" in panel.card.toPlainText()
    assert not panel.zoom.isEnabled()
    assert not panel.symbolise.isEnabled()
    layout = add_layout(panel.ranking, qgis_iface.mapCanvas().mapSettings(), "rank")
    assert len(layout.multiFrames()[0].contents()) == 3
