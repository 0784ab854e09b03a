"""Putting the made-up sample corridor on the map."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsLineSymbol, QgsProject, QgsVectorLayer

from ..core.i18n import tr
from ..core.reports.charts import GREY, INK
from ..processing import sample
from ..processing.layers.locations import Location
from ..processing.styles.symbols import marker


def load_sample(iface: Any) -> dict[str, Any]:
    """Adds the layers that the project lacks, and gives `screencorridor`'s parameters for them."""
    folder = _working_copy()
    parameters = sample.screening_parameters()
    road = QgsLineSymbol.createSimple({"line_color": GREY, "line_width": "0.3"})
    for key, name, symbol in (
        ("CRASHES", tr("Sample crashes (made up)"), None),
        ("INPUT", tr("Sample road"), road),
        ("JUNCTIONS", tr("Sample junctions"), marker(GREY, 1.4, "diamond")),
        ("POSTS", tr("Sample posts"), marker(INK, 1.0)),
    ):
        source = str(parameters[key]).replace(str(sample.FOLDER), str(folder))
        parameters[key] = _layer(source, name, symbol).id()
    canvas, layer = iface.mapCanvas(), QgsProject.instance().mapLayer(parameters["INPUT"])
    extent = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
    extent.scale(1.1)
    canvas.setExtent(extent)
    canvas.refresh()
    return parameters


def _working_copy() -> Path:
    """In the user's profile, where trying an edit does no harm and open files block no update."""
    folder = Path(QgsApplication.qgisSettingsDirPath()) / "blackspot" / "sample"
    folder.mkdir(parents=True, exist_ok=True)
    for file in sample.FOLDER.iterdir():
        if file.is_file() and not (folder / file.name).exists():
            shutil.copyfile(file, folder / file.name)
    return folder


def _layer(source: str, name: str, symbol: Any) -> QgsVectorLayer:
    project = QgsProject.instance()
    for layer in project.mapLayers().values():
        if Location.of(source).overwrites(Location.of_layer(layer)):
            return layer
    layer = QgsVectorLayer(source, name, "ogr")
    if symbol is not None:
        layer.renderer().setSymbol(symbol)
    if layer.isSpatial() and not project.crs().isValid():
        project.setCrs(layer.crs())
    project.addMapLayer(layer, addToLegend=False)
    project.layerTreeRoot().insertLayer(0, layer)
    return layer
