"""The Tigray speed model gives one crash's casualties, so nothing may be ranked with it."""

import json
from pathlib import Path

import numpy as np
import pytest

from blackspot.tests.support import fitted_sample, make_layer

TIGRAY = 15
AS_RELEASED = Path(__file__).parents[2] / "data" / "tigray_speed_as_released.json"
ROAD = {"speed_kmh": [60.0, 80, 100], "length_km": 2.0, "years": 5, "crashes": [1, 30, 9]}
WARNING = "casualties of one crash"


@pytest.mark.parametrize("model", [{"PUBLISHED": TIGRAY}, {"MODEL": AS_RELEASED}])
@pytest.mark.parametrize("calibrate", [False, True])
def test_it_gives_casualties_and_no_crashes(run, model, calibrate, tmp_path):
    results = run(
        "applymodel",
        INPUT=make_layer(ROAD),
        CALIBRATE=calibrate,
        FIELD_MAP="length_km = 1",
        WHAT_IF="speed_kmh - 10",
        REPORT=tmp_path / "r.html",
        **model,
    )
    table = results.table()
    np.testing.assert_allclose(table["pred_rate"], np.exp(-3.561 + 0.056 * table["speed_kmh"]))
    np.testing.assert_allclose(table["whatif_pct"], 100 * (np.exp(-0.56) - 1))
    assert table[["predicted", "k", "residual", "whatif"]].isna().all(axis=None)
    assert [results[name] for name in ("CALIBRATION", "RATIO", "K")] == [1, None, None]
    assert WARNING in results.warnings
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Do not rank with this model" in report
    assert "crashes per km" not in report


@pytest.mark.parametrize("given", [{}, {"K": 0.5}, {"K": 0.5, "PREDICTED_FIELD": "pred_rate"}])
def test_its_result_ranks_nothing(run, given):
    applied = run("applymodel", INPUT=make_layer(ROAD), PUBLISHED=TIGRAY, CALIBRATE=True)
    results = run("empiricalbayes", INPUT=applied["OUTPUT"], **given)
    assert results["N_RANKED"] == 0
    assert WARNING in results.warnings


def test_a_layer_from_the_release_ranks_nothing(run):
    layer = make_layer({**ROAD, "predicted": [2.0, 9, 29], "k": 0.5})
    layer.setCustomProperty("blackspot/model", AS_RELEASED.read_text(encoding="utf-8"))
    layer.setCustomProperty("blackspot/model_inputs", json.dumps({"family": "negative_binomial"}))
    results = run("empiricalbayes", INPUT=layer)
    assert results.table()[["expected", "pfi", "rank"]].isna().all(axis=None)
    assert WARNING in results.warnings
    measures = run("screeningmeasures", INPUT=layer)
    assert WARNING in measures.warnings
    assert not [name for name in measures.table() if name.startswith("eb_")]


def test_a_screening_with_a_saved_copy_ranks_nothing(run, tmp_path):
    document = json.loads(AS_RELEASED.read_text(encoding="utf-8"))
    document["variables"][0]["fields"] = ["curv_degkm"]
    (tmp_path / "m.json").write_text(json.dumps(document), encoding="utf-8")
    given = {"SAVED_MODEL": tmp_path / "m.json", "CALIBRATE": True, "REPORT": tmp_path / "r.html"}
    results = run("screencorridor", **{**fitted_sample(), **given})
    assert results["N_RANKED"] == 0
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "No section could be ranked" in report
    assert WARNING in report
