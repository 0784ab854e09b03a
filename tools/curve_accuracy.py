"""Measures how well curves are recovered from made-up roads, by vertex spacing and noise.

Run `python -m blackspot.tools.curve_accuracy`. It prints the table in docs/methods/alignment.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..core.alignment.curves import horizontal_curves
from ..core.alignment.trace import plan_trace
from ..core.monitor import Monitor
from ..core.settings import CurveLimits
from .made_up_roads import Road, lines_of, random_road


@dataclass(frozen=True)
class Score:
    """Shares of the true curves, and the sizes of the relative errors in radius."""

    found: float
    extra: float
    unsure: float
    median_error: float
    error_90: float


def curves_of(*roads: np.ndarray) -> pd.DataFrame:
    """The curves of each array of vertices, with `start` and `end` in metres along it."""
    lines = lines_of(*roads)
    plan = plan_trace(lines.vertex_part, lines.odometer, lines.ground)
    curves = horizontal_curves(plan, CurveLimits(), Monitor())
    origin = lines.odometer[lines.first[curves["stretch"]]]
    return curves.assign(start=curves["start"] - origin, end=curves["end"] - origin)


def score(roads: Sequence[Road], spacing_m: float, noise_m: float) -> Score:
    """A true curve is found by the fitted curve of its direction that overlaps it most. Each
    fitted curve finds at most one, and the rest are extra.
    """
    drawn = [road.vertices(spacing_m, noise_m, seed) for seed, road in enumerate(roads)]
    fitted = curves_of(*drawn)
    errors, total = [], 0
    for number, (road, vertices) in enumerate(zip(roads, drawn)):
        own = fitted[fitted["stretch"] == number]
        # Jitter lengthens a line, so places are compared by their vertex numbers.
        along = lines_of(vertices).along
        true_along = np.arange(len(along)) * spacing_m
        start, end = (np.interp(own[name], along, true_along) for name in ("start", "end"))
        is_free = np.ones(len(own), dtype=bool)
        for curve in road.curves.itertuples():
            total += 1
            overlap = np.minimum(end, curve.end) - np.maximum(start, curve.start)
            overlap *= is_free & (own["turn"].to_numpy() * curve.curvature > 0)
            if overlap.max(initial=0) > 0:
                is_free[overlap.argmax()] = False
                errors.append(abs(own["radius"].iloc[overlap.argmax()] * abs(curve.curvature) - 1))
    extra, unsure = len(fitted) - len(errors), (~fitted["is_sure"]).sum()
    median, high = np.percentile(errors, [50, 90])
    return Score(len(errors) / total, extra / total, unsure / total, median, high)


def main() -> None:
    roads = [random_road(seed) for seed in range(25)]
    print("| Spacing | Noise | Found | Extra | Marked unsure | Median error | 90th percentile |")
    print("|---:|---:|---:|---:|---:|---:|---:|")
    for spacing_m in (2, 5, 20, 50, 100):
        for noise_m in (0, 0.5, 2):
            shares = vars(score(roads, spacing_m, noise_m)).values()
            print(f"| {spacing_m} m | {noise_m} m |", *(f"{share:.1%} |" for share in shares))


if __name__ == "__main__":
    main()
