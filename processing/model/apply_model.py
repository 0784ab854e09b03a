"""Applying a saved or published crash model to other sections."""

from __future__ import annotations

from ...core.errors import BlackspotError
from ...core.fields import prediction_fields
from ...core.i18n import tr
from ...core.models.file import dump_model, read_model
from ...core.models.model import Model
from ...core.models.published import published_files, published_titles
from ...core.settings import Applying
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.models import transfer_numbers
from ..parameters.sections import exposure_parameters


class ApplyModel(Algorithm):
    title = tr("Apply crash model")
    help_text = tr(
        "Predicts each section's crashes with a saved or published model, and says how well "
        "that model suits this road.\n\n"
        "Crash levels and reporting differ from place to place, so calibrate a model from "
        "elsewhere before ranking with it. Leave a model of your whole network uncalibrated, "
        "so that its corridors can be compared.\n\n"
        "'What if' shows how the prediction moves when an input is changed. That is an "
        "association, not a proven effect of doing the work."
    )
    number_outputs = {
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
    output_fields = prediction_fields()

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections")).help("Sections or a table, with the model's inputs."),
            p.file("MODEL", tr("Model file"), tr("JSON files (*.json)"), optional=True).help(
                "A file saved by Fit crash model. Or choose a published model."
            ),
            p.choice("PUBLISHED", tr("Published model"), published_titles(), default=None).help(
                "A model from the literature, in place of a model file. It will need calibrating. "
                "Jacobs's and Silyanov's count injury crashes only. Agoki's for a dual carriageway "
                "take the traffic of one carriageway."
            ),
            p.flag("CALIBRATE", tr("Calibrate to these sections' crashes")).help(
                "Scales the predictions so that they add up to the crashes observed, and estimates "
                "k if the model has none."
            ),
            p.text("FIELD_MAP", tr("Fields for the model's variables")).help(
                "Needed where your fields have other names, with semicolons between them. A "
                "number, or a category in single quotes, serves for all sections. For example, "
                "width_m = WIDTH; heavy_pct = 20"
            ),
            p.text("WHAT_IF", tr("What if")).help(
                "Changes to try, with semicolons between them. width_m = 7 sets a value, "
                "width_m >= 7 raises it to at least 7, <= caps it, and junc_km * 0.5 halves "
                "it. /, + and - work too."
            ),
            *p.advanced(*exposure_parameters()),
            p.sink("OUTPUT", tr("Predicted sections")).help(
                "The sections, with their predictions."
            ),
            p.report().help("How well the model transfers, with its charts."),
            p.file_output(
                "OUTPUT_MODEL", tr("Model as applied"), tr("JSON files (*.json)"), by_default=False
            ).help("The model with this calibration, k and field names, to use again."),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.reports.model_transfer_report import transfer_report
        from ...core.steps.apply_model import apply_to_sections

        model, settings = _chosen_model(run), run.settings(Applying)
        sections, applied = apply_to_sections(
            run.read("INPUT"), model, settings, run.monitor.stage(0, 0.7)
        )
        run.write_result("OUTPUT", sections)
        run.write_text("OUTPUT_MODEL", dump_model(applied.model))
        run.write_report(lambda: transfer_report(applied, sections.name))
        return transfer_numbers(applied)


def _chosen_model(run: Run) -> Model:
    if run.has("MODEL"):
        if run.has("PUBLISHED"):
            text = tr("Both a model file and [[published]] were given. The file is used.")
            run.monitor.warn(text, "setting_unused")
        return read_model(run.file("MODEL"))
    if not run.has("PUBLISHED"):
        text = tr("Choose a model: a saved file as [[model]], or one of the [[published]] models.")
        raise BlackspotError(text)
    return read_model(published_files()[run.value("PUBLISHED")])
