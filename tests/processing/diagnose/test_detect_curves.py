import numpy as np
import pandas as pd
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from blackspot.tests.support import line_wkt, make_layer
from blackspot.tools.made_up_roads import Road, arc, tangent

TEMPORARY = "TEMPORARY_OUTPUT"
# Curves from 300 to 509.44 m and from 709.44 to 1,023.60 m.
ROAD = Road([tangent(300), arc(200, 60), tangent(200), arc(600, -30), tangent(400)])
M3_RADII = [250, 500, 250, 200, 150, 200, 400]


def road(**columns):
    return make_layer({"route": ["A"], **columns}, [line_wkt(ROAD.vertices(10))])


def curves(table):
    return table[table["element"] == "curve"].reset_index(drop=True)


def sampled(elements, spacing_m):
    """Points along the published elements, worked out from their centres."""
    points = []
    for row in elements.itertuples():
        start, end = complex(row.start_e, row.start_n), complex(row.end_e, row.end_n)
        first = -row.sta_start % spacing_m
        share = np.arange(first, row.length, spacing_m) / row.length
        if row.element == "Curve":
            sweep = row.length / row.radius * (1 if row.rot == "ccw" else -1)
            share = (np.exp(1j * sweep * share) - 1) / (np.exp(1j * sweep) - 1)
        points += list(start + share * (end - start))
    return [(point.real, point.imag) for point in [*points, end]]


def test_elements_cover_the_road_in_order(run):
    results = run("detectcurves", INPUT=road(aadt=[900]))
    table = results.table()
    assert table["element"].tolist() == ["tangent", "curve"] * 2 + ["tangent"]
    assert table["to_km"].tolist() == approx([0.3, 0.5094, 0.7094, 1.0236, 1.4236], abs=0.002)
    assert table["from_km"][1:].tolist() == approx(table["to_km"][:-1].tolist())
    assert table["length_km"].sum() == approx(1.4236, abs=0.0002)
    assert curves(table)["radius_m"].tolist() == approx([200, 600], rel=0.005)
    assert curves(table)["defl_deg"].tolist() == approx([60, 30], abs=0.1)
    assert table["turn"].tolist() == [None, "left", None, "right", None]
    assert table["radius_m"].isna().tolist() == [True, False, True, False, True]
    assert (table["aadt"] == 900).all()
    assert (results["N_CURVES"], results["N_UNSURE"]) == (2, 0)
    assert results["OUTPUT"].renderer().type() == "RuleRenderer"


def test_sections_lend_their_chainage_and_a_post_does_not_split_a_curve(run):
    limits = {"FROM_FIELD": "a", "TO_FIELD": "b", "LENGTH": 0.2}
    sections = run("segmentroutes", INPUT=road(a=[601.4236], b=[600.0]), **limits)["OUTPUT"]
    found = curves(run("detectcurves", INPUT=sections).table())
    assert found["from_km"].tolist() == approx([600.4, 600.9142], abs=0.002)
    assert found["turn"].tolist() == ["left", "right"]
    assert found["radius_m"].tolist() == approx([600, 200], rel=0.005)


def test_a_straight_is_one_tangent(run):
    line = make_layer({}, [line_wkt([(0, 0), (0, 900)])])
    results = run("detectcurves", INPUT=line, VERTICAL=TEMPORARY)
    assert results.table()["element"].tolist() == ["tangent"]
    assert "no heights" in results.warnings


def test_grades_crests_and_sags_from_z(run):
    x = np.arange(0, 2001, 10.0)
    # +4% to 500 m, a crest to 800 m, −2% to 1,300 m, a sag to 1,500 m, then +3%.
    grade = np.interp(x - 5, [500, 800, 1300, 1500], [0.04, -0.02, -0.02, 0.03])
    line = make_layer({}, [line_wkt(np.column_stack([x, 0 * x, 100 + np.cumsum(10 * grade)]))])
    table = run("detectcurves", INPUT=line, VERTICAL=TEMPORARY).table("VERTICAL")
    assert table["element"].tolist() == ["grade", "crest", "grade", "sag", "grade"]
    assert table["grade_pct"].tolist() == approx([4, 1, -2, 0.5, 3], abs=0.03)
    assert table["to_km"].tolist() == approx([0.5, 0.8, 1.3, 1.5, 2], abs=0.005)
    assert table["k_value"].dropna().tolist() == approx([50, 40], rel=0.02)


def test_m3_sampled_every_five_metres(run, real_data):
    elements = pd.read_csv(real_data("finland/horizontal_elements.csv"))
    line = line_wkt(sampled(elements[elements["alignment"] == "M3_RS - CL"], 5))
    found = curves(run("detectcurves", INPUT=make_layer({}, [line], "EPSG:3875")).table())
    assert found["radius_m"].tolist() == approx(M3_RADII, rel=0.02)


def test_m3_from_its_landxml(run, real_data):
    results = run("detectcurves", INPUT=real_data("finland/M3_RS-CL.tg.xml"), VERTICAL=TEMPORARY)
    printed = pd.read_csv(real_data("finland/horizontal_elements.csv")).head(15)
    table = results.table()
    assert curves(table)["radius_m"].tolist() == M3_RADII
    assert (1000 * table["from_km"]).tolist() == approx(printed["sta_start"].tolist(), abs=1e-5)
    assert (
        table["turn"].dropna().tolist()
        == printed["rot"].map({"cw": "right", "ccw": "left"}).dropna().tolist()
    )
    assert results["OUTPUT"].crs().authid() == "EPSG:3875"
    shapes = [feature.geometry() for feature in results["OUTPUT"].getFeatures()]
    assert [shape.length() for shape in shapes] == approx(printed["length"].tolist(), abs=0.01)
    assert [shape.vertexAt(0).x() for shape in shapes] == approx(
        printed["start_e"].tolist(), abs=0.001
    )
    assert shapes[0].vertexAt(0).z() == approx(16.881249)
    vertical = results.table("VERTICAL").dropna(subset=["radius_m"])
    assert vertical["radius_m"].tolist() == [1500, 2000, 3000, *[1700] * 6]
    assert vertical["element"].tolist() == ["sag", "crest"] * 4 + ["sag"]


def landxml(folder, body, head='<CoordinateSystem epsgCode="32637"/>', units="meter"):
    path = folder / "design é.xml"
    text = f'<LandXML><Units><Metric linearUnit="{units}"/></Units>{head}<Alignments>'
    path.write_text(f"{text}{body}</Alignments></LandXML>", encoding="utf-8")
    return path


def spiral_design(extra=""):
    shapes = [tangent(100), (60, 0, 1 / 250), arc(250, 30), (60, 1 / 250, 0), tangent(100)]
    ends = [(0, 0), *(Road(shapes[:count]).vertices(1)[-1] for count in range(1, 6))]
    tags = [
        ("Line", ""),
        ("Spiral", 'length="60" radiusStart="INF" radiusEnd="250" rot="ccw"'),
        ("Curve", f'length="{shapes[2][0]}" radius="250" rot="ccw"'),
        ("Spiral", 'length="60" radiusStart="250" radiusEnd="INF" rot="ccw"'),
        ("Line", ""),
    ]
    parts = [
        f"<{tag} {rest}><Start>{a[1]} {a[0] + 5e5}</Start><End>{b[1]} {b[0] + 5e5}</End></{tag}>"
        for (tag, rest), a, b in zip(tags, ends, ends[1:])
    ]
    plan = f"<CoordGeom>{''.join(parts)}</CoordGeom>"
    return f'<Alignment name="N1" staStart="2000">{extra}{plan}</Alignment>'


def test_landxml_spirals_and_station_equations(run, tmp_path):
    jump = '<StaEquation staInternal="2100" staAhead="5000"/>'
    table = run("detectcurves", INPUT=landxml(tmp_path, spiral_design(jump))).table()
    assert table["from_km"].tolist() == approx([2, 5, 5.2509], abs=1e-4)
    assert table["to_km"][0] == approx(2.1)
    curve = curves(table).iloc[0]
    assert curve[["route", "radius_m", "spiral", "source"]].tolist() == ["N1", 250, 1, "design"]
    assert curve["defl_deg"] == approx(30 + np.degrees(60 / 250), abs=0.001)


def test_landxml_in_feet_with_no_crs(run, tmp_path):
    results = run("detectcurves", INPUT=landxml(tmp_path, spiral_design(), "", "foot"))
    assert curves(results.table())["radius_m"].tolist() == [76.2]
    assert "XY_CRS" in results.warnings
    assert not results["OUTPUT"].isSpatial()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><LandXML>&c;</LandXML>', "DOCTYPE"),
        ("<LandXML>" + "<a>" * 10_000, "far more than any design"),
        ("<LandXML><Alignments>", "cannot be read as XML"),
        ("<kml/>", "not LandXML"),
        ("<LandXML/>", "no alignment"),
        ("", "cannot be read as XML"),
    ],
    ids=range(6),
)
def test_bad_xml_is_refused(run, tmp_path, content, message):
    (tmp_path / "bad.xml").write_text(content, encoding="utf-8")
    with pytest.raises(QgsProcessingException, match=f"'bad.xml'.*{message}"):
        run("detectcurves", INPUT=tmp_path / "bad.xml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('radius="250"', 'radius="0"', "full circle"),
        ('radius="250"', 'radius="NaN"', "no usable number as its radius"),
        ('radius="250"', 'radius="60"', "ends do not fit"),
        ("<Line >", '<Line length="9e9">', "longer than any road"),
        ('rot="ccw"', "", "which way it turns"),
    ],
)
def test_a_damaged_design_is_refused(run, tmp_path, old, new, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("detectcurves", INPUT=landxml(tmp_path, spiral_design().replace(old, new)))


def test_a_huge_file_is_refused_unread(run, tmp_path):
    with (tmp_path / "huge.xml").open("wb") as file:
        file.truncate(60_000_000)
    with pytest.raises(QgsProcessingException, match="over 50 MB"):
        run("detectcurves", INPUT=tmp_path / "huge.xml")


def test_an_as_built_curve_replaces_the_fitted_one(run):
    listed = {"route": ["a", "B"], "start": ["0+290", "0+100"], "end": ["0+520", "0+200"]}
    listed = make_layer({**listed, "radius": [220, 500], "superelev": [0.07, 0.04]})
    results = run("detectcurves", INPUT=road(), CURVE_TABLE=listed)
    found = curves(results.table())
    assert found.loc[0, ["from_km", "to_km", "radius_m", "superelev"]].tolist() == approx(
        [0.29, 0.52, 220, 0.07]
    )
    assert found[["turn", "source"]].to_numpy().tolist() == [
        ["left", "design"],
        ["right", "fitted"],
    ]
    assert "lie on no road and are not used: rows 2" in results.warnings
    assert results.table()["length_km"].sum() == approx(1.4236, abs=0.0002)


def test_a_curve_table_alone_gets_its_tangents(run):
    listed = make_layer(
        {"from_km": [3.0, 1.0], "to_km": [3.1, 1.2], "radius_m": [400, -200], "turn": ["L", None]}
    )
    table = run("detectcurves", INPUT=listed).table()
    assert table["length_km"].tolist() == approx([0.2, 1.8, 0.1])
    assert table["defl_deg"].dropna().tolist() == approx(np.degrees([1, 0.25]), abs=0.001)
    assert table["turn"].tolist() == [None, None, "left"]


def test_overlapping_listed_curves_are_refused(run):
    listed = make_layer({"from_km": [1.0, 1.1], "to_km": [1.2, 1.3], "radius_m": [400, 300]})
    with pytest.raises(QgsProcessingException, match=r"row 2.*inside the curve before"):
        run("detectcurves", INPUT=listed)


def test_the_curves_feed_the_highway_safety_manual(run):
    sections = run("segmentroutes", INPUT=road(aadt=[3000]), LENGTH=2)["OUTPUT"]
    elements = run("detectcurves", INPUT=sections)["OUTPUT"]
    factor = run("hsmpredict", INPUT=sections, CURVES=elements, YEARS=1).table()["cmf_curve"][0]
    # Each curve adds 80.2 / (1.55 × radius in feet) miles of straight road's crashes.
    added_km = 80.2 / 1.55 * 0.3048 * (1 / 200 + 1 / 600) * 1.609344
    assert factor == approx(1 + added_km / 1.4236, rel=0.002)


@pytest.mark.parametrize(
    ("units", "crs", "drawn", "is_converted"),
    [
        ("foot", "EPSG:32637", 30.48, True),
        ("meter", "EPSG:2263", 100 * 3937 / 1200, True),
        ("foot", "EPSG:2263", 100, False),
        ("foot", "EPSG:2136", 100, False),  # Gold Coast feet.
    ],
)
def test_landxml_is_drawn_in_the_unit_of_its_crs(run, tmp_path, units, crs, drawn, is_converted):
    results = run("detectcurves", INPUT=landxml(tmp_path, spiral_design(), "", units), XY_CRS=crs)
    tangent = next(results["OUTPUT"].getFeatures()).geometry()
    assert tangent.length() == approx(drawn)
    assert tangent.vertexAt(0).x() == approx(5e5 * drawn / 100)
    assert ("coordinates were converted" in results.warnings) == is_converted


def test_landxml_is_not_drawn_in_degrees(run, tmp_path):
    results = run("detectcurves", INPUT=landxml(tmp_path, spiral_design()), XY_CRS="EPSG:4326")
    assert not results["OUTPUT"].isSpatial()
    assert "No projected CRS" in results.warnings


def test_a_fault_in_the_chainage_matters_only_to_listed_curves(run):
    # One carriageway beside the other.
    lines = [line_wkt([(0, y), (1000, y)]) for y in (0, 20)]
    roads = make_layer({"road": ["A", "A"], "from_km": [0.0, 0.0], "to_km": [1.0, 1.0]}, lines)
    listed = make_layer({"route": ["A"], "from_km": [0.2], "to_km": [0.3], "radius_m": [900.0]})
    fitted = run("detectcurves", INPUT=roads)
    assert "share a chainage" in fitted.warnings
    assert fitted["VERDICT"] == 0
    assert run("detectcurves", INPUT=roads, CURVE_TABLE=listed)["VERDICT"] == 1
