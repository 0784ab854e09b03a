import json

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsProcessingException

from blackspot.tests.support import line_wkt, make_layer

SECTIONS = {"crashes": [10, 10, 1], "predicted": [4.0, 4.0, 4.0], "k": [0.5, 0.5, 0.5]}


def test_the_tigray_worksheet(run, published):
    printed = pd.read_csv(published("tigray_eb.csv"))
    results = run(
        "empiricalbayes", INPUT=published("tigray_eb.csv"), CRASH_FIELD="observed", K=0.236
    )
    found = results.table()
    for ours, theirs in (("eb_weight", "weight"), ("expected", "expected"), ("pfi", "pfi")):
        np.testing.assert_allclose(found[ours], printed[f"published_{theirs}"], atol=1e-4)
    assert found["hazardous"].tolist() == printed["published_hazardous"].tolist()
    assert (results["N_HAZARDOUS"], results["N_RANKED"]) == (25, 96)
    order = found.sort_values("rank")["section"].tolist()
    assert order[:5] == [60, 1, 74, 48, 5]
    assert order.index(40) == order.index(2) + 1
    assert results.warnings == ""


def test_lines_give_the_length_and_running_again_replaces_the_fields(run):
    lines = [line_wkt([(0, 0), (metres, 0)]) for metres in (2000, 500, 1000)]
    first = run("empiricalbayes", INPUT=make_layer(SECTIONS, lines), YEARS=2)
    assert first.table()["pfi_km_yr"].tolist() == pytest.approx([1, 4, -1])
    assert first.table()["rank"].tolist() == [2, 1, 3]
    again = run("empiricalbayes", INPUT=first["OUTPUT"], YEARS=2)
    pd.testing.assert_frame_equal(again.table(), first.table())


def test_without_years_the_order_is_still_per_km(run):
    results = run("empiricalbayes", INPUT=make_layer({**SECTIONS, "length_km": [2, 0.5, 1]}))
    assert results.table()["rank"].tolist() == [2, 1, 3]
    assert results.table()["pfi_km_yr"].isna().all()
    assert "Give YEARS" in results.warnings


def test_equal_sections_are_ordered_by_position_not_by_row(run):
    lines = [line_wkt([(x, 0), (x, 1000)]) for x in (0, 10, 20)]
    same = {"crashes": [5] * 3, "predicted": 2.0, "k": 1.0, "length_km": 1.0}
    forward = run("empiricalbayes", INPUT=make_layer(same, lines)).table()
    backward = run("empiricalbayes", INPUT=make_layer(same, lines[::-1])).table()
    pd.testing.assert_frame_equal(forward, backward[::-1].reset_index(drop=True))


def test_k_of_zero_is_explained(run):
    results = run("empiricalbayes", INPUT=make_layer(SECTIONS), K=0)
    assert (results["N_HAZARDOUS"], results["N_RANKED"]) == (0, 0)
    assert results.table()["rank"].isna().all()
    assert "nothing to rank" in results.warnings


def test_a_linear_model_is_refused_even_with_a_k(run):
    layer = make_layer(SECTIONS)
    layer.setCustomProperty("blackspot/model", json.dumps({"family": "linear"}))
    with pytest.raises(QgsProcessingException, match="linear model"):
        run("empiricalbayes", INPUT=layer, K=0.3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"predicted": [1, -2, 3]}, "field 'predicted', row 2: '-2' is negative"),
        ({"predicted": ["1", "many", "3"]}, "field 'predicted', row 2: 'many' is not a number"),
        ({"k": [np.nan] * 3}, "field 'k' is empty in every row"),
    ],
)
def test_bad_values_are_named(run, change, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("empiricalbayes", INPUT=make_layer({**SECTIONS, **change}))


@pytest.mark.parametrize(("missing", "advice"), [("k", "K_FIELD or K"), ("predicted", "a model")])
def test_a_missing_field_says_how_to_get_it(run, missing, advice):
    with pytest.raises(QgsProcessingException, match=advice):
        run("empiricalbayes", INPUT=make_layer(pd.DataFrame(SECTIONS).drop(columns=missing)))


@pytest.mark.parametrize(
    ("crashes", "warning"), [([30, 20, 10], "same years"), ([4.5, 3.2, 4.1], "not whole numbers")]
)
def test_counts_that_do_not_suit_the_predictions_are_warned_of(run, crashes, warning):
    layer = make_layer({**SECTIONS, "crashes": crashes})
    assert warning in run("empiricalbayes", INPUT=layer).warnings
