"""What an output carries besides its data: aliases, a style, and properties such as its model."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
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

from ...core.errors import BlackspotError
from ...core.i18n import tr
from ...core.monitor import Monitor
from .locations import Location, provider_and_address
from .ogr_files import table_names

Style = Callable[[QgsVectorLayer], None]

PROPERTY_PREFIX = "blackspot/"
# The ranking dock notes under this how it has drawn a layer.
DOCK_PREFIX = "blackspot_dock/"
_KEY_PREFIXES = (PROPERTY_PREFIX, DOCK_PREFIX)
# QGIS gives `fit.qml` to `fit.shp`, `fit.gpkg` and `fit.csv` alike, so it names its own format.
STYLE_OF = "style_of"
_STYLED = ("ogr", "postgres")
STYLE_NAME = "Blackspot"
STYLES_TABLE = "layer_styles"
SPREADSHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".ods")


@dataclass(frozen=True)
class Dressing:
    aliases: Mapping[str, str]
    properties: Mapping[str, str]
    style: Style | None

    @staticmethod
    def from_text(text: str) -> Dressing:
        """What a saved style holds."""
        document, properties = QDomDocument(), QgsObjectCustomProperties()
        document.setContent(text)
        properties.readXml(document.documentElement())
        nodes = document.elementsByTagName("alias")
        aliases = [nodes.at(at).toElement() for at in range(nodes.count())]
        parts = QgsVectorLayer.StyleCategory.Symbology | QgsVectorLayer.StyleCategory.Labeling
        return Dressing(
            {alias.attribute("field"): alias.attribute("name") for alias in aliases},
            _ours({key: properties.value(key) for key in properties.keys()}),  # noqa: SIM118
            lambda layer: layer.importNamedStyle(document, parts),
        )

    def apply(self, layer: QgsVectorLayer) -> None:
        for position, name in enumerate(layer.fields().names()):
            if name in self.aliases:
                layer.setFieldAlias(position, self.aliases[name])
        for key, value in self.properties.items():
            layer.setCustomProperty(PROPERTY_PREFIX + key, value)
        if self.style is not None and layer.isSpatial():
            self.style(layer)

    def renew(self, layer: QgsVectorLayer) -> None:
        """Dresses a layer that was open while its rows were replaced.

        Our legends state figures of the rows, so they are drawn again. Any other is the user's.
        """
        ours = [key for key in layer.customPropertyKeys() if key.startswith(_KEY_PREFIXES)]
        for key in ours:
            layer.removeCustomProperty(key)
        renderer = layer.renderer()
        has_our_legend = ours and renderer is not None and renderer.type() == "RuleRenderer"
        # The rows are in place by now, so a legend that cannot be drawn must not fail the run.
        with suppress(BlackspotError):
            (self if has_our_legend else replace(self, style=None)).apply(layer)
        layer.emitStyleChanged()

    def as_text(self, written: str, suffix: str) -> str:
        """The style file for an output that has been written; empty if QGIS cannot open that."""
        layer, document = open_output(written), QDomDocument()
        if not layer.isValid():
            return ""
        self.apply(layer)
        layer.setCustomProperty(PROPERTY_PREFIX + STYLE_OF, suffix)
        layer.exportNamedStyle(document)
        return document.toString(2)

    def save_in_database(self, written: str) -> bool:
        """Whether the style could be saved, for a table that has just been made."""
        layer = open_output(written)
        # Rather than replace a style, QGIS 3.22 opens a dialog, which a worker thread must not do.
        if not layer.isValid() or _our_styles(layer):
            return False
        self.apply(layer)
        # QGIS 3.44 deprecates the older call for this one.
        save = getattr(layer, "saveStyleToDatabaseV2", None) or layer.saveStyleToDatabase
        save(STYLE_NAME, "", True, "")
        return bool(_our_styles(layer))

    def apply_on_load(self, result: str, context: QgsProcessingContext, on_top: bool) -> None:
        """QGIS gives a layer the user's default style as it loads it, so dress it afterwards."""
        if context.willLoadLayerOnCompletion(result):
            _waiting[result] = _DressOnLoad(self, result)
            details = context.layerToLoadOnCompletionDetails(result)
            details.setPostProcessor(_waiting[result])
            if on_top and hasattr(details, "layerSortKey"):
                details.layerSortKey = 1


def warn_unstyled(name: str, monitor: Monitor) -> None:
    message = tr("The style could not be saved with '{name}'. Its data is complete.")
    monitor.warn(message.format(name=name), "format_limit")


def open_output(destination: str) -> QgsVectorLayer:
    """What a sink wrote, without its style."""
    provider, address = provider_and_address(destination)
    if provider == "postgres":
        uri = QgsDataSourceUri(address)
        uri.setUseEstimatedMetadata(False)
        address = uri.uri(False)
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    options.skipCrsValidation = True
    return QgsVectorLayer(address, "", provider, options)


def style_file(path: str) -> Path:
    return Path(path).with_suffix(".qml")


def stored_properties(layer: QgsVectorLayer) -> dict[str, str]:
    """Our properties of a layer, from its saved style if it was opened without its style."""
    place = Location.of_layer(layer)
    found = _ours({key: layer.customProperty(key) for key in layer.customPropertyKeys()})
    if (not found or _is_another_files(found, place)) and layer.providerType() in _STYLED:
        found = dict(Dressing.from_text(saved_style(layer)).properties)
    if _is_another_files(found, place):
        return {}
    return {key: text for key, text in found.items() if key != STYLE_OF}


def is_style_of_another(place: Location) -> bool:
    """Whether the style file beside a file is that of one with the same name in another format."""
    path = style_file(place.path)
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return bool(text) and _is_another_files(Dressing.from_text(text).properties, place)


def _is_another_files(properties: Mapping[str, str], place: Location) -> bool:
    suffix = properties.get(STYLE_OF, "")
    if not place.is_file or not suffix or suffix.lower() == place.suffix:
        return False
    return Path(str(Path(place.path).with_suffix("")) + suffix).is_file()


def saved_style(layer: QgsVectorLayer) -> str:
    """The style that a run saved with the layer's rows; empty if there is none."""
    location = Location.of_layer(layer)
    tables = table_names(location.path) if location.suffix == ".gpkg" else []
    if layer.providerType() == "postgres" or STYLES_TABLE in tables:
        for style_id in _our_styles(layer):
            return layer.getStyleFromDatabase(style_id)[0]
    # A style file that we wrote beside a GeoPackage is that of its first table.
    is_other_table = tables and location.table not in ("", tables[0])
    if not location.suffix or is_other_table or not style_file(location.path).is_file():
        return ""
    return style_file(location.path).read_text(encoding="utf-8", errors="replace")


def _our_styles(layer: QgsVectorLayer) -> list[str]:
    own_count, ids, names = layer.listStylesInDatabase()[:3]
    return [ids[at] for at in range(own_count) if names[at] == STYLE_NAME]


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
