"""Predicting crashes by the Highway Safety Manual."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm
from ..alignment_parameters import dem_parameter, height_unit_m, height_unit_parameter, read_terrain
from ..model_parameters import prediction_fields

if TYPE_CHECKING:
    import numpy as np

    from ...core.layer import Layer
    from ...core.models.hsm.predict import Prediction, Road, Settings
    from ...core.monitor import Monitor
    from ...core.reports.page import Page
    from ..run import Run

_CONDITION_PARAMETERS = {
    "LANE_FIELD": "lane_m",
    "SHOULDER_FIELD": "shoulder_m",
    "SHOULDER_TYPE_FIELD": "shld_type",
    "DRIVEWAY_FIELD": "drive_km",
    "RHR_FIELD": "rhr",
    "GRADE_FIELD": "grade_avg",
    "MEDIAN_FIELD": "median_m",
}
_INJURY_FIELDS = ("n_fatal", "n_serious", "n_slight")


class HsmPredict(Algorithm):
    def displayName(self) -> str:
        return tr("Predict crashes (Highway Safety Manual)")

    def help_text(self) -> str:
        return tr(
            "Predicts the crashes on rural two-lane or four-lane sections with the Highway Safety "
            "Manual, and calibrates the result to your crashes. Nothing is fitted, so it suits a "
            "road with too few crashes for a model of its own. Rank the result with Empirical "
            "Bayes.\n\n"
            "It needs aadt (or aadt_2019, aadt_2020 and so on) and length. Everything is metric. "
            "Any other field may be missing: the manual's base condition is then assumed, and the "
            "log says so.\n\n"
            "All roads: lane_m (one lane), shoulder_m, shld_type (paved, gravel, composite or "
            "turf), lighting and speed_cam (yes or no). Where the other direction differs: "
            "lane2_m, shldr2_m and shld2_type.\n\n"
            "Two-lane: drive_km (driveways per km, both sides), rhr (roadside hazard rating, 1 to "
            "7), grade_avg (%), rumble and turn_lane (yes or no), pass_lanes (in 0, 1 or 2 "
            "directions). Curves come from the table of curves, else from radius_m and curve_km, "
            "else from the fields of Attach geometry. A curve may have spiral (0, 0.5 or 1 for "
            "no, one or both ends) and super_var (superelevation lacking, such as 0.02).\n\n"
            "Four-lane undivided: side_slope (4 for 1:4). Divided: median_m (between the through "
            "lanes, so with the inner shoulders) and barrier (yes or no). Its shoulders are the "
            "paved outer ones."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("Sections with traffic and length.")),
            *hsm_parameters(),
            p.source(
                "CURVES",
                tr("Curves"),
                tr(
                    "The result of Detect curves, or a table with route, from_km, to_km and "
                    "radius_m. Each curve counts by its length within the section."
                ),
                optional=True,
            ),
            p.number(
                "YEARS",
                tr("Years of crashes"),
                tr("The period to predict for. If empty, the earlier steps' period, or one year."),
                minimum=0.01,
            ),
            *p.advanced(*_rare_parameters(), *_field_parameters()),
            p.sink("OUTPUT", tr("Predicted sections"), tr("The sections, with each factor.")),
            p.report(tr("The factors, and how well the prediction matches the crashes.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "CALIBRATION": tr("Calibration factor"),
            "CALIBRATION_CV": tr("Coefficient of variation of the calibration factor"),
        }

    def output_fields(self) -> dict[str, str]:
        return {**_own_fields(), "predicted": tr("Predicted crashes"), "k": tr("Overdispersion k")}

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.reports.page import Page

        result = predict_by_hsm(run, run.read("INPUT"), run.monitor, run.text("AADT_FIELD"))
        run.write("OUTPUT", result.layer)
        if run.wants("REPORT"):
            page = Page(tr("Highway Safety Manual prediction"), result.layer.name)
            result.add_to(page, level=2)
            run.write_report(lambda: page)
        return result.numbers


@dataclass(frozen=True, eq=False)
class HsmResult:
    layer: Layer
    road: Road
    prediction: Prediction
    observed: np.ndarray | None
    facility: int

    @property
    def numbers(self) -> dict[str, float | None]:
        local = self.prediction.local
        is_applied = local is not None and local.factor == self.prediction.factor
        cv = local.cv if local and is_applied else None
        return {"CALIBRATION": self.prediction.factor, "CALIBRATION_CV": cv}

    def add_to(self, page: Page, level: int = 3) -> None:
        """Describes the prediction in a report, under headings of `level`."""
        from ...core.reports.hsm_report import add_hsm

        text = tr("Highway Safety Manual, first edition. Type of road: {road}.")
        page.paragraph(text.format(road=_facility_names()[self.facility]))
        add_hsm(page, self.road, self.prediction, self.observed, _own_fields(), level)


def hsm_parameters() -> list[p.Parameter]:
    return [
        p.choice(
            "FACILITY",
            tr("Type of road"),
            tr("Chooses the manual's function. Run each type of road separately."),
            _facility_names(),
        ),
        p.number(
            "CALIBRATION",
            tr("Calibration factor"),
            tr("Multiplies every prediction. If empty, observed over predicted crashes."),
            minimum=0.000001,
            decimals=6,
        ),
    ]


def predict_by_hsm(run: Run, layer: Layer, monitor: Monitor, aadt_field: str = "") -> HsmResult:
    """The layer with the prediction's fields, and with the property `hsm` in place of `model`.

    `aadt_field` is not read from `run`, where AADT_FIELD may be a field of the uncut road.
    """
    import numpy as np

    from ...core.models.hsm.factors import Facility
    from ...core.models.hsm.predict import Settings, predict

    settings = Settings(
        Facility(run.choice("FACILITY")),
        run.flag("INJURY_ONLY"),
        run.optional_number("RELATED_SHARE"),
        run.optional_number("CALIBRATION"),
        run.flag("LOCAL_K"),
    )
    layer, crash_field, observed = _crashes(run, layer, settings, monitor)
    road, years_known = _road(run, layer, settings, aadt_field, observed is not None, monitor)
    prediction = predict(road, observed, settings, monitor)
    is_one_period = years_known and np.nanmin(road.years) == np.nanmax(road.years)
    about = {
        "facility": int(settings.facility),
        "calibration": prediction.factor,
        "crash_field": crash_field,
        "length_field": run.text("LENGTH_FIELD") or None,
        "years": float(np.nanmax(road.years)) if is_one_period else None,
    }
    if layer.find("pfi") and layer.find("rank"):
        monitor.warn(tr("The ranking in this layer is from an earlier model. Rank it again."))
    layer = layer.with_fields(prediction.fields, replacing=[*_own_fields(), *prediction_fields()])
    properties = {
        name: text for name, text in layer.properties.items() if not name.startswith("model")
    }
    layer = replace(layer, properties={**properties, "hsm": json.dumps(about)})
    return HsmResult(layer, road, prediction, observed, settings.facility)


def _crashes(
    run: Run, layer: Layer, settings: Settings, monitor: Monitor
) -> tuple[Layer, str | None, np.ndarray | None]:
    import pandas as pd

    if settings.injury_only and not run.has("CRASH_FIELD") and layer.find("crashes"):
        advice = tr("Join the crashes with their severity, or give CRASH_FIELD.")
        injuries = sum(layer.amounts(layer.require(name, advice)) for name in _INJURY_FIELDS)
        monitor.info(tr("Fatal and injury crashes are added up in 'n_injury'."))
        layer = layer.with_fields(pd.DataFrame({"n_injury": injuries}))
        return layer, "n_injury", layer.amounts("n_injury")
    field = run.field("CRASH_FIELD", layer, "crashes", "observed")
    return layer, field, layer.amounts(field) if field else None


def _road(
    run: Run, layer: Layer, settings: Settings, aadt_field: str, has_crashes: bool, monitor: Monitor
) -> tuple[Road, bool]:
    """The road, and whether its years are known."""
    import numpy as np

    from ...core.models.hsm.alignment import curve_factors, listed_grades, profile_grades
    from ...core.models.hsm.conditions import read_conditions
    from ...core.models.hsm.factors import Facility
    from ...core.models.hsm.predict import Road
    from ..section_fields import read_length, read_traffic, read_years

    traffic, length_km = read_traffic(layer, aadt_field, monitor), read_length(run, layer)
    if traffic is None or length_km is None:
        raise BlackspotError(
            tr(
                "'{table}' has no field '{name}'. The manual needs traffic and length: add it, or "
                "choose a field as {parameter}."
            ).format(
                table=layer.name,
                name="aadt" if traffic is None else "length_km",
                parameter="AADT_FIELD" if traffic is None else "LENGTH_FIELD",
            )
        )
    years = read_years(run, layer)
    years_known = years is not None or not has_crashes
    if years is None:
        years = np.full(len(layer), float(len(traffic.shares)))
        (monitor.warn if has_crashes else monitor.info)(
            tr(
                "The years of the study period are unknown, and are taken as {count}. Give YEARS "
                "if that is wrong: the calibration factor and the prediction depend on it."
            ).format(count=len(traffic.shares))
        )
    elif has_crashes and run.has("YEARS") and layer.find("years"):
        if (np.abs(layer.numbers("years") / years - 1) > 0.01).any():
            monitor.warn(
                tr(
                    "YEARS differs from the field 'years'. If the crashes cover another period "
                    "than the prediction, neither a calibration to them nor a ranking is right."
                )
            )
    named = {name: run.text(key) for key, name in _CONDITION_PARAMETERS.items() if run.has(key)}
    given = read_conditions(layer, settings.facility, named, monitor)
    sections, alignment = layer.sections(), {}
    if settings.facility is Facility.TWO_LANE:
        tables = (run.read_optional(name, True) for name in ("CURVES", "GRADES"))
        curves, grades = (None if table is None else table.sections() for table in tables)
        alignment = curve_factors(sections, length_km, given, curves, monitor)
        if grades is None and layer.has_lines and not run.has("GRADE_FIELD"):
            heights = read_terrain(run, layer), height_unit_m(run)
            alignment["cmf_grade"] = profile_grades(sections, given, *heights, monitor)
        else:
            alignment["cmf_grade"] = listed_grades(sections, given, grades, monitor)
    elif run.has("CURVES") or run.has("GRADES"):
        monitor.warn(tr("Curves and grades are not used: four-lane roads have no factor for them."))
    return Road(sections, length_km, years, traffic, given, alignment), years_known


def _facility_names() -> list[str]:
    return [tr("Rural two-lane"), tr("Rural four-lane, undivided"), tr("Rural four-lane, divided")]


def _rare_parameters() -> list[p.Parameter]:
    return [
        p.source(
            "GRADES",
            tr("Grades"),
            tr(
                "A table with route, from_km, to_km and grade_pct. Each grade counts by its "
                "length within the section. If empty, grades come from the heights or grade_avg."
            ),
            optional=True,
        ),
        dem_parameter(),
        height_unit_parameter(),
        p.number(
            "RELATED_SHARE",
            tr("Share of run-off-road, head-on and sideswipe crashes"),
            tr("Lanes and shoulders affect these. If empty, the manual's 0.574, 0.27 or 0.50."),
            minimum=0,
            maximum=1,
        ),
        p.flag(
            "INJURY_ONLY",
            tr("Predict only fatal and injury crashes"),
            tr("For records that leave out most damage-only crashes."),
        ),
        p.flag(
            "LOCAL_K",
            tr("Estimate k from the crashes"),
            tr("In place of the manual's overdispersion. It is still inverse to length."),
        ),
    ]


def _field_parameters() -> list[p.Parameter]:
    usual = {**_CONDITION_PARAMETERS, "CRASH_FIELD": "crashes", "LENGTH_FIELD": "length_km"}
    labels = {
        "CRASH_FIELD": tr("Observed crashes"),
        "LENGTH_FIELD": tr("Length in km"),
        "LANE_FIELD": tr("Width of one lane in metres"),
        "SHOULDER_FIELD": tr("Shoulder width in metres"),
        "SHOULDER_TYPE_FIELD": tr("Shoulder type"),
        "DRIVEWAY_FIELD": tr("Driveways per km"),
        "RHR_FIELD": tr("Roadside hazard rating"),
        "GRADE_FIELD": tr("Grade in %"),
        "MEDIAN_FIELD": tr("Median width in metres"),
    }
    help = tr("If empty, '{name}'.")
    return [
        p.field("AADT_FIELD", tr("AADT"), tr("If empty, aadt_2019 and so on, else 'aadt'.")),
        *(p.field(key, label, help.format(name=usual[key])) for key, label in labels.items()),
    ]


def _own_fields() -> dict[str, str]:
    return {
        "n_spf": tr("Crashes a year in base conditions"),
        "cmf_lane": tr("Factor: lane width"),
        "cmf_shldr": tr("Factor: shoulder width and type"),
        "cmf_curve": tr("Factor: curves"),
        "cmf_super": tr("Factor: superelevation"),
        "cmf_grade": tr("Factor: grade"),
        "cmf_drive": tr("Factor: driveways"),
        "cmf_rumble": tr("Factor: centreline rumble strips"),
        "cmf_pass": tr("Factor: passing lanes"),
        "cmf_turn": tr("Factor: two-way turning lane"),
        "cmf_rhr": tr("Factor: roadside hazard"),
        "cmf_slope": tr("Factor: side slope"),
        "cmf_median": tr("Factor: median width"),
        "cmf_light": tr("Factor: lighting"),
        "cmf_enforc": tr("Factor: speed cameras"),
        "all_cmfs": tr("All factors together"),
        "pr_#": tr("Predicted crashes in #"),
    }
