"""Sliding windows and peak searching (Highway Safety Manual, 1st edition, chapter 4).

Each search gives its candidate windows, as `Scorer.measure` describes them. Lengths are metres.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import count

import numpy as np
import pandas as pd

from ...arrays import ranges, ratio, stacked
from ...choices import Score
from ...errors import BlackspotError
from ...i18n import tr
from ...limits import MAX_SECTIONS
from ...monitor import Monitor
from ...routes.routes import ON_BOUNDARY_M
from .scoring import Scorer

MOST_WINDOWS = 25 * MAX_SECTIONS
_WINDOWS_AT_ONCE = 500_000
# The rounding of a line's ground length is no reason for one more window.
_SLACK_M = 0.05


def positions(
    first: np.ndarray, last: np.ndarray, length_m: float, step_m: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The windows on each stretch: whose they are, and their starts and ends.

    The last is pulled back to end with its stretch. A stretch too short for one is its own window.
    """
    steps = np.maximum(np.ceil((last - first - length_m - _SLACK_M) / step_m), 0).astype(np.int64)
    owner, number = ranges(np.zeros_like(steps), steps + 1)
    start = first[owner] + number * step_m
    is_last = number == steps[owner]
    start[is_last] = np.where(steps > 0, last - length_m, first)
    return owner, start, np.where(is_last, last[owner], start + length_m)


def sliding_windows(
    scorer: Scorer, length_m: float, step_m: float, monitor: Monitor
) -> pd.DataFrame:
    """Every position of one window."""
    _check_count(scorer, step_m, 1)
    return stacked(list(_along_routes(scorer, length_m, step_m, monitor)))


def peaks_along_routes(
    scorer: Scorer, longest_m: float, step_m: float, highest_cv: float, monitor: Monitor
) -> pd.DataFrame:
    """The windows, from one step long to `longest_m`, whose own CV is within the limit."""
    lengths = np.append(np.arange(step_m, longest_m - _SLACK_M, step_m), longest_m)
    _check_count(scorer, step_m, len(lengths))
    found = []
    for done, length_m in enumerate(lengths):
        stage = monitor.stage(done / len(lengths), (done + 1) / len(lengths))
        for windows in _along_routes(scorer, length_m, step_m, stage):
            found.append(windows[windows["cv"] <= highest_cv + 1e-9])
    return stacked(found)


def peaks_in_sections(
    scorer: Scorer, step_m: float, highest_cv: float, monitor: Monitor
) -> pd.DataFrame:
    """The manual's own search: in each section the windows grow until one is precise enough.

    The variance is that among the section's windows, so a window that fills it is never a peak.
    """
    first, last, _ = scorer.ruler.pieces
    _check_count(scorer, step_m, float(np.average(last - first, weights=last - first)) / step_m / 2)
    searched = np.flatnonzero(scorer.measure(first, last)["crashes"] > 0)
    total, found = len(searched), []
    for length_m in count(step_m, step_m):
        monitor.progress(1 - len(searched) / max(total, 1))
        owner, start, end = positions(first[searched], last[searched], length_m, step_m)
        windows = scorer.measure(start, end)
        windows["cv"] = spread_cv(windows["score"].to_numpy(), owner)
        # The manual's example takes a CV as it is printed, to two decimals.
        passes = (windows["cv"].round(2) <= highest_cv).to_numpy()
        found.append(windows[passes])
        is_open = np.bincount(owner, passes, len(searched)) == 0
        searched = searched[is_open & (np.bincount(owner, minlength=len(searched)) > 2)]
        if len(searched) == 0:
            break
    return stacked(found)


def spread_cv(score: np.ndarray, section: np.ndarray) -> np.ndarray:
    """The sample standard deviation of a section's windows, over each one's positive score."""
    spread = pd.Series(score).groupby(section).transform("std").to_numpy()
    return ratio(spread, np.maximum(score, 0))


def apart(windows: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    """The worst window, then the worst that does not overlap it, and so on.

    Of windows that score alike, the one with more crashes wins, then the one centred on them.
    """
    score = windows["score"].to_numpy()
    fraction, exponent = np.frexp(score)
    ties = (windows["start"], windows["off_centre"], -windows["crashes"])
    # Lengths read off a long odometer are good to about seven figures.
    order = np.lexsort((*ties, -np.ldexp(fraction.round(6), exponent)))
    starts: list[float] = []
    ends: list[float] = []
    kept = []
    limits = zip(*(windows[name].to_numpy()[order].tolist() for name in ("start", "end")))
    for place, (start, end) in enumerate(limits):
        if place % 50_000 == 0:
            monitor.progress(place / len(order))
        after = bisect_right(ends, start + ON_BOUNDARY_M)
        if after == len(starts) or starts[after] >= end - ON_BOUNDARY_M:
            starts.insert(after, start)
            ends.insert(after, end)
            kept.append(place)
    return windows.iloc[order[kept]].reset_index(drop=True)


def _along_routes(
    scorer: Scorer, length_m: float, step_m: float, monitor: Monitor
) -> Iterator[pd.DataFrame]:
    origin = scorer.ruler.origin
    _, start, end = positions(origin, origin + scorer.ruler.routes.lines.lengths, length_m, step_m)
    for first in range(0, len(start), _WINDOWS_AT_ONCE):
        monitor.progress(first / len(start))
        part = slice(first, first + _WINDOWS_AT_ONCE)
        windows = scorer.measure(start[part], end[part])
        windows["cv"] = ratio(np.sqrt(windows["variance"].to_numpy()), windows["score"].to_numpy())
        # One crash on a stub of 20 m must not outscore forty in a kilometre.
        filled = (windows["end"] - windows["start"]) / length_m
        windows["score"] *= filled.where(filled < 1 - _SLACK_M / length_m, 1.0)
        worth_listing = (windows["score"] > 1e-9) & (
            (windows["crashes"] > 0) | (scorer.score is Score.EB_EXPECTED)
        )
        yield windows[worth_listing]


def _check_count(scorer: Scorer, step_m: float, lengths: float) -> None:
    windows = max(lengths, 1) * scorer.ruler.section_m.sum() / step_m
    if windows > MOST_WINDOWS:
        raise BlackspotError(
            tr(
                "This would take about {count:,.0f} windows, and the limit is {limit:,}. Use a "
                "longer [[step]], or fewer routes."
            ).format(count=windows, limit=MOST_WINDOWS)
        )
