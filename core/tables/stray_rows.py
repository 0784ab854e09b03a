"""Rows below the header that are not records: blanks, totals, notes and repeated headers."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from .cells import as_text, batches, is_blank
from .layout import Cell, Column, is_figures
from .numbers import parse_numbers

_TOTAL_WORDS = (
    "total|totals|totais|totale|totaux|sum|soma|suma|summe|gesamt|insgesamt|jumla|average|mean"
    "|razem|celkem|ድምር|ጠቅላላ|کل|میزان"
)
_TOTAL = re.compile(
    rf"(?:(?:grand|sub|sous)[ -]?)?(?:{_TOTAL_WORDS})(?!\w).{{0,30}}|.{{1,30}} (?:sub-?)?total:?",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[-=_ ]*|[(\[].*[)\]]|km|m|mi|km/h|mph|s|%|veh/\w+|deg|°")
_NOTE = re.compile(r"[#*`]|//|\S.*[\s:]", re.DOTALL)


def records(columns: list[Column], lines: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Which rows are records. Every other row is logged."""
    filled = np.array([column.filled for column in columns])
    counts = filled.sum(axis=0)
    blank = counts == 0
    units = np.zeros(len(lines), dtype=bool)
    for row in np.flatnonzero(~blank)[: int(len(columns) > 1)]:
        units[row] = all(_UNIT.fullmatch(as_text(cell)) for cell in _row(columns, row))
    echoes = np.zeros(len(lines), dtype=np.int16)
    for column in columns:
        monitor.check()
        echoes += (column.cells == column.name)[column.codes]
    headers = echoes > len(columns) / 2
    notes = _notes(columns, filled, counts) | units
    totals = _totals(columns, filled, ~(blank | headers | notes), monitor)

    for skipped, message in (
        (blank, tr("Skipped {count:,} blank rows: {rows}.")),
        (headers, tr("Skipped {count:,} rows that repeat the header: {rows}.")),
    ):
        if skipped.any():
            monitor.info(message.format(count=skipped.sum(), rows=listing(lines[skipped])))
    for skipped, message in (
        (totals, tr("Skipped as totals: rows {rows}.")),
        (notes, tr("Skipped as notes: rows {rows}.")),
    ):
        if skipped.any():
            shown = (f"{lines[row]} ({_text(columns, row)})" for row in np.flatnonzero(skipped))
            monitor.warn(
                message.format(rows=listing(shown, 30)), "rows_skipped", rows=lines[skipped]
            )
    return ~(blank | headers | totals | notes)


def _row(columns: list[Column], row: int) -> list:
    return [column.cells[column.codes[row]] for column in columns]


def _text(columns: list[Column], row: int) -> str:
    return " ".join(" ".join(map(as_text, _row(columns, row))).split())[:40]


def _notes(columns: list[Column], filled: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Lone sentences in the first column: any below the last record, and # comments anywhere."""
    notes = np.zeros(len(counts), dtype=bool)
    wider = np.flatnonzero(counts > 1)
    lone = np.flatnonzero(filled[0] & (counts == 1))
    if len(wider) == 0:
        return notes
    first = columns[0]
    # In a column of names, a lone name is a record whose other fields are blank.
    holds_words = np.mean([bool(_NOTE.match(str(c))) for c in first.cells[first.codes[wider[:99]]]])
    for row in lone.tolist():
        cell = first.cells[first.codes[row]]
        if not is_figures(cell) and _NOTE.match(cell):
            is_sentence = holds_words < 0.5 or ":" in cell or counts[row - 1] == 0 or notes[row - 1]
            notes[row] = cell.startswith(("# ", "//")) or (row > wider[-1] and is_sentence)
    return notes


def _totals(
    columns: list[Column], filled: np.ndarray, usable: np.ndarray, monitor: Monitor
) -> np.ndarray:
    """Rows with a word like Total before nothing but figures, and a last row of bare sums.

    Total is also a petrol station, so a labelled row counts only if it leaves blank a field that
    records fill, puts the word in a field of figures, or is the last.
    """
    totals = np.zeros(len(usable), dtype=bool)
    rows = np.flatnonzero(usable)
    if len(rows) < 2:
        return totals
    usual = filled[:, usable].mean(axis=1) > 0.5
    first_filled = filled.argmax(axis=0)
    for at in np.unique(first_filled[usable]).tolist():
        column = columns[at]
        labels = np.concatenate(list(map(_total_labels, batches(column.cells, monitor))))
        sample = column.cells[column.codes[rows[:99]]]
        of_figures = np.mean([is_figures(cell) for cell in sample]) >= 0.5
        for row in np.flatnonzero(usable & (first_filled == at) & labels[column.codes]).tolist():
            others = _row(columns, row)[at + 1 :]
            totals[row] = all(is_figures(cell) or is_blank(cell) for cell in others) and (
                of_figures or row == rows[-1] or (usual & ~filled[:, row]).any()
            )
    last = rows[-1]
    if not totals[last] and len(rows) > 3 and usual[0] and not filled[0, last]:
        above = usable & ~totals & (np.arange(len(usable)) < last)
        summed = (column for column, has in zip(columns, filled[:, last]) if has)
        totals[last] = all(_is_sum(column, above, last) for column in summed)
    return totals


def _total_labels(cells: list[Cell]) -> np.ndarray:
    texts = list(map(str, cells))
    joined = "\n".join(texts).lower()
    if not any(word in joined for word in _TOTAL_WORDS.split("|")):
        return np.zeros(len(cells), dtype=bool)
    return np.array([bool(_TOTAL.fullmatch(text)) for text in texts])


def _is_sum(column: Column, above: np.ndarray, last: int) -> bool:
    if not is_figures(column.cells[column.codes[last]]):
        return False
    cells = pd.Series(column.cells, dtype=object)
    values = parse_numbers(cells, thousands=False, in_percent=True).values
    return bool(np.isclose(np.nansum(values[column.codes[above]]), values[column.codes[last]]))
