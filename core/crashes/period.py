"""The study period, which turns counts into yearly figures."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from ..arrays import last_day
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .records import Crashes

DAYS_PER_YEAR = 365.25
_TOO_UNLIKELY = 0.005
_STRAY_SHARE = 0.02
_CRASHES_MISSED = 10


@dataclass(frozen=True, eq=False)
class Period:
    """`year` is each crash's calendar year, NaN where it is unknown or not believed.

    `outside` marks the crashes before or after the dates that the user gave, and `unsure` those
    of which that cannot be told.
    """

    first: date | None
    last: date | None
    years: float
    year: np.ndarray
    outside: np.ndarray
    unsure: np.ndarray

    @property
    def text(self) -> str:
        if self.first is None or self.last is None:
            return tr("{years:.4g} years of crashes").format(years=self.years)
        first, last = self.first, self.last
        whole_years = (first.month, first.day, last.month, last.day) == (1, 1, 12, 31)
        limits = dict.fromkeys((first.year, last.year) if whole_years else (first, last))
        return tr("crashes of {period}").format(period=tr(" to ").join(map(str, limits)))

    @property
    def calendar_years(self) -> range:
        """The years that crashes can be counted in."""
        if self.first is None or self.last is None or np.isnan(self.year).all():
            return range(0)
        return range(self.first.year, self.last.year + 1)


def study_period(
    crashes: Crashes, first: date | None, last: date | None, years: float | None, monitor: Monitor
) -> Period:
    """The period that the user states, completed from the crashes' dates."""
    if first and last and first > last:
        raise BlackspotError(tr("[[first_date]] is after [[last_date]]. Swap them."))
    year, nobody = crashes.years, np.zeros(len(crashes), dtype=bool)
    if np.isnan(year).all():
        return Period(
            first, last, _without_dates(crashes, first, last, years, monitor), year, nobody, nobody
        )

    outside, unsure = _against_limits(crashes, first, last)
    year = np.where(outside | unsure, np.nan, year)
    if not (first and last):
        if np.isnan(year).all():
            raise BlackspotError(
                tr("No crash of '{table}' is in the period given. Check its dates.").format(
                    table=crashes.table.name
                )
            )
        year = _without_strays(crashes, year, monitor)
        seen = _span(crashes.days[np.isfinite(year)], year[np.isfinite(year)])
        first, last = first or seen[0], last or seen[1]
    undated = np.isnan(crashes.years) & ~unsure
    if undated.any():
        monitor.warn(
            tr("{count:,} crashes with no date are counted, but in no year. Rows: {rows}.").format(
                count=undated.sum(), rows=crashes.rows_listed(undated)
            ),
            "undated",
            undated.sum(),
        )
    spanned = years_between(first, last)
    monitor.info(
        tr("The crashes cover {first} to {last}: {years:.4g} years.").format(
            first=first, last=last, years=spanned
        )
    )
    if years is None:
        _check_coverage(year, first, last, monitor)
    elif abs(years - spanned) > 0.1 * spanned:
        monitor.warn(
            tr("[[years]] is {given:g} and is used, but the dates cover {years:.4g} years.").format(
                given=years, years=spanned
            ),
            "years_differ",
        )
    return Period(first, last, years or spanned, year, outside, unsure)


def years_between(first: date, last: date) -> float:
    """From the start of `first` to the end of `last`. Twelve whole months are exactly a year."""
    after = last + timedelta(days=1)
    if after.day == first.day:
        return after.year - first.year + (after.month - first.month) / 12
    return (after - first).days / DAYS_PER_YEAR


def _without_dates(
    crashes: Crashes, first: date | None, last: date | None, years: float | None, monitor: Monitor
) -> float:
    if years is None and first and last:
        years = years_between(first, last)
    if years is None:
        raise BlackspotError(
            tr(
                "The study period is unknown, since no dates were found in '{table}'. Choose its "
                "date or year field ([[date_field]]), or give the years that it covers ([[years]])."
            ).format(table=crashes.table.name)
        )
    if first or last:
        monitor.warn(
            tr("The crashes have no dates, so [[first_date]] and [[last_date]] leave none out."),
            "setting_unused",
        )
    monitor.info(tr("The study period is {years:.4g} years.").format(years=years))
    return years


def _against_limits(
    crashes: Crashes, first: date | None, last: date | None
) -> tuple[np.ndarray, np.ndarray]:
    if not (first or last):
        return np.zeros(len(crashes), dtype=bool), np.zeros(len(crashes), dtype=bool)
    low, high = np.datetime64(first or date.min), np.datetime64(last or date.max)
    earliest, latest = _possible_days(crashes.days, crashes.years)
    outside = (latest < low) | (earliest > high)
    unsure = ~outside & ~((earliest >= low) & (latest <= high))
    if np.isnat(crashes.days).all() and (unsure & np.isfinite(crashes.years)).any():
        raise BlackspotError(
            tr(
                "'{table}' gives only the year of each crash, so the period must be whole years. "
                "Set [[first_date]] to 1 January and [[last_date]] to 31 December."
            ).format(table=crashes.table.name)
        )
    return outside, unsure


def _possible_days(days: np.ndarray, year: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day on which each crash can have happened; NaT if it has no year."""
    start = (np.nan_to_num(year).astype(np.int64) - 1970).astype("datetime64[Y]")
    by_year = np.isnat(days) & np.isfinite(year)
    return (
        np.where(by_year, start.astype("datetime64[D]"), days),
        np.where(by_year, last_day(start), days),
    )


def _without_strays(crashes: Crashes, year: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Forgets the years of the few crashes that lie beyond a long silence, such as 1900 or 2091."""
    known = year[np.isfinite(year)]
    seen, counts = np.unique(known, return_counts=True)
    before = np.cumsum(counts)[:-1]
    silent = (np.diff(seen) - 1) * counts.max() > _CRASHES_MISSED
    few = min(max(1, _STRAY_SHARE * len(known)), (len(known) - 1) // 2)
    low = seen[1:][silent & (before <= few)].max(initial=seen[0])
    high = seen[:-1][silent & (len(known) - before <= few)].min(initial=seen[-1])
    stray = (year < low) | (year > high)
    if stray.any():
        monitor.warn(
            tr(
                "{count:,} crashes are dated {years}, far from all the others, which looks like a "
                "typing slip. They are counted, but in no year, and do not lengthen the period. "
                "Correct them, or give [[first_date]] and [[last_date]]. Rows: {rows}."
            ).format(
                count=stray.sum(),
                years=listing(np.unique(year[stray]).astype(int)),
                rows=crashes.rows_listed(stray),
            ),
            "undated",
            stray.sum(),
        )
    return np.where(stray, np.nan, year)


def _span(days: np.ndarray, year: np.ndarray) -> tuple[date, date]:
    """Whole calendar years, unless so many crashes are unlikely to miss their first and last
    months by chance; then whole months."""
    whole = date(int(year.min()), 1, 1), date(int(year.max()), 12, 31)
    earliest, latest = _possible_days(days, year)
    first = earliest.min().astype("datetime64[M]").astype("datetime64[D]").item()
    last = last_day(latest.max().astype("datetime64[M]")).item()
    # Crashes that all bear one day of the year were given it for want of a real date.
    distinct_days = len(np.unique(days[~np.isnat(days)]))
    chance = (years_between(first, last) / years_between(*whole)) ** distinct_days
    return (first, last) if chance < _TOO_UNLIKELY else whole


def _check_coverage(year: np.ndarray, first: date, last: date, monitor: Monitor) -> None:
    """Warns of years that hold far too few crashes to have been recorded in full."""
    years = range(first.year, last.year + 1)
    counts = np.bincount(year[np.isfinite(year)].astype(int) - first.year, minlength=len(years))
    shares = np.array(
        [years_between(max(first, date(y, 1, 1)), min(last, date(y, 12, 31))) for y in years]
    )
    usual = np.median((counts / shares)[counts > 0]) * shares if counts.any() else 0 * shares
    thin = (usual > _CRASHES_MISSED) & (counts < usual / 4)
    if thin.any():
        monitor.warn(
            tr(
                "There are few or no crashes in {years}, which still count as part of the period. "
                "If those records are missing, give [[years]], or [[first_date]] and [[last_date]]."
            ).format(years=listing(np.array(years)[thin])),
            "thin_years",
            thin.sum(),
        )
