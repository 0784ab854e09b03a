"""Placing crashes on sections, by whichever of chainage and coordinates they have."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import are_finite
from ..choices import Locate
from ..crashes.placing import (
    Coordinates,
    Placing,
    Reason,
    chainage_agrees,
    place_by_chainage,
    place_by_coordinates,
)
from ..crashes.records import Crashes
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..projection import Crs
from ..routes.referencing import RouteMatch, match_for_chainage, match_to_sections
from ..routes.sections import Sections
from ..settings import Places
from ..tables import usual_names
from ..tables.chainage import parse_chainage
from ..tables.coordinates import parse_coordinates
from ..tables.numbers import Parsed


def place_crashes(
    settings: Places, layer: Layer, table: Layer, crashes: Crashes, monitor: Monitor
) -> tuple[Placing, Coordinates | None, Crs]:
    """Where on the sections of `layer` the crashes are, their own coordinates, and the CRS."""
    locate, sections = settings.locate, layer.sections()
    route_field = table.choose(settings.crash_route_field, "crash_route_field", *usual_names.ROUTE)
    chainage_field, xy_fields = _location_fields(settings, table, locate, layer.has_lines)
    coordinates, crs = None, layer.crs
    # A point layer with no CRS can still be placed by chainage.
    has_points = table.has_points and (table.crs is not None or not chainage_field)
    if layer.has_lines and (xy_fields or has_points):
        coordinates, crs = _coordinates(settings, layer, table, crashes, xy_fields, monitor)
    monitor.progress(0.3)

    placing = Placing.nowhere(len(crashes))
    if chainage_field:
        references = _chainage(settings, sections, crashes, route_field, chainage_field)
        place_by_chainage(placing, crashes, sections, *references, coordinates, monitor)
        if coordinates is None and layer.has_lines:
            _check_by_unused_coordinates(settings, layer, table, crashes, references, monitor)
    monitor.progress(0.5)
    if coordinates is not None and locate != Locate.CHAINAGE and (placing.section < 0).any():
        match = match_to_sections(sections, table, route_field)
        match = RouteMatch(match.of_section, match.of_row[crashes.first_with(match.of_row >= 0)])
        reach_m = settings.max_distance
        place_by_coordinates(placing, crashes, sections, match, coordinates, reach_m, monitor)
    if locate == Locate.CHAINAGE_FIRST and not chainage_field:
        _try_likely_chainage(settings, sections, crashes, route_field, placing, monitor)
    return placing, coordinates, crs


def _chainage(
    settings: Places, sections: Sections, crashes: Crashes, route_field: str | None, field: str
) -> tuple[RouteMatch, Parsed]:
    """Each crash's route and chainage."""
    table = crashes.table
    match = match_for_chainage(sections, table, route_field, "[[crash_route_field]]")
    with table.reading(field):
        chainage = parse_chainage(table.frame[field], settings.unit)
    rows = crashes.first_with(np.isfinite(chainage.values))
    return RouteMatch(match.of_section, match.of_row[rows]), chainage.take(rows)


def _check_by_unused_coordinates(
    settings: Places,
    layer: Layer,
    table: Layer,
    crashes: Crashes,
    references: tuple[RouteMatch, Parsed],
    monitor: Monitor,
) -> None:
    """Coordinates that were not asked for place no crash, but may show the chainage to be wrong."""
    fields = [str(table.guess(*names)) for names in _usual_coordinates(table)]
    if not fields:
        return
    text = tr(
        "'{0}' and '{1}' only check the chainage. For them to place the crashes that it cannot, "
        "give them as [[x_field]] and [[y_field]]."
    )
    trial = Monitor(is_cancelled=monitor.is_cancelled)
    with suppress(BlackspotError):
        coordinates, _ = _coordinates(settings, layer, table, crashes, fields, trial)
        nowhere = Placing.nowhere(len(crashes))
        place_by_chainage(nowhere, crashes, layer.sections(), *references, coordinates, trial)
        monitor.info(text.format(*fields))
    for one in trial.findings:
        if one.code in ("places_conflict", "places_differ"):
            monitor.record(one)


def _try_likely_chainage(
    settings: Places,
    sections: Sections,
    crashes: Crashes,
    route_field: str | None,
    placing: Placing,
    monitor: Monitor,
) -> None:
    """Places crashes that lack coordinates by a field that looks like chainage, if the user chose
    no location fields and the other crashes prove it right."""
    field, lost = crashes.table.guess(*usual_names.CHAINAGE), placing.reason == Reason.NO_LOCATION
    if field is None or not lost.any():
        return
    advice = tr("'{field}' was not used. If it is the chainage, give it as [[chainage_field]].")
    with suppress(BlackspotError):
        match, chainage = _chainage(settings, sections, crashes, route_field, field)
        if not settings.x_field and chainage_agrees(placing, chainage.values):
            theirs = Parsed(np.where(lost, chainage.values, np.nan), lost & chainage.unreadable)
            place_by_chainage(placing, crashes, sections, match, theirs, None, monitor)
            advice = tr("'{field}' agrees with the coordinates, and places the crashes with none.")
    monitor.info(advice.format(field=field))


def _location_fields(
    settings: Places, table: Layer, locate: Locate, has_lines: bool
) -> tuple[str | None, list[str]]:
    """The chainage field and the two coordinate fields that are to be used, where there are any.

    A chainage field is guessed only as a last resort, since the roads may not have been given
    the police's chainage.
    """
    chainage = table.choose(settings.chainage_field, "chainage_field")
    xy = [table.require(name) for name in (settings.x_field, settings.y_field) if name]
    if len(xy) == 1:
        raise BlackspotError(tr("Give both [[x_field]] and [[y_field]], or neither."))
    by_coordinates = locate == Locate.COORDINATES or (locate != Locate.CHAINAGE and not chainage)
    if by_coordinates and not xy and not table.has_points:
        usual = zip(("x_field", "y_field"), _usual_coordinates(table))
        xy = [str(table.choose("", setting, *names)) for setting, names in usual]
    has_coordinates = has_lines and (bool(xy) or table.has_points)
    if locate == Locate.COORDINATES:
        chainage = None
    elif locate == Locate.CHAINAGE or not has_coordinates:
        chainage = table.choose(settings.chainage_field, "chainage_field", *usual_names.CHAINAGE)
    if not chainage and (locate == Locate.CHAINAGE or not has_coordinates):
        advice = {
            Locate.CHAINAGE_FIRST: tr("Choose [[chainage_field]], or [[x_field]] and [[y_field]]."),
            Locate.COORDINATES: tr("Choose [[x_field]] and [[y_field]], or a point layer."),
            Locate.CHAINAGE: tr("Choose its chainage field ([[chainage_field]])."),
        }[locate]
        raise BlackspotError(
            tr("The crashes in '{table}' cannot be located. {advice}").format(
                table=table.name,
                advice=advice
                if has_lines
                else tr("Sections with no lines need [[chainage_field]]."),
            )
        )
    return chainage, xy


def _usual_coordinates(table: Layer) -> Sequence[Sequence[str]]:
    """The usual names of X and of Y, of the first such pair that the table has both of."""
    pairs = usual_names.COORDINATES
    return next((pair for pair in pairs if all(table.guess(*names) for names in pair)), ())


def _coordinates(
    settings: Places,
    layer: Layer,
    table: Layer,
    crashes: Crashes,
    fields: list[str],
    monitor: Monitor,
) -> tuple[Coordinates, Crs]:
    if fields:
        x, y = (parse_coordinates(table.frame[name]) for name in fields)
        xy, unreadable = np.column_stack([x.values, y.values]), x.unreadable | y.unreadable
        crs = _likely_crs(layer, table, xy, monitor) if settings.xy_crs is None else settings.xy_crs
        points = table.place(xy, crs)
    else:
        crs = settings.xy_crs if table.crs is None else table.crs
        points, unreadable = replace(table, crs=crs).points(), np.zeros(len(table), dtype=bool)
    rows = crashes.first_with(points.placed & (points.xy != 0).any(axis=1))
    return Coordinates(points.take(rows), unreadable[rows], lambda xy: table.place(xy, crs)), crs


def _likely_crs(layer: Layer, table: Layer, xy: np.ndarray, monitor: Monitor) -> Crs:
    """WGS 84 or the roads' CRS, whichever puts more of the coordinates among the roads."""
    sample = xy[are_finite(xy) & (xy != 0).any(axis=1)]
    sample = sample[:: len(sample) // 1000 + 1]
    either_way = np.concatenate([sample, sample[:, ::-1]])

    def among_roads(crs: Crs) -> int:
        return int(layer.lines().surround(table.place(either_way, crs).ground).sum())

    # On a local grid whose origin is near the roads, degrees would pass for metres too.
    are_small = 2 * (np.abs(sample) <= 360).all(axis=1).sum() >= len(sample)
    as_degrees = among_roads(layer.projection.wgs84())
    if not (are_small and as_degrees) and among_roads(layer.crs) > as_degrees:
        text = tr("[[xy_crs]] was not given, so the coordinates are taken to be in the roads' CRS.")
        monitor.warn(text, "crs_assumed")
        return layer.crs
    if not are_small:
        text = tr(
            "The coordinates in '{table}' are neither degrees nor in the roads' CRS. Give "
            "their CRS ([[xy_crs]])."
        )
        raise BlackspotError(text.format(table=table.name))
    monitor.info(tr("[[xy_crs]] was not given, so the coordinates are taken as WGS 84."))
    return layer.projection.wgs84()
