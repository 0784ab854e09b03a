"""The cells of a raster layer."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import Qgis, QgsRasterLayer, QgsRectangle

from ...core.alignment.raster import Raster
from ...core.errors import BlackspotError
from ...core.i18n import tr
from .projection import known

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


def raster_of(raster: QgsRasterLayer) -> Raster:
    """Its first band."""
    # A provider must not be shared with the thread that draws the map.
    provider = raster.dataProvider().clone()
    extent = provider.extent()
    if provider.xSize() < 1 or _number_type(provider.dataType(1)) is None:
        text = tr("'{name}' is a picture and holds no heights. Choose an elevation raster.")
        raise BlackspotError(text.format(name=raster.name()))
    size = np.array([provider.xSize(), provider.ySize()])
    corner = np.array([extent.xMinimum(), extent.yMaximum()])
    cell = np.array([extent.width(), -extent.height()]) / size

    def read(low: np.ndarray, high: np.ndarray) -> np.ndarray:
        area = QgsRectangle(*(corner + low * cell), *(corner + high * cell))
        width, height = (high - low).tolist()
        return _read(provider, area, width, height, raster.name())

    return Raster(raster.name(), known(raster.crs()), size, corner, cell, read)


def _number_type(kind: Any) -> str | None:
    known = _NUMBER_TYPES.items()
    return next((code for name, code in known if getattr(Qgis.DataType, name, None) == kind), None)


def _read(provider: Any, area: QgsRectangle, width: int, height: int, name: str) -> np.ndarray:
    block = provider.block(1, area, width, height)
    if not block.isValid() or block.isEmpty():
        raise BlackspotError(tr("The DEM '{name}' cannot be read.").format(name=name))
    stored = np.frombuffer(bytes(block.data()), _number_type(block.dataType()))
    values = stored.astype(float).reshape(height, width)
    missing = np.isnan(values)
    if block.hasNoDataValue():
        missing |= np.isclose(values, block.noDataValue(), rtol=1e-7, atol=0)
    for span in provider.userNoDataValues(1):
        missing |= (values >= span.min()) & (values <= span.max())
    return np.where(missing, np.nan, values)
