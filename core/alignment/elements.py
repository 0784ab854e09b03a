"""Routes as a series of tangents and curves, and of grades, crests and sags."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, stacked
from ..monitor import Monitor
from ..routes.cutting import Cutting
from ..routes.geometry import Lines
from ..routes.routes import Routes
from ..settings import CurveLimits
from .curves import horizontal_curves, vertical_curves
from .heights import Profile, Terrain, profile_of
from .pieces import batches
from .trace import plan_trace

TANGENT, CURVE = "tangent", "curve"
GRADE, CREST, SAG = "grade", "crest", "sag"
_NO_LENGTH_M = 0.01


@dataclass(frozen=True, eq=False)
class Alignment:
    """Each frame has `run`, and `start` and `end` in metres along it.

    `curves` are as in `horizontal_curves`. `profile` has every element of the vertical alignment,
    with its grades in and out as fractions.
    """

    curves: pd.DataFrame
    profile: pd.DataFrame


def fit_alignment(
    routes: Routes,
    limits: CurveLimits,
    heights: tuple[Terrain | None, float] | None,
    monitor: Monitor,
) -> Alignment:
    """`heights` are the arguments of `profile_of`, or None if no profile is wanted."""
    curves, profiles = [], []
    for first_run, part in batches(routes, monitor):
        lines = part.lines
        plan = plan_trace(lines.vertex_part, lines.odometer, lines.ground)
        found = horizontal_curves(plan, limits, monitor)
        curves.append(_along_runs(found, lines, first_run))
        if heights and (profile := profile_of(lines, *heights)) is not None:
            profiles.append(_along_runs(profile_elements(profile, monitor), lines, first_run))
    columns = ["run", "start", "end", "turn", "grade_in", "grade_out"]
    return Alignment(
        stacked(curves), stacked(profiles) if profiles else pd.DataFrame(columns=columns)
    )


def profile_elements(profile: Profile, monitor: Monitor) -> pd.DataFrame:
    """Grades and vertical curves on the odometer. `turn` is NaN on a grade."""
    trace, cells = profile.trace, profile.cells
    curves = vertical_curves(trace, monitor)
    stretch = trace.stretch[trace.opens]
    elements = with_straights_between(
        curves[["stretch", "start", "end", "turn", "slope"]],
        stretch,
        trace.at[trace.opens],
        trace.at[trace.closes],
    )
    start, end, turn, slope = (elements[n].to_numpy() for n in ("start", "end", "turn", "slope"))
    # A grade takes its slope from a curve that was fitted against it, if there is one.
    grade = np.where(closes_block(elements["stretch"].to_numpy()), np.nan, np.roll(slope, -1))
    behind = np.where(opens_block(elements["stretch"].to_numpy()), np.nan, np.roll(slope + turn, 1))
    mean = cells.total(cells.slope * (cells.end - cells.start), start, end) / (end - start)
    beside = pd.DataFrame({"ahead": grade, "behind": behind}).mean(axis=1).to_numpy()
    grade = np.where(np.isnan(beside) | (end - start > 10 * cells.reach_m.max()), mean, beside)
    is_grade = np.isnan(turn)
    return elements.drop(columns="slope").assign(
        grade_in=np.where(is_grade, grade, slope), grade_out=np.where(is_grade, grade, slope + turn)
    )


def with_straights_between(
    curves: pd.DataFrame, stretch: np.ndarray, low: np.ndarray, high: np.ndarray
) -> pd.DataFrame:
    """The curves, and a row that has only `stretch`, `start` and `end` for each gap they leave.

    Stretch number `stretch[i]` runs from `low[i]` to `high[i]`. The curves must not overlap.
    """
    owner = np.append(stretch, curves["stretch"]).astype(np.int64)
    start, end = np.append(low, curves["end"]), np.append(high, curves["start"])
    start, end = start[np.lexsort((start, owner))], end[np.lexsort((end, owner))]
    gaps = pd.DataFrame({"stretch": np.sort(owner), "start": start, "end": end})
    elements = stacked([curves, gaps[end - start > _NO_LENGTH_M]]).reindex(columns=curves.columns)
    return elements.sort_values(["stretch", "start"], ignore_index=True)


def horizontal_elements(routes: Routes, curves: pd.DataFrame) -> tuple[Cutting, pd.DataFrame]:
    """Every run cut into its tangents and curves, and the fields of each."""
    runs = np.arange(len(routes))
    elements = with_straights_between(
        curves.rename(columns={"run": "stretch"}), runs, np.zeros(len(runs)), routes.lines.lengths
    ).rename(columns={"stretch": "run"})
    return cut_at(routes, elements), horizontal_fields(elements)


def cut_at(routes: Routes, elements: pd.DataFrame) -> Cutting:
    run = elements["run"].to_numpy(dtype=np.int64)
    start, end = (elements[name].to_numpy(dtype=float) for name in ("start", "end"))
    lines = replace(routes.lines.cut(run, start, end), owner=np.arange(len(run)))
    return Cutting(routes, lines, run, start, end)


def horizontal_fields(elements: pd.DataFrame) -> pd.DataFrame:
    """From `run`, `radius` and `turn`, and whichever of the other columns there are."""
    known = elements.reindex(
        columns=["radius", "turn", "is_sure", "is_design", "spiral", "superelev"]
    )
    radius, turn, is_sure, is_design = known.iloc[:, :4].to_numpy(dtype=float).T
    is_curve = radius > 0
    fields = pd.DataFrame(
        {
            "line_id": elements["run"].to_numpy(dtype=np.int64) + 1,
            "element": _words(np.where(is_curve, CURVE, TANGENT)),
            "radius_m": radius.round(3),
            "turn": _words(np.where(turn > 0, "left", "right"), np.abs(turn) > 0),
            "defl_deg": np.degrees(np.abs(np.where(np.isnan(turn), _arc(elements), turn))).round(3),
            "radius_ok": pd.array(np.where(is_design == 1, 1, is_sure), dtype="Int64"),
            "source": _words(np.where(is_design == 1, "design", "fitted"), is_curve),
        }
    )
    given = known[["spiral", "superelev"]].dropna(axis=1, how="all").astype(float)
    return pd.concat([fields, given.reset_index(drop=True)], axis=1)


def vertical_fields(elements: pd.DataFrame) -> pd.DataFrame:
    """K is the metres of curve for each 1% by which the grade changes."""
    start, end, turn, first, second = (
        elements[name].to_numpy(dtype=float)
        for name in ("start", "end", "turn", "grade_in", "grade_out")
    )
    radius = (end - start) / np.where(turn == 0, np.nan, np.abs(turn))
    if "radius" in elements:
        radius = elements["radius"].fillna(pd.Series(radius, elements.index)).to_numpy(dtype=float)
    return pd.DataFrame(
        {
            "element": _words(np.where(turn > 0, SAG, np.where(turn < 0, CREST, GRADE))),
            "grade_pct": (50 * (first + second)).round(3),
            "grade_in": (100 * first).round(3),
            "grade_out": (100 * second).round(3),
            "radius_m": radius.round(1),
            "k_value": (radius / 100).round(2),
        }
    )


def _arc(elements: pd.DataFrame) -> np.ndarray:
    return ((elements["end"] - elements["start"]) / elements["radius"]).to_numpy(dtype=float)


def _words(words: np.ndarray, known: np.ndarray | bool = True) -> pd.Series:
    words = words.astype(object)
    words[~np.broadcast_to(known, len(words))] = None
    return pd.Series(words, dtype=object)


def _along_runs(found: pd.DataFrame, lines: Lines, first_run: int) -> pd.DataFrame:
    origin = lines.odometer[lines.first]
    run = np.searchsorted(origin, (found["start"] + found["end"]) / 2) - 1
    found = found.assign(start=found["start"] - origin[run], end=found["end"] - origin[run])
    return found.drop(columns="stretch").assign(run=run + first_run)
