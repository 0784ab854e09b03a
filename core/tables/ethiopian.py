"""Whether dates are in the Ethiopian calendar, which has twelve months of 30 days and a 13th."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..choices import DateOrder
from .cells import distinct_texts, plain
from .dates import parse_dates
from .times import split_stamps

_ORDERS = (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST)
# Seven days of a Gregorian year are a 31st, so 240 dates lack one with a chance under 1%.
_DATES_WITH_NO_31ST = 240
_SURE_SIGNS = 3
_SLIPS = 0.005


class Signs(NamedTuple):
    """`example` is a date that only the Ethiopian calendar has, if written in this `order`."""

    order: DateOrder
    example: str
    are_sure: bool


def ethiopian_signs(column: pd.Series, order: DateOrder) -> Signs | None:
    """None unless some dates are only Ethiopian, and next to none are only Gregorian.

    It is sure if the months have Ethiopian names, or if the 13th month has three different dates,
    or has one among so many dates that the lack of a 31st is beyond chance.
    """
    if column.dtype.kind != "O":
        return None
    days, _ = split_stamps([plain(text) for text in distinct_texts(column)[1] if text])
    days = days.drop_duplicates()
    gregorian = {one: ~parse_dates(days, one).unreadable for one in ([order] if order else _ORDERS)}
    is_gregorian = np.any(list(gregorian.values()), axis=0)
    for one, is_read in gregorian.items():
        dates = parse_dates(days, one, ethiopian=True)
        is_ethiopian = ~np.isnat(dates.days)
        signs = is_ethiopian & ~is_read
        others = is_ethiopian & is_read
        # 03/13/2012 is month first as well, so other dates must show that the day comes first.
        shows_order = any((others & ~rival).any() for rival in gregorian.values())
        if not shows_order and len(gregorian) > 1:
            signs &= ~is_gregorian
        against = (is_gregorian & dates.unreadable).sum()
        if not signs.any() or against > _SLIPS * len(days):
            continue
        if np.nanmedian(dates.years) > date.today().year:
            continue
        of_13th_month = signs & _is_in_early_september(dates.days)
        are_sure = signs.sum() > max(others.sum(), _SURE_SIGNS) or of_13th_month.sum() >= (
            1 if is_ethiopian.sum() >= _DATES_WITH_NO_31ST else _SURE_SIGNS
        )
        example = days[of_13th_month if of_13th_month.any() else signs].iloc[0]
        return Signs(one, example, bool(are_sure))
    return None


def _is_in_early_september(days: np.ndarray) -> np.ndarray:
    """The 13th month runs from 6 to 10 or 11 September."""
    moments = pd.DatetimeIndex(days)
    return np.asarray((moments.month == 9) & (moments.day <= 11))
