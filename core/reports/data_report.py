"""The report on the data: how it was read, where the crashes landed, and what is missing."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..crashes.counting import rejection_reasons
from ..i18n import tr
from .charts import fixed_figure
from .corridor import add_problems, add_rejected, share_text
from .data_charts import draw_months, draw_routes, longest_routes
from .map_chart import draw_crash_map, map_figure
from .page import Page, number
from .ranked import length_unit
from .reading_report import add_reading

if TYPE_CHECKING:
    from ..steps.join_crashes import Join


def data_report(join: Join, reading: pd.DataFrame, problems: pd.DataFrame, log: list[str]) -> Page:
    """`reading` is from `reading_table`, and `problems` has the faults in the roads."""
    sections, read = join.sections.sections(), len(join.crashes)
    frame = sections.table.frame
    names = [join.sections.name, join.table.name, join.period.text]
    page = Page(tr("Check of the data"), " · ".join(names))
    unit_km, unit = length_unit(frame)
    length = frame["length_km"] / unit_km
    page.facts(
        {
            tr("Crashes read"): read,
            tr("On a section"): share_text(join.matched / max(read, 1)),
            tr("Years"): f"{join.period.years:.3g}",
            tr("Road"): f"{number(length.sum())} {unit}",
            tr("With crash records"): f"{number(length[frame['crashes'].notna()].sum())} {unit}",
            tr("With traffic"): f"{number(length[frame['aadt'].notna()].sum())} {unit}",
        }
    )
    add_reading(page, reading)
    page.heading(tr("Where the crashes landed"))
    _add_map(page, join)
    reasons = rejection_reasons(join.placing, join.max_distance_m)
    add_rejected(page, reasons.value_counts(), join.matched)
    _add_months(page, join)
    _add_routes(page, join)
    add_problems(page, problems)
    page.notes(tr("What the run did"), log)
    return page


def _add_map(page: Page, join: Join) -> None:
    lines = join.sections.lines()
    join.sections.monitor.check()
    ground, is_matched = join.ground(), join.placing.section >= 0
    figure = map_figure(lines)
    shown = draw_crash_map(figure, lines, join.sections.frame, ground, is_matched)
    caption = tr("North is at the top.")
    if unseen := (~is_matched & ~shown).sum():
        text = tr("Rejected crashes that have no coordinates or lie beyond the map: {count:,}.")
        caption += " " + text.format(count=unseen)
    page.figure(figure, caption)


def _add_months(page: Page, join: Join) -> None:
    period = join.period
    if period.timeline is None:
        return
    page.heading(tr("Crashes by month") if period.timeline.is_monthly else tr("Crashes by year"))
    figure = fixed_figure(2.6, (0.7, 0.55, 0.2, 0.15))
    cell = period.timeline.cell_of(join.crashes.earliest_days, period.year)
    draw_months(figure, period, cell, join.placing.section >= 0)
    caption = tr("A hole or a step shows records that are missing, or a change in reporting.")
    if undated := (cell < 0).sum():
        caption += " " + tr("Crashes with no date in the period: {count:,}.").format(count=undated)
    page.figure(figure, caption)


def _add_routes(page: Page, join: Join) -> None:
    sections = join.sections.sections()
    routes, every = longest_routes(sections), len(np.unique(sections.route))
    page.heading(tr("Crashes along each route"))
    figure = fixed_figure(1.3 + 0.22 * len(routes), (1.4, 1.05, 0.2, 0.1))
    draw_routes(figure, sections, routes)
    caption = tr("A long pale stretch on a busy road may be one that the records do not cover.")
    if len(routes) < every:
        text = tr(
            "These are {count} of the {every:,} routes: the longest, and those with most crashes."
        )
        caption += " " + text.format(count=len(routes), every=every)
    page.figure(figure, caption)
