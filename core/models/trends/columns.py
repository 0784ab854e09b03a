"""Reading the fields that a trend is fitted to."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ... import units
from ...checks.quantities import ANYTHING
from ...checks.traffic import read_aadt
from ...checks.values import read_values
from ...i18n import tr
from ...monitor import Monitor
from ...routes.sections import Sections
from ...tables.dates import parse_dates, parse_hours
from ...tables.numbers import parse_numbers
from ...tables.table import Table
from ...tables.zones import warn_of_utc


def read_axis(table: Table, name: str, monitor: Monitor, prefer_hours: bool = False) -> np.ndarray:
    """Numbers as they are, dates as years with a fraction, and clock times as hours."""
    name = table.require(name)
    column = table.frame[name]
    with table.reading(name):
        if column.dtype.kind == "M" or parse_numbers(column).unreadable.mean() > 0.5:
            warn_of_utc(table, name, monitor)
            dates, hours = parse_dates(column), parse_hours(column)
            has_dates = not dates.unreadable.any() and not np.isnat(dates.days).all()
            has_hours = not hours.unreadable.any() and not np.isnan(hours.values).all()
            if has_hours and (prefer_hours or not has_dates):
                return hours.values
            if has_dates:
                days = pd.DatetimeIndex(dates.days)
                return np.asarray(days.year + (days.dayofyear - 1) / (365 + days.is_leap_year))
    return read_values(table, name, monitor, ANYTHING)


def million_vehicle_km(sections: Sections) -> np.ndarray:
    """From the sections' usual fields, NaN where any of them is unknown."""
    table = sections.table
    advice = tr("A rate needs the fields 'aadt', 'length_km' and 'years'.")
    aadt = read_aadt(table, table.require("aadt", advice), sections.monitor)
    years = table.amounts(table.require("years", advice))
    length_km = sections.length_km
    if length_km is None:
        length_km = table.amounts(table.require("length_km", advice))
    return units.million_vehicle_km(aadt, length_km * years)
