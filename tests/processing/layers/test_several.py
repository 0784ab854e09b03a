"""MORE_CRASHES, in each of the forms in which QGIS hands over a list."""

import zipfile

import pytest
from qgis import processing
from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelParameter,
    QgsProcessingParameterMultipleLayers,
    QgsProject,
    QgsProperty,
    QgsVectorLayer,
)

from blackspot.tests.support import line_wkt, make_layer, point_wkt

PROFILE = "blackspot:crashprofile"


@pytest.fixture
def folder(tmp_path):
    for year in (2019, 2020, 2021):
        rows = f"date;km\n13/01/{year};0,5\n14/12/{year};{year - 2019},7\n"
        (tmp_path / f"{year}.csv").write_text(rows)
    return tmp_path


@pytest.fixture
def join(run, folder):
    sections = make_layer({"route": "A1", "from_km": [0.0, 1.0], "to_km": [1.0, 2.0]})
    given = {"INPUT": sections, "CRASHES": folder / "2019.csv", "REJECTED": "TEMPORARY_OUTPUT"}
    return lambda more, **others: run("joincrashes", **{**given, **others}, MORE_CRASHES=more)


@pytest.mark.parametrize(
    "form",
    [
        list,
        ";".join,
        lambda paths: [paths[:1], paths[1]],
        lambda paths: [QgsVectorLayer(path, "layer") for path in paths],
        lambda paths: QgsProperty.fromExpression(f"array{tuple(paths)}"),
    ],
)
def test_each_form_of_a_list_is_read(join, folder, form):
    found = join(form([str(folder / "2020.csv"), str(folder / "2021.csv")]))
    assert (found["N_READ"], found["YEARS"]) == (6, 3)
    assert found.table()["crashes"].tolist() == [4, 1]
    assert found.table("REJECTED")["source_row"].tolist() == ["2021.csv:3"]


def test_a_layer_of_the_project_is_found_by_its_id(join, folder, qgis_new_project):
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(folder / "2020.csv"), "2020"))
    assert join([layer.id()])["N_READ"] == 4


@pytest.mark.parametrize("nothing", [None, "", []])
def test_it_may_be_empty(join, nothing):
    found = join(nothing)
    assert found["N_READ"] == 2
    assert "source_row" not in found.table("REJECTED")


def test_a_zip_is_read_by_our_own_reader(join, folder):
    with zipfile.ZipFile(folder / "more.zip", "w") as archive:
        archive.write(folder / "2020.csv", "2020.csv")
    assert join(folder / "more.zip").table()["crashes"].tolist() == [3, 1]


def test_no_output_may_overwrite_one_of_them(join, folder):
    before = (folder / "2020.csv").read_bytes()
    with pytest.raises(QgsProcessingException, match="input"):
        join([str(folder / "2020.csv")], REJECTED=folder / "2020.csv")
    assert (folder / "2020.csv").read_bytes() == before


def test_points_in_other_crss_and_columns_of_degrees_are_stacked(run, tmp_path):
    roads = make_layer({"route": ["A1"]}, [line_wkt([(0, 0), (3000, 0)])])
    sections = run("segmentroutes", INPUT=roads)["OUTPUT"]
    first = make_layer({"date": ["2019-05-01"]}, [point_wkt(500, 0)])
    # At 9° N a degree of longitude is 109.96 km.
    second = make_layer({"Fecha": ["2020-05-01"]}, [point_wkt(39.0136, 9)], "EPSG:4326")
    (tmp_path / "c.csv").write_text("Date,Lat,Lon\n2021-05-01,9,39.0227\n")
    found = run(
        "joincrashes", INPUT=sections, CRASHES=first, MORE_CRASHES=[second, str(tmp_path / "c.csv")]
    )
    assert found.table()[["cr_2019", "cr_2020", "cr_2021"]].to_numpy().tolist() == [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
    ]
    assert "no column like" not in found.log


def test_a_model_passes_on_its_list(plugin, folder):
    model, child = QgsProcessingModelAlgorithm(), QgsProcessingModelChildAlgorithm(PROFILE)
    source = QgsProcessingModelChildParameterSource
    more = QgsProcessingParameterMultipleLayers("more", "", QgsProcessing.SourceType.TypeVector)
    model.addModelParameter(more, QgsProcessingModelParameter("more"))
    child.setChildId("profile")
    child.addParameterSources("CRASHES", [source.fromStaticValue(str(folder / "2019.csv"))])
    child.addParameterSources(
        "MORE_CRASHES",
        [source.fromModelParameter("more"), source.fromStaticValue(str(folder / "2021.csv"))],
    )
    model.addChildAlgorithm(child)
    results = processing.run(model, {"more": [str(folder / "2020.csv")]})
    assert results["CHILD_RESULTS"]["profile"]["N_READ"] == 6
