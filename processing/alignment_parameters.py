"""The parameters that the steps which read a road's geometry have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.i18n import tr
from ..core.units import METRES_PER_FOOT
from . import parameters as p

if TYPE_CHECKING:
    from ..core.alignment.curves import Limits
    from ..core.alignment.heights import Terrain
    from ..core.layer import Layer
    from .run import Run


def dem_parameter() -> p.Parameter:
    return p.raster(
        "DEM",
        tr("Elevation model (DEM)"),
        tr("A raster of ground heights, in any CRS. If empty, the lines' Z values are used."),
    )


def height_unit_parameter() -> p.Parameter:
    return p.choice(
        "HEIGHT_UNIT",
        tr("Unit of heights"),
        tr("The unit of the DEM or of the Z values."),
        [tr("Metres"), tr("Feet")],
    )


def limit_parameters() -> list[p.Parameter]:
    return [
        p.number(
            "MIN_DEFLECTION",
            tr("Least deflection of a curve (degrees)"),
            tr("A bend that turns less is part of a tangent."),
            default=4,
            minimum=0.5,
            maximum=90,
            decimals=1,
        ),
        p.number(
            "MAX_RADIUS",
            tr("Greatest radius of a curve (m)"),
            tr("A flatter bend is part of a tangent."),
            default=6_000,
            minimum=50,
            decimals=0,
        ),
    ]


def read_limits(run: Run) -> Limits:
    from ..core.alignment.curves import Limits

    if not run.has("MAX_RADIUS"):
        return Limits()
    return Limits(run.number("MIN_DEFLECTION"), run.number("MAX_RADIUS"))


def read_terrain(run: Run, roads: Layer) -> Terrain | None:
    dem = run.dem()
    return None if dem is None else dem(roads)


def height_unit_m(run: Run) -> float:
    return (1.0, METRES_PER_FOOT)[run.choice("HEIGHT_UNIT")]
