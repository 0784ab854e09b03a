import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from blackspot.tests.core.builders import arrays, build, east, lines, near, winding_roads


def test_chainage_is_stretched_over_a_short_kilometre():
    routes, _ = build(lines(east(0, 940), east(940, 1_940)), limits=[(12, 13), (13, 14)])
    run = np.zeros(4, dtype=int)
    assert routes.chainage_at(run, np.array([0, 470, 940, 1_440])) == near([12, 12.5, 13, 13.5])
    assert routes.distance_at(run, np.array([11, 12.5, 13.5, 15])) == near([0, 470, 1_440, 1_940])


@given(winding_roads(), st.floats(0, 1))
def test_chainage_to_distance_and_back_is_the_identity(shapes, share):
    limits = [(7 + n / 2, 7.5 + n / 2) for n in range(len(shapes))]
    routes, _ = build(lines(*shapes), limits=limits)
    run, km = arrays([0], [7 + share * len(shapes) / 2])
    assert routes.chainage_at(run, routes.distance_at(run, km)) == near(km, 1e-8)


def test_a_boundary_belongs_to_the_row_that_starts_there():
    routes, _ = build(lines(east(400, 900), east(0, 400)))
    metres = np.array([-1, 0, 399.9, 400, 900])
    assert routes.row_at(np.zeros(5, dtype=int), metres).tolist() == [1, 1, 1, 0, 0]
