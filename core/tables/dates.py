"""Dates as people write them, with the order of day and month decided for the whole column."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..choices import DateOrder
from ..errors import BlackspotError
from ..i18n import tr
from .cells import distinct_texts, folded, is_blank, plain
from .date_words import ETHIOPIAN_ERA, ETHIOPIAN_MONTHS, FILLERS, MONTHS
from .eras import fiscal_years, with_months_in_full, without_buddhist_era
from .times import parse_hours, split_stamps

__all__ = ["DateOrder", "Dates", "parse_dates", "parse_hours"]

SERIAL_ZERO = date(1899, 12, 30)
_NO_DAY = np.datetime64("NaT", "D")
_ETHIOPIAN_2000 = np.datetime64("2007-09-12")
_UNSTATED = -1
_NOT_A_DATE = (0, 0, 0)


@dataclass(frozen=True, eq=False)
class Dates:
    days: np.ndarray
    """datetime64[D]; NaT where the date is unknown, or only its year or month is given."""
    years: np.ndarray
    """The Gregorian year, or NaN."""
    unreadable: np.ndarray
    description: str
    months: np.ndarray | None = None
    """datetime64[M], where some dates give their month and no day."""


class _Written(NamedTuple):
    """(year, month, day) if the column is day first, month first and year first."""

    kind: str
    readings: tuple[tuple[int, int, int], ...]


def parse_dates(
    column: pd.Series,
    order: DateOrder = DateOrder.AUTO,
    *,
    ethiopian: bool = False,
    need_day: bool = True,
) -> Dates:
    """Reads dates, date-times, spreadsheet serials, bare years, and fiscal and Buddhist years.

    An order that cannot be told is an error, unless `need_day` is False: then the days in doubt
    are NaT. With `ethiopian`, the year, month and day as written or stored are Ethiopian, and a
    bare year becomes the Gregorian year that holds most of it: 2006 becomes 2014.
    """
    codes, texts = _date_texts(column)
    rows = np.bincount(codes, minlength=len(texts))
    written = [_written(text, DateOrder(order), ethiopian) for text in texts]
    kinds = np.array([each.kind for each in written], dtype=object)
    parts = np.array([each.readings for each in written])
    fiscal = fiscal_years(texts, is_month=kinds == "month")
    kinds[fiscal > 0], parts[fiscal > 0] = "fiscal", _UNSTATED
    parts[fiscal > 0, :, 0] = fiscal[fiscal > 0, None]
    is_buddhist = False
    if not ethiopian:
        parts[:, :, 0], is_buddhist = without_buddhist_era(parts[:, :, 0], texts, rows)
    days, years = zip(*(_to_gregorian(parts[:, at], ethiopian) for at in range(3)))
    days, years = np.array(days), np.array(years)

    open_order = kinds == "numeric"
    fitting = [order - 1] if order else _fitting_orders(years, rows * open_order, texts)
    chosen = fitting[0]
    doubt = (days[fitting].view(np.int64) != days[chosen].view(np.int64)).any(axis=0)
    years_differ = (np.nan_to_num(years[fitting]) != np.nan_to_num(years[chosen])).any()
    if doubt.any() and (need_day or (years_differ and not ethiopian)):
        raise BlackspotError(
            tr(
                "The order of day, month and year in dates such as '{value}' cannot be told. "
                "Choose the date order ([[date_order]])."
            ).format(value=texts[int(np.argmax(doubt))])
        )
    # An Ethiopian year spans two Gregorian ones, so a doubtful month can leave the year in doubt.
    year = np.where((years[fitting] == years[chosen]).all(axis=0), years[chosen], np.nan)
    day = np.where(doubt, _NO_DAY, days[chosen])
    unreadable = np.isnan(years[chosen]) & (kinds != "blank")
    found = set(kinds[(rows > 0) & ~unreadable])
    description = _describe(found, None if doubt.any() else DateOrder(chosen + 1), ethiopian)
    if _swapped_by_spreadsheet(kinds, parts[:, chosen]):
        stored = kinds == "iso"
        day[stored], year[stored] = _to_gregorian(parts[stored, chosen][:, [0, 2, 1]], ethiopian)
        description += tr(
            "; a spreadsheet had swapped day and month wherever both were 12 or less, and they "
            "were swapped back"
        )
    if is_buddhist:
        description += tr("; converted from the Buddhist era, 543 years ahead")
    months = None
    if "month" in found:
        # An Ethiopian month lies mostly in the Gregorian one in which it starts.
        first_days = np.column_stack([parts[:, chosen, :2], np.ones(len(texts), dtype=int)])
        earliest = np.where(kinds == "month", _to_gregorian(first_days, ethiopian)[0], day)
        months = earliest.astype("datetime64[M]")[codes]
    return Dates(day[codes], year[codes], unreadable[codes], description, months)


def _date_texts(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """The distinct dates, without their times of day, of which there are far more."""
    if column.dtype.kind == "M":
        column = column.dt.tz_localize(None).dt.normalize()
    elif column.dtype.kind == "f":
        column = column.where(~column.between(10_000, 100_000).fillna(False), column // 1)
    codes, texts = distinct_texts(column)
    dates, times = split_stamps([plain(text) for text in texts])
    date_codes, texts = distinct_texts(dates.where(dates != "", times))
    return date_codes[codes], with_months_in_full(texts)


def _written(text: str, order: DateOrder, ethiopian: bool) -> _Written:
    if is_blank(text) or text in ("0000-00-00", "00/00/0000"):
        return _fixed("blank", _NOT_A_DATE)
    if iso := re.fullmatch("([0-9]{4})-([0-9]{2})-([0-9]{2})", text):
        return _from_numbers(list(iso.groups()))
    if number := re.fullmatch(r"([0-9]{4,14})(?:[.,]0*|(?<=^.{5})[.,][0-9]+)?", text):
        return _from_digits(number[1], order)
    tokens = re.findall(r"[0-9]+|[^\s0-9]+", folded(text[:100]))
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    ignored = FILLERS | ETHIOPIAN_ERA if ethiopian else FILLERS
    words = [token for token in tokens if token not in numbers and token not in ignored]
    if len(text) > 100 or any(len(number) > 4 for number in numbers) or len(words) > 1:
        return _fixed("other", _NOT_A_DATE)
    if words:
        month = MONTHS.get(words[0]) or (ethiopian and ETHIOPIAN_MONTHS.get(words[0]))
        return _with_month_name(numbers, month or 0, order)
    if len(numbers) == 4 and len(numbers[3]) == 4:  # 31/01/2020 1900
        numbers = numbers[:3]
    return _from_numbers(numbers)


def _fixed(kind: str, reading: tuple[int, int, int]) -> _Written:
    return _Written(kind, (reading,) * 3)


def _year(digits: str) -> int:
    """Two-digit years run from 1969 to 2068, as in POSIX."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    return int(digits) if len(digits) == 4 else 0


def _from_digits(digits: str, order: DateOrder) -> _Written:
    if len(digits) == 4:
        return _fixed("year", (int(digits), _UNSTATED, _UNSTATED))
    if len(digits) == 5:
        day = SERIAL_ZERO + timedelta(days=int(digits))
        return _fixed("serial", (day.year, day.month, day.day))
    if len(digits) in (10, 13) and digits < "19":  # Unix time, as web map services export it.
        day = date(1970, 1, 1) + timedelta(seconds=int(digits[:10]))
        return _fixed("unix", (day.year, day.month, day.day))
    if len(digits) == 6 and order:
        return _from_numbers([digits[:2], digits[2:4], digits[4:]])
    if len(digits) in (8, 12, 14) and digits[:2] in ("19", "20") and digits[4:6] <= "13":
        return _fixed("compact", (int(digits[:4]), int(digits[4:6]), int(digits[6:8])))
    if len(digits) in (7, 8):
        return _from_numbers([digits[:-6], digits[-6:-4], digits[-4:]])
    return _fixed("other", _NOT_A_DATE)


def _with_month_name(numbers: list[str], month: int, order: DateOrder) -> _Written:
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return _fixed("month", (int(numbers[0]), month, _UNSTATED))
    if len(numbers) != 2:
        return _fixed("other", _NOT_A_DATE)
    day, year = numbers
    if len(day) == 4 or (order == DateOrder.YEAR_FIRST and len(year) < 4):
        day, year = year, day
    return _fixed("named", (_year(year), month, int(day)))


def _from_numbers(numbers: list[str]) -> _Written:
    if len(numbers) in (1, 2):
        *month, year = sorted(numbers, key=len)
        if len(year) == 4:
            reading = (int(year), int(month[0]) if month else _UNSTATED, _UNSTATED)
            return _fixed("month" if month else "year", reading)
    if len(numbers) != 3:
        return _fixed("other", _NOT_A_DATE)
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return _fixed("iso", (first, second, third))
    last = _year(numbers[2])
    year_first = (_year(numbers[0]), second, third) if len(numbers[2]) <= 2 else _NOT_A_DATE
    return _Written("numeric", ((last, second, first), (last, first, second), year_first))


def _to_gregorian(parts: np.ndarray, ethiopian: bool) -> tuple[np.ndarray, np.ndarray]:
    """Days and years for rows of (year, month, day), NaT and NaN where there is no such date."""
    year, stated_month, stated_day = parts.T
    month = np.where(stated_month == _UNSTATED, 7, stated_month)
    day = np.where(stated_day == _UNSTATED, 1, stated_day)
    if ethiopian:
        # Twelve months of 30 days and one of 5, or of 6 in the year before a multiple of four.
        elapsed = 365 * (year - 2000) + (year - 2000) // 4 + 30 * (month - 1) + day - 1
        days = _ETHIOPIAN_2000 + elapsed.astype("timedelta64[D]")
        valid = (month <= 13) & (day <= np.where(month == 13, 5 + (year % 4 == 3), 30))
    else:
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
        valid = (month <= 12) & (days.astype("datetime64[M]") == months)
    # Databases write 1899 or 1900 for a missing date.
    valid &= (year > 1900) & (year <= 2100) & (month >= 1) & (day >= 1)
    years = np.where(valid, days.astype("datetime64[Y]").astype(int) + 1970, np.nan)
    return np.where(valid & (stated_day != _UNSTATED), days, _NO_DAY), years


def _fitting_orders(years: np.ndarray, rows: np.ndarray, texts: list[str]) -> list[int]:
    """The orders, counted from 0, under which the most rows are real dates."""
    valid = ~np.isnan(years) & (rows > 0)
    orders = [0, 1]
    if valid[2].any():
        # With two digits at both ends, the year is the end that varies less.
        year_last = np.fmin(years[0], years[1])[valid[0] | valid[1]]
        gain = np.ptp(year_last) - np.ptp(years[2, valid[2]]) if len(year_last) else 0
        read_more = valid[2] @ rows - max(valid[:2] @ rows)
        if gain > 15 and read_more >= 0:
            return [2]
        if gain > 0 or (gain == 0 and read_more > 0):
            orders.append(2)
    counts = valid[orders] @ rows
    best = orders[int(np.argmax(counts))]
    for other in orders:
        only_best, only_other = valid[best] & ~valid[other], valid[other] & ~valid[best]
        # A rare slip is only an unreadable row; more means that two sources were pasted together.
        if only_other @ rows > 0.05 * (only_best @ rows):
            raise BlackspotError(
                tr(
                    "The dates are not all in one order: compare '{one}' and '{other}'. Correct "
                    "them, or choose the date order ([[date_order]]) to leave the others unread."
                ).format(one=texts[np.argmax(only_best)], other=texts[np.argmax(only_other)])
            )
    return [order for order, count in zip(orders, counts) if count == counts.max()]


def _swapped_by_spreadsheet(kinds: np.ndarray, parts: np.ndarray) -> bool:
    """A spreadsheet set to the other order turns 03/04 into the wrong date, and leaves 23/04 text.

    The mark of it is that every stored date has a day up to 12 and every text a later one. With
    15 of each, chance would do that less than once in a billion columns.
    """
    stored, typed = parts[kinds == "iso", 2], parts[kinds == "numeric", 2]
    return min(len(stored), len(typed)) >= 15 and stored.max() <= 12 < typed.min()


def _describe(kinds: set[str], order: DateOrder | None, ethiopian: bool) -> str:
    orders = {
        DateOrder.DAY_FIRST: tr("day first"),
        DateOrder.MONTH_FIRST: tr("month first"),
        DateOrder.YEAR_FIRST: tr("year first"),
        None: tr("day and month in an order that cannot be told"),
    }
    names = {
        "numeric": orders[order],
        "iso": tr("year-month-day"),
        "compact": tr("yyyymmdd"),
        "named": tr("with month names"),
        "serial": tr("spreadsheet serial numbers"),
        "unix": tr("Unix time, in UTC"),
        "month": tr("months with no day"),
        "year": tr("years only"),
        "fiscal": tr("fiscal years, each counted as the year in which it starts"),
    }
    description = ", ".join(name for kind, name in names.items() if kind in kinds) or tr("no dates")
    if ethiopian:
        description += tr("; converted from the Ethiopian calendar")
        if "year" in kinds:
            description += tr(", a bare year to the one that holds most of it (2006 to 2014)")
    return description
