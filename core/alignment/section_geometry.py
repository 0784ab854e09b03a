"""What the plan and the profile of the road come to on each section."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, ratio
from ..i18n import tr
from ..monitor import Monitor
from ..routes.geometry import Lines, Points
from ..routes.routes import Routes
from ..routes.sections import Sections
from ..settings import Geometry
from .curves import horizontal_curves
from .elements import profile_elements
from .heights import Profile, Terrain, profile_of
from .junctions import find_junctions
from .pieces import Pieces, batches, per_km
from .sight import sight_distances
from .smoothing import smooth_slope, swings
from .trace import Trace, plan_trace

_HEADING_ERROR = np.radians(0.5)
_LEAST_BEND = np.radians(2)
_LEAST_HILL_M = 0.2
_LEAST_COVER = 0.5
_LEAST_SHARED_M = 5.0
_SUSPECT_GRADE_PCT = 25


@dataclass(frozen=True)
class Options:
    settings: Geometry
    terrain: Terrain | None
    junctions: Points | Lines | None
    with_curves: bool = True


def measure_sections(sections: Sections, options: Options, monitor: Monitor) -> pd.DataFrame:
    """One row a section, with every field of `attachgeometry`. What is not known is NaN."""
    routes = sections.routes
    parts = [_totals(part, options, monitor) for _, part in batches(routes, monitor)]
    by_row = pd.concat(parts).groupby(level=0)
    rows = pd.RangeIndex(len(sections))
    total, least = by_row.sum(min_count=1).reindex(rows), by_row.min().reindex(rows)
    metres = total["metres"].to_numpy()
    has_heights = total["height_m"].to_numpy() >= _LEAST_COVER * metres
    height_m = np.where(has_heights, total["height_m"], np.nan)
    fields = pd.DataFrame(
        {
            "curv_degkm": per_km(np.degrees(total["turning"].to_numpy()), metres),
            "rise_fall": per_km(total["climbing"].to_numpy(), height_m),
            "grade_avg": ratio(100 * total["climbing"].to_numpy(), height_m),
            "grade_max": np.where(has_heights, -100 * least["minus_grade"], np.nan),
            "junc_km": per_km(_junctions(routes, len(sections), options, monitor), metres),
        }
    )
    fields["grade_max"] = np.maximum(fields["grade_max"], fields["grade_avg"])
    fields = fields.round({"curv_degkm": 2, "rise_fall": 2, "grade_avg": 3, "grade_max": 3})
    if options.with_curves:
        fields = pd.concat([fields, _curve_fields(total, least, has_heights)], axis=1)
    _report(sections, fields, options, monitor)
    return fields


def _curve_fields(
    total: pd.DataFrame, least: pd.DataFrame, has_heights: np.ndarray
) -> pd.DataFrame:
    def mean(amount: str, weight: str) -> np.ndarray:
        return ratio(total[amount].to_numpy(), total[weight].to_numpy())

    vertical = total.reindex(columns=["n_vcurves", "n_grades"])
    return pd.DataFrame(
        {
            "n_hcurves": total["n_hcurves"].astype("Int64"),
            "min_radius": least["radius"].round(1),
            "avg_radius": mean("radii", "curves_met").round(1),
            "curve_pct": (100 * mean("curve_m", "metres")).round(2),
            "n_unsure": total["n_unsure"].astype("Int64"),
            **{name: vertical[name].where(has_heights).astype("Int64") for name in vertical},
            "sight_m": mean("sights", "sight_weight").round(1),
            "sight_min": least["least_sight"].round(1),
        }
    )


def _totals(routes: Routes, options: Options, monitor: Monitor) -> pd.DataFrame:
    """Sums and minima for the sections on these runs, by row."""
    lines, pieces = routes.lines, Pieces.of(routes)
    plan = plan_trace(lines.vertex_part, lines.odometer, lines.ground)
    monitor.check()
    profile = profile_of(lines, options.terrain, options.settings.height_unit.metres)
    totals = {"metres": pieces.sum(pieces.end - pieces.start), "turning": _turning(plan, pieces)}
    totals.update(_climbing(profile, pieces))
    if options.with_curves:
        curves = horizontal_curves(plan, options.settings.limits, monitor)
        totals.update(_curves(curves, pieces))
        start, end, distance = sight_distances(lines, curves, profile, options.settings, monitor)
        totals.update(_sight(start, end, distance, pieces))
        if profile is not None:
            totals.update(_vertical(profile_elements(profile, monitor), pieces))
    return pd.DataFrame(totals, index=pieces.rows)


def _curves(curves: pd.DataFrame, pieces: Pieces) -> dict[str, np.ndarray]:
    """A curve is counted where its middle is, and lends its radius to every section it is on."""
    start, end, radius = (curves[name].to_numpy() for name in ("start", "end", "radius"))
    middle = (start + end) / 2
    piece, curve, metres = pieces.shared(start, end)
    met = (metres >= _LEAST_SHARED_M) | (pieces.at(middle)[curve] == piece)
    return {
        "n_hcurves": pieces.count(middle),
        "n_unsure": pieces.count(middle[~curves["is_sure"].to_numpy(dtype=bool)]),
        "curve_m": pieces.sum(metres[met], piece[met]),
        "curves_met": pieces.sum(np.ones(met.sum()), piece[met]),
        "radii": pieces.sum(radius[curve[met]], piece[met]),
        "radius": pieces.least(radius[curve[met]], piece[met]),
    }


def _vertical(elements: pd.DataFrame, pieces: Pieces) -> dict[str, np.ndarray]:
    middle = ((elements["start"] + elements["end"]) / 2).to_numpy()
    is_curve = elements["turn"].notna().to_numpy()
    return {
        "n_vcurves": pieces.count(middle[is_curve]),
        "n_grades": pieces.count(middle[~is_curve]),
    }


def _sight(
    start: np.ndarray, end: np.ndarray, distance: np.ndarray, pieces: Pieces
) -> dict[str, np.ndarray]:
    """Each station stands for a stretch of road, so even a short section has one."""
    piece, at, metres = pieces.shared(start, end)
    return {
        "sights": pieces.sum(metres * distance.mean(axis=0)[at], piece),
        "sight_weight": pieces.sum(metres, piece),
        "least_sight": pieces.least(distance.min(axis=0)[at], piece),
    }


def _turning(plan: Trace, pieces: Pieces) -> np.ndarray:
    """Radians: the sum of the bends' deflections, left and right alike (Jacobs 1976)."""
    cells = smooth_slope(plan, _HEADING_ERROR, 0, 150, is_plan=True)
    turn = swings(cells.stretch, cells.slope, np.maximum(8 * cells.error, _LEAST_BEND))
    # A change of heading lies between two cells, so each takes half; an end cell has one side.
    ends = opens_block(cells.stretch) | closes_block(cells.stretch)
    turn = (turn + np.roll(turn, -1)) / np.where(ends, 1, 2)
    return pieces.sum(cells.total(turn, pieces.start, pieces.end))


def _climbing(profile: Profile | None, pieces: Pieces) -> dict[str, np.ndarray]:
    """Metres of height between successive crests and hollows (Jacobs 1976), and the top grade."""
    if profile is None:
        return dict.fromkeys(
            ("height_m", "climbing", "minus_grade"), np.full(len(pieces.rows), np.nan)
        )
    cells = profile.cells
    length = cells.end - cells.start
    rise = cells.slope * length
    least = np.maximum(3 * cells.error * cells.reach_m, _LEAST_HILL_M)
    climb = swings(cells.stretch, np.cumsum(rise), least)
    opens = opens_block(cells.stretch)
    climb[opens] = np.abs(rise[opens])
    middle = (cells.start + cells.end) / 2
    first = np.minimum(np.searchsorted(middle, pieces.start), len(middle) - 1)
    steepest = np.maximum.reduceat(np.abs(cells.slope), first)
    known = cells.total(length, pieces.start, pieces.end)
    covered = np.flatnonzero(known > 0)
    return {
        "height_m": pieces.sum(known),
        "climbing": pieces.sum(cells.total(climb, pieces.start, pieces.end)),
        "minus_grade": pieces.least(-steepest[covered], covered),
    }


def _junctions(routes: Routes, count: int, options: Options, monitor: Monitor) -> np.ndarray:
    if options.junctions is None:
        return np.full(count, np.nan)
    run, along = find_junctions(
        routes.lines, options.junctions, options.settings.junction_distance, monitor
    )
    if len(run):
        monitor.info(tr("Junctions counted: {count:,}.").format(count=len(run)))
    else:
        monitor.warn(
            tr(
                "No junction lies on any section, so 'junc_km' is 0 throughout. Check the CRS of "
                "the junctions, or raise [[junction_distance]]."
            ),
            "junctions_missed",
        )
    return np.bincount(routes.row_at(run, along), minlength=count)


def _report(sections: Sections, fields: pd.DataFrame, options: Options, monitor: Monitor) -> None:
    no_line, no_height = (
        fields["curv_degkm"].isna().to_numpy(),
        fields["rise_fall"].isna().to_numpy(),
    )
    text = tr("{count:,} sections have no line of their own, so their fields are empty: {names}.")
    sections.warn(no_line, text, "unmeasured", monitor)
    if options.terrain is None and no_height.all():
        text = tr("With no heights and no DEM, grades are empty and sight distance ignores crests.")
        monitor.info(text)
        return
    if options.terrain is None:
        monitor.info(tr("Heights come from the lines' Z values."))
        text = tr("{count:,} sections lack heights, so their grades are empty: {names}.")
    else:
        monitor.info(tr("Heights come from the DEM, which shows the ground and not bridges."))
        text = tr("The DEM does not cover {count:,} sections, so their grades are empty: {names}.")
    sections.warn(no_height & ~no_line, text, "unmeasured", monitor)
    text = tr(
        "{count:,} sections have a grade over {grade}%, which few roads do: {names}. Check the "
        "heights there, and whether they are in feet ([[height_unit]])."
    )
    is_steep = fields["grade_max"].to_numpy() > _SUSPECT_GRADE_PCT
    sections.warn(is_steep, text, "steep_grades", monitor, grade=_SUSPECT_GRADE_PCT)
