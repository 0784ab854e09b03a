"""A whole GeoPackage table or Shapefile through GDAL's Arrow stream, with no loop over features.

The stream and QGIS disagree about some values: short numbers, booleans, impossible dates, time
zones, and text that is not UTF-8. Only columns on which they agree are taken from it, and the
caller reads the others through QGIS.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from osgeo import ogr
from qgis.core import QgsVectorLayer, QgsWkbTypes

from ...core.monitor import Monitor
from ...core.routes import wkb
from . import columns
from .locations import Location, address_parts
from .ogr_files import gdal_option, open_for_reading, quiet_gdal, quoted

_ROWS_AT_ONCE = 20_000
_WHOLE_TABLE = {"path", "layerName", "layerId"}
_SINGLE_KINDS = {
    wkb.POINT: wkb.POINT,
    wkb.LINE: wkb.LINE,
    wkb.MULTI_POINT: wkb.POINT,
    wkb.MULTI_LINE: wkb.LINE,
}
_TIME_LAYOUTS = {
    ogr.OFTDate: {b"0000-00-00"},
    ogr.OFTDateTime: {
        b"0000-00-00" + separator + b"00:00:00" + fraction + zone
        for separator in (b"T", b" ")
        for fraction in (b"", b".000")
        for zone in (b"", b"Z")
    },
}
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


@dataclass
class Rows:
    """Feature ids, shapes (None if not read) and columns, as `Layer` holds them."""

    ids: np.ndarray
    shapes: np.ndarray | None = None
    columns: dict[str, pd.Series] = field(default_factory=dict)
    originals: dict[str, Any] = field(default_factory=dict)


class _Unsuitable(Exception):
    """The stream would not give just what QGIS gives."""


def _shows_its_file(map_layer: QgsVectorLayer) -> bool:
    """Whether reading the layer's file gives just what the user sees in the layer."""
    return (
        map_layer.providerType() == "ogr"
        and address_parts("ogr", map_layer.source()).keys() <= _WHOLE_TABLE
        and not map_layer.subsetString()
        and not map_layer.isEditable()
        and map_layer.fields().names() == map_layer.dataProvider().fields().names()
    )


def read_in_bulk(map_layer: QgsVectorLayer, with_shapes: bool, monitor: Monitor) -> Rows | None:
    """Every row, with the columns that can be read this way; None if the layer cannot be."""
    location = Location.of_layer(map_layer)
    suffix = location.suffix
    if (
        not hasattr(ogr.Layer, "GetArrowStreamAsNumPy")
        or suffix not in (".gpkg", ".shp")
        or not _shows_its_file(map_layer)
    ):
        return None
    # The GeoPackage driver's own threaded stream never ends on a table of over 125 columns
    # (OSGeo/gdal#8760) and can crash (OSGeo/gdal#12935). The one that all drivers share is safe.
    try:
        with quiet_gdal(), gdal_option("OGR_GPKG_STREAM_BASE_IMPL", "YES"):
            return _read(map_layer, location, suffix == ".shp", with_shapes, monitor)
    except (_Unsuitable, RuntimeError, ImportError):
        # An ImportError means that GDAL was built against another numpy.
        return None


def _read(
    map_layer: QgsVectorLayer,
    location: Location,
    is_shapefile: bool,
    with_shapes: bool,
    monitor: Monitor,
) -> Rows:
    dataset = open_for_reading(location.path, *(["ENCODING="] if is_shapefile else []))
    table = dataset and dataset.GetLayer(location.table or location.position)
    if table is None or not (is_shapefile or table.GetFIDColumn()):
        raise _Unsuitable
    key = table.GetFIDColumn() or "OGC_FID"
    geometry = table.GetGeometryColumn() or "wkb_geometry"
    stored = {one.GetName(): one for one in table.schema}
    if key in stored or geometry in stored:
        raise _Unsuitable
    names = map_layer.fields().names()
    wanted = [name for name in names if name in stored and _is_plain(stored[name])]
    parts: dict[str, list[Any]] = {name: [] for name in (key, *wanted)}
    shapes = []
    for batch in _batches(table, monitor):
        for name in list(parts):
            try:
                parts[name].append(_converted(batch[name], "ascii" if is_shapefile else "utf-8"))
            except (_Unsuitable, UnicodeDecodeError, KeyError):
                del parts[name]
        if with_shapes:
            shapes.append(_shapes(batch.get(geometry), map_layer.wkbType()))
    if not parts.get(key) or sum(map(len, parts[key])) != map_layer.featureCount():
        raise _Unsuitable

    rows = Rows(_column(parts[key]).to_numpy(), np.concatenate(shapes) if with_shapes else None)
    for name in names:
        monitor.check()
        if name in parts:
            rows.columns[name] = _column(parts.pop(name))
        elif not is_shapefile and name in stored and stored[name].GetType() in _TIME_LAYOUTS:
            _add_times(rows, name, dataset, table, monitor)
    return rows


def _is_plain(definition: Any) -> bool:
    kinds = (ogr.OFTInteger, ogr.OFTInteger64, ogr.OFTReal, ogr.OFTString)
    return definition.GetType() in kinds and definition.GetSubType() == ogr.OFSTNone


def _batches(table: Any, monitor: Monitor) -> Iterator[dict[str, Any]]:
    try:
        stream = table.GetArrowStreamAsNumPy([f"MAX_FEATURES_IN_BATCH={_ROWS_AT_ONCE}"])
    except Exception as error:
        # GDAL raises a bare Exception here.
        raise _Unsuitable from error
    with stream:
        for batch in stream:
            monitor.check()
            if not any(map(len, batch.values())):
                raise _Unsuitable
            yield batch


def _converted(values: Any, encoding: str) -> np.ndarray:
    """A copy of part of a column: masked whole numbers, or else with NaN or None for NULL."""
    data, missing = np.ma.getdata(values), np.ma.getmaskarray(values)
    if data.dtype.kind == "i":
        return np.ma.masked_array(np.where(missing, 0, data).astype(np.int64), missing.copy())
    if data.dtype == np.float64:
        return np.where(missing, np.nan, data)
    if data.dtype.kind not in "SO":
        raise _Unsuitable
    # Repeated texts are decoded once, and then share their memory.
    codes, distinct = pd.factorize(data.astype(object))
    texts = [text.decode(encoding) if isinstance(text, bytes) else text for text in distinct]
    joined = "".join(texts)
    if "\0" in joined or "\ufeff" in joined or (encoding == "ascii" and not joined.isascii()):
        raise _Unsuitable
    return np.array([*texts, None], dtype=object)[np.where(missing, -1, codes)]


def _column(parts: list[np.ndarray]) -> pd.Series:
    if parts[0].dtype.kind != "i":
        return pd.Series(np.concatenate(parts), dtype=parts[0].dtype)
    whole = np.ma.concatenate(parts)
    data, missing = np.ma.getdata(whole), np.ma.getmaskarray(whole)
    return pd.Series(pd.arrays.IntegerArray(data, missing) if missing.any() else data)


def _shapes(values: Any, wkb_type: Any) -> np.ndarray:
    """The shapes, single ones in a layer of multiple ones wrapped as QGIS wraps them."""
    code = int(QgsWkbTypes.flatType(wkb_type))
    if values is None or code not in _SINGLE_KINDS:
        raise _Unsuitable
    dimensions = 1000 * QgsWkbTypes.hasZ(wkb_type) + 2000 * QgsWkbTypes.hasM(wkb_type)
    own, single = (struct.pack("<BI", 1, kind + dimensions) for kind in (code, _SINGLE_KINDS[code]))
    missing = np.ma.getmaskarray(values)
    # Where all shapes have one length, as points do, GDAL may give them as one block of text.
    data = np.ma.getdata(values)
    shapes = data.view(f"V{data.itemsize}") if data.dtype.kind == "S" else data
    shapes = shapes.astype(object)
    shapes[missing] = None
    present = np.flatnonzero(~missing)
    headers = shapes[present].astype("S5")
    if not ((headers == own.rstrip(b"\0")) | (headers == single.rstrip(b"\0"))).all():
        raise _Unsuitable
    prefix = own + struct.pack("<I", 1)
    for row in present[headers != own.rstrip(b"\0")].tolist():
        shapes[row] = prefix + shapes[row]
    return shapes


def _add_times(rows: Rows, name: str, dataset: Any, table: Any, monitor: Monitor) -> None:
    """Adds a GeoPackage's column of dates or moments, if its text is all in a standard layout."""
    column, source, key = map(quoted, (name, table.GetName(), table.GetFIDColumn()))
    query = " ".join(["SELECT CAST(", column, "AS TEXT) AS moment FROM", source, "ORDER BY", key])
    result = dataset.ExecuteSQL(query)
    if result is None:
        return
    kind = table.GetLayerDefn().GetFieldDefn(table.FindFieldIndex(name, True)).GetType()
    try:
        parts = [_moments(batch["moment"], kind) for batch in _batches(result, monitor)]
    except (_Unsuitable, ValueError):
        return
    finally:
        dataset.ReleaseResultSet(result)
    moments = np.concatenate([part for part, _ in parts])
    known = np.flatnonzero(~np.isnat(moments))
    zones = set().union(*(zones for _, zones in parts))
    if len(zones) != 1 or len(moments) != len(rows.ids) or (np.diff(rows.ids) <= 0).any():
        return
    if moments[known].min() < np.datetime64("1678") or moments[known].max() >= np.datetime64(
        "2262"
    ):
        return
    if kind == ogr.OFTDateTime:
        rows.originals[name] = columns.Moments(moments, "Z" if zones == {True} else "")
    rows.columns[name] = pd.Series(moments.astype("datetime64[s]").astype("datetime64[ns]"))


def _moments(values: Any, kind: int) -> tuple[np.ndarray, set[bool]]:
    """Clock times, and whether they end in Z."""
    data, present = np.ma.getdata(values), ~np.ma.getmaskarray(values)
    texts = data[present].astype("S").tolist()
    joined = b"\n".join(texts)
    layouts = set(joined.translate(_DIGITS_AS_ZERO).split(b"\n")) if texts else set()
    if not layouts <= _TIME_LAYOUTS[kind]:
        raise _Unsuitable
    moments = np.full(len(data), "NaT", dtype="datetime64[ms]")
    if texts:
        moments[present] = np.array(joined.replace(b"Z", b"").decode().split("\n"), moments.dtype)
    return moments, {layout.endswith(b"Z") for layout in layouts}
