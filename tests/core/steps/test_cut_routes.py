import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapely.geometry import LineString

from blackspot.core.choices import Method
from blackspot.core.monitor import Monitor
from blackspot.core.python.frames import layer_of
from blackspot.core.python.proj import PyprojProjection, crs_of
from blackspot.core.settings import Cutting
from blackspot.core.steps.cut_routes import cut_routes
from blackspot.tests.core.builders import GEOD
from blackspot.tests.core.steps.corridors import frame, layer


def test_posts_give_the_chainage_and_the_ground_gives_the_length():
    roads = layer([[(0, 0), (0, 1_940)]], route=["A1"], aadt=[500])
    posts = layer([(5, 0), (5, 940), (5, 1_940)], km=[12, 13, 14])
    cut = cut_routes(roads, posts, Cutting(method=Method.POST_TO_POST), Monitor())
    assert cut.sections.frame["from_km"].tolist() == approx([12, 13])
    assert cut.sections.frame["length_km"].tolist() == approx([0.94, 1], abs=1e-5)


def test_a_fault_in_the_roads_is_tied_to_its_sections():
    monitor = Monitor()
    roads = layer([[(0, 0), (0, 2_000)], [(900, 0), (900, 41)]], route=["A1", "B2"])
    cut = cut_routes(roads, None, Cutting(), monitor)
    (stub,) = monitor.findings
    assert (stub.code, stub.step, list(stub.rows), list(stub.sections)) == (
        "stub",
        "roads",
        [1],
        [2],
    )
    assert "MIN_LENGTH" in cut.problems.frame["problem"][0]


def test_a_road_across_the_antimeridian_does_not_go_round_the_globe():
    ends = [(179.99, -16.8), (-179.99, -16.8)]
    roads = layer_of(frame([ends]), "roads", crs_of(4326), PyprojProjection(), Monitor())
    cut = cut_routes(roads, None, Cutting(length=0.5), Monitor())
    assert cut.length_km == approx(GEOD.geometry_length(LineString(ends)) / 1000, abs=1e-5)
    assert np.abs(cut.sections.lines().xy[:, 0]) == approx(180, abs=0.011)


@given(
    st.lists(st.tuples(st.integers(200, 3_000), st.integers(100, 9_000)), min_size=1, max_size=4),
    st.floats(0.3, 2),
)
def test_cutting_keeps_the_length_and_the_vehicle_kilometres(links, length):
    metres, aadt = np.array(links).T
    ends = np.append(0, np.cumsum(metres))
    roads = layer([[(0, a), (0, b)] for a, b in zip(ends, ends[1:])], route="A1", aadt=aadt)
    sections = cut_routes(roads, None, Cutting(length=length), Monitor()).sections.frame
    assert sections["length_km"].sum() == approx(metres.sum() / 1000, rel=1e-4)
    assert sections["length_km"] @ sections["aadt"] == approx(metres @ aadt / 1000, rel=1e-4)
