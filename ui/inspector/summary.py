"""The verdict, equation, coefficients and statistics of one model, or of two side by side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from ...core.i18n import tr
from ...core.models.coefficients import coefficient_table, p_text, statistic_texts
from ...core.models.model import Equation, Model
from ...core.models.verdict import model_findings, model_headline
from ...core.models.wording import equation_text, family_text, k_text
from ...core.reports.charts import INK
from ...core.reports.model_report import agreement_labels, first_findings
from ...core.reports.page import number
from ..tones import SIGNS, TINTS

_BAND = "#e6e8eb"
_ONLY_IN_REPORTS = ("intercept", "r")


def summary_html(models: Sequence[Model], names: Sequence[str], group: str | None = None) -> str:
    """In the small part of HTML that Qt shows. Each model has a column, and each term a row."""
    equations = [_equation_for(model, group) for model in models]
    table = _Table(len(models))
    if len(models) > 1:
        table.row(f"<b>{escape(name)}</b>" for name in names)
    found = [model_findings(model) for model in models]
    headlines = list(map(model_headline, models, found))
    table.row(
        (f"<b>{SIGNS[tone]} {escape(headline)}</b>" for headline, tone in headlines),
        [TINTS[tone] for _, tone in headlines],
    )
    findings = [_paragraphs([one.message for one in findings]) for findings in found]
    if len(models) == 1:
        table.row(findings)
    table.heading(tr("Equation"))
    table.row(map(_equation, models, equations))
    terms = list(map(_terms, models, equations))
    table.aligned(tr("Coefficients, with 95% intervals"), terms)
    if any(terms):
        table.across(tr("These are associations, not proven effects."))
    table.figures(tr("Fit"), [statistic_texts(each) if each else {} for each in equations])
    table.figures(tr("Predictions against observations"), list(map(_agreement, models)))
    if len(models) > 1 and not _share_their_data(equations):
        table.across(
            tr(
                "These two were not fitted to the same crashes, so their AIC and log-likelihood "
                "cannot be compared."
            )
        )
    # In half the width they would push all the figures out of sight.
    if len(models) > 1 and any(findings):
        table.heading(tr("Reasons for the verdict"))
        table.row(findings)
    about = [_paragraphs(_about(model)) for model in models]
    if any(about):
        table.heading(tr("About"))
        table.row(about)
    return table.html()


class _Table:
    def __init__(self, columns: int) -> None:
        self.columns = columns
        self._rows: list[str] = []

    def row(self, cells: Iterable[str], tints: Sequence[str] = ()) -> None:
        cells = list(cells)
        if any(cells):
            styles = [_tinted(tint) for tint in tints] or [""] * len(cells)
            width = 100 // self.columns
            self._rows.append(
                "".join(f'<td width="{width}%"{s}>{cell}</td>' for s, cell in zip(styles, cells))
            )

    def heading(self, text: str) -> None:
        self._span(f"<b>{escape(text)}</b>", _tinted(_BAND))

    def across(self, text: str) -> None:
        self._span(f"<i>{escape(text)}</i>")

    def aligned(self, heading: str, columns: Sequence[dict[str, str]]) -> None:
        if any(columns):
            self.heading(heading)
        for key in _keys(columns):
            self.row(column.get(key, "–") for column in columns)

    def figures(self, heading: str, columns: Sequence[dict[str, str]]) -> None:
        if not any(columns):
            return
        self.heading(heading)
        rows = (
            f"<tr><td>{escape(label)}</td>"
            + "".join(
                f'<td align="right" width="22%">{escape(column.get(label, "–"))}</td>'
                for column in columns
            )
            + "</tr>"
            for label in _keys(columns)
        )
        self._span(f'<table width="100%" cellpadding="1">{"".join(rows)}</table>')

    def html(self) -> str:
        rows = "".join(f"<tr>{row}</tr>" for row in self._rows)
        return f'<table width="100%" cellspacing="2" cellpadding="3">{rows}</table>'

    def _span(self, html: str, style: str = "") -> None:
        self._rows.append(f'<td colspan="{self.columns}"{style}>{html}</td>')


def _tinted(tint: str) -> str:
    """The ink is named too, for a dark theme."""
    return f' bgcolor="{tint}" style="color: {INK}"'


def _keys(columns: Sequence[dict[str, str]]) -> list[str]:
    return list(dict.fromkeys(key for column in columns for key in column))


def _paragraphs(texts: Sequence[str]) -> str:
    return "".join(
        f'<p style="margin: 0 0 5px 0">{escape(text)}</p>' for text in first_findings(texts)
    )


def _equation_for(model: Model, group: str | None) -> Equation | None:
    return next((one for one in model.equations if model.group is None or one.group == group), None)


def _equation(model: Model, equation: Equation | None) -> str:
    if equation is None:
        return escape(tr("It has no equation for this group.") if model.equations else model.name)
    kind = f"{family_text(equation.family)}, {k_text(equation)}."
    return _paragraphs([equation_text(model, equation), kind])


def _terms(model: Model, equation: Equation | None) -> dict[str, str]:
    if equation is None:
        return {}
    cells = {}
    for term in coefficient_table(model, equation).itertuples():
        figures = number(term.estimate, ".4g")
        if not np.isnan(term.low):
            low, high = number(term.low, ".3g"), number(term.high, ".3g")
            figures += " " + tr("({low} to {high})").format(low=low, high=high)
        if not np.isnan(term.p_value):
            p = p_text(term.p_value)
            figures += f", p {p}" if p.startswith("<") else f", p = {p}"
        name, meaning = escape(term.term), escape(term.meaning)
        cells[term.term] = f"<b>{name}</b> {escape(figures)}<br>{meaning}"
    return cells


def _agreement(model: Model) -> dict[str, str]:
    labels = {k: label for k, label in agreement_labels().items() if k not in _ONLY_IN_REPORTS}
    figures = model.check.statistics if model.check else {}
    return {label: number(figures[name]) for name, label in labels.items() if name in figures}


def _share_their_data(equations: Sequence[Equation | None]) -> bool:
    """Also true where there are no two likelihoods that could be set against each other."""
    figures = [one.statistics for one in equations if one and "aic" in one.statistics]
    return len({(each.get("sections"), each.get("crashes")) for each in figures}) < 2


def _about(model: Model) -> list[str]:
    facts = [
        tr("Source: {0}.").format(model.source) if model.source else "",
        tr("It counts {0}.").format(model.crash_type) if model.crash_type else "",
    ]
    return list(filter(None, [*facts, *model.notes]))
