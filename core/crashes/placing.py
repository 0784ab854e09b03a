"""Giving each crash one section, or a reason why it has none."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Callable

import numpy as np

from ..arrays import best_of_each
from ..i18n import tr
from ..monitor import Monitor
from ..routes.earth import norm
from ..routes.geometry import Points
from ..routes.referencing import RouteMatch, SectionFinder, points_on, sections_at
from ..routes.routes import ON_BOUNDARY_M
from ..routes.sections import Sections
from ..tables.numbers import Parsed
from ..tables.route_ids import AMBIGUOUS, BLANK, UNKNOWN
from .records import Crashes

_DISAGREEMENT_M = 500.0
_FEW_APART = 0.05
_SWAPPED_SHARE = 0.25
_AGREEMENT_KM = 0.1


class Reason(IntEnum):
    NONE = 0
    NO_LOCATION = 1
    UNREADABLE_COORDINATES = 2
    ZERO_COORDINATES = 3
    OFF_THE_GLOBE = 4
    SWAPPED = 5
    TOO_FAR = 6
    UNREADABLE_CHAINAGE = 7
    NO_ROUTE = 8
    UNKNOWN_ROUTE = 9
    AMBIGUOUS_ROUTE = 10
    OFF_THE_ROUTE = 11
    OUTSIDE_PERIOD = 12
    UNDATED = 13


def reason_texts(max_distance_m: float) -> list[tuple[str, str]]:
    """For each `Reason`: how it reads in the rejected table, and what to check."""
    return [
        ("", ""),
        (tr("No location: coordinates or chainage are blank"), tr("check the location fields")),
        (tr("Coordinates cannot be read"), tr("check [[x_field]] and [[y_field]]")),
        (tr("Coordinates are 0, 0"), tr("locate them by chainage if they have one")),
        (tr("Coordinates are impossible in their CRS"), tr("check the crashes' CRS ([[xy_crs]])")),
        (
            tr("X and Y seem swapped: swapping them would match"),
            tr("swap [[x_field]] and [[y_field]]"),
        ),
        (
            tr("Too far: more than {metres:g} m from any section").format(metres=max_distance_m),
            tr(
                "check their CRS, [[max_distance]], and whether they are on roads that the layer "
                "lacks"
            ),
        ),
        (tr("Chainage cannot be read"), tr("check [[chainage_field]]")),
        (tr("Chainage has no route"), tr("check [[crash_route_field]]")),
        (tr("Unknown route: no section has it"), tr("check that both use the same route ids")),
        (tr("Route id fits more than one route"), tr("write the ids as the road layer does")),
        (
            tr("Chainage is outside the route's sections"),
            tr("check [[unit]], and that the roads got their chainage from posts or measures"),
        ),
        (tr("Date is outside the study period"), tr("check [[first_date]] and [[last_date]]")),
        (tr("No date that shows it to be in the study period"), tr("check [[date_field]]")),
    ]


@dataclass(frozen=True, eq=False)
class Coordinates:
    """By crash. `place` turns coordinates in their CRS into points on the ground."""

    points: Points
    unreadable: np.ndarray
    place: Callable[[np.ndarray], Points]


@dataclass(frozen=True, eq=False)
class Placing:
    """By crash. `section` is -1 exactly where there is a `reason`.

    `side` is 1 on the left and -1 on the right, facing rising chainage, and 0 if neither.
    """

    section: np.ndarray
    at_km: np.ndarray
    offset_m: np.ndarray
    side: np.ndarray
    by_chainage: np.ndarray
    reason: np.ndarray

    @staticmethod
    def nowhere(count: int) -> Placing:
        return Placing(
            np.full(count, -1),
            np.full(count, np.nan),
            np.full(count, np.nan),
            np.zeros(count, dtype=np.int8),
            np.zeros(count, dtype=bool),
            np.full(count, Reason.NO_LOCATION, dtype=np.int8),
        )

    def reject(self, which: np.ndarray, reason: Reason) -> None:
        self.section[which], self.reason[which] = -1, reason


def place_by_chainage(
    placing: Placing,
    crashes: Crashes,
    sections: Sections,
    match: RouteMatch,
    chainage: Parsed,
    coordinates: Coordinates | None,
    monitor: Monitor,
) -> None:
    """Where two carriageways share a chainage, the crash's coordinates choose between them."""
    km, route = chainage.values, match.of_row
    placing.reject(chainage.unreadable, Reason.UNREADABLE_CHAINAGE)
    for which, reason in (
        (route >= 0, Reason.OFF_THE_ROUTE),
        (route == BLANK, Reason.NO_ROUTE),
        (route == UNKNOWN, Reason.UNKNOWN_ROUTE),
        (route == AMBIGUOUS, Reason.AMBIGUOUS_ROUTE),
    ):
        placing.reject(np.isfinite(km) & which, reason)
    crash, section = sections_at(sections, match, km)
    monitor.check()
    apart_m = np.full(len(crash), np.nan)
    if coordinates is not None:
        on_road = points_on(sections, section, km[crash])
        apart_m = norm(on_road.ground - coordinates.points.ground[crash])
    is_shared = np.bincount(crash)[crash] > 1
    best = best_of_each(crash, np.nan_to_num(apart_m, nan=np.inf), section)
    crash, section, apart_m, is_shared = crash[best], section[best], apart_m[best], is_shared[best]
    placing.section[crash], placing.at_km[crash] = section, km[crash]
    placing.by_chainage[crash], placing.reason[crash] = True, Reason.NONE

    is_apart = apart_m > _DISAGREEMENT_M
    share_apart = is_apart.sum() / max(np.isfinite(apart_m).sum(), 1)
    disagreement = "places_differ" if share_apart > _FEW_APART else "stray_places"
    for which, code, message in (
        (
            crash[is_shared & np.isnan(apart_m)],
            "shared_chainage",
            tr(
                "{count:,} crashes have a chainage that two sections share, as carriageways do, "
                "and no coordinates to choose by. All went to the first, which so looks worse "
                "than the other. Use one centreline, or a route id for each. Rows: {rows}."
            ),
        ),
        (
            crash[is_apart],
            "places_conflict" if share_apart > 0.5 else disagreement,
            tr(
                "{count:,} crashes have coordinates more than 500 m from their chainage, which "
                "was used. If they are many, the roads' chainage is not the police's, or the "
                "coordinates are swapped or in another CRS. Rows: {rows}."
            ),
        ),
    ):
        if len(which):
            monitor.warn(
                message.format(count=len(which), rows=crashes.rows_listed(which)),
                code,
                rows=crashes.row_ids(which),
                sections=np.unique(placing.section[which]),
            )


def chainage_agrees(placing: Placing, km: np.ndarray) -> bool:
    """Whether the crashes placed so far show the table's chainage to be that of the sections."""
    apart = np.abs(placing.at_km - km)
    apart = apart[np.isfinite(apart)]
    return len(apart) >= 10 and bool((apart <= _AGREEMENT_KM).mean() >= 0.8)


def place_by_coordinates(
    placing: Placing,
    crashes: Crashes,
    sections: Sections,
    match: RouteMatch,
    coordinates: Coordinates,
    max_distance_m: float,
    monitor: Monitor,
) -> None:
    """Places the crashes that have no section yet."""
    finder = SectionFinder(sections, match.of_section, monitor)
    waiting = np.flatnonzero(placing.section < 0)
    route = match.of_row[waiting]
    places = finder.find(coordinates.points.ground[waiting], max_distance_m, route)
    elsewhere = (route >= 0) & (finder.of_run[places.part] != route)
    # A crash beyond the sections of its own route is not on the road that crosses there.
    found = (places.part >= 0) & ~(elsewhere & (placing.reason[waiting] == Reason.OFF_THE_ROUTE))
    monitor.check()
    _explain(placing, waiting[~found], coordinates, finder, max_distance_m)
    had_chainage = placing.reason[waiting] != Reason.NO_LOCATION
    crash, places = waiting[found], places.take(found)
    placing.section[crash], placing.reason[crash] = finder.sections(places), Reason.NONE
    placing.at_km[crash] = finder.routes.chainage_at(places.part, places.along_m)
    placing.offset_m[crash] = places.offset_m
    placing.side[crash] = np.where(places.is_left, 1, -1) * (places.offset_m > ON_BOUNDARY_M)

    for which, code, message in (
        (
            had_chainage,
            "by_coordinates",
            tr("{count:,} crashes whose chainage fits no section were placed by coordinates."),
        ),
        (
            elsewhere | (route == UNKNOWN),
            "other_route",
            tr("{count:,} crashes went to the nearest section, though they name another route."),
        ),
    ):
        if len(noted := waiting[found & which]):
            rows = tr("Rows: {rows}.").format(rows=crashes.rows_listed(noted))
            monitor.warn(
                f"{message.format(count=len(noted))} {rows}",
                code,
                rows=crashes.row_ids(noted),
                sections=np.unique(placing.section[noted]),
            )


def _explain(
    placing: Placing,
    lost: np.ndarray,
    coordinates: Coordinates,
    finder: SectionFinder,
    max_distance_m: float,
) -> None:
    """Gives a reason to those of the lost crashes whose chainage has not given one."""
    lost = lost[placing.reason[lost] == Reason.NO_LOCATION]
    points = coordinates.points.take(lost)
    swapped = coordinates.place(points.xy[:, ::-1]).ground
    would_match = finder.find(swapped, max_distance_m, np.full(len(lost), BLANK)).part >= 0
    # In a dense network a few points land on some road by chance when they are swapped.
    if would_match.sum() < _SWAPPED_SHARE * points.placed.sum():
        would_match &= ~finder.routes.lines.surround(points.ground)
    cases = {
        Reason.UNREADABLE_COORDINATES: coordinates.unreadable[lost],
        Reason.NO_LOCATION: np.isnan(points.xy).any(axis=1),
        Reason.ZERO_COORDINATES: (points.xy == 0).all(axis=1),
        Reason.SWAPPED: would_match,
        Reason.OFF_THE_GLOBE: ~points.placed,
    }
    placing.reason[lost] = np.select(list(cases.values()), list(cases), Reason.TOO_FAR)
