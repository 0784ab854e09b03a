"""Step 4: measuring each section's bends, hills and junctions."""

from __future__ import annotations

from collections.abc import Sequence

from ..alignment.heights import Dem
from ..alignment.section_geometry import Options, measure_sections
from ..checks import kinds
from ..checks.lineage import warn_if_terms_change
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..routes.geometry import Lines, Points
from ..settings import Geometry


def attach_geometry(
    layer: Layer,
    junctions: Layer | None,
    dem: Dem | None,
    settings: Geometry,
    monitor: Monitor,
    with_curves: bool = True,
    surveyed: Sequence[str] | None = None,
) -> Layer:
    """Without `with_curves` it is many times faster, and gives only `curv_degkm`, `rise_fall`,
    `grade_avg`, `grade_max` and `junc_km`.

    Given `surveyed`, those fields stay as they are, as does any that cannot be measured.
    """
    shapes = None if junctions is None else _shapes(junctions)
    options = Options(settings, None if dem is None else dem(layer), shapes, with_curves)
    measured = measure_sections(layer.sections(), options, monitor)
    kept = [
        name
        for name in measured
        if surveyed is not None
        and name in layer.frame
        and layer.frame[name].notna().any()
        and (name in surveyed or measured[name].isna().all())
    ]
    if kept:
        text = tr("Your own {names} stay, in place of estimates.")
        monitor.info(text.format(names=", ".join(kept)))
    measured = measured.drop(columns=kept)
    warn_if_terms_change(layer, measured, monitor)
    monitor.conclude(kinds.GEOMETRY)
    return layer.with_fields(measured)


def _shapes(junctions: Layer) -> Points | Lines:
    return junctions.lines() if junctions.has_lines else junctions.all_points()[0]
