"""Streams XML out of a zip archive, which is what XLSX and ODS files are."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from xml.parsers import expat

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_SHEET_ROWS
from ..monitor import Monitor
from .layout import Cell, Rows, too_many_columns, too_many_rows

_BLOCK = 1 << 19
_DEEPEST = 200
_LAST_ROW_NUMBER = 2**31
_LONGEST_TAG = 20_000_000
_CELLS_AT_ONCE = 200_000
# Repeats and gaps cost no XML, so a few bytes could otherwise ask for any number of cells.
_FREE_CELLS = 20_000_000
_CELLS_A_BYTE = 4
ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError, LookupError),
    *(OSError, OverflowError, RuntimeError, ValueError),
)


class Handler:
    """Receives the elements of an XML part by their names without a prefix."""

    def __init__(self) -> None:
        self.text: list[str] = []
        self.depth = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Called at each opening tag."""

    def end(self, name: str) -> None:
        """Called at each closing tag."""


class SheetHandler(Handler):
    """Gathers a sheet's rows, and what the user should know about them."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = Rows([], [])
        self.row: list[Cell] = []
        self.line = 0
        self.is_hidden = False
        self.uncomputed = 0
        self.merged_rows: list[int] = []
        self._hidden_rows: list[int] = []
        self._errors: dict[int, str] = {}
        self._count = self._widest = self._most_cells = 0

    def put(self, column: int, value: Cell, repeats: int = 1) -> None:
        if value != "":
            if column + repeats > MAX_COLUMNS:
                raise too_many_columns()
            if column < len(self.row):
                self.row[column : column + repeats] = [value] * repeats
            else:
                self.row += [""] * (column - len(self.row)) + [value] * repeats

    def error(self, shown: str) -> str:
        """Notes a formula that failed. Its cell keeps the text, which no method takes for 0."""
        self._errors.setdefault(self.line, shown)
        return shown

    def end_row(self, repeats: int = 1) -> None:
        if self.row:
            self._count += repeats
            self._widest = max(self._widest, len(self.row))
            if self._count > MAX_SHEET_ROWS:
                raise too_many_rows(MAX_SHEET_ROWS)
            if self._count * self._widest > self._most_cells:
                raise _too_large()
            if not 0 <= self.line < _LAST_ROW_NUMBER:
                raise damaged()
            lines = range(self.line, self.line + repeats)
            self.rows.cells.extend([self.row] * repeats)
            self.rows.lines.extend(lines)
            if self.is_hidden:
                self._hidden_rows.extend(lines)
        self.row = []

    def stream(self, book: zipfile.ZipFile, part: str, monitor: Monitor) -> Iterator[Rows]:
        self._most_cells = _FREE_CELLS + _CELLS_A_BYTE * book.getinfo(part).file_size
        for share in feed(book, part, self):
            monitor.progress(share)
            (cells, lines), self.rows = self.rows, Rows([], [])
            at_once = _CELLS_AT_ONCE // max(self._widest, 10)
            for at in range(0, len(cells), at_once):
                monitor.check()
                yield Rows(cells[at : at + at_once], lines[at : at + at_once])
        self._report(monitor)

    def _report(self, monitor: Monitor) -> None:
        if self._hidden_rows:
            monitor.warn(
                tr(
                    "{count:,} rows are hidden or filtered out in the sheet, and were read like "
                    "the others: rows {rows}. To leave them out, copy the visible rows to a new "
                    "sheet."
                ).format(count=len(self._hidden_rows), rows=listing(self._hidden_rows)),
                "hidden_rows",
                rows=self._hidden_rows,
            )
        if self._errors:
            shown = (f"{line} ({text[:20]})" for line, text in self._errors.items())
            monitor.warn(
                tr(
                    "Formulas give an error, and so no value, in rows {rows}. Correct or clear "
                    "those cells."
                ).format(rows=listing(shown)),
                "cells_lost",
            )
        if self.uncomputed:
            monitor.warn(
                tr(
                    "{count:,} formulas have no stored result and were read as blank. Open the "
                    "file in a spreadsheet program and save it."
                ).format(count=self.uncomputed),
                "cells_lost",
                self.uncomputed,
            )
        if self.merged_rows:
            monitor.warn(
                tr(
                    "Cells are merged down from rows {rows}. Only the first row of each has the "
                    "value; unmerge and fill them if the others need it."
                ).format(rows=listing(sorted(set(self.merged_rows)))),
                "cells_lost",
                rows=sorted(set(self.merged_rows)),
            )


@contextmanager
def open_book(path: Path) -> Iterator[zipfile.ZipFile]:
    """The archive, in a `with` block that turns any sign of damage into a clear error."""
    try:
        with zipfile.ZipFile(path) as book:
            require_bounded(book)
            yield book
    except (*ZIP_FAULTS, expat.ExpatError) as error:
        raise damaged() from error


def require_bounded(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    # Sheets shrink by a factor of 10 to 100, and an archive made to fill memory by 1,000.
    if sum(part.file_size for part in parts) > MAX_FILE_BYTES or any(
        part.file_size > max(20_000_000, 400 * part.compress_size) for part in parts
    ):
        raise _too_large()
    # No spreadsheet uses another method, and those unpack without a bound.
    if {part.compress_type for part in parts} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise zipfile.BadZipFile


def feed(book: zipfile.ZipFile, part: str, handler: Handler) -> Iterator[float]:
    """Parses `part` a block at a time, and yields the share done."""

    def refuse(*_: object) -> None:
        raise damaged()  # No spreadsheet declares entities, which can expand without end.

    def start(tag: str, attributes: dict[str, str]) -> None:
        handler.depth += 1
        if handler.depth > _DEEPEST:
            raise damaged()
        handler.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        handler.end(tag.rpartition(":")[2])
        handler.depth -= 1

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = handler.text.append
    with book.open(part) as file:
        while block := file.read(_BLOCK):
            parser.Parse(block, False)
            # An unfinished tag is parsed again with every block.
            if file.tell() - parser.CurrentByteIndex > _LONGEST_TAG:
                raise damaged()
            yield file.tell() / book.getinfo(part).file_size
    parser.Parse(b"", True)
    yield 1.0


def choose_sheet(names: list[str], wanted: str) -> int:
    """The position of the sheet with this name or, failing that, this number counted from 1."""
    wanted = wanted.strip()
    for spell in (str, lambda name: name.strip().casefold()):
        if spell(wanted) in (spelt := list(map(spell, names))):
            return spelt.index(spell(wanted))
    if wanted in (numbers := [str(number + 1) for number in range(len(names))]):
        return numbers.index(wanted)
    raise BlackspotError(
        tr("It has no sheet '{sheet}'. Choose one of: {names}.").format(
            sheet=wanted, names=listing(names, 30)
        )
    )


def report_sheet(names: list[str], chosen: int, asked: bool, monitor: Monitor) -> None:
    if asked or len(names) == 1:
        monitor.info(tr("Read the sheet '{sheet}'.").format(sheet=names[chosen]))
    else:
        monitor.warn(
            tr(
                "Only the sheet '{sheet}' was read. For another ({others}), use Import table and "
                "give the sheet ([[sheet]])."
            ).format(sheet=names[chosen], others=listing(names[:chosen] + names[chosen + 1 :])),
            "sheets_unread",
            len(names) - 1,
        )


def clock_text(seconds: float) -> str:
    return (datetime.min + timedelta(seconds=round(seconds))).time().isoformat()


def damaged() -> BlackspotError:
    return BlackspotError(
        tr(
            "It is damaged, or is not an XLSX or ODS spreadsheet. Open it in a spreadsheet "
            "program and save it again."
        )
    )


def _too_large() -> BlackspotError:
    return BlackspotError(
        tr("It unpacks to far more than a table of its size can hold. Save the sheet as CSV.")
    )
