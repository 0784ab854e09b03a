"""The bulk path gives just what QGIS gives feature by feature, or steps aside."""

import numpy as np
import pandas as pd
import pytest
from osgeo import ogr
from qgis.core import (
    QgsFeatureRequest,
    QgsField,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)

from blackspot.core.errors import Cancelled
from blackspot.core.monitor import Monitor
from blackspot.processing.layers import bulk, columns, reading
from blackspot.tests.processing.layers.files import COUNTS, EVERY_TYPE, LINES, write_file
from blackspot.tests.support import make_layer

pytestmark = pytest.mark.usefixtures("plugin")


def compare(source, monkeypatch):
    """Checks that both paths agree, and gives the fields that came in bulk (None if no bulk)."""
    layer = QgsVectorLayer(source)
    assert layer.isValid()
    rows = bulk.read_in_bulk(layer, layer.isSpatial(), Monitor())
    # Every row of a small file would be in the spot check, which would hide a faulty bulk read.
    monkeypatch.setattr(reading, "_ROWS_COMPARED", 0)
    fast = reading.read_layer(layer)
    slow = reading.read_layer(layer, QgsFeatureRequest().setFilterExpression("true"))
    pd.testing.assert_frame_equal(fast.frame, slow.frame, check_exact=True)
    assert fast.row_ids.tolist() == slow.row_ids.tolist()
    assert np.asarray(fast.shapes).tolist() == np.asarray(slow.shapes).tolist()
    assert fast.originals.keys() == slow.originals.keys()
    for name, values in slow.originals.items():
        assert list(map(repr, fast.originals[name].tolist())) == list(map(repr, values))
    return rows and set(rows.columns)


def test_every_type_in_a_geopackage(tmp_path, monkeypatch):
    taken = compare(write_file(tmp_path / "a.gpkg", EVERY_TYPE), monkeypatch)
    assert taken == {"fid", "whole", "big", "share", "name", "day", "moment"}


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "CP1251"])
def test_a_shapefile_in_any_encoding(tmp_path, monkeypatch, encoding):
    table = {
        **COUNTS,
        "route:text": ["A1", None, "B 2"],
        "town:text": ["Тверь" if encoding == "CP1251" else "São", None, "x"],
        "day:date": ["2020-02-29", None, "2021-01-01"],
    }
    wkt = [LINES[0], None, "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))"]
    path = write_file(tmp_path / "a.shp", table, wkt, options=[f"ENCODING={encoding}"])
    assert compare(path, monkeypatch) == {"crashes", "predicted", "k", "years", "route"}


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
@pytest.mark.parametrize(
    "wkt",
    [
        ["POINT (1 0)", None, "POINT (0 0)"],
        ["POINT (1 0)", "POINT (2 0)", "POINT (0 0)"],
        ["POINT (1 0)", "POINT EMPTY", "POINT (0 0)"],
        ["POINT Z (1 2 3)", "POINT Z (1 2 0)", None],
        ["POINT ZM (1 2 3 4)", None, None],
        ["MULTIPOINT (1 2, 3 4)", "MULTIPOINT (1 2)", None],
        ["LINESTRING (0 0, 1 1)", "LINESTRING EMPTY", "LINESTRING (0 0, 0 0)"],
        ["LINESTRING M (0 0 1, 1 1 2)", None, "LINESTRING M (0 0 1, 1 1 0)"],
        ["LINESTRING Z (0 0 1, 1 1 2)", None, "LINESTRING Z (0 0 1, 1 1 0)"],
        ["MULTILINESTRING ((0 0, 1 1))", "LINESTRING (0 0, 1 1)", None],
    ],
)
def test_shapes(tmp_path, monkeypatch, suffix, wkt):
    assert compare(write_file(tmp_path / f"a{suffix}", COUNTS, wkt), monkeypatch)


@pytest.mark.parametrize(
    ("wkt", "kind"),
    [
        (["CIRCULARSTRING (0 0, 1 1, 2 0)", None, None], None),
        (["LINESTRING (0 0, 1 1)", "POINT (1 2)", None], ogr.wkbUnknown),
        (["LINESTRING (0 0, 1 1)", "LINESTRING Z (0 0 1, 1 1 1)", None], None),
    ],
)
def test_curves_and_mixed_shapes_are_left_to_qgis(tmp_path, monkeypatch, wkt, kind):
    assert compare(write_file(tmp_path / "a.gpkg", COUNTS, wkt, kind=kind), monkeypatch) is None


@pytest.mark.parametrize(
    "change",
    [
        "whole = 'abc', share = '1,5', lit = 2",
        "whole = 5000000000, small = 70000",
        "day = '02/03/2020'",
        "day = '0202-03-04'",
        "day = '2020-02-30'",
        "day = '2020/03/04'",
        "day = ''",
        "name = x'ff41'",
        "name = x'410042'",
        "name = x'efbbbf41'",
        "name = 12",
        "share = 9e999",
        "moment = '2020-01-02T03:04:05+02:00'",
        "moment = '2020-01-02T03:04:05'",
        "moment = '2020-13-02T03:04:05Z'",
        "moment = '0202-01-02T03:04:05Z'",
        "moment = '2020-01-02'",
        "moment = ''",
    ],
)
def test_values_that_do_not_fit_their_field(tmp_path, monkeypatch, change):
    table = {**EVERY_TYPE, "day:date": ["2020-02-29", None, "2021-01-02"]}
    path = write_file(tmp_path / "a.gpkg", table, sql=[f"UPDATE roads SET {change} WHERE fid = 2"])
    compare(path, monkeypatch)


def test_many_batches_with_gaps_in_the_ids(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "_ROWS_AT_ONCE", 64)
    random = np.random.default_rng(1)

    def some(values):
        return [None if random.random() < 0.2 or i < 70 else v for i, v in enumerate(values)]

    table = {
        "n:int": some(range(500)),
        "x:real": some(random.random(500).tolist()),
        "t:text": some("é" * (i % 7) for i in range(500)),
        "d:date": some(f"2020-03-{1 + i % 28:02}" for i in range(500)),
        "m:moment": some(f"2020-03-29T02:{i % 60:02}:07" for i in range(500)),
    }
    wkt = some(f"POINT ({i} 0)" for i in range(500))
    for name, sql in (("whole", []), ("gaps", ["DELETE FROM roads WHERE fid % 9 = 1"])):
        path = write_file(tmp_path / f"{name}.gpkg", table, wkt, kind=ogr.wkbPoint, sql=sql)
        assert compare(path, monkeypatch) == {"fid", *"nxtdm"}


def test_wide_empty_and_second_tables(tmp_path, monkeypatch):
    path = tmp_path / "a.gpkg"
    write_file(path, {f"c{i}:int": [i, None, 1] for i in range(300)})
    write_file(path, {"n:int": []}, None, "empty")
    for table in ("zone d'étude", 'zone "B"'):
        write_file(path, {'it\'s "odd":moment': ["2020-01-01T01:00:00Z"]}, None, table)
    assert len(compare(str(path), monkeypatch)) == 301
    assert compare(f"{path}|layername=empty", monkeypatch) is None
    assert compare(f'{path}|layername=zone "B"', monkeypatch) == {"fid", 'it\'s "odd"'}
    # GDAL 3.12 reports an error for this name, and so leaves the table to QGIS.
    compare(f"{path}|layername=zone d'étude", monkeypatch)
    compare(f"{path}|layerid=2", monkeypatch)


def test_a_disagreement_on_a_few_rows_sends_the_layer_to_qgis(tmp_path, monkeypatch):
    honest = bulk._column
    monkeypatch.setattr(bulk, "_column", lambda parts: honest(parts).replace(9, 8))
    layer = reading.read_layer(QgsVectorLayer(write_file(tmp_path / "a.gpkg", COUNTS)))
    assert layer.frame["crashes"].tolist() == [9, 0, 4]


def test_a_bulk_read_can_be_cancelled(tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "_ROWS_AT_ONCE", 1)
    layer = QgsVectorLayer(write_file(tmp_path / "a.gpkg", COUNTS))
    with pytest.raises(Cancelled):
        bulk.read_in_bulk(layer, True, Monitor(is_cancelled=lambda: True))


@pytest.fixture
def roads(tmp_path):
    layer = QgsVectorLayer(write_file(tmp_path / "a.gpkg", COUNTS), "roads")
    QgsProject.instance().addMapLayer(layer)
    yield layer
    QgsProject.instance().clear()


def crashes(run, source):
    return run("empiricalbayes", INPUT=source).table()["crashes"].tolist()


def test_selected_features_only(run, roads):
    roads.selectByIds([1, 3])
    assert sorted(crashes(run, QgsProcessingFeatureSourceDefinition(roads.id(), True))) == [4, 9]
    assert crashes(run, roads) == [9, 0, 4]


def test_a_limit_on_features(run, roads):
    assert crashes(run, QgsProcessingFeatureSourceDefinition(roads.id(), False, 2)) == [9, 0]


def test_filters(run, roads):
    assert crashes(run, f"{roads.source()}|subset=crashes < 5") == [0, 4]
    roads.setSubsetString("crashes > 0")
    assert crashes(run, roads) == crashes(run, roads.id()) == crashes(run, "roads") == [9, 4]


def test_unsaved_edits(run, roads):
    roads.startEditing()
    roads.changeAttributeValue(2, roads.fields().indexOf("crashes"), 6)
    assert bulk.read_in_bulk(roads, True, Monitor()) is None
    assert crashes(run, roads) == [9, 6, 4]
    roads.commitChanges()
    assert crashes(run, roads) == [9, 6, 4]


def test_virtual_and_joined_fields(run, roads):
    names = make_layer({"n": [4, 9], "town": ["Adwa", "Axum"]})
    QgsProject.instance().addMapLayer(names)
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(names)
    join.setJoinFieldName("n")
    join.setTargetFieldName("crashes")
    join.setPrefix("")
    roads.addJoin(join)
    roads.addExpressionField("crashes * 2", QgsField("twice", columns.INTEGER))
    table = run("empiricalbayes", INPUT=roads).table()
    assert table["town"].tolist() == ["Axum", None, "Adwa"]
    assert table["twice"].tolist() == [18, 0, 8]


def test_other_formats_and_providers(tmp_path, monkeypatch):
    assert compare(write_file(tmp_path / "a.geojson", COUNTS), monkeypatch) is None
    assert bulk.read_in_bulk(make_layer({"n": [1]}), False, Monitor()) is None
