"""What both docks share: following the active layer, and saying what to do while empty."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QObject, Qt, QTimer
from qgis.PyQt.QtWidgets import QAction, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from ..core.errors import BlackspotError
from ..core.packages import explaining_imports
from .widgets import plain_label


class Dock(QgsDockWidget):
    """An empty dock is a few labels. Its panel, which needs pandas and matplotlib, is built when
    there is first something to show, and nothing is read while the dock is hidden.

    The dock shows the layer that was last made active or added, among those that it `accepts`. So
    a click on the crashes or on a base map does not empty it.
    """

    def __init__(self, iface: Any, name: str, title: str) -> None:
        super().__init__(title, iface.mainWindow())
        self.setObjectName(name)
        self.iface = iface
        self.title = title
        self.panel: Any = None
        self.notice = plain_label()
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._offers = QWidget()
        QVBoxLayout(self._offers)
        self._empty = QWidget()
        layout = QVBoxLayout(self._empty)
        layout.addStretch()
        layout.addWidget(self.notice)
        layout.addWidget(self._offers, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch()
        self._pages = QStackedWidget()
        self._pages.addWidget(self._empty)
        self.setWidget(self._pages)

        self._recent_ids: list[str] = []
        # QGIS signals in the middle of adding and removing layers, so wait until it has finished.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.refresh)
        project = QgsProject.instance()
        self._connections = [
            self.visibilityChanged.connect(self.refresh_soon),
            iface.currentLayerChanged.connect(lambda layer: self._note_layers([layer])),
            project.layersAdded.connect(self._note_layers),
            project.layersRemoved.connect(self.refresh_soon),
            project.cleared.connect(self.refresh_soon),
        ]
        self._note_layers([iface.activeLayer()])

    def accepts(self, layer: QgsVectorLayer) -> bool:
        raise NotImplementedError

    def fill(self, layers: Sequence[QgsVectorLayer]) -> None:
        """Shows the first of the layers in `panel`, or raises `BlackspotError` with what to do."""
        raise NotImplementedError

    def offer(self, actions: Sequence[QAction]) -> None:
        """Puts a button for each action under the notice."""
        for action in actions:
            button = QPushButton(action.icon(), action.text())
            button.clicked.connect(action.trigger)
            self._offers.layout().addWidget(button)

    @property
    def is_empty(self) -> bool:
        return self._pages.currentWidget() is self._empty

    def refresh_soon(self, *details: Any) -> None:
        self._soon.start(0)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        try:
            with explaining_imports():
                self.fill(self.layers())
        except BlackspotError as error:
            self.notice.setText(str(error))
            self.setWindowTitle(self.title)
            self._pages.setCurrentWidget(self._empty)
        else:
            if self._pages.indexOf(self.panel) < 0:
                self._pages.addWidget(self.panel)
            self._pages.setCurrentWidget(self.panel)

    def remove(self) -> None:
        for connection in self._connections:
            QObject.disconnect(connection)
        self._soon.stop()
        if self.panel is not None:
            self.panel.release()
        self.iface.removeDockWidget(self)
        # Until it is deleted, a reloaded plugin's dock of the same name could be taken for it.
        self.setParent(None)
        self.deleteLater()

    def _note_layers(self, layers: Sequence[QgsMapLayer | None]) -> None:
        ids = [layer.id() for layer in layers if layer is not None]
        self._recent_ids = list(dict.fromkeys([*ids, *self._recent_ids]))
        self.refresh_soon()

    def layers(self) -> list[QgsVectorLayer]:
        """Those that the dock accepts, the latest first."""
        found = QgsProject.instance().mapLayers()
        self._recent_ids = [key for key in self._recent_ids if key in found]
        return [
            layer
            for layer in map(found.get, dict.fromkeys([*self._recent_ids, *found]))
            if isinstance(layer, QgsVectorLayer) and layer.isValid() and self.accepts(layer)
        ]
