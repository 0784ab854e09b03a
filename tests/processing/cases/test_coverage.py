"""Time and road with no records, from the join to the last step."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.processing.styles.ranking import style_ranking
from blackspot.tests.support import line_wkt, make_layer

TEMPORARY = "TEMPORARY_OUTPUT"


def test_months_missing(play):
    results = play("coverage/months-missing")
    assert (results["YEARS"], results["VERDICT"]) == (approx(52 / 12), 0)


def test_one_stray_date_does_not_lengthen_the_period(play):
    table = play("coverage/one-stray-date-lengthens-period", PROFILE=TEMPORARY).table("PROFILE")
    assert table["per_year"].iloc[0] == approx(301 / 3)


def test_a_stray_year_in_a_small_table(play):
    assert play("coverage/stray-year-small")["YEARS"] == 5


def test_route_records_stop(play):
    route = play("coverage/route-records-stop").table().query("route == 'B'")
    assert route["crashes"].sum() / (route["length_km"] * route["years"]).sum() == approx(3, 0.01)
    assert route["cr_2012"].notna().all() and route["cr_2013"].isna().all()


def test_routes_with_no_records(play):
    results = play("coverage/routes-with-no-records")
    assert (results["N_RANKED"], results["N_HAZARDOUS"]) == (20, 9)
    assert results.table()["predicted"].mean() == approx(124 / 20, abs=0.01)
    assert not {"unranked", "unpredicted"} & set(results.codes())


def test_a_link_whose_chainage_does_not_fit_is_named_at_the_top(play, tmp_path):
    results = play("networks/misfit-link-tops-ranking", REPORT=tmp_path / "report.html")
    worst = results.table().query("rank <= 10")
    message = results.table("FINDINGS").set_index("code")["message"]["doubts_at_top"]
    page = Path(results["REPORT"]).read_text(encoding="utf-8")
    assert len(worst) == 10 and worst["caution"].notna().all()
    assert all(label in message and f"{label} ⚠" in page for label in worst["label"])


@pytest.fixture(scope="module")
def screened(run, tmp_path_factory):
    """Three like routes of 40 km. B's records stop after 2021, and C has none."""
    generator = np.random.default_rng(3)
    counts = generator.poisson(15 * generator.gamma(4, 1 / 4, 80))
    section = np.repeat(np.arange(80), counts)
    crashes = pd.DataFrame(
        {
            "route": np.where(section < 40, "A", "B"),
            "km": section % 40 + generator.uniform(0.01, 0.99, len(section)),
            "year": generator.integers(2019, 2024, len(section)),
            "severity": generator.choice(["fatal", "serious", "slight", "damage"], len(section)),
            "type": generator.choice(["rear", "side"], len(section)),
        }
    ).query("route == 'A' or year <= 2021")
    lines = [line_wkt([(x, 0), (x, 40_000)]) for x in (0, 3_000, 6_000)]
    roads = make_layer({"route": list("ABC"), "from_km": 0, "to_km": 40, "aadt": 5_000}, lines)
    report = tmp_path_factory.mktemp("coverage") / "report.html"
    given = {"FROM_FIELD": "from_km", "TO_FIELD": "to_km", "LOCATED": TEMPORARY, "REPORT": report}
    crashes = make_layer(crashes.reset_index(drop=True))
    return run("screencorridor", INPUT=roads, CRASHES=crashes, FINDINGS=TEMPORARY, **given)


def by_route(results, field, name="OUTPUT"):
    return results.table(name).astype({field: float}).groupby("route")[field].mean().tolist()


def test_routes_with_different_years_are_ranked_by_the_year(screened):
    table = screened.table()
    assert by_route(screened, "years") == approx([5, 3, np.nan], nan_ok=True)
    assert by_route(screened, "predicted")[:2] == approx([15, 9], rel=0.1)
    ranked = table.dropna(subset=["rank"]).sort_values("rank")
    assert set(ranked["route"]) == {"A", "B"}
    assert (ranked["pfi"] / ranked["years"]).round(6).is_monotonic_decreasing
    assert screened.codes() == []


def test_the_report_and_the_map_show_unknown_road_as_unknown(screened):
    page = Path(screened["REPORT"]).read_text(encoding="utf-8")
    assert "of the road that has records" in page and ">Years<" in page
    style_ranking(screened["OUTPUT"])
    assert screened["OUTPUT"].renderer().rootRule().children()[-1].label() == "No crash records"


@pytest.mark.parametrize("suffix", ["shp", "csv", "gpkg"])
def test_unknown_road_stays_unknown_in_any_format(run, screened, tmp_path, suffix):
    saved = run("fitmodel", INPUT=screened["OUTPUT"], OUTPUT=tmp_path / f"saved.{suffix}")
    again = run("empiricalbayes", INPUT=saved["OUTPUT"])
    assert (again.table()["rank"].count(), again["VERDICT"]) == (80, 0)


def test_the_measures_pass_over_unknown_road(run, screened):
    results = run("screeningmeasures", INPUT=screened["OUTPUT"], CRASHES=screened["LOCATED"])
    table = results.table()
    added = table.drop(columns=screened.table().columns)
    assert added[table["route"] == "C"].isna().all(axis=None)
    assert by_route(results, "density")[:2] == approx([3, 3], rel=0.15)
    assert results["VERDICT"] == 0, results.warnings


@pytest.mark.parametrize("given", [{}, {"MEASURE": 1}, {"MEASURE": 1, "YEARS": 5}, {"METHOD": 1}])
def test_no_window_is_scored_on_unknown_road(run, screened, given):
    inputs = {"INPUT": screened["OUTPUT"], "CRASHES": screened["LOCATED"], "SECTIONS": TEMPORARY}
    results = run("slidingwindow", **inputs, **given)
    assert np.isnan(by_route(results, "win_score", "SECTIONS")).tolist() == [False, False, True]
    assert results["VERDICT"] == 0, results.warnings


def test_the_profile_divides_by_the_road_and_the_time_that_have_records(run, screened):
    given = {"INPUT": screened["OUTPUT"], "CRASHES": screened["LOCATED"], "PROFILE": TEMPORARY}
    results = run("crashprofile", **given)
    total = results.table("PROFILE").iloc[0]
    assert total["per_km_yr"] == approx(total["crashes"] / (40 * 5 + 40 * 3), rel=1e-3)
    assert results["VERDICT"] == 0, results.warnings


def test_the_profile_of_a_year_with_missing_months_is_for_a_whole_year(run):
    crashes = Path(__file__).parents[2] / "data/cases/coverage/months-missing/crashes.csv"
    table = run("crashprofile", CRASHES=crashes, PROFILE=TEMPORARY).table("PROFILE")
    # 20 crashes in the 120 days to the end of April.
    assert table.set_index("value")["per_year"]["2021"] == approx(20 * 365 / 120)


def test_a_stretch_has_the_doubts_of_its_sections(run):
    columns = {"route": "A", "from_km": range(4), "to_km": range(1, 5), "crashes": [9, 0, 5, 0]}
    columns.update(years=3, findings="crash_pile", caution=[None, None, "crash_pile", None])
    table = run("slidingwindow", INPUT=make_layer(columns), WINDOW=1, STEP=1).table()
    assert table["caution"].tolist() == [None, "crash_pile"]


def test_a_treatment_is_appraised_by_each_routes_own_years(run, screened):
    signs = make_layer({"treatment": ["Signs"], "cmf": 0.75, "cost": 100, "per": "km", "life": 10})
    results = run("appraisetreatments", INPUT=screened["OUTPUT"], TREATMENTS=signs, CRASH_COST=1e4)
    table = results.table()
    assert table["treatment"].notna().tolist() == [True] * 80 + [False] * 40
    assert table["saved_yr"][:80].tolist() == approx((table["expected"] / table["years"] / 4)[:80])
    assert results["VERDICT"] == 0, results.warnings


def test_years_with_no_records_are_not_a_treatments_effect(run, screened):
    table = screened.table()
    table["works"] = np.where(table.index.isin(range(40, 50)), 2020, np.nan)
    given = make_layer(table.drop(columns=["caution", "findings"]))
    results = run("beforeafter", INPUT=given, WORKS_YEAR_FIELD="works")
    treated = results.table()[40:50]
    # B has one year before the works and one after.
    assert treated["obs_aft"].tolist() == treated["cr_2021"].tolist()
    assert treated["naive_aft"].tolist() == approx(treated["cr_2019"].tolist())
    assert "left out" not in results.warnings


def test_brazils_other_operators_are_left_out(run, real_data, tmp_path):
    roads = json.loads(real_data("brazil_rs/roads.geojson").read_text(encoding="utf-8"))
    for link in roads["features"]:
        if (name := link["properties"]["nome"]).startswith(("BRS", "RSC")):
            link["properties"]["nome"] = f"BR-{name[4:7]}/RS"
    (tmp_path / "roads.geojson").write_text(json.dumps(roads))
    fields = {"ROUTE_FIELD": "nome", "FROM_FIELD": "km_inicio", "TO_FIELD": "km_final"}
    sections = run("segmentroutes", INPUT=tmp_path / "roads.geojson", **fields)["OUTPUT"]
    fields = {"CRASH_ROUTE_FIELD": "trecho", "CHAINAGE_FIELD": "km", "DATE_FIELD": "data"}
    crashes = real_data("brazil_rs/crashes_viasul.csv")
    table = (
        run("joincrashes", INPUT=sections, CRASHES=crashes, **fields)
        .table()
        .dropna(subset=["crashes"])
    )
    assert table["length_km"].sum() == approx(479, abs=6)
    # Only BR-290 has crashes from April 2019, and its last 6 km are cut under BR-116, whose road
    # it shares. The others' start in August.
    years = table.groupby("route")["years"].first()
    months = {290: 79, 116: 79, 101: 75, 386: 75, 448: 75}
    assert {n: 12 * years[f"BR-{n}/RS"] for n in months} == approx(months)


def on_the_clean_road(run, algorithm, crashes, **parameters):
    road = Path(__file__).parents[2] / "data" / "cases" / "clean" / "reference" / "road.geojson"
    crashes = make_layer(crashes)
    return run(algorithm, INPUT=road, CRASHES=crashes, FINDINGS=TEMPORARY, **parameters)


def two_years_by_month():
    """Ten crashes a month from July 2019 to June 2021, on A1 (30 km) and B2 (10 km)."""
    months = pd.date_range("2019-07-01", periods=24, freq="MS").repeat(10)
    km = np.random.default_rng(0).uniform(0.1, 39.8, 240).round(2)
    places = {"route": np.where(km < 30, "A1", "B2"), "km": km % 30}
    return pd.DataFrame({"Year": months.year, "Month": months.month, **places})


def test_months_without_days_reach_the_period_and_the_chart(run, tmp_path):
    results = on_the_clean_road(run, "checkdata", two_years_by_month(), REPORT=tmp_path / "a.html")
    assert (results["YEARS"], results["VERDICT"]) == (2, 0)
    assert "Crashes by month" in Path(results["REPORT"]).read_text(encoding="utf-8")


@pytest.mark.parametrize(("on_a1", "codes"), [("slight", ["only_fatal"]), ("fatal", []), ("", [])])
def test_a_route_with_only_its_fatal_crashes_is_doubted(run, on_a1, codes):
    crashes = two_years_by_month()
    crashes["severity"] = np.where(crashes["route"] == "A1", on_a1, "fatal")
    assert on_the_clean_road(run, "checkdata", crashes).codes() == codes
