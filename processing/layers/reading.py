"""From a Processing parameter or a map layer to a `Layer`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.layer import Layer
from ...core.limits import MAX_COLUMNS
from ...core.monitor import Monitor
from ...core.tables.archives import is_zip_of_tables
from ...core.tables.files import is_table_file, read_table
from . import columns
from .bulk import Rows, read_in_bulk
from .dressing import stored_properties
from .locations import Location, address_parts, provider_and_address
from .projection import QgisProjection, known
from .table_layers import Wanted, read_table_layer, sheet_of
from .zones import with_zones

# Each NULL is an object until its batch is done, and many at once set off the garbage collector.
_ROWS_AT_ONCE = 100
_ROWS_COMPARED = 12


def read_source(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    name: str,
    context: QgsProcessingContext,
    monitor: Monitor,
) -> tuple[Layer, Location]:
    """The rows, and where they are stored."""
    value, wanted = unwrapped(parameters.get(name), context)
    whole = wanted is Wanted.ALL
    file = table_file(value) if whole else None
    map_layer = value if isinstance(value, QgsVectorLayer) else None
    if isinstance(value, str):
        # QGIS need not open a file that we read, but the project may hold it with its encoding.
        map_layer = QgsProcessingUtils.mapLayerFromString(value, context, file is None)
    if not isinstance(map_layer, QgsVectorLayer):
        map_layer = None

    def as_shown() -> Layer:
        source = algorithm.parameterAsSource(parameters, name, context)
        if source is None:
            raise BlackspotError(algorithm.invalidSourceError(parameters, name))
        # Our own checks name the row and the remedy, and most faults need not stop the run.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        return _read(
            source,
            lambda request: source.getFeatures(request, unchecked),
            QgsFeatureRequest(),
            map_layer,
            whole,
            monitor,
        )

    is_archive = file is not None and not is_table_file(file.path)
    if map_layer is not None and (map_layer.isValid() or file is None) and not is_archive:
        layer = replace(
            read_table_layer(map_layer, wanted, as_shown, monitor) or as_shown(),
            properties=stored_properties(map_layer),
        )
        location = Location.of_layer(map_layer)
    elif file is not None:
        table = read_table(file.path, monitor, sheet=sheet_of(file))
        layer, location = Layer.of_table(table, monitor), Location(file.path)
    else:
        layer, location = as_shown(), Location("")
    return replace(layer, projection=QgisProjection(context.transformContext())), location


def read_layer(map_layer: QgsVectorLayer, request: QgsFeatureRequest | None = None) -> Layer:
    """A map layer outside Processing. The `row_ids` are its feature ids."""
    request = request or QgsFeatureRequest()
    whole = (
        request.filterType() == QgsFeatureRequest.FilterType.FilterNone
        and request.filterRect().isNull()
        and request.limit() < 0
        and not request.orderBy().list()
        and not request.destinationCrs().isValid()
        and not request.flags() & QgsFeatureRequest.Flag.SubsetOfAttributes
    )
    return replace(
        _read(map_layer, map_layer.getFeatures, request, map_layer, whole, Monitor()),
        projection=QgisProjection(map_layer.transformContext()),
        properties=stored_properties(map_layer),
    )


def table_file(value: Any) -> Location | None:
    """The file and sheet, if the value is the path of a CSV file, a spreadsheet or their ZIP."""
    if not isinstance(value, str):
        return None
    location, parts = Location.of(value), address_parts(*provider_and_address(value))
    is_layer = "subset" in parts or (value.startswith(("file:", "delimitedtext:")) and "?" in value)
    is_archive = not value.startswith("/vsi") and is_zip_of_tables(location.path)
    ours = (is_table_file(location.path) or is_archive) and not is_layer
    return location if ours and Path(location.path).is_file() else None


def unwrapped(value: Any, context: QgsProcessingContext) -> tuple[Any, Wanted]:
    """The layer, id or path in a parameter's value, and which of its rows are wanted."""
    wanted = Wanted.ALL
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        if value.featureLimit != -1 or getattr(value, "filterExpression", ""):
            wanted = Wanted.SOME
        elif value.selectedFeaturesOnly:
            wanted = Wanted.SELECTED
        value = value.source
    elif isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    return value, wanted


def _read(
    source: Any,
    features: Callable[[QgsFeatureRequest], Any],
    request: QgsFeatureRequest,
    map_layer: QgsVectorLayer | None,
    whole: bool,
    monitor: Monitor,
) -> Layer:
    """`whole` says that all the map layer's rows are wanted, which allows a bulk read."""
    fields = list(source.fields())
    if len(fields) > MAX_COLUMNS:
        text = tr("'{table}' has more than {limit:,} fields. Keep only those you need.")
        raise BlackspotError(text.format(table=source.sourceName(), limit=MAX_COLUMNS))
    spatial = source.wkbType() != QgsWkbTypes.Type.NoGeometry
    with_shapes = spatial and not request.flags() & QgsFeatureRequest.Flag.NoGeometry
    in_bulk = whole and map_layer is not None
    rows = read_in_bulk(map_layer, with_shapes, monitor) if in_bulk else None
    if rows is None or not _completed(rows, fields, features, monitor):
        rows = _feature_by_feature(features(request), fields, None, with_shapes, monitor)
    if spatial and rows.shapes is None:
        rows.shapes = np.full(len(rows.ids), None, dtype=object)
    layer = Layer(
        name=source.sourceName(),
        frame=pd.DataFrame(
            {field.name(): rows.columns.pop(field.name()) for field in fields},
            index=pd.RangeIndex(len(rows.ids)),
        ),
        row_ids=rows.ids,
        shapes=rows.shapes,
        wkb_type=int(source.wkbType()),
        crs=known(source.sourceCrs()),
        definitions={field.name(): field for field in fields},
        originals=rows.originals,
        monitor=monitor,
    )
    times = [field.name() for field in fields if columns.kind_of(field) == columns.DATE_TIME]
    return with_zones(layer, map_layer, times)


def _completed(
    rows: Rows,
    fields: list[QgsField],
    features: Callable[[QgsFeatureRequest], Any],
    monitor: Monitor,
) -> bool:
    """Adds the columns that a bulk read left out. False if QGIS sees the layer differently."""
    # Releases of GDAL and QGIS that were never tried together are checked on a few rows.
    picked = np.unique(np.linspace(0, len(rows.ids) - 1, _ROWS_COMPARED).astype(int))
    request = QgsFeatureRequest().setFilterFids(rows.ids[picked].tolist())
    found = sorted(features(request), key=lambda feature: feature.id())
    picked = picked[np.argsort(rows.ids[picked])]
    sample = _feature_by_feature(found, fields, None, rows.shapes is not None, monitor)
    pairs = [(column.iloc[picked], sample.columns[name]) for name, column in rows.columns.items()]
    pairs.append((rows.ids[picked], sample.ids))
    if rows.shapes is not None:
        pairs.append((rows.shapes[picked], sample.shapes))
    if any(_plain(ours) != _plain(theirs) for ours, theirs in pairs):
        return False

    lacking = [at for at, field in enumerate(fields) if field.name() not in rows.columns]
    if not lacking:
        return True
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    request.setSubsetOfAttributes(lacking)
    rest = _feature_by_feature(features(request), fields, lacking, False, monitor)
    rows.columns.update(rest.columns)
    rows.originals.update(rest.originals)
    return np.array_equal(rest.ids, rows.ids)


def _plain(values: Any) -> list[Any]:
    return [None if pd.isna(value) else value for value in values.tolist()]


def _feature_by_feature(
    features: Iterable[QgsFeature],
    fields: list[QgsField],
    only: list[int] | None,
    with_shapes: bool,
    monitor: Monitor,
) -> Rows:
    """The fields at the positions in `only`, or else all of them."""
    chosen = fields if only is None else [fields[position] for position in only]
    ids, shapes = [], []
    kept: list[list[np.ndarray]] = [[np.empty(0, dtype=object)] for _ in chosen]
    plain: list[list[np.ndarray]] = [[np.empty(0, dtype=object)] for _ in chosen]
    remaining = iter(features)
    while batch := list(islice(remaining, _ROWS_AT_ONCE)):
        monitor.check()
        ids += [feature.id() for feature in batch]
        if with_shapes:
            shapes += [feature.geometry().asWkb().data() or None for feature in batch]
        if only is None:
            cells: Iterable[Any] = zip(*[_attributes(feature, len(fields)) for feature in batch])
        else:
            cells = ([feature[position] for feature in batch] for position in only)
        for field, originals, parts, values in zip(chosen, kept, plain, cells):
            values = columns.without_nulls(values)
            parts.append(columns.plain_values(field, values))
            if columns.kind_of(field) in (None, columns.DATE_TIME):
                originals.append(values)

    rows = Rows(np.array(ids, np.int64), np.array(shapes, dtype=object) if with_shapes else None)
    for field, originals, parts in zip(chosen, kept, plain):
        monitor.check()
        rows.columns[field.name()] = columns.to_column(field, np.concatenate(parts))
        parts.clear()
        if columns.kind_of(field) in (None, columns.DATE_TIME):
            rows.originals[field.name()] = np.concatenate(originals)
    return rows


def _attributes(feature: QgsFeature, count: int) -> list[Any]:
    """A feature that a script added may have fewer values than its layer has fields."""
    values = feature.attributes()
    return values if len(values) >= count else values + [None] * (count - len(values))
