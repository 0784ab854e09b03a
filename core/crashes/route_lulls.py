"""Months and years in which one route has no records, while other roads have."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .lulls import Lull, Timeline, find_lulls, may_have_lulls

_FEWEST_CRASHES = 10
_MISSED_IN_A_KNOWN_GAP = 15


def route_lulls(
    timeline: Timeline, years: np.ndarray, cell: np.ndarray, route: np.ndarray
) -> dict[int, list[Lull]]:
    """By route. `years` is each cell's recorded time; `cell` and `route` are by crash, or -1."""
    totals = np.bincount(route + 1, minlength=1)[1:]
    tested = np.flatnonzero(totals >= _FEWEST_CRASHES)
    row_of_route = np.full(len(totals) + 1, -1)
    row_of_route[tested] = np.arange(len(tested))
    row, width = row_of_route[route], len(years) + 1
    table = np.bincount((row + 1) * width + cell + 1, minlength=(len(tested) + 1) * width)
    table = table.reshape(-1, width)[:, 1:] * (years > 0)
    counts, everywhere = table[1:], table.sum(axis=0)
    undated = totals[tested] - counts.sum(axis=1)

    found: dict[int, list[Lull]] = {}
    for one in np.flatnonzero(may_have_lulls(counts, years)):
        others = everywhere - counts[one]
        # A route that is the whole table was checked with the period.
        if others.sum() >= _FEWEST_CRASHES:
            # A month that was quiet on the other roads says less against this one.
            busy = np.minimum((others + 3) / (others.sum() * years / years.sum() + 3), 1)
            found[one] = find_lulls(timeline, counts[one], years * busy, len(tested))
    _share_gaps(found, counts, years)
    return {
        tested[one]: [
            lull if undated[one] < lull.usual / 2 else replace(lull, is_certain=False)
            for lull in sorted(lulls, key=lambda lull: lull.run.start)
        ]
        for one, lulls in found.items()
    }


def _share_gaps(found: dict[int, list[Lull]], counts: np.ndarray, years: np.ndarray) -> None:
    """An operator takes over several routes at once, so a busy one vouches for a quiet one."""
    certain = [lull.run for lulls in found.values() for lull in lulls if lull.is_certain]
    totals = counts.sum(axis=1)
    for start, stop in sorted({(run.start, run.stop) for run in certain}):
        run = slice(start, stop)
        usual = totals * years[run].sum() / (years.sum() - years[run].sum())
        for one in np.flatnonzero(~counts[:, run].any(axis=1) & (usual > _MISSED_IN_A_KNOWN_GAP)):
            own = found.get(one, [])
            if all(
                lull.run.stop <= start or lull.run.start >= stop for lull in own if lull.is_certain
            ):
                beyond = [lull for lull in own if lull.run.start < start or lull.run.stop > stop]
                found[one] = [*beyond, Lull(run, usual[one], is_certain=True)]
