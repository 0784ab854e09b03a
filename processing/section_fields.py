"""Finding the crashes, traffic, length and years that earlier steps left on the sections."""

from __future__ import annotations

import json
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.i18n import tr
from ..core.models.hsm.traffic import Traffic, yearly_fields, yearly_traffic
from ..core.models.model import AADT_NAMES

if TYPE_CHECKING:
    from ..core.layer import Layer
    from ..core.monitor import Monitor
    from .run import Run


def stored(layer: Layer, name: str) -> dict[str, Any]:
    """One of the layer's JSON properties; empty if it is absent or damaged."""
    try:
        found = json.loads(layer.properties.get(name, "{}"))
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}


def stored_model(layer: Layer) -> dict[str, Any]:
    """What the step that made `predicted` says of itself."""
    return stored(layer, "model_inputs") or stored(layer, "model") or stored(layer, "hsm")


def read_length(run: Run, layer: Layer) -> np.ndarray | None:
    """In km, with NaN for 0."""
    name = run.field("LENGTH_FIELD", layer, "length_km")
    length_km = layer.amounts(name) if name else layer.sections().length_km
    return None if length_km is None else np.where(length_km > 0, length_km, np.nan)


def read_years(run: Run, layer: Layer) -> np.ndarray | None:
    """Each section's years of crashes, with NaN for 0."""
    field = layer.find("years")
    if field and not run.has("YEARS") and layer.frame[field].notna().any():
        years = layer.amounts(field)
        return np.where(years > 0, years, np.nan)
    given = run.optional_number("YEARS") or stored(layer, "study_period").get("years")
    given = given or stored_model(layer).get("years") or len(yearly_fields(layer, "cr"))
    is_known = isinstance(given, (int, float)) and given > 0
    return np.full(len(layer), float(given)) if is_known else None


def read_years_or_one(run: Run, layer: Layer) -> np.ndarray:
    """As `read_years`, for a ranking whose order does not depend on them."""
    years = read_years(run, layer)
    if years is None:
        run.monitor.warn(
            tr(
                "The years of crashes are unknown and are taken as 1, so figures for a year and "
                "rates are for the whole period. Give YEARS to correct them."
            )
        )
    return np.ones(len(layer)) if years is None else years


def period_dates(layer: Layer) -> tuple[date, date] | None:
    """The first and last day on which the join counted crashes, if they are known."""
    period = stored(layer, "study_period")
    try:
        return date.fromisoformat(period["first"]), date.fromisoformat(period["last"])
    except (KeyError, TypeError, ValueError):
        return None


def calendar_years(layer: Layer) -> dict[int, float]:
    """The part of each calendar year in which crashes were counted; empty if that is unknown."""
    dates = period_dates(layer)
    if dates is None:
        return dict.fromkeys(yearly_fields(layer, "cr"), 1.0)
    first, last = dates
    return {
        year: ((min(last, date(year, 12, 31)) - max(first, date(year, 1, 1))).days + 1)
        / date(year, 12, 31).timetuple().tm_yday
        for year in range(first.year, last.year + 1)
    }


def read_traffic(layer: Layer, field: str, monitor: Monitor) -> Traffic | None:
    """From `field` if one is named, else year by year, else from a field with a usual name."""
    name = layer.require(field) if field else layer.guess(*AADT_NAMES)
    overall = layer.amounts(name) if name else None
    if not field and yearly_fields(layer, "aadt"):
        return yearly_traffic(layer, overall, calendar_years(layer), monitor)
    if name and not field and name != AADT_NAMES[0]:
        monitor.info(tr("AADT is read from the field '{name}'.").format(name=name))
    return None if overall is None else Traffic.constant(overall)
