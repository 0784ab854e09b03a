"""Rating each tangent and curve by how much it surprises a driver."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..alignment import consistency, sequence
from ..alignment.on_sections import summarise_consistency
from ..alignment.speed_profile import Driving
from ..checks.traffic import read_aadt
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..limits import DESIGN_SPEEDS_KMH, SUPERELEVATIONS
from ..monitor import Monitor
from ..reading.roads import find_traffic
from ..reports.consistency_report import consistency_report
from ..reports.page import Page
from ..reports.ranked import column
from ..routes.sections import Sections

_BUSIEST_TWO_LANE = 20_000


@dataclass(frozen=True)
class Rating:
    """`superelevation` and `design_speed` serve where their fields are blank."""

    acceleration: float
    braking: float
    superelevation: float | None
    superelevation_field: str = ""
    design_speed: float | None = None
    design_speed_field: str = ""
    speed_field: str = ""
    back_speed_field: str = ""
    aadt_field: str = ""


@dataclass(frozen=True, eq=False)
class Rated:
    elements: Layer
    sections: Layer | None
    radius_m: np.ndarray

    def curves_rated(self, word: str) -> int:
        return np.count_nonzero(self.elements.frame["rating"][self.radius_m < np.inf] == word)

    def report(self) -> Page:
        return consistency_report(self.elements.sections(), self.radius_m)


def rate_consistency(
    layer: Layer, sections: Layer | None, settings: Rating, monitor: Monitor
) -> Rated:
    elements, radius_m = layer.sections(), sequence.read_radii(layer)
    speed, banking = _design_speed(layer, settings, monitor), _banking(layer, settings, monitor)
    measured = _measured(layer, settings, monitor)
    road = consistency.Road(elements.route, radius_m, speed, banking, measured)
    order = sequence.in_order(elements, radius_m, monitor)
    driving = Driving(settings.acceleration, settings.braking)
    measures = consistency.rate_elements(road, order, driving)
    is_unsure = column(layer.frame, "radius_ok") == 0
    measures["curve_rank"] = consistency.rank_curves(measures, is_unsure)
    crashes = _crashes(layer, elements, measures, settings.aadt_field, monitor)
    measures, stale = pd.concat([measures, *crashes], axis=1), consistency.CRASH_MODELS.values()
    monitor.progress(0.4)
    if sections is not None:
        summary = summarise_consistency(sections.sections(), elements, measures, monitor)
        sections = sections.with_fields(summary, stale)
    monitor.progress(0.7)
    return Rated(layer.with_fields(measures, stale), sections, radius_m)


def _design_speed(layer: Layer, settings: Rating, monitor: Monitor) -> np.ndarray:
    field = layer.choose(settings.design_speed_field, "design_speed_field")
    complaint = tr("is no speed in km/h")
    speed = _checked(layer, field, DESIGN_SPEEDS_KMH, complaint, settings.design_speed)
    if np.isnan(speed).all():
        text = tr("Give the design speed ([[design_speed]]), or a field that holds it.")
        raise BlackspotError(text)
    text = tr("Rows {rows} have no design speed, and are rated only by the drop in speed.")
    layer.warn(np.isnan(speed), text, "values_missing", monitor)
    return speed


def _banking(layer: Layer, settings: Rating, monitor: Monitor) -> np.ndarray:
    if settings.superelevation is not None:
        text = tr("Curves with no superelevation of their own are taken to have {value:g}.")
        monitor.info(text.format(value=settings.superelevation))
    field = layer.choose(settings.superelevation_field, "superelevation_field", "superelev")
    complaint = tr("is not a fraction (6% is 0.06)")
    return _checked(layer, field, SUPERELEVATIONS, complaint, settings.superelevation)


def _checked(
    layer: Layer,
    field: str | None,
    limits: tuple[float, float],
    complaint: str,
    otherwise: float | None = None,
) -> np.ndarray:
    values = layer.numbers(field) if field else np.full(len(layer), np.nan)
    layer.refuse(field or "", (values < limits[0]) | (values > limits[1]), complaint)
    return values if otherwise is None else np.where(np.isnan(values), otherwise, values)


def _measured(layer: Layer, settings: Rating, monitor: Monitor) -> tuple[np.ndarray, np.ndarray]:
    limits, complaint = (1, 300), tr("is no speed in km/h")
    is_surveyed = layer.find("n_speeds") is not None
    field = layer.choose(settings.speed_field, "speed_field", *(["v85"] if is_surveyed else []))
    speed = _checked(layer, field, limits, complaint)
    # An earlier run filled `v85` with modelled speeds as well.
    if field == "v85" and (is_surveyed or layer.find("measured")):
        speed = np.where(
            layer.numbers("n_speeds" if is_surveyed else "measured") > 0, speed, np.nan
        )
    if field is not None:
        text = tr("{count:,} elements have a measured speed.")
        monitor.info(text.format(count=np.count_nonzero(speed > 0)))
    back = layer.choose(settings.back_speed_field, "back_speed_field")
    return speed, speed if back is None else _checked(layer, back, limits, complaint)


def _crashes(
    layer: Layer, elements: Sections, measures: pd.DataFrame, aadt_field: str, monitor: Monitor
) -> list[pd.DataFrame]:
    field, length_km = find_traffic(layer, aadt_field, False, monitor), elements.length_km
    if length_km is None and elements.has_chainage:
        length_km = elements.limits_km[1] - elements.limits_km[0]
    if not field or length_km is None or layer.frame[field].isna().all():
        monitor.info(tr("Without traffic and length, there are no expected crashes."))
        return []
    aadt = read_aadt(layer, field, monitor)
    monitor.info(tr("The expected crashes are for a two-lane rural road, and not calibrated."))
    if (aadt > _BUSIEST_TWO_LANE).any() or _shares_chainage(layer, elements):
        text = tr(
            "This looks like a divided or multilane road, at least in part. The speed and "
            "crash models were made for two-lane rural roads."
        )
        monitor.warn(text, "not_two_lane")
    found = [consistency.expected_crashes(measures, length_km, aadt)]
    if layer.find("crashes") and layer.find("years"):
        crashes, years = layer.amounts("crashes"), layer.amounts("years")
        found.append(consistency.observed_rates(crashes, years, length_km, aadt))
    return found


def _shares_chainage(layer: Layer, elements: Sections) -> bool:
    if not (layer.find("line_id") and elements.has_chainage):
        return False
    low, high = elements.limits_km
    frame = layer.frame[[]].assign(route=elements.route, low=low, high=high, span=high - low)
    routes = frame.groupby("route").agg({"low": "min", "high": "max", "span": "sum"})
    return bool((routes["span"] > 1.2 * (routes["high"] - routes["low"])).any())
