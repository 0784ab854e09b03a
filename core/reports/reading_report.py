"""How each column was read and why, as a table for a report or for an output."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import pandas as pd

from ..choices import Role
from ..i18n import tr
from ..monitor import Monitor
from ..reading.headings import sample_rows
from ..reading.record import Reading
from ..tables.cells import as_text
from ..tables.table import Table
from .page import Page

_EXAMPLES, _LONGEST_EXAMPLE = 3, 24


def reading_table(readings: Sequence[Reading], tables: Iterable[Table]) -> pd.DataFrame:
    """A row for each role of each table. `role` is a stable code, and `field` NULL for none."""
    by_name = {table.name: table for table in tables}
    names = list(dict.fromkeys(one.table for one in readings))
    rows = [
        (
            one.table,
            one.role.name.lower(),
            ", ".join(one.fields) or None,
            _examples(by_name.get(one.table), one.fields),
            one.evidence,
        )
        for one in sorted(readings, key=lambda one: (names.index(one.table), one.role))
    ]
    return pd.DataFrame(
        rows, columns=["input", "role", "field", "examples", "evidence"], dtype=object
    )


def what_was_done(monitor: Monitor) -> list[str]:
    """The log, less what a report gives elsewhere: the findings and the reading."""
    readings = {one.text for one in monitor.readings}
    return [note.text for note in monitor.notes if not (note.is_warning or note.text in readings)]


def add_reading(page: Page, reading: pd.DataFrame) -> None:
    page.heading(tr("How the files were read"))
    page.paragraph(
        tr(
            "If a column is wrong, choose the right one in the dialog. If none is right, tick its "
            "role under “Do not look for”."
        )
    )
    for name, rows in reading.groupby("input", sort=False):
        page.heading(name, 3)
        shown = {
            tr("Role"): [Role[code.upper()].label for code in rows["role"]],
            tr("Column"): rows["field"].tolist(),
            tr("Such as"): rows["examples"].tolist(),
            tr("Why"): [text[:1].upper() + text[1:] for text in rows["evidence"]],
        }
        page.table(pd.DataFrame(shown, dtype=object))


def _examples(table: Table | None, fields: Sequence[str]) -> str | None:
    if table is None or not fields or not all(name in table.frame for name in fields):
        return None
    rows = table.frame[list(dict.fromkeys(fields))].iloc[sample_rows(len(table), 50)].dropna()
    texts = (" | ".join(map(_shown, row)) for row in rows.itertuples(index=False))
    # A row of noughts shows least.
    distinct = sorted(dict.fromkeys(texts), key=lambda text: not text.strip("0 |"))
    return "; ".join(distinct[: max(_EXAMPLES // len(fields), 1)]) or None


def _shown(value: object) -> str:
    text = as_text(round(value, 5) if isinstance(value, float) else value)
    return text.removesuffix(" 00:00:00")[:_LONGEST_EXAMPLE]
