"""Routes whose numbering restarts in each district, so that two fields name them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import best_of_each
from ...choices import Role
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...routes.earth import norm
from ...routes.overlay import overlaps
from ...settings import Cutting
from ...tables.route_ids import route_names
from ...tables.table import Table
from ..headings import nominated
from .limits import kilometres
from .route_rows import DISTRICT_MARK

DISTRICT_WORDS = (
    *("district", "distrito", "dep", "dept", "departement", "departamento", "county", "cnty"),
    *("state", "estado", "uf", "province", "provincia", "region", "regiao", "zone", "woreda"),
    *("division", "parish", "municipio", "commune"),
)
_OTHER_PARTS = ("section", "seccion", "prefix", "route type", "rte type")
_WIDEST_ROAD_M = 1_000
_LEAST_REPEATED = 0.05


def with_districts(
    roads: Layer, settings: Cutting, monitor: Monitor, crashes: Table | None = None
) -> tuple[Layer, Cutting]:
    """Gives a route that restarts an id for each district, such as "N7 / 58"."""
    given = settings.district_field and roads.require(settings.district_field)
    may_look = (
        settings.from_field and settings.to_field and Role.DISTRICT not in settings.switch_off
    )
    if not (settings.route_field and (given or may_look)):
        return roads, settings
    route = route_names(roads.frame[settings.route_field])
    if given:
        field, is_split, evidence = given, pd.notna(route), tr("chosen by you")
    else:
        one, other = _repeats(roads, route, settings)
        field = _telling_apart(roads, one, other, settings, crashes)
        if not field:
            return roads, settings
        is_split = pd.Series(route).isin(route[one]).to_numpy()
        evidence = tr("it tells apart the places of one route that have the same chainage")
    monitor.explain(Role.DISTRICT, roads.name, [field], evidence)
    district = route_names(roads.frame[field])
    districts = pd.Series(district).groupby(route).transform("nunique").to_numpy()
    rows = np.flatnonzero(is_split & pd.notna(district) & (districts > 1))
    route[rows] = route[rows] + DISTRICT_MARK + district[rows]
    roads = roads.with_fields(pd.DataFrame({"route": route}, dtype=object))
    return roads, replace(settings, route_field="route")


def _repeats(roads: Layer, route: np.ndarray, settings: Cutting) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of rows that share a chainage but lie too far apart to be carriageways, on routes
    that have enough of them for it not to be a slip."""
    lines, code = roads.lines(), pd.factorize(route)[0]
    fields = settings.from_field, settings.to_field
    low, high = np.sort(
        [kilometres(roads.frame[roads.require(n)], settings.unit) for n in fields], 0
    )
    one, other, start, end = overlaps(code, low, high, code, low, high, 0.1)
    part = np.full(len(roads), -1)
    longest = best_of_each(lines.owner, -lines.lengths)
    part[lines.owner[longest]] = longest
    kept = (one < other) & (code[one] >= 0) & (part[one] >= 0) & (part[other] >= 0)
    one, other, middle, shared = (
        one[kept],
        other[kept],
        (start + end)[kept] / 2,
        (end - start)[kept],
    )

    def either_way(row: np.ndarray) -> list[np.ndarray]:
        share = (middle - low[row]) / (high - low)[row]
        along = (way * lines.lengths[part[row]] for way in (share, 1 - share))
        return [lines.points_at(part[row], metres).ground for metres in along]

    apart = [norm(here - there) for here in either_way(one) for there in either_way(other)]
    is_far = np.min(apart, axis=0) > _WIDEST_ROAD_M
    repeated = np.bincount(code[one[is_far]], shared[is_far], len(route))
    total = np.bincount(code[code >= 0], np.nan_to_num(high - low)[code >= 0], len(route))
    is_far &= (repeated > _LEAST_REPEATED * total)[code[one]]
    return one[is_far], other[is_far]


def _telling_apart(
    roads: Layer, one: np.ndarray, other: np.ndarray, settings: Cutting, crashes: Table | None
) -> str:
    """Any id of the links would tell them apart too, so the column must be named as a district,
    or be one that the crashes also have. That with the fewest values is taken."""
    if len(one) == 0:
        return ""
    in_both = [] if crashes is None else [name for name in roads.frame if crashes.find(name)]
    # A 'section' may be a link's own id, or a stretch of many links with its own numbering.
    parts = [
        n for n in nominated(roads, _OTHER_PARTS) if 2 * roads.frame[n].nunique() <= len(roads)
    ]
    counts = {}
    for name in dict.fromkeys([*in_both, *nominated(roads, DISTRICT_WORDS, ("id",)), *parts]):
        value = route_names(roads.frame[name])
        differ = pd.notna(value[one]) & pd.notna(value[other]) & (value[one] != value[other])
        is_free = name not in (settings.from_field, settings.to_field, settings.aadt_field)
        if is_free and differ.mean() >= 0.9 and name.casefold() not in ("id", "fid", "objectid"):
            counts[name] = len(set(value))
    return min(counts, key=counts.__getitem__, default="")
