"""Reading a CSV file or a spreadsheet as a typed table, or as points."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import are_finite
from ..choices import DateOrder
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..projection import Crs, Projection, holds
from ..reading.files.combining import like_sheets
from ..reading.files.sources import with_source_rows
from ..reading.headings import sample_rows
from ..tables.coordinates import parse_coordinates
from ..tables.files import read_table, read_tables

# A grid is often used a zone or so beyond its own.
_BEYOND_AREA_DEGREES = 6


@dataclass(frozen=True)
class Importing:
    sheet: str = ""
    encoding: str = ""
    date_order: DateOrder = DateOrder.AUTO
    ethiopian: bool = False
    x_field: str = ""
    y_field: str = ""
    xy_crs: Crs = None


def import_table(path: str, projection: Projection, settings: Importing, monitor: Monitor) -> Layer:
    options: dict[str, Any] = {
        "encoding": settings.encoding,
        "date_order": settings.date_order,
        "ethiopian": settings.ethiopian,
    }
    if settings.sheet:
        tables = [read_table(path, monitor, sheet=settings.sheet, **options)]
    else:
        tables = read_tables(path, monitor, **options)
    layers = [replace(Layer.of_table(table, monitor), projection=projection) for table in tables]
    layer = with_source_rows(like_sheets(layers, monitor))
    if settings.x_field or settings.y_field:
        return as_points(layer, settings.x_field, settings.y_field, settings.xy_crs, monitor)
    return layer


def as_points(
    layer: Layer, x_field: str | None, y_field: str | None, crs: Crs, monitor: Monitor
) -> Layer:
    """The rows as points in `crs`, or else WGS 84. Those left without a point are listed."""
    if not (x_field and y_field):
        raise BlackspotError(tr("To make points, give both [[x_field]] and [[y_field]]."))
    names = [layer.require(x_field), layer.require(y_field)]
    x, y = (parse_coordinates(layer.frame[name]) for name in names)
    xy = np.column_stack([x.values, y.values])
    unreadable, zero = x.unreadable | y.unreadable, (xy == 0).all(axis=1)
    blank = np.isnan(xy).any(axis=1) & ~unreadable
    given = ~(unreadable | zero | blank)
    if crs is None:
        crs = layer.projection.wgs84()
        monitor.info(tr("[[xy_crs]] was not given, so the coordinates are taken as WGS 84."))
    outside = given & layer.projection.is_geographic(crs) & (np.abs(xy) > (360, 90)).any(axis=1)
    if outside.sum() > given.sum() / 2:
        swapped = (np.abs(xy[outside]) <= (90, 360)).all()
        layer.refuse(
            names[1] if abs(xy[outside][0, 1]) > 90 else names[0],
            outside,
            tr("is not in degrees"),
            tr("[[x_field]] and [[y_field]] seem to be swapped.")
            if swapped
            else tr("Give the CRS of the coordinates ([[xy_crs]])."),
        )
    if not given.any():
        layer.refuse(
            names[0] if x.unreadable.any() else names[1],
            unreadable,
            tr("is not a coordinate"),
            tr("Check [[x_field]] and [[y_field]]."),
        )
    for lost, why in (
        (blank, tr("are blank")),
        (zero, tr("are 0, 0")),
        (unreadable, tr("cannot be read")),
        (outside, tr("are not in degrees")),
    ):
        text = tr("{count:,} rows have no point, because their coordinates {why}: {rows}.")
        layer.warn(lost, text, "values_missing", monitor, why=why)
    xy = np.where((given & ~outside)[:, None], xy, np.nan)
    return layer.with_points(_within_area(layer, xy, names, crs, monitor), crs)


def _within_area(
    layer: Layer, xy: np.ndarray, names: list[str], crs: Crs, monitor: Monitor
) -> np.ndarray:
    """Many national grids call the northing X. With no roads to go by, the CRS's area shows it."""
    area = None if layer.projection.is_geographic(crs) else layer.projection.area(crs)
    sample = xy[are_finite(xy)]
    if area is None or len(sample) == 0:
        return xy
    sample, wgs84 = sample[sample_rows(len(sample))], layer.projection.wgs84()
    as_written, swapped = (
        holds(area, layer.reproject(way, crs, wgs84), _BEYOND_AREA_DEGREES).mean()
        for way in (sample, sample[:, ::-1])
    )
    if as_written >= 0.5:
        return xy
    text = tr("Most points of '{table}' lie far outside the area of {crs}. Check [[xy_crs]].")
    if swapped >= 0.9:
        text = tr(
            "The points of '{table}' lie in the area of {crs} only if '{0}' is the northing and "
            "'{1}' the easting, so they were swapped. Check them on a map."
        )
    text = text.format(*names, table=layer.name, crs=layer.projection.name(crs))
    monitor.warn(text, "outside_crs", len(xy))
    return xy[:, ::-1] if swapped >= 0.9 else xy
