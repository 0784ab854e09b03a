"""Many points or many lines, held as a few flat arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import offsets, opens_block, ranges, ratio
from .earth import norm

SAME_VERTEX_M = 0.001
_VERTICES_AT_ONCE = 50_000
_VERTEX_ARRAYS = ("xy", "ground", "z", "m")
_MEASURES = ("odometer", "lengths")


@dataclass(frozen=True, eq=False)
class Points:
    """`xy` is in the layer's CRS and `ground` in geocentric metres. No position is NaN."""

    xy: np.ndarray
    ground: np.ndarray

    def __len__(self) -> int:
        return len(self.xy)

    @property
    def placed(self) -> np.ndarray:
        return np.isfinite(self.ground[:, 0])

    def take(self, rows: np.ndarray) -> Points:
        return Points(self.xy[rows], self.ground[rows])


@dataclass(frozen=True, eq=False)
class Lines:
    """Polylines ("parts") of at least two vertices each.

    Per vertex: `xy` in the layer's CRS, `ground` in geocentric metres (see `earth`), and `z` and
    `m` where the layer has them. Part i has vertices starts[i] to starts[i + 1], and belongs to
    row owner[i] of its table. A row may own several parts, or none.
    """

    xy: np.ndarray
    ground: np.ndarray
    z: np.ndarray | None
    m: np.ndarray | None
    starts: np.ndarray
    owner: np.ndarray

    def __len__(self) -> int:
        return len(self.owner)

    @property
    def first(self) -> np.ndarray:
        """Each part's first vertex."""
        return self.starts[:-1]

    @property
    def last(self) -> np.ndarray:
        """Each part's last vertex."""
        return self.starts[1:] - 1

    @property
    def vertex_part(self) -> np.ndarray:
        """The part of each vertex."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    @cached_property
    def odometer(self) -> np.ndarray:
        """Ground metres through all the vertices, with one spare metre between parts.

        It rises throughout, so that one sorted search finds places on all parts at once.
        """
        steps = np.zeros(len(self.xy))
        # In batches, since on a national network the differences are the peak of the memory.
        for start in range(0, len(steps), _VERTICES_AT_ONCE):
            end = start + _VERTICES_AT_ONCE + 1
            steps[start + 1 : end] = norm(np.diff(self.ground[start:end], axis=0))
        steps[self.first] = 1.0
        return np.cumsum(steps, out=steps)

    @property
    def along(self) -> np.ndarray:
        """Ground metres from the start of its part to each vertex."""
        return self.odometer - np.repeat(self.odometer[self.first], np.diff(self.starts))

    @cached_property
    def lengths(self) -> np.ndarray:
        """Each part's ground length in metres."""
        return self.odometer[self.last] - self.odometer[self.first]

    def relabelled(self, **changes: np.ndarray | None) -> Lines:
        """With another `z`, `m` or `owner`, and without measuring the lines again."""
        copy = replace(self, **changes)  # type: ignore[arg-type]
        vars(copy).update({key: vars(self)[key] for key in _MEASURES if key in vars(self)})
        return copy

    def value_at(self, values: np.ndarray, part: np.ndarray, distance: np.ndarray) -> np.ndarray:
        """A per-vertex array, interpolated at `distance` metres along each `part`."""
        return _between(values, *self._place(part, distance))

    def points_at(self, part: np.ndarray, distance: np.ndarray) -> Points:
        place = self._place(part, distance)
        return Points(_between(self.xy, *place), _between(self.ground, *place))

    def middles(self, part: np.ndarray) -> Points:
        return self.points_at(part, self.lengths[part] / 2)

    def surround(self, ground: np.ndarray, margin_m: float = 1000.0) -> np.ndarray:
        """Which positions are inside the box that holds all the lines."""
        low, high = self.ground.min(axis=0) - margin_m, self.ground.max(axis=0) + margin_m
        return ((ground >= low) & (ground <= high)).all(axis=1)

    def ends(self) -> Points:
        """Both ends of every part: end 2i is the start of part i, and end 2i + 1 its finish."""
        vertex = np.column_stack([self.first, self.last]).ravel()
        return Points(self.xy[vertex], self.ground[vertex])

    def outward(self, over_m: float = 15.0) -> np.ndarray:
        """For each of `ends`, the unit vector in which its part would carry on."""
        reach = np.minimum(over_m, self.lengths / 2)
        inside = np.column_stack([reach, self.lengths - reach]).ravel()
        part = np.repeat(np.arange(len(self)), 2)
        vectors = self.ends().ground - self.value_at(self.ground, part, inside)
        return ratio(vectors, norm(vectors)[:, None], 0.0)

    def take(self, part: np.ndarray, flip: np.ndarray | bool = False) -> Lines:
        """These parts, in this order, those marked in `flip` turned round."""
        if not np.any(flip) and np.array_equal(part, np.arange(len(self))):
            return self
        count = np.diff(self.starts)[part]
        new_part, vertex = ranges(self.first[part], count)
        if np.any(flip):
            mirrored = (self.first + self.last)[part][new_part] - vertex
            vertex = np.where(np.broadcast_to(flip, len(part))[new_part], mirrored, vertex)
        return self.with_vertices(vertex, offsets(count), self.owner[part])

    def cut(self, part: np.ndarray, start: np.ndarray, end: np.ndarray) -> Lines:
        """The piece of each `part` from `start` to `end` metres along it, start <= end."""
        origin = self.odometer[self.first[part]]
        before = np.searchsorted(self.odometer, origin + start + SAME_VERTEX_M, "right") - 1
        after = np.searchsorted(self.odometer, origin + end - SAME_VERTEX_M, "left")
        before = np.clip(before, self.first[part], self.last[part] - 1)
        count = np.clip(after, before + 1, self.last[part]) - before + 1
        pieces = self.with_vertices(ranges(before, count)[1], offsets(count), self.owner[part])
        for vertex, distance in ((pieces.first, start), (pieces.last, end)):
            place = self._place(part, distance)
            for name, values in self._vertex_arrays().items():
                getattr(pieces, name)[vertex] = _between(values, *place)
        if self.z is not None and pieces.z is not None:
            # A cut within rounding of a vertex keeps its height, though the next has none.
            ends = (pieces.first, before, start), (pieces.last, before + count - 1, end)
            for vertex, old, distance in ends:
                is_there = np.abs(self.odometer[old] - origin - distance) <= SAME_VERTEX_M
                blank = is_there & np.isnan(pieces.z[vertex])
                pieces.z[vertex[blank]] = self.z[old[blank]]
        return pieces

    def joined(self, group: np.ndarray) -> tuple[Lines, np.ndarray]:
        """Neighbouring parts of one `group` as one part, and how far along it each of them starts.

        A part's first vertex gives way to the last one of the part before, which closes a small
        gap or overlap without adding a kink. It lends its height if that one has none.
        """
        opens = opens_block(group)
        if opens.all():
            return self.relabelled(owner=group), np.zeros(len(self))
        keep = np.ones(len(self.xy), dtype=bool)
        keep[self.first[~opens]] = False
        new_first: np.ndarray = self.first - np.cumsum(~opens)
        whole = self.with_vertices(
            np.flatnonzero(keep), np.append(new_first[opens], keep.sum()), group[opens]
        )
        if self.z is not None and whole.z is not None:
            blank = np.isnan(whole.z[new_first])
            whole.z[new_first[blank]] = self.z[self.first[blank]]
        origin = whole.odometer[whole.first][np.cumsum(opens) - 1]
        return whole, whole.odometer[new_first] - origin

    def subdivided(self, longest_m: float) -> Lines:
        """The same lines, with vertices added evenly in each segment longer than `longest_m`."""
        count = np.ones(len(self.xy), dtype=np.int64)
        count[:-1] = np.maximum(np.ceil(np.diff(self.odometer) / longest_m), 1)
        count[self.last] = 1
        if count.sum() == len(count):
            return self
        vertex, step = ranges(np.zeros_like(count), count)
        finer = self.with_vertices(vertex, offsets(count)[self.starts], self.owner)
        added = np.flatnonzero(step)
        for name, values in self._vertex_arrays().items():
            fraction = step[added] / count[vertex[added]]
            getattr(finer, name)[added] = _between(values, vertex[added], fraction)
        return finer

    def with_vertices(self, vertex: np.ndarray, starts: np.ndarray, owner: np.ndarray) -> Lines:
        """New parts made of copies of these vertices."""
        copied = {
            name: values.take(vertex, axis=0) for name, values in self._vertex_arrays().items()
        }
        return replace(self, starts=starts, owner=owner, **copied)

    @staticmethod
    def concatenate(many: Sequence[Lines]) -> Lines:
        """Lines that have the same dimensions, one after another."""
        if len(many) == 1:
            return many[0]
        names = [*many[0]._vertex_arrays(), "owner"]
        stacked = {name: np.concatenate([getattr(one, name) for one in many]) for name in names}
        counts = np.concatenate([np.diff(one.starts) for one in many])
        return replace(many[0], starts=offsets(counts), **stacked)

    def _vertex_arrays(self) -> dict[str, np.ndarray]:
        arrays = {name: getattr(self, name) for name in _VERTEX_ARRAYS}
        return {name: values for name, values in arrays.items() if values is not None}

    def _place(self, part: np.ndarray, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The vertex before each place, and the share of the way to the next vertex."""
        reading = self.odometer[self.first[part]] + distance
        vertex = np.searchsorted(self.odometer, reading, "right") - 1
        vertex = np.clip(vertex, self.first[part], self.last[part] - 1)
        past, short = reading - self.odometer[vertex], self.odometer[vertex + 1] - reading
        # Rounding must not move the end of a line off its own vertex.
        fraction = np.where(
            short < 1e-6, 1.0, np.where(past < 1e-6, 0.0, ratio(past, past + short))
        )
        return vertex, fraction


def _between(values: np.ndarray, vertex: np.ndarray, fraction: np.ndarray) -> np.ndarray:
    share = fraction[:, None] if values.ndim == 2 else fraction
    here, there = values[vertex], values[vertex + 1]
    return np.where(share == 1, there, np.where(share == 0, here, here + (there - here) * share))
