"""Months and years with too few crashes to have been recorded.

The limits are our own rules of thumb, set by simulation.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import special

from ..arrays import ONE_DAY, last_day

# A run of months is sought that gains most, when it gains its usual crashes and loses this many
# for each crash that it has. The first cost finds empty runs, and the second thin ones.
_COST_IF_EMPTY, _COST_IF_THIN = 12, 4
_LEAST_GAIN = 8
_STRAY_SHARE = 0.05
# A lockdown took most crashes away, but only for a few months.
_SHORTEST_THIN_MONTHS = 6
_MISSED_BY_CHANCE = 3


@dataclass(frozen=True, eq=False)
class Timeline:
    """The days from `first` to `last`, in cells that are calendar months or calendar years."""

    first: date
    last: date
    is_monthly: bool

    @property
    def cells(self) -> np.ndarray:
        unit = "M" if self.is_monthly else "Y"
        start, end = np.datetime64(self.first, unit), np.datetime64(self.last, unit)
        step = np.timedelta64(1, unit)
        return np.arange(start, end + step, step)

    @property
    def years(self) -> np.ndarray:
        """How long each cell is. A whole month is a twelfth."""
        start, end = self.cells.astype("datetime64[D]"), last_day(self.cells)
        first, last = np.datetime64(self.first), np.datetime64(self.last)
        inside = np.minimum(end, last) - np.maximum(start, first) + ONE_DAY
        return inside / (end - start + ONE_DAY) / (12 if self.is_monthly else 1)

    @property
    def calendar_year(self) -> np.ndarray:
        return self.cells.astype("datetime64[Y]").astype(np.int64) + 1970

    def cell_of(self, days: np.ndarray, year: np.ndarray) -> np.ndarray:
        """The cell of each crash, or -1. A crash with no `year` is in none."""
        known = np.isfinite(year)
        cell = np.full(len(year), -1)
        if self.is_monthly:
            known &= ~np.isnat(days)
            every_day = np.arange(np.datetime64(self.first), np.datetime64(self.last) + ONE_DAY)
            of_day = (every_day.astype("datetime64[M]") - self.cells[0]).astype(np.int64)
            cell[known] = of_day[(days[known] - every_day[0]).astype(np.int64)]
        else:
            cell[known] = year[known] - self.first.year
        return cell

    def dates(self, run: slice) -> tuple[date, date]:
        cells = self.cells[run]
        start, end = cells[0].astype("datetime64[D]").item(), last_day(cells[-1]).item()
        return max(start, self.first), min(end, self.last)

    def text(self, run: slice) -> str:
        """As 2021, or 2021-05 – 2021-12."""
        return " – ".join(dict.fromkeys(map(str, self.cells[run][[0, -1]])))


@dataclass(frozen=True)
class Lull:
    """A `run` of cells that would usually have about `usual` crashes."""

    run: slice
    usual: float
    is_certain: bool


def may_have_lulls(counts: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """A quick test of many rows of counts, which spares most of them `find_lulls`."""
    usual = counts.sum(axis=1, keepdims=True) * exposure / exposure.sum()
    gained = np.cumsum(np.pad(usual - _COST_IF_THIN * counts, [(0, 0), (1, 0)]), axis=1)
    return (gained - np.minimum.accumulate(gained, axis=1)).max(axis=1) > _LEAST_GAIN / 2


def find_lulls(
    timeline: Timeline, counts: np.ndarray, exposure: np.ndarray, tries: int = 1
) -> list[Lull]:
    """The runs of cells whose lack of crashes is beyond chance, in order of time.

    Crashes would be in proportion to `exposure`. `tries` is how many such series are searched.
    Given the total, the count in a run is binomial. A run is doubtful if that gives a chance
    under 1 in 500, anywhere in any series, at 65% of the usual rate. It is certain if the chance
    is under 1 in 1,000 at half of the usual rate, and it holds no more than a few strays.
    """
    counts, exposure, lulls = counts.astype(float), exposure.copy(), []
    year, places = timeline.calendar_year, tries * len(counts)
    rate = _usual_rate(counts, exposure, year)
    is_free = np.ones(len(counts), dtype=bool)
    for cost in (_COST_IF_EMPTY, _COST_IF_THIN):
        for run in _best_runs(rate * exposure - cost * counts, is_free):
            seen, usual = counts[run].sum(), rate * exposure[run].sum()
            is_empty = seen <= max(1, _STRAY_SHARE * usual)
            is_long = not timeline.is_monthly or run.stop - run.start >= _SHORTEST_THIN_MONTHS
            by_season = _chance_in_season(counts, exposure, run) if timeline.is_monthly else 0.0
            if (
                not (is_empty or (is_long and cost == _COST_IF_THIN))
                or by_season > 0.01
                or places * _chance(counts, exposure, run, 0.65) > 0.002
            ):
                continue
            is_certain = is_empty and places * _chance(counts, exposure, run, 0.5) < 0.001
            whole = _whole_years(run, year, rate * exposure)
            lulls.append(Lull(whole, usual, bool(is_certain and not np.isnan(by_season))))
            counts[run], exposure[run], is_free[run] = 0, 0, False
    return sorted(lulls, key=lambda lull: lull.run.start)


def _usual_rate(counts: np.ndarray, exposure: np.ndarray, year: np.ndarray) -> float:
    """That of the year of the median crash, which no number of empty years can lower."""
    crashes, size = np.bincount(year - year[0], counts), np.bincount(year - year[0], exposure)
    rates = crashes / np.maximum(size, 1e-9)
    order = np.argsort(rates)
    return rates[order][np.searchsorted(np.cumsum(crashes[order]), crashes.sum() / 2)]


def _best_runs(gain: np.ndarray, is_free: np.ndarray) -> Iterator[slice]:
    """Runs of free cells that do not overlap, the one with the greatest sum first."""
    barred = -1 - np.abs(gain).sum()
    gain = np.where(is_free, gain, barred)
    while True:
        gained = np.concatenate([[0], np.cumsum(gain)])
        stop = int((gained - np.minimum.accumulate(gained)).argmax())
        start = int(gained[: stop + 1].argmin())
        if gained[stop] - gained[start] < _LEAST_GAIN:
            return
        yield slice(start, stop)
        gain[start:stop] = barred


def _chance(
    counts: np.ndarray, exposure: np.ndarray, run: slice | np.ndarray, of_usual: float
) -> float:
    """Of so few crashes in the run, if its true rate is this part of the other cells'."""
    inside = exposure[run].sum()
    share = of_usual * inside / (exposure.sum() - (1 - of_usual) * inside)
    return special.bdtr(round(counts[run].sum()), round(counts.sum()), min(share, 1))


def _chance_in_season(counts: np.ndarray, exposure: np.ndarray, run: slice) -> float:
    """Against the same months of other years, since a pass is shut each winter. NaN if none."""
    cell = np.arange(len(counts))
    alike = np.isin(cell % 12, cell[run] % 12)
    in_run = np.isin(cell[alike], cell[run])
    if not exposure[alike][~in_run].any():
        return np.nan
    return _chance(counts[alike], exposure[alike], in_run, 0.7)


def _whole_years(run: slice, year: np.ndarray, usual: np.ndarray) -> slice:
    """Records mostly stop and start with a year, and the months beside may be empty by chance."""
    start, stop = run.start, run.stop
    new_year = int(np.searchsorted(year, year[start - 1], side="right")) if start else start
    if new_year < stop and usual[start:new_year].sum() <= _MISSED_BY_CHANCE:
        start = new_year
    new_year = int(np.searchsorted(year, year[stop])) if stop < len(year) else stop
    if new_year > start and usual[new_year:stop].sum() <= _MISSED_BY_CHANCE:
        stop = new_year
    return slice(start, stop)
