"""The heights along routes, from their Z values or from an elevation model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Callable

import numpy as np

from ..arrays import closes_block, opens_block, ranges
from ..layer import Layer
from ..routes.geometry import Lines
from ..routes.placeholders import without_placeholders
from .smoothing import Cells, smooth_slope
from .trace import Trace, height_trace

_LOWEST_M, _HIGHEST_M = -450.0, 9_000.0
_GRADE_ERROR = 0.003
_WIDEST_SMOOTHING_M = 300.0


@dataclass(frozen=True)
class Terrain:
    """`heights` takes (n, 2) places in the lines' CRS, and gives NaN where it has no value."""

    heights: Callable[[np.ndarray], np.ndarray]
    cell_m: float


Dem = Callable[[Layer], Terrain]
"""An elevation model: it gives the terrain under a layer, in that layer's CRS."""


@dataclass(frozen=True, eq=False)
class Profile:
    trace: Trace
    least_smoothing_m: float

    @cached_property
    def cells(self) -> Cells:
        """The grades, as fractions."""
        least = self.least_smoothing_m
        return smooth_slope(self.trace, _GRADE_ERROR, least, max(least, _WIDEST_SMOOTHING_M))


def profile_of(lines: Lines, terrain: Terrain | None, unit_m: float = 1.0) -> Profile | None:
    """From the terrain if there is one, else from Z. None if no heights are known."""
    if terrain is not None:
        step = float(np.clip(terrain.cell_m, 10, 100))
        count = np.maximum(np.rint(lines.lengths / step), 1).astype(np.int64)
        run, number = ranges(np.zeros_like(count), count + 1)
        along = number * (lines.lengths / count)[run]
        at = lines.odometer[lines.first[run]] + along
        z = terrain.heights(lines.value_at(lines.xy, run, along)) * unit_m
    elif lines.z is not None:
        run, at = lines.vertex_part, lines.odometer
        z = without_placeholders(run, at, lines.z * unit_m)
    else:
        return None
    known = (z > _LOWEST_M) & (z < _HIGHEST_M)
    stretch = np.cumsum(opens_block(run, known))
    known &= np.diff(at, prepend=-1) > 1e-4
    stretch, at, z = stretch[known], at[known], z[known]
    several = ~(opens_block(stretch) & closes_block(stretch))
    if not several.any():
        return None
    trace = height_trace(stretch[several], at[several], z[several], terrain is not None)
    if terrain is None:
        return Profile(trace, 0.0)
    # The ground is not the road, and a raster's errors are shared by neighbouring cells.
    noise = np.maximum(1.5 * trace.noise, min(terrain.cell_m / 100, 0.5))
    return Profile(replace(trace, noise=noise), max(2.5 * step, 45))
