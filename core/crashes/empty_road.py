"""Routes and stretches with no crash at all, where that is beyond chance.

A section's count is negative binomial about exposure × rate × u, where ln u is normal and shared
by a whole route or stretch, so that a road may be much safer than others from end to end. The
rate, k and the spread of ln u come from the road that has crashes. The limits are our own rules
of thumb, set by simulation.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from ..arrays import closes_block, opens_block

_FEWEST_CRASHES, _FEWEST_SECTIONS = 30, 8
_MOST_STRAY_SECTIONS = 3
_BLOCK_CRASHES, _BLOCK_KM = 20, 5.0
# Crashes grow with traffic by a power in about this range. The end that expects fewer is taken.
_TRAFFIC_POWERS = (0.6, 1.1)
_DOUBTFUL, _CERTAIN = 0.002, 0.0001
_Z = np.linspace(-9, 3, 25)
_Z_WEIGHTS = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()
_K = np.array([0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 30])


@dataclass(frozen=True, eq=False)
class EmptyRoad:
    """By section. `usual` is the count that typical road of its length and traffic has."""

    is_certain: np.ndarray
    is_doubtful: np.ndarray
    usual: np.ndarray


@dataclass(frozen=True, eq=False)
class _Yardstick:
    """What recorded road is like. `spread` is the standard deviation of ln u."""

    usual: np.ndarray
    spread: float
    k: float

    def chance_of_none(self, group: np.ndarray, size: int) -> np.ndarray:
        """P(0) = ∫ Π (1 + k·u·usual)^(−1/k) dF(u), for each group of sections; -1 is in none."""
        scaled, group = self.k * self.usual[group >= 0], group[group >= 0]
        chance = np.zeros(size)
        for u, weight in zip(np.exp(self.spread * _Z), _Z_WEIGHTS):
            chance += weight * np.exp(-np.bincount(group, np.log1p(u * scaled), size) / self.k)
        return np.maximum(chance, 1e-300)


def find_empty_road(
    route: np.ndarray, counts: np.ndarray, length_km: np.ndarray, aadt: np.ndarray
) -> EmptyRoad:
    """The sections are in order of `route`, a code from 0, and then of chainage."""
    has_crashes = counts > 0
    nowhere = np.zeros(len(counts), dtype=bool)
    if counts.sum() < _FEWEST_CRASHES or has_crashes.sum() < _FEWEST_SECTIONS or has_crashes.all():
        return EmptyRoad(nowhere, nowhere, np.zeros(len(counts)))
    has_traffic = (aadt[has_crashes] > 0).mean() > 0.5
    exposure = length_km * (_traffic_factor(aadt, has_crashes) if has_traffic else 1)
    network, own_route = _yardsticks(route, counts, length_km, exposure, has_traffic)
    is_empty_route = np.bincount(route, counts) == 0
    # With no traffic, a wide spread may be of quiet roads, or of strays on roads with no records.
    is_much_empty = length_km[is_empty_route[route]].sum() > length_km.sum() / 4
    narrow = replace(network, spread=min(network.spread, 1.5)) if is_much_empty else network

    odds, share = _odds_of_no_records(route, is_empty_route, network)
    together = network.chance_of_none(np.where(odds[route] > 9, 0, -1), 1)[0]
    lacks_routes = share > 0 and together < _CERTAIN
    certain = lacks_routes & (odds > 9)[route]
    odds, share = _odds_of_no_records(route, is_empty_route, narrow)
    together = narrow.chance_of_none(np.where(odds[route] > 9, 0, -1), 1)[0]
    doubtful = (share > 0 and together < _DOUBTFUL) & (odds > 3)[route]

    in_stretch = ~has_crashes & ~is_empty_route[route]
    stretch = np.where(in_stretch, np.cumsum(opens_block(route, in_stretch) & in_stretch) - 1, -1)
    size = stretch.max() + 1
    # A route is judged by its own crashes, unless they are in so few places as to be strays.
    has_strays = np.bincount(route, has_crashes)[route] <= _MOST_STRAY_SECTIONS
    by_route = own_route.chance_of_none(stretch, size)
    among_strays = np.where(has_strays, stretch, -1)
    chance = np.minimum(by_route, network.chance_of_none(among_strays, size))
    stretch_km = np.bincount(stretch + 1, length_km, size + 1)[1:]
    places = np.minimum(has_crashes.sum(), 4 * length_km[~certain].sum() / stretch_km)
    is_certain = places * chance < _CERTAIN
    if lacks_routes:
        # A table that is one operator's also stops where its part of a route does.
        ends = stretch[(opens_block(route) | closes_block(route)) & in_stretch]
        is_certain[ends] |= 2 * (~is_empty_route).sum() * chance[ends] < 0.01
    is_doubtful = (
        places * np.minimum(by_route, narrow.chance_of_none(among_strays, size)) < _DOUBTFUL
    )
    certain |= np.append(is_certain, False)[stretch]
    doubtful |= np.append(is_doubtful, False)[stretch]
    return EmptyRoad(certain, doubtful & ~certain, network.usual)


def _traffic_factor(aadt: np.ndarray, has_crashes: np.ndarray) -> np.ndarray:
    """Road whose traffic nobody counted is taken to be among the quietest."""
    known = aadt > 0
    relative = np.where(known, aadt, np.quantile(aadt[known], 0.05))
    relative = relative / np.median(aadt[known & has_crashes])
    return np.minimum(*(relative**power for power in _TRAFFIC_POWERS))


def _yardsticks(
    route: np.ndarray,
    counts: np.ndarray,
    length_km: np.ndarray,
    exposure: np.ndarray,
    has_traffic: bool,
) -> tuple[_Yardstick, _Yardstick]:
    """By the whole network, and by a section's own route. Both go by blocks that have crashes."""
    block = _blocks(route, counts, length_km, exposure)
    crashes = np.bincount(block, counts)
    recorded = crashes > 0
    level = np.log(crashes[recorded] / np.bincount(block, exposure)[recorded])
    of_block = route[opens_block(block)][recorded]
    # Where traffic is known, a block with next to no crashes is more likely strays than quiet.
    votes = np.minimum(crashes[recorded], _BLOCK_CRASHES if has_traffic else 1).astype(np.int64)
    typical = np.median(np.repeat(level, votes))
    of_route = pd.Series(level).groupby(of_block).median().reindex(range(route[-1] + 1)).to_numpy()
    within = (level - of_route[of_block])[np.bincount(of_block)[of_block] > 1]

    usual, own_usual = exposure * np.exp(typical), exposure * np.exp(of_route[route])
    # An empty stretch of any length has only one section that follows a crash.
    follows = np.roll(counts > 0, 1) & ~opens_block(route)
    k = _overdispersion(counts[follows], own_usual[follows])
    spread, own_spread = _lower_spread(level - typical), _lower_spread(within)
    if has_traffic:
        spread, own_spread = np.clip([spread, own_spread], 0.55, 1.0)
    else:
        # A very quiet road has crashes in few of its blocks, so only its whole length shows it.
        by_route = (np.bincount(route, counts) / np.bincount(route, exposure))[np.unique(of_block)]
        spread = max(spread, _lower_spread(np.log(by_route) - typical), 1.2)
        own_spread = max(own_spread, 0.8)
    return _Yardstick(usual, spread, k), _Yardstick(own_usual, own_spread, k)


def _blocks(
    route: np.ndarray, counts: np.ndarray, length_km: np.ndarray, exposure: np.ndarray
) -> np.ndarray:
    """Cuts each route into equal parts that are big enough to have a rate of their own."""
    route_exposure, route_km = np.bincount(route, exposure), np.bincount(route, length_km)
    rate = counts.sum() / route_exposure[np.bincount(route, counts) > 0].sum()
    parts = np.minimum(rate * route_exposure / _BLOCK_CRASHES, route_km / _BLOCK_KM)
    before = np.cumsum(route_exposure) - route_exposure
    along = (np.cumsum(exposure) - exposure / 2 - before[route]) / route_exposure[route]
    part = np.floor(along.clip(0, 1 - 1e-9) * np.maximum(np.floor(parts), 1)[route])
    return np.cumsum(opens_block(route, part)) - 1


def _lower_spread(deviations: np.ndarray) -> float:
    """The standard deviation that the quiet side shows. Black spots say nothing of that side."""
    return float(np.sqrt(2 * (np.minimum(deviations, 0) ** 2).sum() / max(len(deviations), 1)))


def _overdispersion(counts: np.ndarray, usual: np.ndarray) -> float:
    """The largest k whose log-likelihood is within 1 of the best."""
    every = len(counts) // 2_000 + 1
    n, mean, size = counts[::every], usual[::every], 1 / _K[:, None]
    log_likelihood = (
        special.gammaln(n + size)
        - special.gammaln(size)
        - size * np.log1p(mean / size)
        - n * np.log1p(size / mean)
    ).sum(axis=1)
    return _K[log_likelihood >= log_likelihood.max() - 1].max()


def _odds_of_no_records(
    route: np.ndarray, is_empty: np.ndarray, yardstick: _Yardstick
) -> tuple[np.ndarray, float]:
    """For each route, and the share of routes that have none, which is 0 unless beyond chance.

    An empty route's odds are share / ((1 − share)·P(0)). The share is the likeliest one, by the
    routes that chance would seldom leave empty.
    """
    if not is_empty.any():
        return np.zeros(len(is_empty)), 0.0
    chance = yardstick.chance_of_none(route, len(is_empty))
    telling = chance < 0.2
    shares = special.expit(np.linspace(-9, 5, 57))
    gain = np.log1p(np.outer(shares, 1 / chance[telling & is_empty] - 1)).sum(axis=1)
    gain += (telling & ~is_empty).sum() * np.log1p(-shares)
    share = shares[gain.argmax()] if gain.max() > np.log(100) else 0.0
    return np.where(is_empty, share / (1 - share) / chance, 0), share
