import numpy as np
import pytest
from pytest import approx
from scipy import stats

from blackspot.core.monitor import Monitor
from blackspot.core.reports.trial_report import trial_text
from blackspot.core.screening.trial import Outcome, Record, Trial, holds, run_trial
from blackspot.tests.core.steps.networks import rank, roads


def tried(table, earlier, later):
    road = rank(table.assign(crashes=earlier + later))[0].road
    years, ties = np.ones(len(table)), np.arange(len(table))
    return run_trial(road, Record(earlier, 3 * years), Record(later, 2 * years), ties, Monitor())


@pytest.mark.parametrize(("shape", "scale"), [(0.4, 2.0), (3.0, 0.1), (30.0, 1.5)])
def test_a_count_is_held_between_the_negative_binomial_s_quantiles(shape, scale):
    counts = np.arange(100.0)
    low, high = stats.nbinom(shape, 1 / (1 + scale)).ppf([0.05, 0.95])
    assert holds(counts, shape, scale).tolist() == ((counts >= low) & (counts <= high)).tolist()


def test_it_counts_what_happened_on_the_sections_that_the_earlier_years_chose():
    table = roads(np.random.default_rng(1))[0].assign(aadt=3_000)
    earlier, later = np.full((2, 100), [[3.0], [2.0]])
    earlier[5::10], later[5:50:10], later[52::10] = 33, 22, 22
    trial = tried(table, earlier, later)
    # Ten sections: five had 22 again and five had 2. The later mean is 4 a section.
    for outcome in (trial.ours, trial.plain, trial.counts):
        assert (outcome.sections, outcome.crashes, outcome.stayed) == (10, 120, 5)
        assert (outcome.normal, outcome.held, outcome.our_lead) == approx((40, 5, 0), abs=0.01)


def test_where_stretches_last_and_counts_are_small_it_does_better():
    generator = np.random.default_rng(2)
    table, mean = roads(generator, routes=30)
    mean = mean * np.repeat(generator.gamma(2, 1 / 2, 600), 5) / 4
    trial = tried(table, *(generator.poisson(years * mean).astype(float) for years in (3, 2)))
    assert trial.ours.excess > trial.plain.excess > trial.counts.excess
    assert trial.ours.held / trial.ours.sections > 0.85


def test_too_few_crashes_are_not_tried():
    table = roads(np.random.default_rng(3))[0]
    assert tried(table, np.ones(100), (table.index < 5) * 1.0) is None


@pytest.mark.parametrize(
    ("lead", "said"), [(2.0, "did better than"), (1.0, "did no better than"), (-2.0, "did worse")]
)
def test_it_says_plainly_how_we_did_in_two_sentences(lead, said):
    ours, other = Outcome(10, 50, 20, 6, 9, 0), Outcome(10, 45, 20, 5, 7, lead)
    text = trial_text(Trial(0.1, ours, other, other), [2019, 2020, 2021], [2022, 2023])
    assert said in text and text.count(". ") == 1
    assert "2019–2021 alone" in text and "50 crashes in 2022–2023, where 20 were normal" in text


def test_a_trifling_lead_is_not_claimed_and_narrow_intervals_are_owned():
    ours, other = Outcome(100, 5_000, 2_800, 60, 71, 0), Outcome(100, 4_960, 2_800, 60, 60, 2.0)
    text = trial_text(Trial(0.1, ours, other, other), [2019, 2020], [2021, 2022])
    assert "71%, so they are too narrow" in text and "did no better than" in text
