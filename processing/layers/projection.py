"""Whole arrays from one CRS to another.

QGIS does the work, because pyproj's transformers can crash its worker threads.
"""

from __future__ import annotations

import struct

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
)

from ...core.monitor import Monitor
from ...core.routes.earth import geocentric
from .datums import route

_POINTS_AT_ONCE = 100_000
_LINE_HEADER = struct.Struct("<BII")


def wgs84() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem("EPSG:4326")


def to_ground(
    xy: np.ndarray,
    crs: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    monitor: Monitor,
) -> np.ndarray:
    """Geocentric metres, NaN where a point has no place on the globe."""
    return geocentric(reproject(xy, crs, wgs84(), context, monitor))


def reproject(
    xy: np.ndarray,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    monitor: Monitor,
) -> np.ndarray:
    """(n, 2) coordinates in the target CRS, NaN where a point cannot be transformed."""
    stops = route(source, target, context)
    for start, end in zip(stops, stops[1:]):
        xy = _transformed(xy, start, end, context, monitor)
    return xy


def _transformed(
    xy: np.ndarray,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    monitor: Monitor,
) -> np.ndarray:
    if source == target:
        return xy
    moved = np.full(xy.shape, np.nan)
    transform = QgsCoordinateTransform(source, target, context)
    if not transform.isValid():
        return moved
    usable = np.isfinite(xy).all(axis=1)
    if source.isGeographic():
        usable &= (np.abs(xy[:, 0]) <= 360) & (np.abs(xy[:, 1]) <= 90)
    rows = np.flatnonzero(usable)
    batches = [rows[i : i + _POINTS_AT_ONCE] for i in range(0, len(rows), _POINTS_AT_ONCE)]
    while batches:
        monitor.check()
        batch = batches.pop()
        line = QgsGeometry()
        line.fromWkb(_LINE_HEADER.pack(1, 2, len(batch)) + xy[batch].astype("<f8").tobytes())
        try:
            line.transform(transform)
        except QgsCsException:
            # One bad point fails its whole batch, so halve the batch until the point stands alone.
            if len(batch) > 1:
                batches += np.array_split(batch, 2)
            continue
        moved[batch] = np.frombuffer(bytes(line.asWkb()), "<f8", offset=_LINE_HEADER.size).reshape(
            -1, 2
        )
    moved[~np.isfinite(moved).all(axis=1)] = np.nan
    return moved
