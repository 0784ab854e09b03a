"""Tables in which a row stands for several crashes, or for none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks.quantities import AMOUNT
from ..checks.values import read_values
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.severity import Severity
from ..tables.table import Table

MOST_CRASHES = 20_000_000


@dataclass(frozen=True)
class Tally:
    """A field that counts crashes: all of them, or those of one severity or year."""

    field: str
    severity: Severity | None = None
    year: int | None = None


@dataclass(frozen=True, eq=False)
class Counted:
    """The row of each crash, in order, with what its tally says of it: else unknown, and NaN."""

    row: np.ndarray
    severity: np.ndarray
    years: np.ndarray


def count_crashes(table: Table, tallies: Sequence[Tally], monitor: Monitor) -> Counted:
    """What a total has beyond its parts is of unknown severity. A row's worst crashes are first."""
    numbers, kinds = crashes_by_kind(table, tallies, monitor)
    if not 0 < numbers.sum() <= MOST_CRASHES:
        text = tr("'{table}' counts {count:,.0f} crashes in {fields}. Check [[count_field]].")
        fields = listing(f"'{tally.field}'" for tally in tallies)
        raise BlackspotError(text.format(table=table.name, count=numbers.sum(), fields=fields))
    cell = np.repeat(np.arange(numbers.size), numbers.astype(np.int64).ravel())
    row, kind = np.divmod(cell, len(kinds))
    severity, years = np.array(kinds, dtype=float).T
    return Counted(row, severity.astype(np.int8)[kind], years[kind])


def crashes_by_kind(
    table: Table, tallies: Sequence[Tally], monitor: Monitor
) -> tuple[np.ndarray, list[tuple[Severity, int | None]]]:
    """A column of numbers for each severity and year, and those."""
    columns: dict[tuple[Severity, int | None], np.ndarray] = {}
    for tally in sorted(tallies, key=lambda tally: tally.severity is None):
        values = read_values(table, tally.field, monitor, AMOUNT)
        table.refuse(tally.field, values % 1 > 0, tr("is not a whole number of crashes"))
        is_unknown = np.isnan(values)
        if tally.severity is not None or not (values == 0).any():
            # Where 0 is never written, a blank stands for it, unless no row is without a crash.
            is_unknown &= table.frame[tally.field].notna().to_numpy() | (len(tallies) == 1)
        values = np.nan_to_num(values)
        if tally.severity is None:
            parts = sum(one for (_, year), one in columns.items() if year == tally.year)
            is_unknown &= parts == 0
            values = np.maximum(values - parts, 0)
        text = tr(
            "'{table}', field '{field}': the number of crashes is not known in some rows, and none "
            "is counted for them, so their road looks safer than it may be. Give the numbers, or "
            "0. Rows: {rows}."
        )
        table.warn(is_unknown, text, "count_doubtful", monitor, field=tally.field)
        kind = (Severity.UNKNOWN if tally.severity is None else tally.severity, tally.year)
        columns[kind] = columns.get(kind, 0) + values
    kinds = sorted(columns, key=lambda kind: kind[0])
    return np.column_stack([columns[kind] for kind in kinds]), kinds
