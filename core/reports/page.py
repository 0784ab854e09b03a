"""One self-contained, printable HTML page. Everything handed to it is treated as plain text."""

from __future__ import annotations

import base64
import math
import numbers
from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..checks.findings import Tone, Verdict
from ..i18n import tr
from .charts import png

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROOMY_COLUMNS = 7
_LONGEST_UNBROKEN = 28
_MOST_DOUBTS_AT_THE_HEAD = 4
_MOST_NOTES, _LONGEST_NOTE = 30, 1_000
_STYLE = """
body { font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: #1f2933;
       background: #fff; max-width: 920px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.7em; margin: 0; }
h2 { font-size: 1.25em; margin: 1.8em 0 .5em; border-bottom: 1px solid #d5d9de; }
h3 { font-size: 1.05em; margin: 1.3em 0 .3em; }
.subtitle, caption, figcaption, dt { color: #59636e; }
.subtitle { margin: .2em 0 1.2em; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; margin: .8em 0; font-size: .9em; min-width: 50%; }
caption { caption-side: bottom; text-align: left; padding-top: .4em; }
th, td { padding: .3em .7em; text-align: left; border-bottom: 1px solid #e6e8eb; }
th { border-bottom: 2px solid #8a8f98; vertical-align: bottom; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.wide { font-size: .78em; }
.wide th, .wide td { padding: .3em .45em; }
td.number, td.short { white-space: nowrap; }
dl { display: flex; flex-wrap: wrap; gap: .6em; }
dl div { background: #f3f5f7; padding: .5em 1em; border-radius: 4px; }
dt { font-size: .85em; }
dd { margin: 0; font-size: 1.25em; font-weight: 600; }
.note, .equation { padding: .6em 1em; background: #f3f5f7; }
.note { border-left: 4px solid #8a8f98; }
.good { border-color: #009e73; background: #ebf7f3; }
.warning { border-color: #e69f00; background: #fdf6e5; }
.bad { border-color: #d55e00; background: #fcefe5; }
.verdict { margin: 1em 0; overflow-wrap: break-word; }
.verdict ul { margin: .4em 0 0; padding-left: 1.2em; font-size: .88em; }
.equation { font-family: Cambria, Georgia, serif; font-size: 1.05em; }
p, li, td { overflow-wrap: break-word; }
figure { margin: 1em 0; }
figcaption { font-size: .9em; }
img { max-width: 100%; }
@media print {
  body { margin: 0; font-size: 10.5pt; }
  table { font-size: 8.5pt; }
  th, td { padding: .25em .4em; }
  .wide { font-size: 7pt; }
  h2, h3 { break-after: avoid; }
  figure, tr, .note { break-inside: avoid; }
  .scroll { overflow: visible; }
}
"""


def number(value: Any, spec: str | None = None) -> str:
    """A value for people to read: by `spec` if given, else to about three significant figures."""
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return "–"
    if not isinstance(value, numbers.Real):
        return str(value)
    size = abs(float(value))
    if spec is None:
        if size >= 100 or size == 0 or isinstance(value, numbers.Integral):
            spec = ",.0f"
        else:
            spec = ".2e" if size < 1e-4 else f".{2 - math.floor(math.log10(size))}f"
    text = format(value, spec)
    is_zero = not text.strip("-0.,%")
    return text.replace("-", "" if is_zero else "−")


class Page:
    def __init__(self, title: str, subtitle: str = "") -> None:
        self.title = title
        self._body: list[str] = []
        self._head = [f"<h1>{escape(title)}</h1>"]
        if subtitle:
            self._head.append(f'<p class="subtitle">{escape(subtitle)}</p>')

    def heading(self, text: str, level: int = 2) -> None:
        self._body.append(f"<h{level}>{escape(text)}</h{level}>")

    def paragraph(self, text: str) -> None:
        self._body.append(f"<p>{escape(text)}</p>")

    def note(self, text: str, tone: Tone = "plain") -> None:
        self._body.append(f'<p class="note {tone}">{escape(text)}</p>')

    def equation(self, text: str) -> None:
        self._body.append(f'<p class="equation">{escape(text)}</p>')

    def bullets(self, items: Iterable[str]) -> None:
        self._body.append(_list(items))

    def notes(self, heading: str, texts: Iterable[str]) -> None:
        """Lines of the log, as many as anyone will read."""
        self._body.append(_notes(heading, texts))

    def facts(self, facts: Mapping[str, object]) -> None:
        """A row of headline figures, each under its caption."""
        tiles = (
            f"<div><dt>{escape(name)}</dt><dd>{escape(number(value))}</dd></div>"
            for name, value in facts.items()
        )
        self._body.append(f"<dl>{''.join(tiles)}</dl>")

    def table(
        self,
        frame: pd.DataFrame,
        formats: Mapping[str, str] | None = None,
        caption: str = "",
        most_rows: int = 200,
    ) -> None:
        """The columns' names are the headings. `formats` gives format specs by column."""
        if len(frame) > most_rows:
            cut = tr("The first {shown:,} of {count:,} rows.")
            caption = f"{cut.format(shown=most_rows, count=len(frame))} {caption}"
        heads, columns = [], []
        for name, column in frame.head(most_rows).items():
            align = ' class="number"' if pd.api.types.is_numeric_dtype(column) else ""
            spec = (formats or {}).get(name)
            heads.append(f"<th{align}>{escape(str(name))}</th>")
            texts = [number(cell, spec) for cell in column]
            if not align and max(map(len, texts), default=0) <= _LONGEST_UNBROKEN:
                align = ' class="short"'
            columns.append([f"<td{align}>{escape(text)}</td>" for text in texts])
        rows = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns))
        wide = ' class="wide"' if len(heads) > _MOST_ROOMY_COLUMNS else ""
        self._body.append(
            f'<div class="scroll"><table{wide}>'
            + (f"<caption>{escape(caption)}</caption>" if caption else "")
            + f"<thead><tr>{''.join(heads)}</tr></thead><tbody>{rows}</tbody></table></div>"
        )

    def figure(self, figure: Figure, caption: str) -> None:
        picture = base64.b64encode(png(figure)).decode("ascii")
        self._body.append(
            f'<figure><img src="data:image/png;base64,{picture}" alt="{escape(caption)}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    def html(self, verdict: Verdict) -> str:
        """The verdict and its chief reasons come first, and any other findings last."""
        one_of_each = {finding.code: finding for finding in reversed(verdict.doubts)}.values()
        first = [one for one in verdict.doubts if one in one_of_each][:_MOST_DOUBTS_AT_THE_HEAD]
        reasons = [_short(finding.message) for finding in first]
        if len(first) < len(one_of_each):
            reasons.append(tr("The rest are under “Other findings”, at the end."))
        head = (
            f'<div class="note verdict {verdict.tone}">'
            f"<strong>{escape(verdict.headline)}</strong> "
            f"{escape(verdict.reason)}{_list(reasons)}</div>"
        )
        others = [finding.message for finding in verdict.findings if finding not in first]
        parts = [*self._head, head, *self._body, _notes(tr("Other findings"), others)]
        return (
            '<!DOCTYPE html>\n<html><head><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{escape(self.title)}</title><style>{_STYLE}</style></head>\n<body>\n"
            + "\n".join(parts)
            + "\n</body></html>\n"
        )


def _list(items: Iterable[str]) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return lines and f"<ul>{lines}</ul>"


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_NOTE else f"{text[:_LONGEST_NOTE]}…"


def _notes(heading: str, texts: Iterable[str]) -> str:
    lines = [_short(text) for text in dict.fromkeys(texts)]
    if len(lines) > _MOST_NOTES:
        more = tr("And {count:,} more, in the log.").format(count=len(lines) - _MOST_NOTES)
        lines = [*lines[:_MOST_NOTES], more]
    return f"<h2>{escape(heading)}</h2>{_list(lines)}" if lines else ""
