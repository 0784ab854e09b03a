"""Reads a table of traffic counts, however it is laid out, as vehicles by hour or by day."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..checks.traffic import with_thousands
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import folded
from ..tables.dates import DateOrder
from ..tables.route_ids import route_names
from ..tables.table import Table
from ..tables.zones import warn_of_utc
from .directions import BOTH, direction_names
from .periods import is_hour, read_days, read_minutes, share_of_hour
from .sites import Sites, first_rows, group_codes, label_codes
from .speeds import vehicle_counts
from .vehicles import is_total, kind_of


@dataclass(frozen=True)
class CountSource:
    """`counts` are a field for each class, or one field whose class is in `vehicle_class`."""

    counts: Sequence[str]
    vehicle_class: str | None = None
    date: str | None = None
    hour: str | None = None
    streams: Sequence[str] = ()
    date_order: DateOrder = DateOrder.AUTO


@dataclass(frozen=True, eq=False)
class Counts:
    """`vehicles` has a column for each of `classes`, and a row for each row of `periods`.

    `periods` has `site`, `stream` (one direction or lane of a site), `day`, `weekday` (for days
    with no date, the day), `hour` (0 in daily counts) and the seasonal `factor`.
    """

    classes: list[str]
    vehicles: np.ndarray
    periods: pd.DataFrame
    is_hourly: bool
    is_dated: bool
    streams_at_site: np.ndarray
    """Includes those in which nothing was counted."""


def read_counts(
    table: Table, sites: Sites, source: CountSource, factor: np.ndarray, monitor: Monitor
) -> Counts:
    values = _vehicles(table, source.counts, monitor)
    if len(source.counts) > 1 and not source.hour and all(map(is_hour, source.counts)):
        table, source, rows = _by_hour(table, source, values)
        sites, factor = replace(sites, of_row=sites.of_row[rows]), factor[rows]
        values = values.reshape(-1, 1)
    classes, kind = _classes(table, source)
    for name in filter(None, (source.date, source.hour)):
        warn_of_utc(table, name, monitor)
    day, dates = read_days(table, source.date, source.date_order, monitor)
    stream = _streams(table, sites, source, monitor)
    minute, length = read_minutes(table, source.hour, source.date if dates else None, stream, day)
    if day is None:  # A daily count with no date is a day of its own.
        repeat = pd.Series(kind).groupby(group_codes(stream, kind)).cumcount().to_numpy()
        day = repeat if minute is None else np.zeros(len(table), dtype=int)
    start = np.zeros(len(table), dtype=int) if minute is None else minute
    table.refuse(
        source.hour or source.date or source.counts[0],
        pd.Series(group_codes(stream, day, start, kind)).duplicated().to_numpy(),
        tr("is counted in an earlier row at the same site too"),
        tr(
            "Remove the repeat, or give the field that tells the rows apart: [[site_field]], "
            "[[date_field]], [[hour_field]], [[direction_fields]] or [[class_field]]."
        ),
    )
    share = np.ones(len(table))
    if minute is not None:
        share = share_of_hour(table, str(source.hour or source.date), stream, minute, length)

    if dates:
        _warn_of_spellings(table, sites, source.streams, day, monitor)
    slot = group_codes(stream, day, start)
    rows = first_rows(slot)
    if source.vehicle_class:
        long, values = values[:, 0], np.full((len(rows), len(classes)), np.nan)
        values[slot, kind] = long
    values[np.isinf(values).any(axis=1)] = np.nan
    classes, values = _without_totals(classes, values, monitor)
    counted = _counted(table, rows, values, group_codes(stream, day)[rows], monitor)
    rows, values = rows[counted], np.nan_to_num(values[counted])

    period = group_codes(stream[rows], day[rows], start[rows] // 60)
    vehicles = pd.DataFrame(values).groupby(period).sum().to_numpy()
    vehicles = vehicles / np.bincount(period, share[rows])[:, None]
    rows = rows[first_rows(period)]
    periods = {
        "site": sites.of_row,
        "stream": stream,
        "day": day,
        "weekday": day % 7 if dates else day,
        "hour": start // 60,
        "factor": factor,
    }
    frame = pd.DataFrame({name: column[rows] for name, column in periods.items()})
    streams = np.bincount(sites.of_row[first_rows(stream)])
    return Counts(classes, vehicles, frame, minute is not None, dates, streams)


def _vehicles(table: Table, fields: Sequence[str], monitor: Monitor) -> np.ndarray:
    """A column for each field. A code for unknown is infinite: unlike a blank, it is no zero."""
    columns = {name: vehicle_counts(table, name, monitor, np.inf) for name in fields}
    every = np.concatenate(list(columns.values()))
    most = np.max(every, where=np.isfinite(every) & (every == every.round()), initial=0)
    for name, values in columns.items():
        # A few buses may well be a mean, but not a few cars beside hundreds of lorries.
        is_main = is_total(name) or kind_of(name).pcu == 1
        known = np.where(np.isinf(values), np.nan, values)
        mended = with_thousands(table, name, known, monitor, most if is_main else 0)
        columns[name] = np.where(np.isinf(values), values, mended)
    return np.column_stack(list(columns.values()))


def _by_hour(
    table: Table, source: CountSource, values: np.ndarray
) -> tuple[Table, CountSource, np.ndarray]:
    """A table with a field for each hour as one with a row for each, and where each came from."""
    rows = np.repeat(np.arange(len(table)), len(source.counts))
    kept = [name for name in (source.vehicle_class, source.date, *source.streams) if name]
    frame = table.frame[list(dict.fromkeys(kept))].iloc[rows].reset_index(drop=True)
    hour = f"{source.counts[0]} … {source.counts[-1]}"
    frame[hour] = np.tile([name.lstrip("hH_ ") for name in source.counts], len(table))
    frame["vehicles"] = values.ravel()
    source = replace(source, counts=["vehicles"], hour=hour)
    return Table(table.name, frame, table.row_id(rows)), source, rows


def _classes(table: Table, source: CountSource) -> tuple[list[str], np.ndarray]:
    """The classes' names, and each row's class where there is a row for each."""
    if not source.vehicle_class:
        return list(source.counts), np.zeros(len(table), dtype=int)
    if len(source.counts) > 1:
        raise BlackspotError(tr("With [[class_field]], choose just one field in [[count_fields]]."))
    names = route_names(table.frame[source.vehicle_class])
    table.refuse(source.vehicle_class, pd.isna(names), tr("names no class"), tr("Fill it in."))
    kind = label_codes(table.frame[source.vehicle_class])
    if kind.max() >= 100:
        raise BlackspotError(
            tr(
                "'{field}' has over 100 values. [[class_field]] must hold the class of vehicle."
            ).format(field=source.vehicle_class)
        )
    return list(names[first_rows(kind)]), kind


def _without_totals(
    classes: list[str], values: np.ndarray, monitor: Monitor
) -> tuple[list[str], np.ndarray]:
    totals = np.array([is_total(name) for name in classes])
    if totals.all() or not totals.any():
        return classes, values
    stated, added = values[:, totals][:, 0], np.nansum(values[:, ~totals], axis=1)
    name = classes[int(np.argmax(totals))]
    monitor.info(tr("'{name}' is a total, so it is not added to the classes.").format(name=name))
    if np.nansum(stated - added) > 0.02 * np.nansum(stated) or (added < stated / 2).any():
        # With only a total and its trucks, the classes alone would be far too few.
        monitor.warn(
            tr(
                "The classes add up to {added:,.0f} vehicles, and '{name}' to {stated:,.0f}. The "
                "rest are counted as the class 'other'."
            ).format(added=added.sum(), name=name, stated=np.nansum(stated)),
            "table_mended",
        )
        kept = [name for name, total in zip(classes, totals) if not total]
        return [*kept, "other"], np.column_stack(
            [values[:, ~totals], np.maximum(stated - added, 0)]
        )
    if (np.abs(stated - added) > 0.5).any():
        monitor.warn(
            tr(
                "The classes add up to {added:,.0f} vehicles, and '{name}' to {stated:,.0f}. The "
                "classes are used; check the sums."
            ).format(added=added.sum(), name=name, stated=np.nansum(stated)),
            "survey_unsure",
        )
    return [name for name, total in zip(classes, totals) if not total], values[:, ~totals]


def _counted(
    table: Table, rows: np.ndarray, values: np.ndarray, day: np.ndarray, monitor: Monitor
) -> np.ndarray:
    """Which periods were counted. A whole day of zeros is a counter that had stopped."""
    blank = np.isnan(values).all(axis=1)
    stopped = ~blank & (np.bincount(day, np.nansum(values, axis=1)) == 0)[day]
    for chosen, message in (
        (blank, tr("These rows have no count, and are treated as not counted: {rows}.")),
        (
            stopped,
            tr("These rows are days with no vehicle, and are treated as not counted: {rows}."),
        ),
    ):
        if chosen.any():
            monitor.warn(
                message.format(rows=listing(np.unique(table.row_id(rows[chosen])))),
                "rows_unused",
                rows=np.unique(table.row_id(rows[chosen])),
            )
    if np.isnan(values[~blank]).any():
        monitor.info(tr("A class left blank beside others that were counted is taken as 0."))
    if (blank | stopped).all():
        raise BlackspotError(
            tr("'{table}' counts no vehicle. Check [[count_fields]].").format(table=table.name)
        )
    return ~(blank | stopped)


def _streams(table: Table, sites: Sites, source: CountSource, monitor: Monitor) -> np.ndarray:
    labels = {name: direction_names(table.frame[name]) for name in source.streams}
    stream = group_codes(sites.of_row, *labels.values())
    for name, label in labels.items():
        both = label == BOTH
        own = pd.Series(label).groupby(sites.of_row).nunique().to_numpy()
        table.refuse(
            name,
            both & (own > 1)[sites.of_row],
            tr("stands beside single directions or lanes at its site"),
            tr("Keep either the parts or their total, or vehicles would be counted twice."),
        )
        lone = (own == 1) & ~both[first_rows(sites.of_row)]
        if lone.any() and "lane" not in folded(name):
            monitor.warn(
                tr(
                    "'{field}' has only one value at these sites, so their AADT may be that of "
                    "one direction: {sites}."
                ).format(field=name, sites=sites.listed(lone)),
                "count_partial",
            )
    return stream


def _warn_of_spellings(
    table: Table, sites: Sites, fields: Sequence[str], day: np.ndarray, monitor: Monitor
) -> None:
    """Two directions may be counted in turn, but more that never share a day are likely two."""
    text = tr(
        "At these sites '{field}' has more than two values, which were never all counted on one "
        "day: {sites}. They are added up, so if one direction is written in two ways the AADT is "
        "too high. Write each in one way."
    )
    for name in (name for name in fields if "lane" not in folded(name)):
        labels = pd.Series(group_codes(direction_names(table.frame[name])))
        in_all = labels.groupby(sites.of_row).nunique().to_numpy()
        in_a_day = labels.groupby([sites.of_row, day]).nunique().groupby(level=0).max().to_numpy()
        if (is_doubtful := (in_all > 2) & (in_a_day < in_all)).any():
            monitor.warn(text.format(field=name, sites=sites.listed(is_doubtful)), "survey_unsure")
