"""One output: its rows, where its parameter sends them, and the sinks that write them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpressionContext,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsRemappingProxyFeatureSink,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ....core.errors import BlackspotError, listing
from ....core.i18n import tr
from ....core.layer import Layer
from ....core.monitor import Monitor
from ....core.naming import mark
from ..dressing import Dressing, open_output
from ..locations import Location
from ..projection import qgis_crs
from ..writing import add_features, fields_for, plain_field


@dataclass(frozen=True, eq=False)
class Destination:
    algorithm: QgsProcessingAlgorithm
    name: str
    value: Any
    context: QgsProcessingContext
    dressing: Dressing

    @cached_property
    def definition(self) -> QgsProcessingOutputLayerDefinition:
        """A copy of the parameter's value, in its fullest form."""
        value = self.value
        is_known = isinstance(value, (QgsProcessingOutputLayerDefinition, QgsProperty, str))
        return QgsProcessingOutputLayerDefinition(value if is_known else "memory:")

    @cached_property
    def text(self) -> str:
        text = self.definition.sink.valueAsString(self.context.expressionContext())[0]
        return text or "memory:"

    @cached_property
    def location(self) -> Location:
        if self.text == "TEMPORARY_OUTPUT":
            return Location("")
        location = Location.of(self.text)
        if location.is_whole_file and not QgsVectorFileWriter.driverForExtension(location.suffix):
            usual = self.algorithm.parameterDefinition(self.name).defaultFileExtension()
            return Location(f"{location.path}.{'gpkg' if location.suffix else usual}")
        return location

    @property
    def appends(self) -> bool:
        return self.definition.useRemapping() and bool(self.location.path)

    @property
    def can_be_undone(self) -> bool:
        """False for the places that only QGIS's own sink can reach, such as an Oracle table."""
        return self.location.provider in ("ogr", "postgres") and not self.text.startswith("/vsi")

    def write(self, layer: Layer, place: str | Path, monitor: Monitor, table: str = "") -> str:
        """Writes the rows to `place`, shaped for the target if they are to be appended to it.

        Gives the place as QGIS names it, which may have gained an extension.
        """
        definition = QgsProcessingOutputLayerDefinition(str(place))
        options = {**self.definition.createOptions, **({"layerName": table} if table else {})}
        if self.appends:
            return self._write_remapped(layer, definition, options, monitor)
        return self._fill(layer, definition, options, monitor)

    def write_directly(self, layer: Layer, monitor: Monitor) -> str:
        definition = QgsProcessingOutputLayerDefinition(self.definition)
        definition.destinationProject = None
        return self._fill(layer, definition, definition.createOptions, monitor)

    def load_on_completion(self, result: str) -> None:
        """Has QGIS add the result to the project, if that was asked for."""
        if self.definition.destinationProject is None:
            return
        label = self.algorithm.parameterDefinition(self.name).description()
        details = QgsProcessingContext.LayerDetails(
            self.definition.destinationName or label,
            self.definition.destinationProject,
            self.name,
            QgsProcessingUtils.LayerHint.Vector,
        )
        self.context.addLayerToLoadOnCompletion(result, details)

    def open_target(self) -> QgsVectorLayer:
        """The layer that is to be appended to."""
        location = self.location
        address = f"{location.path}|layername={location.table}" if location.table else location.path
        target = open_output(address if location.is_file else self.text)
        if not target.isValid():
            text = tr(
                "{name} is to be appended to '{place}', which cannot be opened. Choose a layer "
                "that exists."
            )
            raise BlackspotError(text.format(name=self.name, place=location.table or location.path))
        return target

    def _write_remapped(
        self, layer: Layer, definition: Any, options: Mapping[str, Any], monitor: Monitor
    ) -> str:
        target, remapping = self.open_target(), self.definition.remappingDefinition()
        mapped = remapping.fieldMap()
        fields = QgsFields()
        for position, field in enumerate(target.fields()):
            # The target numbers its own rows, and fills in its own defaults.
            if field.name() in mapped and not _is_row_number(target, position):
                fields.append(plain_field(field, field.name()))
        expressions = self.context.expressionContext()
        used = set().union(*(one.referencedFields(expressions, True) for one in mapped.values()))
        if left_out := [name for name in layer.frame if name not in used and name != "fid"]:
            monitor.warn(
                tr(
                    "These fields of {name} were not appended, since the target has no field "
                    "mapped to them: {fields}."
                ).format(name=mark(self.name), fields=listing(left_out, 30)),
                "format_limit",
            )
        remapping.setSourceCrs(qgis_crs(layer.crs))
        remapping.setDestinationCrs(target.crs())
        remapping.setDestinationWkbType(target.wkbType())
        remapping.setDestinationFields(fields)
        return self._fill(layer, definition, options, monitor, remapping)

    def _fill(
        self,
        layer: Layer,
        definition: Any,
        options: Mapping[str, Any],
        monitor: Monitor,
        remapping: Any = None,
    ) -> str:
        # The default is this computer's code page, which may lack the letters of a road's name.
        definition.createOptions = {"fileEncoding": "UTF-8", **options}
        fields = fields_for(layer)
        shape = (fields, QgsWkbTypes.Type(layer.wkb_type), qgis_crs(layer.crs))
        if remapping is not None:
            definition.createOptions = {**options, "fileEncoding": "UTF-8"}
            shape = (
                remapping.destinationFields(),
                remapping.destinationWkbType(),
                remapping.destinationCrs(),
            )
        try:
            sink, result = self.algorithm.parameterAsSink(
                {self.name: definition}, self.name, self.context, *shape
            )
        except QgsProcessingException as error:
            raise OSError(str(error)) from error
        sinks = [sink] if remapping is None else [self._remapped(sink, remapping, fields), sink]
        del sink
        try:
            if not (add_features(layer, fields, sinks[0], monitor) and sinks[-1].flushBuffer()):
                raise OSError(sinks[-1].lastError() or tr("Some rows were refused"))
        except BaseException as error:
            self.context.temporaryLayerStore().removeMapLayer(result)
            # Its frames would keep the sink alive, and so the file open.
            error.__traceback__ = None
            raise
        finally:
            sinks.clear()  # Only dropping a sink closes its file.
        return result

    def _remapped(self, sink: Any, remapping: Any, fields: QgsFields) -> Any:
        remapped = QgsRemappingProxyFeatureSink(remapping, sink)
        expressions = QgsExpressionContext(self.context.expressionContext())
        expressions.setFields(fields)
        remapped.setExpressionContext(expressions)
        remapped.setTransformContext(self.context.transformContext())
        return remapped


def _is_row_number(target: QgsVectorLayer, position: int) -> bool:
    is_key = target.primaryKeyAttributes() == [position]
    is_automatic = target.providerType() == "ogr" or target.dataProvider().defaultValueClause(
        position
    )
    return is_key and bool(is_automatic)
