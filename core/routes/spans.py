"""Giving chainage to strands.

A *span* is a piece of a run over which chainage changes evenly: a row of `run`, `start_m`,
`end_m`, `start_km` and `end_km`. Chainage may fall along a span.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, ratio
from ..i18n import tr
from ..monitor import Monitor
from .geometry import Lines
from .locating import NearestLine, kd_tree, keep_apart
from .overlay import overlaps
from .problems import Problems, reach_of
from .strands import WIDEST_MEDIAN_M, Strands, peel_away

SPAN_COLUMNS = ["run", "start_m", "end_m", "start_km", "end_km"]
_CARRIAGEWAY_STEP_M = 500.0


def measured_links(strands: Strands, spans: pd.DataFrame) -> Lines:
    """The links under the spans, with chainage as M, each drawn the way its chainage rises."""
    pieces = strands.pieces
    span, piece, start, end = overlaps(
        *(spans[name].to_numpy() for name in ("run", "start_m", "end_m")),
        *(pieces[name].to_numpy() for name in ("run", "start_m", "end_m")),
    )
    run, start_m, end_m, start_km, end_km = (spans[name].to_numpy()[span] for name in SPAN_COLUMNS)
    links = strands.runs.cut(run, start, end)
    part = links.vertex_part
    share = ratio(start[part] + links.along - start_m[part], (end_m - start_m)[part], 0.0)
    km = start_km[part] + share * (end_km - start_km)[part]
    links = links.relabelled(m=km, owner=pieces["row"].to_numpy()[piece])
    return links.take(np.arange(len(links)), end_km < start_km)


def _by_distance(strands: Strands, runs: np.ndarray, origin_km: np.ndarray) -> pd.DataFrame:
    """Spans that count distance along the strand, from `origin_km` at the strand's start."""
    length = strands.runs.lengths[runs]
    start_km = origin_km + strands.start_m[runs] / 1000
    values = (runs, np.zeros(len(runs)), length, start_km, start_km + length / 1000)
    return pd.DataFrame(dict(zip(SPAN_COLUMNS, values)))


def measure_the_rest(
    strands: Strands,
    waiting: np.ndarray,
    measured: list[Lines],
    group: np.ndarray,
    tolerance_m: float,
    problems: Problems,
    monitor: Monitor,
) -> list[Lines]:
    """Adds to `measured` the runs that are `waiting`, for which nothing gave a chainage.

    A strand carries on from a measured end that it touches, a second carriageway copies the
    first, and a route's main strand starts at 0. Whatever is left follows the route's highest
    chainage, so that no chainage means two places. `group` is by row.
    """
    measured, waiting = list(measured), waiting.copy()

    def adopt(spans: pd.DataFrame) -> None:
        if len(spans):
            measured.append(measured_links(strands, spans))
            waiting[spans["run"]] = False

    def adopt_carriageways() -> None:
        if measured and waiting.any():
            adopt(
                _beside(
                    strands, np.flatnonzero(waiting), Lines.concatenate(measured), group, monitor
                )
            )

    adopt_carriageways()
    if measured and waiting.any():
        adopt(_carried_on(strands, waiting, Lines.concatenate(measured), group, tolerance_m))
    adopt(_after_the_end(strands, waiting & (strands.beside < 0), measured, group, problems))
    adopt_carriageways()
    adopt(_after_the_end(strands, waiting, measured, group, problems))
    return measured


def _beside(
    strands: Strands, runs: np.ndarray, measured: Lines, group: np.ndarray, monitor: Monitor
) -> pd.DataFrame:
    """Spans for those runs that lie alongside measured lines, with those lines' chainage."""
    search = NearestLine(measured, group[measured.owner], monitor)
    found = []
    for run in runs:
        length = strands.runs.lengths[run]
        along = np.linspace(0, length, max(5, int(length / _CARRIAGEWAY_STEP_M) + 1))
        part = np.full(len(along), run)
        points = strands.runs.points_at(part, along).ground
        places = search.find(points, WIDEST_MEDIAN_M, strands.group[part])
        near = places.part >= 0
        if near.mean() < 0.6:
            continue
        touches = (places.offset_m[[0, -1]] <= 1).any()
        if touches and peel_away(places.offset_m[None], np.array([length]))[0]:
            continue
        km = measured.value_at(np.asarray(measured.m), places.part[near], places.along_m[near])
        rate = np.diff(km) * 1000 / np.diff(along[near])
        sign = np.sign(np.median(rate))
        steady = (sign * rate > 0.7) & (sign * rate < 1.4)
        if steady.mean() < 0.7:
            continue
        trusted = np.append(steady, False) | np.insert(steady, 0, False)
        if (sign * np.diff(km[trusted]) > 0).all():
            found.append(through_marks(run, 0, length, along[near][trusted], km[trusted], sign))
    return spans_table(found)


def through_marks(
    run: int, start_m: float, end_m: float, along_m: np.ndarray, km: np.ndarray, slope: float
) -> np.ndarray:
    """Spans through marks of known chainage, carried on beyond them at `slope` km per km."""
    inside = along_m[(along_m > start_m) & (along_m < end_m)]
    knots = np.concatenate([[start_m], inside, [end_m]])
    beyond = knots - np.clip(knots, along_m[0], along_m[-1])
    values = np.interp(knots, along_m, km) + slope * beyond / 1000
    return np.column_stack(
        [np.full(len(knots) - 1, run), knots[:-1], knots[1:], values[:-1], values[1:]]
    )


def spans_table(found: list[np.ndarray]) -> pd.DataFrame:
    rows = np.concatenate([np.empty((0, len(SPAN_COLUMNS))), *found])
    return pd.DataFrame(rows, columns=SPAN_COLUMNS).astype({"run": np.int64})


def _carried_on(
    strands: Strands, waiting: np.ndarray, measured: Lines, group: np.ndarray, tolerance_m: float
) -> pd.DataFrame:
    """Spans for the runs that touch a loose end of the measured lines."""
    runs = np.flatnonzero(waiting)
    lines = strands.runs.take(runs)
    tree = kd_tree(keep_apart(measured.ends().ground, np.repeat(group[measured.owner], 2)))
    reach, end = tree.query(
        keep_apart(lines.ends().ground, np.repeat(strands.group[runs], 2)),
        2,
        distance_upper_bound=max(tolerance_m, 1),
    )
    touches = (np.isfinite(reach[:, 0]) & np.isinf(reach[:, 1])).reshape(-1, 2)
    end = np.where(touches, end[:, 0].reshape(-1, 2), 0)
    km = np.asarray(measured.m)[
        np.where(end % 2, measured.last[end // 2], measured.first[end // 2])
    ]
    # Chainage rises away from a finish, and falls away from a start.
    change = np.where(end % 2, 1, -1) * lines.lengths[:, None] / 1000
    km = np.where(touches, km, (km + change)[:, ::-1])
    values = (runs, np.zeros(len(runs)), lines.lengths, km[:, 0], km[:, 1])
    return pd.DataFrame(dict(zip(SPAN_COLUMNS, values)))[touches.any(axis=1)]


def _after_the_end(
    strands: Strands,
    chosen: np.ndarray,
    measured: list[Lines],
    group: np.ndarray,
    problems: Problems,
) -> pd.DataFrame:
    """Spans for the chosen runs, each strand starting at a whole km past the route's end."""
    highest = np.full(group.max() + 1, -np.inf)
    for lines in measured:
        np.maximum.at(highest, group[lines.owner], np.asarray(lines.m)[lines.last])
    runs = np.flatnonzero(chosen)
    strand, start_m = strands.strand[runs], strands.start_m[runs]
    first, last = opens_block(strand), closes_block(strand)
    length_km = ((start_m + strands.runs.lengths[runs])[last] - start_m[first]) / 1000
    origin = np.zeros(len(length_km))
    is_extra = np.zeros(len(length_km), dtype=bool)
    leading = runs[first]
    for position in np.lexsort((-np.round(length_km, 5), strands.is_branch[leading])):
        route = strands.group[leading[position]]
        is_extra[position] = np.isfinite(highest[route])
        origin[position] = np.floor(highest[route] + 0.5) + 1 if is_extra[position] else 0
        highest[route] = origin[position] + length_km[position]
    of_run = np.cumsum(first) - 1
    extra = of_run[is_extra[of_run]]
    reach = reach_of(
        strands.pieces, runs[is_extra[of_run]], origin[extra], (origin + length_km)[extra]
    )
    reach["place"] = (np.cumsum(is_extra) - 1)[extra[reach["place"]]]
    problems.add_links(
        "chainage_invented",
        tr("Branch, ramp, loop or loose piece with no chainage of its own"),
        tr("Kept, and numbered on from beyond the end of its route."),
        strands.runs,
        leading[is_extra],
        reach,
    )
    return _by_distance(strands, runs, (origin - start_m[first] / 1000)[of_run])
