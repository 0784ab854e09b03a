"""Heights from a raster layer, read a tile at a time and only where there is road."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import Qgis, QgsRasterLayer, QgsRectangle

from ...core.alignment.heights import Terrain
from ...core.arrays import blocks, ratio
from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.layer import Layer
from ...core.routes.earth import norm

_TILE = 512
_NUMBER_TYPES = {
    "Byte": "u1",
    "Int8": "i1",
    "UInt16": "u2",
    "Int16": "i2",
    "UInt32": "u4",
    "Int32": "i4",
    "Float32": "f4",
    "Float64": "f8",
}


def terrain_of(raster: QgsRasterLayer, roads: Layer) -> Terrain:
    """The first band, interpolated between the centres of its cells."""
    # A provider must not be shared with the thread that draws the map.
    provider = raster.dataProvider().clone()
    crs, extent = raster.crs(), provider.extent()
    if not crs.isValid():
        raise BlackspotError(
            tr("The DEM '{name}' has no CRS. Set it in the layer's properties.").format(
                name=raster.name()
            )
        )
    if provider.xSize() < 1 or _number_type(provider.dataType(1)) is None:
        raise BlackspotError(
            tr("'{name}' is a picture and holds no heights. Choose an elevation raster.").format(
                name=raster.name()
            )
        )
    size = np.array([provider.xSize(), provider.ySize()])
    corner = np.array([extent.xMinimum(), extent.yMaximum()])
    cell = np.array([extent.width(), -extent.height()]) / size

    def heights(xy: np.ndarray) -> np.ndarray:
        place = (roads.reproject(xy, roads.crs, crs) - corner) / cell
        inside = np.flatnonzero(((place >= 0) & (place <= size)).all(axis=1))
        place = np.clip(place[inside] - 0.5, 0, size - 1)
        tile = (place // _TILE).astype(np.int64)
        key = tile[:, 0] * (size[1] // _TILE + 1) + tile[:, 1]
        order = np.argsort(key, kind="stable")
        z = np.full(len(xy), np.nan)
        for block in blocks(key[order]):
            roads.monitor.check()
            rows = order[block]
            low = place[rows].min(axis=0).astype(int)
            high = np.minimum(place[rows].max(axis=0).astype(int) + 2, size)
            area = QgsRectangle(*(corner + low * cell), *(corner + high * cell))
            width, height = (high - low).tolist()
            values = _read(provider, area, width, height, raster.name())
            z[inside[rows]] = _bilinear(values, place[rows] - low)
        return z

    middle = corner + size * cell / 2
    ground = roads.place(np.array([middle, middle + cell * [0, 1]]), crs).ground
    return Terrain(heights, float(np.nan_to_num(norm(ground[1] - ground[0]), nan=30.0)))


def _number_type(kind: Any) -> str | None:
    known = _NUMBER_TYPES.items()
    return next((code for name, code in known if getattr(Qgis.DataType, name, None) == kind), None)


def _read(provider: Any, area: QgsRectangle, width: int, height: int, name: str) -> np.ndarray:
    block = provider.block(1, area, width, height)
    if not block.isValid() or block.isEmpty():
        raise BlackspotError(tr("The DEM '{name}' cannot be read.").format(name=name))
    stored = np.frombuffer(bytes(block.data()), _number_type(block.dataType()))
    values = stored.astype(float).reshape(height, width)
    missing = ~(np.abs(values) < 30_000) | (values == -9999)
    if block.hasNoDataValue():
        missing |= np.isclose(values, block.noDataValue(), rtol=1e-7, atol=0)
    for span in provider.userNoDataValues(1):
        missing |= (values >= span.min()) & (values <= span.max())
    return np.where(missing, np.nan, values)


def _bilinear(values: np.ndarray, place: np.ndarray) -> np.ndarray:
    """Empty cells are left out, unless they carry most of the weight."""
    low = place.astype(int)
    share = place - low
    total, weights = np.zeros((2, len(place)))
    for step in ((0, 0), (0, 1), (1, 0), (1, 1)):
        column, row = np.minimum(low + step, np.array(values.shape[::-1]) - 1).T
        value = values[row, column]
        weight = np.where(step, share, 1 - share).prod(axis=1) * ~np.isnan(value)
        total += weight * np.nan_to_num(value)
        weights += weight
    return np.where(weights >= 0.5, ratio(total, weights), np.nan)
