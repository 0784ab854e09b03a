"""Step 5, a third way: predicting crashes by the Highway Safety Manual."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..alignment.heights import Dem
from ..checks.sections import read_crashes, warn_of_repeated_rows
from ..choices import Facility
from ..errors import BlackspotError
from ..fields import manual_fields, prediction_fields
from ..i18n import tr
from ..layer import Layer
from ..models.hsm.alignment import curve_factors, listed_grades, profile_grades
from ..models.hsm.conditions import CONDITIONS, read_conditions
from ..models.hsm.predict import Prediction, Road, predict
from ..models.hsm.traffic import yearly_fields
from ..monitor import Monitor
from ..reports.hsm_report import add_hsm
from ..reports.page import Page
from ..settings import Manual
from .prediction import concluded
from .section_columns import crash_field, traffic_field, with_length
from .section_fields import read_traffic, read_years

_INJURY_FIELDS = ("n_fatal", "n_serious", "n_slight")


@dataclass(frozen=True, eq=False)
class Alignment:
    """Where a two-lane road's curves and grades come from, if not from its sections' fields."""

    curves: Layer | None = None
    grades: Layer | None = None
    dem: Dem | None = None


@dataclass(frozen=True, eq=False)
class ManualPrediction:
    sections: Layer
    road: Road
    prediction: Prediction
    observed: np.ndarray | None
    facility: Facility

    def add_to(self, page: Page, level: int = 3) -> None:
        """Describes the prediction in a report, under headings of `level`."""
        text = tr("Highway Safety Manual, first edition. Type of road: {road}.")
        page.paragraph(text.format(road=self.facility.label))
        add_hsm(page, self.road, self.prediction, self.observed, manual_fields(), level)

    def report(self) -> Page:
        page = Page(tr("Highway Safety Manual prediction"), self.sections.name)
        self.add_to(page, level=2)
        return page


def predict_by_manual(
    layer: Layer, alignment: Alignment, settings: Manual, monitor: Monitor
) -> ManualPrediction:
    """The sections get the prediction's fields, and the property `hsm` in place of `model`."""
    layer, crashes, observed = _crashes(layer, settings, monitor)
    layer, length = with_length(layer, settings.sections.length_field)
    warn_of_repeated_rows(layer, monitor)
    road, years_known = _road(layer, length, alignment, settings, observed is not None, monitor)
    prediction = predict(road, observed, settings, monitor)
    is_one_period = years_known and np.nanmin(road.years) == np.nanmax(road.years)
    about = {
        "facility": int(settings.facility),
        "calibration": prediction.factor,
        "crash_field": crashes,
        "length_field": None if length == "length_km" else length,
        "years": float(np.nanmax(road.years)) if is_one_period else None,
    }
    inputs = [
        traffic_field(replace(layer, monitor=Monitor()), settings.sections.aadt_field),
        *yearly_fields(layer, "aadt").values(),
        length,
        *{**{name: name for name in CONDITIONS}, **_named_conditions(settings)}.values(),
        crashes if settings.calibration is None else None,
    ]
    layer = layer.with_fields(prediction.fields, replacing=[*manual_fields(), *prediction_fields()])
    layer = layer.without_properties("model", "model_inputs").with_properties(hsm=json.dumps(about))
    return ManualPrediction(
        concluded(layer, inputs, monitor), road, prediction, observed, settings.facility
    )


def _named_conditions(settings: Manual) -> dict[str, str]:
    named = {
        "lane_m": settings.lane_field,
        "shoulder_m": settings.shoulder_field,
        "shld_type": settings.shoulder_type_field,
        "drive_km": settings.driveway_field,
        "rhr": settings.rhr_field,
        "grade_avg": settings.grade_field,
        "median_m": settings.median_field,
    }
    return {condition: field for condition, field in named.items() if field}


def _crashes(
    layer: Layer, settings: Manual, monitor: Monitor
) -> tuple[Layer, str | None, np.ndarray | None]:
    if settings.injury_only and not settings.sections.crash_field and layer.find("crashes"):
        advice = tr("Join the crashes with their severity, or give [[crash_field]].")
        injuries = sum(layer.amounts(layer.require(name, advice)) for name in _INJURY_FIELDS)
        monitor.info(tr("Fatal and injury crashes are added up in 'n_injury'."))
        layer = layer.with_fields(pd.DataFrame({"n_injury": injuries}))
        return layer, "n_injury", layer.amounts("n_injury")
    field = crash_field(layer, settings.sections.crash_field)
    return layer, field, read_crashes(layer, field, monitor) if field else None


def _road(
    layer: Layer,
    length_field: str | None,
    alignment: Alignment,
    settings: Manual,
    has_crashes: bool,
    monitor: Monitor,
) -> tuple[Road, bool]:
    """The road, and whether its years are known."""
    traffic = read_traffic(layer, settings.sections.aadt_field, monitor)
    length_km = layer.amounts(length_field) if length_field else layer.sections().length_km
    if traffic is None or length_km is None:
        raise BlackspotError(
            tr(
                "'{table}' has no field '{name}'. The manual needs traffic and length: add it, or "
                "choose a field as {parameter}."
            ).format(
                table=layer.name,
                name="aadt" if traffic is None else "length_km",
                parameter="[[aadt_field]]" if traffic is None else "[[length_field]]",
            )
        )
    length_km = np.where(length_km > 0, length_km, np.nan)
    years = read_years(layer, settings.sections.years)
    years_known = years is not None or not has_crashes
    if years is None:
        years = np.full(len(layer), float(len(traffic.shares)))
        monitor.warn_if(
            has_crashes,
            tr(
                "The years of the study period are unknown, and are taken as {count}. Give "
                "[[years]] if that is wrong: the calibration factor and the prediction depend on "
                "it."
            ).format(count=len(traffic.shares)),
            "years_assumed",
        )
    elif has_crashes and settings.sections.years and layer.find("years"):
        if (np.abs(layer.numbers("years") / years - 1) > 0.01).any():
            text = tr(
                "[[years]] differs from the field 'years'. If the crashes cover another period "
                "than the prediction, neither a calibration to them nor a ranking is right."
            )
            monitor.warn(text, "years_differ")
    given = read_conditions(layer, settings.facility, _named_conditions(settings), monitor)
    sections, factors = layer.sections(), {}
    tables = (alignment.curves, alignment.grades)
    if settings.facility is Facility.TWO_LANE:
        curves, grades = (None if table is None else table.sections() for table in tables)
        factors = curve_factors(sections, length_km, given, curves, monitor)
        if grades is None and layer.has_lines and not settings.grade_field:
            terrain = None if alignment.dem is None else alignment.dem(layer)
            factors["cmf_grade"] = profile_grades(
                sections, given, terrain, settings.height_unit.metres, monitor
            )
        else:
            factors["cmf_grade"] = listed_grades(sections, given, grades, monitor)
    elif any(table is not None for table in tables):
        text = tr("Curves and grades are not used: four-lane roads have no factor for them.")
        monitor.warn(text, "setting_unused")
    return Road(sections, length_km, years, traffic, given, factors), years_known
