"""Whole arrays from one CRS to another, through QGIS."""

from __future__ import annotations

import struct
from collections.abc import Iterator

import numpy as np
from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
)

from ...core.arrays import are_finite
from ...core.monitor import Monitor
from ...core.projection import Area, Crs, Projection, holds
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

    def grids(self, lon_lat: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        listed = osr.GetCRSInfoListFromDatabase("EPSG")
        codes = [
            int(one.code)
            for one in listed
            if one.type == osr.OSR_CRS_TYPE_PROJECTED
            and not one.deprecated
            and holds(_area_of(one), lon_lat).any()
        ]
        # Of two that fit equally, the higher code is the better known: UTM on WGS 84, say.
        for code in sorted(codes, reverse=True):
            if (xy := _on_grid(code, lon_lat)) is not None:
                yield f"EPSG:{code}", xy

    def area(self, crs: Crs) -> Area | None:
        box = crs.bounds()
        corners = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
        return None if box.isEmpty() else corners

    def straightened(self, shape: bytes) -> bytes | None:
        geometry = QgsGeometry()
        geometry.fromWkb(shape)
        return None if geometry.isNull() else bytes(geometry.constGet().segmentize().asWkb())


def known(crs: QgsCoordinateReferenceSystem) -> Crs:
    """The CRS as a `Layer` holds it."""
    return crs if crs.isValid() else None


def qgis_crs(crs: Crs) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem() if crs is None else crs


def _area_of(listed: osr.CRSInfo) -> Area:
    west, east = listed.west_lon_degree, listed.east_lon_degree
    return west, listed.south_lat_degree, east, listed.north_lat_degree


def _on_grid(code: int, lon_lat: np.ndarray) -> np.ndarray | None:
    """None for a grid that PROJ lists but cannot compute."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        grid = osr.SpatialReference()
        grid.ImportFromEPSG(code)
        # From its own datum is twenty times quicker, but a few count from another meridian.
        degrees = grid.CloneGeogCS()
        if degrees.GetAttrValue("PRIMEM") != "Greenwich":
            degrees.ImportFromProj4("+proj=longlat +ellps=GRS80")
        for crs in (grid, degrees):
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        xy = osr.CoordinateTransformation(degrees, grid).TransformPoints(lon_lat.tolist())
        return np.array(xy)[:, :2]
    except (RuntimeError, TypeError):
        return None
    finally:
        gdal.PopErrorHandler()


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
