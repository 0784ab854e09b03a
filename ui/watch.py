"""Keeping up with a map layer that the user may edit, filter or remove at any moment."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..processing.layers.following import FilesSeen, LayerSeen

_CHANGES = (
    "attributeValueChanged",
    "featureAdded",
    "featureDeleted",
    "updatedFields",
    "subsetStringChanged",
    "dataChanged",
    "dataSourceChanged",
    "editingStopped",
    "nameChanged",
    "styleLoaded",
)
# The field calculator changes rows one by one, which should cost one reading and not thousands.
_QUIET_MS = 250
# Asking is surer than QFileSystemWatcher, which loses a file that is replaced by renaming.
_DISK_POLL_MS = 1_000


class LayerWatch(QObject):
    """`is_stale` whenever `layer`, or the file followed instead, needs reading again.

    A removed layer becomes None.
    """

    changed = pyqtSignal()
    lost = pyqtSignal()
    selection_changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.layer: QgsVectorLayer | None = None
        self.is_stale = True
        self._connections: list[Any] = []
        self._quiet = QTimer(self)
        self._quiet.setSingleShot(True)
        self._quiet.setInterval(_QUIET_MS)
        self._quiet.timeout.connect(self._report_change)
        self._seen: LayerSeen | None = None
        self._file = FilesSeen()
        self._file_path: Path | None = None
        poll = QTimer(self)
        poll.timeout.connect(self.look_at_disk)
        poll.start(_DISK_POLL_MS)

    def follow(self, layer: QgsVectorLayer | None, file: Path | None = None) -> None:
        if layer is self.layer and file == self._file_path:
            return
        for connection in self._connections:
            QObject.disconnect(connection)
        self._quiet.stop()
        self.layer, self.is_stale, self._connections = layer, True, []
        self._file_path = file
        self._remember_files()
        if layer is not None:
            self._connections = [
                *(getattr(layer, name).connect(self._note_change) for name in _CHANGES),
                layer.selectionChanged.connect(self.selection_changed),
                layer.willBeDeleted.connect(self._lose_layer),
            ]

    def look_at_disk(self) -> None:
        """Finds a change that no signal told of."""
        if self._quiet.isActive():
            return
        if self._seen is not None:
            self._seen.catch_up()
        elif self._file.have_changed():
            self._note_change()

    def _remember_files(self) -> None:
        self._seen = None if self.layer is None else LayerSeen(self.layer)
        self._file = FilesSeen(*filter(None, [self._file_path]))

    def _report_change(self) -> None:
        self._remember_files()
        self.changed.emit()

    def _note_change(self, *details: Any) -> None:
        self.is_stale = True
        self._quiet.start()

    def _lose_layer(self) -> None:
        self.follow(None)
        self.lost.emit()
