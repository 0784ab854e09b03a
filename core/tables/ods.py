"""The rows of a sheet in an OpenDocument spreadsheet."""

from __future__ import annotations

import re
import zipfile

from ..monitor import Monitor
from .layout import Cell
from .percentages import percent_text
from .sheets import Sheet, choose_sheet
from .zipped_xml import Blocks, SheetHandler, clock_text

_CELLS = ("table-cell", "covered-table-cell")
# #DIV/0! and Err:502, which are translated, and which older programs store as a plain 0.
_ERROR = re.compile(r"#[^\W\d]\S{1,15}|[^\W\d]{3,10}: ?5[0-9]{2}")


def ods_rows(book: zipfile.ZipFile, sheet: str | None, every: bool, monitor: Monitor) -> Blocks:
    """The chosen sheet, or else the first that holds anything, or `every` one that is shown."""
    chosen = None
    if sheet:
        # All sheets are in one part, so their names take a pass of their own.
        survey = _Sheets(-1)
        list(survey.stream(book, "content.xml", monitor.stage(0, 0.5)))
        chosen, monitor = choose_sheet(survey.names, sheet), monitor.stage(0.5, 1)
    yield from _Sheets(chosen, every and not sheet).stream(book, "content.xml", monitor)


class _Sheets(SheetHandler):
    def __init__(self, chosen: int | None, every: bool = False) -> None:
        super().__init__()
        self.chosen = chosen
        self.every = every
        self.is_wanted = False
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.names: list[str] = []
        self.column = 0
        self.row_repeats = 1
        self.cell: dict[str, str] = {}
        self.paragraphs: list[str] = []
        self.cell_depth = 0
        self.guide_start = 0
        self.groups_shown: list[bool] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.cell_depth:
            if name == "p" and self.depth == self.cell_depth + 1:
                self.text.clear()
            elif name in ("s", "tab", "line-break"):
                self.text.append("\n" if name == "line-break" else " ")
            elif name == "ruby-text":
                self.guide_start = len(self.text)
        elif name in _CELLS:
            self.cell, self.paragraphs, self.cell_depth = attributes, [], self.depth
        elif name == "table-row":
            self.column, self.row_repeats = 0, _repeats(attributes, "table:number-rows-repeated")
            is_shown = attributes.get("table:visibility", "visible") == "visible"
            self.is_hidden = not (is_shown and all(self.groups_shown))
        elif name == "table-row-group":
            self.groups_shown.append(attributes.get("table:display") != "false")
        elif name == "table":
            self.names.append(attributes.get("table:name", ""))
            self.begin(Sheet(self.names, len(self.names) - 1))
            self.line = 1
            is_shown = attributes.get("table:style-name") not in self.hidden_styles
            self.is_wanted = self.chosen in (None, self.sheet.position) or (self.every and is_shown)
        elif name == "style":
            self.style = attributes.get("style:name", "")
        elif name == "table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def end(self, name: str) -> None:
        if self.depth == self.cell_depth:
            self.cell_depth = 0
            if self.is_wanted:
                self._end_cell()
        elif self.cell_depth:
            # Deeper paragraphs belong to a comment or a drawing that is anchored in the cell.
            if name == "p" and self.depth == self.cell_depth + 1:
                self.paragraphs.append("".join(self.text))
            elif name == "ruby-text":  # A guide to pronunciation, not part of the text.
                del self.text[self.guide_start :]
        elif name == "table-row":
            if self.row:
                self.chosen = len(self.names) - 1
            self.end_row(self.row_repeats)
            self.line += self.row_repeats
        elif name == "table-row-group":
            self.groups_shown.pop()

    def _end_cell(self) -> None:
        repeats = _repeats(self.cell, "table:number-columns-repeated")
        self.put(self.column, self._value(), repeats)
        spanned = _repeats(self.cell, "table:number-rows-spanned")
        self.merge(self.column, self.line, self.line + spanned - 1)
        self.column += repeats

    def _value(self) -> Cell:
        kind, shown = self.cell.get("office:value-type"), "\n".join(self.paragraphs)
        if "error" in (kind, self.cell.get("calcext:value-type")) or (
            "table:formula" in self.cell and kind != "string" and _ERROR.fullmatch(shown)
        ):
            return self.error(shown or "#ERROR")
        if kind is None and "table:formula" in self.cell and not self.paragraphs:
            self.sheet.uncomputed += 1
        if kind == "percentage":
            return percent_text(float(self.cell["office:value"]))
        if kind in ("float", "currency"):
            return float(self.cell["office:value"])
        if kind == "date":
            return self.cell["office:date-value"].replace("T", " ").removesuffix(" 00:00:00")
        if kind == "time":
            amounts = re.findall(r"([0-9.]+)([HMS])", self.cell["office:time-value"][:99])
            return clock_text(sum(float(n) * 60 ** "SMH".index(unit) for n, unit in amounts))
        if kind == "boolean":
            return self.cell["office:boolean-value"].upper()
        return shown or self.cell.get("office:string-value", "")


def _repeats(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
