"""Judging a treatment by the crashes before and after it."""

from __future__ import annotations

from ...core.choices import Trend
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.sections import k_parameter, section_fields

_NUMBERS = {
    "CMF": ("eb", "cmf"),
    "CMF_SE": ("eb", "cmf_se"),
    "SAVED": ("eb", "saved"),
    "SAVED_SE": ("eb", "saved_se"),
    "NAIVE_CMF": ("naive", "cmf"),
    "COMPARISON_CMF": ("comparison", "cmf"),
}


class BeforeAfter(Algorithm):
    title = tr("Evaluate a treatment (before and after)")
    help_text = tr(
        "Estimates what a treatment did to crashes, by the Empirical Bayes before-and-after "
        "method, beside the naive and comparison-group estimates.\n\n"
        "Sections treated for their bad record improve even if nothing is done, because part "
        "of that record was luck. Only the Empirical Bayes estimate allows for this.\n\n"
        "After joining crashes and fitting a model, add a field with the year of each "
        "section's works and name it here. Or bring your own table, and name the fields of "
        "crashes and predictions before and after. Keep the untreated sections in the table: "
        "they are the comparison group. The sections must have been chosen without knowing "
        "the crashes afterwards, so a ranking of all the years cannot stand for them."
    )
    number_outputs = {
        "CMF": tr("Crash modification factor, Empirical Bayes"),
        "CMF_SE": tr("Standard error of the factor"),
        "SAVED": tr("Crashes saved"),
        "SAVED_SE": tr("Standard error of the crashes saved"),
        "NAIVE_CMF": tr("Naive factor"),
        "COMPARISON_CMF": tr("Comparison-group factor"),
        "N_TREATED": tr("Treated sections evaluated"),
    }
    output_fields = {
        "obs_bef": tr("Crashes before"),
        "obs_aft": tr("Crashes after"),
        "naive_aft": tr("Naive expectation after"),
        "exp_bef": tr("Expected crashes before"),
        "exp_aft": tr("Expected after, if untreated"),
        "saved": tr("Crashes saved"),
        "saved_se": tr("Crashes saved, standard error"),
        "ba_cmf": tr("Crash modification factor"),
        "ba_cmf_se": tr("Factor, standard error"),
        "change_pct": tr("Change in crashes, %"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections")).help("Treated sections, and any untreated ones."),
            p.field("WORKS_YEAR_FIELD", tr("Year of the works")).help(
                "Empty on untreated sections. The yearly counts (cr_2019 and so on) before "
                "and after that year are compared. Use this, or the next three fields."
            ),
            p.field("TREATED_FIELD", tr("Treated")).help(
                "1 or yes where treated. If empty, 'treated', or else every section."
            ),
            p.fields("BEFORE_FIELDS", tr("Crashes before")).help(
                "One count, or several to add up. If empty, 'before'."
            ),
            p.fields("AFTER_FIELDS", tr("Crashes after")).help(
                "One count, or several to add up. If empty, 'after'."
            ),
            *p.advanced(*_period_parameters()),
            p.sink("OUTPUT", tr("Evaluated sections")).help("With results for the treated ones."),
            p.sink("ESTIMATES", tr("Estimates of effect"), optional=True).help("One row a method."),
            p.report().help("The verdict, and the estimates side by side."),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.evaluate_treatment import Evaluating, evaluate_treatment

        found = evaluate_treatment(run.read("INPUT"), run.settings(Evaluating), run.monitor)
        methods = found.evaluation.methods
        run.write_result("OUTPUT", found.sections)
        run.write("ESTIMATES", methods.rename_axis("method").reset_index())
        run.write_report(found.report)
        numbers = {name: methods[column].get(row) for name, (row, column) in _NUMBERS.items()}
        return {**numbers, "N_TREATED": len(found.evaluation.sections)}


def _period_parameters() -> list[p.Parameter]:
    return [
        p.number("YEARS_BEFORE", tr("Years before"), minimum=0.01).help(
            "If empty, the field 'years_bef', or else the years of the yearly counts."
        ),
        p.number("YEARS_AFTER", tr("Years after"), minimum=0.01).help(
            "If empty, the field 'years_aft', or else the years of the yearly counts."
        ),
        p.field("PREDICTED_BEFORE_FIELD", tr("Predicted crashes before")).help(
            "For the whole period. If empty, 'pred_bef', or else a share of 'predicted'."
        ),
        p.field("PREDICTED_AFTER_FIELD", tr("Predicted crashes after")).help(
            "Without the treatment. If empty, 'pred_aft', or else as many a year as before."
        ),
        *section_fields("K_FIELD"),
        k_parameter(),
        p.choice(
            "TREND", tr("Take the general trend from the untreated sections"), Trend.labels()
        ).help("Allows for changes in traffic, weather and reporting that the predictions miss."),
    ]
