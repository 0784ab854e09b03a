"""How far ahead a driver sees, over crests and across curves."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import closes_block, offsets, opens_block, ranges
from ..monitor import Monitor
from ..routes.geometry import Lines
from ..settings import Geometry
from .heights import Profile

FARTHEST_M = 800.0
_STEP_M = 10.0
_STEPS_BETWEEN_STATIONS = 3
_REACH = round(FARTHEST_M / _STEP_M)


def sight_distances(
    lines: Lines, curves: pd.DataFrame, profile: Profile | None, sight: Geometry, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The odometer around each station, one every 30 m (Jacobs 1976), and its sight each way.

    A sight line is followed until the road's surface, or the edge of the clearance, cuts it. That
    gives √(2R)·(√eye + √object) on a long crest, and √(8R × clearance) on a long curve. Past the
    end of a line nothing is known, so nothing hides the view.
    """
    count = (lines.lengths // _STEP_M).astype(np.int64) + 1
    run, number = ranges(np.zeros_like(count), count)
    at = lines.odometer[lines.first[run]] + (lines.lengths % _STEP_M / 2)[run] + number * _STEP_M
    # Each run is followed by enough empty places that no view reaches the next.
    slot = _REACH + offsets(count + _REACH)[run] + number
    stations = number % _STEPS_BETWEEN_STATIONS == 0
    shapes = []
    if len(curves):
        aside = _aside(at, curves)
        shapes += [(side * aside, sight.clearance, sight.clearance) for side in (1, -1)]
    if profile is not None:
        shapes.append((_heights(at, profile), sight.eye_height, sight.object_height))
    distance = np.full((2, np.count_nonzero(stations)), FARTHEST_M)
    for values, eye_m, object_m in shapes:
        padded = np.full(slot[-1] + _REACH + 1, np.nan)
        padded[slot] = values
        for row, way in enumerate((1, -1)):
            monitor.check()
            seen = _seen(padded, slot[stations], way, eye_m, object_m)
            distance[row] = np.minimum(distance[row], seen)
    at, run, half = at[stations], run[stations], _STEP_M * _STEPS_BETWEEN_STATIONS / 2
    start = np.where(opens_block(run), lines.odometer[lines.first[run]], at - half)
    return start, np.where(closes_block(run), lines.odometer[lines.last[run]], at + half), distance


def _aside(at: np.ndarray, curves: pd.DataFrame) -> np.ndarray:
    """The plan unrolled as in `trace`, with each curve's whole turn made at its radius."""
    start, end, turn, radius = (curves[n].to_numpy() for n in ("start", "end", "turn", "radius"))
    half = np.minimum(radius * np.abs(turn), end - start) / 2
    ends = ((start + end) / 2)[:, None] + half[:, None] * [-1, 1]
    turned = np.cumsum(turn)[:, None] - turn[:, None] * [1, 0]
    return np.cumsum(np.interp(at - _STEP_M / 2, ends.ravel(), turned.ravel())) * _STEP_M


def _heights(at: np.ndarray, profile: Profile) -> np.ndarray:
    """Smoothed, and measured from any level. NaN where they are unknown."""
    cells = profile.cells
    z = cells.total(cells.slope * (cells.end - cells.start), np.zeros(len(at)), at)
    cell = np.maximum(np.searchsorted(cells.start, at, "right") - 1, 0)
    return np.where((at >= cells.start[cell]) & (at <= cells.end[cell]), z, np.nan)


def _seen(y: np.ndarray, slot: np.ndarray, way: int, eye: float, target: float) -> np.ndarray:
    """The distance at which a target above `y` first drops behind `y`, from an eye above it."""
    distance = np.full(len(slot), FARTHEST_M)
    station, level = np.arange(len(slot)), y[slot] + eye
    horizon, margin = np.full(len(slot), -np.inf), np.full(len(slot), target)
    for step in range(1, _REACH + 1):
        ahead = y[slot + way * step] - level
        horizon = np.maximum(horizon, ahead / step)
        before, margin = margin, ahead + target - horizon * step
        if (hidden := margin < 0).any():
            share = before[hidden] / (before[hidden] - margin[hidden])
            distance[station[hidden]] = (step - 1 + share) * _STEP_M
            kept = margin >= 0
            station, slot, level = station[kept], slot[kept], level[kept]
            horizon, margin = horizon[kept], margin[kept]
    return distance
