"""The verdict goes wherever a rank goes: the dock, the card, the legend, the layout, the export."""

import json

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsLayoutItemLabel, QgsMapSettings, QgsVectorLayer, edit
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QSignalSpy, QTest

from blackspot.tests.support import line_wkt, make_layer
from blackspot.tests.ui.gestures import legend, pick, wait_until
from blackspot.ui.ranked.card import card_html
from blackspot.ui.ranked.dock import RankedDock
from blackspot.ui.ranked.layout import add_layout

SOUND = "Sound. No check found a reason to doubt it."
PILE = "Many crashes lie on one point."
CARE = f"Use with care. {PILE}"
UNRELIABLE = "Do not rely on this result. Most crashes could not be placed (1 more doubt)."
UNCHECKED = "Not checked. This layer carries no verdict on its data or its model."
DOUBTS = {
    SOUND: {},
    CARE: {"findings": "crash_pile", "caution": [None, "crash_pile", None, None]},
    UNRELIABLE: {
        "findings": "most_unplaced; crash_pile",
        "caution": [None, "crash_pile", None, None],
    },
}
LINES = [line_wkt([(1000 * km, 0), (1000 * km + 1000, 0)]) for km in range(4)]


@pytest.fixture
def show(run, project, open_dock):
    """Opens the dock on a ranking that has a verdict. Its worst section is km 1."""

    def open_ranking(verdict, **outputs):
        columns = {"label": [f"km {km}" for km in range(4)], "crashes": [4, 60, 2, 14]}
        columns.update(length_km=1.0, years=5, predicted=20.0, k=0.25)
        if verdict == UNCHECKED:
            columns.update(rank=[3, 1, 4, 2], caution="Falling rocks", verdict="Mine")
            layer = make_layer(columns, LINES)
        else:
            sections = make_layer({**columns, **DOUBTS[verdict]}, LINES)
            layer = run("empiricalbayes", INPUT=sections, TOP=1, **outputs)["OUTPUT"]
        project.addMapLayer(QgsVectorLayer(layer, "ranked") if outputs else layer)
        return open_dock(RankedDock, 1000, 380).panel

    return open_ranking


def banner(panel):
    return f"{panel.banner.headline.text()} {panel.banner.reason.text()}"


def labels(layout):
    return [item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel)]


def add_crashes(layer):
    first = next(layer.getFeatures()).id()
    assert layer.changeAttributeValue(first, layer.fields().indexOf("crashes"), 99)


@pytest.mark.parametrize("verdict", [SOUND, CARE, UNRELIABLE, UNCHECKED])
def test_the_dock_the_layout_and_the_export_start_with_it(show, tmp_path, verdict):
    panel = show(verdict)
    headline, reason = verdict.split(". ")
    assert headline in banner(panel) and reason in banner(panel)
    assert panel.banner.why.isVisible() == (verdict in (CARE, UNRELIABLE))
    assert verdict in labels(add_layout(panel.ranking, QgsMapSettings(), "rank"))
    panel.export_table(tmp_path / "table.csv")
    panel.export_table(tmp_path / "table.xlsx")
    assert pd.read_csv(tmp_path / "table.csv").iloc[:, 0].tolist() == [verdict] * 4
    sheet = QgsVectorLayer(str(tmp_path / "table.xlsx"))
    assert [feature[0] for feature in sheet.getFeatures()] == [verdict] * 4


@pytest.mark.parametrize(
    ("verdict", "start", "has_chance"),
    [
        (SOUND, "km 1.", True),
        (CARE, f"Use with care. ⚠ On this section: {PILE} km 1.", True),
        (UNRELIABLE, f"{UNRELIABLE} ⚠ On this section: {PILE} km 1.", False),
    ],
)
def test_the_card_starts_with_the_doubts(show, verdict, start, has_chance):
    panel = show(verdict)
    panel.table.selectRow(0)
    text = panel.card.toPlainText()
    assert text.startswith(start) and "It ranks 1 of 4" in text
    assert ("over 99%" in text) == has_chance


def test_the_card_of_other_sections_has_the_verdict_too(show):
    panel = show(CARE)
    panel.table.selectRow(1)
    assert panel.card.toPlainText().startswith(f"{CARE} km 3.")
    panel.table.selectAll()
    assert panel.card.toPlainText().startswith(f"{CARE} ⚠ Doubtful sections among these: 1.")


def test_a_doubtful_section_is_marked_wherever_it_is_listed(show, tmp_path):
    panel = show(CARE)
    panel.table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    cells = [panel.table.model().index(row, 0) for row in range(4)]
    assert [cell.data() for cell in cells] == ["4", "3", "2", "⚠ 1"]
    tips = [cell.data(Qt.ItemDataRole.ToolTipRole) for cell in cells]
    assert not any(tips[:3]) and PILE in tips[3]
    panel.export_table(tmp_path / "table.csv")
    assert pd.read_csv(tmp_path / "table.csv")["doubts"].fillna("").tolist() == ["", "", "", PILE]
    layout = add_layout(panel.ranking, QgsMapSettings(), "rank")
    assert [row[-1] or "" for row in layout.multiFrames()[0].contents()] == ["A", "", "", ""]
    assert f"Doubts. A: {PILE}" in labels(layout)
    assert layout.multiFrames()[0].totalSize().width() <= 297 - 2 * 12
    panel.filter.setText("one point")
    wait_until(lambda: panel.shown.text() == "1 of 4")


def test_a_users_own_caution_and_verdict_are_left_alone(show, tmp_path):
    panel = show(UNCHECKED)
    assert panel.table.model().index(0, 0).data() == "1"
    panel.export_table(tmp_path / "table.csv")
    first = pd.read_csv(tmp_path / "table.csv").iloc[0]
    assert first[["verdict_1", "verdict", "caution"]].tolist() == [
        UNCHECKED,
        "Mine",
        "Falling rocks",
    ]


def test_the_messages_are_a_click_away_and_stay_text(show):
    panel, message = show(CARE), "41 crashes are in <b>km 1</b>."
    stored = json.dumps({"found": [["crash_pile", message, 41, "joincrashes"]]})
    panel.ranking.layer.setCustomProperty("blackspot/findings", stored)
    panel.ranking.layer.setName("Renamed")
    wait_until(lambda: message in panel.banner.details.toPlainText())
    assert "&lt;b&gt;km 1" in panel.banner.reason.toolTip()
    seen = []
    QTimer.singleShot(50, lambda: seen.append(panel.banner.details.isVisible()))
    QTimer.singleShot(100, panel.banner.why.menu().close)
    panel.banner.why.showMenu()
    assert seen == [True]


def test_a_long_reason_does_not_widen_the_dock(show):
    panel = show(UNRELIABLE)
    assert panel.banner.minimumSizeHint().width() < 500
    assert panel.banner.height() < 2 * panel.fontMetrics().height()


def test_an_edit_lowers_the_verdict_everywhere_until_it_is_undone(show):
    panel = show(SOUND)
    layer, layout = panel.ranking.layer, add_layout(panel.ranking, QgsMapSettings(), "rank")
    pick(panel.symbolise.way, "Confidence: any excess")
    panel.table.selectRow(0)
    layer.startEditing()
    add_crashes(layer)
    wait_until(lambda: "Do not rely" in banner(panel))
    assert "since changed" in banner(panel) and "'crashes'" in panel.banner.details.toPlainText()
    assert panel.card.toPlainText().startswith("Do not rely")
    assert any(text.startswith("Do not rely") for text in labels(layout))
    assert legend(layer)[0] == "Strongest sign (unreliable)"
    layer.rollBack()
    wait_until(lambda: "Sound" in banner(panel))
    assert SOUND in labels(layout)
    assert legend(layer)[0] == "Almost certain (95% or more)"


@pytest.mark.parametrize("name", [None, "ranked.gpkg", "ranked.shp"])
def test_a_filter_does_not_hide_an_edit(show, tmp_path, name):
    panel = show(SOUND, **({"OUTPUT": tmp_path / name} if name else {}))
    layer = panel.ranking.layer
    with edit(layer):
        add_crashes(layer)
    changes = QSignalSpy(panel.watch.changed)
    layer.setSubsetString("crashes > 10")
    wait_until(lambda: len(changes) == 1 and len(panel.ranking.frame) == 3)
    assert "Do not rely" in banner(panel)
    # Reading the whole layer must not be taken for another change.
    panel.watch.look_at_disk()
    QTest.qWait(350)
    assert len(changes) == 1


def test_an_export_can_be_read_again_and_keeps_a_doubt_from_an_edit(show, run, tmp_path):
    panel = show(CARE)
    with edit(panel.ranking.layer):
        add_crashes(panel.ranking.layer)
    panel.export_table(tmp_path / "table.csv")
    again = run("empiricalbayes", INPUT=str(tmp_path / "table.csv"))
    assert (again["VERDICT"], again["OUTPUT"].featureCount()) == (2, 4)
    codes = next(again["OUTPUT"].getFeatures())["findings"].split("; ")
    assert {"stale_prediction", "crash_pile"} <= set(codes)


def test_with_verdict_2_the_legend_and_the_headings_claim_no_certainty(show):
    panel = show(UNRELIABLE)
    pick(panel.symbolise.way, "Confidence: among the worst")
    assert not any("certain" in text or "%" in text for text in legend(panel.ranking.layer))
    assert panel.ranking.headings["p_excess"] == "Chance of any excess (unreliable)"
    assert panel.ranking.numbers("p_top").max() > 0.99
    (table,) = add_layout(panel.ranking, QgsMapSettings(), "rank").multiFrames()
    assert not any("rank_lo" in column.attribute() for column in table.columns())


def test_the_card_marks_a_stub_and_calls_road_with_no_records_unknown(run, project, open_dock):
    columns = {"crashes": [2, 12, 4, None], "years": [5, 5, 5, None], "k": 0.5}
    columns.update(length_km=[0.041, 1, 1, 1], predicted=[0.33, 8, 8, None], route="A")
    columns.update(from_km=range(4), to_km=range(1, 5))
    project.addMapLayer(run("empiricalbayes", INPUT=make_layer(columns, LINES))["OUTPUT"])
    ranking = open_dock(RankedDock, 1000, 380).panel.ranking
    assert "⚠ On this section: A very short section" in card_html(ranking, np.array([0]))
    assert "may be safe or dangerous" in card_html(ranking, np.array([3]))
