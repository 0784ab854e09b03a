"""Finds the table in a grid of cells: its header, and the rows that are not records."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple, Union

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..limits import MAX_COLUMNS, MAX_ROWS
from ..monitor import Monitor
from .cells import as_text, plain
from .export import unguard

Cell = Union[str, float]

_HEAD_ROWS = 60
_MOST_CELLS = 400_000_000
# Short rows are filled out with blanks, which cost the file nothing.
_FREE_BLANKS = 50_000_000
_BLANKS_A_CELL = 100
_FIGURES = re.compile(r"[+-]?[0-9][0-9.,/:+ '-]*%?")


class Rows(NamedTuple):
    """A block of rows from a file, and the line on which each starts."""

    cells: list[list]
    lines: list[int]


@dataclass(frozen=True, eq=False)
class Column:
    """`cells[codes]` is the column. Its `cells`, which seldom repeat, are text or floats.

    `number` is its place in the file, from 1.
    """

    name: str
    codes: np.ndarray
    cells: np.ndarray
    number: int = 0

    @cached_property
    def filled(self) -> np.ndarray:
        return (self.cells != "")[self.codes]

    def only(self, rows: np.ndarray) -> Column:
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.cells)) > 0
        new_codes = (np.cumsum(used, dtype=np.int32) - 1)[codes]
        return Column(self.name, new_codes, self.cells[used], self.number)


def find_columns(
    blocks: Iterator[Rows], monitor: Monitor, *, delimited: bool
) -> tuple[list[Column], np.ndarray]:
    """The named columns below the header, and each row's line number."""
    head, filled = Rows([], []), []
    for block in blocks:
        filled += [len(head.cells) + at for at, row in enumerate(block.cells) if _filled(row)]
        head = Rows(head.cells + block.cells, head.lines + block.lines)
        if len(filled) >= _HEAD_ROWS:
            break
        head = Rows([head.cells[at] for at in filled], [head.lines[at] for at in filled])
        filled = list(range(len(filled)))
    if not filled:
        raise empty_table()
    if max(map(len, head.cells)) > MAX_COLUMNS:
        raise too_many_columns()
    filled = filled[:_HEAD_ROWS]
    top = Rows([head.cells[at] for at in filled], [head.lines[at] for at in filled])
    header, first = _find_header(top, monitor)
    start = filled[first] if first < len(filled) else len(head.cells)
    body: Iterator[Rows] = chain([Rows(head.cells[start:], head.lines[start:])], blocks)
    if delimited:
        body = _checked(body, len(header), monitor)
    columns, lines = _gather(body, len(header), monitor)
    header += [""] * (len(columns) - len(header))
    kept = [at for at, name in enumerate(header) if name or (columns[at][1] != "").any()]
    names = _distinct_names([header[at] or f"field_{at + 1}" for at in kept], monitor)
    return [Column(name, *columns[at], at + 1) for name, at in zip(names, kept)], lines


def is_figures(cell: Cell) -> bool:
    """Whether a cell looks like a number, percentage, date, time or chainage."""
    return not isinstance(cell, str) or bool(_FIGURES.fullmatch(plain(cell).strip()))


def has_values(block: Rows) -> bool:
    return any(map(_filled, block.cells))


def empty_table() -> BlackspotError:
    return BlackspotError(tr("It is empty. Choose a file or sheet with a table in it."))


def too_many_columns() -> BlackspotError:
    return BlackspotError(
        tr("It has more than {most:,} columns. Keep only those you need.").format(most=MAX_COLUMNS)
    )


def too_many_rows(most: int) -> BlackspotError:
    return BlackspotError(
        tr("It has more than {most:,} rows. Keep only the roads and years you need.").format(
            most=most
        )
    )


def _filled(row: list[Cell]) -> set[int]:
    return {at for at, cell in enumerate(row) if _tidy(cell) != ""}


def _tidy(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell if cell == cell else ""
    text = cell.replace("\u00a0", " ").strip().strip("\ufeff\u200b\x1a\0")
    # ="007" is how exports keep a spreadsheet from dropping zeros.
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else unguard(text)


def _find_header(top: Rows, monitor: Monitor) -> tuple[list[str], int]:
    """The columns' names, and the position of the first row after them."""
    rows, filled = top.cells, [_filled(row) for row in top.cells]
    # One row with a stray separator must not set the standard.
    widest = sorted(map(len, filled))[-1 if len(rows) < 5 else -2]
    full = [at for at, cells in enumerate(filled) if len(cells) > widest / 2]
    uses = Counter(chain.from_iterable(filled[at] for at in full))
    used = {column for column, count in uses.items() if count > len(full) / 2}
    # Exports often leave a first column of row numbers unnamed.
    covering = [at for at in full if used - {0} <= filled[at]] or full
    while len(covering) > 1 and _is_title(top, covering[0], covering[1]):
        del covering[0]
    at = covering[0]
    if _is_record(rows[at], [rows[later] for later in full if later > at]):
        named = [row for row in range(at) if len(filled[row]) >= max(len(used) / 2, 2)]
        if not named:
            _report_title(top, at, monitor)
            monitor.warn(
                tr("No header was found, so the fields are field_1, field_2 and so on."),
                "table_mended",
            )
            return [""] * max(map(len, rows)), at
        at = next((row for row in named[::-1] if not _is_record(rows[row], rows[at:])), named[0])
    names = [" ".join(as_text(_tidy(cell)).split()) for cell in rows[at]]
    if (
        at and len(filled[at - 1]) > 1
    ):  # The upper of two header rows names what the lower does not.
        upper = [" ".join(as_text(_tidy(cell)).split()) for cell in rows[at - 1]]
        names += [""] * (len(upper) - len(names))
        names = [name or above for name, above in zip(names, upper + [""] * len(names))]
    while names and not names[-1] and len(names) - 1 not in used:
        names.pop()
    _report_title(top, at, monitor)
    return names, at + 1


def _is_title(top: Rows, at: int, following: int) -> bool:
    """Whether a row as wide as the table is a note above the header, and not the header."""
    first = as_text(top.cells[at][0]).strip()
    set_apart = top.lines[at + 1] > top.lines[at] + 1 and any(map(is_figures, top.cells[-1]))
    is_marked = first.endswith(":") or (first.startswith("#") and len(first) > 1)
    return (is_marked or set_apart) and not any(map(is_figures, top.cells[following]))


def _is_record(row: list[Cell], later: list[list[Cell]]) -> bool:
    """Whether `row` has figures wherever the `later` rows do, and so cannot be their header."""
    numeric = [
        at
        for at in _filled(row)
        if sum(is_figures(other[at]) for other in later if at < len(other)) > len(later) / 2
    ]
    if not numeric or not all(is_figures(row[at]) for at in numeric):
        return False
    # Years and speed classes head columns too: site, 2019, 2020 or site, 40-50, 50-60.
    starts = [re.match(r"[0-9]*", as_text(row[at]).strip())[0] for at in sorted(numeric)]  # type: ignore[index]
    rising = all(a and b and (len(a), a) < (len(b), b) for a, b in zip(starts, starts[1:]))
    label_recurs = any(other[:1] == row[:1] for other in later)
    is_year = re.fullmatch(r"(19|20)[0-9]{2}", as_text(row[numeric[0]]))
    return not (rising and (len(starts) > 1 or is_year) and 0 not in numeric and not label_recurs)


def _report_title(top: Rows, count: int, monitor: Monitor) -> None:
    for row, line in zip(top.cells[:count], top.lines):
        text = " ".join(" ".join(map(as_text, row)).split())[:80]
        monitor.info(tr("Skipped row {row}, above the header: {text}").format(row=line, text=text))


def _checked(blocks: Iterator[Rows], width: int, monitor: Monitor) -> Iterator[Rows]:
    """Refuses rows longer than the header, whose values have slid into the wrong fields."""
    short = []
    for block in blocks:
        if set(map(len, block.cells)) != {width}:
            for row, line in zip(*block):
                if len(row) > width and any(map(_tidy, row[width:])):
                    raise BlackspotError(
                        tr(
                            "Line {line} has {found} values, but the header has {width}. Put "
                            "quotation marks round any value that holds the separator, or add "
                            "the missing name to the header."
                        ).format(line=line, found=len(row), width=width)
                    )
                del row[width:]
                if 1 < len(row) < width and _filled(row):
                    short.append(line)
        yield block
    if short:
        monitor.warn(
            tr(
                "These lines have fewer values than the header, and their last fields were left "
                "blank: {lines}."
            ).format(lines=listing(short)),
            "table_mended",
            rows=short,
        )


def _gather(
    blocks: Iterator[Rows], width: int, monitor: Monitor
) -> tuple[list[tuple[np.ndarray, np.ndarray]], np.ndarray]:
    """Each column's codes and distinct cells. Keeping only those saves most of the memory."""
    pieces: list[list[tuple[np.ndarray, np.ndarray]]] = [[] for _ in range(width)]
    lines, count, given = [np.zeros(0, dtype=np.int64)], 0, 0
    blank = np.array([""], dtype=object)
    for rows, numbers in blocks:
        lengths = set(map(len, rows))
        while len(pieces) < max(lengths, default=0):
            pieces.append([(np.zeros(count, dtype=np.int32), blank)])
        count += len(rows)
        if count > MAX_ROWS:
            raise too_many_rows(MAX_ROWS)
        if count * len(pieces) > _MOST_CELLS:
            raise BlackspotError(
                tr("It has more than {most:,} cells. Keep only the columns you need.").format(
                    most=_MOST_CELLS
                )
            )
        given += sum(map(len, rows))
        if count * len(pieces) > _FREE_BLANKS + _BLANKS_A_CELL * given:
            raise BlackspotError(
                tr(
                    "Nearly all of its rows are far shorter than its widest, of {width:,} columns. "
                    "Remove the stray columns or lines."
                ).format(width=len(pieces))
            )
        if lengths != {len(pieces)}:
            rows = [row + [""] * (len(pieces) - len(row)) for row in rows]
        grid = np.array(rows, dtype=object).reshape(len(rows), len(pieces))
        for at, piece in enumerate(pieces):
            codes, cells = pd.factorize(grid[:, at])
            piece.append((codes.astype(np.int32), _tidied(cells)))
        lines.append(np.array(numbers, dtype=np.int64))
    columns = []
    while pieces:
        monitor.check()
        columns.append(_joined(pieces.pop(0)))
    return columns, np.concatenate(lines)


def _joined(pieces: list[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    starts = np.cumsum([0] + [len(cells) for _, cells in pieces])
    codes = np.concatenate([codes + start for (codes, _), start in zip(pieces, starts.tolist())])
    cells = np.concatenate([cells for _, cells in pieces])
    if len(cells) > 100_000 and len(cells) > 0.99 * (cells != "")[codes].sum():
        return codes.astype(np.int32), cells  # Ids and coordinates: merging would save nothing.
    merged, distinct = pd.factorize(cells)
    return merged.astype(np.int32)[codes], distinct


def _tidied(cells: np.ndarray) -> np.ndarray:
    texts = cells.tolist()
    if set(map(type, texts)) == {str}:
        joined = "".join(texts)
        if not any(mark in joined for mark in "='\u00a0\ufeff\u200b\x1a\0"):
            return np.array(list(map(str.strip, texts)), dtype=object)
    return np.array(list(map(_tidy, texts)), dtype=object)


def _distinct_names(names: list[str], monitor: Monitor) -> list[str]:
    taken = {name.casefold() for name in names}
    seen: set[str] = set()
    distinct = []
    for name in names:
        new, number = name, 1
        while new.casefold() in (seen if number == 1 else taken):
            number += 1
            new = f"{name}_{number}"
        if new != name:
            monitor.warn(
                tr("Two columns are called '{name}'. The later one is now '{new}'.").format(
                    name=name, new=new
                ),
                "table_mended",
            )
        seen.add(new.casefold())
        taken.add(new.casefold())
        distinct.append(new)
    return distinct
