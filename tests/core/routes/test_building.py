import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.routes.building import read_chainage
from blackspot.core.units import Unit
from blackspot.tests.core.builders import (
    ORIGINS,
    build,
    east,
    geodesic_length,
    jumbled,
    lines,
    listed,
    near,
    run_limits,
    table,
    winding_roads,
)


@given(winding_roads(), st.sampled_from(list(ORIGINS.values())), st.data())
def test_links_in_any_order_make_one_run_of_their_geodesic_length(shapes, origin, data):
    routes, problems = build(lines(*data.draw(jumbled(shapes)), origin=origin))
    assert run_limits(routes) == near([(0, geodesic_length(shapes, origin) / 1000)], 1e-7)
    assert sorted(routes.pieces["row"]) == list(range(len(shapes)))
    assert listed(problems) == []


@given(winding_roads(), st.data())
def test_without_chainage_only_links_that_all_point_one_way_decide_the_direction(shapes, data):
    links = data.draw(jumbled(shapes))
    vertices = [shapes[0][0], *(shape[1] for shape in shapes)]
    all_turned = all(link[0, 0] > link[1, 0] for link in links)
    assert build(lines(*links))[0].lines.xy == near(vertices[::-1] if all_turned else vertices)


@given(winding_roads(), st.data())
def test_with_chainage_neither_the_order_nor_the_direction_of_links_matters(shapes, data):
    marked = [np.column_stack([shape, (n / 2, n / 2 + 0.5)]) for n, shape in enumerate(shapes)]
    links = np.array(data.draw(jumbled(marked)))
    by_m = build(lines(*links[:, :, :2], m=links[:, :, 2].ravel()))
    by_fields = build(lines(*links[:, :, :2]), limits=np.sort(links[:, :, 2]))
    for routes, _ in (by_m, by_fields):
        assert routes.lines.xy == near([shapes[0][0], *(shape[1] for shape in shapes)])
        assert routes.km == near(np.arange(len(shapes) + 1) / 2)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ({"limits": [(20, 21)]}, (20, 21)),
        ({}, (5, 6)),
        ({"unit": Unit.MILES}, (8.04672, 9.656064)),
        ({"use_m": False}, (0, 0.9)),
    ],
)
def test_fields_come_before_m_and_m_before_distance(source, expected):
    assert run_limits(build(lines(east(0, 900), m=[5, 6]), **source)[0]) == near([expected])


def test_m_that_is_zero_throughout_is_not_chainage():
    assert run_limits(build(lines(east(0, 900), m=[0, 0]))[0]) == near([(0, 0.9)])


def test_routes_that_touch_stay_apart_and_come_in_natural_order():
    routes, _ = build(lines(east(0, 500), east(500, 800)), ["A10", "A2"])
    assert routes.names.tolist() == ["A2", "A10"]
    assert run_limits(routes) == near([(0, 0.3), (0, 0.5)])


@pytest.mark.parametrize(
    ("second", "limits", "problem"),
    [
        (east(1_500, 2_500), (1.5, 2.5), "Gap"),
        (east(1_000, 2_000), (5, 6), "Jump"),
        (east(0, 900, 30), (0.1, 1), "carriageways"),
    ],
)
def test_each_break_starts_a_run_and_is_explained(second, limits, problem):
    routes, problems = build(lines(east(0, 1_000), second), limits=[(0, 1), limits])
    assert run_limits(routes) == near([(0, 1), limits])
    assert [problem in text for text in listed(problems)] == [True]


@pytest.mark.parametrize(
    ("shape", "source", "message"),
    [
        (east(5, 5), {}, "no line with any length"),
        (east(0, 900), {"from_field": "id"}, "both"),
        (east(0, 900), {"limits": [(3, 3)]}, "no link a length"),
        (east(0, 900), {"limits": [(0, 900)]}, "is 1 m on the ground"),
    ],
)
def test_a_road_that_cannot_be_measured_is_refused(shape, source, message):
    with pytest.raises(BlackspotError, match=message):
        build(lines(shape), **source)


def test_chainage_is_read_as_km_and_a_bad_value_is_named():
    found = read_chainage(table(at=["12+345", None, "7.5"]), "at", Unit.KILOMETRES)
    assert found == near([12.345, np.nan, 7.5])
    with pytest.raises(BlackspotError, match="row 2: 'bridge'"):
        read_chainage(table(at=["1+000", "bridge"]), "at", Unit.KILOMETRES)
