"""Ring roads, whose numbering starts at a post and not where the line happens to."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import ratio, stacked
from .earth import norm
from .strands import Strands

SAME_POST_M = 150.0
_CLOSED_M = 10.0


def from_ring_starts(
    strands: Strands, marks: pd.DataFrame, scale: float
) -> tuple[pd.DataFrame, np.ndarray]:
    """The marks with `along_m` counted, on a ring, from the seam where its numbering starts; and
    how far along each run that is. `scale` is ground km to a km of chainage."""
    runs = strands.runs
    is_ring = norm(runs.ground[runs.first] - runs.ground[runs.last]) <= _CLOSED_M
    is_ring &= np.bincount(strands.strand)[strands.strand] == 1
    seam_m, along_m = np.zeros(len(runs)), marks["along_m"].to_numpy().copy()
    for run, ring in marks[is_ring[marks["run"]]].groupby("run"):
        along, km, length = ring["along_m"].to_numpy(), ring["km"].to_numpy(), runs.lengths[run]
        if len(km) < 3 or length < 4 * SAME_POST_M:
            continue
        sign = 1 if np.median(np.diff(km)) > 0 else -1
        lowest = km.argmin()
        onward_m = (sign * (along - along[lowest])) % length
        # A closing post may stand beside the first, on either side of it.
        onward_m[(onward_m < SAME_POST_M) & (km > np.median(km))] = length
        lead_m, room_m = 1000 * scale * km[lowest], length - onward_m.max()
        drawn_lead_m = (sign * along[lowest]) % length
        if not 0 <= lead_m < room_m:
            lead_m = drawn_lead_m if drawn_lead_m <= room_m else 0
        seam_m[run] = (along[lowest] - sign * lead_m) % length
        along_m[ring.index] = onward_m + lead_m if sign > 0 else length - onward_m - lead_m
    moved = marks.assign(along_m=along_m).sort_values(["run", "along_m", "km"], ignore_index=True)
    return moved, seam_m


def from_drawn_starts(spans: pd.DataFrame, seam_m: np.ndarray, lengths: np.ndarray) -> pd.DataFrame:
    """Spans that were counted from the seams, on the runs as they are drawn."""
    if not seam_m.any():
        return spans
    run = spans["run"].to_numpy()
    start_m, end_m = (spans[name].to_numpy() + seam_m[run] for name in ("start_m", "end_m"))
    wrap_m = np.clip(lengths[run], start_m, end_m)
    share = ratio(wrap_m - start_m, end_m - start_m, 0.0)
    wrap_km = spans["start_km"] * (1 - share) + spans["end_km"] * share
    before = spans.assign(start_m=start_m, end_m=wrap_m, end_km=wrap_km)
    after = spans.assign(
        start_m=wrap_m - lengths[run], end_m=end_m - lengths[run], start_km=wrap_km
    )
    return stacked([before[wrap_m > start_m], after[end_m > wrap_m]])
