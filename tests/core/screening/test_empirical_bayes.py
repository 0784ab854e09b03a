import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from blackspot.core.errors import Cancelled
from blackspot.core.monitor import Monitor
from blackspot.core.routes.sections import Sections
from blackspot.core.screening import empirical_bayes as eb
from blackspot.core.tables.table import Table


def screen(frame, top=10, monitor=None):
    frame = pd.DataFrame(frame).reset_index(drop=True)
    names = ("crashes", "predicted", "k", "length_km", "years")
    columns = [frame[name].to_numpy(dtype=float) if name in frame else None for name in names]
    return eb.screen(Sections(Table("sections", frame)), *columns, top, monitor or Monitor())


def simulated(seed, count):
    generator = np.random.default_rng(seed)
    length = generator.uniform(0.5, 2, count)
    predicted = generator.lognormal(1.5, 0.6, count) * length
    truth = predicted * generator.gamma(1 / 0.4, 0.4, count)
    frame = {"crashes": generator.poisson(truth), "predicted": predicted, "k": 0.4}
    return pd.DataFrame({**frame, "length_km": length, "years": 5}), truth - predicted


def test_a_section_worked_by_hand():
    # w = 1 / (1 + 0.5 × 4) = 1/3, E = 4/3 + 2/3 × 10 = 8 and Var = 2/3 × 8.
    assert eb.weight(4.0, 0.5) == pytest.approx(1 / 3)
    assert eb.expected(10.0, 4.0, 0.5) == pytest.approx(8)
    assert eb.variance(10.0, 4.0, 0.5) == pytest.approx(16 / 3)
    row = screen({"crashes": [10], "predicted": 4, "k": 0.5, "length_km": 2, "years": 5}).iloc[0]
    assert row[["pfi", "pfi_km_yr", "hazardous", "rank"]].tolist() == pytest.approx([4, 0.4, 1, 1])


@given(st.integers(0, 1_000), st.floats(0.001, 1_000), st.floats(0, 20), st.floats(0, 20))
def test_expected_lies_between_predicted_and_observed_and_nearer_observed_as_k_grows(
    observed, predicted, k, more
):
    less_dispersed, more_dispersed = eb.expected(observed, predicted, np.array([k, k + more]))
    steps = np.diff([predicted, less_dispersed, more_dispersed, observed])
    assert np.abs(steps).sum() == pytest.approx(abs(observed - predicted), abs=1e-9)


def test_the_interval_agrees_with_bayes_rule_by_numerical_integration():
    def share_below(mean):
        def density(x):
            return stats.gamma.pdf(x, 2, scale=2) * stats.poisson.pmf(10, x)

        return integrate.quad(density, 0, mean)[0] / integrate.quad(density, 0, 60)[0]

    row = screen({"crashes": [10], "predicted": 4, "k": 0.5}).iloc[0]
    assert share_below(4 + row["pfi_lo"]) == pytest.approx(0.05)
    assert share_below(4 + row["pfi_hi"]) == pytest.approx(0.95)
    assert share_below(4) == pytest.approx(1 - row["p_excess"])


def test_the_chance_of_being_worst_agrees_with_the_beta_distribution():
    # Of two gammas with one scale, the first is greater when a beta variable exceeds a half.
    found = screen({"crashes": [10, 7], "predicted": 4, "k": 0.5}, top=1)
    assert found["p_top"][0] == pytest.approx(stats.beta.sf(0.5, 12, 9), abs=0.015)
    assert found["p_top"].sum() == pytest.approx(1)


@pytest.mark.parametrize("count", [3_000, 12_000])
def test_ninety_per_cent_intervals_cover_the_truth_that_often(count):
    frame, true_pfi = simulated(count, count)
    found = screen(frame, top=count // 10).astype(float)
    true_rank = stats.rankdata(-true_pfi / frame["length_km"])
    covered = (found["pfi_lo"] <= true_pfi) & (true_pfi <= found["pfi_hi"])
    assert covered.mean() == pytest.approx(0.9, abs=0.02)
    covered = (found["rank_lo"] <= true_rank) & (true_rank <= found["rank_hi"])
    assert covered.mean() == pytest.approx(0.9, abs=0.02)
    likely = found["p_top"] > 0.5
    in_top = true_rank[likely] <= count // 10
    assert in_top.mean() == pytest.approx(found["p_top"][likely].mean(), abs=0.06)


def test_nothing_depends_on_the_order_of_the_rows():
    generator = np.random.default_rng(3)
    frame = pd.DataFrame({"crashes": generator.poisson(2, 60), "predicted": 2.0, "k": 0.3})
    frame = frame.assign(route=["B", "A"] * 30, from_km=np.arange(60.0) // 2)
    shuffled = frame.sample(frac=1, random_state=1)
    first = screen(frame.assign(fid=range(60)))
    second = screen(shuffled.assign(fid=range(60))).set_index(shuffled.index).sort_index()
    pd.testing.assert_frame_equal(first, second)
    in_order = frame.sort_values(["crashes", "route", "from_km"], ascending=[False, True, True])
    assert first["rank"][in_order.index].tolist() == list(range(1, 61))


def test_rounding_does_not_break_a_tie():
    ranks = eb.rank(np.array([0.3, np.nan, 0.1 + 0.2, 0.4]), np.arange(4))
    np.testing.assert_array_equal(ranks, [2, np.nan, 3, 1])


def test_unknown_inputs_give_unknown_results_and_are_counted():
    monitor = Monitor()
    found = screen(
        {
            "crashes": [None, 5, 5, 5, 5, 5],
            "predicted": [2, None, 2, 0, 2, 2],
            "k": [1, 1, None, 1, 1, 1],
            "length_km": [1, 1, 1, 1, 0, 1],
        },
        monitor=monitor,
    )
    assert found[:4].isna().all(axis=None)
    assert found["pfi"][4] == pytest.approx(2)
    assert found["rank"].isna().tolist() == [True] * 5 + [False]
    for text, count in zip(monitor.warnings, ["3 (row 1, row 2, row 3)", "1 (row 4)", "1 (row 5)"]):
        assert count in text


def test_with_k_of_zero_nothing_is_ranked():
    monitor = Monitor()
    found = screen({"crashes": [9, 0], "predicted": [3, 4], "k": 0}, monitor=monitor)
    assert found["expected"].tolist() == [3, 4]
    assert not found[["pfi", "pfi_lo", "pfi_hi", "p_excess", "hazardous"]].to_numpy(float).any()
    assert found[["rank", "rank_lo", "rank_hi", "p_top"]].isna().all(axis=None)
    assert "nothing to rank" in monitor.warnings[0]


def test_sections_with_k_of_zero_among_others_share_their_interval():
    found = screen({"crashes": [40, 9, 0, 3], "predicted": 3, "k": [1, 0, 0, 0]})
    assert found["rank_lo"].tolist() == [1, 2, 2, 2]
    assert found["rank_hi"].tolist() == [1, 4, 4, 4]


def test_the_simulation_can_be_cancelled():
    done = []
    monitor = Monitor(on_progress=done.append, is_cancelled=lambda: len(done) > 2)
    with pytest.raises(Cancelled):
        screen(simulated(1, 500)[0], monitor=monitor)
    assert done[-1] < 0.1
