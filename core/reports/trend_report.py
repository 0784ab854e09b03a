"""The report on a fitted trend."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..i18n import tr
from ..models.coefficients import p_text
from ..models.trends.benchmarks import Benchmarks
from ..models.trends.curves import Harmonic, StablePolynomial
from ..models.trends.study import TrendStudy
from . import charts
from .page import Page, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_X_FORMAT = ".6g"


def trend_report(study: TrendStudy, benchmarks: Benchmarks | None, subtitle: str) -> Page:
    observed, trend = study.observations, study.trend
    page = Page(tr("{y} against {x}").format(y=observed.y_name, x=observed.x_name), subtitle)
    page.equation(study.equation())
    band = tr("The band should hold {share:.0%} of new groups' means.")
    band = band if study.is_grouped else tr("The band should hold {share:.0%} of new observations.")
    page.figure(_curve_chart(study), band.format(share=trend.options.confidence))
    page.heading(tr("Coefficients"))
    headings = [tr("Term"), tr("Estimate"), tr("Standard error"), tr("p")]
    coefficients = trend.coefficients().set_axis(headings, axis=1)
    coefficients[headings[3]] = coefficients[headings[3]].map(p_text)
    page.table(coefficients, {headings[1]: ".6g"})
    _add_agreement(page, study)
    if len(study.forecast):
        page.heading(tr("Forecast"))
        headings = [f"{observed.x_name} ", tr("Forecast"), tr("Band from"), tr("Band to")]
        table = study.forecast.drop(columns="outside").set_axis(headings, axis=1)
        page.table(table, {headings[0]: _X_FORMAT}, most_rows=40)
    _add_shape(page, study)
    if benchmarks is not None:
        _add_benchmarks(page, study, benchmarks)
    return page


def _add_agreement(page: Page, study: TrendStudy) -> None:
    agreement = study.agreement
    page.heading(tr("Observed on predicted"))
    page.paragraph(
        tr(
            "The raw observations are regressed on the curve's values. A good curve gives a slope "
            "near 1, an intercept near 0 and r² near 1. These are the points that it was fitted "
            "to, so it will do less well on new ones."
        )
    )
    if np.isnan(agreement.r):
        page.note(tr("There are too few points, or they vary too little, for this test."))
        return
    page.facts(
        {
            tr("Points"): agreement.n,
            tr("Slope"): number(agreement.slope, ".3f"),
            tr("Intercept"): round(agreement.intercept, 9),
            "r": number(agreement.r, ".3f"),
            "r²": number(agreement.r2, ".3f"),
            tr("Scatter S"): round(agreement.s, 9),
            "t": agreement.t,
            "p": p_text(agreement.p_value),
        }
    )
    figure = charts.new_figure(4.4, 3.4)
    axes = figure.add_subplot()
    fitted = study.points["fitted"].to_numpy()
    ends = np.array([np.nanmin(fitted), np.nanmax(fitted)])
    axes.plot(ends, ends, color=charts.GREY, linestyle="--", label="1:1")
    line = agreement.intercept + agreement.slope * ends
    axes.plot(ends, line, color=charts.BLUE, label=tr("Regression"))
    axes.plot(fitted, study.points["y"].to_numpy(), "o", color=charts.INK, markersize=3)
    axes.legend(fontsize=8, frameon=False)
    charts.tidy(axes, tr("Predicted"), tr("Observed"))
    page.figure(figure, tr("Points on the dashed line are predicted exactly."))


def _add_shape(page: Page, study: TrendStudy) -> None:
    x_name, turns = f"{study.observations.x_name} ", study.trend.turning_points()
    if len(turns):
        page.heading(tr("Turning points"))
        table = {
            tr("Turn"): turns["turn"].map({"peak": tr("peak"), "trough": tr("trough")}),
            x_name: turns["x"],
            tr("Fitted"): turns["fitted"],
            tr("Within the data"): np.where(turns["outside"], tr("no"), tr("yes")),
        }
        page.table(pd.DataFrame(table), {x_name: ".5g"})
    if isinstance(study.trend.curve, StablePolynomial):
        page.heading(tr("Finite differences"))
        orders = range(1, study.differences.shape[1] - 1)
        headings = [x_name, tr("Value"), *(tr("Order {n}").format(n=n) for n in orders)]
        page.table(
            study.differences.round(9).set_axis(headings, axis=1),
            {x_name: _X_FORMAT},
            tr("The lowest order whose differences are about constant is the degree to use."),
            most_rows=40,
        )


def _add_benchmarks(page: Page, study: TrendStudy, benchmarks: Benchmarks) -> None:
    names = {
        "smeed": tr("Smeed"),
        "jacobs": tr("Jacobs and Hutchinson"),
        "refit": tr("Refitted to this table"),
    }
    page.heading(tr("Deaths expected from vehicles and population"))
    page.equation(tr("deaths / vehicles = α·(vehicles / population)^β"))
    headings = {
        "formula": tr("Formula"),
        "alpha": "α",
        "beta": "β",
        "slope": tr("Slope"),
        "intercept": tr("Intercept"),
        "r": "r",
        "rmse": tr("Typical error"),
    }
    formulas = benchmarks.formulas.assign(formula=benchmarks.formulas["formula"].map(names))
    page.table(
        formulas[list(headings)].rename(columns=headings),
        caption=tr("Slope, intercept and r are those of observed on predicted deaths."),
    )
    observed, figure = study.observations, charts.new_figure()
    axes = figure.add_subplot()
    for name, colour in zip(benchmarks.formulas["formula"], charts.SERIES):
        line = pd.DataFrame({"x": observed.x, "y": benchmarks.deaths[name]}).dropna()
        axes.plot(*line.sort_values("x").to_numpy().T, color=colour, label=names[name])
    axes.plot(observed.x, observed.y, "o", color=charts.INK, markersize=3, label=tr("Observed"))
    charts.legend_beside(axes)
    charts.tidy(axes, observed.x_name, observed.y_name)
    page.figure(figure, tr("Observed deaths against each formula."))


def _curve_chart(study: TrendStudy) -> Figure:
    trend, points, observed = study.trend, study.points, study.observations
    asked = np.append(observed.x, study.forecast["x"])
    x = np.linspace(np.nanmin(asked), np.nanmax(asked), 400)
    curve = trend.predict(x)
    fitted, low, high = curve[["fitted", "fit_lo", "fit_hi"]].to_numpy().T
    outside = trend.is_outside(x)
    figure = charts.new_figure(8, 3.8)
    axes = figure.add_subplot()
    axes.fill_between(x, low, high, color=charts.SKY, alpha=0.25, linewidth=0)
    axes.plot(x, np.where(outside, np.nan, fitted), color=charts.BLUE, label=tr("Curve"))
    if outside.any():
        beyond = np.where(outside, fitted, np.nan)
        axes.plot(x, beyond, "--", color=charts.BLUE, label=tr("Beyond the fitted data"))
    at, raw, smoothed = points[["x", "y", "smoothed"]].to_numpy().T
    if trend.options.smoothing > 1:
        axes.plot(at, smoothed, "+", color=charts.VERMILION, label=tr("Moving average"))
    label = tr("Mean of a group") if study.is_grouped else tr("Observed")
    axes.plot(at, raw, "o", color=charts.INK, markersize=3 if len(at) < 300 else 1, label=label)
    if isinstance(trend.curve, Harmonic) and trend.curve.period == 24 and np.ptp(x) <= 24:
        axes.set_xticks(np.arange(np.ceil(x[0]), x[-1] + 1, 2))
    if raw.min() >= 0 and axes.get_ylim()[0] < 0 <= np.nanmin(fitted):
        axes.set_ylim(bottom=0)
    axes.ticklabel_format(useOffset=False)
    charts.legend_beside(axes)
    charts.tidy(axes, observed.x_name, observed.y_name)
    return figure
