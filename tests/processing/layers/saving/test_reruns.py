"""What a run that succeeds does to the file, the tables and the layers that were there."""

import pandas as pd
import pytest
from osgeo import ogr
from qgis.core import QgsProcessingException, QgsProject, QgsRectangle, QgsVectorLayer

from blackspot.core.tables.export import write_spreadsheet
from blackspot.processing.layers.ogr_files import quiet_gdal, table_names
from blackspot.tests.processing.layers.files import (
    COUNTS,
    appending,
    shapes_of,
    values_of,
    write_file,
)
from blackspot.tests.processing.layers.test_outputs import contents, in_table, is_dressed
from blackspot.tests.support import layer_of


@pytest.fixture
def roads(tmp_path):
    return write_file(tmp_path / "roads.gpkg", COUNTS)


@pytest.fixture
def project(plugin):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.mark.parametrize("had_ours", [True, False])
def test_a_rerun_keeps_the_users_other_tables(run, roads, tmp_path, had_ours):
    path = tmp_path / "b.gpkg"
    if had_ours:
        run("empiricalbayes", INPUT=roads, OUTPUT=path, TOP=1)
    write_file(path, {"visit:text": ["May", "June", "July"]}, table="notes")
    results = run("empiricalbayes", INPUT=roads, OUTPUT=path, TOP=2)
    assert results["OUTPUT"] == str(path) and "other tables stay" in results.log
    assert values_of(f"{path}|layername=notes", "visit") == ["May", "June", "July"]
    output = layer_of(path)
    assert is_dressed(output) and shapes_of(output) == shapes_of(roads)
    assert output.crs().authid() == "EPSG:32637"
    near = output.getFeatures(QgsRectangle(501_400, 999_990, 501_600, 1_000_010))
    assert [feature["crashes"] for feature in near] == [0]
    assert output.hasSpatialIndex() == layer_of(roads).hasSpatialIndex()


def test_a_table_keeps_its_place_among_the_others(run, roads, tmp_path):
    path = tmp_path / "b.gpkg"
    for table in "abc":
        write_file(path, COUNTS, table=table)
    run("empiricalbayes", INPUT=roads, OUTPUT=in_table(path, "b"))
    assert table_names(str(path))[:3] == ["a", "b", "c"]


def test_a_table_of_a_spatialite_database(run, roads, tmp_path):
    path = tmp_path / "b.db"
    with quiet_gdal():
        ogr.GetDriverByName("SQLite").CreateDataSource(str(path), ["SPATIALITE=YES"])
    address = f"dbname='{path}' table=\"ranked\" (shape)"
    for top in (1, 2):
        run("empiricalbayes", INPUT=roads, OUTPUT=f"spatialite://{address}", TOP=top)
    output = QgsVectorLayer(address, "ranked", "spatialite")
    assert values_of(output, "crashes") == [9, 0, 4] and shapes_of(output) == shapes_of(roads)
    assert is_dressed(output)


def test_a_broken_geopackage_is_replaced(run, roads, tmp_path):
    path = tmp_path / "b.gpkg"
    run("empiricalbayes", INPUT=roads, OUTPUT=path)
    path.write_bytes(path.read_bytes()[:20_000])
    assert values_of(run("empiricalbayes", INPUT=roads, OUTPUT=path)["OUTPUT"], "rank") == [1, 3, 2]


def test_a_shapefiles_earlier_index_goes_with_it(run, roads, tmp_path):
    run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / "b.shp")
    assert layer_of(tmp_path / "b.shp").dataProvider().createSpatialIndex()
    run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / "b.shp")
    assert not (tmp_path / "b.qix").exists()


@pytest.mark.parametrize("name", ["B.SHP", "b.v2", "b", "b.kml", "b.tab", "b.json"])
def test_the_result_names_the_file_that_was_made(run, roads, tmp_path, name):
    for _ in range(2):
        result = run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / name)["OUTPUT"]
        assert layer_of(result).featureCount() == 3


def test_an_added_extension_does_not_lead_onto_an_input(run, tmp_path):
    roads = write_file(tmp_path / "roads.v2.gpkg", COUNTS)
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / "roads.v2")


@pytest.mark.parametrize("form", ["{}|layername={}".format, in_table, lambda p, _: appending(p)])
def test_an_input_workbook_is_never_rewritten(run, tmp_path, form):
    book = tmp_path / "sections.xlsx"
    write_spreadsheet(pd.DataFrame({"crashes": [9, 0], "predicted": [3.0, 2.0]}), book)
    before = contents(tmp_path)
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        run("empiricalbayes", INPUT=book, K=0.5, OUTPUT=form(book, "ranked"))
    assert contents(tmp_path) == before


def test_nor_is_any_workbook_with_other_sheets(run, roads, tmp_path):
    book = tmp_path / "budget.xlsx"
    write_spreadsheet(pd.DataFrame({"cost": [1, 2]}), book)
    before = book.read_bytes()
    with pytest.raises(QgsProcessingException, match="would lose their formulas"):
        run("empiricalbayes", INPUT=roads, OUTPUT=f"{book}|layername=ranked")
    assert book.read_bytes() == before


@pytest.mark.parametrize("name", ["log.gpkg", "log.shp", "log.geojson", "table"])
def test_appending_to_a_layer_that_lacks_our_fields(run, roads, tmp_path, name):
    columns = {"n:int": [1], "who:text": ["Abeba"]}
    path = tmp_path / ("log.gpkg" if name == "table" else name)
    write_file(path, columns, ["LINESTRING (0 0, 1 1)"], table="log")
    styled = layer_of(path)
    styled.renderer().symbol().setWidth(7)
    styled.saveNamedStyle(str(path.with_suffix(".qml")))
    style = path.with_suffix(".qml").read_bytes()
    place = in_table(path, "log") if name == "table" else path
    results = run("empiricalbayes", INPUT=roads, OUTPUT=appending(place, fid="fid", n="crashes"))
    assert "not appended" in results.warnings and "pfi" in results.warnings
    assert values_of(results["OUTPUT"], "n") == [1, 9, 0, 4]
    assert values_of(path, "who") == ["Abeba", None, None, None]
    assert "501000 1000000" in shapes_of(path)[1]
    assert path.with_suffix(".qml").read_bytes() == style
    assert layer_of(path).renderer().symbol().width() == 7


def test_appending_to_a_csv_file(run, roads, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("n;who\n1;Abeba", encoding="utf-8")
    run("empiricalbayes", INPUT=roads, OUTPUT=appending(path, n="crashes"))
    assert values_of(path, "n") == ["1", "9", "0", "4"]


def test_a_row_that_the_target_refuses_leaves_none_appended(run, roads, tmp_path):
    unique = ["CREATE UNIQUE INDEX once ON log (n)"]
    path = write_file(tmp_path / "log.gpkg", {"n:int": [4]}, None, table="log", sql=unique)
    with pytest.raises(QgsProcessingException, match=r"UNIQUE.*Nothing was changed"):
        run("empiricalbayes", INPUT=roads, OUTPUT=appending(path, n="crashes"))
    assert values_of(path, "n") == [4]


@pytest.mark.parametrize("name", ["b.gpkg", "b.shp", "b.geojson", "b.gpkg|layername=x"])
def test_an_open_layer_shows_the_new_result(run, roads, tmp_path, project, name):
    layer = layer_of(run("segmentroutes", INPUT=roads, OUTPUT=tmp_path / name)["OUTPUT"])
    project.addMapLayer(layer)
    layer.selectAll()
    assert len(values_of(layer, "to_km")) == 3
    fewer = write_file(tmp_path / "fewer.gpkg", {k: v[:2] for k, v in COUNTS.items()})
    run("empiricalbayes", INPUT=fewer, OUTPUT=tmp_path / name, TOP=2)
    assert values_of(layer, "rank") == [1, 2] and layer.featureCount() == 2
    assert layer.customProperty("blackspot/top") == "2" and layer.selectedFeatureCount() == 0


def test_a_layer_that_is_being_edited_is_not_replaced(run, roads, tmp_path, project):
    layer = layer_of(run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / "b.gpkg")["OUTPUT"])
    project.addMapLayer(layer).startEditing()
    with pytest.raises(QgsProcessingException, match="being edited"):
        run("empiricalbayes", INPUT=roads, OUTPUT=tmp_path / "b.gpkg")
    layer.rollBack()
