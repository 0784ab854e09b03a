"""Where other roads meet the routes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import best_of_each, closes_block, opens_block
from ..i18n import tr
from ..monitor import Monitor
from ..routes.earth import dot
from ..routes.geometry import Lines, Points
from ..routes.locating import NearestLine, Places

SAME_JUNCTION_M = 15.0
_ALSO_NEAR_M = 10.0
_SEARCH_STEP_M = 200.0
_SAMPLE_M = 8.0


def find_junctions(
    runs: Lines, others: Points | Lines, reach_m: float, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray]:
    """The run of each junction and the metres along it. The arms of a crossroads count once."""
    search = NearestLine(runs, monitor=monitor)
    if isinstance(others, Points):
        places = _of_points(search, others, reach_m, monitor)
    else:
        places = _of_side_roads(search, runs, others, reach_m)
    order = np.lexsort((places.along_m, places.part))
    run, along = places.part[order], places.along_m[order]
    is_new = opens_block(run) | (np.diff(along, prepend=0) > SAME_JUNCTION_M)
    if not is_new.all():
        monitor.info(
            tr("{count:,} junctions within {gap:g} m of another count as part of it.").format(
                count=(~is_new).sum(), gap=SAME_JUNCTION_M
            )
        )
    return run[is_new], along[is_new]


def _of_points(search: NearestLine, points: Points, reach_m: float, monitor: Monitor) -> Places:
    """A point serves its nearest run, and any other about as near, as where two routes meet."""
    point, places = search.all_within(points.ground, reach_m)
    nearest = np.full(len(points), np.inf)
    np.minimum.at(nearest, point, places.offset_m)
    if unused := np.isinf(nearest).sum():
        monitor.warn(
            tr(
                "{count:,} of {total:,} junction points are over {reach:g} m from any section and "
                "are not counted."
            ).format(count=unused, total=len(points), reach=reach_m),
            "rows_unused",
            unused,
        )
    return places.take(np.flatnonzero(places.offset_m <= nearest[point] + _ALSO_NEAR_M))


def _of_side_roads(search: NearestLine, runs: Lines, roads: Lines, reach_m: float) -> Places:
    """A junction is where a line comes within reach of a run and also leaves it.

    So the layer may hold the routes themselves, whose links never leave them.
    """
    samples = _samples_near(search, roads, 2 * reach_m + _SAMPLE_M)
    sample, places = search.all_within(samples.ground, 2 * reach_m)
    if len(sample) == 0:
        return places
    order = np.lexsort((sample, places.part))
    sample, places = sample[order], places.take(order)
    road = samples.vertex_part[sample]
    keys = (places.part, road, sample - np.arange(len(sample)))
    first, last = np.flatnonzero(opens_block(*keys)), np.flatnonzero(closes_block(*keys))
    visit = np.cumsum(opens_block(*keys)) - 1
    offset = places.offset_m
    closest = best_of_each(visit, offset)

    # A road that carries straight on from the end of a run is the same road.
    ahead = np.zeros(len(sample), dtype=bool)
    for side, at_end in enumerate(
        (places.along_m < 0.01, places.along_m > runs.lengths[places.part] - 0.01)
    ):
        end = 2 * places.part[at_end] + side
        away = samples.ground[sample[at_end]] - runs.ends().ground[end]
        ahead[at_end] = dot(away, runs.outward()[end]) > 0.9 * offset[at_end]
    comes = (sample[first] > samples.first[road[first]]) & ~ahead[first]
    goes = (sample[last] < samples.last[road[last]]) & ~ahead[last]
    along = places.along_m
    span = np.maximum.reduceat(along, first) - np.minimum.reduceat(along, first)
    is_stub = np.maximum.reduceat(offset * ~ahead, first) - offset[closest] > np.maximum(span, 5)
    touches = offset[closest] <= reach_m
    is_brief = span < 10 * reach_m

    on_run = offset <= np.minimum(offset[closest] + 3, reach_m)[visit]
    position = np.arange(len(sample))
    joins = np.minimum.reduceat(np.where(on_run, position, len(sample)), first)
    parts = np.maximum.reduceat(np.where(on_run, position, 0), first)
    chosen = [
        closest[touches & is_brief & (comes | goes | is_stub)],
        joins[touches & ~is_brief & comes],
        parts[touches & ~is_brief & goes],
    ]
    return places.take(np.concatenate(chosen))


def _samples_near(search: NearestLine, roads: Lines, reach_m: float) -> Lines:
    """The parts of the roads that may be within reach of a run, with close vertices."""
    roads = replace(roads, z=None, m=None).subdivided(_SEARCH_STEP_M)
    near = search.find(roads.ground, reach_m + _SEARCH_STEP_M).part >= 0
    keys = (roads.vertex_part, near)
    near &= ~(opens_block(*keys) & closes_block(*keys))
    vertex = np.flatnonzero(near)
    starts = np.flatnonzero(opens_block(*keys)[vertex])
    kept = roads.with_vertices(vertex, np.append(starts, len(vertex)), np.arange(len(starts)))
    return kept.subdivided(_SAMPLE_M) if len(kept) else kept
