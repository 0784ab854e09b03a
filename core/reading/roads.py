"""Which columns of a road layer say what, tried against its lines and against the crashes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..choices import Role
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..settings import Cutting, Places
from ..tables import usual_names
from ..tables.cells import distinct_texts
from ..tables.table import Table
from .headings import has_word
from .location.districts import with_districts
from .location.limits import numbers
from .location.numbering import read_numbering, scale_of_m
from .location.route_rows import whole_routes
from .location.routes import NOT_A_ROUTE, best_sharing, find_route_field, route_columns
from .location.spellings import looks_like_ids, meanings
from .road_class import find_class
from .settled import settled
from .traffic import traffic_column

_CLEARLY_MORE = 0.2


@dataclass(frozen=True, eq=False)
class RoadReading:
    """`settings` have each field that was found, and the unit: an empty field now means none.

    `roads` have a new `route` where numbering restarts in each district, and `posts` spell their
    routes as the roads do. `named` are the routes that the crashes name.
    """

    roads: Layer
    posts: Layer | None
    settings: Cutting
    named: frozenset[str]

    @property
    def is_by_distance(self) -> bool:
        """Whether nothing gives the roads a chainage."""
        has_m = self.settings.use_m and scale_of_m(self.roads) is not None
        return self.posts is None and not self.settings.from_field and not has_m


def read_roads(
    roads: Layer,
    posts: Layer | None,
    settings: Cutting,
    monitor: Monitor,
    crashes: Layer | None,
    places: Places,
) -> RoadReading:
    is_off = settings.switch_off.__contains__
    route = find_road_route(
        roads, settings.route_field, is_off(Role.ROUTE), monitor, crashes, places
    )
    traffic = find_traffic(roads, settings.aadt_field, is_off(Role.TRAFFIC), monitor)
    kind = find_class(roads, settings.class_field, is_off(Role.CLASS), monitor)
    settings = replace(settings, route_field=route, aadt_field=traffic, class_field=kind)
    named = frozenset() if crashes is None else _named_by(crashes, _ids(roads, route), places)
    given = settings
    roads, settings = read_numbering(roads, posts, given, monitor, crashes, places)
    roads, settings = with_districts(roads, settings, monitor, crashes)
    if not given.from_field and _counts_each_link_from_zero(roads, settings):
        monitor.readings[:] = [one for one in monitor.readings if one.role is not Role.FROM_TO]
        evidence = tr("every link counts from 0, so chainage is distance along each route")
        monitor.explain(Role.FROM_TO, roads.name, [], evidence)
        settings = replace(settings, from_field="", to_field="", unit=given.unit.or_else(None))
    if settings.lengths_in_km:
        per_km, shortest = 1 / settings.unit.post_km, settings.min_length
        shortest = shortest and shortest * per_km
        settings = replace(settings, length=settings.length * per_km, min_length=shortest)
    if posts is not None:
        ids = _ids(roads, settings.route_field)
        posts, field = _posts_on_routes(posts, ids, settings, monitor)
        settings = replace(settings, post_route_field=field)
    return RoadReading(roads, posts, settings, named)


def find_road_route(
    roads: Table,
    given: str,
    is_off: bool,
    monitor: Monitor,
    crashes: Table | None = None,
    places: Places | None = None,
) -> str:
    """The likeliest name, unless the crashes name the routes of another column far more often."""
    if given or is_off:
        return settled(Role.ROUTE, roads, given, monitor)
    named = route_columns(roads)
    best, evidence = next(iter(named), ""), tr("by its name and its values")
    if crashes is not None and places is not None:
        chosen = [crashes.require(places.crash_route_field)] if places.crash_route_field else []
        theirs, most = chosen or route_columns(crashes), 0.0
        for name in dict.fromkeys([*named, *_other_ids(roads)]):
            ids = _ids(roads, name)
            # Counties and directions are shared too, so one side must look like a route.
            among = chosen if name in named or looks_like_ids(ids) else theirs
            if among or name in named or looks_like_ids(ids):
                sharing = best_sharing(crashes, ids, places.route_map, among)
                if sharing and (not most or sharing.share > most + _CLEARLY_MORE):
                    best, most = name, sharing.share
                    evidence = tr("shares its ids with '{field}' of {share:.0%} of the crashes")
                    evidence = evidence.format(field=sharing.field, share=most)
            if most > 1 - _CLEARLY_MORE:
                break
    evidence = evidence if best else tr("lines that continue one another make a route")
    monitor.explain(Role.ROUTE, roads.name, filter(None, [best]), evidence)
    return best


def find_traffic(roads: Table, given: str, is_off: bool, monitor: Monitor) -> str:
    if given or is_off:
        return settled(Role.TRAFFIC, roads, given, monitor)
    best, evidence = roads.guess(*usual_names.AADT), tr("by its name")
    if best is None or roads.frame[best].isna().all():
        best = traffic_column(roads) or best
        evidence = tr("by its name, and its values are like vehicles a day")
    evidence = evidence if best else tr("no column holds vehicles a day")
    monitor.explain(Role.TRAFFIC, roads.name, filter(None, [best]), evidence)
    return best or ""


def _counts_each_link_from_zero(roads: Layer, settings: Cutting) -> bool:
    """Then from and to are only the links' lengths. Two carriageways may both start at 0."""
    if not settings.from_field:
        return False
    starts = numbers(roads.frame[settings.from_field])
    routes = max(len(_ids(roads, settings.route_field)), 1)
    return len(roads) > 2 * routes and not np.nan_to_num(starts).any()


def _ids(table: Table, field: str) -> list[str]:
    texts = distinct_texts(table.frame[field])[1] if field else []
    return list(dict.fromkeys(filter(None, texts)))


def _named_by(crashes: Table, ids: list[str], places: Places) -> frozenset[str]:
    chosen = [crashes.require(places.crash_route_field)] if places.crash_route_field else []
    sharing = best_sharing(crashes, ids, places.route_map, chosen) if len(ids) > 1 else None
    found = meanings(_ids(crashes, sharing.field), ids, places.route_map) if sharing else {}
    return frozenset(ids[at] for routes in found.values() for at in routes)


def _posts_on_routes(
    posts: Layer, ids: list[str], settings: Cutting, monitor: Monitor
) -> tuple[Layer, str]:
    """A post that can be on several routes is left to go to the nearest."""
    given = settings.post_route_field
    if not given and Role.ROUTE in settings.switch_off:
        return posts, ""
    whole = whole_routes(ids)
    routes = list(dict.fromkeys(whole))
    sharing = None if given else best_sharing(posts, routes)
    usual = posts.guess(*usual_names.ROUTE)
    if not (given or usual or (sharing and sharing.share >= 0.5)):
        return posts, ""
    field = find_route_field(posts, ids, given, monitor) or ""
    row_code, written = distinct_texts(posts.frame[field])
    spelt = dict(zip(written, written))
    for text, means in meanings(written, routes).items():
        is_one = len(means) == 1 and whole.count(routes[means[0]]) == 1
        spelt[text] = routes[means[0]] if is_one else ""
    column = np.array([spelt[text] or None for text in written], dtype=object)[row_code]
    frame = posts.frame.assign(**{field: pd.Series(column, dtype=object)})
    return replace(posts, frame=frame), field


def _other_ids(roads: Table) -> list[str]:
    """Columns of text, and of whole numbers that are not just the rows' own serial numbers."""
    names = []
    for name, column in roads.frame.items():
        is_whole = column.dtype.kind in "iu" or (
            column.dtype.kind == "f" and not (column % 1).any()
        )
        is_serial = (
            len(column) > 3
            and column.is_unique
            and is_whole
            and np.ptp(column.dropna().to_numpy(float)) < len(column)
        )
        if (column.dtype == object or is_whole) and not (is_serial or has_word(name, NOT_A_ROUTE)):
            names.append(name)
    return sorted(names, key=lambda name: roads.frame[name].dtype != object)
