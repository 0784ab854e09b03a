"""The boundary between a user's DataFrames and files, and layers."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely.wkb
from shapely.geometry.base import BaseGeometry

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..naming import mark
from ..projection import Crs, Projection
from ..routes import wkb
from ..tables.archives import is_zip_of_tables
from ..tables.cells import as_text
from ..tables.files import is_table_file, read_table, read_tables, speaking_of
from .proj import crs_of

_GEOMETRY = "geometry"


def layers_of(
    given: Any, name: str, crs: Crs, projection: Projection, monitor: Monitor
) -> list[Layer]:
    """As `layer_of`, with a layer for each table of a workbook or a ZIP."""
    if not _is_file(given):
        return [layer_of(given, name, crs, projection, monitor)]
    voice = monitor if name == "crashes" else speaking_of(Path(given).name, monitor)
    tables = read_tables(os.fspath(given), voice)
    return [replace(Layer.of_table(table, monitor), projection=projection) for table in tables]


def layer_of(given: Any, name: str, crs: Crs, projection: Projection, monitor: Monitor) -> Layer:
    """`crs` is for shapes that state none. A DataFrame's rows go by its index, if it is numbers."""
    if _is_file(given):
        table = read_table(os.fspath(given), monitor)
        return replace(Layer.of_table(table, monitor), projection=projection)
    if not isinstance(given, pd.DataFrame):
        raise BlackspotError(
            tr(
                "{name} must be a DataFrame. Only a table may be a CSV, XLSX, ODS or ZIP file: "
                "read any other first, as with geopandas.read_file."
            ).format(name=mark(name))
        )
    names = [str(column) for column in given.columns]
    if repeated := sorted({one for one in names if names.count(one) > 1}):
        text = tr("'{table}' has more than one column called {names}. Rename them.")
        raise BlackspotError(text.format(table=name, names=listing(repeated)))
    columns = dict(zip(names, (column.reset_index(drop=True) for _, column in given.items())))
    drawn = [one for one, column in columns.items() if _holds_shapes(column)]
    fields = {one: _plain(column) for one, column in columns.items() if one not in drawn}
    layer = Layer(
        name,
        pd.DataFrame(fields, index=pd.RangeIndex(len(given))),
        given.index.to_numpy() if given.index.dtype.kind in "iu" else None,
        projection=projection,
        monitor=monitor,
    )
    if not drawn:
        return layer
    if is_geoframe(given):
        active, stated = str(given.geometry.name), given.crs
    else:
        active, stated = _GEOMETRY if _GEOMETRY in drawn else drawn[0], given.attrs.get("crs")
        stated = stated or getattr(columns[active].array, "crs", None)
    shapes = [
        shape.wkb if isinstance(shape, BaseGeometry) and not shape.is_empty else None
        for shape in columns[active]
    ]
    crs = crs if stated is None else crs_of(stated)
    return replace(layer, shapes=np.array(shapes, dtype=object), wkb_type=wkb.UNKNOWN, crs=crs)


def frame_of(layer: Layer, like: pd.DataFrame) -> pd.DataFrame:
    """A GeoDataFrame if `like` is one. Lines have no M, which most releases of shapely lack."""
    if layer.shapes is None:
        return layer.frame
    stored = layer.shapes
    if layer.has_lines:
        stored = layer.with_lines(replace(layer.lines(), m=None)).shapes
    # Filled one by one, or numpy would take shapely 1's geometries for arrays.
    shapes = np.full(len(layer), None, dtype=object)
    for row, shape in enumerate(np.asarray(stored)):
        shapes[row] = shapely.wkb.loads(bytes(shape)) if shape else None
    if _GEOMETRY in layer.frame:
        layer = layer.renamed(_GEOMETRY)
    frame = layer.frame.assign(**{_GEOMETRY: pd.Series(shapes, dtype=object)})
    if is_geoframe(like):
        return type(like)(frame, geometry=_GEOMETRY, crs=layer.crs)
    frame.attrs["crs"] = layer.crs
    return frame


def is_geoframe(frame: pd.DataFrame) -> bool:
    return hasattr(type(frame), "total_bounds")


def _is_file(given: Any) -> bool:
    path = os.fspath(given) if isinstance(given, (str, os.PathLike)) else ""
    return is_table_file(path) or is_zip_of_tables(path)


def _holds_shapes(column: pd.Series) -> bool:
    values = column.dropna() if column.dtype.kind == "O" else ()
    return column.dtype.name == _GEOMETRY or isinstance(next(iter(values), None), BaseGeometry)


def _plain(column: pd.Series) -> pd.Series:
    """The column in one of the types that a `Table` holds."""
    kind = column.dtype.kind
    if kind == "M":
        zone = column.dt.tz
        return column if zone is None or str(zone) == "UTC" else column.dt.tz_localize(None)
    if kind in "iu":
        return column.astype("Int64" if column.hasnans else "int64")
    if kind == "b":
        return column.astype("boolean")
    if kind == "f":
        return pd.Series(column.to_numpy(dtype=float, na_value=np.nan))
    codes, distinct = pd.factorize(column.astype(object).map(_hashable))
    if pd.api.types.infer_dtype(distinct) in ("integer", "floating", "mixed-integer-float"):
        return _plain(pd.to_numeric(column.astype(object).where(codes >= 0, np.nan)))
    texts = np.array([*(as_text(value) or None for value in distinct), None], dtype=object)
    return pd.Series(texts[codes], dtype=object)


def _hashable(value: Any) -> Any:
    return value if pd.api.types.is_scalar(value) else str(value)
