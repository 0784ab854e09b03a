"""Heights from a raster, read a tile at a time and only where there is road."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import blocks, ratio
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..projection import Crs
from ..routes.earth import norm
from .heights import Terrain

_TILE = 512


@dataclass(frozen=True, eq=False)
class Raster:
    """`size`, the top left `corner` and a `cell` are each (x, y). `read` takes two (column, row)
    pairs, and gives the cells from the first up to the second, with NaN where there is no data."""

    name: str
    crs: Crs
    size: np.ndarray
    corner: np.ndarray
    cell: np.ndarray
    read: Callable[[np.ndarray, np.ndarray], np.ndarray]

    def terrain(self, roads: Layer) -> Terrain:
        """The heights, interpolated between the centres of the cells."""
        crs, size, corner, cell = self.crs, self.size, self.corner, self.cell
        if crs is None:
            text = tr("The DEM '{name}' has no CRS. Set it in the layer's properties.")
            raise BlackspotError(text.format(name=self.name))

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
                values = self.read(low, high)
                values[~(np.abs(values) < 30_000) | (values == -9999)] = np.nan
                z[inside[rows]] = _bilinear(values, place[rows] - low)
            return z

        middle = corner + size * cell / 2
        ground = roads.place(np.array([middle, middle + cell * [0, 1]]), crs).ground
        return Terrain(heights, float(np.nan_to_num(norm(ground[1] - ground[0]), nan=30.0)))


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
