"""Which columns of a user's own sections hold the crashes, the traffic and the length."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..checks.quantities import AMOUNT, DERIVED
from ..checks.values import read_values, sampled_values, warn_once
from ..choices import Role
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..models.model import AADT_NAMES, LENGTH
from ..reading.headings import has_word, nominated
from ..reading.roads import find_traffic
from ..tables.numbers import parse_numbers
from ..units import KM_PER_MILE, METRES_PER_FOOT

_CRASHES = (
    *("crashes", "crash", "accidents", "accident", "collisions", "accidentes", "siniestros"),
    *("acidentes", "sinistros", "ajali"),
)
_NOT_A_COUNT = (
    *DERIVED,
    *("rate", "per", "density", "pct", "percent", "cost", "rank", "year", "date", "type", "index"),
    *("predicted", "expected", "mean", "avg", "taux", "tasa", "taxa", "score"),
)
_LENGTHS = ("length", "len", "lnt", "longueur", "extensao", "comprimento", "longitud", "miles")
_OTHER_LENGTHS = (
    *DERIVED,
    *("curve", "tangent", "bridge", "barrier", "queue", "sight", "grade", "lane", "vehicle"),
    *("shape", "from", "to", "start", "end", "begin", "per", "route", "total"),
)
_KM_PER_UNIT = {
    1.0: ("km", "kms", "kilometres", "kilometers"),
    KM_PER_MILE: ("mi", "mile", "miles"),
    0.001: ("m", "metres", "meters", "metros"),
    METRES_PER_FOOT / 1000: ("ft", "feet"),
}
# Our own rules of thumb: the median section is never this many km long.
_TOO_LONG, _TOO_LONG_IF_SAID = 100, 500


def crash_field(layer: Layer, given: str, *own_names: str) -> str | None:
    """Of several counts, that which no other exceeds and which says that it is their total."""
    if found := layer.choose(given, "crash_field", *own_names, "crashes", "observed"):
        return found
    totals = {}
    for name in nominated(layer, _CRASHES, _NOT_A_COUNT):
        counts = sampled_values(layer, name, AMOUNT)
        if len(counts) and not (counts % 1).any():
            totals[name] = counts.sum()
    found = max(totals, key=totals.__getitem__, default=None)
    if found is None or (len(totals) > 1 and not has_word(found, ("total", "tot", "all"))):
        return None
    layer.monitor.explain(Role.COUNT, layer.name, [found], tr("its values are whole counts"))
    return found


def traffic_field(layer: Layer, given: str, *own_names: str) -> str | None:
    if found := layer.choose(given, "aadt_field", *own_names, *AADT_NAMES):
        return found
    return find_traffic(layer, "", False, layer.monitor) or None


def with_length(layer: Layer, given: str, *own_names: str) -> tuple[Layer, str | None]:
    """The layer and its field of lengths in km, which is added if no field holds them as they are.

    With no such field the lengths are the lines', or unknown.
    """
    name = layer.choose(given, "length_field", *own_names, LENGTH)
    if name is None and layer.has_lines:
        return layer, None
    name, measured_km = name or _nominated_length(layer), _measured_km(layer)
    if name is None and measured_km is None:
        return layer, None
    if name is None:
        layer.monitor.info(tr("Each section's length is taken from its chainage."))
        return layer.with_fields(pd.DataFrame({LENGTH: measured_km})), LENGTH
    lengths = read_values(layer, name, layer.monitor, AMOUNT)
    length_km = lengths * _km_per_unit(layer, name, lengths, measured_km)
    _warn_of_long_sections(layer, name, length_km)
    stated = parse_numbers(layer.frame[name])
    if np.array_equal(length_km, stated.values, equal_nan=True) and not stated.unreadable.any():
        return layer, name
    added = LENGTH if layer.find(LENGTH) in (name, None) else "model_km"
    return layer.with_fields(pd.DataFrame({added: length_km})), added


def _nominated_length(layer: Layer) -> str | None:
    for name in nominated(layer, _LENGTHS, _OTHER_LENGTHS):
        lengths = sampled_values(layer, name, AMOUNT)
        if len(lengths) and np.mean(lengths > 0) > 0.9:
            layer.monitor.info(tr("The length is read from the field '{name}'.").format(name=name))
            return name
    return None


def _measured_km(layer: Layer) -> np.ndarray | None:
    """Along the lines, or else between the chainages, if either can be had."""
    try:
        if layer.has_lines:
            lines = layer.lines()
            return np.bincount(lines.owner, lines.lengths, len(layer)) / 1000
        start, end = layer.sections().limits_km
    except BlackspotError:
        return None
    return end - start if (end > start).any() else None


def _km_per_unit(
    layer: Layer, name: str, lengths: np.ndarray, measured_km: np.ndarray | None
) -> float:
    """By the lines or the chainage, else by the heading, else by the size of the values."""
    if not (lengths > 0).any():
        return 1.0
    said = next((km for km, words in _KM_PER_UNIT.items() if has_word(name, words)), None)
    unit, why, code = said or 1.0, tr("its heading says so"), "length_converted"
    if measured_km is not None and (both := (lengths > 0) & (measured_km > 0)).any():
        ratios = measured_km[both] / lengths[both]
        agreeing = [km for km in _KM_PER_UNIT if np.mean(np.abs(ratios / km - 1) < 0.1) > 0.8]
    else:
        agreeing = []
    if agreeing:
        unit, why = agreeing[0], tr("it then agrees with the sections' lines or chainage")
    elif unit == 1 and np.nanmedian(lengths) >= (_TOO_LONG_IF_SAID if said else _TOO_LONG):
        unit, why, code = 0.001, tr("no section is so many km long"), "length_unsure"
    if unit != 1:
        text = tr(
            "'{table}', field '{field}' is taken to be in {unit}, since {why}, and is converted "
            "to km. If that is wrong, give a field in km as [[length_field]]."
        ).format(table=layer.name, field=name, unit=_KM_PER_UNIT[unit][0], why=why)
        layer.monitor.warn(text, code)
    return unit


def _warn_of_long_sections(layer: Layer, name: str, length_km: np.ndarray) -> None:
    if (length_km > _TOO_LONG).any():
        is_long = length_km > max(_TOO_LONG, 200 * np.nanmedian(length_km))
        text = tr(
            "'{table}', field '{field}': rows {rows} are over 200 times as long as the usual "
            "section. If they are in metres they look far too safe. Give every length in km."
        )
        warn_once(layer, is_long, text, "length_unsure", layer.monitor, is_long, field=name)
