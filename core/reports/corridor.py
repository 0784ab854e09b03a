"""The report of a screening, for a manager: where to act first, and what that rests on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..checks.findings import Verdict
from ..i18n import tr
from .bands import DEFAULT_TOP
from .charts import fixed_figure
from .map_chart import draw_map, map_figure
from .page import Page, number
from .ranked import column, is_unrecorded, length_unit, observed_and_predicted, rows_around
from .reading_report import add_reading
from .strip_chart import draw_strip, strip_height_in
from .worst import add_worst, worst_rows

if TYPE_CHECKING:
    from ..routes.sections import Sections

# In a larger network any one route is only an example, so one chart is enough.
_MOST_STRIPS, _SMALL_NETWORK = 3, 2_000
_MOST_SECTIONS_IN_A_STRIP = 150
_MOST_LINES = 30
_NO_FINDINGS = Verdict()


def corridor_report(
    sections: Sections,
    *,
    top: int = DEFAULT_TOP,
    period: str = "",
    reasons: Sequence[str] | np.ndarray | pd.Series = (),
    problems: pd.DataFrame | None = None,
    reading: pd.DataFrame | None = None,
    log: Sequence[str] = (),
    add_model: Callable[[Page], None] | None = None,
    verdict: Verdict = _NO_FINDINGS,
) -> Page:
    """One self-contained HTML page, whose size does not grow with the network.

    `sections` have `crashes` and the ranking's fields. `period` is the study period in words,
    `reasons` has the reason of each rejected crash, and `problems` is the table of faults in the
    roads. `reading` is from `reading_table`, and `log` says what the run did. `add_model` writes
    the model's part, under headings of level 3. With a `verdict` of 2, no chances are given.
    """
    page = Page(tr("Where to act first"), " · ".join(filter(None, [sections.table.name, period])))
    counts = pd.Series(reasons, dtype=object).value_counts()
    frame = sections.table.frame
    crashes = column(frame, "crashes")
    matched = float(np.nansum(crashes))

    _add_totals(page, sections, matched)
    add_worst(page, sections, top, verdict)
    _add_basis(page, frame)
    sections.monitor.check()
    _add_map(page, sections, top)
    sections.monitor.check()
    _add_strips(page, sections, top)
    page.heading(tr("What was left out, and why"))
    add_rejected(page, counts, matched)
    _add_unranked(page, frame, crashes)
    add_problems(page, problems)
    if reading is not None:
        add_reading(page, reading)
    if add_model is not None:
        page.heading(tr("The model"))
        add_model(page)
    _add_method(page)
    page.notes(tr("What the run did"), log)
    return page


def _add_totals(page: Page, sections: Sections, matched: float) -> None:
    frame = sections.table.frame
    unit_km, unit = length_unit(frame)
    facts: dict[str, object] = {}
    if sections.length_km is not None:
        facts[tr("Road")] = f"{number(np.nansum(sections.length_km) / unit_km)} {unit}"
        if is_unrecorded(frame).any():
            recorded_km = np.nansum(sections.length_km[~is_unrecorded(frame)])
            facts[tr("With crash records")] = f"{number(recorded_km / unit_km)} {unit}"
    facts[tr("Sections")] = len(sections)
    facts[tr("Crashes")] = round(matched)
    fatal = column(frame, "n_fatal")
    if np.nansum(fatal) > 0:
        facts[tr("Fatal crashes")] = round(np.nansum(fatal))
    if not np.isnan(column(frame, "rank")).all():
        facts[tr("Sections above prediction")] = int((column(frame, "pfi") > 0).sum())
    page.facts(facts)


def _add_basis(page: Page, frame: pd.DataFrame) -> None:
    """What would make the list mean something other than a reader expects."""
    observed, _ = observed_and_predicted(frame)
    if (np.abs(observed - column(frame, "crashes")) > 0.5).any():
        page.note(
            tr(
                "The list and the charts count only the {count:,.0f} crashes of the kind that was "
                "chosen for ranking."
            ).format(count=np.nansum(observed))
        )
    traffic = [name for name in frame if name.casefold().startswith("aadt")]
    if not frame[traffic].notna().any(axis=None):
        page.note(
            tr(
                "There were no traffic counts. The list shows where crashes gather, but cannot "
                "tell a dangerous road from one that is merely busy."
            ),
            "warning",
        )


def _add_map(page: Page, sections: Sections, top: int) -> None:
    if sections.lines is None or len(sections.lines) == 0:
        return
    page.heading(tr("Map"))
    figure = map_figure(sections.lines)
    draw_map(figure, sections.lines, sections.table.frame, top)
    page.figure(figure, tr("The numbers are ranks. North is at the top."))


def _add_strips(page: Page, sections: Sections, top: int) -> None:
    """The routes of the worst sections. Of a long route, the stretch around its worst."""
    frame = sections.table.frame
    worst = worst_rows(frame, top)
    centres = worst if len(worst) else np.arange(min(len(frame), 1))
    place = np.nan_to_num(column(frame, "from_km"))
    page.heading(tr("Along the road"))
    page.paragraph(
        tr(
            "Where the expected crashes are above the predicted ones, the road does worse than "
            "similar road. The numbers are ranks."
        )
    )
    for _ in range(_MOST_STRIPS if len(frame) <= _SMALL_NETWORK else 1):
        if len(centres) == 0:
            break
        route = sections.route[centres[0]]
        rows = np.flatnonzero(sections.route == route)
        title = route or tr("The road")
        if len(rows) > _MOST_SECTIONS_IN_A_STRIP:
            rows = rows_around(centres[0], rows, place, _MOST_SECTIONS_IN_A_STRIP)
            title = tr("Part of {route}").format(route=route or tr("the road"))
        stretch = frame.iloc[rows]
        figure = fixed_figure(strip_height_in(stretch), (0.8, 0.5, 0.2, 0.3))
        draw_strip(figure, stretch, title, top)
        page.figure(figure, tr("{route}: crashes in the whole study period.").format(route=title))
        centres = centres[~np.isin(centres, rows)]


def add_rejected(page: Page, counts: pd.Series, matched: float) -> None:
    rejected = int(counts.sum())
    read = matched + rejected
    if rejected == 0:
        page.paragraph(tr("Every crash that was read is counted on a section."))
        return
    page.paragraph(
        tr(
            "Of {read:,.0f} crashes read, {matched:,.0f} are counted on a section and "
            "{rejected:,} are not. The layer of rejected crashes lists each one."
        ).format(read=read, matched=matched, rejected=rejected)
    )
    counts = counts.sort_index().sort_values(ascending=False, kind="stable")
    table = {
        tr("Reason"): counts.index,
        tr("Crashes"): counts.to_numpy(),
        tr("Share of those read"): [share_text(count / read) for count in counts],
    }
    page.table(pd.DataFrame(table), most_rows=_MOST_LINES)


def _add_unranked(page: Page, frame: pd.DataFrame, crashes: np.ndarray) -> None:
    unrecorded = is_unrecorded(frame)
    if unrecorded.any():
        text = tr(
            "Sections that the crash records do not cover: {count:,}. They may be as bad as any "
            "that are listed."
        )
        page.paragraph(text.format(count=unrecorded.sum()))
    unranked = np.isnan(column(frame, "rank")) & ~unrecorded
    if unranked.any() and not (unranked | unrecorded).all():
        page.paragraph(
            tr(
                "Sections with no rank, for want of traffic, length or another value that the "
                "model needs: {count:,}. Crashes on them: {crashes:,.0f}. They may be as bad as "
                "any that are listed."
            ).format(count=unranked.sum(), crashes=np.nansum(crashes[unranked]))
        )


def add_problems(page: Page, problems: pd.DataFrame | None) -> None:
    if problems is None or len(problems) == 0:
        return
    page.heading(tr("Faults in the roads and posts"), 3)
    counts = problems.groupby(["problem", "action"], sort=False).size().reset_index()
    counts.columns = [tr("Fault"), tr("What was done"), tr("Places")]
    page.table(counts, most_rows=_MOST_LINES)


def _add_method(page: Page) -> None:
    page.heading(tr("The method"))
    page.paragraph(
        tr(
            "A few years of crashes are partly luck: the sections with most crashes tend to have "
            "fewer the next time, whether or not anything is done. So each section's count is "
            "blended with what the model predicts for similar road. This is the Empirical Bayes "
            "method of the Highway Safety Manual."
        )
    )
    page.equation(tr("expected = w × predicted + (1 − w) × observed,  w = 1 / (1 + k × predicted)"))
    page.paragraph(
        tr(
            "k measures how much similar sections differ from one another. The excess, or "
            "potential for improvement, is expected less predicted. Sections are ranked by their "
            "excess for each unit of length and year. The intervals and chances come from each "
            "section's gamma posterior distribution, and those of the ranks from simulating it."
        )
    )
    page.bullets(
        [
            tr("The list says where to look, not what is wrong. Visit a site before spending."),
            tr("Crashes of every severity count alike, and unreported ones are not counted."),
            tr("The intervals take the model and the crashes' locations as right."),
            tr("A fault that all similar road shares is in the prediction, not in the excess."),
        ]
    )


def share_text(share: float) -> str:
    """A share, which is never rounded to none or to all."""
    if share < 0.001:
        return tr("under 0.1%")
    return tr("over 99.9%") if 0.999 < share < 1 else number(share, ".1%")
