"""From the fitted chain to the curves that an engineer would list."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import best_of_each, closes_block, opens_block, ratio
from ..monitor import Monitor
from ..settings import CurveLimits
from .search import fit_elements
from .trace import Trace, with_straights

_SIMILAR_RADII = 1.3
_LEAST_OFFSET_M = 0.5
_FEWEST_VERTICES = 3
_GREATEST_ERROR = 0.2
_LEAST_GRADE_CHANGE = 0.005
_FLATTEST_VERTICAL_M = 100_000.0
_SHORTEST_TANGENT_M = 1.0
_HOOK_M = 25.0


def horizontal_curves(plan: Trace, limits: CurveLimits, monitor: Monitor) -> pd.DataFrame:
    """In order: `stretch`, `start` and `end` on the odometer, `turn` (radians, left positive),
    `radius`, `vertices` and `is_sure`. A curve includes its transitions; its radius is the arc's.
    What turns less than the `limits`, or is flatter, is part of a tangent.
    """
    curves = _arcs(with_straights(plan), monitor)
    curves = _widened(curves, plan)
    curves = _joined(curves, _same_arc(curves), keep_main_radius=False)
    curves = _joined(curves, _transitions(curves), keep_main_radius=True)
    curves = _with_support(curves, plan)

    degrees = np.degrees(curves["turn"].abs())
    # A small corner that the vertices cannot shape is more often a slip of the hand than a bend.
    least = limits.min_deflection * np.where(curves["is_sure"], 1, 2)
    is_real = (degrees >= least) & (curves["radius"] <= limits.max_radius)
    return _on_odometer(curves[is_real & ~_is_hook(curves, plan)], plan)


def vertical_curves(profile: Trace, monitor: Monitor) -> pd.DataFrame:
    """As `horizontal_curves`, where `turn` is the change of grade, positive in a sag."""
    curves = _arcs(with_straights(profile), monitor)
    curves = _joined(curves, _touching(curves), keep_main_radius=False)
    is_real = curves["turn"].abs() >= _LEAST_GRADE_CHANGE
    return _on_odometer(curves[is_real & (curves["radius"] <= _FLATTEST_VERTICAL_M)], profile)


def _arcs(trace: Trace, monitor: Monitor) -> pd.DataFrame:
    chains, fit = fit_elements(trace, monitor)
    arc = np.flatnonzero(chains.is_curve & ~chains.closes & (fit.curvature != 0))
    near = np.minimum(np.searchsorted(trace.s, chains.s[arc]), len(trace) - 1)
    return pd.DataFrame(
        {
            "stretch": trace.stretch[trace.opens][chains.chain[arc]],
            "start": chains.s[arc],
            "end": chains.s[arc + 1],
            "turn": (fit.curvature * chains.length)[arc],
            "radius": 1 / np.abs(fit.curvature[arc]),
            "slope": fit.slope[arc],
            "noise": trace.noise[near],
            "spacing": trace.spacing[near],
        }
    )


def _columns(curves: pd.DataFrame, *names: str) -> list[np.ndarray]:
    return [curves[name].to_numpy() for name in names]


def _vertices(curves: pd.DataFrame, plan: Trace, margin: np.ndarray | float = 0.0) -> np.ndarray:
    start, end = _columns(curves, "start", "end")
    return np.searchsorted(plan.s, end + margin) - np.searchsorted(plan.s, start - margin)


def _widened(curves: pd.DataFrame, plan: Trace) -> pd.DataFrame:
    """A bend drawn as one corner fits any radius up to the one that the vertex would betray.

    It gets the arc that passes the corner at the line's noise: the offset is length × turn / 8.
    """
    if curves.empty:
        return curves
    stretch, start, end, turn, noise = _columns(curves, "stretch", "start", "end", "turn", "noise")
    wanted = np.minimum(8 * np.maximum(noise, _LEAST_OFFSET_M) / np.abs(turn), 100)
    own = np.searchsorted(plan.stretch[plan.opens], stretch)
    behind = np.where(opens_block(stretch), start - plan.s[plan.opens][own], np.nan)
    ahead = np.where(closes_block(stretch), plan.s[plan.closes][own] - end, np.nan)
    gap = (start - np.roll(end, 1)) / 2
    room = np.minimum(
        np.where(np.isnan(behind), gap, behind), np.where(np.isnan(ahead), np.roll(gap, -1), ahead)
    )
    extra = np.clip((wanted - (end - start)) / 2, 0, np.maximum(room, 0))
    extra *= _vertices(curves, plan) < _FEWEST_VERTICES
    start, end = start - extra, end + extra
    return curves.assign(start=start, end=end, radius=(end - start) / np.abs(turn))


def _gaps(curves: pd.DataFrame) -> np.ndarray:
    """The straight before each curve, or infinity unless the curve before turns the same way."""
    stretch, start, end, turn = _columns(curves, "stretch", "start", "end", "turn")
    return np.where(opens_block(stretch, np.sign(turn)), np.inf, start - np.roll(end, 1))


def _touching(curves: pd.DataFrame) -> np.ndarray:
    """Whether each curve follows the one before with no straight worth the name."""
    length = (curves["end"] - curves["start"]).to_numpy()
    return _gaps(curves) < np.clip(0.2 * np.minimum(length, np.roll(length, 1)), 10, 45)


def _same_arc(curves: pd.DataFrame) -> np.ndarray:
    radius = curves["radius"].to_numpy()
    return _touching(curves) & (
        np.abs(np.log(radius / np.roll(radius, 1))) < np.log(_SIMILAR_RADII)
    )


def _transitions(curves: pd.DataFrame) -> np.ndarray:
    """Whether each curve belongs with the one before, because one of them only leads into the
    other. A spiral is fitted as one or more short, slight arcs beside the main one.
    """
    start, end, turn, radius = _columns(curves, "start", "end", "turn", "radius")
    length, size, gap = end - start, np.abs(turn), _gaps(curves)

    def leads_into(shift: int, between: np.ndarray) -> np.ndarray:
        share = size / np.roll(size, shift)
        is_flatter = radius > np.roll(radius, shift)
        is_slight = (size < np.radians(8)) & ((length < 150) | (share < 0.15))
        is_spiral = is_flatter & (length < 80) & (share < 0.3)
        return (share < 1) & (between < np.clip(length, 25, 60)) & (is_slight | is_spiral)

    back, forward = leads_into(1, gap), leads_into(-1, np.roll(gap, -1))
    # A slight arc between two curves joins one of them, so that they stay two.
    forward &= ~back | (np.roll(gap, -1) < gap)
    back &= ~forward
    return back | np.roll(forward, 1)


def _joined(curves: pd.DataFrame, follows: np.ndarray, keep_main_radius: bool) -> pd.DataFrame:
    if not follows.any():
        return curves
    group = np.cumsum(~follows) - 1
    start, end, turn, radius = _columns(curves, "start", "end", "turn", "radius")
    main = best_of_each(group, -np.abs(turn))
    start, end, total = start[~follows], end[closes_block(group)], np.bincount(group, turn)
    mean_radius = (end - start) / np.abs(total)
    if keep_main_radius:
        # Among many slight arcs none is the main one, and the sharpest is mostly noise.
        radius = np.where(turn[main] / total > 0.4, radius[main], mean_radius)
    return curves.iloc[main].assign(
        start=start,
        end=end,
        turn=total,
        radius=radius if keep_main_radius else mean_radius,
        slope=curves["slope"].to_numpy()[~follows],
    )


def _with_support(curves: pd.DataFrame, plan: Trace) -> pd.DataFrame:
    """An arc differs from the corner of its tangents by up to E = radius × turn² / 8, so n vertices
    with noise σ fix its radius to about 2σ / (E√n).
    """
    turn, radius, noise = _columns(curves, "turn", "radius", "noise")
    vertices = _vertices(curves, plan, margin=1.0)
    error = ratio(16 * noise, radius * turn**2 * np.sqrt(vertices), np.inf)
    is_sure = (vertices >= _FEWEST_VERTICES) & (error <= _GREATEST_ERROR)
    # Distance was measured along chords, which are shorter than their arcs.
    chord_share = np.sinc(is_sure * turn / np.maximum(vertices, 1) / (2 * np.pi))
    return curves.assign(radius=radius / chord_share, vertices=vertices, is_sure=is_sure)


def _is_hook(curves: pd.DataFrame, plan: Trace) -> np.ndarray:
    """An unsure bend in the last metres of a line, where one stray vertex is enough to make it."""
    own = np.searchsorted(plan.stretch[plan.opens], curves["stretch"])
    middle = ((curves["start"] + curves["end"]) / 2).to_numpy()
    inside = np.minimum(middle - plan.s[plan.opens][own], plan.s[plan.closes][own] - middle)
    return ~curves["is_sure"].to_numpy(dtype=bool) & (inside < _HOOK_M)


def _on_odometer(curves: pd.DataFrame, trace: Trace) -> pd.DataFrame:
    """Also closes the slivers of straight that the fit leaves between curves and at the ends."""
    stretch = curves["stretch"].to_numpy()
    start, end = (np.interp(curves[name], trace.s, trace.at) for name in ("start", "end"))
    own = np.searchsorted(trace.stretch[trace.opens], stretch)
    low, high = trace.at[trace.opens][own], trace.at[trace.closes][own]
    behind = np.where(opens_block(stretch), low, np.roll(end, 1))
    start = np.where(start - behind < _SHORTEST_TANGENT_M, behind, start)
    end = np.where(closes_block(stretch) & (high - end < _SHORTEST_TANGENT_M), high, end)
    curves = curves.drop(columns=["noise", "spacing"]).assign(start=start, end=end)
    return curves[end > start].reset_index(drop=True)
