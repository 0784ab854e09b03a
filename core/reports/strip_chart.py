"""The strip chart: crashes along one route, with its curvature, grade and speed beneath."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..i18n import tr
from .bands import DEFAULT_TOP, WORST
from .charts import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, VERMILION, tidy
from .ranked import column, is_unrecorded, length_unit, observed_and_predicted
from .speed_chart import draw_speeds, shade_poor
from .strip_axis import Strip, place_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 20
_PLATE = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
_BARS = "#c5cad1"
_HATCHED = {"facecolor": "none", "edgecolor": _BARS, "hatch": "//", "linewidth": 0}


def draw_strip(
    figure: Figure, frame: pd.DataFrame, title: str = "", top: int = DEFAULT_TOP
) -> Strip:
    """Clears the figure and draws the sections of one route, with whatever fields they have."""
    if "v85_fwd" in frame and np.isnan(column(frame, "rank")).all():
        return draw_speeds(figure, frame, title)
    unit_km = length_unit(frame)[0]
    strip = place_rows(frame)
    tracks = strip.track.max(initial=0) + 1
    beneath = _beneath(frame)
    heights = _heights(tracks, len(beneath))
    figure.clear()
    grid = figure.subplots(
        len(heights), 1, sharex=True, squeeze=False, gridspec_kw={"height_ratios": heights}
    )
    strip = strip.on(list(grid[:, 0]))

    _draw_crashes(strip, frame, tracks, unit_km, title, top)
    for axes, (values, label, colour) in zip(strip.axes[tracks:], beneath):
        for number in range(tracks):
            x, y = strip.steps(values, number)
            axes.plot(x, y, color=GREY if number else colour, linewidth=_line_width(frame))
            if number == 0 and colour != ORANGE:
                axes.fill_between(x, y, color=colour, alpha=0.25, linewidth=0)
        if colour == ORANGE:
            shade_poor(strip, axes, frame)
        tidy(axes)
        # A dock's panels are too low for a label beside the axis.
        axes.text(
            0.005,
            0.97,
            label,
            transform=axes.transAxes,
            va="top",
            fontsize=8,
            color=INK,
            bbox=_PLATE,
        )
        axes.locator_params(axis="y", nbins=3)
    strip.finish(strip.axes[0])
    figure.align_ylabels()
    return strip


def strip_height_in(frame: pd.DataFrame) -> float:
    """A height that suits the panels which `draw_strip` would draw."""
    tracks = place_rows(frame).track.max(initial=0) + 1
    return 0.8 + 0.62 * sum(_heights(tracks, len(_beneath(frame))))


def _heights(tracks: int, beneath: int) -> list[float]:
    return [3.2] + [2.0] * (tracks - 1) + [1.0] * beneath


def _beneath(frame: pd.DataFrame) -> list[tuple[np.ndarray, str, str]]:
    """The values, label and colour of each panel under the crashes."""
    return [
        (values, label, colour)
        for name, label, colour in (
            ("curv_degkm", tr("Curvature (°/km)"), PURPLE),
            ("grade_avg", tr("Grade (%)"), GREEN),
            ("v85", tr("V85 (km/h)"), ORANGE),
        )
        if not np.isnan(values := column(frame, name)).all()
    ]


def _draw_crashes(
    strip: Strip, frame: pd.DataFrame, tracks: int, unit_km: float, title: str, top: int
) -> None:
    length = column(frame, "length_km") / unit_km
    if (length > 0).any():
        length = np.where(length > 0, length, np.nan)
        y_label = tr("Crashes per km") if unit_km == 1 else tr("Crashes per mile")
    else:
        length, y_label = np.ones(len(frame)), tr("Crashes")
    observed, predicted = (values / length for values in observed_and_predicted(frame))
    expected = column(frame, "expected") / length
    low, high = (predicted + column(frame, name) / length for name in ("pfi_lo", "pfi_hi"))
    peak = np.fmax.reduce([observed, predicted, expected, high])
    ceiling = _ceiling(peak, expected, length)
    rank = np.where(column(frame, "pfi") <= 0, np.nan, column(frame, "rank"))
    width, unrecorded = _line_width(frame), is_unrecorded(frame)

    for track, axes in enumerate(strip.axes[:tracks]):
        if not np.isnan(observed).all():
            x, y = strip.steps(observed, track)
            axes.fill_between(x, y, color=_BARS, linewidth=0.4, label=tr("Observed"))
        for values, label, colour in (
            (predicted, tr("Predicted"), BLUE),
            (expected, tr("Expected"), VERMILION),
        ):
            if not np.isnan(values).all():
                axes.plot(*strip.steps(values, track), color=colour, linewidth=width, label=label)
        if not np.isnan(low).all():
            (x, lower), (_, upper) = strip.steps(low, track), strip.steps(high, track)
            axes.fill_between(
                x, lower, upper, color=VERMILION, alpha=0.2, linewidth=0, label=tr("90% interval")
            )
        if unrecorded[strip.track == track].any():
            x, y = strip.steps(np.where(unrecorded, 1.2 * ceiling, np.nan), track)
            axes.fill_between(x, y, label=tr("No records"), **_HATCHED)
        tidy(axes, "", y_label, tr("Other carriageway or branch") if track else title)
        axes.set_ylim(0, 1.2 * ceiling)
        worst = np.flatnonzero((strip.track == track) & (rank <= top))
        _number_worst(strip, axes, worst, rank, np.fmin(peak, ceiling))


def _ceiling(peak: np.ndarray, expected: np.ndarray, length: np.ndarray) -> float:
    """The highest value to show. One crash on a sliver must not flatten the whole route."""
    if np.isnan(length).all():
        return 1.0
    shown = np.where(length < np.nanmedian(length) / 4, expected, peak)
    return float(np.fmax.reduce(shown, initial=0.0)) or 1.0


def _number_worst(
    strip: Strip, axes: Axes, rows: np.ndarray, rank: np.ndarray, height: np.ndarray
) -> None:
    """Writes each rank over its section. Neighbours that would collide share one label."""
    rows = rows[np.argsort(rank[rows])][:_MOST_LABELS]
    middle = (strip.start + strip.end) / 2
    while len(rows):
        first, last = np.nanmin(strip.start), np.nanmax(strip.end)
        near = np.abs(middle[rows] - middle[rows[0]]) < (last - first) / 35
        # A shared label is wide, so near an end of the route it runs inwards.
        reach = (near.sum() - 1) * (last - first) / 25
        at = middle[rows[0]]
        side = "left" if at - reach < first else "right" if at + reach > last else "center"
        axes.annotate(
            ", ".join(f"{place:.0f}" for place in rank[rows[near]]),
            (at, np.nan_to_num(height[rows[near]]).max()),
            xytext=(0, 2),
            textcoords="offset points",
            ha=side,
            va="bottom",
            fontsize=8,
            fontweight="bold",
            color=WORST.colour,
        ).set_in_layout(False)
        rows = rows[~near]


def _line_width(frame: pd.DataFrame) -> float:
    return float(np.interp(len(frame), [100, 1_000], [1.2, 0.5]))
