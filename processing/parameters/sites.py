"""The sites of a survey, and the sections that its results are given to."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...core.i18n import tr
from ...core.settings import Places
from .. import parameters as p

if TYPE_CHECKING:
    from ...core.steps.survey_sites import Surveyed
    from ..run import Run


def site_parameter() -> p.Parameter:
    return p.field("SITE_FIELD", tr("Site")).help(
        "If empty, a field such as 'site' or 'station'; else rows at one place are one site."
    )


def place_parameters() -> list[p.Parameter]:
    return [
        p.source("SECTIONS", tr("Sections"), optional=True).help(
            "Sections to give the results to. Sites are found by chainage, else as points."
        ),
        p.field("ROUTE_FIELD", tr("Route of the site")).help("If empty, 'route' or 'road'."),
        p.field("CHAINAGE_FIELD", tr("Chainage of the site")).help(
            "Such as 12.345 or 12+345. If empty, 'chainage' or 'km'."
        ),
        *p.advanced(
            p.unit().help("The unit of the sites' chainage."),
            p.field("X_FIELD", tr("Longitude or easting")).help(
                "For a table with no points. If empty, 'longitude'."
            ),
            p.field("Y_FIELD", tr("Latitude or northing")).help(
                "For a table with no points. If empty, 'latitude'."
            ),
            p.crs("XY_CRS", tr("CRS of the coordinates")).help("If empty, WGS 84."),
            p.setting(
                Places, "MAX_DISTANCE", tr("Greatest distance from the road (m)"), decimals=1
            ).help("A site given as a point further off than this lies on no section."),
        ),
    ]


def sections_output(label: str) -> p.Parameter:
    return p.sink("OUTPUT_SECTIONS", label, optional=True).help(
        "The sections with the new fields. Written only if sections are given."
    )


def site_aliases() -> dict[str, str]:
    return {"site": tr("Site"), "route": tr("Route"), "km": tr("Chainage (km)")}


def write_survey(run: Run, found: Surveyed) -> None:
    run.write("OUTPUT", found.sites)
    if found.sections is None:
        if run.parameters.get("OUTPUT_SECTIONS"):
            run.monitor.info(tr("No sections were given, so only the sites are written."))
    elif run.wants("OUTPUT_SECTIONS"):
        run.write_result("OUTPUT_SECTIONS", found.sections)
    else:
        text = tr("The sections are not written, since [[output_sections]] is empty.")
        run.monitor.warn(text, "setting_unused")
