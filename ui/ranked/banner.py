"""The verdict at the head of the dock: one line, with the full messages a click away."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from itertools import groupby
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QSizePolicy,
    QTextBrowser,
    QToolButton,
    QWidgetAction,
)

from ...core.checks.findings import Finding, Tone, Verdict
from ...core.i18n import tr
from ...core.reports.charts import INK
from ..tones import COLOURS, SIGNS, TINTS
from ..widgets import tooltip_text

_DETAILS_LETTERS, _DETAILS_LINES = 95, 22
# The ink is named too, since a dark theme's pale text could not be read on the tint.
_STYLE = """
#banner {{ background: {tint}; border: none; border-left: 4px solid {colour}; padding: 0; }}
#banner > QLabel {{ background: transparent; color: {ink}; }}
#banner > QToolButton {{ background: transparent; color: {ink}; border: none; padding: 0 4px;
                         margin: 0; text-decoration: underline; }}
#banner > QToolButton::menu-indicator {{ image: none; }}
"""


def verdict_words(verdict: Verdict | None) -> tuple[Tone, str, str]:
    """The tone, the headline and the main reason, for a layer that was never checked too."""
    if verdict is None:
        return (
            "plain",
            tr("Not checked."),
            tr("This layer carries no verdict on its data or its model."),
        )
    return verdict.tone, verdict.headline, verdict.reason


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._reason = ""
        self.headline, self.reason = QLabel(), QLabel()
        self.reason.setTextFormat(Qt.TextFormat.PlainText)
        # A long reason is cut short, since it must not make the dock wide.
        self.reason.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.details = QTextBrowser()
        self.why = QToolButton()
        self.why.setText(tr("Why, and what to do"))
        self.why.setCursor(Qt.CursorShape.PointingHandCursor)
        self.why.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self.why)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(self.details)
        menu.addAction(holder)
        menu.aboutToShow.connect(self._fit_details)
        self.why.setMenu(menu)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 1, 2, 1)
        row.addWidget(self.headline)
        row.addWidget(self.reason, stretch=1)
        row.addWidget(self.why)

    def show_verdict(self, verdict: Verdict | None) -> None:
        tone, headline, self._reason = verdict_words(verdict)
        self.setStyleSheet(_STYLE.format(tint=TINTS[tone], colour=COLOURS[tone], ink=INK))
        shown = escape(headline)
        self.headline.setText(shown if verdict is None else f"<b>{SIGNS[tone]} {shown}</b>")
        doubts = verdict.doubts if verdict else ()
        self.details.setHtml(_details_html(doubts))
        self.why.setVisible(bool(doubts))
        self.reason.setToolTip(tooltip_text(doubts[0].message if doubts else self._reason))
        self._fit_reason()

    def resizeEvent(self, event: Any) -> None:
        self._fit_reason()

    def _fit_reason(self) -> None:
        self.layout().activate()
        metrics, width = self.reason.fontMetrics(), self.reason.width()
        self.reason.setText(metrics.elidedText(self._reason, Qt.TextElideMode.ElideRight, width))

    def _fit_details(self) -> None:
        metrics, text = self.fontMetrics(), self.details.document().clone()
        width = _DETAILS_LETTERS * metrics.averageCharWidth()
        text.setTextWidth(width - 2 * self.details.frameWidth())
        height = min(round(text.size().height()), _DETAILS_LINES * metrics.lineSpacing())
        self.details.setFixedSize(width, height + metrics.lineSpacing())
        # A menu measures its entries again only when one of them changes.
        menu = self.why.menu()
        (holder,) = menu.actions()
        menu.removeAction(holder)
        menu.addAction(holder)


def _details_html(doubts: Sequence[Finding]) -> str:
    parts = []
    for title, group in groupby(doubts, lambda one: one.title):
        alike = Verdict(tuple(group))
        lines = [escape(one.message) for one in alike.findings]
        parts.append(f"<p><b>{SIGNS[alike.tone]} {escape(title)}</b><br>{'<br>'.join(lines)}</p>")
    return "".join(parts)
