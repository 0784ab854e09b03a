"""Attribute values between QGIS's types and a DataFrame's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from qgis.core import NULL, Qgis, QgsField
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, Qt, QTime, QVariant

# QgsField takes a QMetaType only from QGIS 3.38, which also starts to warn about a QVariant.
if Qgis.QGIS_VERSION_INT >= 33800:
    _Type = QMetaType.Type
    INTEGER, LONG, REAL, BOOLEAN = _Type.Int, _Type.LongLong, _Type.Double, _Type.Bool
    TEXT, DATE, DATE_TIME = _Type.QString, _Type.QDate, _Type.QDateTime
else:
    INTEGER, LONG, REAL, BOOLEAN = QVariant.Int, QVariant.LongLong, QVariant.Double, QVariant.Bool
    TEXT, DATE, DATE_TIME = QVariant.String, QVariant.Date, QVariant.DateTime

_EPOCH_JULIAN_DAY = 2_440_588


@dataclass(frozen=True, eq=False)
class Moments:
    """Stands in for an array of QDateTime, which are slow to make and seldom needed."""

    clock: np.ndarray
    zone: str

    def __getitem__(self, rows: Any) -> Moments:
        return Moments(self.clock[rows], self.zone)

    def tolist(self) -> list[QDateTime | None]:
        layout = Qt.DateFormat.ISODateWithMs
        return [
            None if text == "NaT" else QDateTime.fromString(text + self.zone, layout)
            for text in np.datetime_as_string(self.clock).tolist()
        ]


def kind_of(field: QgsField) -> Any:
    """One of the types above, or None for any other."""
    code = getattr(field.type(), "value", field.type())
    kinds = (INTEGER, LONG, REAL, BOOLEAN, TEXT, DATE, DATE_TIME)
    return next((kind for kind in kinds if getattr(kind, "value", kind) == code), None)


def is_json(field: QgsField) -> bool:
    return kind_of(field) is None and field.typeName().lower() in ("json", "jsonb", "map", "hstore")


def without_nulls(values: Sequence[Any]) -> np.ndarray:
    """QGIS values as an object array, with None for NULL, which is a QVariant on Qt 5."""
    array = np.empty(len(values), dtype=object)
    null_type = type(NULL)
    for position, value in enumerate(values):
        array[position] = None if type(value) is null_type else value
    return array


def plain_values(field: QgsField, values: np.ndarray) -> np.ndarray:
    """The values with dates, and whatever else pandas has no type for, as text."""
    return values if kind_of(field) in (INTEGER, LONG, REAL, BOOLEAN, TEXT) else _as_texts(values)


def to_column(field: QgsField, values: np.ndarray) -> pd.Series:
    """`plain_values` as a column such as `core.tables.table.Table` describes."""
    kind = kind_of(field)
    try:
        if kind == REAL:
            return pd.Series(values.astype(float))
        if kind in (INTEGER, LONG):
            column = pd.Series(pd.array(values, dtype="Int64"))
            return column if column.hasnans else column.astype(np.int64)
        if kind == BOOLEAN:
            return pd.Series(pd.array(values, dtype="boolean"))
    except (TypeError, ValueError):
        # Some providers hand over text in a numeric field. It is parsed if the field is used.
        values = _as_texts(values)
    return date_column(values) if kind in (DATE, DATE_TIME) else pd.Series(values, dtype=object)


def date_column(iso: np.ndarray) -> pd.Series:
    """ISO text as dates. It stays text if a mistyped year is beyond what pandas can hold."""
    text = pd.Series(iso, dtype=object)
    present = text.dropna()
    if len(present) and (present.min() < "1678" or present.max() >= "2262"):
        return text
    return pd.Series(iso.astype("datetime64[s]").astype("datetime64[ns]"))


def field_for(name: str, column: pd.Series) -> QgsField:
    """The QGIS field for a column that we made."""
    types = pd.api.types
    if types.is_bool_dtype(column):
        return QgsField(name, INTEGER)
    if types.is_integer_dtype(column):
        return QgsField(name, LONG if (column.abs() >= 2**31).any() else INTEGER)
    if types.is_float_dtype(column):
        return QgsField(name, REAL)
    if types.is_datetime64_any_dtype(column):
        moments = column.dropna()
        return QgsField(name, DATE if (moments == moments.dt.normalize()).all() else DATE_TIME)
    return QgsField(name, TEXT)


def to_values(field: QgsField, column: pd.Series) -> list[Any]:
    """A column as values that QGIS accepts for this field."""
    kind = kind_of(field)
    missing = column.isna().to_numpy()
    if kind == DATE:
        days = column.to_numpy("datetime64[D]").astype(np.int64) + _EPOCH_JULIAN_DAY
        distinct, codes = np.unique(np.where(missing, 0, days), return_inverse=True)
        dates = [QDate.fromJulianDay(day) for day in distinct.tolist()]
        values = [dates[code] for code in codes.tolist()]
    elif kind == DATE_TIME:
        clock = column.dt.tz_localize(None).to_numpy().astype("datetime64[ms]")
        values = Moments(clock, "Z" if column.dt.tz else "").tolist()
    elif kind == TEXT:
        values = list(map(str, column.tolist()))
    elif kind == INTEGER and pd.api.types.is_bool_dtype(column):
        values = column.fillna(False).astype(int).tolist()
    else:
        values = column.astype(object).tolist()
        if pd.api.types.is_float_dtype(column):
            missing = ~np.isfinite(column.to_numpy(dtype=float, na_value=np.nan))
    for row in np.flatnonzero(missing).tolist():
        values[row] = None
    return values


def _as_texts(values: np.ndarray) -> np.ndarray:
    return np.array([_as_text(value) for value in values], dtype=object)


def _as_text(value: Any) -> str | None:
    if isinstance(value, QDateTime):
        # Taken apart, since Qt has no text for an hour that this computer's time zone skips.
        day, time = _as_text(value.date()), _as_text(value.time())
        return day and f"{day}T{time or '00:00:00'}"
    if isinstance(value, (QDate, QTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    return None if value is None else str(value)
