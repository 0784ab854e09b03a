"""The people killed and hurt, from counts or from a table with a row for each person."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..i18n import tr
from ..monitor import Monitor
from ..reading.headings import has_word
from ..reading.records.crash_words import PERSON
from ..tables.severity import Severity, parse_severity, total_people
from .occasions import joint, labels
from .records import Crashes, CrashFields
from .tallies import crashes_by_kind

_COLUMNS = {"killed": "killed", "serious": "inj_ser", "slight": "inj_slight", "injured": "injured"}
_LEAST_SEVERE = {"killed": Severity.FATAL, "inj_ser": Severity.SERIOUS}
_REPEATING = 0.9


@dataclass(frozen=True, eq=False)
class Casualties:
    """`counts` has those of killed, inj_ser, inj_slight and injured that the table gives.

    It has a row for each row of the table if `by_row`, else for each crash.
    """

    counts: pd.DataFrame
    by_row: bool = False


def read_casualties(crashes: Crashes, fields: CrashFields, monitor: Monitor) -> Casualties:
    """A blank count adds nothing. Counts that repeat on the rows of nearly every crash are its
    totals."""
    table = crashes.table
    counts = pd.DataFrame(index=range(len(table)))
    for kind, column in _COLUMNS.items():
        if getattr(fields, kind):
            counts[column] = total_people(table, getattr(fields, kind), monitor)
    if fields.tallies:
        return Casualties(_shared_out(counts.fillna(0), crashes, fields))
    is_of_people = bool(fields.severity and has_word(fields.severity, PERSON))
    if len(crashes) == len(table):
        return Casualties(counts.fillna(0))
    has_counts = not counts.columns.empty
    if not has_counts and fields.severity:
        codes = parse_severity(table.frame[fields.severity], fields.severity_map).codes
        for level, column in zip(list(Severity)[:3], _COLUMNS.values()):
            counts[column] = np.where(codes == Severity.UNKNOWN, np.nan, codes == level)
    is_repeat = np.zeros(len(table), dtype=bool)
    if fields.person_id:
        person = labels(table.frame[fields.person_id])
        is_repeat = pd.Series(joint([crashes.crash_of_row, person])).duplicated().to_numpy()
        is_repeat = is_repeat & np.isfinite(person)
    if (is_of_people and not has_counts) or not _are_totals(
        counts[~is_repeat], crashes.crash_of_row[~is_repeat]
    ):
        monitor.info(tr("The rows of one crash have their own casualties, which are added up."))
        return Casualties(counts.fillna(0).mul(~is_repeat, axis=0), by_row=True)
    if has_counts:
        monitor.info(tr("The rows of each crash repeat its casualties, which are counted once."))
        return Casualties(counts.groupby(crashes.crash_of_row).max().fillna(0))
    return Casualties(pd.DataFrame(index=range(len(crashes))))


def _are_totals(counts: pd.DataFrame, crash: np.ndarray) -> bool:
    """Whether the rows agree in nearly every crash that has casualties and several rows."""
    if counts.columns.empty:
        return True
    # In a count that never says 0, a blank stands for it.
    counts = counts.fillna({name: 0 for name, column in counts.items() if not (column == 0).any()})
    by_crash = counts.groupby(crash)
    most, least = by_crash.max(), by_crash.min()
    telling = (by_crash.size() > 1) & (most > 0).any(axis=1)
    differing = (most > least).any(axis=1)
    return bool(differing.sum() <= (1 - _REPEATING) * telling.sum())


def _shared_out(counts: pd.DataFrame, crashes: Crashes, fields: CrashFields) -> pd.DataFrame:
    """The people of a row that counts crashes, shared among those that were bad enough.

    Located crashes each carry a copy of that row, so the copies are known by their numbers.
    """
    rows = crashes.first_row
    numbers = crashes_by_kind(crashes.table, fields.tallies, Monitor())[0]
    source = rows if crashes.is_counted else joint([*numbers.T, *counts.to_numpy().T])[rows]
    shared = pd.DataFrame(index=range(len(crashes)))
    for name, column in counts.items():
        can_hold = crashes.severity <= _LEAST_SEVERE.get(name, Severity.UNKNOWN)
        share = pd.Series(can_hold).groupby(source).transform("mean").to_numpy(dtype=float)
        each = ratio(column.to_numpy()[rows], numbers.sum(axis=1)[rows], empty=0)
        shared[name] = each * ratio(can_hold, share, empty=1)
    return shared
