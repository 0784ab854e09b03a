"""Measuring each section's bends, hills and junctions."""

from __future__ import annotations

from ...core.i18n import tr
from ...core.settings import Geometry
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.geometry import geometry_parameters, limit_parameters


class AttachGeometry(Algorithm):
    title = tr("Attach geometry")
    help_text = tr(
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
    output_fields = {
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

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), [p.LINES]).help("Sections, or any road lines."),
            *geometry_parameters(),
            *p.advanced(*_sight_parameters(), *limit_parameters()),
            p.sink("OUTPUT", tr("Sections with geometry"), p.LINES).help(
                "The sections, with the geometry's fields."
            ),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.attach_geometry import attach_geometry

        sections, junctions = run.read("INPUT"), run.read_optional("JUNCTIONS", allow_empty=True)
        sections = attach_geometry(
            sections, junctions, run.dem(), run.settings(Geometry), run.monitor
        )
        run.write_result("OUTPUT", sections)
        return {}


def _sight_parameters() -> list[p.Parameter]:
    return [
        p.setting(Geometry, "CLEARANCE", tr("Clearance beside the road (m)"), decimals=1).help(
            "From the driver's path to whatever hides the inside of a curve."
        ),
        p.setting(Geometry, "EYE_HEIGHT", tr("Height of the driver's eye (m)"), decimals=2).help(
            "For sight distance over crests."
        ),
        p.setting(
            Geometry, "OBJECT_HEIGHT", tr("Height of the object to be seen (m)"), decimals=2
        ).help("For sight distance over crests. Jacobs's models take 0.3 m."),
    ]
