"""How a verdict looks. Each tone has a sign, so that none depends on its colour alone."""

from __future__ import annotations

from html import escape

from ..core.reports.charts import GREEN, GREY, INK, ORANGE, VERMILION

COLOURS = {"plain": GREY, "good": GREEN, "warning": ORANGE, "bad": VERMILION}
TINTS = {"plain": "#f3f5f7", "good": "#d9f0e8", "warning": "#fcefc7", "bad": "#f9cfc0"}
SIGNS = {"plain": "", "good": "✓", "warning": "⚠", "bad": "✗"}


def highlighted(text: str, tone: str) -> str:
    """As HTML. The ink is named too, for a dark theme."""
    return f'<span style="background-color: {TINTS[tone]}; color: {INK}">{escape(text)}</span>'
