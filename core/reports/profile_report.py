"""The report on when crashes happen, what kinds they are, and what stands out where."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..crashes.profile import SEVERITY_COLUMNS
from ..i18n import tr
from ..monitor import Monitor
from ..tables.severity import Severity
from . import charts
from .page import Page

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = (charts.INK, charts.VERMILION, charts.ORANGE, charts.SKY, "#c4c8ce")
_MOST_BARS = 16
_MOST_ROWS = 40


def column_headings() -> dict[str, str]:
    return {
        "crashes": tr("Crashes"),
        "share_pct": tr("Share, %"),
        "n_fatal": tr("Fatal"),
        "n_serious": tr("Serious"),
        "n_slight": tr("Slight"),
        "n_damage": tr("Damage only"),
        "n_unknown": tr("Severity unknown"),
        "ksi_pct": tr("Fatal or serious, %"),
        "killed": tr("People killed"),
        "inj_ser": tr("Seriously injured"),
        "inj_slight": tr("Slightly injured"),
        "injured": tr("People injured"),
        "per_year": tr("Crashes a year"),
        "per_km_yr": tr("Per km and year"),
        "rate_mvkm": tr("Per million vehicle-km"),
    }


def profile_report(
    tables: Sequence[pd.DataFrame], worst: pd.DataFrame | None, subtitle: str, monitor: Monitor
) -> Page:
    """`tables` are the total, then year, month, weekday, hour and the other traits.

    `worst` has the label, crashes and pattern of each section that was tested.
    """
    total, headings = tables[0].iloc[0], column_headings()
    page = Page(tr("Crash profile"), subtitle)
    shown = [name for name in headings if pd.notna(total.get(name)) and total[name] > 0]
    headline = [name for name in shown if name != "share_pct" and name not in SEVERITY_COLUMNS]
    page.facts({headings[name]: total[name] for name in headline})
    if worst is not None:
        page.heading(tr("What stands out on the worst sections"))
        page.table(
            worst.set_axis([tr("Section"), tr("Crashes"), tr("Pattern")], axis=1),
            caption=tr(
                "Each is compared with the rest of the road, allowing for the number of "
                "comparisons. With few crashes, only a very strong pattern can show."
            ),
            most_rows=50,
        )
    titles = [tr("year"), tr("month"), tr("day of the week"), tr("hour"), tr("severity")]
    for at, table in enumerate(tables[1:]):
        monitor.progress(at / len(tables))
        title = titles[at] if at < len(titles) else table["trait"].iloc[0]
        page.heading(tr("By {trait}").format(trait=title))
        if table["crashes"].iloc[:-1].sum() == 0:
            page.paragraph(tr("Unknown for every crash."))
            continue
        is_severity = at == len(titles) - 1
        if not is_severity:
            caption = tr("Crashes by {trait} and severity.").format(trait=title)
            page.figure(_bars(table, is_upright=at < len(titles)), caption)
        hidden = ["per_km_yr", *([*SEVERITY_COLUMNS, "ksi_pct"] if is_severity else [])]
        columns = [name for name in shown if name not in hidden]
        # The unknowns stay in view, however many classes there are.
        rows = pd.concat([table.iloc[:-1].head(_MOST_ROWS), table.tail(1)])
        notes = []
        if len(rows) < len(table):
            notes.append(tr("The first {:,} of {:,} classes.").format(_MOST_ROWS, len(table) - 1))
        if table["crashes"].sum() > total["crashes"]:
            notes.append(tr("A crash counts under each of its values, so shares add to over 100%."))
        page.table(
            rows[["value", *columns]].rename(columns={**headings, "value": ""}),
            {headings[name]: ",.1f" for name in ("share_pct", "ksi_pct", "per_year")}
            | {headings["rate_mvkm"]: ".3f"},
            " ".join(notes),
        )
    if "rate_mvkm" in shown:
        page.note(
            tr(
                "Rates divide by all the traffic, since the traffic of each hour or class is not "
                "known. They show what each class adds to the whole rate, not its own risk."
            )
        )
    return page


def _bars(table: pd.DataFrame, is_upright: bool) -> Figure:
    known, unknown = table.iloc[:-1], table.tail(1)
    known = known if is_upright else known[known["crashes"] > 0].head(_MOST_BARS)
    rows = pd.concat([known, unknown[unknown["crashes"] > 0]])
    figure = charts.new_figure(8, 2.5 if is_upright else max(1.7, 0.8 + 0.25 * len(rows)))
    axes, at, base = figure.add_subplot(), np.arange(len(rows)), np.zeros(len(rows))
    for level, column, colour in zip(Severity, SEVERITY_COLUMNS, _COLOURS):
        counts = rows[column].to_numpy()
        if counts.any():
            draw = axes.bar if is_upright else axes.barh
            draw(at, counts, 0.75, base, color=colour, label=level.label)
            base = base + counts
    labels = [
        charts.plain(textwrap.wrap(text, 44, max_lines=1, placeholder="…")[0])
        for text in rows["value"]
    ]
    if is_upright:
        axes.set_xticks(at)
        axes.set_xticklabels(labels, rotation=90 if sum(map(len, labels)) > 70 else 0)
        axes.set_ylim(0, 1.05 * base.max())
    else:
        axes.set_yticks(at)
        axes.set_yticklabels(labels)
        axes.set_xlim(0, 1.05 * base.max())
        axes.invert_yaxis()
    charts.tidy(axes, *(("", tr("Crashes")) if is_upright else (tr("Crashes"), "")))
    axes.locator_params("y" if is_upright else "x", integer=True)
    axes.grid(False, axis="x" if is_upright else "y")
    charts.legend_beside(axes)
    return figure
