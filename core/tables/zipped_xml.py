"""Streams XML out of a zip archive, which is what XLSX and ODS files are."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from xml.parsers import expat

from ..errors import BlackspotError
from ..i18n import tr
from ..limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_SHEET_ROWS
from ..monitor import Monitor
from .filling import Merge
from .layout import Cell, Rows, too_many_columns, too_many_rows
from .sheets import Sheet

Blocks = Iterator[tuple[Sheet, Rows]]

_BLOCK = 1 << 19
_DEEPEST = 200
_LAST_ROW_NUMBER = 2**31
_LONGEST_TAG = 20_000_000
_CELLS_AT_ONCE = 200_000
# Repeats and gaps cost no XML, so a few bytes could otherwise ask for any number of cells.
FREE_CELLS = 20_000_000
CELLS_A_BYTE = 4
# Sheets shrink by a factor of 10 to 100, and an archive made to fill memory by 1,000.
_MOST_SHRINKING = 400
_FREE_BYTES = 20_000_000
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
    """Gathers the rows of a workbook's sheets, one sheet after another."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet([""], 0)
        self.row: list[Cell] = []
        self.line = 0
        self.is_hidden = False
        self._waiting: list[tuple[Sheet, Rows]] = []
        self._count = self._widest = 0
        self._cells_left = FREE_CELLS

    def begin(self, sheet: Sheet) -> None:
        self._cells_left -= self._count * self._widest
        self.sheet, self.line, self._count, self._widest = sheet, 0, 0, 0

    def merge(self, column: int, top: int, bottom: int) -> None:
        if 0 <= top < bottom < _LAST_ROW_NUMBER:
            self.sheet.merges.append(Merge(column + 1, top, bottom))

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
        self.sheet.errors.setdefault(self.line, shown)
        return shown

    def end_row(self, repeats: int = 1) -> None:
        if self.row:
            self._count += repeats
            self._widest = max(self._widest, len(self.row))
            if self._count > MAX_SHEET_ROWS:
                raise too_many_rows(MAX_SHEET_ROWS)
            if self._count * self._widest > self._cells_left:
                raise too_large()
            if not 0 <= self.line < _LAST_ROW_NUMBER:
                raise damaged()
            lines = range(self.line, self.line + repeats)
            if not self._waiting or self._waiting[-1][0] is not self.sheet:
                self._waiting.append((self.sheet, Rows([], [])))
            rows = self._waiting[-1][1]
            rows.cells.extend([self.row] * repeats)
            rows.lines.extend(lines)
            if self.is_hidden:
                self.sheet.hidden_rows.extend(lines)
        self.row = []

    def stream(self, book: zipfile.ZipFile, part: str, monitor: Monitor) -> Blocks:
        self._cells_left += CELLS_A_BYTE * book.getinfo(part).file_size
        for share in feed(book, part, self):
            monitor.progress(share)
            waiting, self._waiting = self._waiting, []
            for sheet, (cells, lines) in waiting:
                at_once = _CELLS_AT_ONCE // max(*map(len, cells), 10)
                for at in range(0, len(cells), at_once):
                    monitor.check()
                    yield sheet, Rows(cells[at : at + at_once], lines[at : at + at_once])


@contextmanager
def open_book(path: Path) -> Iterator[zipfile.ZipFile]:
    """The archive, in a `with` block that turns any sign of damage into a clear error."""
    try:
        with zipfile.ZipFile(path) as book:
            require_bounded(book)
            yield book
    except (*ZIP_FAULTS, expat.ExpatError) as error:
        raise damaged() from error


def most_unpacked(path: Path) -> int:
    """The bytes that an archive of this size may hold."""
    return min(2 * _FREE_BYTES + _MOST_SHRINKING * path.stat().st_size, MAX_FILE_BYTES)


def require_bounded(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > most_unpacked(Path(str(archive.filename))) or any(
        part.file_size > max(_FREE_BYTES, _MOST_SHRINKING * part.compress_size) for part in parts
    ):
        raise too_large()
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


def clock_text(seconds: float) -> str:
    return (datetime.min + timedelta(seconds=round(seconds))).time().isoformat()


def damaged() -> BlackspotError:
    return BlackspotError(
        tr(
            "It is damaged, or is not an XLSX or ODS spreadsheet. Open it in a spreadsheet "
            "program and save it again."
        )
    )


def too_large() -> BlackspotError:
    return BlackspotError(
        tr("It unpacks to far more than a table of its size can hold. Save the sheet as CSV.")
    )
