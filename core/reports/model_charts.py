"""Charts of a model and of its errors, each drawn on the axes that it is given.

A chart of errors draws its points as one scatter, `axes.collections[-1]`, and returns their rows.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..i18n import tr
from ..models.cure import cure, evenly
from ..models.model import AADT, LENGTH, MINOR_AADT, Cure, Model, Response
from ..models.predict import predict
from ..models.wording import response_text, variable_text
from .charts import BLUE, GREY, INK, SERIES, VERMILION, plain, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 3000
_CURVE_POINTS = 60


def has_curves(model: Model) -> bool:
    """Whether its crashes follow from traffic and the group alone, over a known range."""
    others = set(model.inputs) - {AADT, MINOR_AADT, LENGTH, model.group}
    spans = [{AADT, *e.variables} <= set(e.ranges) for e in model.equations]
    return bool(spans) and all(spans) and not others and model.response is not Response.OTHER


def draw_curves(axes: Axes, model: Model) -> None:
    """Crashes against traffic, a curve for each group, on logarithmic axes."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    for position, equation in enumerate(model.equations):
        # The side road of a junction is held in the middle of its range.
        inputs = pd.DataFrame(
            {name: np.geomspace(*ends, 3)[1] for name, ends in equation.ranges.items()},
            index=range(_CURVE_POINTS),
        )
        inputs[AADT] = np.geomspace(*equation.ranges[AADT], _CURVE_POINTS)
        alone = replace(model, group=None, equations=(equation,))
        turn, colour = divmod(position, len(SERIES))
        axes.plot(
            inputs[AADT].to_numpy(),
            predict(alone, inputs.assign(**{LENGTH: 1.0})).response,
            color=SERIES[colour],
            linestyle=("-", "--", ":")[turn % 3],
            marker="o" if np.ptp(equation.ranges[AADT]) == 0 else "",
            label=f" {plain(equation.group)}",
        )
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        plainly = FuncFormatter(lambda value, _: f"{value:,g}")
        axis.set_major_formatter(plainly)
        is_narrow = high < 15 * low
        axis.set_minor_formatter(plainly if is_narrow else NullFormatter())
        if is_narrow:
            axis.get_minor_locator().set_params(subs=(2, 3, 5) if high > 3 * low else "auto")
    x_label, y_label = (
        t[:1].upper() + t[1:] for t in (variable_text(model, AADT), response_text(model))
    )
    tidy(axes, x_label, y_label, tr("What is normal"))
    axes.tick_params(which="minor", labelsize=8, color=GREY)
    if model.group:
        axes.legend(fontsize=8, frameon=False, ncol=1 + len(model.equations) // 11)


def draw_observed(axes: Axes, observed: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """Observed against predicted, with the line on which they would be equal."""
    rows = _rows_to_show(observed - predicted, predicted)
    ends = [predicted[rows].min(initial=0), predicted[rows].max(initial=0)]
    axes.plot(ends, ends, color=INK, linewidth=1)
    _points(axes, predicted[rows], observed[rows])
    tidy(axes, tr("Predicted"), tr("Observed"), tr("Observed against predicted"))
    return rows


def draw_residuals(axes: Axes, observed: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    residual = observed - predicted
    rows = _rows_to_show(residual, predicted)
    axes.axhline(0, color=INK, linewidth=1)
    _points(axes, predicted[rows], residual[rows])
    tidy(axes, tr("Predicted"), tr("Observed − predicted"), tr("Residuals"))
    return rows


def draw_cure(axes: Axes, x: np.ndarray, residual: np.ndarray, x_label: str) -> np.ndarray:
    curve, rows = cure(x, residual, most_points=MOST_POINTS)
    draw_stored_cure(axes, curve, x_label)
    return rows


def draw_stored_cure(axes: Axes, curve: Cure, x_label: str) -> None:
    """A curve from a model file, whose points belong to no layer."""
    x, total, limit = np.array(curve.x), np.array(curve.total), np.array(curve.limit)
    axes.fill_between(x, -limit, limit, color=GREY, alpha=0.22, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(x, total, color=BLUE, linewidth=1)
    colours = np.where(np.abs(total) > limit, VERMILION, BLUE)
    axes.scatter(x, total, s=5, c=colours.tolist(), linewidths=0, zorder=3, picker=4)
    title = tr("CURE: {share:.0%} outside the limits").format(share=curve.outside)
    tidy(axes, x_label[:1].upper() + x_label[1:], tr("Cumulative residual"), title)


def _points(axes: Axes, x: np.ndarray, y: np.ndarray) -> None:
    size, alpha = (18, 0.7) if len(x) < 300 else (9, 0.4)
    axes.scatter(x, y, s=size, color=BLUE, alpha=alpha, linewidths=0, picker=4)


def _rows_to_show(residual: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """All the rows, or an even sample of them along with those that stand out."""
    rows = np.flatnonzero(np.isfinite(residual))
    if len(rows) <= MOST_POINTS:
        return rows
    extreme = MOST_POINTS // 10
    largest = [rows[np.argsort(size[rows])[-extreme:]] for size in (np.abs(residual), predicted)]
    return np.union1d(rows[evenly(len(rows), MOST_POINTS - 2 * extreme)], np.concatenate(largest))
