"""From a `Layer` to a sink, changed as little as the destination's format demands."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import pandas as pd
from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
)

from ...core.errors import listing
from ...core.i18n import tr
from ...core.layer import Layer
from ...core.monitor import Monitor
from ...core.tables.export import guard_formulas
from . import columns
from .locations import Location
from .zones import with_utc_as_text, writable

_FEATURES_AT_ONCE = 2_000
_SHAPEFILE_NAME_BYTES = 10
_SHAPEFILE_TEXT_BYTES = 254


def fit_for(layer: Layer, location: Location) -> Layer:
    layer = _with_json_as_text(layer)
    if location.is_file and location.suffix != ".gpkg":
        layer = with_utc_as_text(layer)
    # A GeoPackage takes `fid` as its key and `geom` as its geometry, wherever a layer ends up.
    key = layer.find("fid")
    if key is not None:
        ids = layer.frame[key]
        if ids.dtype != "int64" or not ids.is_unique or (ids < 0).any():
            layer = layer.renamed(key)
    names = layer.frame.columns
    for name in names[names.map(str.casefold).duplicated()]:
        layer = layer.renamed(name)
    is_database = location.suffix in (".gpkg", ".sqlite") or location.provider != "ogr"
    if is_database and (geom := layer.find("geom")):
        layer = layer.renamed(geom)
    if location.suffix in (".csv", ".tsv"):
        return _guarded(layer)
    if location.suffix == ".ods":
        return _without_ods_formulas(layer)
    if location.suffix in (".shp", ".dbf"):
        _warn_of_cuts(layer)
    return layer


def fields_for(layer: Layer) -> QgsFields:
    fields = QgsFields()
    for name in layer.frame:
        known = layer.definitions.get(name)
        fields.append(plain_field(known or columns.field_for(name, layer.frame[name]), name))
    return fields


def plain_field(like: QgsField, name: str) -> QgsField:
    field = QgsField(like)
    field.setName(name)
    # Aliases go with the style, since QGIS warns about each one that a format cannot hold.
    field.setAlias("")
    # Rows may now repeat, so the source's constraints no longer hold.
    field.setConstraints(QgsFieldConstraints())
    return field


def add_features(layer: Layer, fields: QgsFields, sink: QgsFeatureSink, monitor: Monitor) -> bool:
    """Whether the sink took every row."""
    # A sink copies what it is given, and making these objects costs as much as filling them.
    features = [QgsFeature(fields) for _ in range(min(len(layer), _FEATURES_AT_ONCE))]
    geometry = QgsGeometry()
    for start in range(0, len(layer), _FEATURES_AT_ONCE):
        monitor.progress(start / len(layer))
        rows = slice(start, start + _FEATURES_AT_ONCE)
        batch = features[: len(layer) - start]
        values = [_values(layer, name, field, rows) for name, field in zip(layer.frame, fields)]
        for feature, attributes in zip(batch, map(list, zip(*values))):
            feature.setAttributes(attributes)
        if layer.shapes is not None:
            for feature, shape in zip(batch, layer.shapes[rows].tolist()):
                if shape:
                    geometry.fromWkb(shape)
                    feature.setGeometry(geometry)
                else:
                    feature.clearGeometry()
        if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
            return False
    return True


def _values(layer: Layer, name: str, field: QgsField, rows: slice) -> list[Any]:
    if name in layer.originals:
        values = layer.originals[name][rows].tolist()
    else:
        values = columns.to_values(field, layer.frame[name].iloc[rows])
    return list(map(writable, values)) if columns.kind_of(field) == columns.DATE_TIME else values


def _with_json_as_text(layer: Layer) -> Layer:
    """QGIS reads a JSON field as maps and lists, and most of its sinks then refuse them."""
    names = [name for name, field in layer.definitions.items() if columns.is_json(field)]
    if not names:
        return layer
    frame = layer.frame.copy(deep=False)
    for name in names:
        frame[name] = [
            None if value is None else json.dumps(value, ensure_ascii=False, default=str)
            for value in layer.originals[name].tolist()
        ]
    rest = layer.without(names)
    return replace(rest, frame=frame)


def _guarded(layer: Layer) -> Layer:
    """The layer with no text, and no field name, that a spreadsheet would take for a formula."""
    frame = layer.frame.copy(deep=False)
    for name in frame.select_dtypes(exclude=["number", "bool", "boolean", "datetime"]):
        layer.monitor.check()
        frame[name] = guard_formulas(frame[name])
    names = dict(zip(frame.columns, guard_formulas(pd.Series(frame.columns, dtype=object))))
    return replace(
        layer,
        frame=frame.rename(columns=names),
        definitions={names.get(name, name): kept for name, kept in layer.definitions.items()},
        originals={names.get(name, name): kept for name, kept in layer.originals.items()},
    )


def _without_ods_formulas(layer: Layer) -> Layer:
    """GDAL writes text that starts with "of:=" as a formula."""
    frame = layer.frame.copy(deep=False)
    for name in frame.select_dtypes("object"):
        frame[name] = frame[name].replace("^of:=", "'of:=", regex=True)
    return replace(layer, frame=frame)


def _warn_of_cuts(layer: Layer) -> None:
    long_names = [name for name in layer.frame if len(name.encode()) > _SHAPEFILE_NAME_BYTES]
    long_texts = [
        name
        for name, column in layer.frame.items()
        if column.dtype.kind == "O"
        and any(len(str(text).encode()) > _SHAPEFILE_TEXT_BYTES for text in column.unique())
    ]
    for names, message in (
        (long_names, tr("A Shapefile shortens these field names: {names}.")),
        (long_texts, tr("A Shapefile cuts the longest texts in these fields: {names}.")),
    ):
        if names:
            advice = tr("Save as a GeoPackage to keep them whole.")
            layer.monitor.warn(
                f"{message.format(names=listing(names))} {advice}", "format_limit", len(names)
            )
