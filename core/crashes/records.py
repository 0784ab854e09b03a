"""From the rows of a police table to crashes, each with a date and a severity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import distinct_texts, is_blank
from ..tables.dates import Dates
from ..tables.severity import Severity, read_severity
from ..tables.table import Table
from .dating import Dating, read_dates


@dataclass(frozen=True)
class CrashFields:
    """Which fields of a crash table say what. `killed` and the three after it count people."""

    id: str | None = None
    dating: Dating = field(default_factory=Dating)
    severity: str | None = None
    severity_map: str = ""
    killed: Sequence[str] = ()
    serious: Sequence[str] = ()
    slight: Sequence[str] = ()
    injured: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Crashes:
    """In the order of their first rows. `crash_of_row` is by row of `table`, the rest by crash.

    `days` is datetime64[D], NaT where unknown; `years` is NaN where unknown.
    """

    table: Table
    crash_of_row: np.ndarray
    first_row: np.ndarray
    severity: np.ndarray
    days: np.ndarray
    years: np.ndarray

    def __len__(self) -> int:
        return len(self.first_row)

    def first_with(self, known: np.ndarray) -> np.ndarray:
        """Each crash's first row that is `known`, or else its first row."""
        rows = self.first_row.copy()
        backwards = np.flatnonzero(known)[::-1]
        rows[self.crash_of_row[backwards]] = backwards
        return rows

    def rows_listed(self, which: np.ndarray) -> str:
        """The rows of the crashes marked, for a message."""
        return listing(self.row_ids(which))

    def row_ids(self, which: np.ndarray) -> np.ndarray:
        return self.table.row_id(self.first_row[which])


def read_crashes(table: Table, fields: CrashFields, monitor: Monitor) -> Crashes:
    """Rows that share an id are one crash, at its worst severity."""
    dates = read_dates(table, fields.dating, monitor)
    monitor.check()
    severity = read_severity(
        table,
        monitor,
        field=fields.severity,
        mapping=fields.severity_map,
        killed=fields.killed,
        serious=fields.serious,
        slight=fields.slight,
        injured=fields.injured,
    )
    monitor.check()
    if fields.id is None:
        every = np.arange(len(table))
        return Crashes(table, every, every, severity, dates.days, dates.years)

    crash = _crash_of_each_row(table, table.require(fields.id), dates, monitor)
    first_row = np.unique(crash, return_index=True)[1]
    worst = np.full(len(first_row), Severity.UNKNOWN, dtype=severity.dtype)
    for level in reversed(Severity):
        worst[crash[severity == level]] = level
    undated = Crashes(table, crash, first_row, worst, dates.days, dates.years)
    dated = undated.first_with(np.isfinite(dates.years))
    monitor.info(
        tr("By '{field}', the {rows:,} rows of '{table}' are {crashes:,} crashes.").format(
            field=fields.id, rows=len(table), table=table.name, crashes=len(first_row)
        )
    )
    return Crashes(table, crash, first_row, worst, dates.days[dated], dates.years[dated])


def _crash_of_each_row(table: Table, field: str, dates: Dates, monitor: Monitor) -> np.ndarray:
    column = table.frame[field]
    if column.dtype.kind in "iuf":
        key = pd.factorize(column)[0]
    else:
        codes, texts = distinct_texts(column)
        monitor.check()
        ids = np.array(
            [None if len(text) < 7 and is_blank(text) else text for text in texts], object
        )
        key = pd.factorize(ids)[0][codes]
    blank = np.flatnonzero(key < 0)
    key[blank] = len(key) + 1 + blank
    text = tr("Rows with no '{field}' are each counted as a crash: {rows}.")
    table.warn(blank, text, "id_blank", monitor, field=field)
    monitor.check()

    # Many police forces start their numbering again each year, or each day.
    day = np.where(np.isnat(dates.days), dates.years * 1000, dates.days.astype(np.int64))
    day = pd.Series(day).fillna(pd.Series(day).groupby(key).transform("first"))
    crash = pd.factorize(key * (len(key) + 1) + pd.factorize(day)[0] + 1)[0]
    extra = crash.max() + 1 - len(pd.unique(key))
    if extra:
        monitor.warn(
            tr(
                "Some values of '{field}' come back on other dates, and each date is counted as "
                "a crash of its own ({count:,} more). Check that it is the crash's id."
            ).format(field=field, count=extra),
            "id_reused",
            extra,
        )
    return crash
