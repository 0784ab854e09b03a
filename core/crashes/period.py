"""The study period, which turns counts into yearly figures."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ..arrays import last_day
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from . import stray_dates
from .lulls import Lull, Timeline, find_lulls
from .records import Crashes

DAYS_PER_YEAR = 365.25
_TOO_UNLIKELY = 0.005
_MANY_UNDATED = 0.1
_DEFAULT_DAY_TIMES_USUAL = 10


@dataclass(frozen=True, eq=False)
class Period:
    """`year` is each crash's calendar year, NaN where it is unknown or not believed.

    `outside` marks the crashes before or after the dates that the user gave, and `unsure` those
    of which that cannot be told. `gaps` are the runs of the `timeline` that have no records, and
    so are no part of `years`.
    """

    first: date | None
    last: date | None
    years: float
    year: np.ndarray
    outside: np.ndarray
    unsure: np.ndarray
    timeline: Timeline | None = None
    gaps: tuple[slice, ...] = ()

    @property
    def text(self) -> str:
        if self.first is None or self.last is None:
            return tr("{years:.4g} years of crashes").format(years=self.years)
        first, last = self.first, self.last
        whole_years = (first.month, first.day, last.month, last.day) == (1, 1, 12, 31)
        limits = dict.fromkeys((first.year, last.year) if whole_years else (first, last))
        text = tr("crashes of {period}").format(period=tr(" to ").join(map(str, limits)))
        if self.timeline is None or not self.gaps:
            return text
        gaps = listing(map(self.timeline.text, self.gaps), 3)
        return tr("{period}, without {gaps}").format(period=text, gaps=gaps)

    @property
    def gap_dates(self) -> list[tuple[date, date]]:
        """The first and last day of each gap."""
        return list(map(self.timeline.dates, self.gaps)) if self.timeline else []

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

    days, stated = crashes.earliest_days, (first, last)
    year = _without_defaults(crashes, years is not None or all(stated), monitor)
    outside, unsure = _against_limits(crashes, year, first, last)
    year = np.where(outside | unsure, np.nan, year)
    times_usual = stray_dates.times_usual(crashes.days, year)
    if not (first and last):
        if np.isnan(year).all():
            raise BlackspotError(
                tr("No crash of '{table}' is in the period given. Check its dates.").format(
                    table=crashes.table.name
                )
            )
        is_stray = stray_dates.strays(days, year, stray_dates.as_evidence(times_usual))
        year = np.where(is_stray, np.nan, year)
        seen = _span(crashes, year)
        first, last = first or seen[0], last or seen[1]
    timeline = Timeline(first, last, stray_dates.has_months(days, year))
    undated = np.isnan(year) & ~outside & ~unsure
    _report_undated(crashes, undated, outside, years is None, monitor)

    lulls = _lulls(timeline, days, year, times_usual, undated, stated)
    gaps = tuple(lull.run for lull in lulls if lull.is_certain)
    recorded = years_between(first, last) - sum(timeline.years[gap].sum() for gap in gaps)
    monitor.info(
        tr("The crashes cover {first} to {last}: {years:.4g} years.").format(
            first=first, last=last, years=recorded
        )
    )
    _report_lulls(timeline, lulls, recorded, years, monitor)
    return Period(first, last, years or float(recorded), year, outside, unsure, timeline, gaps)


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
    crashes: Crashes, year: np.ndarray, first: date | None, last: date | None
) -> tuple[np.ndarray, np.ndarray]:
    if not (first or last):
        return np.zeros(len(crashes), dtype=bool), np.zeros(len(crashes), dtype=bool)
    low, high = np.datetime64(first or date.min), np.datetime64(last or date.max)
    earliest, latest = stray_dates.possible_days(crashes.earliest_days, year)
    dated, by_month = np.isfinite(year), _has_only_month(crashes)
    latest[by_month] = last_day(earliest[by_month].astype("datetime64[M]"))
    outside = dated & ((latest < low) | (earliest > high))
    unsure = ~outside & ~(dated & (earliest >= low) & (latest <= high))
    if np.isnat(crashes.days).all() and (unsure & (by_month if by_month.any() else dated)).any():
        text = tr(
            "'{table}' gives only the year of each crash, so the period must be whole years. "
            "Set [[first_date]] to 1 January and [[last_date]] to 31 December."
        )
        if by_month.any():
            text = tr(
                "'{table}' gives only the month of each crash, so the period must be whole months. "
                "Set [[first_date]] to the first day of a month and [[last_date]] to the last."
            )
        raise BlackspotError(text.format(table=crashes.table.name))
    return outside, unsure


def _has_only_month(crashes: Crashes) -> np.ndarray:
    return np.isnat(crashes.days) & ~np.isnat(crashes.earliest_days)


def _without_defaults(crashes: Crashes, is_stated: bool, monitor: Monitor) -> np.ndarray:
    """Each crash's year, but NaN for one such as 1900, unless there is no other."""
    others = np.where(stray_dates.is_default_year(crashes.years), np.nan, crashes.years)
    if not np.isnan(others).all():
        return others
    if not is_stated:
        text = tr(
            "Every date in '{table}' is in a year such as 1900 or 1970, which stands for no date, "
            "so figures for a year are probably wrong. Give [[years]], or another [[date_field]]."
        )
        monitor.warn(text.format(table=crashes.table.name), "years_assumed")
    return crashes.years


def _span(crashes: Crashes, year: np.ndarray) -> tuple[date, date]:
    """Whole calendar years, unless so many crashes are unlikely to miss their first and last
    months by chance; then whole months."""
    days, dated = crashes.earliest_days, np.isfinite(year)
    first, last = stray_dates.extent(days, year)
    whole = date(first.year, 1, 1), date(last.year, 12, 31)
    # Crashes that all bear one day of the year were given it for want of a real date.
    trials = len(pd.unique(crashes.days[dated & ~np.isnat(crashes.days)].view(np.int64)))
    if stray_dates.has_months(days, year):
        trials += np.count_nonzero(dated & _has_only_month(crashes))
    chance = (years_between(first, last) / years_between(*whole)) ** trials
    return (first, last) if chance < _TOO_UNLIKELY else whole


def _lulls(
    timeline: Timeline,
    days: np.ndarray,
    year: np.ndarray,
    times_usual: np.ndarray,
    undated: np.ndarray,
    stated: tuple[date | None, date | None],
) -> list[Lull]:
    """None is certain that the crashes with no true date could fill, or that the user put in."""
    cell, size = timeline.cell_of(days, year), len(timeline.cells)
    counts = np.bincount(cell + 1, stray_dates.as_evidence(times_usual), size + 1)[1:]
    is_vague = (cell < 0) | (times_usual > _DEFAULT_DAY_TIMES_USUAL)
    lulls = []
    for lull in find_lulls(timeline, counts, timeline.years):
        start, end = timeline.dates(lull.run)
        could_fill = undated | (is_vague & (year >= start.year) & (year <= end.year))
        is_stated = all(stated) or start == stated[0] or end == stated[1]
        is_gap = lull.is_certain and not is_stated and could_fill.sum() < lull.usual / 2
        lulls.append(replace(lull, is_certain=bool(is_gap)))
    return lulls


def _report_undated(
    crashes: Crashes, undated: np.ndarray, outside: np.ndarray, sets_years: bool, monitor: Monitor
) -> None:
    stray = undated & np.isfinite(crashes.years)
    blank_text = tr("Crashes with no date are counted, but in no year: {count:,}. Rows: {rows}.")
    stray_text = tr(
        "Crashes dated far from all the others, which looks like a typing slip or a default: "
        "{count:,}, in {years}. They are counted, but in no year, and do not lengthen the period. "
        "Correct them, or give [[first_date]] and [[last_date]]. Rows: {rows}."
    )
    years = listing(np.unique(crashes.years[stray]).astype(int))
    for which, text in ((stray, stray_text), (undated & ~stray, blank_text)):
        if which.any():
            message = text.format(count=which.sum(), years=years, rows=crashes.rows_listed(which))
            monitor.warn(message, "undated", rows=crashes.row_ids(which))
    share = undated.sum() / max((~outside).sum(), 1)
    if sets_years and share > _MANY_UNDATED and undated.sum() >= 10:
        text = tr(
            "{share:.0%} of the crashes of '{table}' have no true date. If they are from other "
            "years than the rest, the period is too short and every figure for a year too high. "
            "Give [[years]]."
        )
        message = text.format(share=share, table=crashes.table.name)
        monitor.warn(message, "many_undated", undated.sum())


def _report_lulls(
    timeline: Timeline, lulls: list[Lull], recorded: float, given: float | None, monitor: Monitor
) -> None:
    gaps = [lull for lull in lulls if lull.is_certain]
    thin = [lull for lull in lulls if not lull.is_certain and given is None]
    gap_text = tr(
        "There are no records for {when}, which would usually have about {usual:,.0f} crashes. "
        "Without that time the dates cover {years:.3g} years. Add its records if you have them."
    )
    thin_text = tr(
        "There are few or no crashes in {when}, which would usually have about {usual:,.0f} and "
        "still counts as part of the period. If those records are missing, every figure for a "
        "year is too low: give [[years]], or [[first_date]] and [[last_date]]."
    )
    for found, text, code in ((gaps, gap_text, "time_unrecorded"), (thin, thin_text, "thin_years")):
        if found:
            when = listing(timeline.text(lull.run) for lull in found)
            usual = sum(lull.usual for lull in found)
            monitor.warn(text.format(when=when, usual=usual, years=recorded), code, len(found))
    if given is not None and abs(given - recorded) > 0.1 * recorded:
        text = tr("[[years]] is {given:g} and is used, but the dates cover {years:.4g} years.")
        monitor.warn(text.format(given=given, years=recorded), "years_differ")
