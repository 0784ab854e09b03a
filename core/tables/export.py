"""Writes a table for a spreadsheet program, which must never take its text for a formula."""

from __future__ import annotations

import html
import re
import zipfile
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import BlackspotError
from ..i18n import tr
from ..replacement import Replacement, explain

# Text that already starts with the guard is guarded again, so that reading can always undo one.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MAX_ROWS = 1_048_575
_MAX_TEXT = 32_767

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>'
    ),
    "_rels/.rels": (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{_LINKS}/officeDocument" Target="xl/workbook.xml"/></Relationships>'
    ),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><sheets>'
        '<sheet name="Blackspot" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_LINKS}/worksheet" Target="worksheets/sheet1.xml"/>'
        f'<Relationship Id="rId2" Type="{_LINKS}/styles" Target="styles.xml"/></Relationships>'
    ),
    # The styles are 0 plain, 1 bold, 2 date, and 3 date and time.
    "xl/styles.xml": (
        f'<styleSheet xmlns="{_MAIN}"><fonts count="2"><font><sz val="11"/></font>'
        '<font><b/><sz val="11"/></font></fonts><fills count="2"><fill><patternFill '
        'patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
        '<cellXfs count="4"><xf numFmtId="0"/><xf numFmtId="0" fontId="1" applyFont="1"/>'
        '<xf numFmtId="14" applyNumberFormat="1"/><xf numFmtId="22" applyNumberFormat="1"/>'
        "</cellXfs></styleSheet>"
    ),
}


def write_spreadsheet(frame: pd.DataFrame, path: str | Path) -> None:
    """Writes .xlsx or .csv. If that fails, whatever was at `path` is left as it was."""
    path = Path(path)
    write = {".xlsx": _write_xlsx, ".csv": _write_csv}.get(path.suffix.lower())
    if write is None:
        raise BlackspotError(
            tr("'{name}' must end in .xlsx or .csv. Choose another name.").format(name=path.name)
        )
    try:
        with Replacement() as replacement:
            write(frame, replacement.aside(path))
            replacement.put_in_place()
    except OSError as error:
        message = tr("'{path}' could not be written: {reason}")
        raise BlackspotError(message.format(path=path, reason=explain(error))) from error


def guard_formulas(column: pd.Series) -> pd.Series:
    """The column with an apostrophe before any text that starts with = + - or @, for CSV."""
    if column.dtype.kind in "biufmM":
        return column
    cells = [f"'{c}" if isinstance(c, str) and _FORMULA.match(c) else c for c in column]
    return pd.Series(cells, index=column.index, name=column.name, dtype=object)


def unguard(text: str) -> str:
    """Undoes `guard_formulas`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _write_csv(frame: pd.DataFrame, path: Path) -> None:
    guarded = pd.DataFrame({at: guard_formulas(c) for at, (_, c) in enumerate(frame.items())})
    guarded.columns = guard_formulas(pd.Series(frame.columns, dtype=object))
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    guarded.to_csv(path, index=False, encoding="utf-8-sig", errors="replace")


def _write_xlsx(frame: pd.DataFrame, path: Path) -> None:
    if len(frame) > _MAX_ROWS:
        raise BlackspotError(
            tr("A sheet holds {most:,} rows, and there are {rows:,}. Save as .csv instead.").format(
                most=_MAX_ROWS, rows=len(frame)
            )
        )
    letters = [_column_letters(at) for at in range(frame.shape[1])]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in _FIXED_PARTS.items():
            book.writestr(name, _XML + content)
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:

            def write_row(number: int, values: Iterable[object]) -> None:
                cells = (_cell(f"{at}{number}", v, number == 1) for at, v in zip(letters, values))
                sheet.write(f'<row r="{number}">{"".join(cells)}</row>'.encode())

            sheet.write(
                f'{_XML}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
                '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
                '</sheetView></sheetViews><sheetFormatPr defaultColWidth="16" '
                'defaultRowHeight="15"/><sheetData>'.encode()
            )
            write_row(1, map(str, frame.columns))
            for number, values in enumerate(frame.itertuples(index=False, name=None), 2):
                write_row(number, values)
            sheet.write(b"</sheetData></worksheet>")


def _column_letters(index: int) -> str:
    return (_column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _cell(place: str, value: object, bold: bool) -> str:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, (bool, np.bool_)):
        return f'<c r="{place}" t="b"><v>{int(value)}</v></c>'
    # A spreadsheet keeps 15 digits, so a longer whole number goes in as text.
    if (isinstance(value, (int, np.integer)) and abs(int(value)) < 10**15) or (
        isinstance(value, (float, np.floating)) and np.isfinite(value)
    ):
        return f'<c r="{place}"><v>{value}</v></c>'
    if isinstance(value, date) and value.year > 1900:
        moment = value if isinstance(value, datetime) else datetime(*value.timetuple()[:3])
        serial = (moment.replace(tzinfo=None) - datetime(1899, 12, 30)).total_seconds() / 86_400
        return f'<c r="{place}" s="{2 if serial.is_integer() else 3}"><v>{serial}</v></c>'
    text = html.escape(_NOT_XML.sub("\ufffd", str(value)[:_MAX_TEXT]), quote=False)
    return (
        f'<c r="{place}" s="{int(bold)}" t="inlineStr">'
        f'<is><t xml:space="preserve">{text}</t></is></c>'
    )
