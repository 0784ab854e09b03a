"""When each row of a crash table happened."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..tables.dates import DateOrder, Dates, parse_dates
from ..tables.table import Table
from ..tables.zones import local_times


@dataclass(frozen=True)
class Dating:
    """With `need_day`, dates whose day and month cannot be told apart are an error."""

    date: str | None = None
    date_order: DateOrder = DateOrder.AUTO
    ethiopian: bool = False
    need_day: bool = False
    time_zone: tzinfo | None = None


def read_dates(table: Table, fields: Dating, monitor: Monitor) -> Dates:
    if fields.date is None:
        no_days = np.full(len(table), np.datetime64("NaT", "D"))
        return Dates(no_days, np.full(len(table), np.nan), np.zeros(len(table), dtype=bool), "")
    name = table.require(fields.date)
    column = local_times(table, name, fields.time_zone, fields.date_order, monitor)
    with table.reading(name):
        try:
            dates = parse_dates(column, fields.date_order, ethiopian=fields.ethiopian)
        except BlackspotError as doubt:
            if fields.need_day:
                raise
            dates = parse_dates(
                column, fields.date_order, ethiopian=fields.ethiopian, need_day=False
            )
            monitor.warn(
                tr("Only the years in '{field}' are used. {why}").format(field=name, why=doubt),
                "times_unknown",
            )
    if dates.description and (column.dtype.kind != "M" or fields.ethiopian):
        monitor.info(tr("Dates in '{field}': {how}.").format(field=name, how=dates.description))
    rows = np.flatnonzero(dates.unreadable)
    if len(rows):
        text = tr(
            "'{table}', field '{field}': {count:,} values, such as '{value}', are not dates "
            "and are taken as unknown. Rows: {rows}."
        )
        value = str(column.iloc[rows[0]])[:40]
        table.warn(rows, text, "times_unknown", monitor, field=name, value=value)
    return dates
