"""Which items of a road inventory lie on which sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import best_of_each, closes_block, opens_block, ranges, ratio
from ..monitor import Monitor
from .earth import dot, norm
from .geometry import Lines, Points
from .locating import NearestLine
from .other_routes import OtherRoutes
from .overlay import overlaps
from .referencing import RouteMatch, SectionFinder, sections_at
from .sections import Sections

_STEP_M = 50.0
_PARALLEL_COSINE = np.cos(np.radians(40))
_AS_NEAR_M = 1.0
_SHORTEST_M = 0.02


@dataclass(frozen=True, eq=False)
class Hits:
    """Each inventory `row` against each `section` that it lies on, maybe in several stretches.

    A stretch runs from `start` to `end`, as shares of the section. Points have neither.
    """

    section: np.ndarray
    row: np.ndarray
    start: np.ndarray | None = None
    end: np.ndarray | None = None

    @property
    def weight(self) -> np.ndarray:
        if self.start is None or self.end is None:
            return np.ones(len(self.row))
        return self.end - self.start

    def take(self, which: np.ndarray) -> Hits:
        return Hits(*(None if a is None else a[which] for a in vars(self).values()))  # type: ignore[arg-type]

    def covered(self, sections: int) -> np.ndarray:
        """The share of each section under at least one stretch."""
        start, end = np.asarray(self.start), np.asarray(self.end)
        order = np.lexsort((start, self.section))
        section, start, end = self.section[order], start[order], end[order]
        reached = np.roll(pd.Series(end).groupby(section).cummax().to_numpy(), 1)
        new = end - np.maximum(start, np.where(opens_block(section), 0, reached))
        return np.round(np.bincount(section, np.maximum(new, 0), sections), 9).clip(max=1)

    def overlapped(self, sections: int, series: np.ndarray) -> np.ndarray:
        """The sections on which rows of one `series` overlap, or which hold several points."""
        found = np.zeros(sections, dtype=bool)
        for one in np.unique(series):
            some = self.take(series[self.row] == one)
            once = 1 if some.start is None else some.covered(sections)
            found |= np.bincount(some.section, some.weight, sections) > once + 0.01
        return found


def by_chainage(
    sections: Sections, match: RouteMatch, first: np.ndarray, second: np.ndarray
) -> Hits:
    """Stretches from one chainage to another, in either order."""
    low, high = sections.limits_km
    limits = np.minimum(first, second), np.maximum(first, second)
    section, row, start, end = overlaps(match.of_section, low, high, match.of_row, *limits)
    span = (high - low)[section]
    return Hits(section, row, (start - low[section]) / span, (end - low[section]) / span)


def at_chainage(sections: Sections, match: RouteMatch, km: np.ndarray) -> Hits:
    row, section = sections_at(sections, match, km)
    return Hits(section, row)


def by_points(
    sections: Sections,
    match: RouteMatch,
    points: Points,
    rows: np.ndarray,
    max_distance_m: float,
    monitor: Monitor,
) -> Hits:
    """Each point on the nearest section within reach, its own route first."""
    finder = SectionFinder(sections, match.of_section, monitor)
    section = finder.sections(finder.find(points.ground, max_distance_m, match.of_row[rows]))
    return Hits(section[section >= 0], rows[section >= 0])


def by_lines(
    sections: Sections,
    match: RouteMatch,
    lines: Lines,
    period: np.ndarray,
    max_distance_m: float,
    monitor: Monitor,
) -> Hits:
    """Each bit of road takes the nearest inventory line that runs beside it, in each `period`.

    Lines that cross the road do not count, nor do those that name another of the routes.
    """
    roads = sections.routes.lines
    run, start_m, end_m = _bits(sections, lines, max_distance_m, monitor)
    middle_m = (start_m + end_m) / 2
    ground = roads.points_at(run, middle_m).ground
    section = sections.routes.row_at(run, middle_m)
    bit, place = NearestLine(lines, monitor=monitor).all_within(ground, max_distance_m)
    monitor.check()
    row = lines.owner[place.part]
    heading = _heading(roads, run[bit], middle_m[bit])
    beside = np.abs(dot(heading, _heading(lines, place.part, place.along_m))) > _PARALLEL_COSINE
    beside &= (place.along_m > 0) & (place.along_m < lines.lengths[place.part] - 1e-6)
    route, shares = match.of_row[row], OtherRoutes.of(sections).run_along
    beside &= (route < 0) | (route == match.of_section[section[bit]]) | shares(section[bit], route)
    bit, row, offset_m = bit[beside], row[beside], place.offset_m[beside]
    monitor.check()
    nearest = pd.Series(offset_m).groupby([bit, period[row]]).transform("min").to_numpy()
    near = np.flatnonzero(offset_m <= nearest + _AS_NEAR_M)
    near = near[best_of_each(bit[near] * (row.max(initial=0) + 1) + row[near])]
    bit, row = bit[near], row[near]

    monitor.check()
    metres = pd.Series(end_m - start_m).groupby(section)
    total = metres.transform("sum").to_numpy()
    end = metres.cumsum().to_numpy() / total
    return Hits(section[bit], row, (end - (end_m - start_m) / total)[bit], end[bit])


def _bits(
    sections: Sections, lines: Lines, max_distance_m: float, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The routes in short bits, cut too where a section or an inventory line ends."""
    routes = sections.routes
    lengths = routes.lines.lengths
    steps = np.ceil(lengths / _STEP_M).astype(np.int64)
    stepped, step = ranges(np.zeros_like(steps), steps)
    search = NearestLine(routes.lines, monitor=monitor)
    ends = search.all_within(lines.ends().ground, max_distance_m)[1]
    run = np.concatenate([stepped, routes.pieces["run"], ends.part])
    start_m = np.concatenate([step * _STEP_M, routes.pieces["start_m"], ends.along_m])
    order = np.lexsort((start_m, run))
    run, start_m = run[order], start_m[order]
    end_m = np.where(closes_block(run), lengths[run], np.roll(start_m, -1))
    real = end_m - start_m > _SHORTEST_M
    return run[real], start_m[real], end_m[real]


def _heading(lines: Lines, part: np.ndarray, along_m: np.ndarray) -> np.ndarray:
    before, after = (
        lines.value_at(lines.ground, part, np.clip(along_m + metres, 0, lines.lengths[part]))
        for metres in (-10, 10)
    )
    return ratio(after - before, norm(after - before)[:, None], 0.0)
