import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsApplication, QgsProcessingException

from blackspot.core.models.file import load_model
from blackspot.tests.support import make_layer

VERSION_1 = Path(__file__).parents[2] / "data" / "model_version_1.json"
KENYA, JAMAICA, AHMAD_TWO_LANE, AGOKI_DUAL_2, NG_SAYED_SPEED = 0, 2, 10, 13, 16
SILYANOV_GRADE = 9
# 2 km × 5 years × 365 × 1,000 vehicles is 3.65 million vehicle-km.
ROAD = {"length_km": 2.0, "years": 5, "aadt": 1000.0, "width_m": [6.0, 7.5], "junc_km": [4.0, 2.0]}
JAMAICA_RATES = np.array([5.77 - 0.755 * 6 + 0.275 * 4, 5.77 - 0.755 * 7.5 + 0.275 * 2])
SAVED = {"aadt": 2500.0, "length_km": 2.0, "years": 4, "shoulder_m": [0.0, 1.0], "terrain": "flat"}


@pytest.fixture
def apply(run):
    def apply(table, **parameters):
        source = make_layer(table) if isinstance(table, (dict, pd.DataFrame)) else table
        return run("applymodel", INPUT=source, **parameters)

    return apply


def test_a_published_rate_becomes_crashes_in_the_period(apply):
    results = apply(ROAD, PUBLISHED=JAMAICA)
    np.testing.assert_allclose(results.table()["pred_rate"], JAMAICA_RATES)
    np.testing.assert_allclose(results.table()["predicted"], 3.65 * JAMAICA_RATES)
    assert results.table()["k"].isna().all()
    assert (results["CALIBRATION"], results["RATIO"], results["N_OUTSIDE"]) == (1, None, 0)
    assert load_model(results["OUTPUT"].customProperty("blackspot/model")).source.startswith("G. D")


def test_published_models_keep_their_positions(plugin):
    algorithm = QgsApplication.processingRegistry().algorithmById("blackspot:applymodel")
    options = algorithm.parameterDefinition("PUBLISHED").options()
    authors = ["Jacobs"] * 5 + ["Silyanov"] * 5 + ["Ahmad"] * 2 + ["Agoki"] * 3 + ["Tigray"]
    assert [option.split()[0] for option in options[:22]] == authors + ["Ng"] * 6


def test_a_version_1_file_predicts_without_statsmodels(apply, monkeypatch):
    for name in ["statsmodels", *(name for name in sys.modules if name.startswith("statsmodels"))]:
        monkeypatch.setitem(sys.modules, name, None)
    table = {**SAVED, "terrain": ["flat", "Hilly"], "crashes": [9, 4]}
    results = apply(table, MODEL=VERSION_1, REPORT="TEMPORARY_OUTPUT")
    by_hand = 8 * 2500**0.8 * np.exp([-6, -6 - 0.3 + 0.4])
    np.testing.assert_allclose(results.table()["predicted"], by_hand)
    assert results.table()["k"].tolist() == [0.25, 0.25]


def test_a_fitted_model_gives_its_own_predictions_again(run, apply, real_data, tmp_path):
    table = pd.read_csv(real_data("montana/rural_two_lane.csv")).rename(columns={"aadt": "flow"})
    table["kind"] = np.where(table["length_km"] > 5, "long", "short")
    given = {"AADT_FIELD": "flow", "GROUP_FIELD": "kind", "BANDS": "flow: 1000", "DISPERSION": 1}
    fitted = run("fitmodel", INPUT=make_layer(table), YEARS=5, MODEL=tmp_path / "m.json", **given)
    applied = apply(table, MODEL=fitted["MODEL"], YEARS=2)
    np.testing.assert_allclose(applied.table()["predicted"], fitted.table()["predicted"] * 2 / 5)
    np.testing.assert_allclose(applied.table()["k"], fitted.table()["k"])
    assert applied["N_OUTSIDE"] == 0 and "Calibrate it" in applied.warnings


def test_calibration_scales_the_predictions_estimates_k_and_feeds_the_ranking(
    run, apply, published, tmp_path
):
    table = pd.read_csv(published("ahmad_segments_km.csv")).query("road_type != 'two_lane'")
    given = {"CRASH_FIELD": "crashes_3yr", "YEARS": 3}
    results = apply(
        table,
        **{"PUBLISHED": AHMAD_TWO_LANE, "CALIBRATE": True, **given},
        REPORT=tmp_path / "report.html",
        OUTPUT_MODEL=tmp_path / "local.json",
    )
    observed = table["crashes_3yr"].to_numpy()
    plain = 3 * (0.112287 + 0.001993 * table["ribbon_m"] + 0.002726 * table["gdrail_m"]).to_numpy()
    scaled = plain * 149 / plain.sum()
    np.testing.assert_allclose(results.table()["predicted"], scaled)
    assert results["CALIBRATION"] == results["RATIO"] == pytest.approx(149 / plain.sum())
    assert results["MAD"] == pytest.approx(np.abs(observed - scaled).mean())
    assert results["RMSE"] == pytest.approx(np.sqrt(np.mean((observed - scaled) ** 2)))
    assert results["SLOPE"] == pytest.approx(np.polyfit(scaled, observed, 1)[0])
    assert results["CV"] == pytest.approx(np.sqrt(149 + results["K"] * scaled @ scaled) / 149)
    assert results["K"] > 0 and (results.table()["k"] == results["K"]).all()
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(part in report for part in ("CURE", "Calibration factor", "RMSE", "Zubair Ahmad"))
    assert run("empiricalbayes", INPUT=results["OUTPUT"])["N_RANKED"] == 34
    again = apply(table, MODEL=tmp_path / "local.json", **given)
    np.testing.assert_allclose(again.table()["predicted"], scaled)


def test_calibration_keeps_a_models_own_k(apply):
    results = apply({**SAVED, "crashes": [30, 2]}, MODEL=VERSION_1, CALIBRATE=True)
    assert results.table()["predicted"].sum() == pytest.approx(32)
    assert results["K"] == 0.5


def test_agokis_model_gives_his_printed_counts(apply, published):
    table = pd.read_csv(published("agoki_dual_sections_partial.csv"))
    table["aadt"] = 8000.0
    table["length_km"] = np.exp(table["ln_exposure_million_veh_km"]) * 1e6 / (4 * 365 * 8000)
    illegible = table["length_km"].isna()
    table.loc[illegible, "length_km"] = table["length_m"] / 1000
    table.loc[illegible, "aadt"] = table["adt_veh_per_day"]
    results = apply(
        table, PUBLISHED=AGOKI_DUAL_2, YEARS=3.5, FIELD_MAP="radius_m = radius_m_0_if_straight"
    )
    error = (results.table()["predicted"] / table["printed_fitted_crashes_count"] - 1).abs()
    assert ((error < 0.008).sum(), (error < 0.005).sum()) == (55, 53)


@pytest.mark.parametrize("position", [AGOKI_DUAL_2 - 1, AGOKI_DUAL_2])
def test_agokis_dual_models_ask_for_one_carriageways_traffic(apply, position, tmp_path):
    road = {**ROAD, "aadt": 8000.0, "heavy_pct": 20, "radius_m": 900, "super_pct": 2}
    results = apply(road, PUBLISHED=position, REPORT=tmp_path / "r.html")
    assert "traffic alone" in results.warnings
    assert "traffic alone" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_silyanovs_grades_have_a_range_and_his_crashes_are_of_injury(apply):
    road = {"length_km": 1.0, "years": 5, "aadt": 900.0, "grade_avg": [0.4, 0.5, 7, 7.2]}
    results = apply({**road, "crashes": 2, "n_damage": 1}, PUBLISHED=SILYANOV_GRADE)
    assert results.table()["out_range"].notna().tolist() == [True, False, False, True]
    assert "counts injury crashes, and is compared with the field 'crashes'" in results.warnings
    results = apply({**road, "crashes": 2, "n_damage": 0}, PUBLISHED=SILYANOV_GRADE)
    assert "injury" in results.log
    assert "injury" not in results.warnings


def test_fields_are_mapped_and_values_out_of_range_are_named(apply):
    table = {**ROAD, "B": [6.0, 4.0], "width_m": 99.0}
    results = apply(table, PUBLISHED=JAMAICA, FIELD_MAP="width_m = b; junc_km = 4")
    assert results.table()["pred_rate"].tolist() == pytest.approx([2.34, 3.85])
    assert results.table()["out_range"].fillna("").tolist() == ["", "width_m"]
    assert results["N_OUTSIDE"] == 1
    assert "'width_m' outside the model's range, 4.97 to 7.59" in results.warnings


def test_a_rate_is_given_even_with_no_traffic_or_length(apply, published):
    results = apply(published("jacobs_kenya.csv"), PUBLISHED=KENYA, WHAT_IF="junc_km = 0.66")
    assert results.table()["pred_rate"][0] == pytest.approx(1.45 + 1.02 * 0.66 + 0.017 * 19.42)
    assert results.table()["predicted"].isna().all() and "'predicted' is NULL" in results.warnings
    assert results.table()["whatif_pct"][0] == 0 and results["CHANGE"] is None


def test_what_cannot_be_predicted_is_null_and_explained(apply):
    results = apply({**ROAD, "width_m": [6.0, 12.0]}, PUBLISHED=JAMAICA)
    assert results.table()["predicted"].isna().tolist() == [False, True]
    assert "fewer than no crashes" in results.warnings
    results = apply({**SAVED, "terrain": ["flat", "alpine"]}, MODEL=VERSION_1)
    assert results.table()["predicted"].isna().tolist() == [False, True]
    assert "knows no 'alpine'" in results.warnings and "1 of 2 sections" in results.warnings


def test_with_no_years_the_period_is_the_models_own(apply):
    results = apply({"length_km": [30.5], "aadt": 37832, "v85_vd": 1}, PUBLISHED=NG_SAYED_SPEED)
    assert results.table()["predicted"][0] == pytest.approx(368.9, abs=0.05)
    assert "5 years" in results.warnings


@pytest.mark.parametrize(
    ("changes", "rate_change"),
    [
        ("width_m >= 7", [-0.755, 0]),
        ("width_m = 7", [-0.755, 0.3775]),
        ("width_m<=7", [0, 0.3775]),
        ("junc_km * 0.5", [-0.55, -0.275]),
        ("junc_km / 2; width_m += 0.1", [-0.6255, -0.3505]),
        ("JUNC_KM - 1", [-0.275, -0.275]),
        ("aadt * 2", JAMAICA_RATES),
    ],
)
def test_what_if(apply, changes, rate_change):
    results = apply(ROAD, PUBLISHED=JAMAICA, WHAT_IF=changes)
    np.testing.assert_allclose(results.table()["whatif_chg"], 3.65 * np.array(rate_change))
    np.testing.assert_allclose(results.table()["predicted"], 3.65 * JAMAICA_RATES)
    assert results["CHANGE"] == pytest.approx(3.65 * sum(rate_change))
    assert "association, not a proven effect" in results.log


def test_what_if_changes_a_category_and_its_fields_go_with_the_next_run(apply):
    results = apply(SAVED, MODEL=VERSION_1, WHAT_IF="terrain = hilly; shoulder_m + 5")
    assert results.table()["whatif_pct"].tolist() == pytest.approx([100 * np.expm1(-1.1)] * 2)
    assert "What if: Sections with 'shoulder_m' outside" in results.warnings
    assert "whatif" not in apply(results["OUTPUT"], MODEL=VERSION_1).table()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "Choose a model"),
        ({"PUBLISHED": KENYA}, "needs 'curv_degkm', curvature .degrees per km.*FIELD_MAP"),
        ({"PUBLISHED": JAMAICA, "CALIBRATE": True}, "Calibration needs crashes"),
        ({"PUBLISHED": JAMAICA, "FIELD_MAP": "width_m = nothing"}, "no field 'nothing'"),
        ({"PUBLISHED": JAMAICA, "FIELD_MAP": "lanes = 2"}, "does not use 'lanes'"),
        ({"PUBLISHED": JAMAICA, "FIELD_MAP": "width_m = 20"}, "no prediction for any section"),
        ({"PUBLISHED": JAMAICA, "WHAT_IF": "widen it"}, "not understood"),
        ({"PUBLISHED": JAMAICA, "WHAT_IF": "width_m = 7,5"}, "not understood"),
        ({"PUBLISHED": JAMAICA, "WHAT_IF": "aadt - 5000"}, "impossible value"),
    ],
)
def test_what_cannot_be_done_says_why(apply, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        apply(ROAD, **parameters)


def test_a_damaged_file_is_named(apply, tmp_path):
    (tmp_path / "cut.json").write_bytes(VERSION_1.read_bytes()[:300])
    with pytest.raises(
        QgsProcessingException, match=r"'cut\.json' cannot be used: it is not valid"
    ):
        apply(SAVED, MODEL=tmp_path / "cut.json")
