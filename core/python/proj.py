"""CRSs and transformations through pyproj."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ..arrays import are_finite
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..projection import Crs, Projection


class PyprojProjection(Projection):
    def __init__(self) -> None:
        self._transformers: dict[tuple[CRS, CRS], Transformer] = {}

    def wgs84(self) -> Crs:
        return CRS.from_epsg(4326)

    def name(self, crs: Crs) -> str:
        return ":".join(crs.to_authority() or [crs.name])

    def is_geographic(self, crs: Crs) -> bool:
        return crs.is_geographic

    def reproject(self, xy: np.ndarray, source: Crs, target: Crs, monitor: Monitor) -> np.ndarray:
        if source == target or len(xy) == 0:
            return xy
        try:
            if (source, target) not in self._transformers:
                transformer = Transformer.from_crs(source, target, always_xy=True)
                self._transformers[source, target] = transformer
            # pyproj takes an array of one value for a number, which numpy has deprecated.
            x, y = np.concatenate([xy, xy[:1]]).T
            moved = np.column_stack(self._transformers[source, target].transform(x, y))[:-1]
        except ProjError:
            return np.full(xy.shape, np.nan)
        return np.where(are_finite(moved)[:, None], moved, np.nan)


def crs_of(given: Any) -> Crs:
    """From anything that pyproj takes for a CRS, or None."""
    try:
        return None if given is None else CRS.from_user_input(given)
    except ProjError:
        text = tr("'{crs}' is not a CRS that pyproj knows. Give one such as EPSG:4326.")
        raise BlackspotError(text.format(crs=str(given)[:80])) from None
