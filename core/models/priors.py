"""A negative binomial fit in which each coefficient has a normal prior. It needs only scipy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize, special

from ..monitor import Monitor

# A trial step may go far astray, and these logarithms keep its arithmetic finite.
_LOG_MEANS, _LOG_KS = (-200, 60), (-14, 14)


class Prior(NamedTuple):
    """A column, and what is believed of its coefficient before the crashes are seen."""

    values: np.ndarray
    mean: float
    sd: float


@dataclass(frozen=True, eq=False)
class PriorFit:
    """`estimates` and `covariance` are the intercept's and then the terms', without those of k."""

    estimates: np.ndarray
    covariance: np.ndarray
    mean: np.ndarray
    k: np.ndarray


def constant_k(rows: int, k: float, sd: float) -> list[Prior]:
    """One k for all rows, whose logarithm has this `sd` about that of `k`."""
    return [Prior(np.ones(rows), np.log(k), sd)]


def fit_with_priors(
    counts: np.ndarray,
    offset: np.ndarray,
    terms: Sequence[Prior],
    k_terms: Sequence[Prior],
    monitor: Monitor,
) -> PriorFit:
    """The mode of the posterior of ln m = ln offset + intercept + Σ b·term, ln k = Σ d·k_term.

    Var = m + k·m². The intercept is free, as is a term with an infinite `sd`. Counts may have
    fractions, and some must be above 0. The covariance is Laplace's: the inverse of the curvature.
    """
    level = Prior(np.ones(len(counts)), np.log(counts.sum() / offset.sum()), np.inf)
    priors, split = [level, *terms, *k_terms], 1 + len(terms)
    x, z = np.hsplit(np.column_stack([prior.values for prior in priors]), [split])
    centre = np.array([prior.mean for prior in priors], dtype=float)
    precision = np.array([prior.sd for prior in priors], dtype=float) ** -2

    def mean_and_k(point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        mean = offset * np.exp(np.clip(x @ point[:split], *_LOG_MEANS))
        return mean, np.exp(np.clip(z @ point[split:], *_LOG_KS))

    @lru_cache(maxsize=2)
    def misfit(at: tuple[float, ...]) -> tuple[float, np.ndarray, np.ndarray]:
        """Minus the log posterior, its slope and its curvature, which are asked for in turn."""
        monitor.check()
        away = np.array(at) - centre
        value, (by_mean, by_k), (in_mean, across, in_k) = _likelihood(
            counts, *mean_and_k(np.array(at))
        )
        corner = (x.T * across) @ z
        curvature = np.block([[(x.T * in_mean) @ x, corner], [corner.T, (z.T * in_k) @ z]])
        return (
            precision @ away**2 / 2 - value,
            precision * away - np.append(by_mean @ x, by_k @ z),
            np.diag(precision) - curvature,
        )

    best = optimize.minimize(
        lambda point: misfit(tuple(point))[:2],
        centre,
        jac=True,
        hess=lambda point: misfit(tuple(point))[2],
        method="trust-exact",
        options={"gtol": 1e-7 * np.sqrt(counts.sum())},
    ).x
    covariance = linalg.pinvh(misfit(tuple(best))[2])[:split, :split]
    return PriorFit(best[:split], covariance, *mean_and_k(best))


def _likelihood(
    y: np.ndarray, mean: np.ndarray, k: np.ndarray
) -> tuple[float, tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
    """The log-likelihood but for a constant; each row's slopes by ln m and by ln k; and its second
    derivatives by ln m twice, by both, and by ln k twice."""
    size, spread = 1 / k, k * mean
    share, log_term = spread / (1 + spread), np.log1p(spread)
    log_gamma, digamma, trigamma = _gamma_differences(y, size)
    value = np.sum(log_gamma + y * np.log(spread) - (y + size) * log_term)
    by_mean = y - (y + size) * share
    own = size * (log_term - digamma)
    in_mean = -(y + size) * share * (1 - share)
    across = size * share + in_mean
    in_k = size * (share + size * trigamma) - own + across
    return float(value), (by_mean, own + by_mean), (in_mean, across, in_k)


def _gamma_differences(y: np.ndarray, size: np.ndarray) -> np.ndarray:
    """f(y + size) − f(size), for ln Γ and its two derivatives.

    They are slow, so they are found once for each count where k is shared, and never for a 0.
    """
    if np.ptp(size) == 0:
        counts, which = np.unique(y, return_inverse=True)
        return (_gammas(counts + size[0]) - _gammas(size[:1]))[:, which]
    differences, some = np.zeros((3, len(y))), y > 0
    differences[:, some] = _gammas(y[some] + size[some]) - _gammas(size[some])
    return differences


def _gammas(x: np.ndarray) -> np.ndarray:
    return np.array([special.gammaln(x), special.digamma(x), special.zeta(2, x)])
