"""Cells that stand for the cell above: merged cells and ditto marks. A blank one does not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from .layout import Column


class Merge(NamedTuple):
    """`column` counts from 1, and `top` and `bottom` are lines."""

    column: int
    top: int
    bottom: int


def _in_any_case(*marks: str) -> frozenset[str]:
    return frozenset(spell(mark) for mark in marks for spell in (str, str.upper, str.title))


_DITTO = _in_any_case(
    *(
        '"',
        '""',
        "''",
        "”",
        "“",
        "„",
        "″",
        "〃",
        "»",
        ",,",
        '-"-',
        '- " -',
        "-//-",
        "-do-",
        "- do -",
    ),
    *("do.", "ditto", "dito", "idem", "ídem", "same as above", "as above", "ایضاً", "ايضا"),
)
# DO is also "damage only", so it is a ditto mark only in a table with it in several columns.
_BARE_DO = _in_any_case("do")


def filled_down(
    columns: list[Column], lines: np.ndarray, merges: Sequence[Merge], monitor: Monitor
) -> list[Column]:
    marked = [(_DITTO | _BARE_DO).intersection(column.cells.tolist()) for column in columns]
    if sum(bool(marks & _BARE_DO) for marks in marked) < 2:
        marked = [marks - _BARE_DO for marks in marked]
    spans = defaultdict(list)
    for merge in merges:
        spans[merge.column].append((merge.top, merge.bottom))

    filled, names, is_changed = list(columns), [], np.zeros(len(lines), dtype=bool)
    for at, (column, marks) in enumerate(zip(columns, marked)):
        if not (marks or column.number in spans) or len(lines) == 0:
            continue
        monitor.check()
        repeats = np.array([cell in marks for cell in column.cells])[column.codes]
        repeats |= _is_covered(lines, spans[column.number])
        repeats[0] = False
        if repeats.any():
            origin = np.maximum.accumulate(np.where(repeats, 0, np.arange(len(lines))))
            filled[at] = column.only(origin)
            names.append(f"'{column.name}'")
            is_changed |= repeats
    if names:
        text = tr("Merged cells or ditto marks in {fields} take the value above them: rows {rows}.")
        rows = lines[is_changed]
        monitor.warn(
            text.format(fields=listing(names), rows=listing(rows)), "table_mended", rows=rows
        )
    return filled


def _is_covered(lines: np.ndarray, spans: list[tuple[int, int]]) -> np.ndarray:
    """Which lines are in a merged cell that starts on an earlier record, and not in the header."""
    tops, bottoms = np.array(sorted([(-1, -1), *spans]), dtype=np.int64).T
    latest = np.searchsorted(tops, lines) - 1
    return (lines <= bottoms[latest]) & np.isin(tops, lines)[latest]
