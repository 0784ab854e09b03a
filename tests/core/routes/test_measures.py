import numpy as np
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.routes import measures
from blackspot.tests.core.builders import build, east, lines, listed, near, no_problems, run_limits

ROAD = [(0, 0), (100, 0), (400, 0), (1_000, 0)]


def test_a_shapefiles_no_measure_is_not_m():
    links = lines(*[east(0, 100)] * 3, m=[0, 1, 0, -1e39, np.nan, 1])
    assert measures.has_measures(links).tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("m", "expected", "faults"),
    [
        ([0, 200, 300, 1_000], [0, 0.2, 0.3, 1], 0),
        ([0, np.nan, 600, 1_000], [0, 0.15, 0.6, 1], 0),
        ([0, 700, 300, 1_000], [0, 0.1, 0.4, 1], 1),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_m_is_made_to_rise_and_is_mended_by_distance(m, expected, faults, way):
    problems = no_problems()
    found = measures.from_m_values(lines(ROAD[::way], m=m[::way]), 0.001, problems)
    assert found.xy == near(ROAD)
    assert found.m == near(expected)
    assert len(listed(problems)) == faults


def test_a_lone_link_starts_at_its_from_even_if_that_is_the_greater():
    routes, problems = build(lines(ROAD), limits=[(6, 5)])
    assert routes.lines.xy == near(ROAD[::-1])
    assert routes.km == near([5, 5.6, 5.9, 6])
    assert listed(problems) == ["From is greater than to"]


@pytest.mark.parametrize(
    ("to_km", "expected"), [(1.5, [(0, 0.4), (0.9, 1.5)]), (1, [(0, 0.4), (0.4, 1)])]
)
def test_a_gap_in_a_feature_is_numbered_only_if_its_limits_allow_for_it(to_km, expected):
    routes, _ = build(lines(east(900, 1_500), east(0, 400), owner=[0, 0]), limits=[(0, to_km)])
    assert run_limits(routes) == near(expected)


def test_limits_that_do_not_fit_the_line_are_listed():
    assert listed(build(lines(ROAD), limits=[(0, 3)])[1]) == [
        "From and to do not fit the link's length"
    ]


@pytest.mark.parametrize(("scale", "warnings"), [(0.94, 0), (1.609344, 1), (1 / 1.609344, 1)])
def test_miles_taken_for_km_are_queried(scale, warnings):
    monitor = Monitor()
    measures.check_scale(scale, "M", monitor)
    assert len(monitor.warnings) == warnings


@pytest.mark.parametrize("scale", [0.001, 1_000])
def test_metres_taken_for_km_are_refused(scale):
    with pytest.raises(BlackspotError, match="on the ground"):
        measures.check_scale(scale, "M", Monitor())
