"""Applying a saved or published crash model to other sections."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.models.file import dump_model, read_model
from ...core.models.model import Model
from ...core.models.published import published_files, published_titles
from .. import parameters as p
from ..algorithm import Algorithm
from ..model_parameters import (
    crash_parameter,
    exposure_parameters,
    log_model,
    prediction_fields,
    read_sources,
    with_prediction,
)

if TYPE_CHECKING:
    from ...core.layer import Layer
    from ...core.models.applying import Application
    from ...core.monitor import Monitor
    from ..run import Run


class ApplyModel(Algorithm):
    def displayName(self) -> str:
        return tr("Apply crash model")

    def help_text(self) -> str:
        return tr(
            "Predicts each section's crashes with a saved or published model, and says how well "
            "that model suits this road.\n\n"
            "Crash levels and reporting differ from place to place, so calibrate a model from "
            "elsewhere before ranking with it. Leave a model of your whole network uncalibrated, "
            "so that its corridors can be compared.\n\n"
            "'What if' shows how the prediction moves when an input is changed. That is an "
            "association, not a proven effect of doing the work."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("Sections or a table, with the model's inputs.")),
            p.file(
                "MODEL",
                tr("Model file"),
                tr("A file saved by Fit crash model. Or choose a published model."),
                tr("JSON files (*.json)"),
                optional=True,
            ),
            published_parameter(),
            calibrate_parameter(),
            field_map_parameter(),
            p.text(
                "WHAT_IF",
                tr("What if"),
                tr(
                    "Changes to try, with semicolons between them. width_m = 7 sets a value, "
                    "width_m >= 7 raises it to at least 7, <= caps it, and junc_km * 0.5 halves "
                    "it. /, + and - work too."
                ),
            ),
            *p.advanced(crash_parameter(), *exposure_parameters()),
            p.sink("OUTPUT", tr("Predicted sections"), tr("The sections, with their predictions.")),
            p.report(tr("How well the model transfers, with its charts.")),
            p.file_output(
                "OUTPUT_MODEL",
                tr("Model as applied"),
                tr("The model with this calibration, k and field names, to use again."),
                tr("JSON files (*.json)"),
                by_default=False,
            ),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "CALIBRATION": tr("Calibration factor applied (1 if not calibrated)"),
            "RATIO": tr("Observed over predicted, before calibration"),
            "CV": tr("Coefficient of variation of that ratio"),
            "MAD": tr("Mean absolute deviation"),
            "RMSE": tr("Root mean square error"),
            "SLOPE": tr("Slope of observed on predicted"),
            "K": tr("Overdispersion k"),
            "N_OUTSIDE": tr("Sections outside the model's range"),
            "CHANGE": tr("What if: change in predicted crashes (association)"),
        }

    def output_fields(self) -> dict[str, str]:
        return prediction_fields()

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.reports.model_transfer_report import transfer_report

        model = chosen_model(run)
        layer, applied = apply_to_sections(run, run.read("INPUT"), run.monitor.stage(0, 0.7), model)
        run.write("OUTPUT", layer)
        run.write_text("OUTPUT_MODEL", dump_model(applied.model))
        run.write_report(lambda: transfer_report(applied, layer.name))
        return transfer_numbers(applied)


def published_parameter() -> p.Parameter:
    return p.choice(
        "PUBLISHED",
        tr("Published model"),
        tr(
            "A model from the literature, in place of a model file. It will need calibrating. "
            "Jacobs's and Silyanov's count injury crashes only. Agoki's for a dual carriageway "
            "take the traffic of one carriageway."
        ),
        published_titles(),
        default=None,
    )


def calibrate_parameter() -> p.Parameter:
    return p.flag(
        "CALIBRATE",
        tr("Calibrate to these sections' crashes"),
        tr(
            "Scales the predictions so that they add up to the crashes observed, and estimates k "
            "if the model has none."
        ),
    )


def field_map_parameter() -> p.Parameter:
    return p.text(
        "FIELD_MAP",
        tr("Fields for the model's variables"),
        tr(
            "Needed where your fields have other names, with semicolons between them. A number, "
            "or a category in single quotes, serves for all sections. For example, "
            "width_m = WIDTH; heavy_pct = 20"
        ),
    )


def chosen_model(run: Run) -> Model:
    if run.has("MODEL"):
        if run.has("PUBLISHED"):
            run.monitor.warn(tr("Both a model file and PUBLISHED were given. The file is used."))
        return read_model(run.file("MODEL"))
    if not run.has("PUBLISHED"):
        raise BlackspotError(
            tr("Choose a model: a saved file as MODEL, or one of the PUBLISHED models.")
        )
    return read_model(published_files()[run.choice("PUBLISHED")])


def apply_to_sections(
    run: Run, layer: Layer, monitor: Monitor, model: Model, is_chained: bool = False
) -> tuple[Layer, Application]:
    """The layer with its predictions and the model as applied. See `read_sources`."""
    from ...core.models.applying import Request, apply_model
    from ...core.reports.model_transfer_report import transfer_text, what_if_text

    sources = read_sources(run, layer, is_chained, model)
    request = Request(run.flag("CALIBRATE"), run.text("FIELD_MAP"), run.text("WHAT_IF"))
    monitor.info(tr("Model: {name}.").format(name=model.name))
    if model.crash_type:
        monitor.info(tr("It counts {0}.").format(model.crash_type))
    applied = apply_model(model, layer.sections(), sources, request, monitor)
    log_model(applied.model, monitor)
    if applied.transfer is not None or model.is_of_one_crash:
        monitor.info(transfer_text(applied))
    if applied.what_if is not None:
        monitor.info(what_if_text(applied))
    sources = applied.mapped.sources
    return with_prediction(layer, applied.fields(), applied.model, sources), applied


def transfer_numbers(applied: Application) -> dict[str, float | None]:
    check, equations = applied.model.check, applied.model.equations
    figures = check.statistics if check else {}
    before, after = applied.change()
    has_change = applied.what_if is not None and applied.has_totals
    return {
        "CALIBRATION": applied.factor,
        "RATIO": figures.get("factor"),
        **{name.upper(): figures.get(name) for name in ("cv", "mad", "rmse", "slope")},
        "K": equations[0].k if len({equation.k for equation in equations}) == 1 else None,
        "N_OUTSIDE": applied.is_outside.sum(),
        "CHANGE": after - before if has_change else None,
    }
