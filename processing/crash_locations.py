"""The parameters that say where crashes are, and placing the crashes by them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from enum import IntEnum
from typing import TYPE_CHECKING

from ..core.errors import BlackspotError
from ..core.i18n import tr
from ..core.tables import usual_names
from . import parameters as p

if TYPE_CHECKING:
    import numpy as np
    from qgis.core import QgsCoordinateReferenceSystem

    from ..core.crashes.placing import Coordinates, Placing
    from ..core.crashes.records import Crashes
    from ..core.layer import Layer
    from ..core.monitor import Monitor
    from ..core.routes.referencing import RouteMatch
    from ..core.routes.sections import Sections
    from ..core.tables.numbers import Parsed
    from .run import Run


class Locate(IntEnum):
    CHAINAGE_FIRST = 0
    COORDINATES = 1
    CHAINAGE = 2


def location_parameters() -> list[p.Parameter]:
    ways = [tr("Chainage where given, else coordinates"), tr("Coordinates"), tr("Chainage")]
    return [
        p.choice(
            "LOCATE",
            tr("Locate crashes by"),
            tr("With the first choice, coordinates also stand in where a chainage fits nowhere."),
            ways,
        ),
        p.field(
            "CRASH_ROUTE_FIELD",
            tr("Crashes: route field"),
            tr("A crash's own route beats the nearest line. If empty, a field such as 'route'."),
            "CRASHES",
        ),
        p.field(
            "CHAINAGE_FIELD",
            tr("Crashes: chainage field"),
            tr("Written as 12.345, 12+345, km 12+345, PK 12,5 or 012+0.244."),
            "CRASHES",
        ),
        p.field(
            "X_FIELD",
            tr("Crashes: longitude or easting field"),
            tr("If empty, the layer's points, or else a field such as 'longitude'."),
            "CRASHES",
        ),
        p.field(
            "Y_FIELD",
            tr("Crashes: latitude or northing field"),
            tr("Degrees may be written with minutes and seconds."),
            "CRASHES",
        ),
        p.crs(
            "XY_CRS",
            tr("Crashes: CRS of those two fields"),
            tr("If empty, WGS 84 or the roads' CRS, whichever puts the crashes among the roads."),
        ),
        p.number(
            "MAX_DISTANCE",
            tr("Farthest crash from the road (m)"),
            tr("A crash whose coordinates are farther than this from every section is rejected."),
            default=50,
            minimum=0,
            decimals=1,
        ),
    ]


def place_crashes(
    run: Run, layer: Layer, table: Layer, crashes: Crashes, monitor: Monitor
) -> tuple[Placing, Coordinates | None, QgsCoordinateReferenceSystem]:
    """Where on the sections of `layer` the crashes are, their own coordinates, and the CRS."""
    from ..core.crashes.placing import Placing, place_by_chainage, place_by_coordinates
    from ..core.routes.referencing import RouteMatch, match_to_sections

    locate, sections = Locate(run.choice("LOCATE")), layer.sections()
    route_field = run.field("CRASH_ROUTE_FIELD", table, *usual_names.ROUTE)
    chainage_field, xy_fields = _location_fields(run, table, locate, layer.has_lines)
    coordinates, crs = None, layer.crs
    # A point layer with no CRS can still be placed by chainage.
    has_points = table.has_points and (table.crs is not None or not chainage_field)
    if layer.has_lines and (xy_fields or has_points):
        coordinates, crs = _coordinates(run, layer, table, crashes, xy_fields, monitor)
    monitor.progress(0.3)

    placing = Placing.nowhere(len(crashes))
    if chainage_field:
        references = _chainage(run, sections, crashes, route_field, chainage_field)
        place_by_chainage(placing, crashes, sections, *references, coordinates, monitor)
    monitor.progress(0.5)
    if coordinates is not None and locate != Locate.CHAINAGE and (placing.section < 0).any():
        match = match_to_sections(sections, table, route_field)
        match = RouteMatch(match.of_section, match.of_row[crashes.first_with(match.of_row >= 0)])
        reach_m = run.number("MAX_DISTANCE")
        place_by_coordinates(placing, crashes, sections, match, coordinates, reach_m, monitor)
    if locate == Locate.CHAINAGE_FIRST and not chainage_field:
        _try_likely_chainage(run, sections, crashes, route_field, placing, monitor)
    return placing, coordinates, crs


def _chainage(
    run: Run, sections: Sections, crashes: Crashes, route_field: str | None, field: str
) -> tuple[RouteMatch, Parsed]:
    """Each crash's route and chainage."""
    import numpy as np

    from ..core.routes.referencing import RouteMatch, match_for_chainage
    from ..core.tables.chainage import parse_chainage

    table = crashes.table
    match = match_for_chainage(sections, table, route_field, "CRASH_ROUTE_FIELD")
    with table.reading(field):
        chainage = parse_chainage(table.frame[field], run.unit())
    rows = crashes.first_with(np.isfinite(chainage.values))
    return RouteMatch(match.of_section, match.of_row[rows]), chainage.take(rows)


def _try_likely_chainage(
    run: Run,
    sections: Sections,
    crashes: Crashes,
    route_field: str | None,
    placing: Placing,
    monitor: Monitor,
) -> None:
    """Places crashes that lack coordinates by a field that looks like chainage, if the user chose
    no location fields and the other crashes prove it right."""
    import numpy as np

    from ..core.crashes.placing import Reason, chainage_agrees, place_by_chainage
    from ..core.tables.numbers import Parsed

    field, lost = crashes.table.guess(*usual_names.CHAINAGE), placing.reason == Reason.NO_LOCATION
    if field is None or not lost.any():
        return
    advice = tr("'{field}' was not used. If it is the chainage, give it as CHAINAGE_FIELD.")
    with suppress(BlackspotError):
        match, chainage = _chainage(run, sections, crashes, route_field, field)
        if not run.has("X_FIELD") and chainage_agrees(placing, chainage.values):
            theirs = Parsed(np.where(lost, chainage.values, np.nan), lost & chainage.unreadable)
            place_by_chainage(placing, crashes, sections, match, theirs, None, monitor)
            advice = tr("'{field}' agrees with the coordinates, and places the crashes with none.")
    monitor.info(advice.format(field=field))


def _location_fields(
    run: Run, table: Layer, locate: Locate, has_lines: bool
) -> tuple[str | None, list[str]]:
    """The chainage field and the two coordinate fields that are to be used, where there are any.

    A chainage field is guessed only as a last resort, since the roads may not have been given
    the police's chainage.
    """
    chainage = run.field("CHAINAGE_FIELD", table)
    xy = [name for key in ("X_FIELD", "Y_FIELD") if (name := run.field(key, table))]
    if len(xy) == 1:
        raise BlackspotError(tr("Give both X_FIELD and Y_FIELD, or neither."))
    by_coordinates = locate == Locate.COORDINATES or (locate != Locate.CHAINAGE and not chainage)
    for pair in usual_names.COORDINATES if by_coordinates and not table.has_points else ():
        if not xy and all(table.guess(*names) for names in pair):
            xy = [
                str(run.field(key, table, *names))
                for key, names in zip(("X_FIELD", "Y_FIELD"), pair)
            ]
    has_coordinates = has_lines and (bool(xy) or table.has_points)
    if locate == Locate.COORDINATES:
        chainage = None
    elif locate == Locate.CHAINAGE or not has_coordinates:
        chainage = run.field("CHAINAGE_FIELD", table, *usual_names.CHAINAGE)
    if not chainage and (locate == Locate.CHAINAGE or not has_coordinates):
        advice = {
            Locate.CHAINAGE_FIRST: tr("Choose CHAINAGE_FIELD, or X_FIELD and Y_FIELD."),
            Locate.COORDINATES: tr("Choose X_FIELD and Y_FIELD, or a point layer."),
            Locate.CHAINAGE: tr("Choose its chainage field (CHAINAGE_FIELD)."),
        }[locate]
        raise BlackspotError(
            tr("The crashes in '{table}' cannot be located. {advice}").format(
                table=table.name,
                advice=advice if has_lines else tr("Sections with no lines need CHAINAGE_FIELD."),
            )
        )
    return chainage, xy


def _coordinates(
    run: Run, layer: Layer, table: Layer, crashes: Crashes, fields: list[str], monitor: Monitor
) -> tuple[Coordinates, QgsCoordinateReferenceSystem]:
    import numpy as np

    from ..core.crashes.placing import Coordinates
    from ..core.tables.coordinates import parse_coordinates

    if fields:
        x, y = (parse_coordinates(table.frame[name]) for name in fields)
        xy, unreadable = np.column_stack([x.values, y.values]), x.unreadable | y.unreadable
        crs = run.crs("XY_CRS") or _likely_crs(layer, table, xy, monitor)
        points = table.place(xy, crs)
    else:
        crs = table.crs or run.crs("XY_CRS")
        points, unreadable = replace(table, crs=crs).points(), np.zeros(len(table), dtype=bool)
    rows = crashes.first_with(points.placed & (points.xy != 0).any(axis=1))
    return Coordinates(points.take(rows), unreadable[rows], lambda xy: table.place(xy, crs)), crs


def _likely_crs(
    layer: Layer, table: Layer, xy: np.ndarray, monitor: Monitor
) -> QgsCoordinateReferenceSystem:
    """WGS 84 or the roads' CRS, whichever puts more of the coordinates among the roads."""
    import numpy as np

    sample = xy[np.isfinite(xy).all(axis=1) & (xy != 0).any(axis=1)]
    sample = sample[:: len(sample) // 1000 + 1]
    either_way = np.concatenate([sample, sample[:, ::-1]])

    def among_roads(crs: QgsCoordinateReferenceSystem) -> int:
        return int(layer.lines().surround(table.place(either_way, crs).ground).sum())

    # On a local grid whose origin is near the roads, degrees would pass for metres too.
    are_small = 2 * (np.abs(sample) <= 360).all(axis=1).sum() >= len(sample)
    as_degrees = among_roads(layer.projection.wgs84())
    if not (are_small and as_degrees) and among_roads(layer.crs) > as_degrees:
        monitor.warn(
            tr("XY_CRS was not given, so the coordinates are taken to be in the roads' CRS.")
        )
        return layer.crs
    if not are_small:
        raise BlackspotError(
            tr(
                "The coordinates in '{table}' are neither degrees nor in the roads' CRS. Give "
                "their CRS (XY_CRS)."
            ).format(table=table.name)
        )
    monitor.info(tr("XY_CRS was not given, so the coordinates are taken as WGS 84."))
    return layer.projection.wgs84()
