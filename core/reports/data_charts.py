"""Crashes over time and along the routes, in which missing records show as holes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..i18n import tr
from .charts import BLUE, GREY, PALE_GREY, VERMILION, plain, tidy
from .ranked import column, length_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..crashes.period import Period
    from ..routes.sections import Sections

_MOST_ROUTES = 24
_SHADES = ("#fdf6e5", "#f8d98b", "#e69f00", "#b34700", "#5c1a00")


def draw_months(figure: Figure, period: Period, cell: np.ndarray, is_matched: np.ndarray) -> None:
    """`cell` is that of each crash on the period's timeline, or -1."""
    from matplotlib.ticker import MaxNLocator

    timeline, axes = period.timeline, figure.subplots()
    if timeline is None:
        return
    width = 1 / 12 if timeline.is_monthly else 1
    start = timeline.first.year + ((timeline.first.month - 1) / 12 if timeline.is_monthly else -0.5)
    edges = start + width * np.arange(len(timeline.cells) + 1)
    for which, colour, label in (
        (cell >= 0, VERMILION, tr("Rejected")),
        ((cell >= 0) & is_matched, BLUE, tr("On a section")),
    ):
        counts = np.bincount(cell[which], minlength=len(edges))
        axes.fill_between(edges, counts, step="post", color=colour, linewidth=0, label=label)
    for at, gap in enumerate(period.gaps):
        label = "" if at else tr("No records")
        axes.axvspan(edges[gap.start], edges[gap.stop], color=PALE_GREY, label=label, zorder=0)
    tidy(axes, y_label=tr("Crashes"))
    axes.set_xlim(edges[0], edges[-1])
    axes.set_ylim(bottom=0)
    years = np.arange(np.ceil(edges[0]), edges[-1] + 0.01, len(edges) * width // 14 + 1)
    axes.set_xticks(years)
    axes.set_xticklabels([f"{year:.0f}" for year in years])
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncol=3, fontsize=8, frameon=False)


def longest_routes(sections: Sections) -> list[str]:
    """As many as a chart can hold: half by their crashes, and the rest by their length."""
    frame = sections.table.frame
    totals = pd.DataFrame({name: column(frame, name) for name in ("crashes", "length_km")})
    totals = totals.groupby(sections.route, sort=False).sum()
    busiest = totals[totals["crashes"] > 0].nlargest(_MOST_ROUTES // 2, "crashes").index
    longest = totals.drop(busiest).nlargest(_MOST_ROUTES - len(busiest), "length_km").index
    return [route for route in totals.index if route in busiest or route in longest]


def draw_routes(figure: Figure, sections: Sections, routes: list[str]) -> None:
    """A bar for each route, shaded by its crashes for each unit of length and year."""
    from matplotlib.patches import Patch

    frame, axes = sections.table.frame, figure.subplots()
    unit_km, unit = length_unit(frame)
    low, high = (limit / unit_km for limit in sections.limits_km)
    level = pd.Index(routes).get_indexer(sections.route)
    density = (
        column(frame, "crashes") / column(frame, "years") / column(frame, "length_km") * unit_km
    )
    some = density[(level >= 0) & (density > 0)]
    quantiles = np.quantile(some, [0.5, 0.8, 0.95]) if len(some) else []
    limits = sorted({0.0, *(float(f"{value:.2g}") for value in quantiles)})
    band = np.searchsorted(limits, density, "left")
    labels = ["0", *(tr("to {limit:g}").format(limit=one) for one in limits[1:]), tr("more")]
    bands = [
        (np.isfinite(density) & (band == at), *one) for at, one in enumerate(zip(_SHADES, labels))
    ]
    bands.append((np.isnan(density), PALE_GREY, tr("No records")))
    handles = []
    for which, colour, label in bands:
        if len(rows := np.flatnonzero(which & (level >= 0))):
            gap = np.full(len(rows), np.nan)
            x, y = np.ravel([low[rows], high[rows], gap], "F"), np.repeat(level[rows], 3)
            axes.plot(x, y, color=colour, linewidth=10, solid_capstyle="butt", antialiased=False)
            handles.append(Patch(facecolor=colour, edgecolor=GREY, linewidth=0.4, label=label))
    tidy(axes, tr("Chainage ({unit})").format(unit=unit))
    axes.grid(False, axis="y")
    axes.set_yticks(range(len(routes)))
    axes.set_yticklabels([plain(route[:20]) for route in routes])
    axes.set_ylim(len(routes) - 0.4, -0.6)
    title = tr("Crashes per {unit} and year").format(unit=unit)
    options = {"ncol": 6, "fontsize": 8, "title_fontsize": 8, "frameon": False}
    figure.legend(handles=handles, loc="lower center", title=title, **options)
