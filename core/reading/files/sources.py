"""Which file each row of a combined table came from."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
import pandas as pd

from ...layer import Layer


class SourceRow(int):
    """A row's number, which a message shows with its table: 2017.csv:5.

    One of linked tables is shown with the rows that were linked to it: crashes.csv:5+people.csv:9.
    """

    table: ClassVar[str]
    partners: tuple[SourceRow, ...] = ()

    def __str__(self) -> str:
        return "+".join([f"{self.table}:{int(self)}", *map(str, self.partners)])


def source_rows(layer: Layer) -> np.ndarray:
    """The layer's `row_ids`, such that they still name it in a table made of several."""
    ids = layer.row_id(np.arange(len(layer)))
    if ids.dtype == object:
        return ids
    # A class for each table, since a name on each of a million rows would take much memory.
    of_table = type("SourceRow", (SourceRow,), {"table": layer.name})
    return _array(list(map(of_table, ids.tolist())))


def linked_rows(*sides: np.ndarray) -> np.ndarray:
    """One id for each row of tables that lie side by side. A side has None where it has no row."""
    linked = []
    for ids in zip(*sides):
        first, *others = (one for one in ids if one is not None)
        row = type(first)(first)
        row.partners = (*first.partners, *others)
        linked.append(row)
    return _array(linked)


def _array(ids: list[SourceRow]) -> np.ndarray:
    array = np.empty(len(ids), dtype=object)
    array[:] = ids
    return array


def with_source_rows(layer: Layer) -> Layer:
    """With the field `source_row`, if the rows came from several tables.

    It is added only for writing, since it would make every repeated row look different.
    """
    if layer.row_ids is None or layer.row_ids.dtype != object:
        return layer
    texts = pd.Series(list(map(str, layer.row_ids)), dtype=object)
    return layer.with_fields(texts.to_frame("source_row"))
