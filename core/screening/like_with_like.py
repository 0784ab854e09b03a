"""Empirical Bayes with a prior from the class, the geometry and the neighbours of each section.

The method is our own, and docs/methods/like-with-like.md gives it in full. Priors are written
N(mean, sd).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..fields import PARTS
from ..models.benchmark import USUAL_K, USUAL_K_SD, fit_benchmark
from ..models.model import AADT, CLASS, LENGTH, MINOR_AADT, YEARS, Model
from ..models.predict import exposure, predict
from ..models.priors import Prior, constant_k, fit_with_priors
from ..monitor import Monitor
from ..routes.overlay import dominant, weighted_mean
from . import empirical_bayes
from .empirical_bayes import Estimate
from .neighbours import neighbours_record
from .sharing import Sharing

CURVATURE, JUNCTIONS, LINE, AT_KM = "curv_degkm", "junc_km", "line", "at_km"
DRIFT = 0.03
"""How much a road changes between periods: the variance of the ratio of its two true means."""
FEWEST_CRASHES = 10
"""For anything that is optional: evidence from the lesser crashes, a second list, a trial."""

_GENTLE_DEG_KM = 20
_LONGEST_STUB_KM = 0.5
_NEIGHBOUR_MEANS, _NEIGHBOUR_SD = (0.5, 0.3, 0.4), 0.25


@dataclass(frozen=True, eq=False)
class Road:
    """`frame` has a row a section, with the inputs of `outline`, which is the benchmark without
    its equations, and any of `CURVATURE`, `JUNCTIONS`, and `LINE` with `AT_KM`."""

    frame: pd.DataFrame
    outline: Model
    sharing: Sharing

    def is_usable(self) -> np.ndarray:
        known = self.frame.filter([AADT, MINOR_AADT]).notna().all(axis=1).to_numpy()
        return known & np.isfinite(exposure(self.outline, self.frame))

    def ranked_size(self) -> np.ndarray:
        """What an excess is divided by for its rank: km × years, or as much of that as is known.

        A stub counts as half a usual section, up to 500 m, or one crash would put it first.
        """
        size = self.frame.filter([LENGTH, YEARS])
        if LENGTH in size:
            shortest = min(size[LENGTH].median() / 2, _LONGEST_STUB_KM)
            size = size.assign(**{LENGTH: size[LENGTH].clip(lower=shortest)})
        return size.prod(axis=1, skipna=False).to_numpy(dtype=float)

    def in_years(self, years: np.ndarray) -> Road:
        return replace(self, frame=self.frame.assign(**{YEARS: np.where(years > 0, years, np.nan)}))


@dataclass(frozen=True, eq=False)
class Assessment:
    """`parts` has the columns `PARTS`, which add up to the excess.

    `model` is the benchmark, or None if its predictions were given.
    """

    model: Model | None
    estimate: Estimate
    parts: pd.DataFrame


def assess(
    road: Road,
    counts: np.ndarray,
    monitor: Monitor,
    lesser: np.ndarray | None = None,
    predicted: np.ndarray | None = None,
) -> Assessment:
    """`counts` are as the join gave them, and some usable section must have one above 0.

    `lesser` are the other crashes, where `counts` are the fatal and serious ones. `predicted` is
    a benchmark that was fitted elsewhere.
    """
    counts, model = road.sharing(counts), None
    is_predictable = road.is_usable() if predicted is None else predicted > 0
    pools = Pools(road, np.flatnonzero(is_predictable & np.isfinite(counts)))
    frame, observed = pools.frame(), pools.total(counts)
    k = USUAL_K
    if predicted is None:
        model = fit_benchmark(road.outline, frame, observed, monitor)
        predicted, k = predict(model, road.frame).total, model.equations[0].k or k
    monitor.progress(0.2)
    normal, geometry, others = pools.total(predicted), _geometry_clues(frame), []
    if lesser is not None and np.nansum(lesser[road.is_usable()]) >= FEWEST_CRASHES:
        theirs = assess(road, lesser, monitor.stage(0.2, 0.6)).estimate
        above = np.log(pools.total(theirs.expected) / pools.total(theirs.predicted))
        others = [Prior(_centred(above), 0.6, 0.25)]

    bent, clued, ks = normal, normal, np.full(len(normal), k)
    if clues := [*geometry, *others]:
        one_k = constant_k(len(normal), USUAL_K, USUAL_K_SD)
        fit = fit_with_priors(observed, normal, clues, one_k, monitor)
        effect = sum(clue.values * g for clue, g in zip(geometry, fit.estimates[1:]))
        bent, clued, ks = normal * np.exp(effect), fit.mean, fit.k
    monitor.progress(0.7)
    local, ks = _local_prior(frame, observed, clued, ks, monitor)
    expected = empirical_bayes.expected(observed, local, ks)

    # The clues only move crashes about. Any difference in the total is the stretch's.
    levels = [normal, *(v * normal.sum() / v.sum() for v in (bent, clued)), local, expected]
    parts = {
        name: predicted * pools.spread(step / normal)
        for name, step in zip(PARTS, np.diff(levels, axis=0))
    }
    excess = predicted * pools.spread(expected / normal - 1)
    weight = pools.spread(empirical_bayes.weight(local, ks))
    return Assessment(model, Estimate.of(predicted, excess, weight, DRIFT), pd.DataFrame(parts))


def _geometry_clues(frame: pd.DataFrame) -> list[Prior]:
    """c = ln(1 + degrees per km / 20), its square, and ln(1 + junctions per km)."""
    clues = []
    if CURVATURE in frame:
        bends = np.log1p(frame[CURVATURE].to_numpy() / _GENTLE_DEG_KM)
        clues += [Prior(_centred(bends), 0, 0.5), Prior(_centred(bends**2), 0, 0.2)]
    if JUNCTIONS in frame:
        clues.append(Prior(_centred(np.log1p(frame[JUNCTIONS].to_numpy())), 0, 0.5))
    return [clue for clue in clues if np.ptp(clue.values) > 0]


def _local_prior(
    frame: pd.DataFrame, observed: np.ndarray, clued: np.ndarray, k: np.ndarray, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray]:
    """m and k, from ln m = ln G + c₀ + Σ c·N and ln k = d₀ + d₁·ln(G / length) + d₂·ln length."""
    terms = []
    if LINE in frame:
        place = frame[LINE].to_numpy(), frame[AT_KM].to_numpy()
        records = neighbours_record(*place, observed, clued, k)
        terms = [Prior(n, mean, _NEIGHBOUR_SD) for n, mean in zip(records, _NEIGHBOUR_MEANS)]
    length = frame[LENGTH].to_numpy() if LENGTH in frame else np.ones(len(frame))
    length = np.where(length > 0, length, 1.0)
    density = np.log(clued / length)
    k_terms = [
        *constant_k(len(frame), 0.3, 0.7),
        Prior(density - np.average(density, weights=clued), 0, 0.2),
        Prior(np.log(length), -0.5, 0.3),
    ]
    fit = fit_with_priors(observed, clued, terms, k_terms, monitor)
    return fit.mean, fit.k


def _centred(values: np.ndarray) -> np.ndarray:
    """A clue that a section lacks says nothing for it or against it."""
    known = np.isfinite(values)
    return np.where(known, values - values[known].mean(), 0) if known.any() else known * 0.0


class Pools:
    """The `rows` that take part, with those that their crashes cannot tell apart as one.

    Five sections that share a kilometre's crashes equally would otherwise each seem to bear the
    others out.
    """

    def __init__(self, road: Road, rows: np.ndarray) -> None:
        self._all, self._rows = road.frame, rows
        self._pool, distinct = pd.factorize(road.sharing.pool[rows])
        self._count = len(distinct)

    def total(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self._pool, values[self._rows])

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Each pool's value on its sections, and NaN on those that take no part."""
        spread = np.full(len(self._all), np.nan)
        spread[self._rows] = values[self._pool]
        return spread

    def frame(self) -> pd.DataFrame:
        frame = self._all.iloc[self._rows].reset_index(drop=True)
        if self._count == len(frame):
            return frame
        km = frame[LENGTH].to_numpy() if LENGTH in frame else np.ones(len(frame))
        pooled = {
            name: dominant(self._pool, values, km, self._count)
            if name in (CLASS, LINE)
            else weighted_mean(self._pool, values.to_numpy(dtype=float), km, self._count)
            for name, values in frame.items()
        }
        return pd.DataFrame({**pooled, LENGTH: np.bincount(self._pool, km)})
