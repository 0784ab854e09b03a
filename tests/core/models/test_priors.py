import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats
from statsmodels.discrete.discrete_model import NegativeBinomial

from blackspot.core.errors import Cancelled
from blackspot.core.models.priors import Prior, constant_k, fit_with_priors
from blackspot.core.monitor import Monitor


def sample(seed, rows):
    generator = np.random.default_rng(seed)
    x, km = generator.normal(size=(rows, 2)), generator.uniform(0.2, 3, rows)
    mean = km * np.exp(0.7 + x @ [0.8, -0.3])
    return generator.poisson(mean * generator.gamma(2, 1 / 2, rows)).astype(float), x, km


def flat_fit(counts, x, km):
    terms = [Prior(column, 0, np.inf) for column in x.T]
    return fit_with_priors(counts, km, terms, constant_k(len(km), 1, np.inf), Monitor())


@pytest.mark.parametrize(("seed", "rows"), [(1, 60), (2, 400), (3, 5_000)])
def test_with_flat_priors_it_is_statsmodels(seed, rows):
    counts, x, km = sample(seed, rows)
    ours = flat_fit(counts, x, km)
    theirs = NegativeBinomial(counts, np.column_stack([np.ones(rows), x]), exposure=km)
    theirs = theirs.fit(method="bfgs", gtol=1e-8, maxiter=500, disp=0)
    assert [*ours.estimates, ours.k[0]] == approx(theirs.params, abs=1e-4)
    assert np.sqrt(np.diag(ours.covariance)) == approx(theirs.bse[:3], abs=1e-4)


def test_with_flat_priors_it_gives_r_s_fit_of_montana(real_data):
    table = pd.read_csv(real_data("montana/rural_two_lane.csv"))
    counts, aadt, km = table[["crashes", "aadt", "length_km"]].to_numpy(float).T
    fit = flat_fit(counts, np.log(aadt)[:, None], 5 * km)
    assert [*fit.estimates, fit.k[0]] == approx([-8.304418, 1.018579, 0.440849], abs=1e-5)


def test_it_finds_the_mode_that_a_search_of_scipy_s_densities_does():
    counts, x, km = sample(4, 40)

    def misfit(point):
        level, slope, log_k, by_length = point
        mean, k = km * np.exp(level + slope * x[:, 0]), np.exp(log_k) * km**by_length
        prior = stats.norm.logpdf(point[1:], [1, np.log(0.3), -0.5], [0.1, 0.7, 0.3])
        return -stats.nbinom.logpmf(counts, 1 / k, 1 / (1 + k * mean)).sum() - prior.sum()

    options = {"xatol": 1e-7, "fatol": 1e-12, "maxiter": 5_000, "maxfev": 5_000}
    best = optimize.minimize(misfit, [0.5, 1, -1, -0.5], method="Nelder-Mead", options=options).x
    k_terms = [*constant_k(40, 0.3, 0.7), Prior(np.log(km), -0.5, 0.3)]
    fit = fit_with_priors(counts, km, [Prior(x[:, 0], 1, 0.1)], k_terms, Monitor())
    assert fit.estimates == approx(best[:2], abs=1e-5)
    assert fit.k == approx(np.exp(best[2]) * km ** best[3], rel=1e-4)


def test_a_fit_can_be_cancelled():
    counts, _, km = sample(5, 40)
    with pytest.raises(Cancelled):
        fit_with_priors(counts, km, [], constant_k(40, 1, 1), Monitor(is_cancelled=lambda: True))
