"""Judging a treatment by the crashes before and after it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..checks import kinds
from ..choices import Trend
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..layer import Layer
from ..models.hsm.traffic import yearly_fields
from ..monitor import Monitor
from ..naming import mark
from ..reports.before_after_report import before_after_report, verdict
from ..reports.page import Page
from ..settings import Names
from ..tables.dates import parse_dates
from ..treatments.before_after import Evaluation, evaluate
from ..treatments.periods import (
    Periods,
    make_cohorts,
    periods_by_year,
    read_treated,
    with_yearly_prediction,
)
from .recorded_years import recorded_years
from .section_fields import has_no_records, is_of_one_crash, read_years

_EB_FIELDS = ("exp_bef", "exp_aft", "saved", "saved_se", "ba_cmf", "ba_cmf_se")


@dataclass(frozen=True)
class Evaluating:
    """The periods come from `works_year_field`, or else from the five settings after it."""

    works_year_field: str = ""
    treated_field: str = ""
    before_fields: Names = ()
    after_fields: Names = ()
    years_before: float | None = None
    years_after: float | None = None
    predicted_before_field: str = ""
    predicted_after_field: str = ""
    k_field: str = ""
    k: float | None = None
    trend: Trend = Trend.UNLESS_PREDICTED


@dataclass(frozen=True, eq=False)
class Evaluated:
    sections: Layer
    evaluation: Evaluation
    report: Callable[[], Page]


def evaluate_treatment(layer: Layer, settings: Evaluating, monitor: Monitor) -> Evaluated:
    labels = layer.sections().labels
    if settings.works_year_field:
        periods, is_untreated = _periods_by_year(layer, settings)
    else:
        periods, is_untreated = _named_periods(layer, settings, monitor)
    periods = _with_predictions(layer, periods, is_untreated, settings, monitor)
    is_compared = is_untreated & ~has_no_records(layer)
    cohorts = make_cohorts(periods, is_compared, labels, monitor.stage(0.4, 0.5))
    follows = settings.trend is Trend.ALWAYS
    if settings.trend is Trend.UNLESS_PREDICTED:
        follows = _prediction_fields(layer, settings)[1] is None
    if follows and not all(cohort.can_compare for cohort in cohorts):
        text = tr(
            "There are no untreated sections with crashes in both periods, so any general "
            "change in crashes or in reporting is credited to the treatment."
        )
        monitor.warn(text, "no_comparison")
    found = evaluate(cohorts, follows)
    text, tone = verdict(found)
    monitor.warn_if(tone == "warning", text, "no_model")
    rows = found.sections.rename(columns={"before": "obs_bef", "after": "obs_aft"})
    rows = rows.reindex(range(len(layer)), columns=["obs_bef", "obs_aft", "naive_aft", *_EB_FIELDS])
    monitor.conclude(kinds.EVALUATION)
    return Evaluated(
        layer.with_fields(rows), found, lambda: before_after_report(found, labels, layer.name)
    )


def _periods_by_year(layer: Layer, settings: Evaluating) -> tuple[list[Periods], np.ndarray]:
    others = ("treated_field", "before_fields", "after_fields", "years_before", "years_after")
    if clashing := [mark(name) for name in others if getattr(settings, name)]:
        text = tr("[[works_year_field]] sets the periods, so leave {names} empty.")
        raise BlackspotError(text.format(names=listing(clashing)))
    counts = {year: layer.amounts(name) for year, name in yearly_fields(layer, "cr").items()}
    if not counts:
        text = tr(
            "'{table}' has no yearly counts such as 'cr_2019'. Join crashes that have dates, "
            "or give [[before_fields]] and [[after_fields]] in place of the year of the works."
        )
        raise BlackspotError(text.format(table=layer.name))
    name = layer.require(settings.works_year_field)
    with layer.reading(name):
        works = parse_dates(layer.frame[name], need_day=False)
    is_zero = layer.frame[name].astype(str).isin(["0", "0.0"]).to_numpy()
    layer.refuse(name, works.unreadable & ~is_zero, tr("is not a year or a date"))
    return periods_by_year(works.years, counts, recorded_years(layer)), np.isnan(works.years)


def _named_periods(
    layer: Layer, settings: Evaluating, monitor: Monitor
) -> tuple[list[Periods], np.ndarray]:
    advice = tr("Give [[works_year_field]], or [[before_fields]] and [[after_fields]].")
    sites: dict[str, Any] = {}
    fields = {}
    for period, given, years in (
        ("before", settings.before_fields, settings.years_before),
        ("after", settings.after_fields, settings.years_after),
    ):
        names = layer.require_each(given) or [layer.require(period, advice)]
        fields[period], sites[period] = names, sum(layer.amounts(name) for name in names)
        sites[f"years_{period[:3]}"] = years or _duration(layer, period, names)
    if shared := [name for name in fields["before"] if name in fields["after"]]:
        text = tr("{names} cannot be both before and after the works.")
        raise BlackspotError(text.format(names=listing(shared)))
    frame = pd.DataFrame(sites, dtype=float)
    if frame[["years_bef", "years_aft"]].isna().all().any():
        if not all(_prediction_fields(layer, settings)):
            text = tr("Give the lengths of the periods: [[years_before]] and [[years_after]].")
            raise BlackspotError(text)
        text = tr(
            "The periods' lengths were not both given, so the naive and comparison-group "
            "estimates take them as equal. The Empirical Bayes estimate does not need them."
        )
        monitor.warn(text, "years_assumed")
        frame[["years_bef", "years_aft"]] = 1.0
    name = layer.choose(settings.treated_field, "treated_field", "treated")
    if name is None:
        monitor.info(tr("[[treated_field]] was not given, so every section counts as treated."))
    is_treated = read_treated(layer, name) if name else np.ones(len(layer), dtype=bool)
    return [Periods(frame, is_treated)], ~is_treated


def _duration(layer: Layer, period: str, count_fields: list[str]) -> np.ndarray | float:
    if name := layer.guess(f"years_{period[:3]}", f"years_{period}"):
        return layer.amounts(name)
    years = [year for year, name in yearly_fields(layer, "cr").items() if name in count_fields]
    if len(years) < len(count_fields):
        return float("nan")
    parts = recorded_years(layer)
    return sum(parts[year] for year in years)


def _prediction_fields(layer: Layer, settings: Evaluating) -> list[str | None]:
    given = {"before": settings.predicted_before_field, "after": settings.predicted_after_field}
    return [
        layer.require(name)
        if name
        else layer.guess(f"pred_{period[:3]}", f"pred_{period}", f"predicted_{period}")
        for period, name in given.items()
    ]


def _with_predictions(
    layer: Layer,
    periods: list[Periods],
    is_untreated: np.ndarray,
    settings: Evaluating,
    monitor: Monitor,
) -> list[Periods]:
    before, after = _prediction_fields(layer, settings)
    if after and not before:
        raise BlackspotError(tr("With predictions for after, give [[predicted_before_field]] too."))
    if before and len(periods) > 1 and is_untreated.any():
        text = tr(
            "The works were in several years, so one field cannot hold the untreated "
            "sections' predictions before them. Use 'predicted', or take one year at a time."
        )
        raise BlackspotError(text)
    if before:
        for at, period in enumerate(periods):
            sites = period.sites.assign(pred_bef=layer.amounts(before))
            later = sites["pred_bef"] * sites["years_aft"] / sites["years_bef"]
            sites["pred_aft"] = layer.amounts(after) if after else later
            periods[at] = Periods(sites, period.is_treated)
    elif layer.find("predicted") and not is_of_one_crash(layer, "predicted"):
        years = read_years(layer, None)
        if years is None:
            text = tr(
                "'{table}' does not say how many years 'predicted' covers. Add a field "
                "'years', or name the predictions for before in [[predicted_before_field]]."
            )
            raise BlackspotError(text.format(table=layer.name))
        yearly = layer.amounts("predicted") / years
        periods = [with_yearly_prediction(each, yearly, is_untreated, monitor) for each in periods]
    else:
        return periods
    k: Any = settings.k
    if k is None or settings.k_field:
        advice = tr("Fit a negative binomial model, or give [[k_field]] or [[k]].")
        k = layer.amounts(layer.require(settings.k_field or "k", advice))
    return [Periods(period.sites.assign(k=k), period.is_treated) for period in periods]
