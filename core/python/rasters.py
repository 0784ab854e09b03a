"""An elevation model from a file, through rasterio, which is optional."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from ..alignment.raster import Raster
from ..errors import BlackspotError
from ..i18n import tr
from .proj import crs_of


def open_raster(path: Any) -> Raster:
    try:
        import rasterio
    except ImportError:
        raise BlackspotError(tr("[[dem]] needs rasterio: run 'pip install rasterio'.")) from None

    def read(low: np.ndarray, high: np.ndarray) -> np.ndarray:
        with rasterio.open(path) as file:
            window = ((int(low[1]), int(high[1])), (int(low[0]), int(high[0])))
            values = file.read(1, window=window, masked=True).astype(float).filled(np.nan)
            return values * file.scales[0] + file.offsets[0]

    try:
        with rasterio.open(os.fspath(path)) as file:
            grid, size, crs = file.transform, (file.width, file.height), file.crs
    except (OSError, TypeError):
        raise BlackspotError(tr("The raster given as [[dem]] cannot be opened.")) from None
    if grid.b or grid.d:
        raise BlackspotError(tr("The raster given as [[dem]] is rotated. Warp it first."))
    return Raster(
        Path(path).stem,
        crs_of(crs.to_wkt()) if crs else None,
        np.array(size),
        np.array([grid.c, grid.f]),
        np.array([grid.a, grid.e]),
        read,
    )
