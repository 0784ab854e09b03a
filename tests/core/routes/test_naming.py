import numpy as np

from blackspot.core.routes.naming import all_unnamed, route_codes
from blackspot.tests.core.builders import build, east, lines


def test_ids_are_ordered_by_their_numbers():
    code, ids = route_codes(np.array(["A10", None, "B1", "A2", "A10"], dtype=object))
    assert (code.tolist(), ids) == ([2, 0, 3, 1, 2], ["", "A2", "A10", "B1"])


def test_one_real_id_makes_a_layer_named():
    assert all_unnamed(["", "unnamed 12"])
    assert not all_unnamed(["unnamed 1", "unnamed road"])


def test_the_longest_road_is_named_first_and_its_carriageways_share_the_name():
    links = lines(east(0, 500, 5_000), east(0, 900), east(50, 850, 20), east(0, 999, -5_000))
    _, problems = build(links, [None, None, None, "A1"])
    assert problems.route.tolist() == ["unnamed 2", "unnamed 1", "unnamed 1", "A1"]


def test_the_distant_parts_of_one_row_share_a_name():
    routes, _ = build(lines(east(0, 500), east(0, 400, 5_000), owner=[0, 0]), None)
    assert routes.names.tolist() == ["unnamed 1", "unnamed 1"]
