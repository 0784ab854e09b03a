"""Years that are not written as plain Gregorian ones: fiscal, Buddhist, or with two digits."""

from __future__ import annotations

import re
from datetime import date

import numpy as np

BUDDHIST_LEAD = 543
# 2543 was 2000, so a later 2-digit year that is still to come is taken for a Buddhist one.
_FIRST_SHORT_BUDDHIST = 43
_FISCAL = re.compile(r"(?:[a-z]{0,2}fy ?)?([0-9]{4}|(?<=[y ])[0-9]{2}) ?[-/_] ?([0-9]{4}|[0-9]{2})")
_FOUR_DIGITS = re.compile(r"[0-9]{4}")
_COMPACT_MONTH = re.compile(r"((?:19|20)[0-9]{2})(0[1-9]|1[0-2])")
_NAMED_MONTH = re.compile(r"([^\W0-9]{3,10})\.?[-/' ]([0-9]{2})")
_FEWEST_MONTHS, _MOST_YEARS = 5, 15


def fiscal_years(texts: list[str], is_month: np.ndarray) -> np.ndarray:
    """The year in which each of 2011/12, 2011-2012 or FY11/12 starts, and 0 for other texts.

    Beside other months, 2011/12 is December.
    """
    starts = np.array([_fiscal_start(text) for text in texts])
    return starts * 0 if (is_month & (starts == 0)).any() else starts


def _fiscal_start(text: str) -> int:
    found = _FISCAL.fullmatch(text.lower()) if len(text) < 16 else None
    if found is None or (int(found[1]) + 1 - int(found[2])) % 10 ** min(map(len, found.groups())):
        return 0
    return int(found[1]) + (2000 if len(found[1]) == 2 else 0)


def with_months_in_full(texts: list[str]) -> list[str]:
    """201907 as 2019-07 and Jul-19 as Jul 2019, where the whole column is written so.

    One text alone could be a day. The years of a table are few and follow on, and days do not.
    """
    filled = [text for text in texts if text[-1:].isdecimal()]
    if len(filled) < _FEWEST_MONTHS:
        return texts
    if all(map(_COMPACT_MONTH.fullmatch, filled)):
        return [_COMPACT_MONTH.sub(r"\1-\2", text) for text in texts]
    if all(map(_NAMED_MONTH.fullmatch, filled)):
        years = {2000 + int(text[-2:]) for text in filled}
        follow_on = max(years) - min(years) < min(len(years) + 1, _MOST_YEARS)
        if follow_on and max(years) <= date.today().year and len(filled) >= 3 * len(years):
            return [_NAMED_MONTH.sub(r"\1 20\2", text) for text in texts]
    return texts


def without_buddhist_era(
    years: np.ndarray, texts: list[str], rows: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Gregorian years, and whether any were Buddhist: 2563, or 63 while 2063 is still to come.

    `years` has a row for each text, whose first is its year if that is written last, and `rows`
    says how often each text occurs. A few such years are typing slips, and stay as they are.
    """
    this_year, dated = date.today().year, rows[years[:, 0] > 0].sum()
    is_long = (years > 1950 + BUDDHIST_LEAD) & (years <= this_year + 1 + BUDDHIST_LEAD)
    if rows[is_long[:, 0]].sum() > dated / 5:
        return np.where(is_long, years - BUDDHIST_LEAD, years), True
    full = 2500 - BUDDHIST_LEAD + years % 100
    is_short = (years > 0) & (years % 100 >= _FIRST_SHORT_BUDDHIST) & (full <= this_year)
    if rows[is_short[:, 0]].sum() <= 0.9 * dated:
        return years, False
    is_short &= np.array([not _FOUR_DIGITS.search(text) for text in texts])[:, None]
    if rows[is_short[:, 0]].sum() <= 0.9 * dated:
        return years, False
    return np.where(is_short, full, years), True


def in_full(years: np.ndarray) -> np.ndarray:
    """Years of up to two digits with four: 16 is 2016, 63 the Buddhist 2563, and 98 is 1998."""
    this_year = date.today().year
    is_buddhist = (years >= _FIRST_SHORT_BUDDHIST) & (2500 + years - BUDDHIST_LEAD <= this_year)
    century = np.select([2000 + years <= this_year, is_buddhist], [2000, 2500], 1900)
    return np.where((years >= 0) & (years < 100), century + years, years)
