"""CRSs and transformations through pyproj."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from ..arrays import are_finite
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..projection import Area, Crs, Projection, holds

_NO_DATUM = "+proj=longlat +ellps=GRS80"


class PyprojProjection(Projection):
    def __init__(self) -> None:
        self._transformers: dict[tuple[CRS, CRS], Transformer] = {}

    def wgs84(self) -> Crs:
        return CRS.from_epsg(4326)

    def named(self, text: str) -> Crs:
        return crs_of(text)

    def grids(self, lon_lat: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        listed = query_crs_info("EPSG", PJType.PROJECTED_CRS)
        in_use = [one for one in listed if one.area_of_use]
        codes = [int(one.code) for one in in_use if holds(one.area_of_use.bounds, lon_lat).any()]
        for code in sorted(codes, reverse=True):
            with suppress(ProjError):
                transformer = Transformer.from_crs(_NO_DATUM, code, always_xy=True)
                yield f"EPSG:{code}", np.column_stack(transformer.transform(*lon_lat.T.tolist()))

    def area(self, crs: Crs) -> Area | None:
        return crs.area_of_use and crs.area_of_use.bounds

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
