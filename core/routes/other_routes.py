"""The routes that run along sections of another route, as their `also_on` gives them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import best_of_each, ratio
from ..tables.table import Table
from .also_on import ALSO_ON, LIMITS, read_also_on
from .naming import route_codes
from .sections import Sections


@dataclass(frozen=True, eq=False)
class OtherRoutes:
    """`ids` are those of `route_codes`, and after them those that have no section of their own.

    The rest is by entry: the `route` (a place in `ids`) runs along `section` from its km `low` to
    `high`, where the section's km are `own_at_low` and `own_at_high`. Unknown limits are NaN.
    """

    ids: list[str]
    section: np.ndarray
    route: np.ndarray
    low: np.ndarray
    high: np.ndarray
    own_at_low: np.ndarray
    own_at_high: np.ndarray

    @staticmethod
    def of(sections: Sections) -> OtherRoutes:
        name = sections.table.find(ALSO_ON)
        entries = read_also_on(sections.table.frame[name] if name else pd.Series([], dtype=object))
        own = route_codes(pd.unique(sections.route))[1]
        ids = list(dict.fromkeys([*own, *entries["route"]]))
        route = pd.Index(ids, dtype=object).get_indexer(entries["route"])
        return OtherRoutes(ids, entries["section"].to_numpy(), route, *entries[LIMITS].to_numpy().T)

    def run_along(self, section: np.ndarray, route: np.ndarray) -> np.ndarray:
        """Whether each route, a place in `ids`, is one of the others on each section."""
        count = len(self.ids)
        return (route >= 0) & np.isin(section * count + route, self.section * count + self.route)

    def own_km(self, entry: np.ndarray, km: np.ndarray) -> np.ndarray:
        """The section's chainage at each chainage of an entry's route."""
        share = ratio(km - self.low[entry], (self.high - self.low)[entry], 0.0).clip(0, 1)
        return self.own_at_low[entry] * (1 - share) + self.own_at_high[entry] * share

    def nearest_km(self, section: np.ndarray, at_km: np.ndarray, km: np.ndarray) -> np.ndarray:
        """Of the chainages that the routes have at `at_km` of each section, that nearest `km`."""
        rows = np.flatnonzero(np.isin(section, self.section))
        entries = pd.DataFrame({"section": self.section, "entry": np.arange(len(self.section))})
        pairs = pd.DataFrame({"section": section[rows], "row": rows}).merge(entries)
        row, entry = pairs["row"].to_numpy(), pairs["entry"].to_numpy()
        own_span = (self.own_at_high - self.own_at_low)[entry]
        share = ratio(at_km[row] - self.own_at_low[entry], own_span, 0.0).clip(0, 1)
        theirs = self.low[entry] * (1 - share) + self.high[entry] * share
        row, found = np.append(rows, row), np.append(at_km[rows], theirs)
        best = best_of_each(row, np.nan_to_num(np.abs(found - km[row]), nan=np.inf))
        nearest = at_km.copy()
        nearest[row[best]] = found[best]
        return nearest


def under_every_id(sections: Sections) -> Sections:
    """Only the routes and limits, with a further row for each entry of `also_on`."""
    others = OtherRoutes.of(sections)
    if len(others.section) == 0:
        return sections
    low, high = sections.limits_km
    columns = {
        "route": np.append(sections.route, np.array(others.ids, dtype=object)[others.route]),
        "from_km": np.append(low, others.low),
        "to_km": np.append(high, others.high),
    }
    return Sections(Table(sections.table.name, pd.DataFrame(columns)))
