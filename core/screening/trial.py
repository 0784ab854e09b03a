"""Ranking on the earlier years alone, and seeing what happened in the later ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..models.model import AADT, LENGTH, MINOR_AADT
from ..models.predict import exposure
from ..models.priors import Prior, constant_k, fit_with_priors
from ..monitor import Monitor
from .empirical_bayes import TAIL, Estimate, rank
from .like_with_like import FEWEST_CRASHES, Pools, Road, assess
from .sharing import Sharing

_NETWORK_SECTIONS = 1_000
_WORST_OF_A_NETWORK, _WORST_OF_A_CORRIDOR = 0.05, 0.1
_FEWEST_SECTIONS = 20
_NEARLY_FLAT = 10.0


class Record(NamedTuple):
    """Each section's crashes in one part of the period, and its years of records there."""

    crashes: np.ndarray
    years: np.ndarray


@dataclass(frozen=True)
class Outcome:
    """What became of one method's worst `sections`.

    `stayed` is how many were among the worst again, by their later crashes above normal, and
    `held` how many had a later count inside the method's 90% interval. `our_lead` is by how many
    standard errors the like-with-like ranking found more excess.
    """

    sections: int
    crashes: float
    normal: float
    stayed: int
    held: int
    our_lead: float

    @property
    def excess(self) -> float:
        return self.crashes - self.normal


@dataclass(frozen=True)
class Trial:
    """`share` of the road counts as the worst."""

    share: float
    ours: Outcome
    plain: Outcome
    counts: Outcome


def run_trial(
    road: Road, earlier: Record, later: Record, ties: np.ndarray, monitor: Monitor
) -> Trial | None:
    """None if there is too little to try. What is normal later is the earlier years' benchmark,
    scaled to the later total, and is the same for every method."""
    road = road.in_years(earlier.years)
    has_both = road.is_usable() & (later.years > 0) & np.isfinite(earlier.crashes + later.crashes)
    pools = Pools(road, np.flatnonzero(has_both))
    before, after = (pools.total(road.sharing(part.crashes)) for part in (earlier, later))
    if len(before) < _FEWEST_SECTIONS or min(before.sum(), after.sum()) < FEWEST_CRASHES:
        return None
    growth = pools.total(later.years) / pools.total(earlier.years)
    growth *= after.sum() / (growth * before).sum()
    ties, road = pools.total(ties), Road(pools.frame(), road.outline, Sharing.none(len(before)))

    ours, plain = assess(road, before, monitor).estimate, _plain(road, before, monitor)
    normal = ours.predicted * growth
    share = _WORST_OF_A_NETWORK if len(before) >= _NETWORK_SECTIONS else _WORST_OF_A_CORRIDOR
    km = road.frame[LENGTH].to_numpy() if LENGTH in road.frame else np.ones(len(before))

    def worst(amount: np.ndarray) -> np.ndarray:
        ranks = rank(amount / road.ranked_size(), ties)
        return worst_share(ranks, km, share)

    ours_worst, later_worst = worst(ours.pfi), worst((after - normal) / growth)

    def outcome(chosen: np.ndarray, shape: np.ndarray, scale: np.ndarray) -> Outcome:
        gain, error = lead(ours_worst, chosen, after, normal)
        held = holds(after[chosen], shape[chosen], (scale * growth)[chosen])
        return Outcome(
            sections=int(chosen.sum()),
            crashes=after[chosen].sum(),
            normal=normal[chosen].sum(),
            stayed=int((chosen & later_worst).sum()),
            held=int(held.sum()),
            our_lead=gain / error,
        )

    # To rank by counts is to take each as the true mean: a gamma with next to no spread.
    certain = np.full(len(before), 1e6)
    return Trial(
        share,
        outcome(ours_worst, ours.shape, ours.scale),
        outcome(worst(plain.pfi), plain.shape, plain.scale),
        outcome(worst(before), certain, before / certain),
    )


def worst_share(ranks: np.ndarray, length_km: np.ndarray, share: float) -> np.ndarray:
    """Marks the first ranks, until they make up `share` of the length that is ranked."""
    order = np.argsort(ranks)[: np.count_nonzero(np.isfinite(ranks))]
    so_far = np.cumsum(length_km[order])
    chosen = np.zeros(len(ranks), dtype=bool)
    chosen[order[so_far - length_km[order] / 2 <= share * so_far[-1]]] = True
    chosen[order[0]] = True
    return chosen


def lead(
    ours: np.ndarray, theirs: np.ndarray, later: np.ndarray, normal: np.ndarray
) -> tuple[float, float]:
    """How much more later excess one choice of sections had than another, and its standard error.

    Only the sections on which the two differ count, each with a Poisson count's variance.
    """
    differs = ours.astype(int) - theirs
    return differs @ (later - normal), np.sqrt(max(np.abs(differs) @ np.maximum(later, normal), 1))


def holds(counts: np.ndarray, shape: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """Whether each count is between the 5% and 95% points of a Poisson count whose mean is
    gamma(shape, scale). Such a count is at most n with chance I(1 / (1 + scale); shape, n + 1).
    """
    counts, p = counts.round(), 1 / (1 + scale)
    below = np.where(counts > 0, special.betainc(shape, np.maximum(counts, 1), p), 0)
    return (special.betainc(shape, counts + 1, p) >= TAIL) & (below < 1 - TAIL)


def _plain(road: Road, counts: np.ndarray, monitor: Monitor) -> Estimate:
    """Empirical Bayes as the manual has it: one power of traffic for all road, and one k."""
    logs = np.log(road.frame.filter([AADT, MINOR_AADT]))
    terms = [Prior((v - v.mean()).to_numpy(), 1, _NEARLY_FLAT) for _, v in logs.items()]
    one_k = constant_k(len(counts), 0.5, _NEARLY_FLAT)
    fit = fit_with_priors(counts, exposure(road.outline, road.frame), terms, one_k, monitor)
    return Estimate.plain(counts, fit.mean, fit.k)
