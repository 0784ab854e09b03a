"""How the checkout's record of a run differs from the release's. `recording` makes the records."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsGeometry, QgsWkbTypes

# Adding up in another order moves the last digits. On a map this is a centimetre at most.
TOLERANCE = 1e-9
Record = dict[str, Any]


@dataclass(frozen=True)
class Difference:
    subject: str
    detail: str
    is_addition: bool = False


def differences(old: Record, new: Record) -> list[Difference]:
    if "error" in new:
        return [Difference("the run", f"fails in the checkout: {new['error']}")]
    if old.get("is_absent"):
        return [Difference("the algorithm", "added", is_addition=True)]
    if "error" in old:
        return [Difference("the run", f"compares nothing, as the release fails: {old['error']}")]
    found = list(_gone_and_added(old["outputs"], new["outputs"], ""))
    for name, output in old["outputs"].items():
        if name in new["outputs"]:
            found += _in_output(name, output, new["outputs"][name])
    return found


def _gone_and_added(old: Record, new: Record, prefix: str) -> Iterator[Difference]:
    yield from (Difference(prefix + name, "gone") for name in old if name not in new)
    yield from (Difference(prefix + name, "added", True) for name in new if name not in old)


def _in_output(output: str, old: Record, new: Record) -> Iterator[Difference]:
    yield from _gone_and_added(old["columns"], new["columns"], f"{output}.")
    old_types, new_types = old.get("types", {}), new.get("types", {})
    fields = [name for name in old_types if name in new_types]
    if fields != [name for name in new_types if name in old_types]:
        yield Difference(output, "its fields are in another order")
    for name in fields:
        if old_types[name] != new_types[name]:
            yield Difference(f"{output}.{name}", f"was {old_types[name]}, is {new_types[name]}")
    if old.get("rows") != new.get("rows"):
        yield Difference(output, f"had {old.get('rows')} rows, has {new.get('rows')}")
        return
    for name, values in old["columns"].items():
        if name in new["columns"] and (detail := _in_values(values, new["columns"][name])):
            yield Difference(f"{output}.{name}" if name else output, detail)


def _in_values(old: Sequence[Any], new: Sequence[Any]) -> str:
    if len(old) != len(new):
        return f"had {len(old)} values, has {len(new)}"
    gaps = {at: gap for at, pair in enumerate(zip(old, new)) if (gap := _gap(*pair))}
    if not gaps:
        return ""
    measured = {at: gap for at, gap in gaps.items() if math.isfinite(gap)}
    at = max(measured, key=measured.__getitem__) if measured else min(gaps)
    size = f", by up to {measured[at]:.3g}" if measured else ""
    change = f"{_shown(old[at])} became {_shown(new[at])}"
    if len(old) == 1:
        return change + size.replace(" up to", "")
    return f"{len(gaps)} of {len(old)} rows{size} (row {at + 1}: {change})"


def _gap(old: Any, new: Any) -> float:
    """Zero for values that agree, and infinite for those with no distance between them."""
    if old == new:
        return 0.0
    if isinstance(old, bytes) and isinstance(new, bytes):
        (old_form, old_numbers), (new_form, new_numbers) = _vertices(old), _vertices(new)
        if old_form != new_form:
            return math.inf
        return max(map(_gap, old_numbers, new_numbers), default=0.0)
    if isinstance(old, str) and isinstance(new, str) and "." in old and "." in new:
        # A CSV file's numbers arrive as text.
        with suppress(ValueError):
            return _gap(float(old), float(new))
    if not isinstance(old, (int, float)) or not isinstance(new, (int, float)):
        return math.inf
    if math.isnan(old) or math.isnan(new):
        return 0.0 if math.isnan(old) and math.isnan(new) else math.inf
    is_whole = isinstance(old, int) and isinstance(new, int)
    if not is_whole and math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
        return 0.0
    return abs(new - old)


def _geometry(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def _vertices(wkb: bytes) -> tuple[object, list[float]]:
    """A geometry's type with the size of each part, and its X, Y, Z and M values."""
    geometry = _geometry(wkb)
    form = geometry.wkbType(), [part.nCoordinates() for part in geometry.constParts()]
    return form, [n for v in geometry.vertices() for n in (v.x(), v.y(), v.z(), v.m())]


def _shown(value: Any) -> str:
    if isinstance(value, bytes):
        geometry = _geometry(value)
        kind = QgsWkbTypes.displayString(geometry.wkbType())
        return f"{kind} of {geometry.constGet().nCoordinates()} vertices"
    if isinstance(value, float):
        return f"{value:.10g}"
    text = "NULL" if value is None else repr(value)
    return text if len(text) <= 60 else text[:59] + "…"
