"""The rows of a sheet in an Excel workbook (ECMA-376 SpreadsheetML)."""

from __future__ import annotations

import posixpath
import re
import zipfile
from datetime import datetime, timedelta
from functools import lru_cache

from ..monitor import Monitor
from .layout import Cell
from .percentages import percent_text
from .sheets import Sheet, choose_sheet
from .zipped_xml import Blocks, Handler, SheetHandler, clock_text, damaged, feed

_LONGEST_FORMAT = 255
_MOST_ELEMENTS = 2_000_000
# The serial numbers of 2500 to 2600, as Thai years are stored where they were typed in.
_BUDDHIST = (219_000, 256_000)
_BUILT_IN_FORMATS = {
    **dict.fromkeys([14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59)], "d"),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 46, 47], "h"),
    **dict.fromkeys([9, 10, 67, 68], "%"),
}


def xlsx_rows(book: zipfile.ZipFile, sheet: str | None, every: bool, monitor: Monitor) -> Blocks:
    """The chosen sheet, or else the first that holds anything, or `every` one.

    A hidden sheet is read unasked only if the others are empty.
    """
    main = dict(_links(book, "", monitor).values())["officeDocument"]
    links = _links(book, main, monitor)
    parts = dict(links.values())
    workbook = _elements(book, main, monitor)
    sheets = [found for _, name, found in workbook if name == "sheet"]
    from_1904 = any(found.get("date1904") in ("1", "true") for _, _, found in workbook)
    strings = _Strings()
    if "sharedStrings" in parts:
        for _ in feed(book, parts["sharedStrings"], strings):
            monitor.check()
    formats = _formats(_elements(book, parts["styles"], monitor)) if "styles" in parts else {}

    names = [found["name"] for found in sheets]
    is_hidden = ["hid" in found.get("state", "").lower() for found in sheets]
    visible_first = sorted(range(len(names)), key=is_hidden.__getitem__)
    handler, tried, has_rows = _Sheet(strings.found, formats, from_1904), set(), False
    for chosen in [choose_sheet(names, sheet)] if sheet else visible_first:
        if has_rows and (is_hidden[chosen] or not every):
            return
        link = {key.rpartition(":")[2]: value for key, value in sheets[chosen].items()}["id"]
        if (part := links[link][1]) in tried:
            raise damaged()
        tried.add(part)
        handler.begin(Sheet(names, chosen))
        for block in handler.stream(book, part, monitor):
            has_rows = True
            yield block


class _Elements(Handler):
    def __init__(self) -> None:
        super().__init__()
        self.open = [""]
        self.found: list[tuple[str, str, dict[str, str]]] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.found) > _MOST_ELEMENTS:
            raise damaged()
        self.found.append((self.open[-1], name, attributes))
        self.open.append(name)

    def end(self, name: str) -> None:
        self.open.pop()


class _RichText(Handler):
    """Joins the runs of a shared or inline string."""

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[str] = []
        self._is_guide = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if name == "rPh":  # A guide to pronunciation, not part of the text.
            self._is_guide = True

    def end(self, name: str) -> None:
        if name == "rPh":
            self._is_guide = False
        elif name == "t" and not self._is_guide:
            self.runs.append("".join(self.text))


class _Strings(_RichText):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []

    def end(self, name: str) -> None:
        if name == "si":
            self.found.append(_unescaped("".join(self.runs)))
            self.runs.clear()
        else:
            super().end(name)


class _Sheet(SheetHandler, _RichText):
    def __init__(self, strings: list[str], formats: dict[str, str], from_1904: bool) -> None:
        super().__init__()
        self.strings = strings
        self.formats = formats
        self.day_zero = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        self.column = -1
        self.cell: dict[str, str] = {}
        self.content = ""
        self.is_formula = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if name == "c":
            self.cell, self.content, self.is_formula = attributes, "", False
            self.runs.clear()
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = _column_index(letters) if letters else self.column + 1
        elif name == "row":
            self.line, self.column = int(attributes.get("r", self.line + 1)), -1
            self.is_hidden = attributes.get("hidden") in ("1", "true") or (
                attributes.get("ht") in ("0", "0.0")
            )
        elif name == "f":
            self.is_formula = True
        elif name == "mergeCell":
            rows = [int(row) for row in re.findall(r"[0-9]+", attributes["ref"])]
            letters = attributes["ref"].partition(":")[0].strip("0123456789")
            self.merge(_column_index(letters), rows[0], rows[-1])
        elif name != "v":
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if name == "v":
            self.content = "".join(self.text)
        elif name == "c":
            # Some programs write both a value and a text. The cell's type says which is shown.
            if self.runs and (self.cell.get("t") == "inlineStr" or not self.content):
                self.put(self.column, _unescaped("".join(self.runs)))
            elif self.content:
                self.put(self.column, self._value())
            elif self.is_formula and self.cell.get("t") != "str":
                self.sheet.uncomputed += 1
        elif name == "row":
            self.end_row()
        else:
            super().end(name)

    def _value(self) -> Cell:
        kind = self.cell.get("t", "n")
        if kind == "s":
            return self.strings[int(self.content)]
        if kind == "b":
            return "TRUE" if self.content in ("1", "true") else "FALSE"
        if kind == "e":
            return self.error(self.content)
        if kind != "n":
            return _unescaped(self.content)
        number = float(self.content)
        shown_as = self.formats.get(self.cell.get("s", "0"))
        if shown_as == "%":
            return percent_text(number)
        if shown_as is None or not (0 <= number < 100_000 or _BUDDHIST[0] < number < _BUDDHIST[1]):
            return number
        if number < 1 or (shown_as == "h" and number < 2):
            return clock_text(number * 86_400)
        moment = self.day_zero + timedelta(seconds=round(number * 86_400))
        return moment.isoformat(" ").removesuffix(" 00:00:00")


def _elements(
    book: zipfile.ZipFile, part: str, monitor: Monitor
) -> list[tuple[str, str, dict[str, str]]]:
    """The parent's name, name and attributes of every element in a small part."""
    handler = _Elements()
    for _ in feed(book, part, handler):
        monitor.check()
    return handler.found


def _links(book: zipfile.ZipFile, part: str, monitor: Monitor) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `part` refers to, by the link's id."""
    folder, name = posixpath.split(part)
    return {
        found["Id"]: (
            posixpath.basename(found["Type"]),
            posixpath.normpath(posixpath.join(folder, found["Target"])).lstrip("/"),
        )
        for _, element, found in _elements(
            book, posixpath.join(folder, f"_rels/{name}.rels"), monitor
        )
        if element == "Relationship"
    }


def _formats(styles: list[tuple[str, str, dict[str, str]]]) -> dict[str, str]:
    """The cell styles that show a date ("d"), a time ("h") or a percentage ("%"), by number."""
    kinds = dict(_BUILT_IN_FORMATS)
    for parent, _, found in styles:
        if parent == "numFmts":
            kinds[int(found["numFmtId"])] = _format_kind(found["formatCode"])
    used = [int(found.get("numFmtId", 0)) for parent, _, found in styles if parent == "cellXfs"]
    return {str(style): kinds[number] for style, number in enumerate(used) if kinds.get(number)}


def _format_kind(code: str) -> str:
    # A quoted or escaped % is only a label, and does not multiply by 100.
    code = re.sub(r'"[^"]*"|[\\_*].|\[(?!h+\])[^]]*\]|general', "", code[:_LONGEST_FORMAT].lower())
    signs = {"d": "[dy]|mmm", "h": "[hs]", "%": "%"}
    return next((kind for kind, sign in signs.items() if re.search(sign, code)), "")


@lru_cache(maxsize=4096)
def _column_index(letters: str) -> int:
    return sum(26**place * (ord(c) - 64) for place, c in enumerate(letters.upper()[:4][::-1])) - 1


def _unescaped(text: str) -> str:
    """Excel writes a control character as _x000D_."""
    return re.sub(r"_x(00[0-9A-F]{2})_", lambda found: chr(int(found[1], 16)), text)
