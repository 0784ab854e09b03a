"""Sharing each crash whose chainage was rounded over the road that it may be on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrays import best_of_each, ratio
from ..crashes.rounding import road_stood_for
from ..routes.overlay import overlaps
from ..routes.sections import Sections

_MOSTLY = 0.5


@dataclass(frozen=True, eq=False)
class Sharing:
    """Column j of `shares` has the part of section j's crashes that each section gets.

    Sections with one number in `pool` cannot be told apart by their crashes.
    """

    shares: sparse.spmatrix
    pool: np.ndarray

    @staticmethod
    def none(count: int) -> Sharing:
        return Sharing(sparse.identity(count), np.arange(count))

    @property
    def lost(self) -> np.ndarray:
        """The part of each section's crashes that no section gets."""
        return 1 - np.asarray(self.shares.sum(axis=0)).ravel()

    def __call__(self, counts: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(counts), np.nan, self.shares @ np.nan_to_num(counts))


def share_out(
    sections: Sections, step_km: np.ndarray, rounded: np.ndarray, crashes: np.ndarray
) -> Sharing:
    """The part `rounded` of each section's `crashes` is spread evenly over the road that its
    chainage stands for. What falls beyond the route's sections counts on none of them, so that the
    stub at a route's end is not given a whole kilometre's crashes."""
    count, (low, high) = len(sections), sections.limits_km
    route = pd.factorize(sections.route)[0]
    start, end = road_stood_for(low, high, step_km)
    rounded = np.nan_to_num(np.where(end > start, rounded, 0)).clip(0, 1)
    giver, taker, first, last = overlaps(route, start, end, route, low, high)
    # Two carriageways cover the same kilometre twice.
    room = np.fmax(end - start, np.bincount(giver, last - first, count))
    given = rounded[giver] * (last - first) / room[giver]
    shares = sparse.csr_matrix((given, (taker, giver)), (count, count)) + sparse.diags(1 - rounded)
    step = _step_of_routes(route, step_km, rounded, np.nan_to_num(crashes))[route]
    place = np.floor((low + high) / 2 / step)
    key = np.where(np.isnan(place), -1 - np.arange(count), route + 1j * np.nan_to_num(place))
    return Sharing(shares, pd.factorize(key)[0])


def _step_of_routes(
    route: np.ndarray, step_km: np.ndarray, rounded: np.ndarray, crashes: np.ndarray
) -> np.ndarray:
    """The commonest step of each route on which most crashes are shared out, else NaN."""
    shared = pd.Series(crashes * rounded).groupby([route, np.nan_to_num(step_km)]).transform("sum")
    commonest = step_km[best_of_each(route, -shared.to_numpy())]
    share = ratio(np.bincount(route, crashes * rounded), np.bincount(route, crashes), 0)
    return np.where(share >= _MOSTLY, commonest, np.nan)
