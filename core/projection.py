"""What a step needs of a GIS library, and is handed with each layer.

The plugin hands it QGIS's, since pyproj's transformers can crash QGIS's worker threads.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np

    from .monitor import Monitor

Crs = Any
"""A CRS in the library's own type, which only its `Projection` looks into."""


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

    def straightened(self, shape: bytes) -> bytes | None:
        """The WKB of a curve, as short straight segments."""
        return shape
