"""Crashes that were put on the line between two carriageways, and so belong to neither."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from ..arrays import best_of_each
from ..routes.earth import norm
from ..routes.locating import Places
from ..routes.referencing import SectionFinder

_SAMPLE = 2_000
# The middle fifth of the gap between the two lines, which scattered points seldom prefer.
_MIDDLE = 0.2
_SHARE_BY_CHANCE = 0.3
_BY_CHANCE = 1e-4
_WIDEST_HALF_GAP_M = 50.0


def between_carriageways(
    finder: SectionFinder,
    ground: np.ndarray,
    places: Places,
    route: np.ndarray,
    max_distance_m: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Which of the matched points lie midway, on pairs of lines where too many do for chance, and
    the sections on both sides of them."""
    reach_m = min(max_distance_m, _WIDEST_HALF_GAP_M)

    def pairs_of(rows: np.ndarray) -> pd.DataFrame:
        return _pairs(finder, ground[rows], places.take(rows), route[rows], reach_m)

    sample = np.arange(0, len(ground), len(ground) // _SAMPLE + 1)
    # A pile on one point is one piece of evidence.
    pairs = pairs_of(sample[np.unique(ground[sample], axis=0, return_index=True)[1]])
    midway, count = (pairs.groupby("runs")["is_midway"].agg(how) for how in ("sum", "size"))
    is_snapped = _too_many(midway.to_numpy(), count.to_numpy())
    if _too_many(midway.sum(), count.sum()):
        is_snapped = 2 * midway.to_numpy() > count.to_numpy()
    snapped = midway.index[is_snapped].to_numpy(dtype=np.int64)
    rows = np.flatnonzero(np.isin(places.part, np.divmod(snapped, len(finder.routes))))
    pairs = pairs_of(rows)
    pairs = pairs[pairs["is_midway"] & pairs["runs"].isin(snapped)]
    rows = rows[pairs["point"].to_numpy()]
    return rows, np.append(finder.sections(places.take(rows)), pairs["other_section"].to_numpy())


def _too_many(midway: np.ndarray, count: np.ndarray) -> np.ndarray:
    midway, count = np.asarray(midway, dtype=int), np.asarray(count, dtype=int)
    return (2 * midway > count) & (bdtrc(midway - 1, count, _SHARE_BY_CHANCE) < _BY_CHANCE)


def _pairs(
    finder: SectionFinder, ground: np.ndarray, own: Places, route: np.ndarray, reach_m: float
) -> pd.DataFrame:
    """The points that have a second line in reach, which their route does not rule out."""
    point, other = finder.any_route.all_within(ground, reach_m)
    is_named = finder.of_run[own.part[point]] == route[point]
    rivals = np.flatnonzero(
        (other.part != own.part[point]) & (~is_named | (finder.of_run[other.part] == route[point]))
    )
    rivals = rivals[best_of_each(point[rivals], other.offset_m[rivals])]
    point, other = point[rivals], other.take(rivals)
    own, lines = own.take(point), finder.routes.lines
    feet = [lines.points_at(side.part, side.along_m).ground for side in (own, other)]
    gap_m = norm(feet[0] - feet[1])
    is_between = (gap_m > 2) & (gap_m > 0.95 * (own.offset_m + other.offset_m))
    first, second = np.sort([own.part, other.part], axis=0)
    return pd.DataFrame(
        {
            "point": point,
            "runs": first * len(lines) + second,
            "is_midway": is_between & (np.abs(own.offset_m - other.offset_m) <= _MIDDLE * gap_m),
            "other_section": finder.sections(other),
        }
    )
