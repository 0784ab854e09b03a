"""Finding the section that a route and chainage, or a position, refers to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import best_of_each, search_within
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.route_ids import BLANK, UNKNOWN, match_routes, route_names
from ..tables.table import Table
from .geometry import Points
from .locating import NearestLine, Places
from .naming import all_unnamed, route_codes
from .overlay import candidates
from .sections import Sections

# Far below the 2e-8 that separates two long offsets in `tables.chainage`, and above rounding.
_SAME_KM = 2e-9
# Chainage is written to the metre, so a route's last metre may be rounded up.
_PAST_THE_END_KM = 0.0005


@dataclass(frozen=True, eq=False)
class RouteMatch:
    """Codes that are equal where a section and a row of another table are on one route.

    A row's code is negative where it names no route of the sections; see `match_routes`.
    """

    of_section: np.ndarray
    of_row: np.ndarray


def match_to_sections(sections: Sections, table: Table, field: str | None) -> RouteMatch:
    of_section, ids = route_codes(sections.route)
    if field is None or all_unnamed(ids):
        return RouteMatch(of_section, np.full(len(table), BLANK))
    return RouteMatch(of_section, match_routes(table.frame[field], ids))


def match_for_chainage(
    sections: Sections, table: Table, field: str | None, parameter: str
) -> RouteMatch:
    """As `match_to_sections`, but chainage means nothing without its route, so a row that names
    none is on the only route there is, and a doubt is an error."""
    if not sections.has_chainage:
        raise BlackspotError(
            tr(
                "'{sections}' has no chainage ('from_km' and 'to_km'), so '{table}' cannot be "
                "placed by chainage. Run 'Cut routes into sections' on it first."
            ).format(sections=sections.table.name, table=table.name)
        )
    match = match_to_sections(sections, table, field)
    ids = route_codes(sections.route)[1]
    named = [] if field is None else pd.Series(route_names(table.frame[field])).dropna().unique()
    names = {"sections": sections.table.name, "table": table.name, "parameter": parameter}
    if all_unnamed(ids) and (len(ids) > 1 or len(named) > 1):
        raise BlackspotError(
            tr(
                "'{sections}' has no route ids, so it cannot be told which road each chainage in "
                "'{table}' is on. Choose the route field when cutting the routes."
            ).format(**names)
        )
    if field is None and len(ids) > 1:
        raise BlackspotError(
            tr(
                "'{sections}' has several routes ({ids}), so a chainage needs its route. Choose "
                "the route field of '{table}' ({parameter})."
            ).format(ids=listing(ids, 4), **names)
        )
    if len(ids) == 1 and not (match.of_row == UNKNOWN).any():
        return RouteMatch(match.of_section, np.zeros(len(table), dtype=np.int64))
    return match


def sections_at(
    sections: Sections, match: RouteMatch, km: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each row against each section that holds its chainage: one, or one for each carriageway.

    A section is [from, to), and holds its end too where no other starts.
    """
    low, high = sections.limits_km
    km = np.where(match.of_row >= 0, km, np.nan)
    reach = low - _PAST_THE_END_KM, high + _PAST_THE_END_KM
    row, section = candidates(match.of_row, km, km, match.of_section, *reach)
    inside = (km[row] >= low[section] - _SAME_KM) & (km[row] < high[section] - _SAME_KM)
    homeless = np.flatnonzero(np.bincount(row[inside], minlength=len(km))[row] == 0)
    beyond = np.maximum(low[section] - km[row], km[row] - high[section])[homeless]
    inside[homeless[best_of_each(row[homeless], np.round(beyond, 9), -low[section[homeless]])]] = (
        True
    )
    return row[inside], section[inside]


def points_on(sections: Sections, section: np.ndarray, km: np.ndarray) -> Points:
    """Where each chainage lies on its section; NaN for a section that has no line."""
    xy, ground = np.full((len(km), 2), np.nan), np.full((len(km), 3), np.nan)
    if sections.lines is None or len(km) == 0:
        return Points(xy, ground)
    routes = sections.routes
    run, start_m, end_m, row = (
        routes.pieces[name].to_numpy() for name in ("run", "start_m", "end_m", "row")
    )
    start_km = routes.chainage_at(run, start_m)
    order = np.lexsort((start_km, row))
    first = np.searchsorted(row[order], section).clip(max=len(order) - 1)
    piece = order[np.maximum(search_within(row[order], start_km[order], section, km), first)]
    drawn = row[piece] == section
    piece = piece[drawn]
    along = np.clip(routes.distance_at(run[piece], km[drawn]), start_m[piece], end_m[piece])
    found = routes.lines.points_at(run[piece], along)
    xy[drawn], ground[drawn] = found.xy, found.ground
    return Points(xy, ground)


class SectionFinder:
    """Finds the nearest place on the sections' routes. A `Places.part` is a run."""

    def __init__(self, sections: Sections, of_section: np.ndarray, monitor: Monitor) -> None:
        self.routes = sections.routes
        every = np.arange(len(self.routes))
        self.of_run = of_section[self.routes.row_at(every, np.zeros(len(every)))]
        self._monitor = monitor
        self._any_route = NearestLine(self.routes.lines, monitor=monitor)

    def find(self, ground: np.ndarray, max_distance_m: float, route: np.ndarray) -> Places:
        """A point's own `route` wins if it is in reach; a negative code names none."""
        places = self._any_route.find(ground, max_distance_m)
        astray = np.flatnonzero(
            (places.part >= 0) & (route >= 0) & (self.of_run[places.part] != route)
        )
        if len(astray):
            runs = np.flatnonzero(np.isin(self.of_run, route[astray]))
            own_route = NearestLine(self.routes.lines.take(runs), self.of_run[runs], self._monitor)
            own = own_route.find(ground[astray], max_distance_m, route[astray])
            near = own.part >= 0
            own.part[near] = runs[own.part[near]]
            places.put(astray[near], own.take(near))
        return places

    def sections(self, places: Places) -> np.ndarray:
        """The section at each place, or -1."""
        section, found = np.full(len(places.part), -1), places.part >= 0
        section[found] = self.routes.row_at(places.part[found], places.along_m[found])
        return section
