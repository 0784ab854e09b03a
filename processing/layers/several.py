"""A parameter that lists several layers or files, and a file that holds several tables."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProperty,
)

from ...core.layer import Layer
from ...core.monitor import Monitor
from ...core.tables.archives import TEXT_SUFFIXES
from ...core.tables.files import read_tables, speaking_of
from .locations import Location
from .projection import QgisProjection
from .reading import read_source, table_file, unwrapped
from .table_layers import Wanted


def listed(value: Any, context: QgsProcessingContext) -> list[Any]:
    """Each source in the value. A model nests lists, and a saved batch joins paths with ;."""
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    if isinstance(value, Path):
        value = str(value)
    if isinstance(value, (list, tuple)):
        return [source for part in value for source in listed(part, context)]
    if isinstance(value, str) and ";" in value:
        parts = [part.strip() for part in value.split(";") if part.strip()]
        # The address of one layer may hold a semicolon too, as its delimiter.
        if all(_is_a_source(part, context) for part in parts):
            return parts
    is_text_or_null = isinstance(value, (str, type(None))) or type(value).__name__ == "QVariant"
    return [] if is_text_or_null and not value else [value]


def read_all(
    algorithm: QgsProcessingAlgorithm,
    name: str,
    value: Any,
    context: QgsProcessingContext,
    monitor: Monitor,
) -> tuple[list[Layer], Location]:
    """As `read_source`, with every table of a workbook or a ZIP unless the value names one."""
    source, wanted = unwrapped(value, context)
    file = table_file(source) if wanted is Wanted.ALL else None
    if file is not None and name == "MORE_CRASHES":
        monitor = speaking_of(Path(file.path).name, monitor)
    if file is None or file.suffix in TEXT_SUFFIXES or "|" in source.removeprefix(file.path):
        layer, place = read_source(algorithm, {name: value}, name, context, monitor)
        return [layer], place
    projection = QgisProjection(context.transformContext())
    layers = [Layer.of_table(table, monitor) for table in read_tables(file.path, monitor)]
    return [replace(layer, projection=projection) for layer in layers], file


def _is_a_source(text: str, context: QgsProcessingContext) -> bool:
    if QgsProcessingUtils.mapLayerFromString(text, context, False) is not None:
        return True
    return Path(Location.of(text).path).is_file()
