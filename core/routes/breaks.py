"""Why a route is in several runs: carriageways, a restart, a gap or a jump."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import opens_block
from ..i18n import tr
from .earth import norm
from .problems import Problems, reach_of
from .routes import Routes
from .strands import WIDEST_MEDIAN_M

_SHARED_CHAINAGE_KM = 0.05
_SAMPLE_SHARES = np.linspace(0, 1, 9)


def report_breaks(
    routes: Routes, tolerance_m: float, problems: Problems, resumes: np.ndarray | bool = False
) -> None:
    """Says why each run after a route's first is a run of its own. A run that `resumes` after
    road shared with another route follows no gap."""
    lines = routes.lines
    route = np.cumsum(opens_block(routes.names))
    start_km, end_km = routes.km[lines.first], routes.km[lines.last]
    reached = pd.Series(end_km).groupby(route).cummax().to_numpy()
    later = np.flatnonzero(~opens_block(route))
    leader = np.maximum.accumulate(np.where(end_km == reached, np.arange(len(routes)), 0))[
        later - 1
    ]
    low, high = start_km[later], np.minimum(end_km[leader], end_km[later])
    shared = high - low > _SHARED_CHAINAGE_KM
    gap_m = norm(lines.ground[lines.first[later]] - lines.ground[lines.last[leader]])
    is_gap = gap_m > tolerance_m
    apart_m = np.zeros(len(later))
    apart_m[shared] = _least_apart_m(
        routes, later[shared], leader[shared], low[shared], high[shared]
    )
    restarts = (apart_m > 2 * WIDEST_MEDIAN_M) | (~is_gap & (apart_m > 1000 * (high - low) / 2))
    is_break = ~shared & ~np.broadcast_to(resumes, len(routes))[later]
    unspanned = tr("Kept. No section spans it.")
    for code, problem, action, which in (
        (
            "carriageways",
            tr("Two lines share a chainage, as carriageways do"),
            tr("Both kept, each with its own sections."),
            shared & ~restarts,
        ),
        (
            "chainage_restarts",
            tr("The numbering restarts along the route"),
            tr(
                "Each stretch keeps its chainage, so a chainage alone may put a crash on the "
                "wrong one. Give the crashes' coordinates, or a route id for each stretch."
            ),
            shared & restarts,
        ),
        ("route_broken", tr("Gap in the route"), unspanned, is_break & is_gap),
        ("route_broken", tr("Jump in the chainage"), unspanned, is_break & ~is_gap),
    ):
        run = later[which]
        detail = tr(
            "One line ends at km {end:.3f}; the next starts {gap:,.0f} m away at km {start:.3f}"
        )
        details = [
            detail.format(end=end, gap=gap, start=start)
            for end, gap, start in zip(end_km[leader[which]], gap_m[which], start_km[run])
        ]
        # The sections of both lines are in doubt, but beside a break only the first after it.
        sides = [run] if code == "route_broken" else [run, leader[which]]
        limits = low[which], np.maximum(high[which], low[which] + _SHARED_CHAINAGE_KM)
        reach = pd.concat([reach_of(routes.pieces, side, *limits) for side in sides])
        rows = routes.row_at(run, np.zeros(len(run)))
        problems.add(code, problem, action, details, lines.xy[lines.first[run]], rows, reach)


def _least_apart_m(
    routes: Routes, one: np.ndarray, other: np.ndarray, low_km: np.ndarray, high_km: np.ndarray
) -> np.ndarray:
    """How near each other two runs come at one chainage."""
    if len(one) == 0:
        return np.zeros(0)
    km = (low_km[:, None] + np.outer(high_km - low_km, _SAMPLE_SHARES)).ravel()
    run = np.repeat(np.append(one, other), len(_SAMPLE_SHARES))
    ground = routes.lines.points_at(run, routes.distance_at(run, np.tile(km, 2))).ground
    return norm(ground[: len(km)] - ground[len(km) :]).reshape(len(one), -1).min(axis=1)
