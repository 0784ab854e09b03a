import itertools
import re

import numpy as np
import pytest

from blackspot.core.monitor import Monitor
from blackspot.core.treatments.appraisal import annuity, steadied_shares
from blackspot.core.treatments.programme import choose, frontier


def brute_force(section, cost, value, budget):
    menus = [[-1, *np.flatnonzero(section == each)] for each in np.unique(section)]
    programmes = np.array(list(itertools.product(*menus)))
    spent, gained = (np.append(v, 0)[programmes].sum(axis=1) for v in (cost, value))
    return gained[spent <= budget].max()


@pytest.mark.parametrize("scale", [1, 1e9])
@pytest.mark.parametrize("whole", [True, False])
def test_the_choice_equals_brute_force(scale, whole):
    random = np.random.default_rng(3)
    for _ in range(60):
        section = random.integers(0, 7, 16)
        cost, value = random.uniform(0, 9, 16), random.uniform(-2, 9, 16)
        budget = random.uniform(0, 30)
        cost, value, budget = (scale * (np.round(v) if whole else v) for v in (cost, value, budget))
        monitor = Monitor()
        chosen = choose(section, cost, value, budget, monitor)
        assert value[chosen].sum() == pytest.approx(
            brute_force(section, cost, value, budget), rel=1e-9
        )
        assert cost[chosen].sum() <= budget
        assert len(set(section[chosen])) == len(chosen)
        assert monitor.warnings == []


def test_a_large_choice_equals_dynamic_programming():
    random, budget = np.random.default_rng(4), 4000
    cost = random.integers(1, 60, (600, 4))
    value = cost * random.lognormal(0, 0.5, cost.shape)
    best = np.zeros(budget + 1)
    for costs, values in zip(cost, value):
        with_each = [np.append(np.zeros(c), best[:-c] + v) for c, v in zip(costs, values)]
        best = np.max([best, *with_each], axis=0)
    chosen = choose(np.arange(600).repeat(4), cost.ravel(), value.ravel(), budget, Monitor())
    assert value.ravel()[chosen].sum() == pytest.approx(best[-1], rel=1e-10)


def test_each_corner_of_the_frontier_is_the_best_for_its_cost():
    random = np.random.default_rng(5)
    options = random.integers(0, 6, 16), random.uniform(0, 9, 16), random.uniform(-2, 9, 16)
    costs, values = frontier(*options)
    assert len(costs) > 5
    assert values.tolist() == pytest.approx([brute_force(*options, c + 1e-9) for c in costs])


def test_one_unit_over_a_large_budget_is_over():
    cost = np.array([5e8, 5e8 + 1, 4e8])
    chosen = choose(np.arange(3), cost, np.array([10.0, 9, 1]), 1e9, Monitor())
    assert chosen.tolist() == [0, 2]


@pytest.mark.parametrize("bonus", [0, 1])
def test_options_that_all_return_alike_equal_brute_force(bonus):
    random = np.random.default_rng(7)
    for _ in range(30):
        section, cost = np.arange(8).repeat(2), random.uniform(1, 9, 16)
        options, monitor = (section, cost, 2 * cost + bonus, random.uniform(5, 50)), Monitor()
        chosen = choose(*options, monitor, time_limit_s=np.inf)
        assert options[2][chosen].sum() == pytest.approx(brute_force(*options), rel=1e-9)
        assert monitor.warnings == []


def test_a_budget_is_spent_on_very_many_equal_sections():
    count = 60_000
    chosen = choose(np.arange(count), np.full(count, 2.0), np.ones(count), 100_001, Monitor(), 0)
    assert len(chosen) == 50_000


def test_a_search_cut_short_says_truly_how_near_it_came():
    random = np.random.default_rng(8)
    for _ in range(30):
        section, cost = np.arange(8).repeat(2), random.uniform(1, 9, 16)
        options, monitor = (section, cost, cost + random.uniform(0, 2, 16), 20), Monitor()
        chosen = choose(*options, monitor, time_limit_s=-1)
        near = float(re.search(r"within ([\d.]+)% of the best", monitor.warnings[0])[1]) / 100
        assert options[2][chosen].sum() >= (1 - near - 1e-6) * brute_force(*options)
        assert cost[chosen].sum() <= 20


@pytest.mark.parametrize(("discount", "growth"), [(0.08, 0), (0, 0), (0.05, 0.05), (0.04, 0.07)])
def test_an_annuity_is_the_sum_of_its_years(discount, growth):
    by_year = sum((1 + growth) ** (t - 1) / (1 + discount) ** t for t in range(1, 13))
    assert annuity(12, discount, growth) == pytest.approx(by_year)


def test_steadied_shares_are_the_beta_posterior_means():
    random = np.random.default_rng(6)
    crashes = random.poisson(6, 20_000)
    matching = random.binomial(crashes, random.beta(3, 7, len(crashes)))
    posterior = (matching + 3) / (crashes + 10)
    np.testing.assert_allclose(steadied_shares(matching, crashes), posterior, atol=0.015)
