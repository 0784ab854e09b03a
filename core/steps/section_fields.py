"""Finding the crashes, traffic, length and years that earlier steps left on the sections."""

from __future__ import annotations

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..checks.quantities import PERIOD
from ..checks.sections import has_no_records as has_no_records
from ..checks.traffic import read_aadt
from ..checks.values import read_values
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..models.file import load_model
from ..models.hsm.traffic import Traffic, yearly_fields, yearly_traffic
from ..models.model import AADT_NAMES, Model
from ..models.wording import one_crash_text
from ..monitor import Monitor
from ..reports.bands import DEFAULT_TOP
from ..reports.ranked import column, is_like_with_like
from ..routes.inventory_statistics import yearly_name
from ..screening.empirical_bayes import Estimate
from ..screening.like_with_like import DRIFT
from .section_columns import traffic_field, with_length


def stored_model(layer: Layer) -> dict[str, Any]:
    """What the step that made `predicted` says of itself."""
    return layer.stored("model_inputs") or layer.stored("model") or layer.stored("hsm")


def stored_top(layer: Layer) -> int:
    """How many sections the layer's ranking counts as the worst."""
    top = layer.properties.get("top", "")
    return int(top) if top.isdecimal() else DEFAULT_TOP


def saved_model(layer: Layer) -> Model | None:
    """The model that came with the layer, if there is one and it can be read."""
    text, parsed = layer.properties.get("model", ""), layer.derived.setdefault("models", {})
    if text not in parsed:
        try:
            parsed[text] = load_model(text)
        except BlackspotError:
            parsed[text] = None
    return parsed[text]


def modelled_field(layer: Layer) -> str | None:
    """The field of the crashes that `predicted` is for.

    A format may have lost the model, or a style file brought another, but predicted + residual
    are the crashes themselves.
    """
    stated = stored_model(layer).get("crash_field")
    stated = layer.find(stated) if isinstance(stated, str) else None
    counted = column(layer.frame, "predicted") + column(layer.frame, "residual")
    known = np.isfinite(counted)
    for name in (stated, layer.find("crashes"), *layer.frame) if known.any() else ():
        if name and np.allclose(
            np.nan_to_num(column(layer.frame, name.casefold())[known]), counted[known], atol=1e-6
        ):
            return name
    return stated


def read_length(layer: Layer, given: str = "") -> np.ndarray | None:
    """In km, with NaN for 0."""
    layer, name = with_length(layer, given)
    length_km = layer.amounts(name) if name else layer.sections().length_km
    return None if length_km is None else np.where(length_km > 0, length_km, np.nan)


def read_years(layer: Layer, given: float | None) -> np.ndarray | None:
    """Each section's years of crashes, with NaN for 0."""
    field = layer.find("years")
    if field and given is None and layer.frame[field].notna().any():
        years = read_values(layer, field, layer.monitor, PERIOD)
        layer.refuse(field, years < 0, tr("is negative"))
        return np.where(years > 0, years, np.nan)
    given = given or layer.stored("study_period").get("years")
    given = given or stored_model(layer).get("years") or len(yearly_fields(layer, "cr"))
    if isinstance(given, (int, float)) and given > 0:
        return np.full(len(layer), float(given))
    return None


def read_years_or_one(layer: Layer, given: float | None) -> np.ndarray:
    """As `read_years`, for a ranking whose order does not depend on them."""
    years = read_years(layer, given)
    if years is None:
        text = tr(
            "The years of crashes are unknown and are taken as 1, so figures for a year and "
            "rates are for the whole period. Give [[years]] to correct them."
        )
        layer.monitor.warn(text, "years_assumed")
    return np.ones(len(layer)) if years is None else years


def period_dates(layer: Layer) -> tuple[date, date] | None:
    """The first and last day on which the join counted crashes, if they are known."""
    period = layer.stored("study_period")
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
    is_yearly = not field and yearly_fields(layer, "aadt")
    name = layer.guess(*AADT_NAMES) if is_yearly else traffic_field(layer, field)
    overall = read_aadt(layer, name, monitor) if name else None
    if is_yearly:
        return yearly_traffic(layer, overall, calendar_years(layer), monitor)
    return None if overall is None else Traffic.constant(overall)


def read_prediction(
    layer: Layer, field: str = "", k_field: str = ""
) -> tuple[np.ndarray, np.ndarray] | None:
    """Predicted crashes and k, either of which may be NaN. None if nothing is predicted."""
    name = layer.choose(field, "predicted_field", "predicted")
    if name is None or is_of_one_crash(layer, name):
        return None
    k_name = layer.choose(k_field, "k_field", "k")
    if k_name is None or stored_model(layer).get("family") == "linear":
        return layer.numbers(name), np.full(len(layer), np.nan)
    k = layer.amounts(k_name)
    return layer.numbers(name) if np.isnan(k).all() else layer.amounts(name), k


def ranked_estimate(frame: pd.DataFrame) -> Estimate:
    """A ranking's estimate, from its fields."""
    predicted, pfi, weight = (column(frame, name) for name in ("predicted", "pfi", "eb_weight"))
    return Estimate.of(predicted, pfi, weight, DRIFT if is_like_with_like(frame) else 0)


def is_of_one_crash(layer: Layer, field: str | None) -> bool:
    """Whether this field comes from a model of one crash's casualties. If so, it warns."""
    if field is None or field.casefold() not in ("predicted", "pred_rate"):
        return False
    model = saved_model(layer)
    found = model is not None and model.is_of_one_crash
    if found and one_crash_text() not in layer.monitor.warnings:
        layer.monitor.warn(one_crash_text(), "not_a_crash_model")
    return found


def outdated_years(layer: Layer, name: str, is_yearly: bool = False) -> list[str]:
    """The fields such as `aadt_2019` that would win over a new `aadt`, and so must go.

    They stay if it replaces nothing, and is not given year by year.
    """
    has_values = name in layer.frame and layer.frame[name].notna().any()
    names = {yearly_name(name, year) for year in range(1900, 2100) if is_yearly or has_values}
    return [field for field in layer.frame if field in names]
