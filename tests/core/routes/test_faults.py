"""Strays, misfits, restarts, rings, roundabouts and ramps, and sound roads that resemble them."""

import numpy as np
import pytest
from pytest import approx

from blackspot.core.choices import Method
from blackspot.tests.core.builders import build, east, lines, near, run_limits
from blackspot.tests.core.routes.cuts import arc, cut

FINE = [(x, 0) for x in range(1_000, 5_001, 100)]


@pytest.mark.parametrize(
    "shape",
    [
        [*FINE[:20], (3_000, 900), *FINE[20:]],
        [*FINE[:20], (-300_000, 70_000), (-300_000, 70_000), *FINE[20:]],
        [*FINE[:20], (90_000, 70_000), (90_050, 70_000), (90_090, 70_020), *FINE[20:]],
        [*FINE[:9], (3_000, 9_000), *FINE[9:30], (3_000, -9_000), *FINE[30:]],
        [FINE[0], (3_000, 100_000), FINE[-1]],
        [*FINE, (400_000, 0)],
        [(0, 400_000), *FINE],
    ],
)
def test_stray_vertices_are_left_out(shape):
    made = cut([shape])
    assert (made.km, made.codes(0)) == (approx(4, abs=1e-4), {"stray_vertex"})


@pytest.mark.parametrize(
    "shapes",
    [
        [[(0, 0), (700, 20), (0, 40), (700, 60), (0, 80)]],
        [[(0, 0), (30_000, 0), (30_000, 500), (0, 500)]],
        [[(5, 0), (300_000, 0)]],
        [[*FINE, (60_000, 0)], east(60_000, 61_000)],
    ],
    ids=["hairpins", "U", "one long line", "a long straight that leads on"],
)
def test_long_straights_are_no_strays(shapes):
    assert cut(shapes).codes(0) == set()


def test_a_long_last_step_is_kept_and_doubted():
    made = cut([[*FINE, (5_000, 60_000)]])
    assert (made.km, made.codes()) == (approx(64, abs=0.001), {"doubtful_vertex"})


@pytest.mark.parametrize("middle", [(2, 50), (2, 0.5), (20, 5), (2, 2), (0, 0)])
@pytest.mark.parametrize("way", [1, -1])
def test_a_mistyped_limit_is_taken_from_the_neighbours(middle, way):
    shapes = [east(0, 2_000), east(2_000, 5_000)[::way], east(5_000, 8_000)]
    made = cut(shapes, limits=[(0, 2), middle, (5, 8)])
    assert made.starts() == near([(1000 * km, 0) for km in range(8)], 0.01)
    assert made.codes() == set()


@pytest.mark.parametrize("district_km", [(4, 4), (4, 6, 2), (6, 4)])
@pytest.mark.parametrize("seed", range(3))
def test_a_numbering_that_restarts_is_named_and_kept(district_km, seed):
    starts = [km for length in district_km for km in range(0, length, 2)]
    ways = np.random.default_rng(seed).choice([1, -1], len(starts)) if seed else [1] * len(starts)
    shapes = [east(2_000 * at, 2_000 * at + 2_000)[::way] for at, way in enumerate(ways)]
    made = cut(shapes, limits=[(km, km + 2) for km in starts])
    along = made.sections["from_km"][np.argsort(made.starts()[:, 0])]
    expected = [km for length in district_km for km in range(length)]
    # The third district is one link, with no neighbour to show which way it runs.
    assert along.tolist()[:10] == approx(expected[:10])
    assert made.codes() == {"chainage_restarts"}


def test_posts_that_restart_are_followed():
    posts = [(1000 * at, 5, at % 5) for at in range(10)]
    made = cut([east(0, 10_000)], posts=posts)
    assert made.sections["from_km"][np.argsort(made.starts()[:, 0])].tolist() == approx(
        [*range(5)] * 2, abs=1e-4
    )
    assert made.codes() == {"chainage_restarts"}


def test_carriageways_mark_both_lines_only_where_they_are_two():
    made = cut([east(0, 5_000), east(1_000, 3_000, 30)], limits=[(0, 5), (1, 3)])
    assert made.touched("carriageways") == [
        f"A1 {km}+000–{km + 1}+000{side}" for km in (1, 2) for side in ("", " (2)")
    ]


def test_every_section_of_a_branch_is_marked_and_no_other():
    branch = [[(3_000, 0), (3_000, 1_000)], [(3_000, 1_000), (3_000, 2_000)]]
    made = cut([east(0, 8_000), *branch])
    assert made.touched("chainage_invented") == ["A1 10+000–11+000", "A1 9+000–10+000"]


def test_a_kept_feature_of_41_m_is_marked():
    shapes = [east(0, 1_000), east(1_000, 1_041), east(1_041, 2_000)]
    made = cut(shapes, settings={"method": Method.KEEP_FEATURES})
    assert made.touched("stub") == ["A1 1+000–1+041"]


@pytest.mark.parametrize("first_km", [0, 100])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("seam", [0, 120, 150])
def test_a_ring_is_numbered_from_its_first_post_wherever_its_line_starts(seam, way, first_km):
    radius = 6_000 / (72 * np.sin(np.radians(5)))
    places = arc(0, 0, radius, 0, 300, 60)
    posts = [(*place, first_km + at) for at, place in enumerate(places)]
    made = cut([arc(0, 0, radius, seam, seam + 360)[::way]], posts=posts)
    assert made.sections["from_km"].tolist() == approx(first_km + np.arange(6), abs=1e-4)
    assert made.starts() == near(places, 0.1)
    assert made.codes(0) == set()


@pytest.mark.parametrize("ring_id", ["A1", None])
@pytest.mark.parametrize("arcs", [[(90, 450)], [(0, 180), (180, 270), (270, 360)]])
def test_a_route_runs_through_a_roundabouts_centre(arcs, ring_id):
    ring = [arc(1_500, 0, 25, *limits) for limits in arcs]
    shapes = [east(0, 1_475), east(1_525, 3_000), [(1_500, -1_000), (1_500, -25)], *ring]
    made = cut(shapes, ["A1", "A1", "B2", *[ring_id] * len(ring)])
    assert made.sections["length_km"].tolist() == approx([1, 1, 1, 1], abs=1e-3)
    assert made.codes(0) == {"road_mended"}


def test_a_large_ring_stays_and_the_route_goes_half_round():
    made = cut([east(0, 1_900), east(2_100, 4_000), arc(2_000, 0, 100, 90, 450)])
    half_km = 0.1 * 36 * np.sin(np.radians(5))
    assert made.km == approx(3.8 + 2 * half_km, abs=1e-4)
    assert made.sections["to_km"][3] == approx(4)


def test_a_branch_in_a_feature_does_not_squeeze_its_chainage():
    links = lines(east(0, 5_000), [(2_000, 0), (2_000, 800)], owner=[0, 0])
    routes, _ = build(links, limits=[(0, 5)])
    assert run_limits(routes) == near([(0, 5), (6, 6.8)])
    assert routes.lines.lengths == near([5_000, 800], 0.01)


MAIN = [east(0, 2_000), [(2_000, 0), (2_800, 600), (6_000, 600)]]


@pytest.mark.parametrize(
    "limits", [None, [(0, 2), (2, 6.2), (np.nan,) * 2], [(0, 2), (2, 6.2), (2, 2.2)]]
)
def test_a_ramp_that_runs_straight_on_is_not_the_route(limits):
    made = cut([*MAIN, east(2_000, 2_200)], limits=limits, aadt=[5_000, 5_000, 400])
    assert made.sections["aadt"].tolist() == [5_000] * 7 + [400]


def test_a_ramp_does_not_take_the_main_roads_close_posts():
    posts = [(100 * at, 8, at / 10) for at in range(41)]
    made = cut([east(0, 4_000), [(2_000, 0), (2_500, -90)]], posts=posts)
    assert made.sections["from_km"].tolist() == approx([0, 1, 2, 3, 5], abs=1e-6)


def test_two_carriageways_with_their_own_ids_still_share_posts():
    posts = [(1000 * at, 5 if at % 3 else 25, 40 + at) for at in range(7)]
    made = cut([east(0, 6_000), east(0, 6_000, 30)], ["E", "W"], posts=posts)
    assert made.sections["from_km"].tolist() == approx([*range(40, 46)] * 2, abs=1e-4)
