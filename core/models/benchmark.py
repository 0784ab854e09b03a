"""What is normal for this traffic on this kind of road: step 1 of the like-with-like ranking."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..i18n import tr
from ..monitor import Monitor
from .model import AADT, CLASS, LENGTH, MINOR_AADT, Equation, Factor, Family, Form, Model, Term
from .predict import exposure
from .priors import Prior, constant_k, fit_with_priors
from .wording import term_name

USUAL_K, USUAL_K_SD = 0.5, 1.0
_TRAFFIC, _MINOR_TRAFFIC = (1.0, 0.25), (0.4, 0.25)
_CLASS_LEVEL_SD, _CLASS_SLOPE_SD, _SPLINE_SD = 0.5, 0.2, 0.2
_CRASHES_FOR_A_SPLINE = 1_000
# With a handful of counts a spline would pass through each, and so explain a bad link away.
_COUNTS_FOR_A_SPLINE = 20
_KNOT_QUANTILES = np.linspace(0.05, 0.99, 5)
_FOR_ALL = -1
# Our own rules of thumb. A misspelt class on one bad link would otherwise make that link normal.
_FEWEST_KM, _FEWEST_SECTIONS, _SMALL_SHARE = 10, 5, 0.1


@dataclass(frozen=True, eq=False)
class _Effect:
    """One coefficient of the fit. Its column is the sum of the model's terms, each with its weight,
    in the class `only_in`, and 0 in the others."""

    weights: np.ndarray
    mean: float
    sd: float
    only_in: int = _FOR_ALL

    def weights_in(self, code: int) -> np.ndarray:
        return self.weights * (self.only_in in (_FOR_ALL, code))


def fit_benchmark(
    outline: Model, road: pd.DataFrame, counts: np.ndarray, monitor: Monitor
) -> Model:
    """The `outline` with an equation for each class. No value of `road` or `counts` may be NaN.

    With a = ln AADT, centred, and priors written N(mean, sd):
    ln P = ln(length × years) + b₀ + b₁·a + spline(a) + u[class] + v[class]·(a − the class's mean),
    b₁ ~ N(1, 0.25), u ~ N(0, 0.5), v ~ N(0, 0.2), ln k ~ N(ln 0.5, 1). The method is our own; see
    docs/methods/like-with-like.md.
    """
    code, classes = np.zeros(len(road), dtype=int), [None]
    if outline.group:
        code, classes = pd.factorize(road[CLASS], sort=True)
    standards = _standards(road, code)
    standard = standards[code]
    traffic = [name for name in (AADT, MINOR_AADT) if name in road]
    knots = _knots(road, counts)
    factors = [(), *((Factor(name, Form.LOG),) for name in traffic), *map(_cube_above, knots)]
    logs = np.log(road[traffic].to_numpy(dtype=float))
    cubes = [np.maximum(logs[:, 0] - np.log(knot), 0) ** 3 for knot in knots]
    terms = np.column_stack([np.ones(len(road)), logs, *cubes])

    effects = [
        _Effect(_centred(terms, position), *prior)
        for position, prior in enumerate([_TRAFFIC, _MINOR_TRAFFIC][: len(traffic)], start=1)
    ]
    effects += _spline_effects(terms, np.log(knots))
    for one in np.unique(standards) if standards.min() < standards.max() else ():
        effects.append(_Effect(np.eye(len(factors))[0], 0, _CLASS_LEVEL_SD, one))
        if traffic:
            effects.append(_Effect(_centred(terms[standard == one], 1), 0, _CLASS_SLOPE_SD, one))
    priors = [
        Prior(terms @ e.weights * ((e.only_in == _FOR_ALL) | (standard == e.only_in)), e.mean, e.sd)
        for e in effects
    ]
    one_k = constant_k(len(road), USUAL_K, USUAL_K_SD)
    fit = fit_with_priors(counts, exposure(outline, road), priors, one_k, monitor)

    def equation(one: int) -> Equation:
        intercept = np.eye(len(factors))[0]
        weights = np.array([intercept, *(e.weights_in(standards[one]) for e in effects)])
        errors = np.sqrt(np.abs(np.diag(weights.T @ fit.covariance @ weights)))
        figures = zip(factors, (fit.estimates @ weights).tolist(), errors.tolist())
        own = road[code == one]
        statistics = {"own_sections": len(own), "own_crashes": round(counts[code == one].sum())}
        return Equation(
            terms=tuple(Term(_name(f), estimate, f, error) for f, estimate, error in figures),
            family=Family.NEGATIVE_BINOMIAL,
            group=classes[one],
            k=float(fit.k[0]),
            ranges={name: (float(own[name].min()), float(own[name].max())) for name in traffic},
            statistics={**statistics, **({"is_borrowed": 1} if standards[one] != one else {})},
        )

    return replace(outline, equations=tuple(map(equation, range(len(classes)))))


def _standards(road: pd.DataFrame, code: np.ndarray) -> np.ndarray:
    """For each class, that whose curve it has: its own, or the largest's if it is too small."""
    size = np.bincount(code, road.get(LENGTH))
    is_few = (size < _FEWEST_KM) | (np.bincount(code) < _FEWEST_SECTIONS)
    return np.where(
        is_few & (size < _SMALL_SHARE * size.sum()), size.argmax(), np.arange(len(size))
    )


def _centred(terms: np.ndarray, position: int) -> np.ndarray:
    """The weights that give one term less its mean."""
    weights = np.zeros(terms.shape[1])
    weights[[0, position]] = -terms[:, position].mean(), 1
    return weights


def _knots(road: pd.DataFrame, counts: np.ndarray) -> np.ndarray:
    """In vehicles a day. None where the data cannot show a bend in the curve."""
    is_varied = AADT in road and road[AADT].nunique() >= _COUNTS_FOR_A_SPLINE
    if not is_varied or counts.sum() < _CRASHES_FOR_A_SPLINE:
        return np.empty(0)
    knots = np.unique([float(f"{q:.3g}") for q in np.quantile(road[AADT], _KNOT_QUANTILES)])
    return knots if len(knots) > 2 else np.empty(0)


def _cube_above(knot: float) -> tuple[Factor, ...]:
    """(ln AADT − ln knot)³ above the knot and 0 below it, in the model file's own forms."""
    distance = Factor(AADT, Form.LOG, scale=1 / float(knot))
    return distance, distance, distance, Factor(AADT, Form.BAND, low=float(knot))


def _name(factors: tuple[Factor, ...]) -> str:
    if len(factors) < 2:
        return term_name(factors)
    return tr("spline from {aadt:,g}").format(aadt=factors[-1].low)


def _spline_effects(terms: np.ndarray, knots: np.ndarray) -> list[_Effect]:
    """A natural cubic spline, whose columns are orthogonal to 1 and a, and have an sd of 1.

    The last terms are the cubes cⱼ above each knot ξⱼ. With dⱼ = (cⱼ − c_last) / (ξ_last − ξⱼ), the
    columns are dⱼ less the last d (Hastie, Tibshirani and Friedman 2009, section 5.2.1).
    """
    if len(knots) == 0:
        return []
    cubes = np.eye(terms.shape[1])[-len(knots) :]
    differences = (cubes[:-1] - cubes[-1]) / (knots[-1] - knots[:-1, None])
    effects = []
    for weights in differences[:-1] - differences[-1]:
        weights[:2] -= np.linalg.lstsq(terms[:, :2], terms @ weights, rcond=None)[0]
        effects.append(_Effect(weights / (terms @ weights).std(), 0, _SPLINE_SD))
    return effects
