"""The report on what a treatment did."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..i18n import tr
from ..treatments.before_after import Evaluation
from . import charts
from .page import Page, Tone, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def verdict(evaluation: Evaluation) -> tuple[str, Tone]:
    if "eb" not in evaluation.methods.index:
        return tr(
            "Without a model's predictions there is no Empirical Bayes estimate. If these "
            "sections were chosen for their crashes, the other estimates overstate the gain."
        ), "warning"
    eb = evaluation.methods.loc["eb"]
    figures = tr(
        "The crash modification factor is {cmf:.2f} (95% interval {cmf_lo:.2f} to {cmf_hi:.2f})."
    )
    figures, change = figures.format(**eb), abs(eb["cmf"] - 1)
    if eb["cmf_hi"] < 1:
        return (
            f"{tr('The treatment cut crashes by about {:.0%}.').format(change)} {figures}",
            "good",
        )
    if eb["cmf_lo"] > 1:
        return f"{tr('Crashes rose by about {:.0%}.').format(change)} {figures}", "bad"
    return (
        f"{tr('These crashes do not show that the treatment changed anything.')} {figures}",
        "plain",
    )


def before_after_report(evaluation: Evaluation, labels: np.ndarray, subtitle: str) -> Page:
    methods, sections = evaluation.methods, evaluation.sections
    page = Page(tr("Before and after treatment"), subtitle)
    page.note(*verdict(evaluation))
    facts = {
        tr("Treated sections"): len(sections),
        tr("Crashes before"): round(sections["before"].sum()),
        tr("Crashes after"): round(sections["after"].sum()),
    }
    if "eb" in methods.index:
        facts[tr("Expected after, if untreated")] = methods.loc["eb", "expected"]
        facts[tr("Crashes saved")] = methods.loc["eb", "saved"]
    page.facts(facts)

    page.heading(tr("The estimates side by side"))
    page.figure(_factor_chart(methods), tr("Each estimate with its 95% interval. 1 is no change."))
    headings = {
        "expected": tr("Expected if untreated"),
        "saved": tr("Crashes saved"),
        "saved_se": tr("Its standard error"),
        "cmf": tr("Factor"),
        "cmf_se": tr("Standard error"),
        "change_pct": tr("Change, %"),
    }
    table = methods[list(headings)].rename(columns=headings)
    table.insert(0, tr("Method"), _method_names(methods))
    page.table(
        table, {headings["cmf"]: ".3f", headings["cmf_se"]: ".3f", headings["change_pct"]: "+.1f"}
    )
    if "eb" in methods.index:
        _add_regression_to_the_mean(page, evaluation)

    page.heading(tr("Treated sections"))
    headings = {
        "before": tr("Before"),
        "years_bef": tr("Years before"),
        "after": tr("After"),
        "years_aft": tr("Years after"),
        "naive_aft": tr("Naive expectation"),
        "exp_aft": tr("Empirical Bayes expectation"),
        "saved": tr("Saved"),
    }
    table = sections[[name for name in headings if name in sections]].rename(columns=headings)
    table.insert(0, tr("Section"), labels[sections.index])
    formats = {heading: ".4g" if at < 4 else ".1f" for at, heading in enumerate(headings.values())}
    page.table(table, formats, tr("One section's result is mostly luck. Judge them together."), 50)
    return page


def _add_regression_to_the_mean(page: Page, evaluation: Evaluation) -> None:
    before, expected = evaluation.sections[["before", "exp_bef"]].sum()
    page.heading(tr("Regression to the mean"))
    page.paragraph(
        tr(
            "Sections chosen for their many crashes were partly unlucky, and have fewer "
            "afterwards even if nothing is done. The naive estimate credits that to the "
            "treatment, and so does a comparison group that was not chosen in the same way. "
            "These sections had {before:,.0f} crashes before the works, where their long-run "
            "level for those years is estimated at {expected}."
        ).format(before=before, expected=number(expected))
    )
    page.paragraph(
        tr("The predictions alone allow for changes in traffic, weather and reporting.")
        if np.isnan(evaluation.trend)
        else tr(
            "Crashes on the untreated sections changed by {change}% between the periods, beyond "
            "what was expected of them. The Empirical Bayes estimate allows for that."
        ).format(change=number(100 * (evaluation.trend - 1), "+.1f"))
    )


def _method_names(methods: pd.DataFrame) -> list[str]:
    names = {
        "naive": tr("Naive"),
        "comparison": tr("Comparison group"),
        "eb": tr("Empirical Bayes"),
    }
    return [names[method] for method in methods.index]


def _factor_chart(methods: pd.DataFrame) -> Figure:
    figure = charts.new_figure(8, 1 + 0.4 * len(methods))
    axes = figure.add_subplot()
    for at, (method, row) in enumerate(methods.iterrows()):
        colour = charts.BLUE if method == "eb" else charts.GREY
        axes.plot([row["cmf_lo"], row["cmf_hi"]], [at, at], color=colour, linewidth=2.5)
        axes.plot(row["cmf"], at, "o", color=colour, markersize=8)
    axes.axvline(1, color=charts.INK, linewidth=1)
    axes.set_yticks(range(len(methods)))
    axes.set_yticklabels(_method_names(methods))
    axes.set_ylim(len(methods) - 0.5, -0.5)
    axes.set_xlim(left=0)
    charts.tidy(axes, tr("Crashes after, as a share of those expected without treatment"))
    return figure
