"""Splitting routes into tangents and curves, from their lines or from their design."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters import geometry as shared
from ..styles.alignment import style_elements, style_vertical


class DetectCurves(Algorithm):
    title = tr("Detect curves")
    help_text = tr(
        "Splits routes into tangents and circular curves, each with its radius, deflection, "
        "turn and chainage, and into grades, crests and sags where there are heights.\n\n"
        "Whole elements are fitted to the line, whose noise is measured, so nothing needs "
        "tuning. A curve includes its transitions, and has the radius of its arc. 'radius_ok' "
        "is 0 where the vertices are too few or too noisy to support the radius.\n\n"
        "Where the design is known, use it: give a LandXML file as the roads, or a table of "
        "as-built curves. Give sections, and not raw lines, to have the posts' chainage."
    )
    number_outputs = {"N_CURVES": tr("Curves"), "N_UNSURE": tr("Curves whose radius is unsure")}
    output_fields = {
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

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Roads, sections or a LandXML file")).help(
                "Lines, a LandXML file, or a table of curves if there are no lines."
            ),
            p.field("ROUTE_FIELD", tr("Route field")).help(
                "The road's number or name. If empty, a field such as 'route' or 'road'."
            ),
            shared.dem_parameter(),
            p.source("CURVE_TABLE", tr("As-built curves"), optional=True).help(
                "A table with route, from_km, to_km and radius_m, and perhaps turn and "
                "superelev. Its curves replace the fitted ones under them."
            ),
            p.unit().help("The unit of the curve table's chainage, of M values, and of labels."),
            *p.advanced(
                *shared.limit_parameters(),
                shared.height_unit_parameter(),
                p.crs("XY_CRS", tr("CRS of the LandXML file")).help(
                    "If the file does not name it."
                ),
            ),
            p.sink("OUTPUT", tr("Tangents and curves")).help("One row an element, in order."),
            p.extra_sink("VERTICAL", tr("Grades, crests and sags")).help(
                "The vertical alignment. Grades are positive uphill along the chainage."
            ),
        ]

    def reads_itself(self, value: Any) -> bool:
        return super().reads_itself(value) or _is_design(value)

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.detect_curves import Detecting, detect_curves, read_design

        path, settings, monitor = run.source_path("INPUT"), run.settings(Detecting), run.monitor
        if _is_design(path):
            found = read_design(Path(path), run.projection, settings, monitor)
            if run.has("CURVE_TABLE") or run.has("DEM"):
                text = tr("With a LandXML file, the curve table and the DEM are not used.")
                monitor.warn(text, "setting_unused")
        else:
            roads, table = run.read("INPUT"), run.read_optional("CURVE_TABLE")
            found = detect_curves(roads, table, run.dem(), settings, monitor, run.wants("VERTICAL"))
        run.write("OUTPUT", found.plan, style_elements)
        if found.profile is not None:
            run.write("VERTICAL", found.profile, style_vertical)
        elif run.wants("VERTICAL"):
            text = tr("There are no heights, so [[vertical]] is not written. Give a DEM.")
            monitor.warn(text, "values_missing")
        plan = found.plan.frame
        curves, unsure = (plan["element"] == "curve").sum(), (plan["radius_ok"] == 0).sum()
        text = tr("Curves: {curves:,}, of which {unsure:,} have an unsure radius.")
        monitor.info(text.format(curves=curves, unsure=unsure))
        return {"N_CURVES": curves, "N_UNSURE": unsure}


def _is_design(value: Any) -> bool:
    from ...core.alignment.landxml import is_landxml

    return isinstance(value, str) and is_landxml(value)
