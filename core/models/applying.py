"""Applying a saved or published model to other sections."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..checks.sections import read_crashes
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections
from ..settings import Applying
from ..tables.route_ids import match_routes
from ..tables.table import Table
from .calibration import Calibration, calibrate, check
from .inputs import Sources, common_years, is_fraction, levels_of, warn_of_gaps, years_of
from .mapping import Mapped, map_fields
from .model import INJURY_CRASHES, LENGTH, YEARS, Form, Kind, Model, Response
from .predict import Prediction, covariates, equation_rows, positive, predict, values_of
from .what_if import changed_inputs
from .wording import variable_text

# Ground lengths and weighted means miss a printed limit by a hair.
_RANGE_SLACK = 0.005


@dataclass(frozen=True, eq=False)
class Application:
    """`model` is as it was applied here. `factor` is the calibration that this run gave it.

    `transfer` compares the crashes with the predictions before that calibration. `what_if` is
    the prediction from the changed inputs.
    """

    model: Model
    mapped: Mapped
    request: Applying
    prediction: Prediction
    observed: np.ndarray | None
    factor: float
    transfer: Calibration | None
    outside: dict[str, np.ndarray]
    what_if: Prediction | None

    @property
    def is_outside(self) -> np.ndarray:
        return np.any([np.zeros(len(self.mapped.inputs), bool), *self.outside.values()], axis=0)

    @property
    def has_totals(self) -> bool:
        return not np.isnan(self.prediction.total).all()

    def before_and_after(self) -> tuple[np.ndarray, np.ndarray]:
        """Crashes, or rates if no crashes can be had, without and with the what-if's changes."""
        after = self.what_if or self.prediction
        if not self.has_totals:
            return self.prediction.response, after.response
        return self.prediction.total, after.total

    def change(self) -> tuple[float, float]:
        """The sums of `before_and_after` over the sections that have both."""
        before, after = self.before_and_after()
        both = np.isfinite(before + after)
        return float(before[both].sum()), float(after[both].sum())

    def fields(self) -> pd.DataFrame:
        total, rate = self.prediction.total, self.prediction.response
        columns = {"predicted": total, "k": self.prediction.k}
        if self.observed is not None:
            columns["residual"] = self.observed - total
        columns["pred_rate"] = rate
        names = np.full(len(total), "", dtype=object)
        for name, is_outside in self.outside.items():
            names[is_outside] += f", {name}"
        columns["out_range"] = np.array([text[2:] or None for text in names], dtype=object)
        if self.what_if is not None:
            before, after = self.before_and_after()
            columns["whatif"] = self.what_if.total
            columns["whatif_chg"] = self.what_if.total - total
            columns["whatif_pct"] = 100 * ratio(after - before, before)
        return pd.DataFrame(columns)


def apply_model(
    model: Model, sections: Sections, sources: Sources, request: Applying, monitor: Monitor
) -> Application:
    table = sections.table
    mapped = map_fields(model, sections, sources, request.field_map, monitor)
    inputs = mapped.inputs
    _warn_of_exposure(model, inputs, monitor)
    observed = _observed(model, table, sources, request, monitor)
    if model.is_of_one_crash:
        request = replace(request, calibrate=False)
    model = replace(mapped.model, check=None, crash_field=sources.crashes or model.crash_field)
    prediction = _possible(model, inputs, monitor)
    _explain_gaps(model, table, inputs, prediction, monitor)
    monitor.progress(0.4)
    transfer = None
    if observed is not None and (request.calibrate or (observed[prediction.total > 0] > 0).any()):
        transfer = calibrate(observed, prediction.total)
        if is_fraction(observed).any():
            monitor.warn(
                tr("The crash field has fractions, so it gives no k and no CV."), "model_limited"
            )
            transfer = replace(transfer, cv=np.nan, k=np.nan)
    factor = transfer.factor if transfer and request.calibrate else 1.0
    if transfer and request.calibrate:
        model = _calibrated(model, table.name, transfer, common_years(inputs), monitor)
        prediction = _possible(model, inputs, Monitor())
    monitor.progress(0.7)
    if observed is not None and np.isfinite(observed + prediction.total).any():
        along = covariates(model, inputs)
        found = check(
            table.name, observed, prediction.total, along, True, transfer, years_of(inputs)
        )
        model = replace(model, check=found)
    outside = outside_range(model, inputs)
    _warn_of_range(model, outside, monitor)
    what_if = None
    if request.what_if.strip():
        changed = changed_inputs(model, inputs, request.what_if)
        what_if = _possible(model, changed, monitor, tr("What if: "))
        newly = {n: now & ~outside[n] for n, now in outside_range(model, changed).items()}
        _warn_of_range(model, newly, monitor, tr("What if: "))
    return Application(
        model, mapped, request, prediction, observed, factor, transfer, outside, what_if
    )


def outside_range(model: Model, inputs: pd.DataFrame) -> dict[str, np.ndarray]:
    """For each variable with a known range, the sections beyond it. A straight never is."""
    found: dict[str, np.ndarray] = {}
    for equation, rows in equation_rows(model, inputs):
        for name, (low, high) in equation.ranges.items():
            variable = model.variable(name)
            if name in inputs or variable.kind is Kind.VEHICLE_KM:
                x = values_of(variable, inputs)[rows]
                is_low = x < low - _RANGE_SLACK * abs(low)
                is_high = np.isfinite(x) & (x > high + _RANGE_SLACK * abs(high))
                found.setdefault(name, np.zeros(len(inputs), bool))[rows] = is_low | is_high
    return found


def _warn_of_range(
    model: Model, outside: dict[str, np.ndarray], monitor: Monitor, prefix: str = ""
) -> None:
    for name, is_outside in outside.items():
        if is_outside.any():
            low, high = model.range(name) or (np.nan, np.nan)
            text = tr(
                "Sections with '{name}' outside the model's range, {low:,.6g} to {high:,.6g}: "
                "{count:,}. Their predictions are extrapolated. The model takes {meaning}."
            )
            count, meaning = is_outside.sum(), variable_text(model, name)
            text = text.format(name=name, count=count, low=low, high=high, meaning=meaning)
            monitor.warn(prefix + text, "extrapolated", sections=is_outside)


def _warn_of_exposure(model: Model, inputs: pd.DataFrame, monitor: Monitor) -> None:
    if model.response is Response.OTHER:
        return
    if LENGTH in inputs and LENGTH not in (*model.inputs, *model.exposure):
        monitor.warn(
            tr("The model has no length in it, so it treats long and short alike."), "input_assumed"
        )
    if YEARS in inputs and not model.knows_period:
        text = tr(
            "The model was fitted without years, so its predictions cannot be scaled to this "
            "table's. Unless the two periods are equally long, calibrate it."
        )
        monitor.warn(text, "input_assumed")
    if YEARS not in inputs and model.knows_period:
        text = tr(
            "The years of crashes are not known, so the predictions are for a period of {years:g} "
            "years. Give [[years]] to match your own."
        )
        monitor.warn(text.format(years=model.period_years or 1), "input_assumed")


def _observed(
    model: Model, table: Table, sources: Sources, request: Applying, monitor: Monitor
) -> np.ndarray | None:
    if model.is_of_one_crash:
        return None if sources.crashes is None else np.full(len(table), np.nan)
    if sources.crashes is None:
        if request.calibrate:
            advice = tr("Calibration needs crashes: join them first, or give [[crash_field]].")
            table.require("crashes", advice)
        monitor.info(tr("The sections have no crash field, so the model is not checked."))
        return None
    if model.crash_type and sources.crashes != model.crash_field:
        text = tr("The model counts {kind}, and is compared with the field '{name}'.")
        is_unlike = model.crash_field or _adds_damage_only(model, table, sources.crashes)
        text = text.format(kind=model.crash_type, name=sources.crashes)
        monitor.warn_if(bool(is_unlike), text, "other_crashes")
    return read_crashes(table, sources.crashes, monitor)


def _adds_damage_only(model: Model, table: Table, field: str) -> bool:
    """Whether a model of injury crashes meets a count that has the others too."""
    is_all = field == table.find("crashes") and table.find("n_damage") is not None
    return model.crash_type == INJURY_CRASHES and is_all and (table.numbers("n_damage") > 0).any()


def _possible(model: Model, inputs: pd.DataFrame, monitor: Monitor, prefix: str = "") -> Prediction:
    """The prediction, with NaN where a line or curve has gone below zero."""
    found = predict(model, inputs)
    is_negative = (found.response < 0) & (model.response is not Response.OTHER)
    if is_negative.any():
        text = tr(
            "The equation gives fewer than no crashes for {count:,} sections, which lie beyond "
            "what it can describe. Their prediction is NULL."
        )
        monitor.warn(
            prefix + text.format(count=is_negative.sum()), "unpredicted", sections=is_negative
        )
    parts = (found.response, found.total, found.k)
    return Prediction(*(np.where(is_negative, np.nan, part) for part in parts))


def _explain_gaps(
    model: Model, table: Table, inputs: pd.DataFrame, prediction: Prediction, monitor: Monitor
) -> None:
    has_totals = all(name in inputs for name in model.exposure) and not model.is_of_one_crash
    lacks = np.isnan(prediction.total if has_totals else prediction.response)
    logged = {
        factor.variable
        for equation in model.equations
        for term in equation.terms
        for factor in term.factors
        if factor.form is Form.LOG
    }
    gaps = {}
    for name in dict.fromkeys([*model.inputs, *model.exposure, YEARS]):
        variable = model.variable(name)
        if name not in inputs:
            continue
        if variable.kind is Kind.CATEGORY:
            gaps[name] = _unknown_levels(model, name, inputs, monitor)
        else:
            gaps[name] = np.isnan(
                positive(inputs, name) if name in logged else values_of(variable, inputs)
            )
    gaps = {name: gap & lacks for name, gap in gaps.items()}
    own = predict(model, inputs).response
    gaps[tr("a value that the equation can take")] = np.isnan(own) & ~np.any(
        [np.zeros(len(inputs), bool), *gaps.values()], axis=0
    )
    warn_of_gaps(table, gaps, tr("Their prediction is NULL."), monitor)
    if lacks.all():
        raise BlackspotError(
            tr("The model gives no prediction for any section of '{table}'. {reason}").format(
                table=table.name, reason=" ".join(monitor.warnings[-2:])
            )
        )


def _unknown_levels(model: Model, name: str, inputs: pd.DataFrame, monitor: Monitor) -> np.ndarray:
    is_unknown = match_routes(inputs[name], model.levels(name)) < 0
    if strangers := levels_of(inputs[name][is_unknown]):
        text = tr("The model knows no {strangers} in '{name}', only: {known}.")
        known = listing(model.levels(name), 30)
        monitor.warn(
            text.format(strangers=listing(map(repr, strangers)), name=name, known=known),
            "unpredicted",
            sections=is_unknown,
        )
    return is_unknown


def _calibrated(
    model: Model, table: str, found: Calibration, years: float | None, monitor: Monitor
) -> Model:
    """An equation keeps its own k. One with none, or with 0, gets the estimate."""
    gains_k = np.isfinite(found.k) and not all(equation.k for equation in model.equations)
    if gains_k:
        text = tr("The model has no k of its own, so k = {k:.4g} is estimated from these crashes.")
        monitor.info(text.format(k=found.k))
    equations = tuple(
        replace(equation, k=found.k, k_per_length=False) if gains_k and not equation.k else equation
        for equation in model.equations
    )
    note = tr("Calibrated to '{table}' by a factor of {factor:.4g}.")
    note = note.format(table=table, factor=found.factor)
    monitor.info(note)
    if years and not model.knows_period:
        # The factor has taken up the ratio of the two periods, so the model's is now this one.
        model = replace(model, period_years=years)
    return replace(
        model,
        equations=equations,
        calibration=model.calibration * found.factor,
        notes=(*model.notes, note),
    )
