"""What each step's fields were computed from, and whether that has changed since.

A layer's property `lineage` has, for each step, a digest of one field that it made, and a digest
of each input field paired with that one. A digest is a sum over the rows, so their order does not
matter. Where the first digest no longer fits, as in a selection, or where the format keeps no
properties, nothing is known of the past, and the fields are watched from then on.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..errors import listing
from ..i18n import tr
from ..layer import Layer
from ..tables.route_ids import route_names
from .findings import Finding
from .kinds import MEASURES, MODEL, RANKING

_PROPERTY = "lineage"
_STALE = {MODEL: "stale_prediction", RANKING: "stale_ranking", MEASURES: "stale_measures"}
_USUAL = {
    MODEL: ("predicted", ("crashes", "years", "aadt", "length_km")),
    RANKING: ("pfi", ("crashes", "years", "predicted", "k", "length_km")),
}


def with_lineage(layer: Layer, step: str, made: str, inputs: Iterable[str | None]) -> Layer:
    """Records that `step` computed the field `made` from those of `inputs` that there are."""
    rows = _hashes(layer.frame[layer.require(made)])
    names = dict.fromkeys(filter(None, (layer.find(name) for name in inputs if name)))
    record = {
        "made": made,
        "rows": _digest(rows),
        "from": {name: _digest(rows ^ _mixed(_hashes(layer.frame[name]))) for name in names},
    }
    return layer.with_properties(**{_PROPERTY: json.dumps({**_records(layer), step: record})})


def watched(layer: Layer) -> Layer:
    """The layer with a lineage, from now on, for any results that came without one that fits."""
    records = _records(layer)
    for step in _STALE:
        record = records.get(step)
        made, inputs = (record["made"], record["from"]) if record else _USUAL.get(step, ("", ()))
        if made and layer.find(made) and (record is None or _changed(layer, record) is None):
            layer = with_lineage(layer, step, made, inputs)
    return layer


def stale_results(layer: Layer) -> Iterator[Finding]:
    for step, record in _records(layer).items():
        if changed := _changed(layer, record):
            remedy = {
                MODEL: tr("So are any ranks. Fit or apply the model again."),
                RANKING: tr("Rank the sections again."),
                MEASURES: tr("Compute the measures again."),
            }[step]
            text = tr("'{made}' came from the earlier {fields}, and is out of date. {remedy}")
            fields = listing(f"'{name}'" for name in changed)
            message = text.format(made=record["made"], fields=fields, remedy=remedy)
            yield Finding(_STALE[step], message, len(layer), step=step)


def _records(layer: Layer) -> dict[str, dict[str, Any]]:
    return {
        step: record
        for step, record in layer.stored(_PROPERTY).items()
        if step in _STALE
        and isinstance(record, dict)
        and isinstance(record.get("made"), str)
        and isinstance(record.get("from"), dict)
    }


def _changed(layer: Layer, record: dict[str, Any]) -> list[str] | None:
    """The inputs that differ from the record's. None if it is a record of other rows."""
    made = layer.find(record["made"])
    if made is None or _digest(rows := _hashes(layer.frame[made])) != record.get("rows"):
        return None
    return [
        name
        for name, digest in record["from"].items()
        if (found := layer.find(name))
        and _digest(rows ^ _mixed(_hashes(layer.frame[found]))) != digest
    ]


def _hashes(column: pd.Series) -> np.ndarray:
    """A hash of each value, which is the same whatever format or type has held it."""
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    is_missing = np.isnan(numbers)
    # Formats round the last digits of a double, and a Shapefile all beyond the 15th decimal.
    with np.errstate(over="ignore"):
        single = np.where(is_missing, np.inf, numbers + 1).astype(np.float32)
    hashes = single.view(np.uint32).astype(np.uint64)
    if column.dtype.kind == "O":
        codes, texts = pd.factorize(route_names(column[is_missing]))
        checksums = [zlib.crc32(text.encode(errors="replace")) for text in texts]
        hashes[is_missing] += np.array([*checksums, 0], dtype=np.uint64)[codes]
    return _mixed(hashes)


def _mixed(bits: np.ndarray) -> np.ndarray:
    """The finaliser of Steele, Lea and Flood's SplitMix64, which spreads each bit over all."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return bits ^ (bits >> np.uint64(31))


def _digest(hashes: np.ndarray) -> str:
    return f"{int(_mixed(hashes).sum()):016x}"
