"""What the steps that read a road's geometry share."""

from __future__ import annotations

from ...core.choices import HeightUnit
from ...core.i18n import tr
from ...core.settings import CurveLimits, Geometry
from .. import parameters as p


def dem_parameter() -> p.Parameter:
    return p.raster("DEM", tr("Elevation model (DEM)")).help(
        "A raster of ground heights, in any CRS. If empty, the lines' Z values are used."
    )


def height_unit_parameter() -> p.Parameter:
    return p.choice("HEIGHT_UNIT", tr("Unit of heights"), HeightUnit.labels()).help(
        "The unit of the DEM or of the Z values."
    )


def limit_parameters() -> list[p.Parameter]:
    return [
        p.setting(
            CurveLimits, "MIN_DEFLECTION", tr("Least deflection of a curve (degrees)"), decimals=1
        ).help("A bend that turns less is part of a tangent."),
        p.setting(CurveLimits, "MAX_RADIUS", tr("Greatest radius of a curve (m)"), decimals=0).help(
            "A flatter bend is part of a tangent."
        ),
    ]


def geometry_parameters() -> list[p.Parameter]:
    """Those that apply with or without the curve fields."""
    return [
        dem_parameter(),
        p.source(
            "JUNCTIONS", tr("Junctions or side roads"), [p.POINTS, p.LINES], optional=True
        ).help(
            "Points at junctions, or road lines, which count where they meet or cross a "
            "section. The lines may include the sections' own roads."
        ),
        *p.advanced(
            p.setting(
                Geometry, "JUNCTION_DISTANCE", tr("Greatest distance to a junction (m)"), decimals=1
            ).help("How near a point or a side road must come to a section to count."),
            height_unit_parameter(),
        ),
    ]
