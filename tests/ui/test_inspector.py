from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsVectorLayer

from blackspot.core.models.published import published_titles
from blackspot.tests.support import make_layer
from blackspot.tests.ui.gestures import pick, point_at, wait_until
from blackspot.ui.inspector.dock import InspectorDock

OUTLIER = 17


@pytest.fixture(scope="module")
def sections(plugin):
    random = np.random.default_rng(3)
    aadt, shoulder = random.uniform(1000, 9000, 150), random.uniform(0, 3, 150)
    crashes = random.poisson(aadt / 400 * np.exp(-0.3 * shoulder) * random.gamma(5, 0.2, 150))
    crashes[OUTLIER] = 70
    columns = {"label": [f"km {at}" for at in range(150)], "aadt": aadt, "shoulder_m": shoulder}
    columns.update(length_km=1.0, years=5, total=crashes, side=["east", "<west>"] * 75)
    return make_layer(columns)


@pytest.fixture(scope="module")
def folder(run, sections, tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    for name, options in (
        ("shoulder", {"TERMS": ["shoulder_m"]}),
        ("plain", {}),
        ("sides", {"GROUP_FIELD": "side"}),
    ):
        outputs = {"OUTPUT": folder / f"{name}.gpkg", "MODEL": folder / f"{name}.json"}
        run("fitmodel", INPUT=sections, CRASH_FIELD="total", **outputs, **options)
    return folder


@pytest.fixture
def layer(folder, project):
    return project.addMapLayer(QgsVectorLayer(str(folder / "shoulder.gpkg"), "fitted"))


@pytest.fixture
def dock(layer, open_dock):
    return open_dock(InspectorDock, 400, 640)


def test_an_empty_dock_opens_a_model_file(open_dock, folder):
    dock = open_dock(InspectorDock, 400, 640)
    assert dock.is_empty
    assert "open a model file" in dock.notice.text()
    dock.open_model(folder / "plain.json")
    assert not dock.is_empty
    assert "ln(aadt)" in dock.panel.summary.toPlainText()
    assert "model's file" in dock.panel.hint.text()


def test_a_model_of_one_crash_is_not_shown_as_one_of_sections(open_dock):
    dock = open_dock(InspectorDock, 400, 640)
    dock.open_model(Path(__file__).parents[1] / "data" / "tigray_speed_as_released.json")
    text = dock.panel.summary.toPlainText()
    assert text.strip().startswith("✗ Do not rank")
    assert "casualties of one crash = exp(" in text


def test_a_file_that_is_no_model_gets_a_message(open_dock, tmp_path, qgis_iface):
    (tmp_path / "other.json").write_text("[1]", encoding="utf-8")
    dock = open_dock(InspectorDock, 400, 640)
    dock.open_model(tmp_path / "other.json")
    assert dock.is_empty
    assert "other.json" in qgis_iface.messageBar().get_messages(1)[-1]


def test_the_summary_has_every_part(dock, run, sections):
    fit = run(
        "fitmodel",
        INPUT=sections,
        CRASH_FIELD="total",
        TERMS=["shoulder_m"],
        COEFFICIENTS="TEMPORARY_OUTPUT",
    )
    b, error = (
        fit.table("COEFFICIENTS").set_index("term").loc["shoulder_m", ["estimate", "std_err"]]
    )
    text = dock.panel.summary.toPlainText().replace("−", "-")
    assert f"{b:.4g} ({b - 1.96 * error:.3g} to {b + 1.96 * error:.3g})" in text
    assert f"Each extra metre of shoulder: {1 - np.exp(b):.0%} fewer crashes" in text
    assert "= exp(" in text
    assert f"{fit['AIC']:,.2f}" in text
    assert text.strip()[0] in "✓⚠✗"


@pytest.mark.parametrize("plot", ["Observed against predicted", "Residuals", "CURE along shoulder"])
def test_clicking_a_point_selects_its_section(dock, layer, plot):
    panel = dock.panel
    panel.tabs.setCurrentIndex(1)
    titles = [panel.plot.itemText(at) for at in range(panel.plot.count())]
    pick(panel.plot, next(title for title in titles if title.startswith(plot)))
    features = list(layer.getFeatures())
    one = features[OUTLIER]
    so_far = sum(f["residual"] for f in features if f["shoulder_m"] <= one["shoulder_m"])
    place = {
        "O": (one["predicted"], 70),
        "R": (one["predicted"], 70 - one["predicted"]),
        "C": (one["shoulder_m"], so_far),
    }[plot[0]]
    point_at(panel.plots, *place, click=True)
    assert [feature["label"] for feature in layer.selectedFeatures()] == [f"km {OUTLIER}"]


def test_two_models_stand_side_by_side(dock, folder):
    dock.open_model(folder / "plain.json")
    pick(dock.panel.second.combo, "fitted")
    text = dock.panel.summary.toPlainText()
    assert text.count("= exp(") == 2
    assert "\n–\nshoulder_m" in text
    assert "cannot be compared" not in text
    assert len(dock.panel.plots.figure.axes) == 2


def test_a_model_for_each_group(dock, folder):
    dock.open_model(folder / "sides.json")
    pick(dock.panel.second.combo, "fitted")
    pick(dock.panel.group, "east")
    east = dock.panel.summary.toPlainText()
    pick(dock.panel.group, "<west>")
    assert dock.panel.summary.toPlainText() != east
    assert "cannot be compared" in east


def test_every_published_model_can_be_read(dock):
    for title in published_titles():
        pick(dock.panel.first.combo, title)
        assert "Source:" in dock.panel.summary.toPlainText()
        verdict = "Do not rank" if title.startswith("Tigray") else "not been checked"
        assert verdict in dock.panel.summary.toPlainText()


def test_the_manuals_prediction_is_checked_too(run, sections, project, open_dock):
    project.addMapLayer(run("hsmpredict", INPUT=sections, CRASH_FIELD="total")["OUTPUT"])
    panel = open_dock(InspectorDock, 400, 640).panel
    assert "Highway Safety Manual" in panel.summary.toPlainText()
    assert panel.plots.points[0].xy[:, 1].max() == 70


def test_a_damaged_model_in_a_layer_gets_a_message(layer, open_dock):
    layer.setCustomProperty("blackspot/model", "{")
    assert "fitted" in open_dock(InspectorDock, 400, 640).panel.summary.toPlainText()


def test_it_moves_to_a_new_layer_and_survives_removals(dock, layer, folder, project):
    newer = project.addMapLayer(QgsVectorLayer(str(folder / "plain.gpkg"), "newer"))
    wait_until(lambda: dock.panel.first.combo.currentText() == "newer")
    pick(dock.panel.second.combo, "fitted")
    dock.panel.tabs.setCurrentIndex(1)
    project.removeMapLayer(layer)
    dock.grab()
    wait_until(lambda: [subject.name for subject in dock.panel.subjects] == ["newer"])
    project.removeMapLayer(newer)
    wait_until(lambda: dock.is_empty)
