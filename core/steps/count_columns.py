"""The columns of a table of traffic counts whose headings are not the usual ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..checks.quantities import COUNT, TRAFFIC_WORDS
from ..checks.values import sampled_values
from ..choices import DateOrder
from ..errors import BlackspotError
from ..reading.headings import nominated, sample_rows
from ..tables import usual_names
from ..tables.cells import distinct_texts
from ..tables.dates import parse_dates, parse_hours
from ..tables.table import Table
from ..traffic.directions import DIRECTION_WORDS, direction_sides
from ..traffic.periods import is_hour
from ..traffic.vehicles import UNKNOWN, kind_of

_NOT_A_LABEL = ("type", "km", "factor", "pct", "percent", "share", "split", "end", "to", "peak")
_VEHICLES = (
    *("count", "volume", "vehicles", "veh", "flow", "total", "vehicules", "debit", "vehiculos"),
    *("volumen", "veiculos", "magari", *TRAFFIC_WORDS),
)
_NOT_VEHICLES = (*_NOT_A_LABEL, "id", "no", "point", "site", "station", "year", "days", "hours")


class Sought(NamedTuple):
    words: tuple[str, ...]
    fits: Callable[[pd.Series], bool]


def _are_dates(column: pd.Series) -> bool:
    orders = (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST)
    return any(not np.isnat(parse_dates(column, order).days).any() for order in orders)


def _are_hours(column: pd.Series) -> bool:
    is_period = column.map(str).map(is_hour).all()
    return column.nunique() > 1 and bool(is_period or np.isfinite(parse_hours(column).values).all())


def _are_classes(column: pd.Series) -> bool:
    return sum(kind_of(text) is not UNKNOWN for text in distinct_texts(column)[1]) > 1


SITE = Sought(
    ("site", "station", "count point", "counter", "poste", "estacion", "estacao", "posto"),
    lambda column: bool(column.notna().all()),
)
DIRECTION = Sought(DIRECTION_WORDS, lambda column: {1, -1} <= set(direction_sides(column)))
CLASS = Sought(("class", "vehicle", "category", "categorie", "categoria", "clase"), _are_classes)
DATE = Sought((*usual_names.DATE_WORDS, "day", "jour", "dia", "tarehe"), _are_dates)
HOUR = Sought(("hour", "time", "heure", "hora", "saa"), _are_hours)


def find_column(table: Table, sought: Sought) -> str:
    """The likeliest heading whose values bear it out, or ""."""
    unless = () if sought is CLASS else _NOT_A_LABEL
    for name in nominated(table, sought.words, unless):
        try:
            if sought.fits(table.frame[name].iloc[sample_rows(len(table))]):
                return name
        except BlackspotError:
            continue
    return ""


def vehicle_column(table: Table, free: list[str]) -> list[str]:
    """The one field among those `free` that counts all vehicles, if only one could."""
    names = [name for name in nominated(table, _VEHICLES, _NOT_VEHICLES) if name in free]
    names = [name for name in names if sampled_values(table, name, COUNT).any()]
    return names if len(names) == 1 else []
