"""The report of a fit: the model, then how it was reached."""

from __future__ import annotations

import pandas as pd

from ..i18n import tr
from ..models.coefficients import p_text
from ..models.diagnostics import FOLDS
from ..models.fitting import Fit, Workings
from ..models.model import Equation, Family
from .model_report import MOST_GROUPS, add_model, group_heading
from .page import Page, number


def fit_report(fit: Fit) -> Page:
    page = Page(tr("Crash model"), fit.model.name)
    add_model(page, fit.model, fit.observed, fit.predicted, level=2)
    for equation, workings in zip(fit.model.equations[:MOST_GROUPS], fit.workings):
        page.heading(group_heading(tr("How the model was reached"), fit.model, equation))
        is_linear = equation.family is Family.LINEAR
        _add_lines(page, workings.alone)
        _add_steps(page, workings, is_linear)
        _add_deviance(page, workings.deviance, is_linear)
        _add_conditions(page, workings.conditions)
        _add_cross_validation(page, equation, was_selected=bool(workings.steps))
    return page


def _add_lines(page: Page, alone: pd.DataFrame | None) -> None:
    if alone is None or alone.empty:
        return
    page.heading(tr("One variable at a time"), 3)
    table = alone.assign(p_value=alone["p_value"].map(p_text))
    page.table(
        table.rename(columns={"term": tr("Term"), "p_value": tr("p")}),
        {"a": ".5g", "b": ".5g", "r": ".4f", "t": ".3f"},
        tr("The line rate = a + b × term, for each term alone."),
    )


def _add_steps(page: Page, workings: Workings, is_linear: bool) -> None:
    if not workings.steps:
        return
    page.heading(tr("Selection of terms"), 3)
    test = "F" if is_linear else "χ²"
    rows = [
        (
            position,
            step.action,
            step.term,
            f"{'r' if pd.isna(step.p_value) else test} = {number(step.statistic)}",
            p_text(step.p_value),
        )
        for position, step in enumerate(workings.steps, start=1)
    ]
    page.table(
        pd.DataFrame(rows, columns=[tr("Step"), tr("Action"), tr("Term"), tr("Test"), tr("p")]),
        caption=tr("Terms that were picked for fitting well look surer than they are."),
    )


def _add_deviance(page: Page, deviance: pd.DataFrame, is_linear: bool) -> None:
    page.heading(tr("What each term adds"), 3)
    headings = [
        tr("Term"),
        tr("Residual df"),
        tr("Residual sum of squares") if is_linear else tr("Deviance"),
        tr("Fall"),
        tr("p"),
    ]
    table = deviance.assign(p_value=deviance["p_value"].map(p_text))
    table.columns = headings
    caption = tr("The terms are added in this order.")
    if not is_linear:
        caption += " " + tr("In this deviance table k is held at the full model's.")
    page.table(table, dict.fromkeys(headings[2:4], ",.5g" if is_linear else ",.2f"), caption)


def _add_conditions(page: Page, conditions: pd.DataFrame | None) -> None:
    if conditions is None:
        return
    page.heading(tr("Condition indices"), 3)
    headings = {"index": tr("Index"), "terms": tr("Terms with over half their variance here")}
    page.table(
        conditions.rename(columns=headings),
        {headings["index"]: ",.3f"},
        tr("Two or more terms beside an index above about 30 depend on each other."),
    )


def _add_cross_validation(page: Page, equation: Equation, was_selected: bool) -> None:
    page.heading(tr("Cross-validation"), 3)
    figures = equation.statistics
    if "cv_rmse" not in figures:
        page.paragraph(tr("There are too few sections with crashes to hold any back."))
        return
    text = tr(
        "The road was cut into whole stretches, dealt into {folds} folds, and each fold was "
        "predicted from the others. On road that it had not seen, the model was off by {mad} a "
        "section on average, with an RMSE of {rmse}. With no terms the RMSE was {plain}."
    ).format(
        folds=min(FOLDS, round(figures["sections"])),
        mad=number(figures["cv_mad"]),
        rmse=number(figures["cv_rmse"]),
        plain=number(figures["cv_rmse_null"]),
    )
    if was_selected:
        text += " " + tr("The terms were chosen on all the folds, which flatters the model.")
    page.paragraph(text)
