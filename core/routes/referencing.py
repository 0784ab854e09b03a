"""Finding the section that a route and chainage, or a position, refers to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import best_of_each, search_within
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.chainage import Chainage, before_next_post
from ..tables.route_ids import BLANK, UNKNOWN, match_routes, route_names
from ..tables.table import Table
from ..units import KM_PER_MILE
from .geometry import Points
from .locating import NearestLine, Places
from .naming import all_unnamed, route_codes
from .other_routes import OtherRoutes
from .overlay import candidates
from .sections import Sections

# Far below the 2e-8 that separates two long offsets in `tables.chainage`, and above rounding.
_SAME_KM = 2e-9
# A line seldom ends on the very metre that the police's road does, or right at the last post.
_PAST_THE_END_KM = 0.01
_POST_PAST_THE_END_KM = 0.05
# Less than this between a post's label and the ground is the error of the drawing.
_DRAWING_ERROR_M = 5.0


@dataclass(frozen=True, eq=False)
class RouteMatch:
    """Codes that are equal where a section and a row of another table are on one route.

    A row's code is negative where it names no route of the sections; see `match_routes`. It is
    a place in `OtherRoutes.ids`, so it may be that of a route which only shares another's road.
    """

    of_section: np.ndarray
    of_row: np.ndarray


def match_to_sections(sections: Sections, table: Table, field: str | None) -> RouteMatch:
    of_section, ids = route_codes(sections.route)
    if field is None or all_unnamed(ids):
        return RouteMatch(of_section, np.full(len(table), BLANK))
    return RouteMatch(of_section, match_routes(table.frame[field], OtherRoutes.of(sections).ids))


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
        return RouteMatch(match.of_section, match.of_row.clip(0))
    return match


def sections_at(
    sections: Sections, match: RouteMatch, km: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """As `places_at`, without the chainage."""
    return places_at(sections, match, km)[:2]


def places_at(
    sections: Sections, match: RouteMatch, km: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row against each section that holds its chainage: one, or one for each carriageway.
    With it, the section's own chainage there, which differs where the row's route shares its road.

    A section is [from, to), and holds its end too where no other starts, and a few metres more.
    """
    others = OtherRoutes.of(sections)
    low, high = map(np.append, sections.limits_km, (others.low, others.high))
    route = np.append(match.of_section, others.route)
    km = np.where(match.of_row >= 0, km, np.nan)
    reach = low - _POST_PAST_THE_END_KM, high + _POST_PAST_THE_END_KM
    row, section = candidates(match.of_row, km, km, route, *reach)
    inside = (km[row] >= low[section] - _SAME_KM) & (km[row] < high[section] - _SAME_KM)
    homeless = np.flatnonzero(np.bincount(row[inside], minlength=len(km))[row] == 0)
    beyond = np.maximum(low[section] - km[row], km[row] - high[section])[homeless]
    is_post = are_multiples(km[row[homeless]], 1) | are_multiples(km[row[homeless]], KM_PER_MILE)
    in_reach = is_post | (beyond <= _PAST_THE_END_KM)
    homeless, beyond = homeless[in_reach], beyond[in_reach]
    inside[homeless[best_of_each(row[homeless], np.round(beyond, 9), -low[section[homeless]])]] = (
        True
    )
    row, section = row[inside], section[inside]
    own_km, shared = km[row], np.flatnonzero(section >= len(sections))
    entry = section[shared] - len(sections)
    section[shared], own_km[shared] = others.section[entry], others.own_km(entry, own_km[shared])
    return row, section, own_km


def are_multiples(values: np.ndarray, step: float) -> np.ndarray:
    steps = values / step
    return np.abs(steps - np.round(steps)) < 1e-6


def measured_from_posts(
    sections: Sections, match: RouteMatch, chainage: Chainage, step_km: np.ndarray
) -> np.ndarray:
    """Each row's chainage as the sections' label, which is spread evenly from post to post.

    Where posts 11 and 12 are 1,400 m apart, 11+700 is half way, and so at 11.5. The label stands
    as written if rounding to `step_km` hides the difference, and where the scale changes between
    the posts, since a link that ends there has its limit written as post + offset too.
    """
    km = chainage.values.copy()
    rows = np.flatnonzero((chainage.offset_km > 0) & (match.of_row >= 0))
    if sections.lines is None or len(rows) == 0:
        return km
    post, next_post = chainage.post_km[rows], chainage.next_post_km[rows]
    stretch, middles = pd.factorize(match.of_row[rows] + 1j * (post + next_post))
    example = np.zeros(len(middles), dtype=np.int64)
    example[stretch] = np.arange(len(rows))
    low, high = np.sort([post[example], next_post[example]], axis=0)
    apart_m = _even_length_m(sections, match, match.of_row[rows[example]], low, high)[stretch]
    misfit_m = np.abs(apart_m - 1000 * np.abs(next_post - post))
    differs = (apart_m > 0) & (misfit_m > np.maximum(_DRAWING_ERROR_M, 500 * step_km[rows]))
    share = before_next_post(1000 * chainage.offset_km[rows[differs]] / apart_m[differs])
    km[rows[differs]] = post[differs] + share * (next_post - post)[differs]
    return km


def _even_length_m(
    sections: Sections, match: RouteMatch, route: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Ground metres between two chainages, or NaN unless one run holds both at an even scale."""
    routes = sections.routes
    start, end = routes.km[routes.lines.first], routes.km[routes.lines.last]
    stretch, run = candidates(
        route, low, high, _route_of_runs(sections, match.of_section), start, end
    )
    holds = (start[run] <= low[stretch] + 0.001) & (end[run] >= high[stretch] - 0.001)
    stretch, run = stretch[holds], run[holds]
    shares = np.linspace(0, 1, 5)
    km = low[stretch, None] + shares * (high - low)[stretch, None]
    along = routes.distance_at(np.repeat(run, len(shares)), km.ravel()).reshape(km.shape)
    along = along - along[:, :1]
    is_even = (np.abs(along - shares * along[:, -1:]) < 0.02).all(axis=1)
    metres = np.full(len(low), np.nan)
    metres[stretch[is_even]] = along[is_even, -1]
    return metres


def _route_of_runs(sections: Sections, of_section: np.ndarray) -> np.ndarray:
    every = np.arange(len(sections.routes))
    return of_section[sections.routes.row_at(every, np.zeros(len(every)))]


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
        self.of_run = _route_of_runs(sections, of_section)
        self._others = OtherRoutes.of(sections)
        self._monitor = monitor
        self.any_route = NearestLine(self.routes.lines, monitor=monitor)

    def find(self, ground: np.ndarray, max_distance_m: float, route: np.ndarray) -> Places:
        """A point's own `route` wins if it is in reach; a negative code names none."""
        places = self.any_route.find(ground, max_distance_m)
        astray = np.flatnonzero(self.are_elsewhere(places, route))
        if len(astray):
            runs = np.flatnonzero(np.isin(self.of_run, route[astray]))
            own_route = NearestLine(self.routes.lines.take(runs), self.of_run[runs], self._monitor)
            own = own_route.find(ground[astray], max_distance_m, route[astray])
            near = own.part >= 0
            own.part[near] = runs[own.part[near]]
            places.put(astray[near], own.take(near))
        return places

    def are_elsewhere(self, places: Places, route: np.ndarray) -> np.ndarray:
        """Which places are on road that their `route` does not run along."""
        differs = (places.part >= 0) & (route >= 0) & (self.of_run[places.part] != route)
        section = self.sections(places.take(np.flatnonzero(differs)))
        differs[differs] = ~self._others.run_along(section, route[differs])
        return differs

    def sections(self, places: Places) -> np.ndarray:
        """The section at each place, or -1."""
        section, found = np.full(len(places.part), -1), places.part >= 0
        section[found] = self.routes.row_at(places.part[found], places.along_m[found])
        return section
