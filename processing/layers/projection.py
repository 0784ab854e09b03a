"""Whole arrays from one CRS to another, through QGIS."""

from __future__ import annotations

import struct

import numpy as np
from osgeo import osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
)

from ...core.arrays import are_finite
from ...core.monitor import Monitor
from ...core.projection import Crs, Projection
from .datums import route

_POINTS_AT_ONCE = 100_000
_LINE_HEADER = struct.Struct("<BII")


class QgisProjection(Projection):
    """`context` has the datum transformations that the user chose."""

    def __init__(self, context: QgsCoordinateTransformContext) -> None:
        self._context = context

    def wgs84(self) -> Crs:
        return QgsCoordinateReferenceSystem("EPSG:4326")

    def named(self, text: str) -> Crs:
        return known(QgsCoordinateReferenceSystem(text))

    def unit_m(self, crs: Crs) -> float:
        # QGIS knows only the common units.
        return osr.SpatialReference(crs.toWkt()).GetLinearUnits()

    def name(self, crs: Crs) -> str:
        return crs.authid() or crs.description()

    def is_geographic(self, crs: Crs) -> bool:
        return crs.isGeographic()

    def reproject(self, xy: np.ndarray, source: Crs, target: Crs, monitor: Monitor) -> np.ndarray:
        stops = route(source, target, self._context)
        for start, end in zip(stops, stops[1:]):
            xy = _transformed(xy, start, end, self._context, monitor)
        return xy

    def straightened(self, shape: bytes) -> bytes | None:
        geometry = QgsGeometry()
        geometry.fromWkb(shape)
        return None if geometry.isNull() else bytes(geometry.constGet().segmentize().asWkb())


def known(crs: QgsCoordinateReferenceSystem) -> Crs:
    """The CRS as a `Layer` holds it."""
    return crs if crs.isValid() else None


def qgis_crs(crs: Crs) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem() if crs is None else crs


def _transformed(
    xy: np.ndarray,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
    monitor: Monitor,
) -> np.ndarray:
    if source == target:
        return xy
    transform = QgsCoordinateTransform(source, target, context)
    usable = are_finite(xy) & transform.isValid()
    if source.isGeographic():
        usable &= (np.abs(xy[:, 0]) <= 360) & (np.abs(xy[:, 1]) <= 90)
    if usable.all():
        return _in_batches(xy, transform, monitor)
    moved = np.full(xy.shape, np.nan)
    moved[usable] = _in_batches(xy[usable], transform, monitor)
    return moved


def _in_batches(xy: np.ndarray, transform: QgsCoordinateTransform, monitor: Monitor) -> np.ndarray:
    """As the vertices of lines, since QGIS has no call for an array of points."""
    moved = np.full(xy.shape, np.nan)
    batches = [(i, min(i + _POINTS_AT_ONCE, len(xy))) for i in range(0, len(xy), _POINTS_AT_ONCE)]
    while batches:
        monitor.check()
        start, end = batches.pop()
        line, vertices = QgsGeometry(), xy[start:end].astype("<f8", copy=False)
        line.fromWkb(_LINE_HEADER.pack(1, 2, len(vertices)) + vertices.tobytes())
        try:
            line.transform(transform)
        except QgsCsException:
            # One bad point fails its whole batch, so halve the batch until the point stands alone.
            if len(vertices) > 1:
                middle = (start + end) // 2
                batches += [(start, middle), (middle, end)]
            continue
        written = np.frombuffer(line.asWkb().data(), "<f8", offset=_LINE_HEADER.size)
        moved[start:end] = written.reshape(-1, 2)
    moved[~are_finite(moved)] = np.nan
    return moved
