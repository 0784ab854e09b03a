"""The profile of a LandXML alignment: its grades and vertical curves, and the heights on them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from .design_stations import HAIR_M
from .landxml import Node

_SAME_M = 0.01
_OVERLAP_M = 0.5


class _Point(NamedTuple):
    """A vertical intersection, and the lengths of its curve `before` and `after` it."""

    at: float
    z: float
    before: float
    after: float
    radius: float


@dataclass(frozen=True, eq=False)
class Profile:
    """`spans` are the elements, as `start end is_curve radius`.

    `parabolas` draw them, as rows of start, end, first grade, last grade and first height. A curve
    has one on each side of its intersection point, since its two halves may differ.
    """

    spans: pd.DataFrame
    parabolas: np.ndarray

    def heights(self, along: np.ndarray) -> np.ndarray:
        is_on = (along > self.parabolas[0, 0] - 1) & (along < self.parabolas[-1, 1] + 1)
        return np.where(is_on, self._at(along, 0)[0], np.nan)

    def with_grades(self, spans: pd.DataFrame) -> pd.DataFrame:
        """Whole elements or parts of them, with `grade_in`, `grade_out`, `grade` and `turn`."""
        start, end = spans["start"].to_numpy(), spans["end"].to_numpy()
        (low, first), (high, last) = self._at(start, HAIR_M / 10), self._at(end, -HAIR_M / 10)
        turn = np.where(spans["is_curve"], (last - first).round(12), np.nan)
        mean = (high - low) / (end - start)
        return spans.assign(grade_in=first, grade_out=last, grade=mean, turn=turn)

    def _at(self, along: np.ndarray, side_m: float) -> tuple[np.ndarray, np.ndarray]:
        """Height and grade, on the parabola that lies `side_m` further on."""
        which = np.searchsorted(self.parabolas[:, 0], along + side_m).clip(1) - 1
        start, end, first, last, height = self.parabolas[which].T
        grade = first + (last - first) * (along - start) / (end - start)
        return height + (along - start) * (first + grade) / 2, grade


def read_profile(
    node: Node, name: str, unit_m: float, origin_m: float, monitor: Monitor
) -> Profile | None:
    nodes, points = _points(node, unit_m, origin_m)
    if len(points) < 2:
        return None
    at, z, before, after, radius = np.array(points).T
    before[[0, -1]] = after[[0, -1]] = 0
    run, is_bent = np.diff(at), before + after > 0
    is_step = run < HAIR_M
    if (wrong := (run < -HAIR_M) | (is_step & (is_bent[:-1] | is_bent[1:]))).any():
        raise nodes[int(wrong.argmax()) + 1].fault(tr("is not past the point before it"))
    low, high = (at + after)[:-1], (at - before)[1:]
    if (broken := np.flatnonzero(is_step | (low - high > _OVERLAP_M))).size:
        monitor.warn(
            tr(
                "The profile of '{name}' has a step, or curves that overlap, at lines {lines} of "
                "the file. Check the heights and grades there."
            ).format(name=name, lines=listing(dict.fromkeys(nodes[n + 1].line for n in broken))),
            "design_faulty",
            len(broken),
        )
    grade = np.diff(z) / np.where(is_step, np.inf, run)
    grades = np.column_stack([low, high, grade, grade, z[:-1] + grade * after[:-1]])
    grades = grades[high - low > _SAME_M]

    bent = np.flatnonzero(is_bent)
    at, z, before, after, radius = (values[bent] for values in (at, z, before, after, radius))
    first, last = grade[bent - 1], grade[bent]
    # The halves meet under the intersection point, parallel to the curve's chord.
    middle = (first * before + last * after) / (before + after)
    start, end, start_z = at - before, at + after, z - first * before
    halves = [
        np.column_stack([start, at, first, middle, start_z]),
        np.column_stack([at, end, middle, last, start_z + before * (first + middle) / 2]),
    ]
    parabolas = np.concatenate([grades, *halves])
    parabolas = parabolas[parabolas[:, 1] - parabolas[:, 0] > HAIR_M]
    if not len(parabolas):
        return None
    spans = pd.DataFrame(
        {
            "start": np.append(start, grades[:, 0]),
            "end": np.append(end, grades[:, 1]),
            "is_curve": np.arange(len(bent) + len(grades)) < len(bent),
            "radius": np.append(np.where(radius > 0, radius, np.nan), [np.nan] * len(grades)),
        }
    )
    return Profile(spans.sort_values("start"), parabolas[np.argsort(parabolas[:, 0])])


def _points(profile: Node, unit_m: float, origin_m: float) -> tuple[list[Node], list[_Point]]:
    """A point that is given twice counts once, with its curve if either has one."""
    nodes: list[Node] = []
    points: list[_Point] = []
    for node in (child for child in profile.children if child.name != "Feature"):
        at, z = (number * unit_m for number in node.numbers(2))
        half = node.number("length", 0) / 2
        before, after = (node.number(name, half) * unit_m for name in ("lengthIn", "lengthOut"))
        if min(before, after) < 0:
            raise node.fault(tr("has a negative length"))
        point = _Point(at - origin_m, z, before, after, abs(node.number("radius", 0)) * unit_m)
        if points and max(abs(point.at - points[-1].at), abs(z - points[-1].z)) < _SAME_M:
            points[-1] = max(points[-1], point, key=lambda one: one.before + one.after)
        else:
            nodes.append(node)
            points.append(point)
    return nodes, points
