import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsProcessingException

from blackspot.core.models.file import load_model, read_model
from blackspot.tests.support import layer_of, line_wkt, make_layer

TEMPORARY = "TEMPORARY_OUTPUT"
HAZARDS = ["ribbon_m", "spaths_m", "medopn_m", "gdrail_m", "pwidth_m2", "swidth_m", "pmarks_km"]
HAZARDS += ["intsec_pct", "island_score", "pvcond_score", "sideob_count"]


@pytest.fixture
def fit(run):
    def fit(table, **parameters):
        source = make_layer(table) if isinstance(table, (dict, pd.DataFrame)) else table
        results = run("fitmodel", INPUT=source, COEFFICIENTS=TEMPORARY, **parameters)
        results.terms = results.table("COEFFICIENTS").set_index("term")
        results.estimates = results.terms["estimate"].to_dict()
        return results

    return fit


@pytest.fixture
def road():
    """Made-up sections with overdispersed crashes."""
    random = np.random.default_rng(3)
    table = pd.DataFrame(
        {
            "aadt": random.uniform(500, 9000, 200).round(),
            "length_km": random.uniform(0.5, 2, 200),
            "years": 3,
            "shoulder_m": random.uniform(0, 2.5, 200),
        }
    )
    mean = 3 * table.length_km * np.exp(-6 - 0.3 * table.shoulder_m) * table.aadt**0.8
    return table.assign(crashes=random.poisson(mean * random.gamma(2.5, 0.4, 200)))


@pytest.mark.parametrize(
    ("parameters", "estimates", "k", "likelihood"),
    [
        ({}, [-8.304418, 1.018579], 0.440849, -5177.2597),
        ({"DISPERSION": 1}, [-8.380147, 1.021721], 2.313048, -5368.1481),
        ({"EXPOSURE": 1}, [-7.831070, 0.975825, 0.893170], 0.435257, -5160.5903),
        ({"LOG_TERMS": ["length_km"]}, [-7.831070, 0.975825, 0.893170], 0.435257, -5160.5903),
        ({"FAMILY": 1}, [-8.466300, 1.033493], 0, -7306.4260),
    ],
)
def test_montana_agrees_with_r(fit, real_data, parameters, estimates, k, likelihood):
    results = fit(real_data("montana/rural_two_lane.csv"), YEARS=5, **parameters)
    assert list(results.estimates)[:2] == ["intercept", "ln(aadt)"]
    assert list(results.estimates.values()) == pytest.approx(estimates, abs=1e-4)
    assert results["K"] == pytest.approx(k, abs=1e-4)
    assert results["LOG_LIKELIHOOD"] == pytest.approx(likelihood, abs=1e-4)
    assert results["AIC"] == pytest.approx(2 * (len(estimates) + (k > 0) - likelihood), abs=1e-3)
    table = results.table()
    per = table["length_km"] if "DISPERSION" in parameters else 1
    np.testing.assert_allclose(table["k"] * per, k, atol=1e-4)
    if not parameters:
        assert results.terms["std_err"].tolist() == pytest.approx([0.112559, 0.015992], abs=1e-5)


@pytest.mark.parametrize(
    ("parameters", "estimates", "k", "within"),
    [
        ({"FAMILY": 1}, [-4.067, 0.062], 0, 5e-4),
        ({"DISPERSION": 2, "K": 1}, [-3.561, 0.056], 1, 5e-4),
        ({}, [-3.96585, 0.060648], 0.082069, 1e-5),
    ],
)
def test_tigrays_speed_fits(fit, published, parameters, estimates, k, within):
    results = fit(published("tigray_speed.csv"), TERMS=["spot_speed_kmh"], **parameters)
    assert list(results.estimates) == ["intercept", "spot_speed_kmh"]
    assert list(results.estimates.values()) == pytest.approx(estimates, abs=within)
    assert results["K"] == pytest.approx(k, abs=1e-5)
    assert "no length" in results.log and "no traffic counts" in results.log
    if k == 0:
        assert results.terms["std_err"].tolist() == pytest.approx([0.7716, 0.0083], abs=5e-5)
    if not parameters:
        assert results["LOG_LIKELIHOOD"] == pytest.approx(-45.94537, abs=1e-5)


@pytest.mark.parametrize(
    ("country", "expected"),
    [
        (
            "kenya",
            {"intercept": 1.44727, "junctions_per_km": 1.02153, "curvature_deg_per_km": 0.01757},
        ),
        ("jamaica", {"intercept": 5.76959, "width_m": -0.75473, "junctions_per_km": 0.27448}),
    ],
)
def test_stepwise_selection_gives_jacobss_equations(fit, published, country, expected):
    path = published(f"jacobs_{country}.csv")
    rate, *terms = pd.read_csv(path).columns[1:]
    results = fit(path, CRASH_FIELD=rate, TERMS=terms, FAMILY=2, SELECTION=3, REPORT=TEMPORARY)
    assert results.estimates == pytest.approx(expected, abs=1e-5)
    assert results["K"] is None and results.table()["k"].isna().all()
    assert "cannot feed Empirical Bayes" in results.warnings
    report = Path(results["REPORT"]).read_text(encoding="utf-8")
    for part in ("One variable at a time", "Entered", "Durbin-Watson", "Condition indices", "VIF"):
        assert part in report


def test_the_screen_and_stepwise_selection_give_both_of_ahmads_equations(fit, published):
    results = fit(
        published("ahmad_segments_km.csv"),
        CRASH_FIELD="crashes_3yr",
        YEARS=3,
        GROUP_FIELD="road_type",
        TERMS=HAZARDS,
        FAMILY=2,
        SELECTION=3,
        POSITIVE_ONLY=True,
    )
    two, four = (
        results.terms.loc[results.terms["group"] == group, "estimate"].to_dict()
        for group in ("two_lane", "four_lane_divided")
    )
    assert two == pytest.approx(
        {"intercept": 0.112287, "ribbon_m": 0.001993, "gdrail_m": 0.002726}, abs=1e-6
    )
    assert four == pytest.approx(
        {"intercept": 0.012487, "ribbon_m": 0.001932, "gdrail_m": 0.002189, "intsec_pct": 0.158703},
        abs=1e-4,
    )
    table = results.table()
    np.testing.assert_allclose(
        table["predicted"] / 3, table["predicted_per_year_published"], atol=0.011
    )
    assert "medopn_m" in results.warnings


def test_the_model_is_saved_reported_and_carried_by_the_layer(fit, road, tmp_path):
    results = fit(
        road.rename(columns={"shoulder_m": "<b>$x$"}),
        TERMS=["<b>$x$"],
        OUTPUT=tmp_path / "sections.gpkg",
        MODEL=tmp_path / "model.json",
        REPORT=tmp_path / "report.html",
    )
    assert json.loads((tmp_path / "model.json").read_text(encoding="utf-8"))["version"] == 1
    carried = layer_of(results["OUTPUT"]).customProperty("blackspot/model")
    assert load_model(carried) == read_model(results["MODEL"])
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for part in ("AIC", "null model", "Poisson model", "CURE", "Crash rate ratio", "Deviance"):
        assert part in report
    assert "Cross-validated RMSE" in report and "&lt;b&gt;$x$" in report and "<b>" not in report
    assert {source[:5] for source in re.findall(r'src="([^"]+)', report)} == {"data:"}


def test_predictions_are_totals_for_the_period_and_a_second_run_replaces_them(fit, road):
    first = fit(road, TERMS=["shoulder_m"])
    a, b, c = first.estimates.values()
    by_hand = 3 * road.length_km * np.exp(a + c * road.shoulder_m) * road.aadt**b
    np.testing.assert_allclose(first.table()["predicted"], by_hand)
    np.testing.assert_allclose(first.table()["residual"], road.crashes - by_hand)
    assert first.terms.loc["shoulder_m", "meaning"].startswith("Each extra metre of shoulder:")
    again = fit(first["OUTPUT"], TERMS=["shoulder_m"])
    pd.testing.assert_frame_equal(again.table(), first.table())


def test_lines_give_the_length(fit, road):
    lines = [line_wkt([(0, y), (1000 * km, y)]) for y, km in enumerate(road.length_km)]
    measured = fit(make_layer(road.drop(columns="length_km"), lines))
    assert measured.estimates == pytest.approx(fit(road).estimates, abs=1e-5)


def test_sections_that_lack_a_value_stay_with_nulls_and_are_counted(fit, road):
    whole = fit(road.iloc[4:], TERMS=["shoulder_m"])
    road = road.astype(float)
    road.loc[0, "aadt"], road.loc[1, "aadt"], road.loc[2, "shoulder_m"] = np.nan, 0, np.nan
    road.loc[3, "crashes"] = np.nan
    results = fit(road, TERMS=["shoulder_m"])
    assert results.estimates == pytest.approx(whole.estimates)
    assert results.table()["predicted"].isna().tolist() == [True] * 3 + [False] * 197
    assert results.table()[["k", "residual"]].isna().sum().tolist() == [3, 4]
    assert "3 of 200 sections" in results.warnings and results["N_FITTED"] == 196


@pytest.mark.parametrize(
    ("aadt", "warning"),
    [
        (np.nan, "dangerous section from a busy one"),
        (4000.0, "traffic is constant"),
        ([900.0, 1200.0] + [np.nan] * 198, "Only 2 of 200"),
    ],
)
def test_traffic_that_says_nothing_is_left_out(fit, road, aadt, warning):
    results = fit(road.assign(aadt=aadt))
    assert list(results.estimates) == ["intercept"]
    assert results.table()["predicted"].notna().all()
    assert warning in results.warnings


def test_no_overdispersion_falls_back_to_poisson(fit):
    results = fit({"crashes": [4, 5, 6, 5, 4, 6, 5, 5]})
    assert results["K"] == 0
    assert results.table()["predicted"].tolist() == pytest.approx([5] * 8)
    assert "Poisson" in results.warnings and "nothing to rank" in results.warnings


def test_the_ranking_follows_the_fields_that_the_model_was_given(fit, run, road):
    renamed = road.rename(columns={"crashes": "n_fatal", "length_km": "km"}).drop(columns="years")
    given = {"CRASH_FIELD": "n_fatal", "LENGTH_FIELD": "km", "YEARS": 3}
    ranked = run("empiricalbayes", INPUT=fit(renamed.assign(crashes=99), **given)["OUTPUT"])
    usual = run("empiricalbayes", INPUT=fit(road)["OUTPUT"])
    np.testing.assert_allclose(ranked.table()["pfi_km_yr"], usual.table()["pfi_km_yr"])
    with pytest.raises(QgsProcessingException, match="linear model"):
        run("empiricalbayes", INPUT=fit(road, FAMILY=2)["OUTPUT"], K=0.3)


@pytest.mark.parametrize(
    ("change", "parameters", "message"),
    [
        ({"lanes": 2}, {"TERMS": ["lanes"]}, "'lanes' is constant"),
        ({"kind": "rural"}, {"CATEGORY_TERMS": ["kind"]}, "'kind=rural' is constant"),
        (
            {"feet": lambda table: table.shoulder_m / 0.3048},
            {"TERMS": ["shoulder_m", "feet"]},
            "'feet' is collinear with 'shoulder_m'",
        ),
        (
            {"safe": lambda table: 1 * (table.crashes == 0)},
            {"TERMS": ["safe"]},
            "'safe' sets apart",
        ),
        ({"empty": np.nan}, {"TERMS": ["empty"]}, "usable value for the term 'empty'"),
        ({"kind": "rural"}, {"TERMS": ["kind"]}, "CATEGORY_TERMS"),
        ({}, {"TERMS": ["crashes"]}, "cannot also explain"),
        ({}, {"AADT_FIELD": "flow"}, "no field 'flow'"),
        ({}, {"DISPERSION": 2}, "give its value as K"),
        ({}, {"BANDS": "shoulder_m: 2, 1"}, "BANDS"),
        ({}, {"INTERACTIONS": "shoulder_m"}, "INTERACTIONS"),
        ({"aadt": np.nan}, {"EXPOSURE": 2}, "AADT_FIELD"),
        ({"crashes": 0}, {}, "has no crashes"),
        ({"crashes": 1.5}, {}, "row 1: '1.5' is not a whole number"),
        ({"crashes": -1}, {}, "has no crashes"),
    ],
)
def test_what_cannot_be_fitted_is_named(fit, road, tmp_path, change, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        fit(road.assign(**change), MODEL=tmp_path / "model.json", **parameters)
    assert not (tmp_path / "model.json").exists()
