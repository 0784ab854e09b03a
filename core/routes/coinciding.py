"""Where lines lie on one another, whether or not they have the same vertices."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, ranges, ratio
from ..monitor import Monitor
from .earth import dot, norm
from .geometry import Lines
from .locating import NearestLine, Places, kd_tree

SHORTEST_SHARED_M = 100.0
# A stretch is one line if it is mostly within the first of these, and nowhere beyond the second.
# Both are less than a lane, so carriageways and service roads stay apart.
_SAME_LINE_M, _WIDEST_M = 1.0, 3.0
_STEP_M = 25.0
_CHECK_SHARES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
_COLUMNS = ["part", "start_m", "end_m", "run", "run_start_m", "run_end_m"]


def overlapping(runs: Lines, seniority: np.ndarray, monitor: Monitor) -> pd.DataFrame:
    """As `laid_on`, for the stretches of `SHORTEST_SHARED_M` or more on which a run lies on one
    that comes before it in `seniority`. Only the few places that may be such are searched."""
    run, along_m = _marks(runs)
    ground = runs.value_at(runs.ground, run, along_m)
    a, b = kd_tree(ground).query_pairs(SHORTEST_SHARED_M / 2 + _WIDEST_M, output_type="ndarray").T
    a, b = a[run[a] != run[b]], b[run[a] != run[b]]
    junior = np.where(seniority[run[a]] > seniority[run[b]], a, b)
    senior = a + b - junior
    abreast_m = along_m[senior]
    for _ in range(3):
        abreast_m = _slid_towards(ground[junior], runs, run[senior], abreast_m)
    apart_m = norm(runs.value_at(runs.ground, run[senior], abreast_m) - ground[junior])
    is_suspect = np.zeros(len(run), dtype=bool)
    is_suspect[junior[apart_m <= _WIDEST_M]] = True
    # One mark alone is most likely where two roads cross.
    is_suspect &= np.roll(is_suspect, 1) | np.roll(is_suspect, -1) | (np.bincount(run)[run] <= 2)
    if not is_suspect.any():
        return _nothing()
    windows, of_window, offset_m = _around(runs, run, is_suspect)
    found = laid_on(windows, runs, monitor, (seniority[of_window], seniority))
    window = found["part"].to_numpy()
    found = found.assign(
        part=of_window[window],
        start_m=found["start_m"] + offset_m[window],
        end_m=found["end_m"] + offset_m[window],
    )
    return found[found["end_m"] - found["start_m"] >= SHORTEST_SHARED_M]


def laid_on(
    lines: Lines,
    runs: Lines,
    monitor: Monitor,
    seniorities: tuple[np.ndarray, np.ndarray] | None = None,
) -> pd.DataFrame:
    """Each `part` of `lines`, from `start_m` to `end_m`, that lies on a `run`, and the metres
    along that run of those two ends. With the `seniorities` of both, only on a senior run."""
    steps = np.ceil(lines.lengths / _STEP_M).astype(np.int64)
    part, number = ranges(np.zeros_like(steps), steps + 1)
    along_m = number * (lines.lengths / steps)[part]
    ground = lines.value_at(lines.ground, part, along_m)
    run, mark_m = _marks(runs)
    marks = runs.value_at(runs.ground, run, mark_m)
    is_near = np.isfinite(kd_tree(ground).query(marks, distance_upper_bound=SHORTEST_SHARED_M)[0])
    if not is_near.any():
        return _nothing()
    windows, of_window, offset_m = _around(runs, run, is_near)
    sample, place = NearestLine(windows, monitor=monitor).all_within(ground, _WIDEST_M)
    order = np.lexsort((sample, place.part))
    if seniorities is not None:
        order = order[(seniorities[0][part[sample]] > seniorities[1][of_window[place.part]])[order]]
    if len(order) == 0:
        return _nothing()
    sample, place = sample[order], place.take(order)
    opens = opens_block(place.part, part[sample], sample - np.arange(len(sample)))
    # A ring's two ends are in one place.
    opens[1:] |= np.abs(np.diff(place.along_m)) > 2 * _STEP_M
    first, last = np.flatnonzero(opens), np.flatnonzero(np.roll(opens, -1))
    own, window = part[sample[first]], place.part[first]
    search = NearestLine(windows, np.arange(len(windows)), monitor)
    (start_m, run_start_m), (end_m, run_end_m) = (
        _parting(lines, own, along_m[sample[end]], step_m, windows, place.take(end), search)
        for end, step_m in ((first, -_STEP_M), (last, _STEP_M))
    )
    checks_m = start_m[:, None] + np.outer(end_m - start_m, _CHECK_SHARES)
    checks = lines.value_at(lines.ground, np.repeat(own, len(_CHECK_SHARES)), checks_m.ravel())
    apart_m = search.find(checks, 2 * _WIDEST_M, np.repeat(window, len(_CHECK_SHARES))).offset_m
    is_one_line = (apart_m.reshape(checks_m.shape) <= _SAME_LINE_M).mean(axis=1) > 0.5
    is_one_line &= np.minimum(end_m - start_m, np.abs(run_end_m - run_start_m)) > _WIDEST_M
    on_run = run_start_m + offset_m[window], run_end_m + offset_m[window]
    found = pd.DataFrame(dict(zip(_COLUMNS, (own, start_m, end_m, of_window[window], *on_run))))
    return found[is_one_line].reset_index(drop=True)


def _nothing() -> pd.DataFrame:
    return pd.DataFrame(np.empty((0, 6)), columns=_COLUMNS).astype(
        {"part": "int64", "run": "int64"}
    )


def _marks(lines: Lines) -> tuple[np.ndarray, np.ndarray]:
    """The middles of equal bits of each part, none longer than `SHORTEST_SHARED_M`."""
    count = np.maximum(np.ceil(lines.lengths / SHORTEST_SHARED_M), 1).astype(np.int64)
    part, number = ranges(np.zeros_like(count), count)
    return part, (number + 0.5) * (lines.lengths / count)[part]


def _around(
    lines: Lines, part: np.ndarray, is_chosen: np.ndarray
) -> tuple[Lines, np.ndarray, np.ndarray]:
    """The lines at and next to the chosen `_marks`, and the part and metres where each starts."""
    is_chosen = np.convolve(is_chosen, np.ones(5))[2:-2] > 0
    first = np.flatnonzero(opens_block(part, is_chosen) & is_chosen)
    last = np.flatnonzero(closes_block(part, is_chosen) & is_chosen)
    own, count = part[first], np.bincount(part)
    origin, bit_m = np.searchsorted(part, own), (lines.lengths / count)[own]
    start_m = (first - origin) * bit_m
    return (
        lines.relabelled(z=None, m=None).cut(own, start_m, (last + 1 - origin) * bit_m),
        own,
        start_m,
    )


def _slid_towards(
    ground: np.ndarray, lines: Lines, part: np.ndarray, along_m: np.ndarray
) -> np.ndarray:
    """Each place on the lines, moved by as far as its point lies ahead of it."""
    behind, ahead = (
        lines.value_at(lines.ground, part, np.clip(along_m + metres, 0, lines.lengths[part]))
        for metres in (-0.01, 0.01)
    )
    onward_m = ratio(dot(ground - (behind + ahead) / 2, ahead - behind), norm(ahead - behind), 0.0)
    return np.clip(along_m + onward_m, 0, lines.lengths[part])


def _parting(
    lines: Lines,
    part: np.ndarray,
    along_m: np.ndarray,
    step_m: float,
    windows: Lines,
    under: Places,
    search: NearestLine,
) -> tuple[np.ndarray, np.ndarray]:
    """Where, within a step of each place, a line leaves the window under it: metres along both."""

    def foot_m(metres: np.ndarray) -> np.ndarray:
        found = search.find(lines.value_at(lines.ground, part, metres), _WIDEST_M, under.part)
        return np.where(np.abs(found.along_m - under.along_m) < 2 * _STEP_M, found.along_m, np.nan)

    on_window_m = under.along_m
    for halving in range(12):
        trial_m = np.clip(along_m + step_m / 2**halving, 0, lines.lengths[part])
        foot = foot_m(trial_m)
        along_m, on_window_m = np.where(np.isnan(foot), (along_m, on_window_m), (trial_m, foot))
    # The two are now some way apart. Stepping from each to the other leads back to the fork.
    for _ in range(8):
        foot = windows.value_at(windows.ground, under.part, on_window_m)
        along_m = _slid_towards(foot, lines, part, along_m)
        ground = lines.value_at(lines.ground, part, along_m)
        on_window_m = _slid_towards(ground, windows, under.part, on_window_m)
    return along_m, on_window_m
