import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.core.choices import Method
from blackspot.core.routes.also_on import LIMITS, read_also_on, write_also_on
from blackspot.tests.core.builders import east
from blackspot.tests.core.routes.cuts import arc, cut, winding

A1, B2 = east(0, 6_000), [(1_300, -1_000), (1_300, 0), (3_300, 0), (3_300, 1_000)]
KEEP = {"method": Method.KEEP_FEATURES}


def test_shared_road_gives_the_other_routes_chainage():
    made = cut([A1, B2[::-1]], ["A1", "B2"], [(0, 6), (50, 54)], aadt=[900, 900])
    assert made.km == approx(8, abs=1e-4)
    assert made.sections["also_on"].dropna().tolist() == [
        "B2 52.3..53 = 2..1.3",
        "B2 51.3..52.3 = 3..2",
        "B2 51..51.3 = 3.3..3",
    ]
    assert made.codes(0) == {"road_shared"}


@pytest.mark.parametrize("seed", range(6))
def test_routes_on_one_line_with_other_vertices_count_once(seed):
    road, generator = winding(seed, 8), np.random.default_rng(seed)
    shapes, spurs_m = [road], 0
    for side in (1, -1):
        first = generator.integers(5, 100)
        shared = road[first : first + generator.integers(10, 90)]
        inside = (shared[1:] + shared[:-1]) / 2
        finer = np.insert(shared, np.arange(1, len(shared)), inside, axis=0)
        spur = finer[-1] + (0, side * 1_500)
        shapes.append(np.vstack([finer, spur])[:: generator.choice([1, -1])])
        spurs_m += 1_500
    made = cut(shapes, ["A1", "B2", "C3"])
    assert made.km == approx(8 + spurs_m / 1000, abs=0.004)
    assert made.codes() == set()


def test_a_route_that_shares_a_rings_seam_counts_once():
    made = cut([arc(0, 0, 1_000), arc(0, 0, 1_000, -40, 40)], ["R1", "B2"])
    assert made.km == approx(72 * np.sin(np.radians(5)), abs=0.001)


@pytest.mark.parametrize(
    "other",
    [east(0, 6_000, 4), east(0, 6_000, 2), [(0, -60), (6_000, 60)], [(900, 0), (3_000, 20)]],
    ids=["carriageway", "lane", "shallow crossing", "slip road"],
)
def test_roads_that_are_only_near_stay_apart(other):
    made = cut([A1, other], ["A1", "B2"])
    assert made.km == approx(6 + np.hypot(*np.subtract(*other)) / 1000, abs=1e-4)
    assert "also_on" not in made.sections


def test_kept_features_stay_whole_and_are_marked():
    made = cut([A1, B2, east(0, 900, 5_000)], ["A1", "B2", "C3"], settings=KEEP)
    assert made.sections["length_km"].tolist() == approx([6, 4, 0.9], abs=1e-4)
    assert [label[:2] for label in made.touched("road_twice")] == ["A1", "B2"]


def test_shared_road_stays_with_the_busier_route_and_a_conflict_is_marked():
    made = cut([A1, B2], ["A1", "B2"], aadt=[1_000, 4_000])
    assert made.sections.groupby("route")["length_km"].sum().tolist() == approx([4, 4], abs=1e-4)
    assert made.touched("traffic_conflict") == ["B2 1+000–2+000", "B2 2+000–3+000"]


def test_a_route_with_no_count_takes_that_of_the_road_it_shares():
    made = cut([A1, B2], ["A1", "B2"], aadt=[np.nan, 4_000])
    assert made.sections["aadt"][made.sections["also_on"].notna()].tolist() == [4_000] * 2


@pytest.mark.parametrize("limits", [None, [(0, 2), (2, 0)]])
@pytest.mark.parametrize(
    ("back", "settings"),
    [(east(2_000, 0), {}), (east(2_000, 0), KEEP), ([(2_000, 0), (700, 0), (0, 0)], {})],
)
def test_the_two_directions_add_up(back, settings, limits):
    made = cut([east(0, 2_000), back], limits=limits, settings=settings, aadt=[3_000, 5_000])
    assert (made.km, made.codes()) == (approx(2, abs=1e-4), set())
    assert made.sections["aadt"].to_numpy() == approx(8_000)


def test_directions_that_are_cut_at_other_places_add_up_by_length():
    shapes = [east(0, 2_000), east(2_000, 500), east(500, 0)]
    made = cut(shapes, aadt=[3_000, 3_400, 2_000])
    assert sorted(made.sections["aadt"]) == approx([5_700, 6_400], abs=0.1)


@pytest.mark.parametrize(
    ("back", "columns", "aadt", "doubts"),
    [
        (east(2_000, 0), {"aadt": [4_000, 4_000]}, 4_000, set()),
        (east(2_000, 0), {"aadt": [4_000, 4_000], "sens": [1, 2]}, 4_000, {"traffic_conflict"}),
        (east(0, 2_000), {"aadt": [3_000, 5_000], "Dir": ["N", "S"]}, 8_000, set()),
        (east(0, 2_000), {"aadt": [3_000, 5_000]}, 5_000, {"traffic_conflict"}),
    ],
)
def test_a_copy_is_the_other_direction_only_on_evidence(back, columns, aadt, doubts):
    made = cut([east(0, 2_000), back], **columns)
    assert (set(made.sections["aadt"]), made.codes()) == ({aadt}, doubts)


DOUBLE = [east(0, 2_000), east(2_000, 4_000), east(4_000, 7_000)]
DOUBLE += [[(2_000, -1_000), (2_000, 0)], [(4_000, 0), (4_000, 1_000)]]


@pytest.mark.parametrize("double", ["B2;A1", "a 1; B2", "A1/B2"])
def test_a_link_with_two_ids_carries_both_routes_chainage_on(double):
    made = cut(DOUBLE, ["A1", double, "A1", "B2", "B2"])
    assert made.km == approx(9, abs=1e-4)
    assert made.sections["label"].tolist()[-2:] == ["B2 0+000–1+000", "B2 3+000–4+000"]
    assert "B2 1..2 = 2..3" in made.sections["also_on"][2]
    assert made.codes(0) == {"road_shared"}


@pytest.mark.parametrize("settings", [{}, KEEP])
def test_a_link_with_two_ids_belongs_to_the_route_whose_chainage_it_has(settings):
    limits = [(0, 2), (71, 73), (4, 7), (70, 71), (73, 74)]
    made = cut(DOUBLE, ["A1", "A1;B2", "A1", "B2", "B2"], limits, settings=settings)
    shared = made.sections.dropna(subset=["also_on"]).iloc[0]
    assert (shared["route"], shared["from_km"], made.km) == ("B2", 71, approx(9, abs=1e-4))
    assert shared["also_on"].startswith("A1 2..")
    assert made.codes(0) == {"road_shared"}


@pytest.mark.parametrize("name", ["BR-116/RS", "1/2"])
def test_a_stroke_within_an_id_does_not_split_it(name):
    made = cut([east(0, 900, north) for north in (0, 900, 1_800)], [name, "1", "2"])
    assert name in set(made.sections["route"])


def test_also_on_is_read_as_it_was_written():
    rows = [(0, "A 1;B", -0.5, 2.25, 7, 4.25), (0, "E 40", *[np.nan] * 4), (2, "7", 1, 2, 3, 4)]
    entries = pd.DataFrame(rows, columns=["section", "route", *LIMITS])
    found = read_also_on(write_also_on(entries, 3))
    assert found[["section", "route"]].to_numpy().tolist() == [list(row[:2]) for row in rows]
    assert found[LIMITS].to_numpy() == approx(entries[LIMITS].to_numpy(dtype=float), nan_ok=True)


def sound_network(seed):
    """Routes that cross and touch, in links of any length, order and direction."""
    generator, shapes, routes, limits = np.random.default_rng(seed), [], [], []
    origin = np.zeros(2)
    for number in range(generator.integers(1, 6)):
        turn, step_m = generator.uniform(0, 2 * np.pi), generator.choice([20, 100, 700])
        rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        road = winding(generator.integers(1e6), generator.integers(3, 25), step_m) @ rotation
        road += origin
        origin, scale = road[generator.integers(len(road))], generator.uniform(0.95, 1.05)
        ends = np.unique([0, *generator.integers(0, len(road), 6), len(road) - 1])
        for first, last in zip(ends, ends[1:]):
            shapes.append(road[first : last + 1][:: generator.choice([1, -1])])
            routes.append(f"R{number}")
            limits.append(np.round(np.array([first, last]) * step_m * scale / 1000, 3))
    return shapes, routes, limits if seed % 2 else None


@pytest.mark.parametrize("seed", range(12))
def test_a_sound_network_keeps_its_length_and_raises_no_doubt(seed):
    shapes, routes, limits = sound_network(seed)
    made = cut(shapes, routes, limits)
    drawn_m = sum(np.hypot(*np.diff(shape, axis=0).T).sum() for shape in shapes)
    assert (made.km, made.codes()) == (approx(drawn_m / 1000, rel=1e-4), set())
