"""When each row of a traffic count was made."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import distinct_texts, plain
from ..tables.dates import DateOrder, Dates, parse_dates
from ..tables.table import Table
from ..tables.times import parse_hours
from .sites import group_codes, label_codes

_CLOCK = r"[0-9]{1,2}(?:[:.h]?[0-9]{2}){0,2}(?: ?[ap]m| ?h)?"
_PERIOD = re.compile(rf"({_CLOCK}) ?(?:-|to) ?({_CLOCK})")
_HOUR_NAME = re.compile(rf"h[_ ]?[0-9]{{1,2}}|[0-9]{{1,2}}(?::[0-9]{{2}}){{1,2}}|{_PERIOD.pattern}")


def is_hour(name: str) -> bool:
    """Whether a name is a time of day, such as h07, 07:00 or 7-8. A bare 7 may be a class."""
    return bool(_HOUR_NAME.fullmatch(plain(name).lower()))


def read_days(
    table: Table, field: str | None, order: DateOrder, monitor: Monitor
) -> tuple[np.ndarray | None, bool]:
    """A number for each row's day, and whether those are dates and not labels like Monday."""
    if not field:
        return None, False
    column = table.frame[field]
    table.refuse(field, column.isna().to_numpy(), tr("names no day"), tr("Fill it in."))
    with table.reading(field):
        dates = _dates(column, order)
    if np.isnan(dates.years).all():
        return label_codes(column), False
    table.refuse(field, np.isnat(dates.days), tr("is not a full date"), tr("Give the day counted."))
    monitor.info(tr("Dates in '{field}': {how}.").format(field=field, how=dates.description))
    return dates.days.astype(np.int64), True


def _dates(column: pd.Series, order: DateOrder) -> Dates:
    """A week early in a month shows its order of day and month only by its days being in a row."""
    try:
        return parse_dates(column, order)
    except BlackspotError:
        readings = [parse_dates(column, o) for o in (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST)]
        days = [np.unique(reading.days.astype(np.int64)) for reading in readings]
        in_a_row = [np.isin(each + 1, each).sum() for each in days]
        if any(reading.unreadable.any() for reading in readings) or (
            in_a_row[0] == in_a_row[1] and len(days[0]) > 1
        ):
            raise
        return readings[int(np.argmax(in_a_row))]


def read_minutes(
    table: Table, field: str | None, stamps: str | None, stream: np.ndarray, day: np.ndarray | None
) -> tuple[np.ndarray | None, np.ndarray]:
    """The minute of the day at which each row starts (None in daily counts), and its length in
    minutes where that is stated. `stamps` is a field of dates, which may hold the times too.
    """
    length = np.full(len(table), np.nan)
    if not field:
        if stamps is None or day is None:
            return None, length
        minute = _minute(np.nan_to_num(parse_hours(table.frame[stamps]).values))
        # A daily count may carry the time at which it began.
        once_a_day = group_codes(stream, day, minute).max() == group_codes(stream, day).max()
        return None if once_a_day else minute, length
    codes, texts = distinct_texts(table.frame[field])
    periods = [_PERIOD.fullmatch(plain(text).lower()) for text in texts]
    if any(periods):
        starts = [_start(match) if match else text for match, text in zip(periods, texts)]
        ends = [match[2] if match else "" for match in periods]
        hours, end = (parse_hours(pd.Series(t, dtype=object)).values[codes] for t in (starts, ends))
        length = np.ceil(np.round((end - hours) % 24 * 60, 3) / 5) * 5  # 07:00-07:59 is an hour.
        table.refuse(
            field,
            (length > 60) | (length == 0),
            tr("is not a period of an hour or less"),
            tr(
                "Add such periods up into days, and give [[day_share]] if those are not whole days."
            ),
        )
    else:
        hours = parse_hours(table.frame[field]).values
    table.refuse(field, np.isnan(hours), tr("is not a time of day"), tr("Correct it."))
    return _minute(hours), length


def share_of_hour(
    table: Table, field: str, stream: np.ndarray, minute: np.ndarray, length: np.ndarray
) -> np.ndarray:
    """How much of an hour each row covers: as stated, or the least step between its times."""
    times = pd.DataFrame({"stream": stream, "minute": minute}).drop_duplicates()
    times = times.sort_values(["stream", "minute"])
    steps = times.groupby("stream")["minute"].diff().groupby(times["stream"])
    least, usual = steps.min().fillna(60).to_numpy(), steps.median().to_numpy()
    uneven = (60 % least != 0) | (usual > least) & (usual <= 60)
    # Two or three peak hours lie far apart; more than that are periods of several hours.
    doubtful = np.where(least > 60, steps.size().to_numpy() > 3, uneven)
    table.refuse(
        field,
        np.isnan(length) & doubtful[stream],
        tr("is one of several times that are not an hour, or an even part of an hour, apart"),
        tr("Give each row's period, such as 07:00-08:00 or 07:15-07:30."),
    )
    return np.where(np.isnan(length), np.minimum(least, 60)[stream], length) / 60


def _minute(hours: np.ndarray) -> np.ndarray:
    return np.round(hours * 60).astype(int) % 1440


def _start(period: re.Match[str]) -> str:
    """In 1-2 pm the start is pm too, but in 11-12 pm it is am."""
    start, end = period.groups()
    if not end.endswith("m") or start.endswith("m"):
        return start
    crosses = end.startswith("12") and start.startswith("11")
    return f"{start} {'pm' if end.endswith('pm') != crosses else 'am'}"
