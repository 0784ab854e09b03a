"""Splitting routes into tangents and curves, from their lines or from their design."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.settings import Geometry
from ...core.tables import usual_names
from .. import parameters as p
from ..algorithm import Algorithm
from ..parameters import geometry as shared

if TYPE_CHECKING:
    import pandas as pd
    from qgis.core import QgsCoordinateReferenceSystem

    from ...core.alignment.design import Elements
    from ...core.layer import Layer
    from ...core.routes.cutting import Cutting
    from ...core.routes.routes import Routes
    from ..run import Run


class DetectCurves(Algorithm):
    def displayName(self) -> str:
        return tr("Detect curves")

    def help_text(self) -> str:
        return tr(
            "Splits routes into tangents and circular curves, each with its radius, deflection, "
            "turn and chainage, and into grades, crests and sags where there are heights.\n\n"
            "Whole elements are fitted to the line, whose noise is measured, so nothing needs "
            "tuning. A curve includes its transitions, and has the radius of its arc. 'radius_ok' "
            "is 0 where the vertices are too few or too noisy to support the radius.\n\n"
            "Where the design is known, use it: give a LandXML file as the roads, or a table of "
            "as-built curves. Give sections, and not raw lines, to have the posts' chainage."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source(
                "INPUT",
                tr("Roads, sections or a LandXML file"),
                tr("Lines, a LandXML file, or a table of curves if there are no lines."),
            ),
            p.field(
                "ROUTE_FIELD",
                tr("Route field"),
                tr("The road's number or name. If empty, a field such as 'route' or 'road'."),
            ),
            shared.dem_parameter(),
            p.source(
                "CURVE_TABLE",
                tr("As-built curves"),
                tr(
                    "A table with route, from_km, to_km and radius_m, and perhaps turn and "
                    "superelev. Its curves replace the fitted ones under them."
                ),
                optional=True,
            ),
            p.unit(tr("The unit of the curve table's chainage, of M values, and of labels.")),
            *p.advanced(
                *shared.limit_parameters(),
                shared.height_unit_parameter(),
                p.crs("XY_CRS", tr("CRS of the LandXML file"), tr("If the file does not name it.")),
            ),
            p.sink("OUTPUT", tr("Tangents and curves"), tr("One row an element, in order.")),
            p.sink(
                "VERTICAL",
                tr("Grades, crests and sags"),
                tr("The vertical alignment. Grades are positive uphill along the chainage."),
                optional=True,
                by_default=False,
            ),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_CURVES": tr("Curves"), "N_UNSURE": tr("Curves whose radius is unsure")}

    def output_fields(self) -> dict[str, str]:
        return {
            "line_id": tr("Unbroken line"),
            "element": tr("Element"),
            "radius_m": tr("Radius (m)"),
            "turn": tr("Turn, facing rising chainage"),
            "defl_deg": tr("Deflection (degrees)"),
            "radius_ok": tr("Radius is supported (1 = yes)"),
            "source": tr("Source"),
            "spiral": tr("Transitions (1 = both ends)"),
            "superelev": tr("Superelevation"),
            "grade_pct": tr("Mean grade (%)"),
            "grade_in": tr("Grade at the start (%)"),
            "grade_out": tr("Grade at the end (%)"),
            "k_value": tr("K (m for each 1% of grade)"),
        }

    def reads_itself(self, value: Any) -> bool:
        from ...core.alignment.landxml import is_landxml

        return super().reads_itself(value) or (isinstance(value, str) and is_landxml(value))

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.alignment.landxml import is_landxml
        from ..styles.alignment import style_elements, style_vertical

        path = run.source_path("INPUT")
        plan, profile = _from_landxml(run, Path(path)) if is_landxml(path) else _from_layer(run)
        run.write("OUTPUT", plan, style_elements)
        if profile is not None:
            run.write("VERTICAL", profile, style_vertical)
        elif run.wants("VERTICAL"):
            run.monitor.warn(tr("There are no heights, so VERTICAL is not written. Give a DEM."))
        numbers = {
            "N_CURVES": (plan.frame["element"] == "curve").sum(),
            "N_UNSURE": (plan.frame["radius_ok"] == 0).sum(),
        }
        run.monitor.info(
            tr("Curves: {N_CURVES:,}, of which {N_UNSURE:,} have an unsure radius.").format(
                **numbers
            )
        )
        return numbers


def _from_layer(run: Run) -> tuple[Layer, Layer | None]:
    from ...core.alignment import as_built, elements

    roads, monitor = run.read("INPUT"), run.monitor
    route_field = run.field("ROUTE_FIELD", roads, *usual_names.ROUTE)
    if roads.shapes is None:
        curves = as_built.read_curves(roads, route_field, run.unit(), monitor)
        return roads.with_table(as_built.listed_elements(curves, run.unit())), None
    listed = None
    if (table := run.read_optional("CURVE_TABLE")) is not None:
        listed = as_built.read_curves(table, table.guess(*usual_names.ROUTE), run.unit(), monitor)
    routes = _routes(run, roads, route_field)
    from ...core.alignment.curves import Limits

    dem, settings = run.dem(), run.settings(Geometry)
    heights = None if dem is None else dem(roads), settings.height_unit.metres
    found = elements.fit_alignment(
        routes,
        Limits(settings.limits.min_deflection, settings.limits.max_radius),
        heights if run.wants("VERTICAL") else None,
        monitor.stage(0.1, 0.95),
    )
    curves = found.curves
    if table is not None and listed is not None:
        curves = as_built.with_listed(routes, curves, table, listed, monitor)
    made, fields = elements.horizontal_elements(routes, curves)
    monitor.check()
    plan = _as_layer(run, roads, made, fields.assign(**_traffic(roads, made)))
    if len(found.profile) == 0:
        return plan, None
    made = elements.cut_at(routes, found.profile)
    return plan, _as_layer(run, roads, made, elements.vertical_fields(found.profile))


def _routes(run: Run, roads: Layer, route_field: str | None) -> Routes:
    from ...core.routes.building import RouteSource, build_routes

    sections, lines = roads.sections(), roads.lines()
    if sections.has_chainage and route_field == roads.find("route"):
        return sections.routes
    source = RouteSource(route_field, unit=run.unit())
    if sections.has_chainage:
        source = RouteSource(route_field, roads.find("from_km"), roads.find("to_km"))
    routes, problems = build_routes(roads, lines, run.monitor.stage(0, 0.1), source)
    problems.log(run.monitor)
    return routes


def _traffic(roads: Layer, made: Cutting) -> dict[str, Any]:
    from ...core.routes.overlay import weighted_mean

    name = roads.guess(*usual_names.AADT)
    if name is None:
        return {}
    element, row, metres = made.sources()
    return {"aadt": weighted_mean(element, roads.numbers(name)[row], metres, len(made))}


def _as_layer(run: Run, roads: Layer, made: Cutting, fields: pd.DataFrame) -> Layer:
    from ...core.units import Unit

    unit = Unit.MILES if roads.find("from_mi") else run.unit()
    return roads.with_table(made.table(unit)).with_fields(fields).with_lines(made.lines)


def _from_landxml(run: Run, path: Path) -> tuple[Layer, Layer | None]:
    from qgis.core import QgsCoordinateReferenceSystem

    from ...core.alignment.design import design_elements
    from ...core.alignment.landxml import on_grid, read_landxml
    from ...core.layer import Layer

    try:
        file = read_landxml(path, run.monitor)
        crs = run.crs("XY_CRS") or QgsCoordinateReferenceSystem(file.crs)
        file, scale = on_grid(file, _grid_unit_m(crs), run.monitor)
        plan, profile = design_elements(file, run.unit(), run.monitor)
    except BlackspotError as error:
        raise BlackspotError(f"'{path.name}': {error}") from error
    if run.has("CURVE_TABLE") or run.has("DEM"):
        run.monitor.warn(tr("With a LandXML file, the curve table and the DEM are not used."))

    def as_layer(elements: Elements) -> Layer:
        layer = Layer(
            path.stem,
            elements.table,
            crs=crs if crs.isValid() else None,
            projection=run.projection,
            monitor=run.monitor,
        )
        if scale is None:
            return layer
        return replace(layer.with_lines(elements.scaled(scale).lines), derived={})

    return as_layer(plan), None if profile is None else as_layer(profile)


def _grid_unit_m(crs: QgsCoordinateReferenceSystem) -> float | None:
    """The metres in a unit of the CRS, if it is projected. QGIS knows only the common units."""
    from osgeo import osr

    if not crs.isValid() or crs.isGeographic():
        return None
    return osr.SpatialReference(crs.toWkt()).GetLinearUnits()
