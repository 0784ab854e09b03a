"""The choice of model in a whole screening: fitted here, the manual's, or a saved one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Callable

from ..core.errors import BlackspotError
from ..core.i18n import tr
from ..core.models.file import dump_model, read_model
from ..core.models.model import Kind
from . import parameters as p
from .model.apply_model import apply_to_sections, transfer_numbers
from .model.fit_model import fit_numbers, fit_sections, method_parameters
from .model.hsm_predict import hsm_parameters, predict_by_hsm
from .packages import missing_package_message

if TYPE_CHECKING:
    from ..core.layer import Layer
    from ..core.monitor import Monitor
    from ..core.reports.page import Page
    from .run import Run

_NUMBER_TERMS, _CATEGORY_TERMS = ("TERMS", "LOG_TERMS"), ("CATEGORY_TERMS", "GROUP_FIELD")
_CURVE_FIELDS = "n_hcurves min_radius avg_radius curve_pct n_vcurves n_grades sight_m sight_min"
_LINEAR = 2


class ModelSource(IntEnum):
    FITTED = 0
    MANUAL = 1
    SAVED = 2


@dataclass(frozen=True, eq=False)
class Prediction:
    layer: Layer
    numbers: dict[str, Any]
    add_to_report: Callable[[Page], None]


def model_parameters() -> list[p.Parameter]:
    """Fields are typed, not picked, since most do not exist until the run has made them."""
    sources = [
        tr("Fitted to these roads"),
        tr("Highway Safety Manual, calibrated"),
        tr("A saved model file"),
    ]
    methods = [
        p.text(one.name(), one.description(), one.help()) if one.type() == "field" else one
        for one in method_parameters()
        if one.name() != "RATE"
    ]
    return [
        p.choice(
            "MODEL_SOURCE",
            tr("Crash model"),
            tr(
                "Fitting needs the statsmodels package, and some 30 sections and 100 crashes. The "
                "manual needs traffic counts. One saved model makes corridors comparable."
            ),
            sources,
        ),
        p.file(
            "SAVED_MODEL",
            tr("Saved model file"),
            tr("From an earlier run, such as one on the whole network. If given, it is used."),
            tr("JSON files (*.json)"),
            optional=True,
        ),
        p.flag(
            "CALIBRATE",
            tr("Calibrate the saved model to these crashes"),
            tr("For a model from other roads or years. Leave it off to compare corridors."),
        ),
        p.text(
            "TERMS",
            tr("Model terms, as in curv_degkm; junc_km"),
            tr(
                "Numbers that may explain crashes, besides traffic: fields of the roads, of the "
                "inventory or of Attach geometry, with semicolons between them."
            ),
        ),
        p.text(
            "CATEGORY_TERMS",
            tr("Terms (categories)"),
            tr("Fields of names or codes, with semicolons between them."),
        ),
        p.text(
            "CRASH_FIELD",
            tr("Crashes to model and rank"),
            tr("If empty, all crashes. For one severity, its field, such as n_fatal."),
        ),
        *methods,
        *hsm_parameters(),
    ]


def check_model_choice(run: Run) -> None:
    """Refuses at once what would otherwise fail after the slow steps."""
    source = _source(run)
    if source == ModelSource.SAVED:
        _saved_fields(run)
    if source != ModelSource.FITTED:
        if any(run.has(name) for name in (*_NUMBER_TERMS, *_CATEGORY_TERMS)):
            run.monitor.warn(tr("Terms apply only to a fitted model, and are not used."))
    elif missing := missing_package_message("statsmodels"):
        advice = tr("Or choose the Highway Safety Manual or a saved model, which do not need it.")
        raise BlackspotError(f"{missing} {advice}")
    elif run.choice("FAMILY") == _LINEAR:
        raise BlackspotError(
            tr("A linear model cannot feed Empirical Bayes. Choose negative binomial (FAMILY).")
        )


def road_fields_wanted(run: Run, roads: Layer) -> tuple[list[str], list[str]]:
    """The fields of the roads that the model reads: those to average, and the categories."""
    from ..core.models.hsm.conditions import CONDITIONS
    from ..core.tables.numbers import parse_numbers

    def on_roads(names: list[str]) -> list[str]:
        return list(dict.fromkeys(filter(None, map(roads.find, names))))

    source = _source(run)
    categories = on_roads([name for key in _CATEGORY_TERMS for name in run.texts(key)])
    numbers = on_roads([name for key in _NUMBER_TERMS for name in run.texts(key)])
    others = _names_in(f"{run.text('BANDS')};{run.text('INTERACTIONS')}")
    if source == ModelSource.MANUAL:
        return [], on_roads(list(CONDITIONS))
    if source == ModelSource.SAVED:
        others, categories = (on_roads(names) for names in _saved_fields(run))
    for name in on_roads(others):
        if name not in (*numbers, *categories):
            (categories if parse_numbers(roads.frame[name]).unreadable.any() else numbers).append(
                name
            )
    return numbers, categories


def wants_curves(run: Run) -> bool:
    if _source(run) == ModelSource.MANUAL:
        return run.choice("FACILITY") == 0
    named = [name for key in (*_NUMBER_TERMS, *_CATEGORY_TERMS) for name in run.texts(key)]
    named += _names_in(f"{run.text('BANDS')};{run.text('INTERACTIONS')}")
    if _source(run) == ModelSource.SAVED:
        named = [name for names in _saved_fields(run) for name in names]
    return any(name.casefold() in _CURVE_FIELDS.split() for name in named)


def predict_crashes(run: Run, layer: Layer, monitor: Monitor) -> Prediction:
    """Also writes MODEL, where there is a model file to write."""
    from ..core.reports.model_report import add_model

    if _source(run) == ModelSource.MANUAL:
        manual = predict_by_hsm(run, layer, monitor)
        if run.wants("MODEL"):
            monitor.info(tr("The manual's method has no model file, so MODEL is not written."))
        return Prediction(manual.layer, manual.numbers, manual.add_to)
    if _source(run) == ModelSource.SAVED:
        return _apply_saved(run, layer, monitor)
    layer, fit = fit_sections(run, layer, monitor, is_chained=True)
    run.write_text("MODEL", dump_model(fit.model))
    return Prediction(
        layer,
        fit_numbers(fit),
        lambda page: add_model(page, fit.model, fit.observed, fit.predicted),
    )


def _source(run: Run) -> ModelSource:
    chosen = ModelSource(run.choice("MODEL_SOURCE"))
    if chosen == ModelSource.MANUAL and run.has("SAVED_MODEL"):
        raise BlackspotError(tr("Choose the Highway Safety Manual or SAVED_MODEL, not both."))
    if chosen == ModelSource.SAVED and not run.has("SAVED_MODEL"):
        raise BlackspotError(tr("Choose the saved model file (SAVED_MODEL, under Advanced)."))
    return ModelSource.SAVED if run.has("SAVED_MODEL") else chosen


def _names_in(text: str) -> list[str]:
    return [name.strip() for name in re.split(r"[;:*]", text) if name.strip()]


def _saved_fields(run: Run) -> tuple[list[str], list[str]]:
    """The fields that the saved model reads as numbers, and as categories."""
    model = read_model(run.file("SAVED_MODEL"))
    numbers: list[str] = []
    categories: list[str] = []
    for name in model.inputs:
        variable = model.variable(name)
        is_category = variable.kind is Kind.CATEGORY or name == model.group
        (categories if is_category else numbers).extend([*variable.fields, name])
    return numbers, categories


def _apply_saved(run: Run, layer: Layer, monitor: Monitor) -> Prediction:
    from ..core.reports.model_report import add_model
    from ..core.reports.model_transfer_report import transfer_text

    model = read_model(run.file("SAVED_MODEL"))
    layer, applied = apply_to_sections(run, layer, monitor, model, is_chained=True)
    run.write_text("MODEL", dump_model(applied.model))

    def add_to_report(page: Page) -> None:
        page.paragraph(transfer_text(applied))
        add_model(page, applied.model, applied.observed, applied.prediction.total)

    return Prediction(layer, transfer_numbers(applied), add_to_report)
