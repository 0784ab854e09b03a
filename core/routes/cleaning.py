"""Removing from a road layer what is not road: empty features and lines drawn twice."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import closes_block, offsets, opens_block, ranges
from ..i18n import tr
from .geometry import Lines
from .problems import Problems

SHORTEST_LINK_M = 0.01
_SAME_CHAINAGE_KM = 0.05
_MIXERS = np.array(
    [0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0xD6E8FEB86659FD93], np.uint64
)


def without_empty(lines: Lines, problems: Problems) -> Lines:
    """The parts that have a length, without repeated vertices.

    They are sorted by position, so that nothing later depends on the order of the rows.
    """
    real = np.flatnonzero(lines.lengths >= SHORTEST_LINK_M)
    empty = np.setdiff1d(np.arange(len(problems.roads)), lines.owner[real])
    xy = np.full((len(problems.roads), 2), np.nan)
    xy[lines.owner] = lines.xy[lines.first]
    problems.add(
        "road_mended",
        tr("Feature with no length"),
        tr("Left out."),
        [tr("Row {row}").format(row=row) for row in problems.roads.row_id(empty)],
        xy[empty],
        empty,
    )
    position = np.round(lines.middles(real).ground, 2)
    lines = lines.take(real[np.lexsort(position.T)])
    moves = np.diff(lines.odometer, prepend=-1) > 1e-6
    if moves.all():
        return lines
    return lines.with_vertices(np.flatnonzero(moves), offsets(moves)[lines.starts], lines.owner)


def without_repeats(lines: Lines, group: np.ndarray, problems: Problems) -> Lines:
    """Drops each segment that another part of the same group also has, in either direction.

    The longer part keeps it. `group` is by row. Where there is M, a segment with quite another
    chainage is no repeat: crashes may be recorded under both.
    """
    if np.bincount(group[lines.owner]).max(initial=0) <= 1:
        return lines
    part = lines.vertex_part
    segment = np.flatnonzero(~closes_block(part))
    key = group[lines.owner[part[segment]]].astype(np.uint64) * _MIXERS[3]
    for axis, mixer in enumerate(_MIXERS[:3]):
        middle = lines.ground[segment, axis] + lines.ground[segment + 1, axis]
        key = (
            key ^ (key >> np.uint64(29)) ^ np.round(middle * 100).astype(np.int64).view(np.uint64)
        ) * mixer
    if len(pd.unique(key)) == len(key):
        return lines

    order = np.lexsort((part[segment], -np.round(lines.lengths, 2)[part[segment]], key))
    segment, opens = segment[order], opens_block(key[order])
    original = segment[opens][np.cumsum(opens) - 1]
    steps = np.diff(lines.odometer)
    repeated = (part[segment] != part[original]) & (np.abs(steps[segment] - steps[original]) < 0.01)
    if lines.m is not None:
        repeated &= np.abs(lines.m[segment] - lines.m[original]) < _SAME_CHAINAGE_KM
    report_repeats(_stretches(lines, part, np.sort(segment[repeated])), problems)
    return _stretches(lines, part, np.sort(segment[~repeated]))


def report_repeats(repeats: Lines, problems: Problems) -> None:
    problems.copies.append(repeats)
    problems.add_links(
        "road_mended",
        tr("Line drawn twice"),
        tr("The copy was left out, so that its length counts once."),
        repeats,
        np.arange(len(repeats)),
    )


def _stretches(lines: Lines, part: np.ndarray, segment: np.ndarray) -> Lines:
    """A part for each unbroken series of these segments."""
    opens = np.flatnonzero(opens_block(segment - np.arange(len(segment))))
    count = np.diff(opens, append=len(segment)) + 1
    first = segment[opens]
    return lines.with_vertices(ranges(first, count)[1], offsets(count), lines.owner[part[first]])
