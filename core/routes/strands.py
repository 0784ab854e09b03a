"""Putting links that have no chainage yet in order.

Links join into *runs*. Runs that continue one another across gaps make a *strand*, along which
distance can be counted. A branch or a second carriageway is a strand of its own.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import best_of_each, closes_block, opens_block
from ..i18n import tr
from ..monitor import Monitor
from .cleaning import report_repeats
from .earth import dot, east_north, norm
from .geometry import Lines
from .joining import TOUCHING_M, follow, pair_by_shape
from .locating import NearestLine, kd_tree, keep_apart
from .problems import Problems

WIDEST_MEDIAN_M = 150.0
LONGEST_UNNAMED_GAP_M = 1_000.0
_SAME_LINE_M = 1.0
_LONGEST_RAMP_M, _NARROWEST_RAMP_M = 2_000.0, 20.0
_SAMPLE_SHARES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])


@dataclass(frozen=True, eq=False)
class Strands:
    """`runs` are in order along their strands, and `pieces` is as in `Routes`.

    The rest is by run: its group and strand, the gap before it, the run that it is the second
    carriageway of (or -1), whether it branches off a longer run, and whether it does so as a ramp.
    """

    runs: Lines
    pieces: pd.DataFrame
    group: np.ndarray
    strand: np.ndarray
    gap_m: np.ndarray
    beside: np.ndarray
    is_branch: np.ndarray
    is_ramp: np.ndarray

    @property
    def start_m(self) -> np.ndarray:
        """How far along its strand each run starts, with gaps counted as straight lines."""
        stride = pd.Series(self.gap_m + self.runs.lengths)
        return stride.groupby(self.strand).cumsum().to_numpy() - self.runs.lengths


def arrange(
    links: Lines,
    group: np.ndarray,
    is_named: np.ndarray,
    tolerance_m: float,
    problems: Problems,
    monitor: Monitor,
) -> Strands:
    """`group` and `is_named` are by row. Unnamed lines cross only short, straight gaps."""
    link, flipped, run = follow(pair_by_shape(links, group[links.owner], tolerance_m))
    monitor.check()
    ordered = links.take(link, flipped)
    runs = ordered.joined(run)[0]
    run_row = ordered.owner[opens_block(run)]
    beside, is_branch, is_ramp, is_copy = _side_lines(runs, group[run_row], tolerance_m, monitor)
    report_repeats(ordered.take(np.flatnonzero(is_copy[run])), problems)

    free = (beside < 0) & ~is_branch
    order, turned, strand = follow(_pair_across_gaps(runs, group[run_row], is_named[run_row], free))
    kept = ~is_copy[order]
    order, turned, strand = order[kept], turned[kept], np.cumsum(opens_block(strand[kept])) - 1
    against = np.bincount(run, flipped)[order] / np.bincount(run)[order]
    backwards = _is_backwards(runs, order, turned, strand, np.where(turned, 1 - against, against))
    forwards = np.lexsort((np.where(backwards, -1, 1) * np.arange(len(order)), strand))
    order, turned = order[forwards], (turned ^ backwards)[forwards]

    new_run, run_turned = np.full(len(runs) + 1, -1), np.zeros(len(runs), dtype=bool)
    new_run[order], run_turned[order] = np.arange(len(order)), turned
    sequence = np.lexsort((np.where(run_turned[run], -1, 1) * np.arange(len(run)), new_run[run]))
    sequence = sequence[~is_copy[run[sequence]]]
    ordered = ordered.take(sequence, run_turned[run[sequence]])
    runs, pieces = join_runs(ordered, new_run[run[sequence]], problems)
    gap_m = norm(runs.ground[runs.first] - runs.ground[np.roll(runs.last, 1)])
    return Strands(
        runs.relabelled(owner=ordered.owner[opens_block(pieces["run"].to_numpy())]),
        pieces,
        group[run_row[order]],
        strand,
        np.where(opens_block(strand), 0, gap_m),
        new_run[beside[order]],
        is_branch[order],
        is_ramp[order],
    )


def join_runs(ordered: Lines, run: np.ndarray, problems: Problems) -> tuple[Lines, pd.DataFrame]:
    """Joins parts that are in order into runs 0, 1, 2..., and says where each part lies."""
    gap_m = norm(ordered.ground[ordered.first] - ordered.ground[np.roll(ordered.last, 1)])
    bridged = np.flatnonzero(~opens_block(run) & (gap_m > TOUCHING_M))
    problems.add(
        "road_mended",
        tr("Small gap between links"),
        tr("Closed."),
        [tr("{length:.2f} m wide").format(length=length) for length in gap_m[bridged]],
        ordered.xy[ordered.first[bridged]],
        ordered.owner[bridged],
    )
    runs, start_m = ordered.joined(run)
    end_m = np.where(closes_block(run), runs.lengths[run], np.roll(start_m, -1))
    return runs, pd.DataFrame(
        {"run": run, "start_m": start_m, "end_m": end_m, "row": ordered.owner}
    )


def peel_away(offset_m: np.ndarray, length_m: np.ndarray) -> np.ndarray:
    """Which lines are short and draw steadily away from their road, as a carriageway does not.

    Each has a row of distances from the road at even steps, NaN where it is out of reach.
    """
    offset_m = np.nan_to_num(offset_m, nan=np.inf)
    falls = offset_m[:, :1] > offset_m[:, -1:]
    rising = np.where(falls, offset_m[:, ::-1], offset_m)
    is_steady = (rising[:, 1:] >= rising[:, :-1]).all(axis=1)
    least_m = np.maximum(1.4 * rising[:, rising.shape[1] // 2], _NARROWEST_RAMP_M)
    return is_steady & (rising[:, -1] >= least_m) & (length_m <= _LONGEST_RAMP_M)


def _side_lines(
    runs: Lines, group: np.ndarray, tolerance_m: float, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Which longer run each run lies beside (or -1), and which are branches, ramps and copies."""
    count = len(runs)
    beside, (is_branch, is_ramp, is_copy) = np.full(count, -1), np.zeros((3, count), dtype=bool)
    shared = np.flatnonzero(np.bincount(group)[group] > 1)
    if len(shared) == 0:
        return beside, is_branch, is_ramp, is_copy
    lines, group = runs.take(shared), group[shared]
    search = NearestLine(lines, group, monitor)
    seniority = np.argsort(np.argsort(-np.round(lines.lengths, 2), kind="stable"))

    end, place = search.all_within(lines.ends().ground, max(tolerance_m, 1), np.repeat(group, 2))
    is_branch[shared[end[seniority[place.part] < seniority[end // 2]] // 2]] = True

    of = np.repeat(np.arange(len(lines)), len(_SAMPLE_SHARES))
    samples = lines.points_at(of, np.outer(lines.lengths, _SAMPLE_SHARES).ravel())
    sample, place = search.all_within(samples.ground, WIDEST_MEDIAN_M, group[of])
    abreast = (place.along_m > 0.01) & (place.along_m < lines.lengths[place.part] - 0.01)
    found = pd.DataFrame({"run": of[sample], **vars(place)})
    is_senior = seniority[place.part] < seniority[of[sample]]
    offset_m = np.full(len(of), np.nan)
    np.fmin.at(offset_m, sample[is_senior], place.offset_m[is_senior])
    is_ramp[shared] = is_branch[shared] & peel_away(offset_m.reshape(len(lines), -1), lines.lengths)
    found = found[abreast & is_senior]
    pairs = found.groupby(["run", "part"], as_index=False).agg(
        hits=("along_m", "size"),
        low=("along_m", "min"),
        high=("along_m", "max"),
        offset=("offset_m", "max"),
    )
    span = (pairs["high"] - pairs["low"]) / lines.lengths[pairs["run"]]
    pairs = pairs[(pairs["hits"] >= len(_SAMPLE_SHARES) - 1) & span.between(0.5, 1.2)]
    pairs = pairs.iloc[best_of_each(pairs["run"].to_numpy(), pairs["offset"].to_numpy())]
    beside[shared[pairs["run"]]] = shared[pairs["part"]]
    copies = (pairs["offset"] < _SAME_LINE_M) & (pairs["hits"] == len(_SAMPLE_SHARES))
    is_copy[shared[pairs["run"][copies]]] = True
    while (of_copy := (beside >= 0) & is_copy[beside]).any():
        beside[of_copy] = beside[beside[of_copy]]
    return beside, is_branch & (beside < 0), is_ramp, is_copy


def _pair_across_gaps(
    runs: Lines, group: np.ndarray, is_named: np.ndarray, free: np.ndarray
) -> np.ndarray:
    """Pairs the ends of the free runs, narrowest gap first, without closing a ring."""
    partner = np.full(2 * len(runs), -1)
    loose = np.flatnonzero(np.repeat(free, 2))
    ends, outward = runs.ends().ground, runs.outward()
    far_end = (np.arange(len(partner)) ^ 1).tolist()
    # Each round looks only at near neighbours, so repeat until the ends left have none.
    while len(loose) > 2:
        positions = keep_apart(ends[loose], group[loose // 2])
        width, near = kd_tree(positions).query(positions, 6, distance_upper_bound=2e7)
        found = np.isfinite(width)
        a, b, width = loose[np.nonzero(found)[0]], loose[near[found]], width[found]
        across = ends[b] - ends[a]
        ahead = np.minimum(dot(outward[a], across), -dot(outward[b], across)) > width / 2
        allowed = (a != b) & (is_named[a // 2] | (ahead & (width <= LONGEST_UNNAMED_GAP_M)))
        order = np.lexsort((b, a, np.round(width, 2)))
        for one, other in np.column_stack([a, b])[order[allowed[order]]].tolist():
            if partner[one] < 0 and partner[other] < 0 and far_end[one] != other:
                partner[one], partner[other] = other, one
                left, right = far_end[one], far_end[other]
                far_end[left], far_end[right] = right, left
        if (partner[loose] < 0).all():
            break
        loose = loose[partner[loose] < 0]
    return partner


def _is_backwards(
    runs: Lines, order: np.ndarray, turned: np.ndarray, strand: np.ndarray, against: np.ndarray
) -> np.ndarray:
    """For each run in `order`, whether its strand should be turned round.

    `against` is the share of the run's links drawn the other way. A strand whose links all point
    one way keeps that way. Any other starts from its western or southern end, since then the
    links' own directions mean nothing.
    """
    first, last = opens_block(strand), closes_block(strand)

    def inside(which: np.ndarray, from_finish: np.ndarray, share: float) -> np.ndarray:
        length = runs.lengths[order[which]]
        return runs.points_at(order[which], length * np.where(from_finish, 1 - share, share)).ground

    start = inside(first, turned[first], 0)
    travel = inside(last, ~turned[last], 0) - start
    round_a_ring = inside(last, ~turned[last], 0.25) - inside(first, turned[first], 0.25)
    travel = np.where((norm(travel) < _SAME_LINE_M)[:, None], round_a_ring, travel)
    east, north = np.round(east_north(start + travel / 2, travel), 1).T
    by_compass = np.where(np.abs(east) >= np.abs(north), east < 0, north < 0)
    share_against = np.bincount(strand, against) / np.bincount(strand)
    return np.where(np.isin(share_against, (0, 1)), share_against == 1, by_compass)[strand]
