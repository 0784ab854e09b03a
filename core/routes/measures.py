"""Chainage that the links already carry, as from and to fields or as M."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import best_of_each, closes_block, ratio, search_within
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from .earth import norm
from .geometry import Lines
from .joining import TOUCHING_M
from .junctions import untangled
from .locating import kd_tree, keep_apart
from .problems import Problems
from .spans import measure_the_rest
from .strands import arrange

# Shapefiles store "no measure" as a huge negative number.
_NO_MEASURE = 1e30
_NEIGHBOUR_OVERLAP_KM = 0.002
_LONGEST_POINT_M = 250.0


def has_measures(lines: Lines) -> np.ndarray:
    """Which parts have M at both ends."""
    if lines.m is None:
        return np.zeros(len(lines), dtype=bool)
    return (np.abs(lines.m[lines.first]) < _NO_MEASURE) & (
        np.abs(lines.m[lines.last]) < _NO_MEASURE
    )


def from_m_values(lines: Lines, km_per_unit: float, problems: Problems) -> Lines:
    """Parts that have M at both ends, with M in km and drawn the way it rises."""
    m = np.asarray(lines.m)
    lines = lines.take(np.arange(len(lines)), m[lines.last] < m[lines.first])
    m, part = np.asarray(lines.m), lines.vertex_part
    known = np.flatnonzero(np.abs(m) < _NO_MEASURE)
    falls = (np.diff(m[known]) < 0) & ~closes_block(part[known])[:-1]
    disordered = np.unique(part[known[:-1][falls]])
    problems.add_links(
        "road_mended",
        tr("M values rise and fall along a link"),
        tr("Chainage was spread evenly between the link's two ends."),
        lines,
        disordered,
    )
    trusted = np.zeros(len(m), dtype=bool)
    trusted[known] = ~np.isin(part[known], disordered)
    trusted[lines.first] = trusted[lines.last] = True
    if not trusted.all():
        m = np.interp(lines.odometer, lines.odometer[trusted], m[trusted])
    return lines.relabelled(m=m * km_per_unit)


def from_fields(
    lines: Lines,
    group: np.ndarray,
    from_km: np.ndarray,
    to_km: np.ndarray,
    tolerance_m: float,
    problems: Problems,
    monitor: Monitor,
) -> Lines:
    """Spreads each row's from and to along its line, and draws it the way chainage rises.

    The line is taken to start at `from_km` unless its neighbours show that it starts at `to_km`.
    A branch that they leave no room for gets no chainage: its M is NaN.
    """
    lines = _with_distance(lines, np.abs(to_km - from_km), tolerance_m, problems, monitor)
    distance = np.asarray(lines.m)
    opening = best_of_each(lines.owner, distance[lines.first])
    closing = best_of_each(lines.owner, -distance[lines.last])
    rows = lines.owner[opening]
    low, high = np.minimum(from_km, to_km), np.maximum(from_km, to_km)
    ends = np.stack([lines.ground[lines.first[opening]], lines.ground[lines.last[closing]]], axis=1)
    evidence = _evidence_of_rising(group[rows], low[rows], high[rows], ends, tolerance_m)

    falls, total = np.zeros(len(low), dtype=bool), np.zeros(len(low))
    falls[rows] = np.where(evidence == 0, from_km[rows] > to_km[rows], evidence < 0)
    total[rows] = distance[lines.last[closing]]
    problems.add_links(
        "road_mended",
        tr("From is greater than to"),
        tr("The two were swapped, and the link placed between its neighbours."),
        lines,
        opening[from_km[rows] > to_km[rows]],
    )
    row = lines.owner[lines.vertex_part]
    share = ratio(distance, total[row], 0.0)
    share = np.where(falls[row], 1 - share, share)
    km = np.where(share == 1, high[row], low[row] + share * (high - low)[row])
    return lines.relabelled(m=km).take(np.arange(len(lines)), falls[lines.owner])


def usual_scale(lines: Lines) -> float:
    """Ground km to a km of M: that of the middle link or of the middle kilometre, whichever is
    nearer 1, so that neither a few long misfits nor many short ones pass for another unit."""
    span_km = np.asarray(lines.m)[lines.last] - np.asarray(lines.m)[lines.first]
    lengths = lines.lengths[span_km > 0]
    scales = lengths / 1000 / span_km[span_km > 0]
    order = np.argsort(scales)
    by_length = scales[order[np.searchsorted(np.cumsum(lengths[order]), lengths.sum() / 2)]]
    return float(min(np.median(scales), by_length, key=lambda scale: abs(np.log(scale))))


def check_scale(ground_per_chainage: float, what: str, monitor: Monitor) -> None:
    """Objects to chainage that is plainly in another unit than the one chosen."""
    message = tr(
        "By {what}, a kilometre of chainage is {metres:,.6g} m on the ground. Check the "
        "chainage's unit ([[unit]]) and the layer's CRS."
    ).format(what=what, metres=float(f"{1000 * ground_per_chainage:.3g}"))
    if not 1 / 20 < ground_per_chainage < 20:
        raise BlackspotError(message)
    if not 0.75 < ground_per_chainage < 1.33:
        monitor.warn(message, "chainage_scale")


def _with_distance(
    lines: Lines, span_km: np.ndarray, tolerance_m: float, problems: Problems, monitor: Monitor
) -> Lines:
    """The lines with M as km along each row's whole geometry, however many parts that has."""
    several = np.bincount(lines.owner)[lines.owner] > 1
    single = lines.take(np.flatnonzero(~several))
    measured = [replace(single, m=single.along / 1000)]
    if several.any():
        rows = np.arange(len(span_km))
        parts = replace(lines.take(np.flatnonzero(several)), m=None)
        parts = untangled(parts, rows, rows >= 0, False, problems)
        strands = arrange(parts, rows, rows >= 0, tolerance_m, problems, monitor)
        # Some agencies number on across a gap in a feature, and some stop counting.
        drawn, gaps, branches = (
            pd.Series(metres).groupby(strands.group).transform("sum").to_numpy()
            for metres in (
                strands.runs.lengths,
                strands.gap_m,
                strands.runs.lengths * strands.is_branch,
            )
        )
        counts_gaps = span_km[strands.group] * 1000 > drawn + gaps / 2
        strands = replace(strands, gap_m=strands.gap_m * counts_gaps)
        waiting = ~strands.is_branch | (span_km[strands.group] * 1000 > drawn - branches / 2)
        uncounted = strands.runs.take(np.flatnonzero(~waiting))
        measured.append(uncounted.relabelled(m=np.full(len(uncounted.xy), np.nan)))
        unreported = Problems(problems.roads, problems.route)
        measured += measure_the_rest(strands, waiting, [], rows, tolerance_m, unreported, monitor)
    return Lines.concatenate(measured)


def _evidence_of_rising(
    group: np.ndarray, low: np.ndarray, high: np.ndarray, ends: np.ndarray, tolerance_m: float
) -> np.ndarray:
    """Positive where a row's first end is the nearer to the row before it in chainage, or its
    last end to the row after; negative for the opposite; zero where no neighbour tells."""
    rows = np.arange(len(group))
    chord = norm(ends[:, 1] - ends[:, 0])
    # A long link from 0 to 0 has placeholders for limits, which tell its neighbours nothing.
    group = np.where((low == high) & (chord > _LONGEST_POINT_M), -1 - rows, group)
    by_touch, has_before, has_after = _by_touch(group, low, high, ends, tolerance_m)
    evidence = np.zeros(len(group))
    for sign, theirs, ours, is_taken in ((1, high, low, has_after), (-1, -low, -high, has_before)):
        order = np.lexsort((sign * (low + high), theirs, group))
        found = search_within(group[order], theirs[order], group, ours + _NEIGHBOUR_OVERLAP_KM)
        found -= order[found] == rows
        neighbour = order[np.maximum(found, 0)]
        apart = norm(ends[:, :, None] - ends[neighbour][:, None]).min(axis=2)
        lead = apart[:, 1] - apart[:, 0]
        tells = (
            (found >= 0) & (group[neighbour] == group) & (neighbour != rows) & ~is_taken[neighbour]
        )
        tells &= (apart.min(axis=1) <= chord) & (np.abs(lead) > chord / 2)
        evidence += np.where(tells, sign * lead, 0)
    return np.where(np.abs(by_touch) > 1e-9, by_touch, evidence)


def _by_touch(
    group: np.ndarray, low: np.ndarray, high: np.ndarray, ends: np.ndarray, tolerance_m: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The evidence of the rows that meet at one place and one chainage, and which rows have such
    a row before them and after. It holds where the numbering restarts, and rows share a chainage.
    """
    places = keep_apart(ends.reshape(-1, 3), np.repeat(group, 2))
    pairs = kd_tree(places).query_pairs(max(tolerance_m, TOUCHING_M), output_type="ndarray")
    before, after = np.concatenate([pairs, pairs[:, ::-1]]).T
    follows = np.abs(high[before // 2] - low[after // 2]) <= _NEIGHBOUR_OVERLAP_KM
    follows &= before // 2 != after // 2
    before, after = before[follows], after[follows]
    leads, trails = (np.bincount(end // 2, minlength=len(group)) for end in (before, after))
    # A row that several claim as their neighbour tells each of them less.
    as_later = np.bincount(after // 2, (1 - after % 2 * 2) / leads[before // 2], len(group))
    as_earlier = np.bincount(before // 2, (before % 2 * 2 - 1) / trails[after // 2], len(group))
    return as_later + as_earlier, trails > 0, leads > 0
