"""What an output carries besides its data: aliases, a style, and properties such as its model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsDataSourceUri,
    QgsObjectCustomProperties,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from ...core.i18n import tr
from ...core.monitor import Monitor
from .locations import Location
from .ogr_files import table_names

Style = Callable[[QgsVectorLayer], None]

PROPERTY_PREFIX = "blackspot/"
STYLE_NAME = "Blackspot"
SPREADSHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".ods")


@dataclass(frozen=True)
class Dressing:
    aliases: Mapping[str, str]
    properties: Mapping[str, str]
    style: Style | None

    def apply(self, layer: QgsVectorLayer) -> None:
        for position, name in enumerate(layer.fields().names()):
            if name in self.aliases:
                layer.setFieldAlias(position, self.aliases[name])
        for key, value in self.properties.items():
            layer.setCustomProperty(PROPERTY_PREFIX + key, value)
        if self.style is not None and layer.isSpatial():
            self.style(layer)

    def deliver(
        self,
        destination: str,
        context: QgsProcessingContext,
        monitor: Monitor,
        beside: bool,
        on_top: bool,
    ) -> None:
        """Dresses an output that has been written and closed, wherever it went.

        `beside` says whether a style file may be written beside it, and `on_top` whether it is
        to be loaded above the run's other layers.
        """
        in_memory = context.temporaryLayerStore().mapLayer(destination)
        if in_memory is not None:
            self.apply(in_memory)
        else:
            self._store(destination, beside, monitor)
        # QGIS gives a layer the user's default style as it loads it, so dress it again afterwards.
        if context.willLoadLayerOnCompletion(destination):
            _waiting[destination] = _DressOnLoad(self, destination)
            details = context.layerToLoadOnCompletionDetails(destination)
            details.setPostProcessor(_waiting[destination])
            if on_top and hasattr(details, "layerSortKey"):
                details.layerSortKey = 1

    def _store(self, destination: str, beside: bool, monitor: Monitor) -> None:
        location = Location.of(destination)
        if location.suffix in SPREADSHEET_SUFFIXES:
            return
        layer = open_output(destination)
        saved = layer.isValid()
        if saved:
            self.apply(layer)
            if location.is_whole_file and beside:
                saved = layer.saveNamedStyle(str(style_file(location.path)))[1]
            else:
                saved = _has_style_table(location) and _save_in_database(layer)
        if not saved:
            monitor.warn(
                tr("The style could not be saved with '{name}'. Its data is complete.").format(
                    name=location.table or location.path
                )
            )


def open_output(destination: str) -> QgsVectorLayer:
    """What a sink wrote, without its style."""
    provider = Location.of(destination).provider
    if provider != "ogr":
        uri = QgsDataSourceUri(destination.split(":", 1)[1].removeprefix("//"))
        uri.setUseEstimatedMetadata(False)
        destination = uri.uri(False)
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    options.skipCrsValidation = True
    return QgsVectorLayer(destination, "", provider, options)


def style_file(path: str) -> Path:
    return Path(path).with_suffix(".qml")


def stored_properties(layer: QgsVectorLayer) -> dict[str, str]:
    """Our properties of a layer, from its saved style if it was opened without its style."""
    found = _ours({key: layer.customProperty(key) for key in layer.customPropertyKeys()})
    if found or layer.providerType() not in ("ogr", "postgres"):
        return found
    document, properties = QDomDocument(), QgsObjectCustomProperties()
    document.setContent(_saved_style(layer))
    properties.readXml(document.documentElement())
    return _ours({key: properties.value(key) for key in properties.keys()})  # noqa: SIM118


def _saved_style(layer: QgsVectorLayer) -> str:
    location = Location.of(layer.source())
    tables = table_names(location.path) if location.suffix == ".gpkg" else []
    if layer.providerType() == "postgres" or "layer_styles" in tables:
        for style_id in _our_styles(layer):
            return layer.getStyleFromDatabase(style_id)[0]
    # A style file that we wrote beside a GeoPackage is that of its first table.
    is_other_table = tables and location.table not in ("", tables[0])
    if not location.suffix or is_other_table or not style_file(location.path).is_file():
        return ""
    return style_file(location.path).read_text(encoding="utf-8", errors="replace")


def _has_style_table(location: Location) -> bool:
    return location.provider != "ogr" or location.suffix in (".gpkg", ".sqlite")


def _our_styles(layer: QgsVectorLayer) -> list[str]:
    own_count, ids, names = layer.listStylesInDatabase()[:3]
    return [ids[at] for at in range(own_count) if names[at] == STYLE_NAME]


def _save_in_database(layer: QgsVectorLayer) -> bool:
    # Rather than replace a style, QGIS 3.22 opens a dialog, which a worker thread must not do.
    for style_id in _our_styles(layer):
        layer.deleteStyleFromDatabase(style_id)
    if _our_styles(layer):
        return False
    # QGIS 3.44 deprecates the older call for this one.
    save = getattr(layer, "saveStyleToDatabaseV2", None) or layer.saveStyleToDatabase
    save(STYLE_NAME, "", True, "")
    return bool(_our_styles(layer))


def _ours(properties: Mapping[str, Any]) -> dict[str, str]:
    return {
        key.removeprefix(PROPERTY_PREFIX): str(value)
        for key, value in properties.items()
        if key.startswith(PROPERTY_PREFIX)
    }


class _DressOnLoad(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, dressing: Dressing, destination: str) -> None:
        super().__init__()
        self.dressing = dressing
        self.destination = destination

    def postProcessLayer(self, layer: QgsVectorLayer, context: Any, feedback: Any) -> None:
        self.dressing.apply(layer)
        layer.triggerRepaint()
        _waiting.pop(self.destination, None)


# Without a Python reference QGIS silently skips a post-processor (qgis/QGIS#47533), and a model
# destroys each algorithm before its outputs are loaded.
_waiting: dict[str, _DressOnLoad] = {}
