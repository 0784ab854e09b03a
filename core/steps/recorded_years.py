"""How much of each calendar year the crash records cover, section by section."""

from __future__ import annotations

from contextlib import suppress
from datetime import date

import numpy as np

from ..layer import Layer
from ..models.hsm.traffic import yearly_fields
from .section_fields import calendar_years


def recorded_years(layer: Layer) -> dict[int, np.ndarray]:
    """From 0 to 1, for each year that has a field such as `cr_2019`."""
    fields, whole = yearly_fields(layer, "cr"), calendar_years(layer)
    parts = {year: np.full(len(layer), whole.get(year, 1.0)) for year in fields}
    for where, first, last in _stored_gaps(layer):
        for year in parts.keys() & range(first.year, last.year + 1):
            days = (min(last, date(year, 12, 31)) - max(first, date(year, 1, 1))).days + 1
            parts[year][where] -= days / date(year, 12, 31).timetuple().tm_yday
    if fields and layer.find("years"):
        # A format may have lost the gaps, but an empty count that `years` leaves out is one.
        is_empty = {year: np.isnan(layer.numbers(name)) for year, name in fields.items()}
        is_left_out = layer.numbers("years") <= len(fields) - sum(is_empty.values()) + 1e-6
        for year in parts:
            parts[year][is_empty[year] & is_left_out] = 0
    return {year: np.where(part > 1e-9, part, 0) for year, part in parts.items()}


def common_gaps(layer: Layer) -> list[tuple[date, date]]:
    """The first and last day of each time for which none of the sections has records."""
    return [(first, last) for where, first, last in _stored_gaps(layer) if where.all()]


def _stored_gaps(layer: Layer) -> list[tuple[np.ndarray, date, date]]:
    """The sections, first day and last day of each time that the join found without records."""
    period, route, found = layer.stored("study_period"), layer.sections().route, []
    with suppress(AttributeError, TypeError, ValueError):
        for name, gaps in ((None, period.get("gaps", [])), *period.get("route_gaps", {}).items()):
            where = np.ones(len(layer), dtype=bool) if name is None else route == name
            found += [(where, date.fromisoformat(a), date.fromisoformat(b)) for a, b in gaps]
    return found
