"""Which file each row of a combined table came from."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
import pandas as pd

from ..layer import Layer


class SourceRow(int):
    """A row's number, which a message shows with its table: 2017.csv:5."""

    __slots__ = ()
    table: ClassVar[str]

    def __str__(self) -> str:
        return f"{self.table}:{int(self)}"


def source_rows(layer: Layer) -> np.ndarray:
    """The layer's `row_ids`, such that they still name it in a table made of several."""
    ids = layer.row_id(np.arange(len(layer)))
    if ids.dtype == object:
        return ids
    # A class for each table, since a name on each of a million rows would take much memory.
    of_table = type("SourceRow", (SourceRow,), {"__slots__": (), "table": layer.name})
    named = np.empty(len(ids), dtype=object)
    named[:] = list(map(of_table, ids.tolist()))
    return named


def with_source_rows(layer: Layer) -> Layer:
    """With the field `source_row`, if the rows came from several tables.

    It is added only for writing, since it would make every repeated row look different.
    """
    if layer.row_ids is None or layer.row_ids.dtype != object:
        return layer
    texts = pd.Series(list(map(str, layer.row_ids)), dtype=object)
    return layer.with_fields(texts.to_frame("source_row"))
