"""The rows of a CSV, TSV or other delimited text file."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Generator
from itertools import islice
from pathlib import Path

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from .encodings import find_encoding
from .layout import Rows

# In order of preference: a tab is seldom there by chance, and a comma often.
_SEPARATORS = "\t;|,"
_CELLS_AT_ONCE = 200_000
_LONGEST_CELL = 20_000_000
_LINE_END = re.compile(r"\r\n|\r|\n")


def delimited_rows(
    path: Path, encoding: str | None, monitor: Monitor, separator: str | None = None
) -> Generator[Rows, None, None]:
    encoding = find_encoding(path, encoding, monitor)
    # The default is too short for a road written as WKT.
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    size = path.stat().st_size
    codec = "utf-8-sig" if encoding.lower() in ("utf-8", "utf8") else encoding
    with path.open("rb") as raw, io.TextIOWrapper(raw, codec, newline="") as file:
        line = 0
        try:
            found, declared = _find_separator(file.read(200_000))
            separator = separator or found
            file.seek(0)
            names = {"\t": tr("tabs"), ";": tr("semicolons"), ",": tr("commas")}
            monitor.info(
                tr("'{name}' is {encoding} text, separated by {separator}.").format(
                    name=path.name, encoding=encoding, separator=names.get(separator, separator)
                )
            )
            reader = csv.reader(file, delimiter=separator, skipinitialspace=True)
            line = len(list(islice(reader, int(declared))))
            at_once = 100
            while rows := list(islice(reader, at_once)):
                if reader.line_num - line == len(rows):
                    lines = list(range(line + 1, reader.line_num + 1))
                else:
                    lines = _first_lines(rows, line + 1, separator)
                yield Rows(rows, lines)
                line = reader.line_num
                at_once = max(_CELLS_AT_ONCE // max(*map(len, rows), 10), 1)
                monitor.progress(raw.tell() / size)
        except UnicodeError as error:
            raise BlackspotError(
                tr(
                    "Line {line} is not {encoding} text. Give the right encoding ([[encoding]]) in "
                    "Import table, or save the file as UTF-8."
                ).format(line=_undecodable_line(path, codec, monitor), encoding=encoding)
            ) from error
        except csv.Error as error:
            raise BlackspotError(
                tr(
                    "It is damaged after line {line} ({reason}). Look for a quotation mark that "
                    "is never closed, or save the file again."
                ).format(line=line, reason=error)
            ) from error


def _find_separator(head: str) -> tuple[str, bool]:
    """The separator that cuts the most lines alike, and whether a first line declares it."""
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*[\r\n]', head, re.IGNORECASE):
        return declared[1], True
    lines = _LINE_END.split(head)[:200]

    def alike(separator: str) -> int:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    one_column_of_numbers = "," not in lines[0] and all(
        re.fullmatch(r"-?[0-9.]*(,[0-9]*)?", line.strip()) for line in lines[1:]
    )
    separators = _SEPARATORS[:-1] if one_column_of_numbers else _SEPARATORS
    best = max(separators, key=alike)
    return best if alike(best) else separators[1], False


def _first_lines(rows: list[list[str]], line: int, separator: str) -> list[int]:
    """The line on which each row starts, where some cells hold line breaks."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    lines = []
    for row in rows:
        lines.append(line)
        inner = _LINE_END.split("\0".join(row))[1:]
        # A stray quotation mark swallows the rows after it, separators and all.
        if inner and any(
            text.count(separator) >= max(width - 1, 2 if len(row) == width else 1)
            and (len(row) != width or len(re.findall(rf"{re.escape(separator)}\S", text)) > 1)
            for text in inner
        ):
            raise BlackspotError(
                tr(
                    "A quotation mark on line {line} is not closed, and takes in the rows after "
                    "it. Close it or remove it."
                ).format(line=line)
            )
        line += len(inner) + 1
    return lines


def _undecodable_line(path: Path, codec: str, monitor: Monitor) -> int:
    line = 1
    with path.open(encoding=codec, errors="replace") as file:
        while block := file.read(1 << 20):
            monitor.check()
            before, found, _ = block.partition("\ufffd")
            line += before.count("\n")
            if found:
                break
    return line
