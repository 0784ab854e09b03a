"""Vertices that lie far off their line, such as one left at 0, 0."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import offsets, opens_block, ranges
from ..i18n import tr
from .earth import LONGEST_CHORD_M, geocentric, lon_lat, norm
from .geometry import Lines
from .locating import kd_tree
from .problems import Problems

# These limits are our own rules of thumb.
_OUT_OF_SCALE = 5
_SHORTEST_SPIKE_M = 500.0
_SHORTEST_EXCURSION_M = 50_000.0
_DOUBTFUL_END_M = 20_000.0
_IMPOSSIBLE_END_M = 200_000.0
_FINE_STEP_M = 400.0
_MEETING_M = 100.0


def without_strays(lines: Lines, problems: Problems) -> Lines:
    """Leaves out the vertices that a line leaps to and straight back from, and an end that is
    farther off than any road runs straight. An end that is only doubtful is listed."""
    start, end = _leaps(lines)
    if len(start) == 0:
        return lines
    part = np.searchsorted(lines.starts, start, "right") - 1
    leaves, returns = _spikes(lines, start, end, part)
    at_finish = end == lines.last[part]
    tip = np.where(at_finish, end, start)
    is_impossible, is_doubtful = _odd_ends(lines, start, end, part)
    is_impossible[leaves] = is_impossible[returns] = False
    is_doubtful[leaves] = is_doubtful[returns] = False
    leap_m = lines.odometer[end] - lines.odometer[start]

    def report(code: str, problem: str, action: str, leap: np.ndarray, stray: np.ndarray) -> None:
        rows = lines.owner[part[leap]]
        detail = tr("Row {row}: the vertex at {x:.10g}, {y:.10g} is {km:,.1f} km off the line")
        details = [
            detail.format(row=row, x=x, y=y, km=metres / 1000)
            for row, (x, y), metres in zip(
                problems.roads.row_id(rows), lines.xy[stray], leap_m[leap]
            )
        ]
        on_road = start[leap] + end[leap] - stray
        problems.add(code, problem, action, details, lines.xy[on_road], rows)

    left_out = tr("The vertex was left out, with the length that it added. Mend it in the layer.")
    report("stray_vertex", tr("Stray vertex"), left_out, leaves, end[leaves])
    report("stray_vertex", tr("Stray vertex"), left_out, is_impossible, tip[is_impossible])
    report(
        "doubtful_vertex",
        tr("Line ends in one very long step, as at a stray vertex"),
        tr("Kept. If it is not road, it makes similar road look too safe: delete the vertex."),
        is_doubtful,
        tip[is_doubtful],
    )
    first = np.append(start[leaves] + 1, (start + at_finish)[is_impossible])
    count = np.append(end[returns] - start[leaves] - 1, (end - start)[is_impossible])
    return _without(lines, ranges(first, count)[1]) if len(first) else lines


def _leaps(lines: Lines) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each long segment as it was drawn, before `Layer.lines` divided it."""
    long = np.flatnonzero(np.diff(lines.odometer) > _FINE_STEP_M)
    step = lines.xy[long + 1] - lines.xy[long]
    opens = opens_block(long - np.arange(len(long)))
    opens[1:] |= norm(np.diff(step, axis=0)) > 1e-6 * norm(step[1:])
    return long[opens], long[np.roll(opens, -1)] + 1


def _step_m(lines: Lines, vertex: np.ndarray, part: np.ndarray) -> np.ndarray:
    """The length of the segment after each vertex, or NaN if the part has none there."""
    exists = (vertex >= lines.first[part]) & (vertex < lines.last[part])
    vertex = np.where(exists, vertex, 0)
    return np.where(exists, lines.odometer[vertex + 1] - lines.odometer[vertex], np.nan)


def _spikes(
    lines: Lines, start: np.ndarray, end: np.ndarray, part: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The leap out and the leap back. Hairpins and U-shaped roads are not so out of scale."""
    leap_m = lines.odometer[end] - lines.odometer[start]
    far = np.flatnonzero(leap_m >= _SHORTEST_EXCURSION_M)
    pointed = np.flatnonzero(end[:-1] == start[1:])
    pairs = np.stack([np.append(pointed, far[:-1]), np.append(pointed + 1, far[1:])])
    leaves, returns = np.unique(pairs, axis=1) if pairs.size else pairs
    beside_m = np.fmax(
        _step_m(lines, start[leaves] - 1, part[leaves]), _step_m(lines, end[returns], part[returns])
    )
    usual_m = np.maximum.reduce(
        [
            norm(lines.ground[end[returns]] - lines.ground[start[leaves]]),
            lines.odometer[start[returns]] - lines.odometer[end[leaves]],
            np.nan_to_num(beside_m, nan=LONGEST_CHORD_M),
        ]
    )
    shorter_m = np.minimum(leap_m[leaves], leap_m[returns])
    is_spike = shorter_m > np.maximum(_OUT_OF_SCALE * usual_m, _SHORTEST_SPIKE_M)
    is_spike &= part[leaves] == part[returns]
    return leaves[is_spike], returns[is_spike]


def _odd_ends(
    lines: Lines, start: np.ndarray, end: np.ndarray, part: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Which leaps end their line where no road can be, and which where none is likely to be."""
    leap_m = lines.odometer[end] - lines.odometer[start]
    opens, closes = start == lines.first[part], end == lines.last[part]
    is_odd = (opens | closes) & (leap_m > _DOUBTFUL_END_M)
    if not is_odd.any():
        return is_odd, is_odd.copy()
    tip = np.where(closes, end, start)
    at_origin = (closes & ~lines.xy[end].any(axis=1)) | (opens & ~lines.xy[start].any(axis=1))
    second_nearest_m = kd_tree(lines.ends().ground).query(lines.ground[tip], 2)[0][:, 1]
    is_vast = leap_m > _IMPOSSIBLE_END_M
    is_odd &= (second_nearest_m > _MEETING_M) | (at_origin & is_vast)
    rest_m = lines.lengths[part] - leap_m
    is_impossible = is_vast & (opens != closes) & (at_origin | (leap_m > _OUT_OF_SCALE * rest_m))
    beside_m = np.fmax(_step_m(lines, start - 1, part), _step_m(lines, end, part))
    is_doubtful = (beside_m < _FINE_STEP_M) | (is_vast & at_origin & (len(lines) > 1))
    return is_odd & is_impossible, is_odd & is_doubtful & ~is_impossible


def _without(lines: Lines, vertex: np.ndarray) -> Lines:
    keep = np.ones(len(lines.xy), dtype=bool)
    keep[vertex] = False
    kept = lines.with_vertices(np.flatnonzero(keep), offsets(keep)[lines.starts], lines.owner)
    kept = kept.take(np.flatnonzero(np.diff(kept.starts) > 1))
    finer = kept.subdivided(LONGEST_CHORD_M)
    # Vertices added along a chord lie under the ground.
    return kept if finer is kept else replace(finer, ground=geocentric(lon_lat(finer.ground)))
