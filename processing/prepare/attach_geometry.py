"""Measuring each section's bends, hills and junctions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.i18n import tr
from .. import alignment_parameters as shared
from .. import parameters as p
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ...core.layer import Layer
    from ...core.monitor import Monitor
    from ...core.routes.geometry import Lines, Points
    from ..run import Run

_JUNCTION_DISTANCE_M = 20.0
_CLEARANCE_M = 6.0
_EYE_HEIGHT_M = 1.05
_OBJECT_HEIGHT_M = 0.3


class AttachGeometry(Algorithm):
    def displayName(self) -> str:
        return tr("Attach geometry")

    def help_text(self) -> str:
        return tr(
            "Measures each section's curvature, curves, grades, junctions and sight distance from "
            "its line, for use as terms of a crash model.\n\n"
            "Sections are joined into routes first, so a curve astride a post is seen whole, and "
            "counts once, in the section that holds its middle. Extra vertices and digitising "
            "jitter do not add curvature. A section with no curve has no radius.\n\n"
            "Grades need heights, from a DEM or from the lines' Z values. A DEM shows the ground, "
            "so it is wrong on bridges and in tunnels.\n\n"
            "Sight distance is an estimate from geometry, which knows nothing of trees or "
            "buildings. It is the distance at which a low object is still seen over crests and "
            "across curves, with the stated clearance beside the road, up to 800 m."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("Sections, or any road lines."), [p.LINES]),
            *geometry_parameters(),
            *p.advanced(*_sight_parameters(), *shared.limit_parameters()),
            p.sink(
                "OUTPUT",
                tr("Sections with geometry"),
                tr("The sections, with the geometry's fields."),
                p.LINES,
            ),
        ]

    def output_fields(self) -> dict[str, str]:
        return {
            "curv_degkm": tr("Curvature (degrees per km)"),
            "n_hcurves": tr("Horizontal curves"),
            "min_radius": tr("Least radius (m)"),
            "avg_radius": tr("Mean radius (m)"),
            "curve_pct": tr("Length on curves (%)"),
            "n_unsure": tr("Curves whose radius is unsure"),
            "rise_fall": tr("Rise and fall (m per km)"),
            "grade_avg": tr("Mean grade (%)"),
            "grade_max": tr("Steepest grade (%)"),
            "n_vcurves": tr("Vertical curves"),
            "n_grades": tr("Grades"),
            "junc_km": tr("Junctions per km"),
            "sight_m": tr("Mean sight distance (m)"),
            "sight_min": tr("Least sight distance (m)"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        run.write("OUTPUT", attach_geometry(run, run.read("INPUT"), run.monitor))
        return {}


def geometry_parameters() -> list[p.Parameter]:
    """Those that apply with or without the curve fields."""
    return [
        shared.dem_parameter(),
        p.source(
            "JUNCTIONS",
            tr("Junctions or side roads"),
            tr(
                "Points at junctions, or road lines, which count where they meet or cross a "
                "section. The lines may include the sections' own roads."
            ),
            [p.POINTS, p.LINES],
            optional=True,
        ),
        *p.advanced(
            p.number(
                "JUNCTION_DISTANCE",
                tr("Greatest distance to a junction (m)"),
                tr("How near a point or a side road must come to a section to count."),
                default=_JUNCTION_DISTANCE_M,
                minimum=1,
                maximum=200,
                decimals=1,
            ),
            shared.height_unit_parameter(),
        ),
    ]


def attach_geometry(run: Run, layer: Layer, monitor: Monitor, with_curves: bool = True) -> Layer:
    """Without `with_curves` it is many times faster, and gives only `curv_degkm`, `rise_fall`,
    `grade_avg`, `grade_max` and `junc_km`.
    """
    from ...core.alignment.section_geometry import Options, measure_sections
    from ...core.alignment.sight import Sight

    options = Options(
        terrain=shared.read_terrain(run, layer),
        height_unit_m=shared.height_unit_m(run),
        junctions=_junctions(run),
        junction_reach_m=run.optional_number("JUNCTION_DISTANCE") or _JUNCTION_DISTANCE_M,
        with_curves=with_curves,
        limits=shared.read_limits(run),
        sight=Sight(
            run.optional_number("CLEARANCE") or _CLEARANCE_M,
            run.optional_number("EYE_HEIGHT") or _EYE_HEIGHT_M,
            run.optional_number("OBJECT_HEIGHT") or _OBJECT_HEIGHT_M,
        ),
    )
    return layer.with_fields(measure_sections(layer.sections(), options, monitor))


def _sight_parameters() -> list[p.Parameter]:
    return [
        p.number(
            "CLEARANCE",
            tr("Clearance beside the road (m)"),
            tr("From the driver's path to whatever hides the inside of a curve."),
            default=_CLEARANCE_M,
            minimum=0.5,
            decimals=1,
        ),
        p.number(
            "EYE_HEIGHT",
            tr("Height of the driver's eye (m)"),
            tr("For sight distance over crests."),
            default=_EYE_HEIGHT_M,
            minimum=0.1,
            decimals=2,
        ),
        p.number(
            "OBJECT_HEIGHT",
            tr("Height of the object to be seen (m)"),
            tr("For sight distance over crests. Jacobs's models take 0.3 m."),
            default=_OBJECT_HEIGHT_M,
            minimum=0.01,
            decimals=2,
        ),
    ]


def _junctions(run: Run) -> Points | Lines | None:
    layer = run.read_optional("JUNCTIONS", allow_empty=True)
    if layer is None:
        return None
    return layer.lines() if layer.has_lines else layer.all_points()[0]
