"""The stations of a LandXML alignment, which equations make jump, and may make fall."""

from __future__ import annotations

import numpy as np

from ..i18n import tr
from .landxml import Node

HAIR_M = 1e-3
_MOST_EQUATIONS = 5_000


class Stations:
    """Gives the station, in metres, of each place `along` an alignment from its start."""

    def __init__(self, alignment: Node, unit_m: float) -> None:
        first = [shape for plan in alignment.all("CoordGeom") for shape in plan.children][:1]
        implied = first[0].hint("staStart") if first else None
        self.origin_m = alignment.number("staStart", implied or 0) * unit_m
        equations = sorted(
            (
                one.number("staInternal") * unit_m - self.origin_m,
                one.number("staAhead") * unit_m,
                -1 if one.attributes.get("staIncrement") == "decreasing" else 1,
            )
            for one in alignment.all("StaEquation")
        )
        if len(equations) > _MOST_EQUATIONS:
            raise alignment.fault(tr("has more station equations than any road"))
        self.has_equations = bool(equations)
        self._at, self._ahead, self._way = np.array([(0, self.origin_m, 1), *equations]).T
        self.reversals = self._at[1:][np.diff(self._way) != 0]

    def metres(self, along: np.ndarray, is_end: bool = False) -> np.ndarray:
        """At an equation, the station behind it for an end, and otherwise the one ahead."""
        zone = self._zone(along + (-HAIR_M if is_end else HAIR_M))
        return self._ahead[zone] + self._way[zone] * (along - self._at[zone])

    def falls(self, along: np.ndarray) -> np.ndarray:
        return self._way[self._zone(along)] < 0

    def places(self, station_m: float) -> np.ndarray:
        """Where a stated station may lie. Some programs apply the equations, and some do not."""
        along = self._at + self._way * (station_m - self._ahead)
        is_there = np.abs(self.metres(along) - station_m) < 2 * HAIR_M
        return np.append(along[is_there], station_m - self.origin_m)

    def _zone(self, along: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._at[1:], along)
