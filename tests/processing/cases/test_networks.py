import numpy as np
import pytest
from pytest import approx

from blackspot.tests.support import layer_of, line_wkt, make_layer


def located(play, case):
    """The results, and each crash's metres east of the case's origin."""
    results = play(f"networks/{case}", LOCATED="TEMPORARY_OUTPUT")
    points = [crash.geometry().asPoint() for crash in layer_of(results["LOCATED"]).getFeatures()]
    return results, np.array([point.x() - 500_000 for point in points])


def test_road_shared_by_two_routes_counts_once_with_the_crashes_of_both(play):
    results = play("networks/concurrent-routes")
    sections = results.table()
    assert sections["length_km"].sum() == approx(6, abs=0.001)
    shared = sections[sections["also_on"].notna()]
    assert shared["also_on"].tolist() == ["B2 1..2 = 1..2", "B2 2..3 = 2..3"]
    assert shared[["crashes", "aadt"]].to_numpy().tolist() == [[6, 5000], [6, 5000]]
    assert "other_route" not in results.codes(0)


@pytest.mark.parametrize("ending", ["shp", "geojson"])
def test_either_routes_chainage_finds_shared_road_after_a_file(run, tmp_path, ending):
    lines = [[(0, 0), (4_000, 0)], [(3_000, 1_000), (3_000, 0), (1_000, 0), (1_000, -500)]]
    columns = {"route": ["A1", "B2"], "a": [0, 50], "b": [4, 53.5]}
    wkt = [line_wkt(np.add(line, (500_000, 1_000_000))) for line in lines]
    roads, path = make_layer(columns, wkt, "EPSG:32637"), tmp_path / f"sections.{ending}"
    run("segmentroutes", INPUT=roads, FROM_FIELD="a", TO_FIELD="b", OUTPUT=path)
    crashes = {"route": ["A1", "B2", "B2", "B2"], "km": [1.4, 51.2, 52.9, 53.2], "year": 2021}
    results = run(
        "joincrashes", INPUT=path, CRASHES=make_layer(crashes), LOCATED="TEMPORARY_OUTPUT"
    )
    located = results.table("LOCATED")
    assert located["route"].tolist() == ["A1", "A1", "A1", "B2"]
    assert located["at_km"].tolist() == approx([1.4, 2.8, 1.1, 53.2], abs=0.001)


def test_directed_links_add_their_traffic(play):
    results = play("networks/directed-links-stacked")
    assert results.table()["aadt"].tolist() == [8000, 8000]
    assert "directions_added" in results.codes(0)
    assert results["VERDICT"] == 0


def test_a_link_with_no_heights_leaves_its_neighbours_alone(play):
    results = play("networks/flat-link-spoils-neighbour")
    measured = results.table()[["grade_avg", "rise_fall", "sight_min"]].to_numpy(dtype=float)
    assert measured[[0, 2]] == approx(np.array([[1, 10, 800]] * 2), abs=0.02)
    assert np.isnan(measured[1, :2]).all()
    assert results["VERDICT"] == 0


def test_m_that_is_out_of_scale_is_taken_from_the_neighbours(play):
    results = play("networks/m-values-out-of-scale")
    assert results.table()["to_km"].tolist() == approx(range(1, 26))
    assert "M values do not fit" in results.warnings
    assert results["VERDICT"] == 0


def test_the_sections_of_a_misfit_link_carry_its_finding(play):
    results = play("networks/misfit-link-tops-ranking")
    sections = results.table()
    is_marked = sections["caution"].fillna("").str.contains("chainage_misfit")
    assert sorted(sections["from_km"][is_marked]) == approx(range(10))
    assert "chainage_scale" not in results.codes()


def test_a_part_that_leaves_another_near_its_end_carries_the_chainage_on(play):
    results, east = located(play, "multipart-joins-near-start")
    assert east == approx([500, 2500, 4900], abs=25)
    assert not {"route_broken", "stub"} & set(results.codes(0))


def test_a_parallel_road_is_numbered_from_its_own_posts(play):
    results, east = located(play, "parallel-road-takes-posts")
    assert east == approx([1500, 2800], abs=2)
    assert "post_unused" not in results.codes(0)


def test_a_ramp_takes_none_of_the_main_roads_crashes(play):
    results = play("networks/ramp-takes-mainline-crashes")
    sections = results.table().set_index("label")
    assert sections.loc["A1 2+000–3+000", ["crashes", "aadt"]].tolist() == [2, 5000]
    assert sections["crashes"][sections["aadt"] == 400].tolist() == [0]
    assert not {"carriageways", "shared_chainage"} & set(results.codes())


def test_a_ring_road_is_numbered_from_its_first_post(play):
    results = play("networks/ring-road-seam")
    assert results.table()["from_km"].tolist() == approx(range(6), abs=1e-6)
    assert results.table()["to_km"].max() == approx(6, abs=0.002)
    assert results.table()["crashes"].tolist() == [1, 0, 0, 1, 0, 2]


def test_roundabouts_do_not_stretch_the_chainage(play):
    results, east = located(play, "roundabouts-stretch-chainage")
    assert east == approx([500, 4200, 7500], abs=5)
    assert not {"route_broken", "stub", "carriageways"} & set(results.codes(0))


def test_a_stray_vertex_is_left_out_and_named(play):
    results = play("networks/stray-vertex", PROBLEMS="TEMPORARY_OUTPUT")
    assert results["LENGTH_KM"] == approx(40, abs=0.01)
    (detail,) = results.table("PROBLEMS")["detail"]
    assert "the vertex at 0, 0" in detail
    assert results["VERDICT"] == 0


def test_a_link_with_two_refs_is_part_of_its_route(play):
    results = play("networks/two-refs-on-one-link")
    assert results.table()["route"].tolist() == ["BR-116"] * 6
    assert results.table()["crashes"].tolist() == [1, 0, 1, 1, 0, 1]
    assert "other_route" not in results.codes(0)
