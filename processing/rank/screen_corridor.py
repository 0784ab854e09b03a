"""The whole job in one dialog: from roads and crashes to a ranked map and a report."""

from __future__ import annotations

from typing import Any

from ...core.choices import ModelSource
from ...core.i18n import tr
from ...core.models.file import dump_model
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.crashes import crash_outputs, join_numbers, write_crashes
from ..parameters.models import (
    fit_numbers,
    hsm_parameters,
    manual_numbers,
    method_parameters,
    model_output,
    transfer_numbers,
)
from ..parameters.ranking import ranking_numbers, top_parameter
from ..parameters.roads import cut_numbers, problems_parameter
from ..parameters.screening import (
    DATA_NUMBERS,
    read_inputs,
    screening_parameters,
    screening_settings,
)
from ..styles.points import style_problems
from ..styles.ranking import style_ranking


class ScreenCorridor(Algorithm):
    title = tr("Screen corridor (all steps)")
    help_text = tr(
        "From roads and crashes to a ranked map and a report, in one run. Start here.\n\n"
        "Only the roads and the crashes are required. Fields that you leave empty are found by "
        "their names and values, and the report says which were used and why.\n\n"
        "It cuts the routes into sections, measures their geometry, joins the crashes, "
        "predicts how many are normal for each section, and ranks the sections by their "
        "excess, by Empirical Bayes. Rank 1 is the worst.\n\n"
        "With no traffic counts it still ranks, but busy sections then come out worse than "
        "they are. Read the report's list of what was left out before relying on the result."
    )
    number_outputs = {
        **DATA_NUMBERS,
        "K": tr("Overdispersion k of a fitted model"),
        "LOG_LIKELIHOOD": tr("Log-likelihood of a fitted model"),
        "AIC": tr("AIC of a fitted model"),
        "CALIBRATION": tr("Calibration factor of a model that was not fitted here"),
        "N_HAZARDOUS": tr("Hazardous sections"),
        "N_RANKED": tr("Sections ranked"),
    }

    def tags(self) -> list[str]:
        return tr("blackspot,black spot,hot spot,accident,crash,road safety,ranking").split(",")

    def parameters(self) -> list[p.Parameter]:
        curves = p.flag("WITH_CURVES", tr("Measure curves and sight distance on any network")).help(
            "That is slow, so beyond 1,000 km it is done only if the model needs them."
        )
        return [
            *screening_parameters([curves, *_model_parameters(), top_parameter()]),
            p.sink("OUTPUT", tr("Ranked sections"), p.LINES).help("Every step's fields."),
            p.report().help(
                "One page: the worst sections, a map, what was left out, and the model."
            ),
            model_output(),
            *crash_outputs(),
            problems_parameter(by_default=False),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.screen import screen

        settings = screening_settings(run)
        found = screen(read_inputs(run), settings, run.monitor.stage(0.15, 0.92))
        if found.model is not None:
            run.write_text("MODEL", dump_model(found.model))
        elif run.wants("MODEL"):
            text = tr("The manual's method has no model file, so [[model]] is not written.")
            run.monitor.info(text)
        sections = run.write_result("OUTPUT", found.ranked, style_ranking)
        run.write("PROBLEMS", found.cut.problems, style_problems)
        write_crashes(run, found.join)
        run.write_report(lambda: found.report(sections, run.monitor))
        model_numbers: Any = (fit_numbers, manual_numbers, transfer_numbers)[found.source]
        numbers = {
            **cut_numbers(found.cut),
            **join_numbers(found.join),
            **model_numbers(found.prediction),
            **ranking_numbers(found.ranked),
        }
        return {name: numbers.get(name) for name in self.number_outputs}


def _model_parameters() -> list[p.Parameter]:
    """Fields are typed, not picked, since most do not exist until the run has made them."""
    methods = [
        p.text(one.name(), one.description()).help(one.help()) if one.type() == "field" else one
        for one in method_parameters()
        if one.name() != "RATE"
    ]
    return [
        p.choice("MODEL_SOURCE", tr("Crash model"), ModelSource.labels()).help(
            "Fitting needs the statsmodels package, and some 30 sections and 100 crashes. The "
            "manual needs traffic counts. One saved model makes corridors comparable."
        ),
        p.file(
            "SAVED_MODEL", tr("Saved model file"), tr("JSON files (*.json)"), optional=True
        ).help("From an earlier run, such as one on the whole network. If given, it is used."),
        p.flag("CALIBRATE", tr("Calibrate the saved model to these crashes")).help(
            "For a model from other roads or years. Leave it off to compare corridors."
        ),
        p.text("TERMS", tr("Model terms, as in curv_degkm; junc_km")).help(
            "Numbers that may explain crashes, besides traffic: fields of the roads, of the "
            "inventory or of Attach geometry, with semicolons between them."
        ),
        p.text("CATEGORY_TERMS", tr("Terms (categories)")).help(
            "Fields of names or codes, with semicolons between them."
        ),
        p.text("CRASH_FIELD", tr("Crashes to model and rank")).help(
            "If empty, all crashes. For one severity, its field, such as n_fatal."
        ),
        *methods,
        *hsm_parameters(),
    ]
