"""The report of a design consistency rating: the poor curves, and the speed profile."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..alignment.consistency import CRASH_MODELS, FAIR, GOOD, POOR
from ..i18n import tr
from .charts import new_figure
from .page import Page
from .ranked import column, rows_around
from .speed_chart import draw_speeds

if TYPE_CHECKING:
    from ..routes.sections import Sections

_MOST_CURVES = 100
_MOST_CHARTS = 4
_MOST_IN_A_CHART = 50


def consistency_report(elements: Sections, radius_m: np.ndarray) -> Page:
    """`elements` have the fields of the rating."""
    frame = elements.table.frame
    page = Page(tr("Design consistency"), elements.table.name)
    is_curve, rating = np.isfinite(radius_m), frame["rating"].to_numpy()
    words = {GOOD: tr("Good curves"), FAIR: tr("Fair curves"), POOR: tr("Poor curves")}
    page.facts({word: int((is_curve & (rating == key)).sum()) for key, word in words.items()})
    poor = np.flatnonzero(is_curve & (rating == POOR))
    poor = poor[np.argsort(column(frame, "curve_rank")[poor])]
    _add_poor(page, elements, poor, radius_m)
    if fast := np.count_nonzero(~is_curve & (rating == POOR)):
        page.paragraph(
            tr(
                "{count:,} tangents are also poor, mostly because traffic there is over 20 km/h "
                "above the design speed."
            ).format(count=fast)
        )
    _add_profiles(page, elements, poor)
    _add_crashes(page, frame)
    _add_method(page)
    return page


def _add_poor(page: Page, elements: Sections, rows: np.ndarray, radius_m: np.ndarray) -> None:
    page.heading(tr("The poor curves"))
    if len(rows) == 0:
        page.note(tr("No curve is rated poor."), "good")
        return
    frame = elements.table.frame.iloc[rows]
    ways = {"forward": tr("With chainage"), "backward": tr("Against it"), "both": tr("Both")}
    doubt = np.where(column(frame, "radius_ok") == 0, tr(" (the radius is unsure)"), "")
    table = {
        tr("Curve"): elements.labels[rows],
        tr("Radius (m)"): radius_m[rows],
        tr("V85 (km/h)"): column(frame, "v85"),
        tr("Direction"): frame["direction"].map(ways).to_numpy(),
        tr("Why"): [reason + note for reason, note in zip(frame["reason"], doubt)],
    }
    caption = tr("Greatest drop in speed first. Poor calls for redesign, and fair for signs.")
    page.table(pd.DataFrame(table), dict(zip(table, ("", ",.0f", ".0f"))), caption, _MOST_CURVES)


def _add_profiles(page: Page, elements: Sections, poor: np.ndarray) -> None:
    """The lines of the worst curves. Of a long line, the stretch around its worst."""
    frame = elements.table.frame
    line, place = (np.nan_to_num(column(frame, name)) for name in ("line_id", "from_km"))
    centres = poor if len(poor) else np.arange(1)
    page.heading(tr("Speed profile"))
    for _ in range(_MOST_CHARTS):
        if len(centres) == 0:
            break
        centre = centres[0]
        rows = np.flatnonzero((elements.route == elements.route[centre]) & (line == line[centre]))
        rows = rows_around(centre, rows, place, _MOST_IN_A_CHART)
        figure = new_figure(height_in=2.8)
        draw_speeds(figure, frame.iloc[rows], elements.route[centre])
        page.figure(figure, tr("The highest V85 on each element. Poor curves are shaded."))
        centres = centres[~np.isin(centres, rows)]


def _add_crashes(page: Page, frame: pd.DataFrame) -> None:
    if not set(CRASH_MODELS.values()) <= set(frame):
        return
    page.heading(tr("Expected crashes"))
    names = (
        tr("Speed over the design speed"),
        tr("Speed reduction"),
        tr("Side friction margin (curves only)"),
        tr("Radius over the mean radius (curves only)"),
        tr("Visual demand, unfamiliar drivers"),
        tr("Visual demand, familiar drivers"),
    )
    crashes = frame[list(CRASH_MODELS.values())]
    table = {
        tr("Model"): names,
        tr("Elements"): crashes.count().to_numpy(),
        tr("Crashes in five years"): crashes.sum().to_numpy(),
    }
    caption = tr(
        "Ng and Sayed's six models are alternatives, made for two-lane rural roads and not "
        "calibrated to this one. Two of their coefficients are unchecked."
    )
    page.table(pd.DataFrame(table), caption=caption)


def _add_method(page: Page) -> None:
    page.heading(tr("The method"))
    page.paragraph(
        tr(
            "V85 is the speed that 85% of drivers keep within. Unless it was measured, it comes "
            "from the radius, and on a tangent from the room to speed up and to brake. Each "
            "element is rated in both directions by Lamm's criteria, as Akinyi (2022) applies "
            "them, and takes its worst rating."
        )
    )
    rows = [
        (tr("V85 over the design speed (km/h)"), "≤ 10", "≤ 20", "> 20"),
        (tr("Drop in V85 from the element before (km/h)"), "≤ 10", "≤ 20", "> 20"),
        (tr("Side friction margin"), "≥ 0.01", "≥ −0.04", "< −0.04"),
    ]
    page.table(pd.DataFrame(rows, columns=[tr("Criterion"), tr("Good"), tr("Fair"), tr("Poor")]))
