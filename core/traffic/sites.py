"""Survey sites: which rows were recorded at each, and which sections each speaks for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import ratio, search_within
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.geometry import Points
from ..routes.locating import NearestLine
from ..routes.overlay import candidates
from ..routes.sections import Sections
from ..tables.route_ids import loose_id, match_routes, route_names
from ..tables.table import Table

# Finer than any stated chainage, and wider than the rounding of a mile to kilometres.
_HAIR_KM = 1e-6


@dataclass(frozen=True, eq=False)
class Sites:
    """`of_row` is each table row's site. The rest have one value a site; unknown is "" or NaN."""

    of_row: np.ndarray
    names: np.ndarray
    route: np.ndarray
    km: np.ndarray
    points: Points | None = None

    def __len__(self) -> int:
        return len(self.names)

    def frame(self) -> pd.DataFrame:
        frame = pd.DataFrame({"site": self.names})
        if (self.route != "").any():
            frame["route"] = np.array([name or None for name in self.route], dtype=object)
        if np.isfinite(self.km).any():
            frame["km"] = self.km
        return frame

    def listed(self, chosen: np.ndarray) -> str:
        return listing(self.names[chosen])


def group_codes(*columns: np.ndarray) -> np.ndarray:
    """Numbers the combinations of values from 0, in order of appearance. NULL is a value."""
    codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        own = pd.factorize(column)[0] + 1
        codes = pd.factorize(codes * (own.max(initial=0) + 1) + own)[0]
    return codes


def label_codes(column: pd.Series) -> np.ndarray:
    """As `group_codes`, for typed labels whose case and stray spaces mean nothing."""
    codes, names = pd.factorize(route_names(column))
    spelt = [" ".join(name.casefold().split()) for name in names]
    return group_codes(np.array([*spelt, ""], dtype=object)[codes])


def first_rows(codes: np.ndarray) -> np.ndarray:
    return np.unique(codes, return_index=True)[1]


def find_sites(
    table: Table,
    site_field: str | None,
    route_field: str | None,
    km: np.ndarray | None,
    points: Points | None,
) -> Sites:
    """Rows belong together if they name the same site or, with no such field, the same place.

    A named site needs its place on only one of its rows.
    """
    nothing = np.full(len(table), np.nan)
    route = route_names(table.frame[route_field]) if route_field else np.full(len(table), None)
    route_code, route_ids = pd.factorize(route)
    road = np.append(pd.factorize(np.array([loose_id(r) for r in route_ids], dtype=object))[0], -1)
    road = road[route_code]
    km = nothing if km is None else km
    if site_field:
        names = route_names(table.frame[site_field])
        table.refuse(site_field, pd.isna(names), tr("names no site"), tr("Fill in the site."))
        of_row = label_codes(table.frame[site_field])
        if (road >= 0).all():  # Each road may number its stations from 1.
            of_row = group_codes(of_row, road)
        places = pd.DataFrame({"km": km, "road": np.where(road < 0, np.nan, road)})
        moved = (places - places.groupby(of_row).transform("first")).abs().max(axis=1) > 0.001
        table.refuse(
            site_field,
            moved.to_numpy(),
            tr("has another route or chainage in an earlier row"),
            tr("Give each place its own name."),
        )
    else:
        xy = [] if points is None else list(np.where(np.isnan(km), points.xy.T, np.nan))
        of_row = group_codes(road, km, *xy)
        names = (of_row + 1).astype(str).astype(object)

    def first_known(known: np.ndarray) -> np.ndarray:
        order = np.argsort(~known, kind="stable")
        return order[first_rows(of_row[order])]

    return Sites(
        of_row,
        names[first_rows(of_row)],
        np.array([name or "" for name in route[first_known(road >= 0)]], dtype=object),
        km[first_known(np.isfinite(km))],
        None if points is None else points.take(first_known(points.placed)),
    )


@dataclass(frozen=True, eq=False)
class Placement:
    """The `sites` with the sections' own route ids and chainage, and the pairs of a `site` and a
    `section` that holds it. `site_route` (-1 if on no section) and `section_route` are codes.
    """

    sites: Sites
    site: np.ndarray
    section: np.ndarray
    site_route: np.ndarray
    section_route: np.ndarray
    limits_km: tuple[np.ndarray, np.ndarray]

    def nearest(
        self, usable: np.ndarray, reach_km: float, interpolate: bool = False
    ) -> pd.DataFrame:
        """Rows of `section`, `site`, `weight` and `away_km`, from the sites that are `usable`.

        A section takes the sites on it. One with none takes the site nearest to its middle along
        its route, if that is within reach of one of its ends; or with `interpolate` the sites on
        both sides, weighted in a straight line. Sites at one chainage share their weight.
        """
        held = usable[self.site]
        own = pd.DataFrame({"section": self.section[held], "site": self.site[held]})
        own = own.assign(weight=1.0, away_km=0.0)
        sites = np.flatnonzero(usable & (self.site_route >= 0))
        start, end = self.limits_km
        bare = np.setdiff1d(np.flatnonzero(np.isfinite(start + end)), own["section"])
        if len(sites) == 0 or len(bare) == 0 or reach_km <= 0:
            return own
        sites = sites[np.lexsort((self.sites.km[sites], self.site_route[sites]))]
        spot = group_codes(self.site_route[sites], self.sites.km[sites])
        leaders = sites[first_rows(spot)]
        route, km = self.site_route[leaders], self.sites.km[leaders]

        middle, half = (start + end)[bare] / 2, (end - start)[bare] / 2
        sides = search_within(route, km, self.section_route[bare], middle) + np.array([[0], [1]])
        exists = (sides >= 0) & (sides < len(km))
        sides = np.clip(sides, 0, len(km) - 1)
        away = np.abs(km[sides] - middle)
        near = exists & (route[sides] == self.section_route[bare]) & (away - half <= reach_km)
        later = ratio(away[0], away.sum(axis=0), 0.0) if interpolate else away[1] < away[0]
        later = np.where(near.all(axis=0), later, near[1])
        weight = np.array([1 - later, later], dtype=float) * near
        taken = pd.DataFrame(
            {
                "section": np.tile(bare, 2),
                "spot": sides.ravel(),
                "weight": (weight / np.bincount(spot)[sides]).ravel(),
                "away_km": np.maximum(away - half, 0).ravel(),
            }
        )
        taken = taken[taken["weight"] > 0].merge(pd.DataFrame({"spot": spot, "site": sites}))
        return pd.concat([own, taken.drop(columns="spot")], ignore_index=True)

    def sources(self, links: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """For each section, the names of its sites in `links`, and the km to the nearest."""
        named: dict[int, list[str]] = {}
        for section, name in zip(links["section"].tolist(), self.sites.names[links["site"]]):
            named.setdefault(section, []).append(name)
        names = np.full(len(self.section_route), None)
        names[list(named)] = [listing(each, 4) for each in named.values()]
        away = links.groupby("section")["away_km"].min().reindex(range(len(names)))
        return names, away.to_numpy()


def place_sites(
    sites: Sites, sections: Sections, max_distance_m: float, monitor: Monitor
) -> Placement:
    """Finds each site by its route and chainage where it has them, else by its point."""
    section_route, known = pd.factorize(sections.route)
    known = np.asarray(known, dtype=object)
    route = match_routes(pd.Series(sites.route, dtype=object), list(known))
    if len(known) == 1:
        on_it = sites.route == "" if known[0] else len(set(sites.route) - {""}) <= 1
        route = np.where(on_it, 0, route)
    km = sites.km.copy()
    if sites.points is not None and sections.lines is not None:
        rows = np.flatnonzero(np.isnan(km) | (route < 0) & (sites.route == ""))
        route[rows], km[rows] = _by_point(
            sites.points.ground[rows], route[rows], sections, section_route, max_distance_m, monitor
        )
    start, end = sections.limits_km
    site, section = candidates(route, km - _HAIR_KM, km + _HAIR_KM, section_route, start, end)
    # A section includes its end only where no other carries on from there.
    inside = km[site] < end[section] - _HAIR_KM
    keep = inside | ~np.isin(site, site[inside])
    site, section = site[keep], section[keep]

    found = np.isin(np.arange(len(sites)), site)
    _report_lost(sites, found, route, sections, max_distance_m, monitor)
    placed = Sites(
        sites.of_row,
        sites.names,
        np.where(found, known[np.maximum(route, 0)], sites.route),
        np.where(found, km, sites.km),
        sites.points,
    )
    return Placement(placed, site, section, np.where(found, route, -1), section_route, (start, end))


def _by_point(
    ground: np.ndarray,
    stated: np.ndarray,
    sections: Sections,
    section_route: np.ndarray,
    max_distance_m: float,
    monitor: Monitor,
) -> tuple[np.ndarray, np.ndarray]:
    """Route and chainage. At a junction, the route that a site names wins over a nearer one."""
    route, km = np.full(len(ground), -1), np.full(len(ground), np.nan)
    if len(ground) == 0:
        return route, km
    routes = sections.routes
    run_route = section_route[routes.row_at(np.arange(len(routes)), np.zeros(len(routes)))]
    for rows, groups in ((stated < 0, None), (stated >= 0, run_route)):
        if rows.any():
            places = NearestLine(routes.lines, groups, monitor).find(
                ground[rows], max_distance_m, None if groups is None else stated[rows]
            )
            near = places.part >= 0
            at = np.flatnonzero(rows)[near]
            route[at] = run_route[places.part[near]]
            km[at] = routes.chainage_at(places.part[near], places.along_m[near])
    return route, km


def _report_lost(
    sites: Sites,
    found: np.ndarray,
    route: np.ndarray,
    sections: Sections,
    max_distance_m: float,
    monitor: Monitor,
) -> None:
    has_km = np.isfinite(sites.km)
    has_point = sites.points.placed if sites.points is not None else np.zeros(len(sites), bool)
    reasons = {
        tr("no chainage or point is given ([[chainage_field]])"): ~has_km & ~has_point,
        tr("the sections have no lines to find a point on"): ~has_km & (sections.lines is None),
        tr("further than {metres:g} m from the road ([[max_distance]])").format(
            metres=max_distance_m
        ): ~has_km,
        tr("no route is given ([[route_field]])"): (route < 0) & (sites.route == ""),
        tr("the sections have no such route"): route < 0,
        tr("the chainage is outside the sections; check its unit ([[unit]])"): has_km,
    }
    lost, told = ~found, []
    for reason, applies in reasons.items():
        if (lost & applies).any():
            told.append(f"{sites.listed(lost & applies)}: {reason}.")
        lost = lost & ~applies
    if not found.any():
        message = tr("No site lies on a section of '{table}'.").format(table=sections.table.name)
        raise BlackspotError(" ".join([message, *told]))
    if told:
        monitor.warn(
            " ".join([tr("These sites lie on no section."), *told]), "rows_unused", (~found).sum()
        )
