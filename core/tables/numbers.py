"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5.

Only a lone mark before three digits, as in 1,234 or 12.345, can be read in two ways. The rest of
the column decides, and failing that the field's name.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from .cells import batches, distinct, folded, is_blank, plain
from .percentages import has_sign, names_a_percentage, without_sign

OTHER_MARK = {".": ",", ",": "."}

_COUNT_NAME = re.compile(
    r"\b(aadt|aadf|adt|vmda?|tmja|tmda|tpda?|dtv|traffic|volume|flow|vehicles|population|costs?)"
    r"\d*\b"
)
# The median of a column, in thousands, beyond which 412.345 has decimals. Our own rules of thumb.
_MOST_THOUSANDS = {
    re.compile(r"\b(vph|hourly|hour|peak)\b"): 15,
    re.compile(r"\b(aadt|aadf|adt|vmda?|tmja|tmda|tpda?|dtv|flow|vpd)\d*\b"): 200,
}
_MEASURE_NAME = re.compile(
    r"((from|to|start|end|begin|length|len) ?)?(km|pk|mi|miles?|mp|milepost|chainage)"
    r"( (from|to|start|end|post|inicial|final))?|lat|latitude|lon|long|lng|longitude"
)
_GRAMMAR = {
    mark: re.compile(
        rf"[+-]? ?(?:(?:[09]9*|(?:9{{1,3}}(?P<group>[{other} '])(?:99(?P=group))*"
        rf"999(?:(?P=group)999)*))(?:[{mark}]9*)?|[{mark}]9+)(?:[eE][+-]?9{{1,3}})?"
    )
    for mark, other in OTHER_MARK.items()
}
_LEADING_ZERO = re.compile(r"(\n *[+-]? ?)0")
_TO_SHAPE = str.maketrans("012345678#", "9999999990")
_TO_FLOAT = {
    mark: str.maketrans({mark: ".", other: None, " ": None, "'": None})
    for mark, other in OTHER_MARK.items()
}


@dataclass(frozen=True, eq=False)
class Parsed:
    """`values` is NaN where a cell is blank, and where it is `unreadable`."""

    values: np.ndarray
    unreadable: np.ndarray

    def take(self, codes: np.ndarray) -> Parsed:
        return Parsed(self.values[codes], self.unreadable[codes])


class Form(IntEnum):
    BLANK = 0
    NOT_A_NUMBER = 1
    WHOLE = 2
    POINT = 3  # A number only if the decimal mark is a point: 12.5, 1,234,567.
    COMMA = 4
    LONE_POINT = 5  # 12.345
    LONE_COMMA = 6


class NumberTexts:
    """Texts sorted by the form of number that they hold.

    A column of millions has only a few shapes (12.5 and 47.1 are both "99.9"), so the shapes are
    examined one by one and the texts only in bulk.
    """

    def __init__(self, texts: np.ndarray, monitor: Monitor | None = None) -> None:
        self._texts, self._monitor = texts, monitor
        known: dict[str, Form] = {}
        forms = [np.zeros(0, dtype=np.int8)]
        for batch in batches(texts, monitor):
            # A leading zero stays in the shape: 0.345 has no thousands, and 007 is a name.
            marked = _LEADING_ZERO.sub(r"\1#", "\n" + _as_lines(batch).replace("#", "\x01"))
            shapes = np.array(marked.translate(_TO_SHAPE).split("\n")[1:], dtype=object)
            codes, found = pd.factorize(shapes)
            found = [shape.strip(" ").replace("\x01", "#") for shape in found]
            known.update({shape: _form(shape) for shape in found if shape not in known})
            forms.append(np.array([known[shape] for shape in found], dtype=np.int8)[codes])
        self.shapes = list(known)
        self.forms = np.concatenate(forms)

    def count(self, *forms: Form) -> int:
        return int(np.isin(self.forms, forms).sum())

    @property
    def lone_mark(self) -> str | None:
        """The mark in the texts that can be read in two ways, if there are any."""
        points, commas = self.count(Form.LONE_POINT), self.count(Form.LONE_COMMA)
        return None if points + commas == 0 else "." if points >= commas else ","

    @property
    def proven_decimal(self) -> str | None:
        """The decimal mark shown by most of the texts that can be read in only one way."""
        points, commas = self.count(Form.POINT), self.count(Form.COMMA)
        return None if points == commas else "." if points > commas else ","

    def groups_with(self, mark: str) -> bool:
        """Whether some text, such as 1,234,567 or 1,234.5, parts its thousands with `mark`."""
        matches = map(_GRAMMAR[OTHER_MARK[mark]].fullmatch, self.shapes)
        return any(
            match and match["group"] == mark and not _GRAMMAR[mark].fullmatch(match.string)
            for match in matches
        )

    def may_be_thousands(self, name: str, *forms: Form) -> bool:
        """Whether the name is a count's, for which texts like 12.345 are not too large."""
        if not names_a_count(name):
            return False
        most = next((n for words, n in _MOST_THOUSANDS.items() if words.search(folded(name))), None)
        texts = self._texts[np.isin(self.forms, forms or (Form.LONE_POINT, Form.LONE_COMMA))]
        if most is None or len(texts) == 0:
            return True
        some = _as_lines(texts[:: 1 + len(texts) // 1000].tolist())
        return bool(np.median(list(map(int, re.findall(r"(\d+)[.,]", some)))) < most)

    def mixes_marks(self, name: str) -> bool:
        """Whether 12,500 stands beside 8.500 in a count, so that neither has decimals."""
        return self.proven_decimal is None and all(
            self.count(form) and self.may_be_thousands(name, form)
            for form in (Form.LONE_POINT, Form.LONE_COMMA)
        )

    def own_decimal(self, name: str) -> str | None:
        """The decimal mark, where the texts themselves settle it."""
        lone, proven = self.lone_mark, self.proven_decimal
        if lone is None:
            return proven or "."
        doubtful = self.count(Form.LONE_POINT, Form.LONE_COMMA)
        # One slip of the finger (1,23) must not divide a column of traffic by a thousand.
        is_a_slip = proven and doubtful > 3 * self.count(Form.POINT, Form.COMMA)
        if is_a_slip and self.may_be_thousands(name):
            return OTHER_MARK[lone]
        return proven

    def likely_decimal(self, name: str) -> str | None:
        """The decimal mark of texts like 1,234, from the field's name or the other texts' size."""
        lone = self.lone_mark or "."
        if names_a_measure(name):
            return lone
        if self.may_be_thousands(name):
            return OTHER_MARK[lone]
        return OTHER_MARK[lone] if self.looks_grouped else None

    @property
    def looks_grouped(self) -> bool:
        """Whether 850 stands beside 1,200: fixed decimals would give 850,000, and free ones 1,2."""
        doubtful = self._texts[self.forms >= Form.LONE_POINT]
        return (
            "999" in self.shapes
            and "9999" not in self.shapes
            and any(plain(text).strip().endswith("0") for text in doubtful)
        )

    def read(self, decimal: str | None, all_thousands: bool = False) -> Parsed:
        """The values. With `decimal` None, a lone mark of either kind is a decimal mark.

        With `all_thousands`, none is.
        """
        marks = {Form.WHOLE: ".", Form.POINT: ".", Form.COMMA: ","}
        marks.update({Form.LONE_POINT: decimal or ".", Form.LONE_COMMA: decimal or ","})
        if all_thousands:
            marks.update({Form.LONE_POINT: ",", Form.LONE_COMMA: "."})
        if decimal and self.lone_mark:
            # Where the choice of mark matters, a text that contradicts it must be seen.
            del marks[Form.COMMA if decimal == "." else Form.POINT]
        values = np.full(len(self.forms), np.nan)
        for form, mark in marks.items():
            chosen = self.forms == form
            if chosen.any():
                values[chosen] = np.concatenate(
                    [_floats(batch, mark) for batch in batches(self._texts[chosen], self._monitor)]
                )
        values[np.isinf(values)] = np.nan
        return Parsed(values, np.isnan(values) & (self.forms != Form.BLANK))

    def example(self, *forms: Form) -> str:
        return plain(self._texts[np.isin(self.forms, forms)][0]).strip()


def parse_numbers(
    column: pd.Series,
    decimal: str | None = None,
    *,
    thousands: bool | None = None,
    in_percent: bool = False,
) -> Parsed:
    """The column as floats. Blanks are NaN; anything else that is no finite number is unreadable.

    `decimal` is "." or ",", if known. `thousands` says whether 1,234 and 12.345 are thousands
    (True) or decimals (False), for a caller that knows the quantity. With neither, and no hint in
    the column or its name, 12.345 is a decimal and 1,234 is an error.

    7% is 7 if the caller wants it `in_percent`, or the field's name does. Otherwise it is 0.07 in
    a field of nothing but percentages, and unreadable among plain numbers or as a known quantity.
    """
    if column.dtype.kind in "biuf":
        return _finite(column.to_numpy(dtype=float, na_value=np.nan))
    codes, cells = distinct(column)
    typed = np.zeros(len(cells), dtype=bool)
    if pd.api.types.infer_dtype(cells) != "string":
        typed = np.array([isinstance(cell, (float, np.floating)) for cell in cells])
    written = np.array(list(map(str, np.where(typed, "", cells))), dtype=object)
    texts = NumberTexts(written)
    name = "vehicles" if thousands else str(column.name)
    is_mixed = decimal is None and thousands is not False and texts.mixes_marks(name)
    parsed = texts.read(decimal or _decimal_mark(texts, name, thousands), is_mixed)
    numbers = _finite(cells[typed].astype(float))
    parsed.values[typed], parsed.unreadable[typed] = numbers.values, numbers.unreadable
    if in_percent or (thousands is None and column.name is not None):
        in_percent = in_percent or names_a_percentage(str(column.name))
        if in_percent or not np.nan_to_num(parsed.values).any():
            odd = np.flatnonzero(parsed.unreadable)
            parsed.values[odd] = read_percentages(written[odd]) / (1 if in_percent else 100)
            parsed.unreadable[odd] = np.isnan(parsed.values[odd])
    return parsed.take(codes)


def read_percentages(cells: np.ndarray) -> np.ndarray:
    """7 for 7%, and NaN for any cell that is not a number with that sign."""
    values, signed = np.full(len(cells), np.nan), has_sign(cells)
    if signed.any():
        texts = NumberTexts(without_sign(cells[signed]))
        values[signed] = texts.read(_decimal_mark(texts, "", thousands=False)).values
    return values


def signs_read(column: pd.Series) -> pd.Series:
    """A column of percentages as `parse_numbers` reads it, and any other as it is."""
    if column.dtype.kind != "O" or np.isnan(read_percentages(distinct(column)[1])).all():
        return column
    parsed = parse_numbers(column)
    return column if parsed.unreadable.any() else pd.Series(parsed.values, column.index)


def names_a_count(name: str) -> bool:
    """Whether a field of this name holds large whole numbers, such as traffic."""
    words = folded(name)
    scaled = re.search(r"\b(k|1?000s?|thousands?|millions?|ln|log|factor|share|per|rate)\b", words)
    return bool(_COUNT_NAME.search(words)) and not scaled


def names_a_measure(name: str) -> bool:
    """Whether a field of this name holds small numbers with decimals, such as km or degrees."""
    return bool(_MEASURE_NAME.fullmatch(folded(name)))


def _decimal_mark(texts: NumberTexts, name: str, thousands: bool | None) -> str | None:
    lone = texts.lone_mark
    if lone is None:
        return None
    if thousands is False:
        return OTHER_MARK[lone] if texts.groups_with(lone) else None
    if thousands:
        return texts.proven_decimal or OTHER_MARK[lone]
    decimal = texts.own_decimal(name) or texts.likely_decimal(name)
    if decimal is None and texts.count(Form.LONE_COMMA):
        example = texts.example(Form.LONE_COMMA)
        raise BlackspotError(
            tr(
                "'{value}' may mean {whole} or {fraction}, and the other values do not show "
                "which. Write the numbers with a decimal point and no thousands separator."
            ).format(
                value=example, whole=example.replace(",", ""), fraction=example.replace(",", ".")
            )
        )
    return decimal or "."


def _as_lines(texts: list[str]) -> str:
    joined = "\n".join(texts)
    if joined.count("\n") >= len(texts):
        joined = "\n".join(text.replace("\n", " ") for text in texts)
    return plain(joined).replace("\t", " ").replace("\r", " ").replace("\0", "?")


def _floats(texts: list[str], decimal: str) -> np.ndarray:
    digits = _as_lines(texts).translate(_TO_FLOAT[decimal]).split("\n")
    return np.fromiter(map(float, digits), float, len(digits))


def _form(shape: str) -> Form:
    if is_blank(shape):
        return Form.BLANK
    if len(shape) > 400:
        return Form.NOT_A_NUMBER
    point, comma = (_GRAMMAR[mark].fullmatch(shape) for mark in ".,")
    if point and comma:
        return Form.LONE_POINT if "." in shape else Form.LONE_COMMA if "," in shape else Form.WHOLE
    return Form.POINT if point else Form.COMMA if comma else Form.NOT_A_NUMBER


def _finite(values: np.ndarray) -> Parsed:
    infinite = np.isinf(values)
    return Parsed(np.where(infinite, np.nan, values), infinite)
