"""Choosing one model or two, and showing them in words and in plots."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QAction, QFormLayout, QTabWidget, QTextBrowser, QWidget

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.models.published import published_files, published_titles
from ..watch import LayerWatch
from ..widgets import (
    choose,
    column_of,
    icon,
    narrow_combo,
    plain_label,
    refill,
    row_of,
    tool_button,
    working,
)
from .plots import CURVES, Plots, plot_choices
from .subject import Subject
from .summary import summary_html


class _Choice:
    """A list of models, keyed by layer id or by path, and the one that has been read."""

    def __init__(self, panel: InspectorPanel, tip: str) -> None:
        self.combo = narrow_combo(12, tip)
        self.watch = LayerWatch(panel)
        self._subject: Subject | None = None
        self._key = ""

    def subject(self) -> Subject | None:
        key = self.combo.currentData() or ""
        layer = QgsProject.instance().mapLayer(key)
        self.watch.follow(layer, Path(key) if key and layer is None else None)
        if key != self._key or self.watch.is_stale:
            self.forget()
            if layer is not None:
                self._subject = Subject.of_layer(layer)
            elif Path(key).is_file():
                self._subject = Subject.of_file(Path(key), self.combo.currentText())
            self._key, self.watch.is_stale = key, False
        return self._subject

    def forget(self) -> None:
        self._subject, self._key = None, ""


class InspectorPanel(QWidget):
    def __init__(self, iface: Any, open_file: QAction) -> None:
        super().__init__()
        self.iface = iface
        self.subjects: list[Subject] = []
        self.first = _Choice(self, tr("A layer's model, a model file or a published model"))
        self.second = _Choice(self, tr("A second model to set beside the first"))
        self.group = narrow_combo(8, tr("This model has an equation for each group"))
        self.summary = QTextBrowser()
        self.plot = narrow_combo(12, tr("The plot to show"))
        self.plots = Plots()
        self.hint = plain_label()
        self.tabs = QTabWidget()
        self.tabs.addTab(column_of(self.group, self.summary), tr("Summary"))
        self.tabs.addTab(column_of(self.plot, self.plots, self.hint), tr("Plots"))
        self._followed = ""
        form = QFormLayout(self)
        form.setContentsMargins(4, 2, 4, 2)
        form.addRow(tr("Model"), row_of(self.first.combo, tool_button(open_file)))
        form.addRow(tr("Beside"), self.second.combo)
        form.addRow(self.tabs)
        self.setMinimumWidth(330)
        for choice in (self.first, self.second):
            choice.combo.activated.connect(self._show_models)
            choice.watch.lost.connect(self.release)
            choice.watch.selection_changed.connect(self.plots.update)
        self.group.activated.connect(self._show_summary)
        self.plot.activated.connect(self._show_plots)
        self.plots.clicked.connect(lambda predictions, row: predictions.select(row))

    def show_sources(self, layers: Sequence[QgsVectorLayer], files: Sequence[Path]) -> None:
        """The first layer takes the place of the user's own choice only if it is new there."""
        entries = [(icon("ranked"), layer.name(), layer.id()) for layer in layers]
        entries += [(icon("open"), file.name, str(file)) for file in files]
        published = zip(published_titles(), published_files())
        entries += [(icon("help"), title, str(file)) for title, file in published]
        for choice in (self.first, self.second):
            combo, chosen = choice.combo, choice.combo.currentData()
            combo.clear()
            if choice is self.second:
                combo.addItem(tr("No other model"), "")
            for entry in entries:
                combo.addItem(*entry)
            choose(combo, chosen)
        if layers and layers[0].id() != self._followed:
            self.first.combo.setCurrentIndex(0)
        self._followed = layers[0].id() if layers else ""
        self._show_models()

    def choose_file(self, path: Path) -> None:
        self.first.forget()
        choose(self.first.combo, str(path))
        self._show_models()

    def release(self) -> None:
        """Lets go of the layers."""
        self.subjects = []
        for choice in (self.first, self.second):
            choice.watch.follow(None)
            choice.forget()
        self.plots.show_plots([], "")

    def _show_models(self, *details: Any) -> None:
        try:
            with working():
                found = [self.first.subject(), self.second.subject()]
        except BlackspotError as error:
            self.release()
            self.summary.setHtml(escape(str(error)))
            self.tabs.setCurrentIndex(0)
            return
        subjects = [subject for subject in found if subject is not None]
        if subjects == self.subjects:
            return
        self.subjects = subjects
        groups = (each.group for subject in subjects for each in subject.model.equations)
        refill(self.group, {group: group for group in groups if group is not None})
        self.group.setVisible(self.group.count() > 0)
        refill(self.plot, plot_choices(subjects))
        self._show_summary()
        self._show_plots()

    def _show_summary(self, *details: Any) -> None:
        if self.subjects:
            models, names = zip(*((subject.model, subject.name) for subject in self.subjects))
            self.summary.setHtml(summary_html(models, names, self.group.currentData()))

    def _show_plots(self, *details: Any) -> None:
        self.plots.show_plots(self.subjects, self.plot.currentData())
        hint = tr("These points come from the model's file. Apply the model to link them to a map.")
        self.hint.setText(tr("Click a point to select its section.") if self.plots.points else hint)
        has_points = self.plot.currentData() != CURVES
        self.hint.setVisible(has_points and any(subject.model.check for subject in self.subjects))
