"""What each step's fields were computed from, and whether that has changed since.

A layer's property `lineage` has, for each step, a digest of one field that it made, and a digest
of each input field paired with that one. A digest is a sum over the rows, so their order does not
matter. A stamp for each row lets any part of the rows be checked too. Where neither fits, or the
format keeps no properties, nothing is known of the past, and the fields are watched from then on.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..errors import listing
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..tables.route_ids import route_names
from .findings import Finding
from .kinds import MEASURES, MODEL, RANKING

_PROPERTY = "lineage"
# Stamps take five bytes a row in a style and in a project.
_MOST_STAMPED = 50_000
_CHECK_BITS = 12
_STALE = {MODEL: "stale_prediction", RANKING: "stale_ranking", MEASURES: "stale_measures"}
_USUAL = {
    MODEL: ("predicted", ("crashes", "years", "aadt", "length_km")),
    RANKING: ("pfi", ("crashes", "years", "predicted", "k", "length_km")),
    MEASURES: ("rk_first", ("crashes", "years", "aadt", "length_km", "predicted", "k")),
}


def with_lineage(
    layer: Layer, step: str, made: str, inputs: Iterable[str | None], is_guess: bool = False
) -> Layer:
    """Records that `step` computed the field `made` from those of `inputs` that there are."""
    rows = _hashes(layer.frame[layer.require(made)])
    names = filter(None, (layer.find(name) for name in inputs if name))
    paired = _paired(layer, rows, names)
    stamps = np.unique(_stamps(rows, paired)) if len(layer) <= _MOST_STAMPED else np.empty(0)
    record = {
        "made": made,
        "rows": _digest(rows),
        "from": {name: _digest(hashes) for name, hashes in paired.items()},
        "stamps": base64.b64encode(stamps.astype("<u4").tobytes()).decode("ascii"),
        "is_guess": is_guess,
    }
    return layer.with_properties(**{_PROPERTY: json.dumps({**_records(layer), step: record})})


def watched(layer: Layer) -> Layer:
    """The layer with a lineage, from now on, for any results that came without one that fits."""
    records = _records(layer)
    for step, (made, inputs) in _USUAL.items():
        record = records.get(step)
        if record is None and layer.find(made):
            layer = with_lineage(layer, step, made, inputs, is_guess=True)
        elif record and layer.find(record["made"]) and _changed(layer, record) is None:
            is_guess = bool(record.get("is_guess"))
            layer = with_lineage(layer, step, record["made"], record["from"], is_guess)
    return layer


def warn_if_terms_change(layer: Layer, added: pd.DataFrame, monitor: Monitor) -> None:
    """For fields that are about to be replaced, where the model's own inputs were not kept."""
    record = _records(layer).get(MODEL, {})
    names = [
        f"'{name}'"
        for name in (added if record.get("is_guess") else ())
        if name in layer.frame
        and name not in record["from"]
        and (_hashes(added[name]) != _hashes(layer.frame[name])).any()
    ]
    if names:
        text = tr(
            "The values of {fields} have changed, and '{table}' does not say whether its model "
            "used them. If it did, 'predicted' and any ranks are out of date. Run the model again."
        )
        text = text.format(fields=listing(names), table=layer.name)
        monitor.record(Finding("perhaps_stale", text, step=MODEL))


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
            if len(changed) > 1:
                fields = tr("values of one or more of {fields}").format(fields=fields)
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
    """The inputs that differ from the record's; all of them, if it cannot be told which.

    None if it is a record of other rows.
    """
    made = layer.find(record["made"])
    if made is None:
        return None
    rows = _hashes(layer.frame[made])
    paired = _paired(layer, rows, filter(layer.find, record["from"]))
    if _digest(rows) == record.get("rows"):
        return [name for name, hashes in paired.items() if _digest(hashes) != record["from"][name]]
    try:
        known = np.frombuffer(base64.b64decode(record.get("stamps", "")), "<u4")
    except (TypeError, ValueError):
        return None
    stamps = _stamps(rows, paired)
    is_a_part = np.isin(stamps >> _CHECK_BITS, known >> _CHECK_BITS).all()
    if not is_a_part or len(paired) < len(record["from"]):
        return None
    return [] if np.isin(stamps, known).all() else list(paired)


def _paired(layer: Layer, rows: np.ndarray, names: Iterable[str]) -> dict[str, np.ndarray]:
    return {name: rows ^ _mixed(_hashes(layer.frame[layer.require(name)])) for name in names}


def _stamps(rows: np.ndarray, paired: dict[str, np.ndarray]) -> np.ndarray:
    """32 bits a row: the high ones from the field that was made, and the low from its inputs."""
    inputs = np.zeros_like(rows)
    for hashes in paired.values():
        inputs = _mixed(inputs ^ hashes)
    return (rows.astype(np.uint32) << _CHECK_BITS) | (inputs.astype(np.uint32) % (1 << _CHECK_BITS))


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
