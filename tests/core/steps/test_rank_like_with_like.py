import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from blackspot.core.choices import RankBy, Role
from blackspot.core.errors import BlackspotError
from blackspot.core.fields import PARTS
from blackspot.core.models.file import dump_model, load_model
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Applying, Fitting, Ranking, SectionFields
from blackspot.core.steps.apply_model import apply_to_sections
from blackspot.core.steps.fit_model import fit_sections
from blackspot.core.steps.rank_sections import rank_sections
from blackspot.tests.core.steps.corridors import codes, layer
from blackspot.tests.core.steps.networks import rank, ranked, roads


def network(seed, routes=6, crashes_a_km=6):
    """Every other route is a town's, with four times the crashes for its traffic."""
    generator = np.random.default_rng(seed)
    table, mean = roads(generator, routes)
    table["aadt"] = (table["aadt"] * generator.uniform(0.9, 1.1, len(table))).round()
    table["road_class"] = np.where(table.index // 100 % 2, "town", "rural")
    table["curv_degkm"] = generator.exponential(40, len(table))
    mean = mean * np.where(table["road_class"] == "town", 1.6, 0.4) * crashes_a_km
    mean *= (1 + table["curv_degkm"] / 20) ** 0.3 * generator.gamma(8, 1 / 8, len(table))
    table["crashes"] = generator.poisson(mean)
    severe = generator.binomial(table["crashes"], 0.15)
    table["n_fatal"] = generator.binomial(severe, 0.3)
    return table.assign(n_serious=severe - table["n_fatal"])


def test_pure_chance_confirms_fewer_than_one_section_in_four_corridors():
    confirmed = 0
    for seed in range(24):
        generator = np.random.default_rng(seed)
        table, mean = roads(generator)
        _, sections, monitor = rank(table.assign(crashes=generator.poisson(2 * mean)))
        confirmed += sections.frame["confirmed"].sum()
        says_so = "may be chance" in monitor.verdict().text
        assert says_so == (sections.frame["confirmed"].sum() == 0)
    assert confirmed < 24 / 4


def test_a_planted_stretch_is_found_and_not_explained_away_by_its_neighbours():
    ours, plain, confirmed = [], [], []
    for seed in range(8):
        generator = np.random.default_rng(seed)
        table, mean = roads(generator, km=200)
        table["crashes"] = generator.poisson(3 * mean + 7 * table.index.isin(range(57, 63)))
        stretch = ranked(table)[57:63]
        assert stretch["rank"].median() <= 8 and stretch["pfi_near"].sum() > 0
        ours.append(stretch["pfi"].sum())
        confirmed.append(stretch["confirmed"].mean())
        fitted = fit_sections(layer(**table), Fitting(), Monitor())[0]
        plain.append(rank_sections(fitted, Ranking(), Monitor()).frame["pfi"][57:63].sum())
    assert sum(ours) > 1.3 * sum(plain)
    assert np.mean(confirmed) > 0.5


@pytest.mark.parametrize("seed", range(3))
def test_a_class_that_is_merely_busier_in_crashes_does_not_fill_the_list(seed):
    generator = np.random.default_rng(seed)
    table, mean = roads(generator, routes=6)
    is_town = table["route"].isin(["R1", "R4"])
    spots = [20, 70, 230, 350, 540]
    mean = 3 * mean * np.where(is_town, 4, 1) + 20 * table.index.isin(spots)
    table = table.assign(crashes=generator.poisson(mean), area=np.where(is_town, "town", "rural"))
    sections = ranked(table, class_field="area")
    assert set(sections.nsmallest(10, "rank").index) >= set(spots)
    assert sections["confirmed"][spots].all()
    assert sections["confirmed"][is_town].sum() <= 2
    _, unclassed, monitor = rank(table)
    assert is_town[unclassed.frame.nsmallest(30, "rank").index].mean() > 0.7
    assert "roads_unlike" in codes(monitor)


@pytest.mark.parametrize("rank_by", RankBy)
def test_the_fields_agree_with_one_another(rank_by):
    table = network(1)
    sections = ranked(table, rank_by=rank_by)
    counted = table["n_fatal"] + table["n_serious"] if rank_by else table["crashes"]
    assert (sections["predicted"] + sections["residual"]).tolist() == approx(counted.tolist())
    assert sections["expected"].sum() == approx(counted.sum(), rel=1e-3)
    assert sections["pfi"].tolist() == approx(
        (sections["expected"] - sections["predicted"]).tolist()
    )
    assert sections.filter(PARTS).sum(axis=1).tolist() == approx(sections["pfi"].tolist())
    assert ("pfi_lesser" in sections) == bool(rank_by)
    assert sections["pfi_bends"].corr(table["curv_degkm"]) > 0.4

    shape = sections["expected"] / (1 - sections["eb_weight"])
    shape = 1 / (1 / shape + 0.03 * (1 + 1 / shape))
    truth = stats.gamma(shape, scale=sections["expected"] / shape)
    assert sections["p_excess"].tolist() == approx(truth.sf(sections["predicted"]))
    assert (sections["predicted"] + sections["pfi_lo"]).tolist() == approx(truth.ppf(0.05))
    assert sections["confirmed"].tolist() == (sections["p_excess"] >= 0.95).tolist()
    in_order = sections.sort_values("rank")
    assert in_order["pfi_km_yr"].is_monotonic_decreasing
    assert in_order["rank_class"].tolist() == (in_order.groupby("class").cumcount() + 1).tolist()


def test_the_order_of_the_rows_decides_nothing():
    table = network(2, routes=2)
    shuffled = table.sample(frac=1, random_state=1)
    first, second = ranked(table).loc[shuffled.index], ranked(shuffled.reset_index(drop=True))
    assert first["pfi"].tolist() == approx(second["pfi"].tolist(), abs=1e-6)
    assert first["rank"].tolist() == second["rank"].tolist()


def test_with_no_chainage_no_neighbours_are_made_up():
    table = network(3, routes=2)
    alone = ranked(table, neighbours=False)["pfi"].tolist()
    assert ranked(table.drop(columns=["from_km", "to_km"]))["pfi"].tolist() == approx(alone)
    assert ranked(table)["pfi"].tolist() != approx(alone, abs=0.1)
    renamed = table.rename(columns={"from_km": "START_KM", "to_km": "END_KM", "route": "ROAD_NO"})
    assert ranked(renamed)["pfi"].tolist() == approx(ranked(table)["pfi"].tolist())


def test_deaths_outrank_dents_and_lesser_crashes_break_a_tie():
    table = network(4)
    table.loc[[10, 50], ["aadt", "curv_degkm", "n_fatal", "n_serious"]] = 3_000, 40, 1, 2
    table.loc[[10, 50], "crashes"] = 4, 25
    table.loc[210, ["crashes", "n_fatal", "n_serious"]] = 18, 8, 9
    table.loc[410, ["crashes", "n_fatal", "n_serious"]] = 90, 0, 0
    by_all, by_severe = (ranked(table, rank_by=one)["rank"] for one in RankBy)
    assert by_all[410] == 1 and by_severe[210] < by_severe[410]
    assert by_severe[50] < by_severe[10]


def test_a_stub_does_not_outrank_real_excess():
    generator = np.random.default_rng(5)
    table, mean = roads(generator)
    table["crashes"] = generator.poisson(3 * mean * generator.gamma(3, 1 / 3, 100))
    table.loc[30, "crashes"] += 14
    table.loc[99, ["to_km", "length_km", "crashes"]] = 99.01, 0.01, 3
    sections = ranked(table)
    assert sections["pfi_km_yr"].idxmax() == 99
    assert sections["rank"][99] > max(5, *sections["rank"][sections["crashes"] >= 14])


@pytest.mark.parametrize(
    "kept", [["crashes"], ["crashes", "aadt"], ["crashes", "length_km"], ["crashes", "road_class"]]
)
def test_a_count_is_all_that_it_needs(kept):
    table = network(6, routes=2)
    table.loc[7, "crashes"] = 200
    _, sections, monitor = rank(table[kept])
    assert sections.frame["rank"][7] == 1
    assert sorted(sections.frame["rank"]) == list(range(1, 201))
    assert ("no_traffic" in codes(monitor)) == ("aadt" not in kept)


def test_a_junction_is_compared_by_both_roads_traffic():
    generator = np.random.default_rng(7)
    major, minor = generator.lognormal([[8], [6]], [[0.5], [1]], (2, 250)).round()
    table = pd.DataFrame({"aadt_major": major, "aadt_minor": minor})
    table["crashes"] = generator.poisson(1e-4 * major**0.8 * minor**0.5)
    table.loc[0, "aadt_minor"] = np.nan
    found, sections, monitor = rank(table)
    assert [term.estimate for term in found.model.equations[0].terms[1:]] == approx(
        [0.8, 0.5], abs=0.15
    )
    assert sections.frame["rank"].count() == 250 and sections.frame["confirmed"].sum() <= 1
    assert "input_assumed" in codes(monitor)


def test_what_lacks_a_value_keeps_its_row_and_is_named():
    table = network(8, routes=2)
    table.loc[3, "aadt"], table.loc[4, "length_km"], table.loc[5, "crashes"] = np.nan, 0, np.nan
    table.loc[6, "road_class"], table.loc[7, "curv_degkm"] = None, np.nan
    _, sections, monitor = rank(table)
    assert sections.frame.index[sections.frame["rank"].isna()].tolist() == [3, 4, 5]
    assert sections.frame["caution"].dropna().to_dict() == dict.fromkeys([3, 4, 5], "unpredicted")
    assert "class_blank" in codes(monitor) and sections.frame["class"][6] is None


def test_only_a_kind_of_road_is_taken_for_the_class():
    table = network(9, routes=2).rename(columns={"road_class": "county"})
    assert ranked(table.assign(crash_class=table["crashes"] > 5))["class"].isna().all()
    table = table.assign(SYSTEM=table["county"], **{"class": "gravel"})
    assert set(ranked(table)["class"]) == {"town", "rural"}
    assert set(ranked(table)["class_1"]) == {"gravel"}
    assert ranked(table, switch_off=frozenset([Role.CLASS]))["class"].isna().all()
    assert "class_doubtful" in codes(rank(table.assign(x=table.index % 25), class_field="x")[2])


@pytest.mark.parametrize("odd_class", ["Trunk road", None])
def test_a_rare_class_does_not_make_a_black_spot_normal(odd_class):
    generator = np.random.default_rng(15)
    table, mean = roads(generator)
    is_spot = table.index.isin([40, 41, 42])
    table["crashes"] = generator.poisson(8 * mean + 28 * is_spot)
    found, sections, _ = rank(table.assign(road_class=np.where(is_spot, odd_class, "Trunk")))
    assert sections.frame["pfi"].tolist() == approx(ranked(table)["pfi"].tolist())
    assert sections.frame["caution"][is_spot].tolist() == ["class_borrowed"] * 3
    assert len(found.model.equations) == 2


def test_a_class_that_was_made_from_the_crashes_is_not_taken():
    table = network(16, routes=2).drop(columns="road_class")
    verdicts = np.where(table["crashes"] > 15, "Black spot", "Normal")
    assert ranked(table.assign(Category=verdicts, priority_class=1))["class"].isna().all()
    assert "class_doubtful" in codes(rank(table, class_field="route")[2])


def test_a_stretch_with_no_severities_is_unranked_and_not_safe():
    table = network(17, routes=2).assign(n_unknown=0)
    table.loc[120:124, ["crashes", "n_unknown", "n_fatal", "n_serious"]] = 30, 30, 0, 0
    sections = ranked(table, rank_by=RankBy.SEVERE)
    assert sections.index[sections["rank"].isna()].tolist() == [120, 121, 122, 123, 124]
    assert "severity_partial" in sections["caution"][120]


def test_what_it_must_assume_lowers_the_verdict():
    table = network(18, routes=2)
    unmeasured = table[["aadt", "crashes"]].assign(Dist=np.tile([0.5, 5], 100))
    assert "input_assumed" in codes(rank(unmeasured)[2])
    assert "no_traffic" in codes(rank(table, switch_off=frozenset([Role.TRAFFIC]))[2])
    one_year = {"sections": SectionFields(crash_field="cr_2023")}
    assert "years_differ" in codes(rank(table.assign(cr_2023=table["crashes"] // 5), **one_year)[2])


def test_a_black_spot_in_the_rounded_stub_at_the_end_is_marked():
    table = network(19, routes=1).assign(round_km=np.nan, round_pct=np.nan)
    table.loc[99, ["to_km", "length_km", "crashes", "round_km", "round_pct"]] = (
        99.2,
        0.2,
        60,
        1,
        100,
    )
    last = ranked(table).iloc[99]
    assert (last["n_shared"], last["caution"]) == (approx(12), "rounding_cut")


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        ({"crashes": 0}, {}, "no crashes to rank by in 'crashes'"),
        ({"crashes": 1.5}, {}, "row 0: '1.5' is not a whole number"),
        ({"n_fatal": 0, "n_serious": 0}, {"rank_by": RankBy.SEVERE}, "rank by all crashes"),
        ({"n_fatal": 90}, {"rank_by": RankBy.SEVERE}, "no field may count people"),
        ({}, {"class_field": "aadt"}, "too many for kinds of road"),
    ],
)
def test_what_cannot_be_ranked_is_refused_with_the_reason(change, settings, message):
    with pytest.raises(BlackspotError, match=message):
        rank(network(10, routes=2).assign(**change), **settings)


@pytest.mark.parametrize("rank_by", RankBy)
def test_the_saved_benchmark_is_version_1_and_predicts_the_same(rank_by):
    table = network(11, crashes_a_km=20)
    found, sections, _ = rank(table, rank_by=rank_by)
    text = dump_model(found.model)
    assert json.loads(text)["version"] == 1 and "spline" in text
    applied = apply_to_sections(layer(**table), load_model(text), Applying(), Monitor())[0].frame
    for name in ("predicted", "k", "residual"):
        assert applied[name].tolist() == approx(sections.frame[name].tolist())


def test_the_curve_bends_with_the_crashes_and_runs_straight_beyond_the_last_knot():
    generator = np.random.default_rng(12)
    aadt = generator.lognormal(8, 1, 3_000).round()
    truth = 4 * np.exp(0.9 * np.log(aadt / 3_000) - 0.15 * np.log(aadt / 3_000) ** 2)
    table = pd.DataFrame({"aadt": aadt, "length_km": 1.0, "crashes": generator.poisson(truth)})
    found, sections, _ = rank(table)
    assert np.quantile(np.abs(sections.frame["predicted"] / truth - 1), 0.9) < 0.06
    far = layer(aadt=[1e5, 2e5, 4e5], length_km=1.0)
    beyond = apply_to_sections(far, found.model, Applying(), Monitor())[0].frame["predicted"]
    assert np.diff(np.log(beyond), 2)[0] == approx(0, abs=1e-9)


def test_a_corridor_that_is_bad_throughout_stands_out_against_a_saved_benchmark():
    table = network(13)
    corridor = table[:100].assign(crashes=table["crashes"][:100] * 3 // 2 + 1)
    own, saved = ranked(corridor), ranked(corridor, saved=rank(table)[0].model)
    assert saved["predicted"].tolist() == approx(ranked(table)["predicted"][:100].tolist())
    assert saved["pfi"].sum() == approx(saved["residual"].sum(), rel=0.01)
    assert saved["pfi"].sum() > 100 > 10 * abs(own["pfi"].sum())


def test_another_ranking_leaves_none_of_its_fields_behind():
    first = rank(network(14, routes=2), rank_by=RankBy.SEVERE)[1]
    again = rank(first)[1].frame
    assert again["pfi"].tolist() == approx(ranked(network(14, routes=2))["pfi"].tolist())
    assert "pfi_lesser" not in again and "class_1" not in again
    refitted = fit_sections(first, Fitting(), Monitor())[0]
    for plain in (rank_sections(first, Ranking(), Monitor()), refitted):
        assert not {"confirmed", "rank_class", "site_rank", *PARTS} & set(plain.frame)
