"""From the rows of a police table to crashes, each with a date and a severity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import listing
from ..monitor import Monitor
from ..tables.dates import Dates
from ..tables.severity import Precedence, Severity, read_severity
from ..tables.table import Table
from .dating import Dating, read_dates
from .ids import crashes_by_id
from .occasions import Occasions
from .tallies import Tally, count_crashes
from .twins import Twinning, with_twins_merged


@dataclass(frozen=True)
class CrashFields:
    """Which fields of a crash table say what. `killed` and the three after it count people.

    `tallies` count crashes. Unless `is_counted`, each of those crashes has its own row already.
    Without `twinning`, rows with one date and place are not looked into.
    """

    id: str | None = None
    dating: Dating = field(default_factory=Dating)
    severity: str | None = None
    severity_map: str = ""
    killed: Sequence[str] = ()
    serious: Sequence[str] = ()
    slight: Sequence[str] = ()
    injured: Sequence[str] = ()
    precedence: Precedence = Precedence.WORSE
    tallies: Sequence[Tally] = ()
    is_counted: bool = False
    twinning: Twinning | None = None
    person_id: str | None = None


@dataclass(frozen=True, eq=False)
class Crashes:
    """In the order of their first rows. `crash_of_row` is by row of `table`, the rest by crash.

    `days` is datetime64[D], NaT where unknown; `years` is NaN where unknown.

    If `is_counted`, a row may be the `first_row` of several crashes or of none, and `crash_of_row`
    gives only the first of them, or -1.
    """

    table: Table
    crash_of_row: np.ndarray
    first_row: np.ndarray
    severity: np.ndarray
    days: np.ndarray
    years: np.ndarray
    is_counted: bool = False
    month_of_row: np.ndarray | None = None
    """As `Dates.months`."""

    def __len__(self) -> int:
        return len(self.first_row)

    @property
    def months(self) -> np.ndarray:
        """datetime64[M], which may be known where the day is not."""
        if self.month_of_row is None:
            return self.days.astype("datetime64[M]")
        return self.month_of_row[self.first_with(~np.isnat(self.month_of_row))]

    @cached_property
    def earliest_days(self) -> np.ndarray:
        """`days`, with the first of its month for a crash of which only that is known."""
        if self.month_of_row is None:
            return self.days
        return np.where(np.isnat(self.days), self.months.astype("datetime64[D]"), self.days)

    def first_with(self, known: np.ndarray) -> np.ndarray:
        """Each crash's first row that is `known`, or else its first row."""
        rows = self.first_row.copy()
        if self.is_counted:
            return rows
        backwards = np.flatnonzero(known)[::-1]
        rows[self.crash_of_row[backwards]] = backwards
        return rows

    def with_own_rows(self, field: str) -> Crashes:
        """The same crashes, such that `crash_of_row` reaches them all in reading `field`."""
        if not self.is_counted:
            return self
        frame = self.table.frame[[field]].iloc[self.first_row].reset_index(drop=True)
        table = Table(self.table.name, frame, self.table.row_id(self.first_row))
        every = np.arange(len(self))
        return Crashes(table, every, every, self.severity, self.days, self.years)

    def rows_listed(self, which: np.ndarray) -> str:
        """The rows of the crashes marked, for a message."""
        return listing(self.table.row_id(np.unique(self.first_row[which])))

    def row_ids(self, which: np.ndarray) -> np.ndarray:
        return self.table.row_id(self.first_row[which])


def read_crashes(table: Table, fields: CrashFields, monitor: Monitor) -> Crashes:
    """The rows of one crash count once, at their worst severity, and a row that counts crashes
    counts that often."""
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
        precedence=fields.precedence,
    )
    monitor.check()
    if fields.is_counted:
        return _counted(table, fields, dates, severity, monitor)
    crash, occasions = np.arange(len(table)), Occasions.of(table, dates, fields.dating.date)
    if fields.id is not None:
        crash = crashes_by_id(table.require(fields.id), occasions, monitor)
    if fields.twinning is not None:
        crash = with_twins_merged(crash, occasions, fields.twinning, monitor)
    if crash.max(initial=-1) + 1 == len(table):
        return Crashes(
            table, crash, crash, severity, dates.days, dates.years, month_of_row=dates.months
        )

    first_row = np.unique(crash, return_index=True)[1]
    worst = np.full(len(first_row), Severity.UNKNOWN, dtype=severity.dtype)
    for level in reversed(Severity):
        worst[crash[severity == level]] = level
    undated = Crashes(
        table, crash, first_row, worst, dates.days, dates.years, month_of_row=dates.months
    )
    with_day, with_year = (
        undated.first_with(np.isfinite(one)) for one in (dates.days, dates.years)
    )
    return replace(undated, days=dates.days[with_day], years=dates.years[with_year])


def _counted(
    table: Table, fields: CrashFields, dates: Dates, of_row: np.ndarray, monitor: Monitor
) -> Crashes:
    counted = count_crashes(table, fields.tallies, monitor)
    row = counted.row
    rows, first_crash = np.unique(row, return_index=True)
    crash_of_row = np.full(len(table), -1)
    crash_of_row[rows] = first_crash
    # A stated severity is that of all a row's crashes. Its dead and injured prove only the worst.
    stated = read_severity(table, Monitor(), field=fields.severity, mapping=fields.severity_map)
    severity = np.where(of_row == Severity.DAMAGE, of_row, stated)[row]
    if all(tally.severity is None for tally in fields.tallies):
        severity[first_crash] = of_row[rows]
    severity = np.where(counted.severity == Severity.UNKNOWN, severity, counted.severity)
    has_own_year = np.isfinite(counted.years)
    days = np.where(has_own_year, np.datetime64("NaT", "D"), dates.days[row])
    years = np.where(has_own_year, counted.years, dates.years[row])
    months = None if has_own_year.any() else dates.months
    return Crashes(table, crash_of_row, row, severity, days, years, True, months)
