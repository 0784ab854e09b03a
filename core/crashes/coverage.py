"""Which sections the crash records cover, and for how long."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..models.model import AADT_NAMES
from ..monitor import Monitor
from ..routes.sections import Sections
from ..tables.numbers import parse_numbers
from ..tables.severity import Severity
from ..units import KM_PER_MILE
from .empty_road import EmptyRoad, find_empty_road
from .lulls import Timeline
from .period import Period
from .placing import Placing, Reason
from .records import Crashes
from .route_lulls import route_lulls


@dataclass(frozen=True, eq=False)
class Coverage:
    """`years` are each section's years of records, and NaN where it has none.

    `route_gaps` are the runs of the period's timeline that a route lacks, beside the period's own.
    """

    period: Period
    route: np.ndarray
    years: np.ndarray
    route_gaps: Mapping[str, list[slice]]

    def where_known(self, counts: pd.DataFrame) -> pd.DataFrame:
        """The sections' counts, with NULL for the road and the years that have no records."""
        unknown = dict.fromkeys(counts.columns.drop("years"), np.isnan(self.years))
        if timeline := self.period.timeline:
            for name, gaps in ((None, []), *self.route_gaps.items()):
                where = name is None or self.route == name
                recorded = timeline.calendar_year[_years_of_cells(self.period, gaps) > 0]
                for year in set(self.period.calendar_years) - set(recorded):
                    unknown[f"cr_{year}"] = unknown[f"cr_{year}"] | where
        masked = {
            name: counts[name].astype("Int64").mask(where)
            for name, where in unknown.items()
            if where.any()
        }
        return counts.assign(years=self.years, **masked)

    def stored(self) -> dict[str, Any]:
        """What later steps need. Each gap is its first and last day."""
        period, timeline = self.period, self.period.timeline
        stored: dict[str, Any] = {"first": period.first, "last": period.last, "years": period.years}
        if timeline and (period.gaps or self.route_gaps):
            stored["gaps"] = period.gap_dates
            stored["route_gaps"] = {
                name: list(map(timeline.dates, gaps)) for name, gaps in self.route_gaps.items()
            }
        return stored


def find_coverage(
    sections: Sections,
    crashes: Crashes,
    placing: Placing,
    at_any_time: np.ndarray,
    period: Period,
    given_years: float | None,
    monitor: Monitor,
) -> Coverage:
    """`at_any_time` is the section of each crash, be it outside the period or not.

    Where the user gave the years, they stand for every route that has records.
    """
    route, names = pd.factorize(sections.route)
    counts = np.bincount(at_any_time + 1, minlength=len(sections) + 1)[1:]
    empty = _empty_road(sections, route, counts)
    route_of_crash = np.append(route, -1)[placing.section]
    inside = np.bincount(route_of_crash + 1, minlength=len(names) + 1)[1:]
    unrecorded = empty.is_certain | _only_outside(inside, np.bincount(route, counts))[route]
    _report_road(sections, placing, unrecorded, empty, monitor)
    _check_unit(sections, route, placing, empty, monitor)
    _check_severities(crashes.severity, route_of_crash, route, names, monitor)

    years, route_gaps = np.full(len(names), float(period.years)), {}
    if timeline := period.timeline:
        cell = timeline.cell_of(crashes.earliest_days, period.year)
        found = route_lulls(timeline, _years_of_cells(period, []), cell, route_of_crash)
        gaps = {
            code: runs
            for code, lulls in found.items()
            if (runs := [one.run for one in lulls if one.is_certain and given_years is None])
        }
        thin = {
            code: runs
            for code, lulls in found.items()
            if (runs := [one.run for one in lulls if one.run not in gaps.get(code, [])])
        }
        for code, runs in gaps.items():
            years[code] -= (_years_of_cells(period, []) - _years_of_cells(period, runs)).sum()
        _report_routes(timeline, gaps, thin, names, np.where(unrecorded, -1, route), monitor)
        route_gaps = {names[code]: runs for code, runs in gaps.items()}
    own_years = np.where(unrecorded, np.nan, years.round(12)[route])
    return Coverage(period, sections.route, own_years, route_gaps)


def _years_of_cells(period: Period, more_gaps: list[slice]) -> np.ndarray:
    """The recorded time in each cell of the period's timeline."""
    years = period.timeline.years if period.timeline else np.zeros(0)
    for gap in (*period.gaps, *more_gaps):
        years[gap] = 0
    return years


def _known(sections: Sections, *names: str) -> np.ndarray:
    """A field's positive numbers. The join has no need of it, so it must refuse nothing."""
    values = np.full(len(sections), np.nan)
    if name := sections.table.guess(*names):
        with suppress(BlackspotError):
            values = parse_numbers(sections.table.frame[name]).values
    return np.where(values > 0, values, np.nan)


def _length_km(sections: Sections) -> np.ndarray:
    """A section of unknown length is taken as a metre, and so is no evidence."""
    length_km = _known(sections, "length_km")
    if np.isnan(length_km).all():
        length_km = sections.limits_km[1] - sections.limits_km[0]
    return np.where(length_km > 0, length_km, 0.001)


def _empty_road(sections: Sections, route: np.ndarray, counts: np.ndarray) -> EmptyRoad:
    order = np.lexsort((sections.limits_km[0], route))
    columns = (route, counts, _length_km(sections), _known(sections, *AADT_NAMES))
    found, back = find_empty_road(*(values[order] for values in columns)), np.argsort(order)
    return EmptyRoad(found.is_certain[back], found.is_doubtful[back], found.usual[back])


def _only_outside(inside: np.ndarray, at_any_time: np.ndarray) -> np.ndarray:
    """The routes whose many crashes all miss the period, even at half the others' share in it."""
    share = inside.sum() / np.maximum(at_any_time.sum() - at_any_time, 1)
    chance = special.bdtr(0, at_any_time.astype(np.int64), np.minimum(share, 1) / 2)
    return (inside == 0) & (inside.sum() >= 30) & (len(inside) * chance < 0.0001)


def _report_road(
    sections: Sections, placing: Placing, unrecorded: np.ndarray, empty: EmptyRoad, monitor: Monitor
) -> None:
    certain_text = tr(
        "{km:,.0f} km of the {all:,.0f} have no crash, which is beyond chance: {where}. The "
        "records do not cover that road, so its counts are NULL and it is neither fitted nor "
        "ranked. Add its crashes if you have them."
    )
    doubtful_text = tr(
        "{km:,.0f} km of the {all:,.0f} have no crash, where typical road would have about "
        "{usual:,.0f}: {where}. That road is taken as crash-free. If the records do not cover it, "
        "similar road looks too safe and the rest too bad: remove it, or add its crashes."
    )
    misnamed = tr("They may be among those rejected for their route id: {count:,}.")
    unknown = np.isin(placing.reason, [Reason.UNKNOWN_ROUTE, Reason.AMBIGUOUS_ROUTE]).sum()
    for which, text, code in (
        (unrecorded, certain_text, "road_unrecorded"),
        (empty.is_doubtful & ~unrecorded, doubtful_text, "road_empty"),
    ):
        if which.any():
            length_km, usual = _length_km(sections), empty.usual[which].sum()
            where = listing(_places(sections, which, length_km), 5)
            message = text.format(
                km=length_km[which].sum(), all=length_km.sum(), usual=usual, where=where
            )
            if unknown > usual / 4:
                message += " " + misnamed.format(count=unknown)
            monitor.warn(message, code, sections=which)


def _places(sections: Sections, which: np.ndarray, length_km: np.ndarray) -> list[str]:
    """The marked road in words, a route at a time, the longest first."""
    order = np.argsort(sections.limits_km[0], kind="stable")
    frame = pd.DataFrame({"label": sections.labels, "km": length_km, "marked": which}).iloc[order]
    by_route = frame.groupby(sections.route[order])["marked"].all()
    marked = frame[frame["marked"]].groupby(sections.route[order][which[order]])
    parts = marked.agg(km=("km", "sum"), start=("label", "first"))
    whole, part = tr("all of {route}"), tr("{km:,.0f} km starting with {start}")
    return [
        whole.format(route=route) if by_route[route] else part.format(km=km, start=start)
        for route, km, start in parts.sort_values("km", ascending=False).itertuples()
    ]


def _check_unit(
    sections: Sections, route: np.ndarray, placing: Placing, empty: EmptyRoad, monitor: Monitor
) -> None:
    """Miles that are read as km leave the last 38% of each route empty, and misplace the rest."""
    placed = placing.by_chainage & (placing.section >= 0)
    if not (empty.is_certain.any() and placed.any()):
        return
    end_km, of_crash = pd.Series(sections.limits_km[1]), route[placing.section[placed]]
    last = end_km.fillna(0).groupby(route).idxmax().to_numpy()
    reach_km = pd.Series(placing.at_km[placed]).groupby(of_crash).max().reindex(range(len(last)))
    reached = reach_km.to_numpy() / np.maximum(end_km.to_numpy()[last], 0.001)
    is_short = empty.is_certain[last] & (reached > 0.55) & (reached < 1.01 / KM_PER_MILE)
    if is_short[of_crash].mean() > 0.5:
        text = tr(
            "The crashes stop about 62% of the way along their routes, as they do when miles are "
            "read as km. If so, every crash is on the wrong section. Check [[unit]]."
        )
        monitor.warn(text, "records_stop_short", sections=is_short[route])


def _check_severities(
    severity: np.ndarray,
    route_of_crash: np.ndarray,
    route: np.ndarray,
    names: np.ndarray,
    monitor: Monitor,
) -> None:
    """A route whose crashes are nearly all fatal lacks the lesser ones that other routes have.

    It must be beyond chance even if its crashes are truly three times as deadly as the others'.
    """
    total, known, fatal = (
        np.bincount(route_of_crash + 1, which, len(names) + 1)[1:].astype(np.int64)
        for which in (None, severity != Severity.UNKNOWN, severity == Severity.FATAL)
    )
    is_deadly = (total > 0) & (fatal >= 0.9 * total)
    usual = (fatal[~is_deadly].sum() + 1) / (known[~is_deadly].sum() + 2)
    chance = special.bdtr(total - fatal, total, max(1 - 3 * usual, 0))
    if (found := is_deadly & (np.count_nonzero(total) * chance < 0.002)).any():
        text = tr(
            "Nearly all crashes on {routes} are fatal, against {share:.0%} elsewhere. If the "
            "lesser ones were not recorded there, that road ranks too low. Add them, or keep only "
            "the fatal crashes of every route."
        )
        message = text.format(routes=listing(names[found], 5), share=usual)
        monitor.warn(message, "only_fatal", sections=found[route])


def _report_routes(
    timeline: Timeline,
    gaps: Mapping[int, list[slice]],
    thin: Mapping[int, list[slice]],
    names: np.ndarray,
    route: np.ndarray,
    monitor: Monitor,
) -> None:
    gap_text = tr(
        "Some routes have no records for part of the period: {lulls}. Each is given its own years, "
        "so its figures for a year compare fairly with the others'."
    )
    thin_text = tr(
        "Some routes have few or no crashes for part of the period, which still counts in their "
        "years: {lulls}. If those records are missing, they rank too low. Add the records, or set "
        "[[first_date]] and [[last_date]] to a time that every route has."
    )
    for found, text, code in ((gaps, gap_text, "route_years"), (thin, thin_text, "route_thin")):
        if found:
            lulls = listing(
                (
                    f"{names[one]} ({listing(map(timeline.text, runs), 3)})"
                    for one, runs in found.items()
                ),
                5,
            )
            monitor.warn(text.format(lulls=lulls), code, sections=np.isin(route, list(found)))
