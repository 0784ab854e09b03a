"""When each row of a crash table happened."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, tzinfo

import numpy as np
import pandas as pd

from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import as_text, distinct_texts, is_blank, plain
from ..tables.dates import DateOrder, Dates, parse_dates
from ..tables.eras import in_full
from ..tables.ethiopian import ethiopian_signs
from ..tables.table import Table
from ..tables.zones import local_times

_DEFAULT_YEAR = 2100


@dataclass(frozen=True)
class Dating:
    """`month` and `day` complete a `date` that is only a year, or else the `named_year`, which is
    in the table's name. With `need_day`, dates whose day and month cannot be told apart are an
    error.
    """

    date: str | None = None
    date_order: DateOrder = DateOrder.AUTO
    ethiopian: bool = False
    need_day: bool = False
    time_zone: tzinfo | None = None
    month: str | None = None
    day: str | None = None
    named_year: int | None = None

    @property
    def fields(self) -> list[str]:
        return [name for name in (self.date, self.month, self.day) if name]


def read_dates(table: Table, fields: Dating, monitor: Monitor) -> Dates:
    if fields.date is None and fields.named_year is None:
        no_days = np.full(len(table), np.datetime64("NaT", "D"))
        return Dates(no_days, np.full(len(table), np.nan), np.zeros(len(table), dtype=bool), "")
    name = table.require(fields.date) if fields.date else table.name
    column = written_dates(table, fields, monitor)
    with table.reading(name):
        dates = _parsed(column, name, fields, monitor)
    if dates.description and (column.dtype.kind != "M" or fields.ethiopian):
        monitor.info(tr("Dates in '{field}': {how}.").format(field=name, how=dates.description))
    to_come = dates.years[(dates.years > date.today().year) & (dates.years < _DEFAULT_YEAR)]
    if 2 * len(to_come) > np.isfinite(dates.years).sum():
        text = tr(
            "Most dates in '{field}' are read as years still to come, such as {year:.0f}, so the "
            "period may be wrong. Check [[ethiopian]] and [[date_order]], or convert the dates."
        )
        monitor.warn(text.format(field=name, year=to_come[0]), "calendar_doubt")
    rows = np.flatnonzero(dates.unreadable)
    if len(rows):
        text = tr(
            "'{table}', field '{field}': {count:,} values, such as '{value}', are not dates "
            "and are taken as unknown. Rows: {rows}."
        )
        value = str(column.iloc[rows[0]])[:40]
        table.warn(rows, text, "times_unknown", monitor, field=name, value=value)
    return dates


def written_dates(table: Table, fields: Dating, monitor: Monitor) -> pd.Series:
    """The dates as one column, in local time and in their own calendar."""
    if fields.date is None:
        years = pd.Series(np.full(len(table), fields.named_year or np.nan))
    else:
        column = table.frame[table.require(fields.date)]
        if not holds_years(column):
            name = table.require(fields.date)
            return local_times(table, name, fields.time_zone, fields.date_order, monitor)
        years = column
    parts = [table.frame[name] for name in (fields.month, fields.day) if name]
    return _joined(years, parts)


def holds_years(column: pd.Series) -> bool:
    """Whether most of its first values are whole numbers of two or four digits."""
    if column.dtype.kind in "Mb":
        return False
    texts = [plain(as_text(cell)).strip() for cell in column.dropna().head(200)]
    are_years = [
        text.isdecimal() and len(text) in (1, 2, 4) for text in texts if not is_blank(text)
    ]
    return sum(are_years) > len(are_years) / 2


def _joined(years: pd.Series, parts: list[pd.Series]) -> pd.Series:
    """2016-1-31 or 2016-Jan-31, as far as each row's year, month and day are known."""
    codes, texts = distinct_texts(years)
    short = {at: int(text) for at, text in enumerate(texts) if text.isdecimal() and len(text) <= 2}
    # Among years of four digits, a 0 or a 99 stands for a year that is not known.
    if np.isin(codes, list(short)).sum() > years.count() / 2:
        for at, year in zip(short, in_full(np.array(list(short.values()))).tolist()):
            texts[at] = str(year)
    is_open = [not is_blank(text) for text in texts]
    for part in parts:
        part_codes, pieces = distinct_texts(part)
        codes, pairs = pd.factorize(codes * len(pieces) + part_codes)
        pairs = [divmod(pair, len(pieces)) for pair in pairs.tolist()]
        is_open = [is_open[at] and _is_stated(pieces[piece]) for at, piece in pairs]
        texts = [
            f"{texts[at]}-{pieces[piece]}" if grows else texts[at]
            for (at, piece), grows in zip(pairs, is_open)
        ]
    return pd.Series(np.array(texts, dtype=object)[codes], dtype=object)


def _is_stated(piece: str) -> bool:
    return not is_blank(piece) and piece.lower() not in ("0", "00", "-1", "99", "unknown", "unk")


def _parsed(column: pd.Series, name: str, fields: Dating, monitor: Monitor) -> Dates:
    order, ethiopian = fields.date_order, fields.ethiopian
    try:
        dates = parse_dates(column, order, ethiopian=ethiopian)
        if ethiopian or not dates.unreadable.any():
            return dates
        doubt = None
    except BlackspotError as error:
        doubt = error
    if not ethiopian and (signs := ethiopian_signs(column, order)):
        if signs.are_sure:
            text = tr(
                "The dates in '{field}' are Ethiopian: they have days such as '{value}', and no "
                "31st. They were converted, so years and months in the results are Gregorian."
            )
        else:
            text = tr(
                "'{field}' has days such as '{value}', and no 31st, as the Ethiopian calendar "
                "does. It was read as Gregorian, so the years and months may be wrong. If it is "
                "Ethiopian, tick [[ethiopian]]."
            )
        code = "time_converted" if signs.are_sure else "calendar_doubt"
        monitor.warn(text.format(field=name, value=signs.example), code)
        return parse_dates(column, signs.order, ethiopian=signs.are_sure)
    if doubt is None:
        return dates
    if fields.need_day:
        raise doubt
    dates = parse_dates(column, order, ethiopian=ethiopian, need_day=False)
    text = tr("Only the years in '{field}' are used. {why}")
    monitor.warn(text.format(field=name, why=doubt), "times_unknown")
    return dates
