"""What the user chose in Add Delimited Text Layer, applied to our own reading of the file."""

from __future__ import annotations

import codecs
from collections.abc import Generator, Iterable
from itertools import islice
from pathlib import Path

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...core.monitor import Monitor
from ...core.tables.delimited import delimited_rows
from ...core.tables.files import table_of_rows
from ...core.tables.layout import Rows
from ...core.tables.table import Table
from .locations import Location

_ROWS_AT_ONCE = 2_000
_GEOMETRY_OPTIONS = ("xField", "yField", "zField", "mField", "wktField", "spatialIndex")


def chosen_encoding(name: str) -> str | None:
    """None for QGIS's defaults, which say nothing about the file."""
    return None if name.lower() in ("", "utf-8", "utf8", "system") else name


class DelimitedText:
    def __init__(self, layer: QgsVectorLayer) -> None:
        self._layer = layer
        self._path = Path(Location.of_layer(layer).path)
        self._url = QUrl.fromEncoded(layer.source().encode())
        self._options = dict(
            QUrlQuery(self._url).queryItems(QUrl.ComponentFormattingOption.FullyDecoded)
        )
        self.shape_column = self._options.get("wktField", "")
        self.xy_columns = [self._options.get(name, "") for name in ("xField", "yField")]

    def read(self, monitor: Monitor) -> Table:
        decimal = self._options.get("decimalPoint") or None
        rows = self._rows(monitor.stage(0, 0.6))
        return table_of_rows(self._path, rows, monitor, delimited=True, decimal=decimal)

    def column_names(self) -> list[str]:
        """QGIS's name for each column of the file. The layer itself has no field for its WKT."""
        layer = self._as_plain_table("subset") if self.shape_column else self._layer
        return layer.dataProvider().fields().names()

    def filtered_lines(self) -> list[int]:
        """The lines that pass the layer's filter, whether or not they have coordinates."""
        return list(self._as_plain_table().allFeatureIds())

    def _rows(self, monitor: Monitor) -> Generator[Rows, None, None]:
        if self._options.get("useHeader", "").upper().startswith("N"):
            yield Rows([self.column_names()], [0])
        separator = self._options.get("delimiter", ",").replace("\\t", "\t")
        encoding = chosen_encoding(self._options.get("encoding", ""))
        if len(separator) > 1 or not self._has_usual_quotes() or not _is_known(encoding):
            yield from self._rows_by_qgis(monitor)
            return
        skipped = self._options.get("skipLines", "")
        first = int(skipped) + 1 if skipped.isdigit() else 1
        # A comma is what QGIS takes when nothing is chosen.
        for block in delimited_rows(self._path, encoding, monitor, separator.strip(",") or None):
            start = sum(line < first for line in block.lines)
            yield Rows(block.cells[start:], block.lines[start:])

    def _has_usual_quotes(self) -> bool:
        marks = {self._options.get(name, '"') for name in ("quote", "escape")}
        discards = self._options.get("skipEmptyFields", "N").upper().startswith("Y")
        return self._options.get("type", "csv") == "csv" and marks == {'"'} and not discards

    def _rows_by_qgis(self, monitor: Monitor) -> Generator[Rows, None, None]:
        """For ways of cutting a line that only QGIS knows, such as a regular expression."""
        layer = self._as_plain_table("subset", "field", useHeader="No", detectTypes="no")
        features = layer.getFeatures()
        while batch := list(islice(features, _ROWS_AT_ONCE)):
            monitor.check()
            cells = [[str(cell or "") for cell in feature.attributes()] for feature in batch]
            yield Rows(cells, [feature.id() for feature in batch])

    def _as_plain_table(self, *without: str, **changes: str) -> QgsVectorLayer:
        changes = {**changes, "geomType": "none", "watchFile": "no"}
        url = QUrl(self._url)
        url.setQuery(_changed(QUrlQuery(url), (*_GEOMETRY_OPTIONS, *without), changes))
        options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
        options.skipCrsValidation = True
        return QgsVectorLayer(bytes(url.toEncoded()).decode(), "", "delimitedtext", options)


def _changed(query: QUrlQuery, without: Iterable[str], changes: dict[str, str]) -> QUrlQuery:
    for name in (*without, *changes):
        query.removeAllQueryItems(name)
    for name, value in changes.items():
        query.addQueryItem(name, value)
    return query


def _is_known(encoding: str | None) -> bool:
    try:
        return bool(codecs.lookup(encoding or "utf-8"))
    except LookupError:
        return False
