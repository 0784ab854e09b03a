"""Keeping a time's clock, and the fact that it is in UTC, on every version and in every format.

In a frame, a field of UTC times has the zone UTC, and any other has none.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from qgis.core import Qgis, QgsVectorLayer
from qgis.PyQt.QtCore import QDateTime, Qt

from .columns import Moments
from .locations import Location
from .ogr_files import open_for_reading, quiet_gdal

if TYPE_CHECKING:
    from ...core.layer import Layer

# Earlier releases may drop the zone of a time that they read from a file.
_KEEPS_ZONES = 34000
# GDAL counts quarters of an hour from this value, and has lower ones for no zone.
_GDAL_UTC = 100
_GDAL_NO_ZONE = 1


def with_zones(layer: Layer, map_layer: QgsVectorLayer | None, names: Iterable[str]) -> Layer:
    """Marks those of these date and time fields that are in UTC."""
    for name in names:
        values, column = layer.originals[name], layer.frame[name]
        if isinstance(values, Moments):
            in_utc = column.notna().to_numpy() & bool(values.zone)
        else:
            if map_layer is not None and Qgis.QGIS_VERSION_INT < _KEEPS_ZONES:
                _restore_zones(values, np.asarray(layer.row_ids), map_layer, name)
            in_utc = _in_utc(values)
        if not in_utc.any():
            continue
        frame = layer.frame.copy(deep=False)
        if column.dtype.kind == "M" and in_utc.sum() == column.count():
            frame[name] = column.dt.tz_localize("UTC")
        else:
            # Only text can say that some rows are in UTC and others are not.
            frame[name] = _as_text(column, in_utc)
            layer = layer.without([name])
        layer = replace(layer, frame=frame)
    return layer


def utc_fields(layer: Layer) -> list[str]:
    return [name for name, kind in layer.frame.dtypes.items() if getattr(kind, "tz", None)]


def with_utc_as_text(layer: Layer) -> Layer:
    """For a format that has no zones, or whose zones some releases of QGIS do not write."""
    frame, names = layer.frame.copy(deep=False), utc_fields(layer)
    for name in names:
        frame[name] = _as_text(frame[name].dt.tz_localize(None), frame[name].notna().to_numpy())
    return replace(layer.without(names), frame=frame) if names else layer


def writable(moment: Any) -> Any:
    """Qt calls a time invalid if this computer's clocks skipped it, and some sinks then drop it."""
    if not isinstance(moment, QDateTime) or moment.isValid() or not moment.date().isValid():
        return moment
    later, earlier = (moment.date().addDays(days).startOfDay() for days in (2, -2))
    offset = later.offsetFromUtc() or earlier.offsetFromUtc()
    return QDateTime(moment.date(), moment.time(), Qt.TimeSpec.OffsetFromUTC, offset)


def _in_utc(values: np.ndarray) -> np.ndarray:
    """Beside other offsets, as of a British summer, an offset of 0 is local time too."""
    kinds = [value.timeSpec() if isinstance(value, QDateTime) else None for value in values]
    has_offsets = Qt.TimeSpec.OffsetFromUTC in kinds
    return np.array([kind == Qt.TimeSpec.UTC and not has_offsets for kind in kinds], dtype=bool)


def _as_text(clock: pd.Series, in_utc: np.ndarray) -> pd.Series:
    text = clock.dt.strftime("%Y-%m-%dT%H:%M:%S") if clock.dtype.kind == "M" else clock
    text = text.astype(object).where(clock.notna(), "") + np.where(in_utc, "Z", "")
    return pd.Series(np.where(clock.notna(), text, np.array(None)), dtype=object)


def _restore_zones(
    values: np.ndarray, ids: np.ndarray, map_layer: QgsVectorLayer, name: str
) -> None:
    location = Location.of_layer(map_layer)
    if map_layer.providerType() != "ogr":
        return
    moments = dict(zip(ids.tolist(), values))
    with quiet_gdal(raising=False):
        dataset = open_for_reading(location.path)
        table = dataset and dataset.GetLayer(location.table or location.position)
        position = -1 if table is None else table.GetLayerDefn().GetFieldIndex(name)
        for feature in table if position >= 0 else ():
            moment = moments.get(feature.GetFID())
            if isinstance(moment, QDateTime) and feature.IsFieldSetAndNotNull(position):
                zone = feature.GetFieldAsDateTime(position)[-1]
                if zone > _GDAL_NO_ZONE:
                    moment.setOffsetFromUtc((zone - _GDAL_UTC) * 900)
