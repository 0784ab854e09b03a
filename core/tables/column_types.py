"""Gives a file's columns their types, wherever that loses nothing and needs no guess.

Any other column stays text, so that a doubt is an error only if the column is used.
"""

from __future__ import annotations

import re
from datetime import date

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .cells import as_text, batches, folded, is_blank, plain
from .dates import DateOrder, parse_dates
from .layout import Column
from .numbers import (
    OTHER_MARK,
    Form,
    NumberTexts,
    names_a_count,
    names_a_measure,
    parse_numbers,
    read_percentages,
)
from .percentages import SIGNS, has_sign, names_a_percentage
from .times import clock_hours, split_stamps

_SAMPLE = 200
# Shapes of ids that a number would spoil: 007, 16 digits or more, +254700000000 and 12E3.
_ID_SHAPE = re.compile(r"09+|-?9{16,}|\+9{9,}|[09]+[eE]9+")
_ID_NAME = re.compile(r"\b(route|road|corridor|highway|id|code|ref)( (no|number))?$")
_DATE_NAME = re.compile(r"(?<!up)date\b|\b(date|fecha|datum|tarehe)")
_POSITION_NAME = re.compile(r"\b(x|y|lat|lon|lng|latitude|longitude|chainage|station|post)\b")
_TIME_INSIDE = re.compile(r"[0-9]{9,}|[0-9]+[.,][0-9]*[1-9]0*|[0-9./-]{8,10} [0-9]{4}")
_FULL_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")


def typed_frame(
    columns: list[Column],
    lines: np.ndarray,
    order: DateOrder,
    ethiopian: bool,
    monitor: Monitor,
    decimal: str | None = None,
) -> pd.DataFrame:
    """`decimal` is the file's decimal mark, if its user has stated it."""
    numeric: dict[str, NumberTexts] = {}
    for at, column in enumerate(columns):
        monitor.progress(0.5 * at / len(columns))
        if (texts := _number_texts(column, lines, monitor)) is not None:
            numeric[column.name] = texts
    marks = {texts.proven_decimal for texts in numeric.values()} - {None}
    if "," in marks:
        commas = [name for name, texts in numeric.items() if texts.proven_decimal == ","]
        monitor.info(tr("Decimal commas in: {fields}.").format(fields=listing(commas, 30)))
    file_decimal = decimal or (marks.pop() if len(marks) == 1 else None)

    typed = {}
    for at, column in enumerate(columns):
        monitor.progress(0.5 + 0.5 * at / len(columns))
        values = None
        if column.name not in numeric or _DATE_NAME.search(folded(column.name)):
            values = _dates(column, order, ethiopian, monitor)
        if values is None and column.name in numeric:
            values = _numbers(column, numeric.pop(column.name), file_decimal, monitor)
        if values is None:
            values = _percentages(column, lines, monitor)
        if values is None:
            values = _texts(column.cells)
        typed[column.name] = values.take(column.codes).reset_index(drop=True)
    return pd.DataFrame(typed, copy=False)


def _texts(cells: np.ndarray) -> pd.Series:
    texts = np.where(cells == "", None, cells)  # type: ignore[call-overload]
    stored = _stored_numbers(cells)
    texts[stored] = [as_text(cell) for cell in cells[stored]]
    return pd.Series(texts, dtype=object)


def _percentages(column: Column, lines: np.ndarray, monitor: Monitor) -> pd.Series | None:
    """A column of numbers with % signs, where its name or its other cells say what they mean."""
    joined = ("".join(map(str, batch)) for batch in batches(column.cells, monitor))
    if not any(sign in text for text in joined for sign in SIGNS):
        return None
    percent = read_percentages(column.cells)
    signed = ~np.isnan(percent)
    try:
        bare = parse_numbers(pd.Series(np.where(signed, "", column.cells), name=column.name))
    except BlackspotError:
        return None
    if not signed.any() or bare.unreadable.any():
        return None
    example = percent[signed][np.argmax(percent[signed] != 0)]
    words = {"field": column.name, "percent": example, "share": example / 100}
    is_bare = np.abs(bare.values) > 0
    if names_a_percentage(column.name):
        divisor = 1
    elif not is_bare.any():
        monitor.info(
            tr(
                "'{field}' keeps its % signs, as text. {percent:g}% is read as {percent:g} where a "
                "percentage is wanted, such as a grade, and as {share:g} anywhere else."
            ).format(**words)
        )
        return None
    elif example == 0 or 0.1 < abs(example) / 100 / np.median(np.abs(bare.values[is_bare])) < 10:
        divisor = 100
    else:
        return None
    message = tr("In '{field}', {percent:g}% was read as {value:g}.")
    message = message.format(**words, value=example / divisor)
    if is_bare.any():
        mixed = tr(
            "Rows {rows} have no % sign, and were read as they stand. Check that they are on the "
            "same scale."
        )
        monitor.warn(
            f"{message} {mixed.format(rows=listing(lines[is_bare[column.codes]]))}",
            "number_form",
            rows=lines[is_bare[column.codes]],
        )
    else:
        monitor.info(message)
    return pd.Series(np.where(signed, percent / divisor, bare.values))


def _stored_numbers(cells: np.ndarray) -> np.ndarray:
    """Which cells a spreadsheet holds as numbers, whose value is in no doubt."""
    if pd.api.types.infer_dtype(cells) == "string":
        return np.zeros(len(cells), dtype=bool)
    return np.array([isinstance(cell, float) for cell in cells], dtype=bool)


def _number_texts(column: Column, lines: np.ndarray, monitor: Monitor) -> NumberTexts | None:
    """The column's texts, if all of them are numbers or blank."""
    stored = _stored_numbers(column.cells)
    cells = np.where(stored, "", column.cells) if stored.any() else column.cells
    sample = NumberTexts(cells[:_SAMPLE])
    if sample.count(Form.NOT_A_NUMBER) > len(sample.forms) / 2:
        return None
    texts = NumberTexts(cells, monitor)
    if not stored.any() and texts.count(Form.BLANK) == len(cells):
        return None
    wrong = (texts.forms == Form.NOT_A_NUMBER)[column.codes]
    if (
        0 < wrong.sum() < column.filled.sum() / 10
        and not has_sign(cells[column.codes[wrong]]).all()
    ):
        monitor.info(
            tr("'{field}' stays text, because row {row} holds '{value}'.").format(
                field=column.name,
                row=lines[wrong][0],
                value=column.cells[column.codes[wrong][0]][:40],
            )
        )
    return None if wrong.any() else texts


def _numbers(
    column: Column, texts: NumberTexts, file_decimal: str | None, monitor: Monitor
) -> pd.Series | None:
    if any(map(_ID_SHAPE.fullmatch, texts.shapes)):
        return None
    decimal = _decimal_mark(column.name, texts, file_decimal, monitor)
    if decimal is None:
        return None
    parsed = texts.read(decimal, texts.mixes_marks(column.name))
    stored = _stored_numbers(column.cells)
    values = parsed.values
    values[stored] = column.cells[stored].astype(float)
    known = values[~np.isnan(values)]
    if parsed.unreadable.any() or np.isinf(known).any():
        return None
    whole = bool(((known % 1 == 0) & (np.abs(known) < 1e15)).all())
    if not whole and _ID_NAME.search(folded(column.name)) and not stored.all():
        return None  # Route 7.10 is not route 7.1.
    if not whole or any(decimal in shape and "9" in shape for shape in texts.shapes):
        return pd.Series(values)
    return pd.Series(values).astype("int64" if len(known) == len(values) else "Int64")


def _decimal_mark(
    name: str, texts: NumberTexts, file_decimal: str | None, monitor: Monitor
) -> str | None:
    """The column's decimal mark, or None where 1,234 or 12.345 has to wait for its use."""
    lone = texts.lone_mark
    if lone is None or texts.proven_decimal:
        return texts.own_decimal(name)
    decimal = file_decimal or texts.likely_decimal(name) or ("." if lone == "." else None)
    if names_a_count(name) and texts.looks_grouped:
        decimal = OTHER_MARK[lone]
    # Whether a position has thousands depends on its unit, which only its user knows.
    is_position = names_a_measure(name) or _POSITION_NAME.search(folded(name))
    example = texts.example(Form.LONE_POINT if lone == "." else Form.LONE_COMMA)
    if decimal is None or (is_position and (file_decimal or ".") != lone):
        message = tr("'{field}' stays text, because {text} can be read in two ways.")
        monitor.info(message.format(field=name, text=example))
        return None
    as_thousands = decimal != lone
    if as_thousands or texts.may_be_thousands(name) or file_decimal != ".":
        expected = texts.may_be_thousands(name) or (as_thousands and texts.looks_grouped)
        monitor.warn_if(
            as_thousands != expected,
            tr(
                "In '{field}', {text} was read as {value}. If that is wrong, save the numbers "
                "with a decimal point and no thousands separator."
            ).format(
                field=name, text=example, value=example.replace(lone, "" if as_thousands else ".")
            ),
            "number_form",
        )
    return decimal


def _dates(column: Column, order: DateOrder, ethiopian: bool, monitor: Monitor) -> pd.Series | None:
    sample = [plain(as_text(cell)) for cell in column.cells[:_SAMPLE]]
    sample = [text for text in sample if not is_blank(text)]
    # Without a full year or a telling name, 1.2.10 and 12-3-45 may well be ids.
    if not _DATE_NAME.search(folded(column.name)) and not all(
        _FULL_YEAR.search(text) and len(re.findall(r"[^\W_]+", text)) >= 3 for text in sample
    ):
        return None
    if not sample or np.isnan(_years(sample, order, ethiopian)).all():
        return None
    stamps = [
        split_stamps([plain(as_text(cell)) for cell in batch])
        for batch in batches(column.cells, monitor)
    ]
    dates, times = (pd.concat(parts, ignore_index=True) for parts in zip(*stamps))
    try:
        parsed = parse_dates(dates, order, ethiopian=ethiopian)
    except BlackspotError as error:
        monitor.info(tr("'{field}' stays text. {why}").format(field=column.name, why=error))
        return None
    if parsed.unreadable.any():
        message = tr("'{field}' stays text, because '{value}' is not a date.")
        value = as_text(column.cells[parsed.unreadable][0])[:40]
        monitor.info(message.format(field=column.name, value=value))
        return None
    monitor.check()
    clock = clock_hours(times)
    if (
        (np.isnat(parsed.days) & ~np.isnan(parsed.years)).any()
        or clock.unreadable.any()
        or _has_more_than_a_day(dates, times)
        or (not ethiopian and not order and _may_be_pagume(dates))
    ):
        return None
    monitor.info(tr("Dates in '{field}': {how}.").format(field=column.name, how=parsed.description))
    milliseconds = np.round(np.nan_to_num(clock.values) * 3_600_000).astype("timedelta64[ms]")
    return pd.Series((parsed.days + milliseconds).astype("datetime64[ns]"))


def _years(texts: list[str], order: DateOrder, ethiopian: bool) -> np.ndarray:
    column = pd.Series(texts, dtype=object)
    orders = [order] if order else [DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST]
    return np.array([parse_dates(column, each, ethiopian=ethiopian).years for each in orders])


def _has_more_than_a_day(dates: pd.Series, times: pd.Series) -> bool:
    """Whether a date and time field would lose a zone, or a time that is part of the date."""
    days, clocks = dates.unique(), times.unique()
    return (
        any(map(_TIME_INSIDE.fullmatch, days))
        or any(re.search(r"[+-]|z$|utc|gmt", clock, re.IGNORECASE) for clock in clocks)
        or any(clock.startswith("24") for clock in clocks)
    )


def _may_be_pagume(dates: pd.Series) -> bool:
    """Whether the only sign of month-first dates is 05/13/2006, which is an Ethiopian date too."""
    parts = [re.fullmatch(r"([0-9]+)\W([0-9]+)\W([0-9]+)", text) for text in dates.unique()]
    late = [tuple(map(int, found.groups())) for found in parts if found and int(found[2]) > 12]
    last_year = date.today().year - 7
    return bool(late) and all(m == 13 and d <= 6 and y <= last_year for d, m, y in late)
