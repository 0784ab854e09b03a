"""What a step needs of a GIS library, and is handed with each layer.

The plugin hands it QGIS's, since pyproj's transformers can crash QGIS's worker threads.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np

    from .monitor import Monitor

Crs = Any
"""A CRS in the library's own type, which only its `Projection` looks into."""

Area = tuple[float, float, float, float]
"""Degrees west, south, east and north. West is the greater across the antimeridian."""


def holds(area: Area, lon_lat: np.ndarray, margin: float = 0.0) -> np.ndarray:
    """Which places are in the area, or within `margin` degrees of it."""
    (west, south, east, north), (lon, lat) = area, lon_lat.T
    width = (east - west) % 360 or 360
    is_between = (lon - west + margin) % 360 <= width + 2 * margin
    return is_between & (lat >= south - margin) & (lat <= north + margin)


class Projection:
    """This base class serves a table that is never placed on the ground."""

    def wgs84(self) -> Crs:
        raise NotImplementedError

    def named(self, text: str) -> Crs:
        """The CRS with this code or WKT, or None if there is no such."""
        raise NotImplementedError

    def unit_m(self, crs: Crs) -> float:
        """The metres in a unit of a projected CRS."""
        raise NotImplementedError

    def name(self, crs: Crs) -> str:
        raise NotImplementedError

    def is_geographic(self, crs: Crs) -> bool:
        raise NotImplementedError

    def reproject(self, xy: np.ndarray, source: Crs, target: Crs, monitor: Monitor) -> np.ndarray:
        """(n, 2) coordinates in the target CRS, NaN where a point cannot be transformed."""
        raise NotImplementedError

    def grids(self, lon_lat: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        """The code of each projected CRS in use at these places, with their coordinates in it.

        Datums are ignored, which is quick, and at most a kilometre out.
        """
        raise NotImplementedError

    def area(self, crs: Crs) -> Area | None:
        """Where a CRS is meant to be used."""
        raise NotImplementedError

    def straightened(self, shape: bytes) -> bytes | None:
        """The WKB of a curve, as short straight segments."""
        return shape
