"""Short ways to declare parameters. Each insists on a label and on help text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDateTime,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ...core.i18n import tr
from ...core.settings import declared

LINES = QgsProcessing.SourceType.TypeVectorLine
POINTS = QgsProcessing.SourceType.TypeVectorPoint
ANY_TABLE = QgsProcessing.SourceType.TypeVector


def advanced(*parameters: Parameter) -> list[Parameter]:
    """The same parameters, moved under Advanced."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return list(parameters)


def source(
    name: str, label: str, help: str, kinds: Sequence[Any] = (ANY_TABLE,), optional: bool = False
) -> Parameter:
    return _helped(QgsProcessingParameterFeatureSource(name, label, kinds, None, optional), help)


def field(
    name: str,
    label: str,
    help: str,
    parent: str = "INPUT",
    optional: bool = True,
    multiple: bool = False,
) -> Parameter:
    """Any type of field is offered, since numbers and dates often arrive as text."""
    parameter = QgsProcessingParameterField(
        name, label, parentLayerParameterName=parent, allowMultiple=multiple, optional=optional
    )
    return _helped(parameter, help)


def number(
    name: str,
    label: str,
    help: str,
    default: float | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    decimals: int = 3,
) -> Parameter:
    """With `decimals=0` a whole number. With no default it may be left empty."""
    kinds = QgsProcessingParameterNumber.Type
    parameter = QgsProcessingParameterNumber(
        name,
        label,
        kinds.Double if decimals else kinds.Integer,
        default,
        optional=default is None,
    )
    if minimum is not None:
        parameter.setMinimum(minimum)
    if maximum is not None:
        parameter.setMaximum(maximum)
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return _helped(parameter, help)


def setting(group: type, name: str, label: str, help: str, decimals: int = 3) -> Parameter:
    """A number whose default and limits are those of its setting in a group of `core.settings`."""
    return number(name, label, help, **limits(group, name.lower()), decimals=decimals)


def limits(group: type, setting: str) -> dict[str, Any]:
    one = declared(group)[setting]
    return {"default": one.default, **one.metadata}


def choice(
    name: str,
    label: str,
    help: str,
    options: Sequence[str],
    default: int | None = 0,
) -> Parameter:
    """With no default it may be left empty. Options may be appended but never reordered."""
    parameter = QgsProcessingParameterEnum(
        name, label, list(options), False, default, optional=default is None
    )
    return _helped(parameter, help)


def flag(name: str, label: str, help: str, default: bool = False) -> Parameter:
    return _helped(QgsProcessingParameterBoolean(name, label, default), help)


def text(name: str, label: str, help: str, default: str | None = None) -> Parameter:
    return _helped(QgsProcessingParameterString(name, label, default, False, True), help)


def day(name: str, label: str, help: str) -> Parameter:
    kind = QgsProcessingParameterDateTime.Type.Date
    return _helped(QgsProcessingParameterDateTime(name, label, kind, optional=True), help)


def file(name: str, label: str, help: str, file_filter: str, optional: bool = False) -> Parameter:
    parameter = QgsProcessingParameterFile(name, label, optional=optional, fileFilter=file_filter)
    return _helped(parameter, help)


def raster(name: str, label: str, help: str) -> Parameter:
    return _helped(QgsProcessingParameterRasterLayer(name, label, optional=True), help)


def crs(name: str, label: str, help: str) -> Parameter:
    return _helped(QgsProcessingParameterCrs(name, label, optional=True), help)


def unit(help: str) -> Parameter:
    """`UNIT`, whose choices are those of `core.units.Unit`."""
    options = [tr("Kilometres"), tr("Miles"), tr("Metres")]
    return choice("UNIT", tr("Unit of chainage"), help, options)


def sink(
    name: str,
    label: str,
    help: str,
    kind: Any = ANY_TABLE,
    optional: bool = False,
    by_default: bool = True,
) -> Parameter:
    """A layer or table to write. `label` becomes its name in the project."""
    parameter = QgsProcessingParameterFeatureSink(name, label, kind, None, optional, by_default)
    return _helped(parameter, help)


def file_output(
    name: str, label: str, help: str, file_filter: str, by_default: bool = True
) -> Parameter:
    parameter = QgsProcessingParameterFileDestination(
        name, label, file_filter, None, True, by_default
    )
    return _helped(parameter, help)


def report(help: str) -> Parameter:
    return file_output("REPORT", tr("Report"), help, tr("HTML files (*.html)"))


def findings() -> Parameter:
    help = tr("What is doubtful in this step and the earlier ones: code, level, count and message.")
    return sink("FINDINGS", tr("Findings"), help, optional=True, by_default=False)


def finding_fields() -> dict[str, str]:
    """The fields that `Run.write_result` adds."""
    return {"caution": tr("Doubts about this section"), "findings": tr("Doubts about the result")}


def _helped(parameter: Parameter, help: str) -> Parameter:
    parameter.setHelp(help)
    return parameter
