"""A project layer of a CSV file or a spreadsheet, read so that it gives what its file gives.

QGIS takes 12.500 for 12.5 and a title for the header, and drops rows whose coordinates it cannot
read. So the cells come from our reader, with the options that the user chose for the layer. The
layer adds what only it knows: its filter, selection, shapes, and joined or virtual fields.
"""

from __future__ import annotations

from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
from qgis.core import QgsVectorLayer

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.layer import Layer
from ...core.monitor import Monitor
from ...core.routes.wkb import write_points
from ...core.tables.coordinates import parse_coordinates
from ...core.tables.delimited import delimited_rows
from ...core.tables.files import WORKBOOK_SUFFIXES, is_table_file, read_table
from .delimited_text import DelimitedText, chosen_encoding
from .locations import Location

_ROWS_COMPARED = 200


class Wanted(Enum):
    """Which of a layer's rows a parameter asks for."""

    ALL = auto()
    SELECTED = auto()
    SOME = auto()


def read_table_layer(
    map_layer: QgsVectorLayer, wanted: Wanted, as_shown: Callable[[], Layer], monitor: Monitor
) -> Layer | None:
    """None for any other kind of layer, or where only QGIS's own view of it will do.

    `as_shown` gives that view, of the rows that are wanted.
    """
    location = Location.of_layer(map_layer)
    is_delimited = map_layer.providerType() == "delimitedtext"
    is_ours = is_delimited or (map_layer.providerType() == "ogr" and is_table_file(location.path))
    if not is_ours or not map_layer.isValid() or not Path(location.path).is_file():
        return None
    stored = map_layer.dataProvider().fields().names()
    added = [name for name in map_layer.fields().names() if name not in stored]
    has_all_rows = wanted is Wanted.ALL and not map_layer.subsetString()
    is_plain = has_all_rows and not (added or map_layer.isSpatial() or map_layer.isModified())
    if is_plain and not is_delimited:
        return _read_file(map_layer, monitor)
    try:
        if map_layer.isModified():
            raise BlackspotError(tr("It has edits that are not saved."))
        layer = _read_file(map_layer, monitor)
        return layer if is_plain else _with_view(layer, as_shown(), map_layer, wanted, added)
    except BlackspotError as error:
        monitor.warn(
            tr(
                "'{layer}' is read as QGIS shows it, which may misread a title, a total or a "
                "number such as 12.500. {why}"
            ).format(layer=map_layer.name() or Path(location.path).name, why=error),
            "read_as_shown",
        )
        return None


def sheet_of(location: Location) -> str | None:
    return location.opened_table() if location.table or location.position else None


def _read_file(map_layer: QgsVectorLayer, monitor: Monitor) -> Layer:
    location, offered = Location.of_layer(map_layer), map_layer.dataProvider().fields().names()
    shape_column = ""
    if map_layer.providerType() == "delimitedtext":
        text = DelimitedText(map_layer)
        table, offered, shape_column = text.read(monitor), text.column_names(), text.shape_column
    else:
        encoding = chosen_encoding(map_layer.dataProvider().encoding())
        table = read_table(location.path, monitor, sheet=sheet_of(location), encoding=encoding)
    in_place = {name: table.synonyms.get(f"Field{at}") for at, name in enumerate(offered, 1)}
    synonyms = {**table.synonyms, **{name: ours for name, ours in in_place.items() if ours}}
    layer = Layer.of_table(replace(table, synonyms=synonyms), monitor)
    return layer.without([synonyms[shape_column]] if shape_column in synonyms else [])


def _with_view(
    layer: Layer, shown: Layer, map_layer: QgsVectorLayer, wanted: Wanted, added: list[str]
) -> Layer:
    lines = _lines_of(shown, layer, map_layer)
    text = DelimitedText(map_layer) if map_layer.providerType() == "delimitedtext" else None
    if wanted is not Wanted.ALL or map_layer.subsetString():
        kept = list(lines)
        if text is not None and map_layer.isSpatial() and wanted is not Wanted.SOME:
            kept += (
                text.filtered_lines() if wanted is Wanted.ALL else map_layer.selectedFeatureIds()
            )
        layer = layer.take(np.flatnonzero(np.isin(np.asarray(layer.row_ids), kept)))
        message = tr("The layer's filter or selection keeps {count:,} of them.")
        layer.monitor.info(message.format(count=len(layer)))
    rows = pd.Index(lines).get_indexer(layer.row_ids)
    layer = replace(
        layer.with_fields(shown.frame[added].reindex(rows)),
        definitions={k: v for k, v in shown.definitions.items() if k in added},
        originals={k: np.append(v, None)[rows] for k, v in shown.originals.items() if k in added},
    )
    lacking = np.flatnonzero(rows < 0)
    message = tr(
        "The layer lacks {count:,} rows of '{table}', as when QGIS cannot read their "
        "coordinates. They are used all the same: {rows}."
    )
    layer.warn(lacking, message, "table_mended", layer.monitor)
    if shown.shapes is None:
        return layer
    shapes = np.append(shown.shapes, np.array([None]))[rows]
    if text is not None and len(lacking) and all(map(layer.synonyms.get, text.xy_columns)):
        cells = (layer.frame[layer.synonyms[name]].iloc[lacking] for name in text.xy_columns)
        xy = np.column_stack([parse_coordinates(column).values for column in cells])
        shapes[lacking] = write_points(xy)
    return replace(layer, shapes=shapes, wkb_type=shown.wkb_type, crs=shown.crs)


def _lines_of(shown: Layer, layer: Layer, map_layer: QgsVectorLayer) -> np.ndarray:
    """Each feature's line in the file.

    Feature ids count lines or records, with or without the header, as each driver pleases. The
    cells settle which.
    """
    ids = np.asarray(shown.row_ids)
    if len(ids) == 0:
        return ids
    counted = np.arange(ids.max() + 2)
    location = Location.of_layer(map_layer)
    if map_layer.providerType() == "ogr" and location.suffix not in WORKBOOK_SUFFIXES:
        encoding = chosen_encoding(map_layer.dataProvider().encoding())
        blocks = delimited_rows(Path(location.path), encoding, Monitor())
        starts = [line for block in blocks for row, line in zip(*block) if row]
        counted = np.concatenate([[0], starts, -counted - 1])
    choices = [counted[ids + shift] for shift in (0, 1, -1)]
    sample = np.unique(np.linspace(0, len(ids) - 1, _ROWS_COMPARED).astype(int))
    scores = np.array([_equal_cells(shown, sample, layer, lines[sample]) for lines in choices])
    best = int(np.argmax(scores.sum(axis=1)))
    # A title or a total is not among our rows, and cannot be compared.
    is_record = np.isin(choices[best][sample], np.asarray(layer.row_ids))
    if not scores[best].any() or (scores[best] < scores.max(axis=0))[is_record].any():
        raise BlackspotError(tr("Its rows do not match those of its file. Add the file again."))
    return choices[best]


def _equal_cells(shown: Layer, sample: np.ndarray, layer: Layer, lines: np.ndarray) -> np.ndarray:
    rows = pd.Index(layer.row_ids).get_indexer(lines)
    equal = np.zeros(len(sample), dtype=int)
    for name in shown.frame:
        if layer.synonyms.get(name) in layer.frame:
            theirs, ours = shown.frame[name].iloc[sample], layer.frame[layer.synonyms[name]]
            pairs = zip(map(_value, theirs), map(_value, ours.reindex(rows)))
            equal += [one is not None and one == other for one, other in pairs]
    return equal


def _value(cell: Any) -> float | str | None:
    if pd.isna(cell):
        return None
    try:
        return float(cell)
    except (TypeError, ValueError):
        return str(cell).strip().removesuffix(" 00:00:00")
