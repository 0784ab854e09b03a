"""A project layer of a CSV file or a spreadsheet gives what its file gives."""

import pytest
from osgeo import ogr
from qgis.core import QgsField, QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

from blackspot.processing.layers.columns import INTEGER
from blackspot.processing.layers.ogr_files import quiet_gdal
from blackspot.tests.processing.layers.files import shapes_of

LINES = [
    "name,aadt,crashes,x,y",
    "Łódź,12.500,9,500100,1000000",
    "",
    '"two\nlines",3.400,0,N/A,N/A',
    "c,850,4,500300,1000000",
    "d,1.200,2,500400,1000000",
]
NAMES, AADT = ["Łódź", "two\nlines", "c", "d"], [12500, 3400, 850, 1200]
POINTS = "xField=x&yField=y&crs=EPSG:32637"


@pytest.fixture
def add(plugin, tmp_path):
    """Adds a file of these lines to the project, as delimited text if there are `options`."""

    def add_layer(lines=LINES, options=None, encoding="utf-8", end="\n"):
        path = tmp_path / "é & b.csv"
        path.write_bytes(end.join([*lines, ""]).encode(encoding))
        layer = (
            QgsVectorLayer(str(path), "table", "ogr")
            if options is None
            else QgsVectorLayer(f"{path.as_uri()}?{options}", "table", "delimitedtext")
        )
        assert layer.isValid()
        return QgsProject.instance().addMapLayer(layer)

    yield add_layer
    QgsProject.instance().clear()


@pytest.fixture
def read(run):
    """`empiricalbayes` hands on every row and field."""

    def through_a_step(source, **changes):
        given = {"PREDICTED_FIELD": "aadt", "K": 0.5, "YEARS": 1, **changes}
        return run("empiricalbayes", INPUT=source, **given)

    return through_a_step


def with_separator(separator):
    return [line.replace(",", separator) for line in LINES]


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (LINES, None),
        (LINES, "type=csv&geomType=none"),
        (LINES, f"type=csv&{POINTS}"),
        (["Counts of 2020", *LINES], "type=csv&geomType=none"),
        (["a,b,c,d,e", "1,2,3,4,5", *LINES], f"type=csv&skipLines=2&{POINTS}"),
        (with_separator(";"), "type=csv&geomType=none"),
        (with_separator(";"), f"type=csv&delimiter=;&{POINTS}"),
        (with_separator("\t"), f"type=csv&delimiter=%5Ct&{POINTS}"),
        (with_separator(":"), f"type=csv&delimiter=:&{POINTS}"),
        (with_separator(":"), f"type=csv&delimiter=:;&{POINTS}"),
        ([line.replace('"', "'") for line in LINES], f"type=csv&quote='&escape='&{POINTS}"),
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_every_row_and_its_thousands(add, read, lines, options, end):
    table = read(add(lines, options, end=end)).table()
    assert table["name"].tolist() == NAMES and table["aadt"].tolist() == AADT


def test_rows_that_qgis_drops_are_named_and_the_others_keep_their_points(add, read):
    results = read(add(options=POINTS))
    assert [wkt[:13] for wkt in shapes_of(results["OUTPUT"])] == [
        *("Point (500100", "", "Point (500300", "Point (500400")
    ]
    assert "lacks 1 rows of 'é & b.csv'" in results.warnings and "same: 4." in results.warnings


def test_coordinates_that_only_we_can_read(add, read):
    layer = add([*LINES[:2], 'e,900,1,"500200,5","1000000,5"'], POINTS)
    assert layer.featureCount() == 1
    assert shapes_of(read(layer)["OUTPUT"])[1] == "Point (500200.5 1000000.5)"


def test_a_selected_row_that_qgis_does_not_hand_over(add, read):
    layer = add(options=POINTS)
    layer.selectByIds([2, 4])
    table = read(QgsProcessingFeatureSourceDefinition(layer.id(), True)).table()
    assert table["aadt"].tolist() == AADT[:2]


@pytest.mark.parametrize("encoding", ["windows-1250", "ISO-8859-2", "UTF-16"])
@pytest.mark.parametrize("how", ["id", "source", "delimited"])
def test_the_chosen_encoding(add, read, encoding, how):
    lines = [*LINES[:3], "Świętokrzyskie,1,1,1,1"]
    options = f"encoding={encoding}&geomType=none" if how == "delimited" else None
    if encoding == "UTF-16" and not options:
        encoding = "ISO-8859-13"  # GDAL opens no UTF-16.
    layer = add(lines, options, encoding)
    if options is None:
        layer.setProviderEncoding(encoding)
    results = read(layer.source() if how == "source" else layer.id())
    assert results.table()["name"].tolist() == ["Łódź", "Świętokrzyskie"]
    assert "guess" not in results.warnings


@pytest.mark.parametrize("options", [None, "geomType=none", POINTS])
@pytest.mark.parametrize("given", [QgsVectorLayer.id, QgsVectorLayer.source])
def test_a_filter(add, read, options, given):
    layer = add(options=options)
    assert layer.setSubsetString("name <> 'c'")
    source = given(layer)
    if given is QgsVectorLayer.source:
        QgsProject.instance().clear()
    assert read(source).table()["aadt"].tolist() == [12500, 3400, 1200]


@pytest.mark.parametrize("options", [None, "geomType=none", POINTS])
def test_a_selection_and_a_virtual_field(add, read, options):
    layer = add(options=options)
    layer.addExpressionField("to_int(crashes) * 10", QgsField("tenfold", INTEGER))
    layer.selectByExpression("name IN ('Łódź', 'd')")
    table = read(QgsProcessingFeatureSourceDefinition(layer.id(), True)).table()
    assert table[["aadt", "tenfold"]].to_numpy().tolist() == [[12500, 90], [1200, 20]]


def test_lines_written_as_wkt(add, read):
    lines = [
        "shape;aadt;crashes",
        "LINESTRING (0 0, 1 0);12.500;1",
        "LINESTRING (1 0, 3 0);3.400;2",
    ]
    results = read(add(lines, "delimiter=;&wktField=shape&crs=EPSG:32637"))
    assert shapes_of(results["OUTPUT"]) == ["LineString (0 0, 1 0)", "LineString (1 0, 3 0)"]
    assert results.table()["aadt"].tolist() == [12500, 3400] and "shape" not in results.table()


def test_a_stated_decimal_comma_and_no_header(add, read):
    layer = add(["a;1,250;3", "b;2,500;4"], "delimiter=;&decimalPoint=,&useHeader=No&geomType=none")
    table = read(layer, PREDICTED_FIELD="field_2", CRASH_FIELD="field_3").table()
    assert table["field_2"].tolist() == [1.25, 2.5]


def test_unsaved_edits_are_used_with_a_warning(add, read):
    layer = add()
    layer.startEditing()
    layer.changeAttributeValue(1, 2, "77")
    results = read(layer)
    layer.rollBack()
    assert float(results.table()["crashes"][0]) == 77 and "not saved" in results.warnings


def write_book(path, rows):
    with quiet_gdal():
        book = ogr.GetDriverByName(path.suffix[1:].upper()).CreateDataSource(str(path))
        for name, content in (("first", [["nothing"]]), ("counts", rows)):
            sheet = book.CreateLayer(name)
            for at in range(max(map(len, content))):
                sheet.CreateField(ogr.FieldDefn(f"Field{at + 1}"))  # These write no header.
            for row in content:
                feature = ogr.Feature(sheet.GetLayerDefn())
                for at, cell in enumerate(row):
                    feature.SetField(at, cell)
                sheet.CreateFeature(feature)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
@pytest.mark.parametrize("sheet", ["layername=counts", "layerid=1"])
def test_the_names_that_the_dialog_offers_under_a_title(add, read, tmp_path, suffix, sheet):
    rows = [["Counts"], ["", "name", "Traffic", "N"], ["", "a", "7", "1"], ["", "b", "8", "2"]]
    write_book(tmp_path / f"b.{suffix}", [*rows, ["", "c", "9", "3"]])
    layer = QgsVectorLayer(f"{tmp_path}/b.{suffix}|{sheet}", "counts")
    fields = {"PREDICTED_FIELD": "Field3", "CRASH_FIELD": "Field4"}
    assert layer.fields().names() == ["Field1", "Field2", "Field3", "Field4"]
    for given in (layer, layer.source()):
        assert read(given, **fields).table()["Traffic"].tolist() == [7, 8, 9]
    layer.setSubsetString("Field2 <> 'b'")
    results = read(layer, **fields)
    assert results.table()["N"].tolist() == [1, 3] and "as QGIS shows" not in results.warnings
