"""Bringing the layers that are open up to date with a file or table that has been replaced."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QObject, pyqtSignal, pyqtSlot

from .dressing import Dressing, saved_style, stored_properties, style_file
from .locations import Location


def layers_at(location: Location, layers: Iterable[QgsMapLayer]) -> list[QgsVectorLayer]:
    return [
        layer
        for layer in layers
        if isinstance(layer, QgsVectorLayer) and location.overwrites(Location.of_layer(layer))
    ]


def reopen(layer: QgsVectorLayer, dressing: Dressing | None) -> None:
    """Reads the layer's source again. `dressing` is that of the rows, if they are new ones."""
    layer.reload()
    layer.updateFields()
    layer.updateExtents()
    if dressing is not None:
        layer.removeSelection()  # The same ids now stand for other sections.
        dressing.renew(layer)
    layer.dataChanged.emit()
    layer.triggerRepaint()


def announce(location: Location, dressing: Dressing | None, context: QgsProcessingContext) -> None:
    """Tells the run's own layers at once, and the project's on the main thread."""
    for layer in layers_at(location, context.temporaryLayerStore().mapLayers().values()):
        reopen(layer, dressing)
    _messenger.written.emit(context.project() or QgsProject.instance(), location, dressing)


class FilesSeen:
    """Files as they were at one moment, to tell whether anything has replaced them since."""

    def __init__(self, *paths: Path) -> None:
        self._stamps = {path: _stamp(path) for path in paths}

    def have_changed(self) -> bool:
        return any(_stamp(path) != stamp for path, stamp in self._stamps.items())


class LayerSeen:
    """A layer's files at one moment. A run in another program cannot `announce` itself."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        location = Location.of_layer(layer)
        path = Path(location.path)
        self._layer = layer
        self._style = saved_style(layer) if location.suffix else ""
        self._rows = self._style_file = FilesSeen()
        if location.suffix:
            self._rows = FilesSeen(path, Path(f"{path}-wal"), path.with_suffix(".dbf"))
            self._style_file = FilesSeen(style_file(location.path))

    def catch_up(self) -> None:
        """Reopens the layer if its files have changed."""
        layer, has_new_rows = self._layer, self._rows.have_changed()
        if layer.isEditable() or not (has_new_rows or self._style_file.have_changed()):
            return
        style = saved_style(layer)
        saved = Dressing.from_text(style)
        is_of_new_run = has_new_rows or saved.properties != stored_properties(layer)
        reopen(layer, saved if style and style != self._style and is_of_new_run else None)


def _stamp(path: Path) -> tuple[int, int] | None:
    """None for an empty file too: SQLite leaves an empty log beside whatever it opens."""
    try:
        status = path.stat()
    except OSError:
        return None
    return (status.st_size, status.st_mtime_ns) if status.st_size else None


class _Messenger(QObject):
    written = pyqtSignal(object, object, object)

    def __init__(self) -> None:
        super().__init__()
        self.moveToThread(QCoreApplication.instance().thread())
        self.written.connect(self._reopen_layers)

    @pyqtSlot(object, object, object)
    def _reopen_layers(
        self, project: QgsProject, location: Location, dressing: Dressing | None
    ) -> None:
        for layer in layers_at(location, project.mapLayers().values()):
            reopen(layer, dressing)


_messenger = _Messenger()
