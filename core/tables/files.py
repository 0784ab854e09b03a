"""Reads a CSV, TSV, XLSX or ODS file as a table, and says what it found."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..errors import BlackspotError
from ..i18n import tr
from ..limits import MAX_FILE_BYTES
from ..monitor import Monitor
from .archives import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, is_zip_of_tables, unpacked
from .column_types import typed_frame
from .dates import DateOrder
from .delimited import delimited_rows
from .layout import Rows, find_columns
from .ods import ods_rows
from .stray_rows import records
from .table import Table
from .xlsx import xlsx_rows
from .zipped_xml import choose_sheet, open_book, report_sheet

__all__ = ["WORKBOOK_SUFFIXES", "is_table_file", "read_table", "read_tables", "table_of_rows"]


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
    path = Path(path)
    if is_zip_of_tables(path):
        with _naming_errors(path), unpacked(path, monitor) as members:
            names = [member.name for member in members]
            chosen = choose_sheet(names, sheet) if sheet else 0
            report_sheet(names, chosen, bool(sheet), monitor)
            options = _Options(encoding, date_order, ethiopian)
            return _one_table(members[chosen], None, options, monitor)
    return _one_table(path, sheet, _Options(encoding, date_order, ethiopian), monitor)


def read_tables(
    path: str | Path,
    monitor: Monitor,
    *,
    encoding: str | None = None,
    date_order: DateOrder = DateOrder.AUTO,
    ethiopian: bool = False,
) -> list[Table]:
    """As `read_table`."""
    return [
        read_table(path, monitor, encoding=encoding, date_order=date_order, ethiopian=ethiopian)
    ]


def _one_table(path: Path, sheet: str | None, options: _Options, monitor: Monitor) -> Table:
    with _naming_errors(path):
        is_book = _is_book(path)
    reading = monitor.stage(0, 0.6)
    if is_book:
        blocks = _book_rows(path, sheet, reading)
    else:
        blocks = delimited_rows(path, options.encoding, reading)
    return table_of_rows(path, blocks, monitor, not is_book, options.date_order, options.ethiopian)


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
    kept = records(columns, lines, monitor)
    if not kept.all():
        columns, lines = [column.only(kept) for column in columns], lines[kept]
    frame = typed_frame(columns, lines, date_order, ethiopian, monitor.stage(0.7, 1), decimal)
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


def _book_rows(path: Path, sheet: str | None, monitor: Monitor) -> Generator[Rows, None, None]:
    with open_book(path) as book:
        rows = ods_rows if "content.xml" in book.namelist() else xlsx_rows
        yield from rows(book, sheet, monitor)
