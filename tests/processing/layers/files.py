"""Input files for the tests of the layer boundary, written by GDAL and not by us."""

from osgeo import gdal, ogr, osr
from qgis.core import (
    NULL,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRemappingSinkDefinition,
)

from blackspot.processing.layers.ogr_files import quiet_gdal
from blackspot.tests.support import Log, layer_of

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON"}
TYPES = {
    "int": (ogr.OFTInteger, ogr.OFSTNone),
    "short": (ogr.OFTInteger, ogr.OFSTInt16),
    "long": (ogr.OFTInteger64, ogr.OFSTNone),
    "real": (ogr.OFTReal, ogr.OFSTNone),
    "single": (ogr.OFTReal, ogr.OFSTFloat32),
    "bool": (ogr.OFTInteger, ogr.OFSTBoolean),
    "text": (ogr.OFTString, ogr.OFSTNone),
    "json": (ogr.OFTString, ogr.OFSTJSON),
    "date": (ogr.OFTDate, ogr.OFSTNone),
    "moment": (ogr.OFTDateTime, ogr.OFSTNone),
    "binary": (ogr.OFTBinary, ogr.OFSTNone),
}
# What `empiricalbayes` needs. It hands on every other field, so it stands for any step.
COUNTS = {
    "crashes:int": [9, 0, 4],
    "predicted:real": [3.0, 2.0, 4.0],
    "k:real": [0.5, 0.5, 0.5],
    "years:int": [3, 3, 3],
}
LINES = [
    f"LINESTRING ({500_000 + 1000 * i} 1000000, {501_000 + 1000 * i} 1000000)" for i in range(3)
]
EVERY_TYPE = {
    "whole:int": [-7, None, 0],
    "small:short": [300, None, 0],
    "big:long": [2**53 + 1, None, 0],
    "share:real": [0.1 + 0.2, None, 0.0],
    "single:single": [0.1, None, 0.0],
    "lit:bool": [1, None, 0],
    "name:text": ["Mekelle – መቐለ 'é' \"x\"", None, ""],
    "tags:json": ['{"a": [1, 2]}', None, "[]"],
    "day:date": ["2020-02-29", None, "1960-01-02"],
    "moment:moment": ["2020-01-02T03:04:05.678Z", None, "2021-07-01T00:00:00Z"],
    "photo:binary": ["00FF10", None, "41"],
}
# The tests run in Karachi, whose clocks went from 00:00 to 01:00 on 15 April 2009.
TIMES = {
    "plain:moment": ["2021-03-01T19:30:00", "2021-01-01T00:00:00", None],
    "offset:moment": ["2021-03-01T19:30:00+03:00", "2021-01-01T00:00:00+03:00", None],
    "utc:moment": ["2021-03-01T16:30:00Z", "2020-12-31T21:00:00Z", None],
    "mixed:moment": ["2021-03-01T16:30:00Z", "2021-01-01T00:00:00", None],
    "skipped:moment": ["2009-04-15T00:30:00", "2009-04-15T19:30:00", None],
}


def write_file(path, columns, wkt=LINES, table="roads", kind=None, sql=(), options=()):
    """Adds a table of `{"name:type": values}` in UTM zone 37N, and returns the path as text."""
    with quiet_gdal():
        dataset = (
            gdal.OpenEx(str(path), gdal.OF_UPDATE)
            if path.exists()
            else ogr.GetDriverByName(DRIVERS[path.suffix]).CreateDataSource(str(path))
        )
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(32637)
        shapes = [text and ogr.CreateGeometryFromWkt(text) for text in wkt or []]
        if kind is None:
            kind = shapes[0].GetGeometryType() if shapes else ogr.wkbNone
        layer = dataset.CreateLayer(table, crs, kind, list(options))
        for column in columns:
            name, type_name = column.rsplit(":", 1)
            definition = ogr.FieldDefn(name, TYPES[type_name][0])
            definition.SetSubType(TYPES[type_name][1])
            layer.CreateField(definition)
        layer.StartTransaction()
        for row, values in enumerate(zip(*columns.values())):
            feature = ogr.Feature(layer.GetLayerDefn())
            for position, (column, value) in enumerate(zip(columns, values)):
                if value is not None and column.endswith(":binary"):
                    feature.SetFieldBinaryFromHexString(position, value)
                elif value is not None:
                    feature.SetField(position, value)
            if shapes and shapes[row]:
                feature.SetGeometry(shapes[row])
            assert layer.CreateFeature(feature) == 0
        layer.CommitTransaction()
        for statement in sql:
            dataset.ExecuteSQL(statement)
    return str(path)


def values_of(result, name):
    """A field's values just as QGIS gives them, with None for NULL."""
    layer = layer_of(result)
    assert layer.isValid()
    values = [feature[name] for feature in layer.getFeatures()]
    return [None if type(value) is type(NULL) else value for value in values]


def shapes_of(result):
    return [feature.geometry().asWkt() for feature in layer_of(result).getFeatures()]


def appending(place, **sources):
    """An output as the dialog's Append to Layer makes it, from each target field's source."""
    remapping = QgsRemappingSinkDefinition()
    for field, source in sources.items():
        remapping.addMappedField(field, QgsProperty.fromField(source))
    output = QgsProcessingOutputLayerDefinition(str(place))
    output.setRemappingDefinition(remapping)
    return output


class AtEachCheck(Log):
    """Calls `act(count)` whenever a run that has begun to write looks for a cancellation."""

    def __init__(self, act):
        super().__init__()
        self.act, self.checks = act, 0

    def isCanceled(self):
        if self.progress() < 85:
            return False
        self.checks += 1
        return bool(self.act(self.checks))
