"""Judging a treatment by the crashes before and after it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm

if TYPE_CHECKING:
    import numpy as np

    from ...core.layer import Layer
    from ...core.treatments.periods import Periods
    from ..run import Run

_AUTOMATIC, _ALWAYS, _NEVER = range(3)
_NUMBERS = {
    "CMF": ("eb", "cmf"),
    "CMF_SE": ("eb", "cmf_se"),
    "SAVED": ("eb", "saved"),
    "SAVED_SE": ("eb", "saved_se"),
    "NAIVE_CMF": ("naive", "cmf"),
    "COMPARISON_CMF": ("comparison", "cmf"),
}
_EB_FIELDS = ("exp_bef", "exp_aft", "saved", "saved_se", "ba_cmf", "ba_cmf_se")


class BeforeAfter(Algorithm):
    def displayName(self) -> str:
        return tr("Evaluate a treatment (before and after)")

    def help_text(self) -> str:
        return tr(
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

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("Treated sections, and any untreated ones.")),
            p.field(
                "WORKS_YEAR_FIELD",
                tr("Year of the works"),
                tr(
                    "Empty on untreated sections. The yearly counts (cr_2019 and so on) before "
                    "and after that year are compared. Use this, or the next three fields."
                ),
            ),
            p.field(
                "TREATED_FIELD",
                tr("Treated"),
                tr("1 or yes where treated. If empty, 'treated', or else every section."),
            ),
            p.field(
                "BEFORE_FIELDS",
                tr("Crashes before"),
                tr("One count, or several to add up. If empty, 'before'."),
                multiple=True,
            ),
            p.field(
                "AFTER_FIELDS",
                tr("Crashes after"),
                tr("One count, or several to add up. If empty, 'after'."),
                multiple=True,
            ),
            *p.advanced(*_period_parameters()),
            p.sink("OUTPUT", tr("Evaluated sections"), tr("With results for the treated ones.")),
            p.sink("ESTIMATES", tr("Estimates of effect"), tr("One row a method."), optional=True),
            p.report(tr("The verdict, and the estimates side by side.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "CMF": tr("Crash modification factor, Empirical Bayes"),
            "CMF_SE": tr("Standard error of the factor"),
            "SAVED": tr("Crashes saved"),
            "SAVED_SE": tr("Standard error of the crashes saved"),
            "NAIVE_CMF": tr("Naive factor"),
            "COMPARISON_CMF": tr("Comparison-group factor"),
            "N_TREATED": tr("Treated sections evaluated"),
        }

    def output_fields(self) -> dict[str, str]:
        return {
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

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.reports.before_after_report import before_after_report, verdict
        from ...core.treatments.before_after import evaluate
        from ...core.treatments.periods import make_cohorts

        layer, monitor = run.read("INPUT"), run.monitor
        labels = layer.sections().labels
        read = _periods_by_year if run.has("WORKS_YEAR_FIELD") else _named_periods
        periods, is_untreated = read(run, layer)
        periods = _with_predictions(run, layer, periods, is_untreated)
        cohorts = make_cohorts(periods, is_untreated, labels, monitor.stage(0.4, 0.5))
        is_given = _prediction_fields(run, layer)[1] is not None
        follows = run.choice("TREND") == _ALWAYS or (
            run.choice("TREND") == _AUTOMATIC and not is_given
        )
        if follows and not all(cohort.can_compare for cohort in cohorts):
            monitor.warn(
                tr(
                    "There are no untreated sections with crashes in both periods, so any general "
                    "change in crashes or in reporting is credited to the treatment."
                )
            )
        evaluation = evaluate(cohorts, follows)
        text, tone = verdict(evaluation)
        (monitor.warn if tone == "warning" else monitor.info)(text)

        rows = evaluation.sections.rename(columns={"before": "obs_bef", "after": "obs_aft"})
        rows = rows.reindex(
            range(len(layer)), columns=["obs_bef", "obs_aft", "naive_aft", *_EB_FIELDS]
        )
        run.write("OUTPUT", layer.with_fields(rows))
        run.write("ESTIMATES", evaluation.methods.rename_axis("method").reset_index())
        if run.wants("REPORT"):
            run.write_report(lambda: before_after_report(evaluation, labels, layer.name))
        numbers = {
            name: evaluation.methods[column].get(row) for name, (row, column) in _NUMBERS.items()
        }
        return {**numbers, "N_TREATED": len(evaluation.sections)}


def _period_parameters() -> list[p.Parameter]:
    return [
        p.number(
            "YEARS_BEFORE",
            tr("Years before"),
            tr("If empty, the field 'years_bef', or else the years of the yearly counts."),
            minimum=0.01,
        ),
        p.number(
            "YEARS_AFTER",
            tr("Years after"),
            tr("If empty, the field 'years_aft', or else the years of the yearly counts."),
            minimum=0.01,
        ),
        p.field(
            "PREDICTED_BEFORE_FIELD",
            tr("Predicted crashes before"),
            tr("For the whole period. If empty, 'pred_bef', or else a share of 'predicted'."),
        ),
        p.field(
            "PREDICTED_AFTER_FIELD",
            tr("Predicted crashes after"),
            tr("Without the treatment. If empty, 'pred_aft', or else as many a year as before."),
        ),
        p.field("K_FIELD", tr("Overdispersion field"), tr("Each section's k. If empty, 'k'.")),
        p.number("K", tr("Overdispersion k"), tr("One k for all sections."), minimum=0, decimals=6),
        p.choice(
            "TREND",
            tr("Take the general trend from the untreated sections"),
            tr("Allows for changes in traffic, weather and reporting that the predictions miss."),
            [tr("Unless predictions for the period after are given"), tr("Always"), tr("Never")],
        ),
    ]


def _periods_by_year(run: Run, layer: Layer) -> tuple[list[Periods], np.ndarray]:
    import numpy as np

    from ...core.models.hsm.traffic import yearly_fields
    from ...core.steps.section_fields import calendar_years
    from ...core.tables.dates import parse_dates
    from ...core.treatments.periods import periods_by_year

    others = ("TREATED_FIELD", "BEFORE_FIELDS", "AFTER_FIELDS", "YEARS_BEFORE", "YEARS_AFTER")
    if clashing := [name for name in others if run.has(name)]:
        raise BlackspotError(
            tr("WORKS_YEAR_FIELD sets the periods, so leave {names} empty.").format(
                names=listing(clashing)
            )
        )
    counts = {year: layer.amounts(name) for year, name in yearly_fields(layer, "cr").items()}
    if not counts:
        raise BlackspotError(
            tr(
                "'{table}' has no yearly counts such as 'cr_2019'. Join crashes that have dates, "
                "or give BEFORE_FIELDS and AFTER_FIELDS in place of the year of the works."
            ).format(table=layer.name)
        )
    name = layer.require(run.text("WORKS_YEAR_FIELD"))
    with layer.reading(name):
        works = parse_dates(layer.frame[name], need_day=False)
    is_zero = layer.frame[name].astype(str).isin(["0", "0.0"]).to_numpy()
    layer.refuse(name, works.unreadable & ~is_zero, tr("is not a year or a date"))
    return periods_by_year(works.years, counts, calendar_years(layer)), np.isnan(works.years)


def _named_periods(run: Run, layer: Layer) -> tuple[list[Periods], np.ndarray]:
    import numpy as np
    import pandas as pd

    from ...core.treatments.periods import Periods, read_treated

    advice = tr("Give WORKS_YEAR_FIELD, or BEFORE_FIELDS and AFTER_FIELDS.")
    sites: dict[str, Any] = {}
    fields = {}
    for period in ("before", "after"):
        names = run.fields(f"{period.upper()}_FIELDS", layer) or [layer.require(period, advice)]
        fields[period], sites[period] = names, sum(layer.amounts(name) for name in names)
        sites[f"years_{period[:3]}"] = _duration(run, layer, period, names)
    if shared := [name for name in fields["before"] if name in fields["after"]]:
        raise BlackspotError(
            tr("{names} cannot be both before and after the works.").format(names=listing(shared))
        )
    frame = pd.DataFrame(sites, dtype=float)
    if frame[["years_bef", "years_aft"]].isna().all().any():
        predictions = _prediction_fields(run, layer)
        if not all(predictions):
            raise BlackspotError(
                tr("Give the lengths of the periods: YEARS_BEFORE and YEARS_AFTER.")
            )
        run.monitor.warn(
            tr(
                "The periods' lengths were not both given, so the naive and comparison-group "
                "estimates take them as equal. The Empirical Bayes estimate does not need them."
            )
        )
        frame[["years_bef", "years_aft"]] = 1.0
    name = run.field("TREATED_FIELD", layer, "treated")
    if name is None:
        run.monitor.info(tr("TREATED_FIELD was not given, so every section counts as treated."))
    is_treated = read_treated(layer, name) if name else np.ones(len(layer), dtype=bool)
    return [Periods(frame, is_treated)], ~is_treated


def _duration(run: Run, layer: Layer, period: str, count_fields: list[str]) -> np.ndarray | float:
    from ...core.models.hsm.traffic import yearly_fields
    from ...core.steps.section_fields import calendar_years

    if run.has(f"YEARS_{period.upper()}"):
        return run.number(f"YEARS_{period.upper()}")
    if name := layer.guess(f"years_{period[:3]}", f"years_{period}"):
        return layer.amounts(name)
    years = [year for year, name in yearly_fields(layer, "cr").items() if name in count_fields]
    if len(years) < len(count_fields):
        return float("nan")
    return sum(calendar_years(layer).get(year, 1.0) for year in years)


def _prediction_fields(run: Run, layer: Layer) -> list[str | None]:
    def named(period: str) -> str | None:
        given = run.text(f"PREDICTED_{period.upper()}_FIELD")
        usual = (f"pred_{period[:3]}", f"pred_{period}", f"predicted_{period}")
        return layer.require(given) if given else layer.guess(*usual)

    return [named("before"), named("after")]


def _with_predictions(
    run: Run, layer: Layer, periods: list[Periods], is_untreated: np.ndarray
) -> list[Periods]:
    from ...core.steps.section_fields import read_years
    from ...core.treatments.periods import Periods, with_yearly_prediction

    before, after = _prediction_fields(run, layer)
    if after and not before:
        raise BlackspotError(tr("With predictions for after, give PREDICTED_BEFORE_FIELD too."))
    if before and len(periods) > 1 and is_untreated.any():
        raise BlackspotError(
            tr(
                "The works were in several years, so one field cannot hold the untreated "
                "sections' predictions before them. Use 'predicted', or take one year at a time."
            )
        )
    if before:
        for at, period in enumerate(periods):
            sites = period.sites.assign(pred_bef=layer.amounts(before))
            later = sites["pred_bef"] * sites["years_aft"] / sites["years_bef"]
            sites["pred_aft"] = layer.amounts(after) if after else later
            periods[at] = Periods(sites, period.is_treated)
    elif layer.find("predicted") and not _is_of_one_crash(layer, "predicted"):
        years = read_years(layer, run.optional_number("YEARS"))
        if years is None:
            raise BlackspotError(
                tr(
                    "'{table}' does not say how many years 'predicted' covers. Add a field "
                    "'years', or name the predictions for before in PREDICTED_BEFORE_FIELD."
                ).format(table=layer.name)
            )
        yearly = layer.amounts("predicted") / years
        periods = [
            with_yearly_prediction(each, yearly, is_untreated, run.monitor) for each in periods
        ]
    else:
        return periods
    k: Any = run.optional_number("K")
    if k is None or run.has("K_FIELD"):
        advice = tr("Fit a negative binomial model, or give K_FIELD or K.")
        k = layer.amounts(layer.require(run.text("K_FIELD") or "k", advice))
    return [Periods(period.sites.assign(k=k), period.is_treated) for period in periods]


def _is_of_one_crash(layer: Layer, field: str | None) -> bool:
    from ...core.steps.section_fields import is_of_one_crash

    return is_of_one_crash(layer, field)
