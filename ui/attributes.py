"""Reading a map layer for a dock, which fetches a section's line only when it needs it."""

from __future__ import annotations

from qgis.core import QgsFeatureRequest, QgsVectorLayer

from ..core.layer import Layer
from ..processing.layers.reading import read_layer


def read_attributes(layer: QgsVectorLayer) -> Layer:
    return read_layer(layer, QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry))
