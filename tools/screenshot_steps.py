"""The tutorial's steps, run inside QGIS by `screenshots`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDockWidget


def steps(session: Any) -> Iterator[Any]:
    def shoot(widget: Any, name: str) -> None:
        widget.grab().save(str(session.folder / f"shot-{name}.png"))

    session.action("Load the sample").trigger()
    yield
    dialog = next(w for w in QApplication.allWidgets() if hasattr(w, "runButton") and w.isVisible())
    dialog.resize(900, 640)
    yield
    shoot(dialog, "dialog")
    yield from session.run_dialog(dialog)
    dialog.close()
    ranked = session.dock("BlackspotRanked")
    session.window.resizeDocks([ranked], [330], Qt.Orientation.Vertical)
    session.window.resizeDocks([session.dock("Layers")], [250], Qt.Orientation.Horizontal)
    for dock in session.window.findChildren(QDockWidget):
        if dock.windowTitle() == "Results Viewer":
            dock.hide()
    yield
    layer = ranked.panel.ranking.layer
    session.iface.mapCanvas().setExtent(layer.extent().buffered(3000))
    ranked.panel.table.selectRow(0)
    yield
    shoot(session.window, "ranked")

    ranked.hide()
    session.action("Model inspector").trigger()
    inspector = session.dock("BlackspotInspector")
    session.window.resizeDocks([inspector], [480], Qt.Orientation.Horizontal)
    yield
    inspector.panel.tabs.setCurrentIndex(1)
    session.iface.mapCanvas().setExtent(layer.extent().buffered(9000))
    session.iface.mapCanvas().refresh()
    yield
    shoot(session.window, "inspector")
