"""The lists beside that of the worst sections: the sites, each class, and the other crashes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..checks.classes import cost_of_no_class
from ..checks.findings import Verdict
from ..errors import listing
from ..i18n import tr
from ..models.model import CLASS
from ..tables.route_ids import route_names
from .page import Page, number
from .ranked import (
    WORST_OF_A_CLASS,
    chances_hold,
    column,
    counted_heading,
    length_unit,
    observed_and_predicted,
)
from .worst import MOST_ROWS, confirmed_texts, excess_texts, marked_labels, shared_texts

if TYPE_CHECKING:
    from ..routes.sections import Sections


def add_sites(page: Page, sites: Sections, sections: Sections, top: int, verdict: Verdict) -> None:
    if len(sites) == 0:
        return
    page.heading(tr("The worst sites"))
    rows = np.arange(min(top, len(sites)))
    frame, (unit_km, unit) = sites.table.frame.iloc[rows], length_unit(sites.table.frame)
    site, rank = (column(sections.table.frame, name) for name in ("site_rank", "rank"))
    table = {
        tr("Site"): rows + 1,
        tr("Where"): marked_labels(sites, rows),
        tr("Class"): _classes(frame, sections),
        tr("Length ({unit})").format(unit=unit): column(frame, "length_km") / unit_km,
        **_figures(frame, *observed_and_predicted(frame), counted_heading(frame), verdict),
        tr("Its sections' ranks"): [_ranks_text(rank[site == row + 1]) for row in rows],
    }
    caption = tr(
        "A site is a run of neighbouring bad sections. Those with most excess crashes come first. "
        "Predicted is what is normal for such road in the same period. Sites in all: {count:,}."
    )
    _add_table(page, table, caption.format(count=len(sites)))


def add_classes(page: Page, sections: Sections, verdict: Verdict) -> None:
    frame = sections.table.frame
    names = pd.Series(route_names(frame[CLASS])).fillna(tr("No class"))
    if names[np.isfinite(column(frame, "rank"))].nunique() < 2:
        if sections.length_km is not None:
            page.note(cost_of_no_class())
        return
    page.heading(tr("The worst of each class"))
    in_class, rank = column(frame, "rank_class"), column(frame, "rank")
    rows = np.flatnonzero((in_class <= WORST_OF_A_CLASS) & (column(frame, "pfi") > 0))
    first_rank = pd.Series(rank).groupby(names).transform("min").to_numpy()
    rows = rows[np.lexsort((rank[rows], first_rank[rows]))]
    worst = frame.iloc[rows]
    table = {
        tr("Class"): names.to_numpy()[rows],
        tr("Rank in class"): in_class[rows],
        tr("Section"): marked_labels(sections, rows),
        **_figures(worst, *observed_and_predicted(worst), counted_heading(frame), verdict),
        tr("Rank of all"): rank[rows],
    }
    caption = tr(
        "Busy road has more excess to find, so a quiet class may be far down the one list."
    )
    _add_table(page, table, caption)


def add_other_list(
    page: Page, sections: Sections, other: pd.DataFrame, by_severe: bool, top: int, verdict: Verdict
) -> None:
    """`other` has the worst of another ranking, by their positions among the `sections`."""
    page.heading(
        tr("The worst by fatal and serious crashes")
        if by_severe
        else tr("The worst by all crashes")
    )
    if other.empty:
        page.paragraph(tr("No section has more of them than is normal."))
        return
    rows = other.index.to_numpy()
    rank = column(sections.table.frame, "rank")[rows]
    text = tr("{count:,} of these {all:,} are among the worst {top:,} above.")
    text = text.format(count=(rank <= top).sum(), all=len(rows), top=top)
    if chances_hold(verdict) and not other["confirmed"].any():
        text += " " + tr("None is confirmed, so their order may be chance.")
    page.paragraph(text)
    counts = other["observed"].to_numpy(), other["predicted"].to_numpy()
    heading = tr("Fatal or serious") if by_severe else tr("Crashes")
    table = {
        tr("Rank"): other["rank"].to_numpy(),
        tr("Section"): marked_labels(sections, rows),
        tr("Class"): _classes(sections.table.frame.iloc[rows], sections),
        **_figures(other, *counts, heading, verdict),
        tr("Rank above"): rank,
    }
    caption = tr("The lesser crashes serve as evidence of where the worse ones will happen.")
    _add_table(page, table, caption if by_severe else "")


def _figures(
    frame: pd.DataFrame, observed: np.ndarray, predicted: np.ndarray, heading: str, verdict: Verdict
) -> dict[str, Any]:
    return {
        heading: observed,
        tr("Once shared out"): shared_texts(frame),
        tr("Predicted"): predicted,
        tr("Excess (90% interval)"): excess_texts(frame),
        tr("Confirmed"): confirmed_texts(frame) if chances_hold(verdict) else np.nan,
    }


def _classes(frame: pd.DataFrame, sections: Sections) -> Any:
    return route_names(frame[CLASS]) if sections.table.frame[CLASS].nunique() > 1 else np.nan


def _ranks_text(ranks: np.ndarray) -> str:
    return listing((number(one, ".0f") for one in np.sort(ranks)), 3)


def _add_table(page: Page, columns: Mapping[str, Any], caption: str) -> None:
    table = pd.DataFrame(columns).dropna(axis=1, how="all")
    formats = dict.fromkeys(table, ",.0f")
    lengths = {tr("Length ({unit})").format(unit=unit): ",.1f" for unit in (tr("km"), tr("mi"))}
    page.table(table, {**formats, **lengths, tr("Predicted"): ",.1f"}, caption, MOST_ROWS)
