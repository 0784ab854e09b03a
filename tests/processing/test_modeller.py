"""The shipped models, a model saved with release 1, and runs side by side."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProject,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source

from blackspot.processing import sample
from blackspot.tests.support import Log, frame_of, layer_of
from blackspot.tests.ui.gestures import wait_until

TEMPORARY = "TEMPORARY_OUTPUT"
RANKED = "empiricalbayes:Ranked sections"
INPUTS = {"INPUT": sample.ROAD, "POSTS": sample.POSTS, "CRASHES": sample.CRASHES}
INPUTS["CHAINAGE_FIELD"] = "chainage"


@pytest.fixture(scope="module")
def whole(run, tmp_path_factory):
    return run("screencorridor", **INPUTS, MODEL=tmp_path_factory.mktemp("whole") / "model.json")


def saved_model():
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(Path(__file__).parents[1] / "data" / "release_1.model3"))
    return model


def test_the_shipped_models_are_in_the_toolbox_and_survive_a_refresh(plugin):
    for _ in range(2):
        models = [
            a for a in plugin.provider.algorithms() if isinstance(a, QgsProcessingModelAlgorithm)
        ]
        assert [model.validate()[1] for model in models] == [[], []]
        assert all(model.parameterDefinition(RANKED) for model in models)
        plugin.provider.refreshAlgorithms()


@pytest.mark.parametrize("name", ["Rank with a local model", "Rank with a saved model", None])
def test_a_model_ranks_as_the_one_dialog_does_and_arrives_styled(whole, name):
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    parameters = {**INPUTS, "MODEL": whole["MODEL"], RANKED: TEMPORARY}
    processing.runAndLoadResults(
        f"blackspot:{name}" if name else saved_model(), parameters, context=context
    )
    (layer,) = [
        one for one in QgsProject.instance().mapLayers().values() if "rank" in one.fields().names()
    ]
    table, is_styled = frame_of(layer), layer.labelsEnabled()
    QgsProject.instance().clear()
    assert table["rank"].tolist() == whole.table()["rank"].tolist()
    assert is_styled


@pytest.mark.parametrize("name", ["Rank with a local model", "Rank with a saved model"])
def test_a_shipped_model_gives_the_verdict_of_all_its_steps(whole, tmp_path, name):
    def verdict(crashes):
        parameters = {**INPUTS, "CRASHES": crashes, "MODEL": whole["MODEL"], RANKED: TEMPORARY}
        parameters.update(X_FIELD="longitude", Y_FIELD="latitude")
        return processing.run(f"blackspot:{name}", parameters)["empiricalbayes:VERDICT"]

    # Only the join can know of crashes that are on no road.
    crashes = pd.read_csv(sample.CRASHES, dtype=str)
    strays = crashes.head(len(crashes) // 4).assign(chainage="", longitude="", latitude="")
    strays["crash_id"] += "b"
    pd.concat([crashes, strays]).to_csv(tmp_path / "strays.csv", index=False)
    assert (verdict(sample.CRASHES), verdict(str(tmp_path / "strays.csv"))) == (0, 1)


def test_a_model_file_and_a_number_feed_later_steps(whole):
    model = saved_model()
    for name, step, sources in (
        (
            "again",
            "applymodel",
            {"INPUT": ("joincrashes", "OUTPUT"), "MODEL": ("fitmodel", "MODEL")},
        ),
        ("last", "empiricalbayes", {"INPUT": ("again", "OUTPUT"), "K": ("fitmodel", "K")}),
    ):
        child = QgsProcessingModelChildAlgorithm(f"blackspot:{step}")
        child.setChildId(name)
        for key, source in sources.items():
            child.addParameterSources(key, [Source.fromChildOutput(*source)])
        model.addChildAlgorithm(child)
    outputs = dict.fromkeys((RANKED, "fitmodel:Model file"), TEMPORARY)
    steps = processing.run(model, {**INPUTS, **outputs})["CHILD_RESULTS"]
    assert steps["last"]["N_HAZARDOUS"] == whole["N_HAZARDOUS"]


def test_one_model_makes_corridors_comparable(run, whole):
    network = whole.table().set_index("label")["pfi"]
    for route in ("A1", "B2"):
        roads = f"{sample.ROAD}|subset=route = '{route}'"
        results = run("screencorridor", **{**INPUTS, "INPUT": roads}, SAVED_MODEL=whole["MODEL"])
        table = results.table()
        assert set(table["route"]) == {route}
        assert table["pfi"].tolist() == approx(network[table["label"]].tolist(), abs=1e-6)


def test_two_runs_at_once_share_nothing(run, tmp_path):
    algorithm = QgsApplication.processingRegistry().algorithmById("blackspot:screencorridor")
    finished, held = [], []
    for length in (1, 2):
        outputs = {
            key: str(tmp_path / f"{length}.{end}")
            for key, end in (("OUTPUT", "gpkg"), ("REPORT", "html"))
        }
        held.append((QgsProcessingContext(), Log()))
        task = QgsProcessingAlgRunnerTask(
            algorithm, {**INPUTS, "LENGTH": length, **outputs}, *held[-1]
        )
        task.executed.connect(lambda succeeded, results: finished.append(succeeded))
        held.append(task)
        QgsApplication.taskManager().addTask(task)
    wait_until(lambda: len(finished) == 2)
    assert finished == [True, True]
    for length in (1, 2):
        alone = run("screencorridor", **INPUTS, LENGTH=length).table()
        assert frame_of(tmp_path / f"{length}.gpkg")["p_top"].tolist() == alone["p_top"].tolist()
        assert layer_of(tmp_path / f"{length}.gpkg").labelsEnabled()
