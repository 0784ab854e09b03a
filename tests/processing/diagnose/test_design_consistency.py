import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsProcessingException, QgsProperty

from blackspot.tests.support import line_wkt, make_layer
from blackspot.tools.made_up_roads import Road, arc, tangent

TEMPORARY = "TEMPORARY_OUTPUT"
FREE = 95.679
# exp(4.561 − 0.0058 × 5729.58 / R), worked by hand.
V85 = {100: 68.627, 200: 81.032, 600: 90.524}


def elements(*shapes, **columns):
    """Each shape is a length in metres, and a radius or None."""
    length, radius = np.array(shapes, dtype=float).T
    end = np.cumsum(length) / 1000
    kind = np.where(np.isnan(radius), "tangent", "curve").astype(object)
    table = {"route": "A", "element": kind, "from_km": end - length / 1000, "to_km": end}
    return make_layer({**table, "length_km": length / 1000, "radius_m": radius, **columns})


@pytest.fixture
def rate(run):
    return lambda layer, **given: run(
        "designconsistency", INPUT=layer, **{"DESIGN_SPEED": 90, **given}
    )


def test_akinyis_check_values(rate):
    road = elements((900, None), (30_500, 662.77), aadt=37_832, v=[91 + 16.959, 91])
    row = rate(road, SPEED_FIELD="v").table().iloc[1]
    assert row[["v85", "v85_vd", "dv85"]].tolist() == approx([91, 1, 16.959], abs=0.0005)
    assert row["df_r"] == approx(0.0309, abs=0.00005)
    assert row[["vd_unfam", "vd_fam"]].tolist() == approx([0.238, 0.242], abs=0.0005)
    crashes = row[["ns_v85_vd", "ns_dv85", "ns_df_r", "ns_unfam", "ns_fam"]].tolist()
    # Her figures are from measures rounded to three decimals, and from 0.0301 for the friction.
    assert crashes == approx([368.9, 502.2, 271.2, 273.6, 274.6], rel=0.002)
    assert row[["r_v85_vd", "r_dv85", "r_df_r", "rating"]].tolist() == [
        "good",
        "fair",
        "good",
        "fair",
    ]


def test_her_mean_curve_alone(rate):
    row = rate(elements((200, 662.77), v=91), SPEED_FIELD="v").table().iloc[0]
    assert row[["dv85", "workload"]].tolist() == approx([FREE - 91, 0.2352], abs=0.0005)


def test_curves_without_chainage_drop_as_between_long_tangents(rate):
    table = rate(make_layer({"radius_m": [1000, 500, 100], "length_km": [0.3, 0.3, 0.1]})).table()
    assert table["dv85"].tolist() == approx([3.13, 6.15, 27.05], abs=0.005)
    assert table["r_dv85"].tolist() == ["good", "good", "poor"]
    assert table["workload"].tolist() == approx([0.221, 0.249, 0.472], abs=0.0005)


def test_a_lone_curve_driven_above_the_free_speed_has_no_drop(rate):
    assert rate(elements((200, 900), v=110), SPEED_FIELD="v").table()["dv85"][0] == 0


def test_her_300_metre_curve_is_poor(rate):
    layer = make_layer({"radius_m": [300, 1025.54], "length_km": 30.5, "aadt": 37_832, "v": 91})
    results = rate(layer, SPEED_FIELD="v")
    row = results.table().iloc[0]
    assert row[["crr", "df_r"]].tolist() == approx([0.4527, -0.088], abs=0.0002)
    assert row["ns_crr"] == approx(381.6, abs=0.1)
    assert row["rating"] == "poor"
    assert "side friction margin is −0.088" in row["reason"]
    assert "two-lane" in results.warnings


def test_the_modelled_speed_at_her_mean_radius_is_her_91(rate):
    assert rate(elements((200, 662.77))).table()["v85"][0] == approx(91, abs=0.005)


def test_a_short_tangent_is_driven_below_the_free_speed(rate):
    table = rate(elements((900, None), (100, 100), (100, None), (100, 200), (900, None))).table()
    peak = np.sqrt((V85[100] ** 2 + V85[200] ** 2) / 2 + 0.85 * 100 * 3.6**2)
    assert table["v85_fwd"].tolist() == approx([FREE, V85[100], peak, V85[200], FREE], abs=0.002)
    assert table["dv85"][[1, 3]].tolist() == approx([FREE - V85[100], FREE - V85[200]], abs=0.002)
    assert table["direction"][[1, 2, 3]].tolist() == ["forward", "both", "backward"]
    assert table["r_dv85"].tolist() == ["good", "poor", "good", "fair", "good"]
    assert table["curve_rank"].dropna().tolist() == [1, 2]
    assert table[["df_r", "crr"]].iloc[0].isna().all()


def test_a_tangent_too_short_to_brake_on_passes_the_speed_on(rate):
    table = rate(elements((200, 600), (10, None), (100, 100))).table()
    assert table["v85_fwd"][1] == approx(V85[600], abs=0.002)
    assert table["v85_back"][1] == approx(np.sqrt(V85[100] ** 2 + 17 * 3.6**2), abs=0.002)
    assert table["dv85"][2] == approx(V85[600] - V85[100], abs=0.002)


def test_the_order_of_rows_and_listing_the_tangents_make_no_difference(rate):
    limits = {"from_km": [0.2, 0.0], "to_km": [0.3, 0.1], "radius_m": [200, 100]}
    listed = rate(elements((100, 100), (40, None), (60, None), (100, 200))).table()
    assert rate(make_layer(limits)).table()["dv85"].tolist() == approx(
        listed["dv85"][[3, 0]].tolist()
    )


def test_routes_and_gaps_do_not_meet(rate):
    layer = elements((500, None), (100, 100), route=["A", "B"])
    assert rate(layer).table()["dv85"].tolist() == approx([0, FREE - V85[100]], abs=0.002)


def test_measured_speeds_replace_modelled_ones_and_stay_apart_from_them(rate):
    first = rate(elements((900, None), (100, 200), v85=[110.0, None]), SPEED_FIELD="v85")
    again = rate(first["OUTPUT"], SPEED_FIELD="v85").table()
    assert again["dv85"].tolist() == approx([0, 110 - V85[200]], abs=0.002)
    assert again["measured"].tolist() == [1, 0]


@pytest.mark.parametrize(
    "given",
    [
        {"DESIGN_SPEED": 80, "DESIGN_SPEED_FIELD": "vd", "SUPERELEVATION_FIELD": "e"},
        {
            "DESIGN_SPEED": QgsProperty.fromField("all"),
            "SUPERELEVATION": QgsProperty.fromField("e"),
        },
    ],
)
def test_design_speed_and_superelevation_from_fields(rate, given):
    layer = elements((100, 200), (100, 200), vd=[60, None], all=[60, 80], e=[0.08, 0.02])
    table = rate(layer, **given).table()
    assert table["v85_vd"].tolist() == approx([V85[200] - 60, V85[200] - 80], abs=0.002)
    demand = V85[200] ** 2 / (127 * 200)
    assert table["df_r"].tolist() == approx(
        [0.13276 - demand + 0.08, 0.11264 - demand + 0.02], abs=1e-5
    )


def test_a_crash_rate_is_rated_apart(rate):
    table = rate(elements((1000, None), aadt=1000, crashes=4, years=2)).table()
    assert table.loc[0, ["r_rate", "rating"]].tolist() == ["poor", "good"]
    assert table["crash_rate"][0] == approx(4 / 0.73)


@pytest.mark.parametrize(
    ("columns", "given", "message"),
    [
        ({"superelev": 6.0}, {}, "6% is 0.06"),
        ({}, {"DESIGN_SPEED": None}, "Give the design speed"),
        ({"element": "crest"}, {}, "is vertical"),
        ({"radius_m": 0.0}, {}, "no radius for a curve"),
        ({"length_km": -0.1}, {}, "'length_km', row .* is negative"),
    ],
)
def test_bad_input(rate, columns, given, message):
    with pytest.raises(QgsProcessingException, match=message):
        rate(elements((100, 200), **columns), **given)


def test_from_lines_to_sections_on_two_carriageways(run, rate, tmp_path):
    bent = Road([tangent(950), arc(100, 40), tangent(980)]).vertices(5)
    easy = Road([tangent(670), arc(900, 40), tangent(702)]).vertices(5) + np.array([0, 60])
    columns = {"route": "<i>A", "a": [0, 0], "b": [2, 2], "aadt": 2000}
    roads = make_layer(columns, [line_wkt(bent), line_wkt(easy)])
    sections = run("segmentroutes", INPUT=roads, FROM_FIELD="a", TO_FIELD="b")["OUTPUT"]
    found = run("detectcurves", INPUT=sections)["OUTPUT"]
    results = rate(
        found,
        SECTIONS=sections,
        OUTPUT_SECTIONS=TEMPORARY,
        REPORT=tmp_path / "r.html",
        SUPERELEVATION=0.06,
    )
    table = results.table("OUTPUT_SECTIONS").sort_values(["rating", "from_km"])
    assert table["rating"].tolist() == ["good", "good", "poor", "poor"]
    assert table["n_poor"].tolist() == [0, 0, 1, 0]
    assert table["poor_pct"].tolist() == approx([0, 0, 5, 2], abs=0.2)
    assert table["dv85"].max() == approx(FREE - V85[100], abs=0.2)
    assert table["ns_dv85"].sum() == approx(results.table()["ns_dv85"].sum())
    assert (results["N_GOOD"], results["N_FAIR"], results["N_POOR"]) == (1, 0, 1)
    legend = [item.label() for item in results["OUTPUT"].renderer().legendSymbolItems()]
    assert legend[:3] == ["Poor: redesign", "Fair: warn", "Good"]
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "speed drops by 27 km/h" in report
    assert "<i>" not in report
