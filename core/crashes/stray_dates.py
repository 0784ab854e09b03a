"""Dates that are slips or defaults, and so say nothing of when crashes were recorded."""

from __future__ import annotations

from datetime import date

import numpy as np
import pandas as pd

from ..arrays import last_day
from .lulls import Timeline, find_lulls

_STRAY_SHARE = 0.02
_CRASHES_MISSED = 12
_FEWEST_DAYS_A_YEAR = 4


def is_default_year(year: np.ndarray) -> np.ndarray:
    """What spreadsheets (1899, 1900, 1904), Unix (1970) and databases (9999) give for no date."""
    is_default = (year <= 1904) | (year >= 2100)
    if not (year == 1971).any():
        is_default |= (year == 1969) | (year == 1970)
    return is_default


def has_months(days: np.ndarray, year: np.ndarray) -> bool:
    """Not if the crashes of each year were all given one day, for want of their own."""
    dated = np.isfinite(year)
    known = days[dated & ~np.isnat(days)]
    distinct_days, years = len(pd.unique(known.view(np.int64))), len(pd.unique(year[dated]))
    return len(known) >= 0.9 * dated.sum() and distinct_days > _FEWEST_DAYS_A_YEAR * years


def times_usual(days: np.ndarray, year: np.ndarray) -> np.ndarray:
    """For each crash, the crashes on its day over those on the median day that has any."""
    known = np.isfinite(year) & ~np.isnat(days)
    times = np.ones(len(year))
    if has_months(days, year):
        day = pd.factorize(days[known].view(np.int64))[0]
        counts = np.bincount(day)
        times[known] = (counts / np.median(counts))[day]
    return times


def as_evidence(times: np.ndarray) -> np.ndarray:
    """Weights by which a pile on one day, be it a default or a blizzard, is one usual day."""
    return np.where(times > 2, 1 / times, 1.0)


def possible_days(days: np.ndarray, year: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day on which each crash can have happened; NaT if it has no year."""
    by_year = np.isnat(days) & np.isfinite(year)
    start = (year[by_year].astype(np.int64) - 1970).astype("datetime64[Y]")
    earliest, latest = days.copy(), days.copy()
    earliest[by_year], latest[by_year] = start.astype("datetime64[D]"), last_day(start)
    return earliest, latest


def extent(days: np.ndarray, year: np.ndarray) -> tuple[date, date]:
    """The whole months that hold every crash with a `year`."""
    dated = np.isfinite(year)
    earliest, latest = possible_days(days[dated], year[dated])
    first = earliest.min().astype("datetime64[M]").astype("datetime64[D]").item()
    return first, last_day(latest.max().astype("datetime64[M]")).item()


def strays(days: np.ndarray, year: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The few crashes that lie before or after a silence that is too long for chance."""
    is_stray = _beyond_empty_years(year, weight)
    year = np.where(is_stray, np.nan, year)
    timeline = Timeline(*extent(days, year), has_months(days, year))
    cell = timeline.cell_of(days, year)
    counts = np.bincount(cell + 1, weight, len(timeline.cells) + 1)[1:]
    for lull in find_lulls(timeline, counts, timeline.years):
        few = max(2, _STRAY_SHARE * min(lull.usual, counts.sum())) if lull.is_certain else -1
        if round(counts[: lull.run.start].sum()) <= few:
            is_stray |= (cell >= 0) & (cell < lull.run.stop)
        elif round(counts[lull.run.stop :].sum()) <= few:
            is_stray |= cell >= lull.run.start
    return is_stray


def _beyond_empty_years(year: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """A whole empty year tells even in a table that is too small for `find_lulls`."""
    dated = np.isfinite(year)
    which, seen = pd.factorize(year[dated], sort=True)
    counts = np.bincount(which, weight[dated]).round()
    before, total, apart = np.cumsum(counts)[:-1], counts.sum(), np.diff(seen)
    silent = (apart > 1) & (apart * counts.max() > _CRASHES_MISSED)
    few = min(max(1, _STRAY_SHARE * total), (total - 1) // 2)
    low = seen[1:][silent & (before <= few)].max(initial=seen[0])
    high = seen[:-1][silent & (total - before <= few)].min(initial=seen[-1])
    return (year < low) | (year > high)
