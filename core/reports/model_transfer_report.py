"""The report of applying a model to other sections."""

from __future__ import annotations

import pandas as pd

from ..i18n import tr
from ..models.applying import Application
from ..models.model import Kind
from ..models.predict import values_of
from ..models.wording import variable_text
from .model_report import add_model
from .page import Page, number


def transfer_report(applied: Application, table: str) -> Page:
    subtitle = tr("{model}, applied to '{table}'").format(model=applied.model.name, table=table)
    page = Page(tr("Applied crash model"), subtitle)
    page.paragraph(transfer_text(applied))
    if applied.what_if is not None:
        page.heading(tr("What if"))
        page.note(what_if_text(applied), "warning")
        page.heading(tr("The model"))
    level = 2 if applied.what_if is None else 3
    add_model(page, applied.model, applied.observed, applied.prediction.total, level)
    _add_inputs(page, applied)
    return page


def transfer_text(applied: Application) -> str:
    found, check = applied.transfer, applied.model.check
    if applied.model.is_of_one_crash:
        return tr(
            "The field 'pred_rate' has the casualties of one crash, and 'predicted' is empty."
        )
    if found is None or check is None:
        return tr("There are no crashes to compare the predictions with.")
    text = tr(
        "These sections had {factor} times the crashes that the model predicts (the calibration "
        "factor; CV {cv}). {use} Per section, the mean absolute deviation is {mad} and the RMSE "
        "{rmse}. The slope of observed on predicted is {slope}."
    )
    scaled = tr("The predictions are multiplied by it.")
    return text.format(
        factor=number(found.factor),
        cv=number(found.cv),
        use=scaled if applied.request.calibrate else tr("The predictions are not calibrated."),
        **{name: number(check.statistics.get(name)) for name in ("mad", "rmse", "slope")},
    )


def what_if_text(applied: Application) -> str:
    before, after = applied.change()
    text = tr(
        "With '{changes}', the sum of the predictions goes from {before} to {after} ({percent}%). "
        "This is an association, not a proven effect: roads that differ in this way differ in "
        "other ways too."
    )
    return text.format(
        changes=applied.request.what_if.strip(),
        before=number(before, ",.2f"),
        after=number(after, ",.2f"),
        percent=number(100 * (after / before - 1) if before else None, "+.1f"),
    )


def _add_inputs(page: Page, applied: Application) -> None:
    model, inputs, rows = applied.model, applied.mapped.inputs, []
    for name, origin in applied.mapped.origins.items():
        extent = "–"
        if model.variable(name).kind is not Kind.CATEGORY:
            values = pd.Series(values_of(model.variable(name), inputs))
            values = values[values < float("inf")]
            extent = tr("{low} to {high}").format(
                low=number(values.min()), high=number(values.max())
            )
        outside = applied.outside[name].sum() if name in applied.outside else None
        rows.append((variable_text(model, name), origin, extent, number(outside)))
    if rows:
        page.heading(tr("Inputs"))
        headings = [tr("Variable"), tr("Taken from"), tr("Here"), tr("Sections out of range")]
        page.table(pd.DataFrame(rows, columns=headings))
