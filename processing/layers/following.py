"""Bringing the layers that are open up to date with a file or table that has been replaced."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QObject, pyqtSignal, pyqtSlot

from .dressing import Dressing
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
