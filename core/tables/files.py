"""Reads a CSV, TSV, XLSX, ODS or ZIP file as tables, and says what it found."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, groupby
from pathlib import Path

import numpy as np

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..limits import MAX_FILE_BYTES
from ..monitor import Monitor
from .archives import (
    MOST_TABLES,
    TABLE_SUFFIXES,
    WORKBOOK_SUFFIXES,
    is_zip_of_tables,
    unpacked,
    wrong_number_of_tables,
)
from .column_types import typed_frame
from .dates import DateOrder
from .delimited import delimited_rows
from .filling import Merge, filled_down
from .layout import Column, Rows, empty_table, find_columns, has_values
from .ods import ods_rows
from .sheets import Sheet, choose_sheet, report_sheet
from .stray_rows import records
from .table import Table
from .xlsx import xlsx_rows
from .zipped_xml import FREE_CELLS, most_unpacked, open_book, too_large


def is_table_file(path: str | Path) -> bool:
    return Path(path).suffix.lower() in TABLE_SUFFIXES


@dataclass(frozen=True)
class _Options:
    encoding: str | None
    date_order: DateOrder
    ethiopian: bool


def read_table(
    path: str | Path,
    monitor: Monitor,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: DateOrder = DateOrder.AUTO,
    ethiopian: bool = False,
) -> Table:
    """The table in the file, whose `row_ids` are its line or row numbers.

    `sheet` is a name, or a number from 1; in a ZIP it is a file. With `ethiopian`, dates become
    Gregorian here, and must not be converted again.
    """
    path, options = Path(path), _Options(encoding, date_order, ethiopian)
    if not is_zip_of_tables(path):
        return _tables(path, sheet, False, options, monitor)[0]
    with _naming_errors(path), unpacked(path, monitor) as members:
        names = [member.name for member in members]
        chosen = choose_sheet(names, sheet) if sheet else 0
        report_sheet(names, chosen, bool(sheet), monitor)
        return _tables(members[chosen], None, False, options, monitor)[0]


def read_tables(
    path: str | Path,
    monitor: Monitor,
    *,
    encoding: str | None = None,
    date_order: DateOrder = DateOrder.AUTO,
    ethiopian: bool = False,
) -> list[Table]:
    """As `read_table`, for every sheet of a workbook and every file in a ZIP.

    One that cannot be read is a finding, unless it is the only one.
    """
    path, options = Path(path), _Options(encoding, date_order, ethiopian)
    if not is_zip_of_tables(path):
        return _tables(path, None, True, options, monitor)
    tables: list[Table] = []
    with _naming_errors(path), unpacked(path, monitor) as members:
        for at, member in enumerate(members):
            stage = monitor.stage(at / len(members), (at + 1) / len(members))
            try:
                tables += _tables(member, None, True, options, speaking_of(member.name, stage))
            except BlackspotError as error:
                if not tables and member == members[-1]:
                    raise
                _report_unread(error, monitor, may_be_notes=member.suffix.lower() == ".txt")
            cells = sum(table.frame.size for table in tables)
            if cells > FREE_CELLS + most_unpacked(path) or len(tables) > MOST_TABLES:
                raise too_large()
    return tables


def speaking_of(table: str, monitor: Monitor) -> Monitor:
    """A monitor whose messages start with the table's name, for a run that reads several."""
    return replace(monitor, prefix=f"'{table}': ")


def _tables(
    path: Path, sheet: str | None, every: bool, options: _Options, monitor: Monitor
) -> list[Table]:
    with _naming_errors(path):
        is_book = _is_book(path)
    if is_book:
        with _naming_errors(path):
            return _book_tables(path, sheet, every, options, monitor)
    rows = delimited_rows(path, options.encoding, monitor.stage(0, 0.6))
    return [table_of_rows(path, rows, monitor, True, options.date_order, options.ethiopian)]


def _book_tables(
    path: Path, sheet: str | None, every: bool, options: _Options, monitor: Monitor
) -> list[Table]:
    tables: list[Table] = []
    sheets: list[Sheet] = []
    with closing(_book_rows(path, sheet, every, monitor.stage(0, 0.6))) as blocks:
        try:
            for one, own in groupby(blocks, key=lambda block: block[0]):
                rows = dropwhile(lambda block: not has_values(block), (pair[1] for pair in own))
                if (first_rows := next(rows, None)) is None:
                    continue
                sheets.append(one)
                if len(sheets) > MOST_TABLES:
                    raise wrong_number_of_tables()
                speaker = speaking_of(f"{path.name}/{one.name}", monitor) if tables else monitor
                tables.append(_sheet_table(path, one, chain([first_rows], rows), options, speaker))
        except BlackspotError as error:
            if not every:
                raise
            # The fault may be in a later sheet, whose start is read before the first is finished.
            tables = tables or _book_tables(path, None, False, options, monitor)
            _report_unread(BlackspotError(f"'{path.name}': {error}"), monitor, may_be_notes=False)
            if not sheets:
                return tables
    if not tables:
        raise empty_table()
    first = sheets[0]
    if not every or len(first.names) == 1:
        report_sheet(first.names, first.position, bool(sheet), monitor)
    elif unread := [name for name in first.names if name not in {one.name for one in sheets}]:
        text = tr("These sheets of '{file}' are hidden or empty, and were not read: {names}.")
        monitor.warn(
            text.format(file=path.name, names=listing(unread)), "sheets_unread", len(unread)
        )
    if len(first.names) == 1 or not (sheet or len(tables) > 1):
        return tables
    return [replace(table, name=f"{path.name}/{one.name}") for table, one in zip(tables, sheets)]


def _sheet_table(
    path: Path, sheet: Sheet, rows: Iterator[Rows], options: _Options, monitor: Monitor
) -> Table:
    columns, lines = find_columns(rows, monitor, delimited=False)
    sheet.report(monitor)
    return _typed(path, columns, lines, sheet.merges, options, None, monitor)


def _report_unread(error: BlackspotError, monitor: Monitor, may_be_notes: bool) -> None:
    text = tr("Not every table could be read, so crashes may be missing. {why}").format(why=error)
    monitor.warn(text, "sheets_unread" if may_be_notes else "table_unused")


def table_of_rows(
    path: Path,
    blocks: Generator[Rows, None, None],
    monitor: Monitor,
    delimited: bool,
    date_order: DateOrder = DateOrder.AUTO,
    ethiopian: bool = False,
    decimal: str | None = None,
) -> Table:
    """As `read_table`, from the file's rows."""
    with _naming_errors(path), closing(blocks):
        columns, lines = find_columns(blocks, monitor, delimited=delimited)
    return _typed(path, columns, lines, (), _Options(None, date_order, ethiopian), decimal, monitor)


def _typed(
    path: Path,
    columns: list[Column],
    lines: np.ndarray,
    merges: Sequence[Merge],
    options: _Options,
    decimal: str | None,
    monitor: Monitor,
) -> Table:
    kept = records(columns, lines, monitor)
    if not kept.all():
        columns, lines = [column.only(kept) for column in columns], lines[kept]
    columns = filled_down(columns, lines, merges, monitor)
    stage = monitor.stage(0.7, 1)
    frame = typed_frame(columns, lines, options.date_order, options.ethiopian, stage, decimal)
    monitor.info(
        tr("Read {rows:,} rows and {fields:,} fields from '{name}'.").format(
            rows=len(frame), fields=len(columns), name=path.name
        )
    )
    numbered = {
        f"{prefix}{column.number}": column.name
        for column in columns
        for prefix in ("Field", "field_")
    }
    return Table(path.name, frame, lines, numbered)


@contextmanager
def _naming_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BlackspotError(
            tr(
                "'{path}' could not be read ({reason}). Check the path, and close the file if "
                "another program has it open."
            ).format(path=path, reason=error.strerror)
        ) from error
    except BlackspotError as error:
        raise BlackspotError(f"'{path.name}': {error}") from error


def _is_book(path: Path) -> bool:
    """Judges by the first bytes as well, since exports are often given the wrong suffix."""
    if path.stat().st_size > MAX_FILE_BYTES:
        raise BlackspotError(
            tr("It is larger than {most:g} GB. Keep only the rows and columns you need.").format(
                most=MAX_FILE_BYTES / 1e9
            )
        )
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise BlackspotError(
            tr(
                "It is an old Excel file (.xls), or has a password. Save it as XLSX or CSV, "
                "without a password."
            )
        )
    if (
        start.lstrip(b"\xef\xbb\xbf \r\n")
        .lower()
        .startswith((b"<!doc", b"<html", b"<?xml", b"%pdf"))
    ):
        raise BlackspotError(tr("It is a document, not a table. Save the table as CSV or XLSX."))
    return start.startswith(b"PK\x03\x04") or path.suffix.lower() in WORKBOOK_SUFFIXES


def _book_rows(
    path: Path, sheet: str | None, every: bool, monitor: Monitor
) -> Generator[tuple[Sheet, Rows], None, None]:
    with open_book(path) as book:
        rows = ods_rows if "content.xml" in book.namelist() else xlsx_rows
        yield from rows(book, sheet, every, monitor)
