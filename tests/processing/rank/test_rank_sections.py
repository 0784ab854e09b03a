import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from blackspot.processing import sample
from blackspot.tests.support import layer_of, make_layer, point_wkt

TEMPORARY = "TEMPORARY_OUTPUT"
LAYERS = dict.fromkeys(("SITES", "LOCATED", "FINDINGS"), TEMPORARY)


@pytest.fixture(autouse=True)
def without_statsmodels(monkeypatch):
    for name in ["statsmodels", *(name for name in sys.modules if name.startswith("statsmodels."))]:
        monkeypatch.setitem(sys.modules, name, None)


@pytest.fixture(scope="module")
def screen(run, tmp_path_factory):
    def screen_sample(**given):
        folder = tmp_path_factory.mktemp("screened")
        files = {"REPORT": folder / "report.html", "MODEL": folder / "model.json"}
        return run(
            "screencorridor", **{**sample.screening_parameters(), **files, **LAYERS, **given}
        )

    return screen_sample


@pytest.fixture(scope="module")
def by_all(screen):
    return screen()


@pytest.fixture(scope="module")
def by_severe(screen):
    return screen(RANK_BY=1)


def report_of(results):
    return Path(results["REPORT"]).read_text(encoding="utf-8")


def headings(results):
    return re.findall(r"<h2>(.*?)</h2>", report_of(results))


def legend(result):
    return [item.label() for item in layer_of(result).renderer().legendSymbolItems()]


def mixed_network(**columns):
    """Two routes of 60 km. The town's has five times the crashes; the rural one, a bad stretch."""
    generator, start = np.random.default_rng(1), np.tile(np.arange(60.0), 2)
    mean = np.repeat([15.0, 3.0], 60) + 16 * np.isin(np.arange(120), [80, 81, 82])
    table = {"route": np.repeat(["T1", "R2"], 60), "from_km": start, "to_km": start + 1}
    table.update(length_km=1.0, aadt=4_000, crashes=generator.poisson(mean), years=3)
    return make_layer({**table, **columns})


def test_the_sample_s_planted_spots_are_confirmed_and_no_others(by_all):
    table, planted = by_all.table(), pd.read_csv(sample.HOT_SPOTS)
    confirmed = table[table["confirmed"] == 1]
    assert set(zip(confirmed["route"], confirmed["from_km"])) == set(
        zip(planted["route"], planted["from_km"])
    )
    assert sorted(confirmed["rank"]) == [1, 2, 3, 4, 5]
    assert (by_all["N_CONFIRMED"], by_all["VERDICT"]) == (5, 0)
    assert "<dt>Sections confirmed</dt><dd>5</dd>" in report_of(by_all)
    assert legend(by_all["OUTPUT"])[:3] == [
        "Worst 10, confirmed",
        "Worst 10, may be chance",
        "No confirmed excess",
    ]


def test_a_script_that_names_no_model_keeps_the_fitted_one(run, plugin):
    source = plugin.provider.algorithm("screencorridor").parameterDefinition("MODEL_SOURCE")
    assert (source.defaultValue(), source.defaultValueForGui()) == (0, 3)
    with pytest.raises(QgsProcessingException, match="statsmodels"):
        run("screencorridor", INPUT=sample.ROAD, CRASHES=sample.CRASHES)


def test_the_sites_are_their_sections_added_up(by_all):
    sections, sites = by_all.table(), by_all.table("SITES")
    assert sites["rank"].tolist() == list(range(1, by_all["N_SITES"] + 1))
    assert sites["pfi"].is_monotonic_decreasing
    for site, feature in zip(sites.itertuples(), by_all["SITES"].getFeatures()):
        inside = sections.query("route == @site.route and @site.from_km <= from_km < @site.to_km")
        assert set(inside["site_rank"]) == {site.rank}
        assert (site.crashes, site.pfi) == approx((inside["crashes"].sum(), inside["pfi"].sum()))
        assert site.pfi_lo < site.pfi < site.pfi_hi
        assert feature.geometry().length() == approx(1000 * site.length_km, rel=0.002)


def test_the_report_has_both_lists_and_the_trial(by_all, by_severe):
    assert headings(by_all)[:4] == [
        "The worst sites",
        "The worst sections",
        "The worst by fatal and serious crashes",
        "Would this ranking have held?",
    ]
    assert "The worst by all crashes" in headings(by_severe)
    assert re.search(r"Ranked on 20\d\d–20\d\d alone.*?plain Empirical Bayes", report_of(by_all))
    other_list = report_of(by_all).partition("The worst by fatal and serious")[2]
    labels = by_severe.table().nsmallest(3, "rank")["label"].tolist()
    assert re.findall(r">(\w+ \d+\+\d+–\d+\+\d+)<", other_list)[:3] == labels


def test_the_trial_never_changes_the_ranking_and_needs_four_years(screen, by_all):
    assert screen(REPORT=None).table()["pfi"].tolist() == by_all.table()["pfi"].tolist()
    last = max(int(name[3:]) for name in by_all.table() if name.startswith("cr_"))
    assert "only with four years" in report_of(screen(FIRST_DATE=f"{last - 2}-01-01"))
    assert "Ranked on" in report_of(screen(FIRST_DATE=f"{last - 3}-01-01"))


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_the_steps_through_files_give_the_same(run, by_severe, tmp_path, suffix):
    given, layer = {**sample.screening_parameters(), "RANK_BY": 1}, sample.ROAD
    for step in ("segmentroutes", "attachgeometry", "joincrashes", "ranksections"):
        results = run(step, **{**given, "INPUT": layer}, OUTPUT=tmp_path / f"{step}{suffix}")
        layer = results["OUTPUT"]
    assert results.table()["rank"].tolist() == by_severe.table()["rank"].tolist()
    assert results.table()["pfi"].tolist() == approx(by_severe.table()["pfi"].tolist(), abs=1e-5)


def test_the_later_steps_take_its_result(run, by_all, by_severe):
    for ranked, crashes in ((by_all, "crashes"), (by_severe, "n_severe")):
        sections, table = ranked["OUTPUT"], ranked.table()
        measured = run("screeningmeasures", INPUT=sections).table()
        assert measured["eb_exc_km"].tolist() == approx(table["pfi_km_yr"].tolist())
        windows = run("slidingwindow", INPUT=sections, CRASHES=ranked["LOCATED"], WINDOW=1).table()
        assert 0 < windows["crashes"][0] <= 2 * table[crashes].max()
        assert windows["pfi"][0] > 0
    appraised = run("appraisetreatments", INPUT=by_severe["OUTPUT"])
    fatal = table["n_fatal"].sum() / table["n_severe"].sum()
    assert f"{fatal:.1%} fatal, {1 - fatal:.1%} serious, 0.0% slight" in appraised.log
    assert run("appraisetreatments", INPUT=by_all["OUTPUT"]).table()["npv"].max() > 0


def test_the_tutorial_s_curves_need_no_statsmodels_either(run, by_all):
    curves = run("detectcurves", INPUT=by_all["OUTPUT"])["OUTPUT"]
    assert "good" in set(run("designconsistency", INPUT=curves, DESIGN_SPEED=80).table()["rating"])


def test_a_saved_benchmark_ranks_the_same_and_knows_its_crashes(screen, by_severe):
    again = screen(SAVED_MODEL=by_severe["MODEL"]).table()
    assert again["rank"].tolist() == by_severe.table()["rank"].tolist()
    plain = screen(SAVED_MODEL=by_severe["MODEL"], MODEL_SOURCE=2).table()
    assert plain["residual"].tolist() == approx(again["residual"].tolist())
    assert "confirmed" not in plain


def test_the_worst_of_each_class_is_listed_and_its_name_stays_text(run, tmp_path):
    kinds = np.repeat(["<b>town", "rural $x$"], 60)
    results = run(
        "ranksections", INPUT=mixed_network(SYSTEM=kinds), REPORT=tmp_path / "r.html", **LAYERS
    )
    assert results.table()["class"].tolist() == kinds.tolist()
    site = results.table("SITES").loc[0]
    assert site["class"] == kinds[-1]
    assert [site["from_km"], site["to_km"]] == approx([20, 23], abs=1)
    assert "The worst of each class" in headings(results)
    assert "&lt;b&gt;town" in report_of(results) and "<b>" not in report_of(results)


def test_with_no_class_on_a_mixed_network_it_says_what_that_costs(run, tmp_path):
    results = run("ranksections", INPUT=mixed_network(), REPORT=tmp_path / "r.html", **LAYERS)
    assert results.codes() == ["roads_unlike"]
    assert "the worst rural road is buried" in report_of(results)
    assert "CLASS_FIELD" in results.warnings


def test_the_class_is_carried_from_the_roads_and_a_saved_benchmark_finds_it(run, tmp_path):
    lines = [f"LineString ({x} 0, {x} 40000)" for x in (0, 5_000)]
    roads = make_layer({"route": ["A", "B"], "aadt": 3_000, "GRP": ["town", "rural"]}, lines)
    generator = np.random.default_rng(2)
    crashes = {"route": np.repeat(["A", "B"], [400, 100]), "km": generator.uniform(0, 40, 500)}
    given = {"INPUT": roads, "CRASHES": make_layer(crashes), "MODEL_SOURCE": 3, "YEARS": 3}
    first = run("screencorridor", **given, CLASS_FIELD="GRP", MODEL=tmp_path / "m.json").table()
    assert first.groupby("class")["predicted"].sum().tolist() == approx([100, 400], rel=0.03)
    cut = run("segmentroutes", INPUT=roads, CLASS_FIELD="GRP").table()
    assert cut["class"].tolist() == first["class"].tolist()
    again = run("screencorridor", **given, SAVED_MODEL=tmp_path / "m.json").table()
    assert again["predicted"].tolist() == approx(first["predicted"].tolist())
    assert again["class"].tolist() == first["class"].tolist()


def test_chainage_rounded_to_whole_kilometres_confirms_nothing(play):
    results = play("places/rounded-to-whole-km", MODEL_SOURCE=3, REPORT=TEMPORARY)
    table = results.table()
    assert (results["N_CONFIRMED"], results["VERDICT"]) == (0, 2)
    assert table["crashes"].sum() == results["N_MATCHED"] and table["crashes"].max() > 5
    assert table["n_shared"][:5].tolist() == approx([table["crashes"][0] / 5] * 5)
    assert "too narrow" in results.warnings
    assert "onfirmed" not in " ".join(legend(results["OUTPUT"]))


def test_a_black_spot_is_still_found_in_rounded_chainage(run):
    generator = np.random.default_rng(3)
    km = np.floor(np.append(generator.uniform(0, 60, 240), np.full(25, 17.4)))
    road = make_layer({"route": ["A"], "aadt": 3_000}, ["LineString (0 0, 0 60000)"])
    given = {"INPUT": road, "CRASHES": make_layer({"route": "A", "km": km}), "LENGTH": 0.25}
    sites = run("screencorridor", **given, MODEL_SOURCE=3, YEARS=3, **LAYERS).table("SITES")
    assert sites[["from_km", "to_km", "confirmed"]].to_numpy().tolist() == [[17, 18, 1]]


def test_points_are_ranked_as_junctions_and_each_is_its_own_site(run, tmp_path):
    generator = np.random.default_rng(4)
    aadt = generator.lognormal(8, 0.6, 80).round()
    table = {
        "name": [f"J{n}" for n in range(80)],
        "aadt": aadt,
        "crashes": generator.poisson(aadt / 900),
    }
    table["crashes"][[5, 6]] += 30, 25
    points = make_layer(table, [point_wkt(10 * n, 0) for n in range(80)])
    results = run("ranksections", INPUT=points, REPORT=tmp_path / "r.html", **LAYERS)
    assert results.table("SITES")["label"].tolist() == ["J5", "J6"]
    assert [one.geometry().asPoint().x() for one in results["SITES"].getFeatures()] == [50, 60]


def test_iowa_s_junctions_rank(run, real_data, tmp_path):
    table = pd.read_csv(real_data("iowa/junctions.csv"))
    crashes = pd.read_csv(real_data("iowa/crashes.csv"))
    east, north = (table[n].to_numpy()[:, None] - crashes[n].to_numpy() for n in table.columns[3:])
    table["crashes"] = (np.hypot(east * 84_000, north * 111_000) < 76).sum(axis=1)
    results = run("ranksections", INPUT=make_layer(table), YEARS=5, REPORT=tmp_path / "r.html")
    assert results["N_RANKED"] == 576
    assert results.table().nsmallest(1, "rank")["crashes"].item() >= 3


def test_an_appraisal_does_not_take_every_crash_as_severe(run):
    ranked = run("ranksections", INPUT=mixed_network(crashes=10, n_fatal=1, n_serious=2))["OUTPUT"]
    log = run("appraisetreatments", INPUT=ranked).log
    assert "10.0% fatal, 20.0% serious, 0.0% slight and 70.0% damage only" in log


def test_a_plain_ranking_has_sites_too(screen):
    results = screen(MODEL_SOURCE=1)
    sections, sites = results.table(), results.table("SITES")
    assert sites["n_sections"].sum() >= (sections["p_excess"] >= 0.95).sum() > 0
    assert sites["pfi"].is_monotonic_decreasing
