import numpy as np

from blackspot.core.alignment.trace import plan_trace
from blackspot.tests.core.builders import GEOD, degrees, everywhere, lines, near


@everywhere
def test_the_plan_turns_as_the_geodesics_do_and_left_is_positive(origin):
    shape = [(-900, 0), (-300, 100), (200, 600), (900, 500), (1_200, -200), (1_900, -300)]
    corners = degrees(shape, origin)
    ahead, back, metres = GEOD.inv(*corners[:-1].T, *corners[1:].T)
    left = (back[:-1] - ahead[1:]) % 360 - 180
    road = lines(shape, origin=origin)
    trace = plan_trace(road.vertex_part, road.odometer, road.ground)
    assert np.diff(trace.s) == near(metres)
    assert np.degrees(np.diff(np.diff(trace.y) / np.diff(trace.s))) == near(left, 1e-3)
