"""Splitting routes into tangents and curves, from their lines or from their design."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..alignment import as_built, elements
from ..alignment.design import Elements, design_elements
from ..alignment.heights import Dem
from ..alignment.landxml import on_grid, read_landxml
from ..checks import kinds
from ..checks.traffic import read_aadt
from ..choices import HeightUnit
from ..errors import BlackspotError
from ..layer import Layer
from ..monitor import Monitor
from ..projection import Crs, Projection
from ..reading.location.routes import route_columns
from ..reading.roads import find_road_route, find_traffic
from ..routes.building import RouteSource, build_routes
from ..routes.cutting import Cutting
from ..routes.overlay import weighted_mean
from ..routes.routes import Routes
from ..settings import CurveLimits
from ..units import Unit


@dataclass(frozen=True)
class Detecting:
    route_field: str = ""
    unit: Unit = Unit.KILOMETRES
    limits: CurveLimits = CurveLimits()
    height_unit: HeightUnit = HeightUnit.METRES
    xy_crs: Crs = None


@dataclass(frozen=True, eq=False)
class Alignment:
    """`plan` has the tangents and curves, and `profile` the grades, crests and sags."""

    plan: Layer
    profile: Layer | None = None


def detect_curves(
    roads: Layer,
    table: Layer | None,
    dem: Dem | None,
    settings: Detecting,
    monitor: Monitor,
    with_profile: bool = True,
) -> Alignment:
    """`table` lists as-built curves, and so do `roads` if they have no geometry."""
    unit = settings.unit
    # The elements are new rows. Only a listed curve rests on an earlier step, for its chainage.
    monitor.inherited[:] = [
        one for one in monitor.inherited if table is not None and one.step == kinds.ROADS
    ]
    route_field = find_road_route(roads, settings.route_field, False, monitor) or None
    if roads.shapes is None:
        curves = as_built.read_curves(roads, route_field, unit, monitor)
        return Alignment(roads.with_table(as_built.listed_elements(curves, unit)))
    routes = _routes(roads, route_field, unit, monitor)
    if table is None:
        _excuse_chainage(monitor)
    else:
        listed = as_built.read_curves(table, next(iter(route_columns(table)), None), unit, monitor)
    heights = (dem(roads) if dem else None, settings.height_unit.metres) if with_profile else None
    found = elements.fit_alignment(routes, settings.limits, heights, monitor.stage(0.1, 0.95))
    curves = found.curves
    if table is not None:
        curves = as_built.with_listed(routes, curves, table, listed, monitor)

    def as_layer(made: Cutting, fields: pd.DataFrame) -> Layer:
        places = made.table(Unit.MILES if roads.find("from_mi") else unit)
        return roads.with_table(places).with_fields(fields).with_lines(made.lines)

    made, fields = elements.horizontal_elements(routes, curves)
    monitor.check()
    plan = as_layer(made, fields.assign(**_traffic(roads, made)))
    if len(found.profile) == 0:
        return Alignment(plan)
    made = elements.cut_at(routes, found.profile)
    return Alignment(plan, as_layer(made, elements.vertical_fields(found.profile)))


def read_design(
    path: Path, projection: Projection, settings: Detecting, monitor: Monitor
) -> Alignment:
    """From a LandXML file. Without a projected CRS the elements have no lines."""
    try:
        file = read_landxml(path, monitor)
        crs = settings.xy_crs or projection.named(file.crs)
        is_grid = crs is not None and not projection.is_geographic(crs)
        file, scale = on_grid(file, projection.unit_m(crs) if is_grid else None, monitor)
        plan, profile = design_elements(file, settings.unit, monitor)
    except BlackspotError as error:
        raise BlackspotError(f"'{path.name}': {error}") from error

    def as_layer(designed: Elements) -> Layer:
        layer = Layer(path.stem, designed.table, crs=crs, projection=projection, monitor=monitor)
        if scale is None:
            return layer
        return replace(layer.with_lines(designed.scaled(scale).lines), derived={})

    return Alignment(as_layer(plan), None if profile is None else as_layer(profile))


def _excuse_chainage(monitor: Monitor) -> None:
    """Curves are fitted to the lines, so a fault in the chainage spoils only their labels."""
    monitor.excuse_as_labels(
        lambda one: one.level > 0 and kinds.kinds()[one.code].step == kinds.ROADS
    )


def _routes(roads: Layer, route_field: str | None, unit: Unit, monitor: Monitor) -> Routes:
    sections, lines = roads.sections(), roads.lines()
    if sections.has_chainage and route_field == roads.find("route"):
        return sections.routes
    source = RouteSource(route_field, unit=unit)
    if sections.has_chainage:
        source = RouteSource(route_field, roads.find("from_km"), roads.find("to_km"))
    routes, problems = build_routes(roads, lines, monitor.stage(0, 0.1), source)
    problems.log(monitor)
    return routes


def _traffic(roads: Layer, made: Cutting) -> dict[str, Any]:
    name = find_traffic(roads, "", False, roads.monitor)
    if not name:
        return {}
    aadt, (element, row, metres) = read_aadt(roads, name, roads.monitor), made.sources()
    return {"aadt": weighted_mean(element, aadt[row], metres, len(made))}
