"""What the tools for field data share: finding the survey sites, and their sections."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.i18n import tr
from . import parameters as p

if TYPE_CHECKING:
    import pandas as pd

    from ..core.layer import Layer
    from ..core.traffic.sites import Placement, Sites
    from .run import Run


def site_parameter() -> p.Parameter:
    return p.field(
        "SITE_FIELD",
        tr("Site"),
        tr("If empty, a field such as 'site' or 'station'; else rows at one place are one site."),
    )


def place_parameters() -> list[p.Parameter]:
    return [
        p.source(
            "SECTIONS",
            tr("Sections"),
            tr("Sections to give the results to. Sites are found by chainage, else as points."),
            optional=True,
        ),
        p.field("ROUTE_FIELD", tr("Route of the site"), tr("If empty, 'route' or 'road'.")),
        p.field(
            "CHAINAGE_FIELD",
            tr("Chainage of the site"),
            tr("Such as 12.345 or 12+345. If empty, 'chainage' or 'km'."),
        ),
        *p.advanced(
            p.unit(tr("The unit of the sites' chainage.")),
            p.field(
                "X_FIELD",
                tr("Longitude or easting"),
                tr("For a table with no points. If empty, 'longitude'."),
            ),
            p.field(
                "Y_FIELD",
                tr("Latitude or northing"),
                tr("For a table with no points. If empty, 'latitude'."),
            ),
            p.crs("XY_CRS", tr("CRS of the coordinates"), tr("If empty, WGS 84.")),
            p.number(
                "MAX_DISTANCE",
                tr("Greatest distance from the road (m)"),
                tr("A site given as a point further off than this lies on no section."),
                default=50,
                minimum=0,
                decimals=1,
            ),
        ),
    ]


def sections_output(label: str) -> p.Parameter:
    return p.sink(
        "OUTPUT_SECTIONS",
        label,
        tr("The sections with the new fields. Written only if sections are given."),
        optional=True,
    )


def site_aliases() -> dict[str, str]:
    return {"site": tr("Site"), "route": tr("Route"), "km": tr("Chainage (km)")}


def read_sites(run: Run) -> tuple[Layer, Sites]:
    """INPUT, as points if it has coordinates, and its sites."""
    from ..core.routes.building import read_chainage
    from ..core.traffic.sites import find_sites
    from ..core.units import Unit
    from .prepare.import_table import as_points

    layer = run.read("INPUT")
    if not layer.has_points or run.has("X_FIELD") or run.has("Y_FIELD"):
        x = run.field("X_FIELD", layer, "longitude", "lon", "lng", "long")
        y = run.field("Y_FIELD", layer, "latitude", "lat")
        if (x and y) or run.has("X_FIELD") or run.has("Y_FIELD"):
            layer = as_points(run, layer, x, y)
    names = ("site", "station", "site_id", "station_id", "site_name", "station_name", "location")
    chainage = run.field("CHAINAGE_FIELD", layer, "chainage", "km", "pk", "milepost")
    unit = run.unit()
    if not run.has("CHAINAGE_FIELD"):
        named_units = {"km": Unit.KILOMETRES, "milepost": Unit.MILES}
        unit = named_units.get(str(chainage).lower(), unit)
    return layer, find_sites(
        layer,
        run.field("SITE_FIELD", layer, *names),
        run.field("ROUTE_FIELD", layer, "route", "road", "route_id", "corridor"),
        read_chainage(layer, chainage, unit) if chainage else None,
        layer.points() if layer.has_points else None,
    )


def read_placement(run: Run, sites: Sites) -> tuple[Layer, Placement] | None:
    """SECTIONS, and where the sites lie on them."""
    from ..core.traffic.sites import place_sites

    sections = run.read_optional("SECTIONS")
    if sections is None:
        if run.parameters.get("OUTPUT_SECTIONS"):
            run.monitor.info(tr("No sections were given, so only the sites are written."))
        return None
    if not run.wants("OUTPUT_SECTIONS"):
        run.monitor.warn(tr("The sections are not written, since OUTPUT_SECTIONS is empty."))
    reach_m = run.number("MAX_DISTANCE")
    return sections, place_sites(sites, sections.sections(), reach_m, run.monitor)


def write_sites(run: Run, layer: Layer, sites: Sites, results: pd.DataFrame) -> None:
    table = layer.with_table(sites.frame().join(results))
    run.write("OUTPUT", table if sites.points is None else table.with_points(sites.points.xy))
