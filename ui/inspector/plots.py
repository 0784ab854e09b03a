"""A model's observed, residual and CURE plots, whose points stand for sections."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QToolTip

from ...core.i18n import tr
from ...core.models.model import Cure
from ...core.models.wording import variable_text
from ...core.reports.charts import GREY, INK, plain
from ...core.reports.model_charts import (
    draw_cure,
    draw_curves,
    draw_observed,
    draw_residuals,
    draw_stored_cure,
    has_curves,
)
from ..chart import SELECTED, Chart, position
from ..widgets import tooltip_text
from .subject import Predictions, Subject

CURVES, OBSERVED, RESIDUALS, CURE = "curves", "observed", "residuals", "cure:"
_REACH_PIXELS = 8
_MOST_MARKED = 500


def plot_choices(subjects: Sequence[Subject]) -> dict[str, str]:
    """The key and title of each plot that either model has."""
    choices = {OBSERVED: tr("Observed against predicted"), RESIDUALS: tr("Residuals")}
    if any(has_curves(subject.model) for subject in subjects):
        curves = {CURVES: tr("Crashes against traffic")}
        choices = {**curves, **choices} if subjects[0].model.is_benchmark else {**choices, **curves}
    for subject in subjects:
        for curve in subject.model.check.cures if subject.model.check else ():
            name = variable_text(subject.model, curve.variable)
            title = tr("CURE along {name}").format(name=name)
            choices.setdefault(CURE + (curve.variable or ""), title)
    return choices


@dataclass(frozen=True, eq=False)
class _Points:
    """The points of one plot, and the row of each in the layer."""

    predictions: Predictions
    axes: Any
    xy: np.ndarray
    rows: np.ndarray


class Plots(Chart):
    """One plot for each model: one above the other, or abreast where there is room."""

    clicked = pyqtSignal(object, int)

    def __init__(self) -> None:
        super().__init__()
        self.points: list[_Points] = []
        self._shown: tuple[Sequence[Subject], str] = ((), OBSERVED)
        self._is_wide = False

    def show_plots(self, subjects: Sequence[Subject], key: str) -> None:
        self._shown, self.points = (subjects, key), []
        self._is_wide = self.width() > self.height()
        self.figure.clear()
        grid = (1, len(subjects)) if self._is_wide else (len(subjects), 1)
        for number, subject in enumerate(subjects, start=1):
            axes = self.figure.add_subplot(*grid, number)
            rows = _draw(axes, subject, key)
            if len(subjects) > 1:
                finding = axes.get_title("left") if key.startswith(CURE) else ""
                axes.set_title(f"{plain(subject.name)}\n{finding}".strip(), fontsize=9, loc="left")
            if rows is not None and subject.predictions is not None:
                xy = np.asarray(axes.collections[-1].get_offsets())
                self.points.append(_Points(subject.predictions, axes, xy, rows))
        self.redraw()

    def paint_over(self, painter: QPainter) -> None:
        painter.setPen(QPen(QColor(INK), 1.2))
        painter.setBrush(SELECTED)
        for points in self.points:
            for x, y in points.xy[points.predictions.selected()[points.rows]][:_MOST_MARKED]:
                painter.drawEllipse(self.to_widget(points.axes, x, y), 4.5, 4.5)

    def resizeEvent(self, event: Any) -> None:
        if len(self._shown[0]) > 1 and self._is_wide != (self.width() > self.height()):
            self.show_plots(*self._shown)
        super().resizeEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        found = self._nearest(position(event))
        if found is None:
            self.unsetCursor()
            QToolTip.hideText()
        else:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            place = self.mapToGlobal(position(event).toPoint())
            QToolTip.showText(place, tooltip_text(found[0].labels[found[1]]), self)

    def mousePressEvent(self, event: Any) -> None:
        found = self._nearest(position(event))
        if found is not None and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(*found)

    def _nearest(self, point: QPointF) -> tuple[Predictions, int] | None:
        for points in self.points:
            dots = points.axes.transData.transform(points.xy) - self.to_dots(point)
            pixels = np.hypot(*dots.T) / self.devicePixelRatioF()
            if len(pixels) and pixels.min() <= _REACH_PIXELS:
                return points.predictions, int(points.rows[pixels.argmin()])
        return None


def _draw(axes: Any, subject: Subject, key: str) -> np.ndarray | None:
    """Gives the layer's row for each point, or None if the points are the model file's own."""
    check, sections = subject.model.check, subject.predictions
    if key == CURVES:
        if has_curves(subject.model):
            draw_curves(axes, subject.model)
            return None
    elif key in (OBSERVED, RESIDUALS):
        draw = draw_observed if key == OBSERVED else draw_residuals
        if sections is not None:
            return draw(axes, sections.observed, sections.predicted)
        if check is not None:
            draw(axes, np.array(check.observed), np.array(check.predicted))
            return None
    elif check is not None:
        variable = key.removeprefix(CURE) or None
        label = variable_text(subject.model, variable)
        stored = next((curve for curve in check.cures if curve.variable == variable), None)
        x = None if sections is None else sections.along(subject.model, variable)
        if (
            sections is not None
            and x is not None
            and (stored is None or _fits(x, stored, sections))
        ):
            return draw_cure(axes, x, sections.observed - sections.predicted, label)
        if stored is not None:
            draw_stored_cure(axes, stored, label)
            return None
    text = tr("This model does not have that plot.")
    if check is None and key != CURVES:
        text = tr("Nothing to plot yet.\nApply this model to sections with crashes.")
    axes.text(0.5, 0.5, text, ha="center", va="center", color=GREY, fontsize=10)
    axes.set_axis_off()
    return None


def _fits(x: np.ndarray, stored: Cure, sections: Predictions) -> bool:
    """False if the model read another field than the one that has the variable's name."""
    if stored.variable is None or sections.layer.subsetString():
        return True
    x = x[np.isfinite(x + sections.observed + sections.predicted)]
    ends = [stored.x[0], stored.x[-1]]
    return bool(np.allclose([x.min(), x.max()], ends, rtol=1e-3, atol=1e-3 * np.ptp(x)))
