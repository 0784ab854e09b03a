import numpy as np
import pytest
from pytest import approx

from blackspot.tests.support import line_wkt, make_layer
from blackspot.tests.ui.gestures import pick
from blackspot.ui.inspector.dock import InspectorDock
from blackspot.ui.ranked.dock import RankedDock


@pytest.fixture
def rank(run, project):
    """Two routes of 50 km. The rural one has a bad stretch, with deaths, from km 20 to 23."""
    generator, start = np.random.default_rng(1), np.tile(np.arange(50.0), 2)
    aadt, is_bad = generator.uniform(2_000, 6_000, 100), np.isin(np.arange(100), [70, 71, 72])
    crashes = generator.poisson(aadt / np.repeat([200, 1_000], 50) + 16 * is_bad)
    table = {"route": np.repeat(["T1", "R2"], 50), "from_km": start, "to_km": start + 1}
    table.update(aadt=aadt, years=3, crashes=crashes, road_class=np.repeat(["town", "rural"], 50))
    table.update(n_fatal=5 * is_bad, n_serious=crashes // 8, curv_degkm=30 + 100 * is_bad)
    lines = [line_wkt([(1000 * n, 0), (1000 * n + 1000, 0)]) for n in range(100)]

    def ranked(output="OUTPUT", **given):
        given = {"INPUT": make_layer(table, lines), output: "TEMPORARY_OUTPUT", **given}
        return project.addMapLayer(run("ranksections", **given)[output])

    return ranked


def test_the_card_gives_the_parts_the_class_and_the_site(rank, open_dock):
    layer = rank()
    panel = open_dock(RankedDock, 1000, 380).panel
    panel.table.selectRow(0)
    (worst,), card = layer.selectedFeatures(), panel.card.toPlainText()
    assert f"had {worst['crashes']} crashes in 3 years" in card and "That is confirmed." in card
    assert f"bends and junctions {worst['pfi_bends']:.0f}" in card
    assert "the stretch around it" in card and "the spot itself" in card
    assert "In its class, rural, it ranks 1. It is one of 3 sections in site 1." in card


def test_the_table_lists_the_confirmed_or_the_worst_of_each_class(rank, open_dock):
    rank()
    panel = open_dock(RankedDock, 1000, 380).panel

    def listed(scope):
        pick(panel.scope, scope)
        return panel.ranking.frame.iloc[panel.table.sections.rows]

    assert sorted(listed("Confirmed")["from_km"]) == [20, 21, 22]
    assert listed("Worst of each class")["class"].value_counts().tolist() == [3, 3]
    assert panel.ranking.frame.columns[panel.table.horizontalHeader().logicalIndex(1)] == "class"


def test_a_site_ranked_by_what_kills_says_so(rank, open_dock):
    layer = rank("SITES", RANK_BY=1)
    panel = open_dock(RankedDock, 1000, 380).panel
    panel.table.selectRow(0)
    severe = layer.selectedFeatures()[0]["n_severe"]
    assert f"This site had {severe} fatal or serious crashes" in panel.card.toPlainText()


def test_the_inspector_draws_a_curve_for_each_class(rank, open_dock):
    rank()
    panel = open_dock(InspectorDock, 400, 640).panel
    assert panel.plot.currentText() == "Crashes against traffic"
    rural, town = panel.plots.figure.axes[0].get_lines()
    assert [line.get_label().strip() for line in (rural, town)] == ["rural", "town"]
    # 4,000 vehicles a day were given 20 crashes in three years.
    assert np.interp(4_000, *town.get_data()) == approx(20 / 3, rel=0.1)
    assert "Use this model with care" not in panel.summary.toPlainText()


def test_a_user_s_own_field_confirmed_is_not_taken_for_ours(run, project, open_dock):
    table = {"crashes": [20, 12, 2], "predicted": 4.0, "k": 0.25, "confirmed": [1, 0, 1]}
    lines = [line_wkt([(1000 * n, 0), (1000 * n + 1000, 0)]) for n in range(3)]
    layer = project.addMapLayer(run("empiricalbayes", INPUT=make_layer(table, lines))["OUTPUT"])
    panel = open_dock(RankedDock, 1000, 380).panel
    panel.table.selectRow(0)
    assert layer.renderer().legendSymbolItems()[0].label() == "The worst 2"
    assert "It ranks 1" in panel.card.toPlainText() and "confirmed" not in panel.card.toPlainText()
    assert panel.scope.findText("Confirmed") < 0
