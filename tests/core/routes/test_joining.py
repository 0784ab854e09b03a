import numpy as np
import pytest

from blackspot.core.routes.joining import follow, pair_by_chainage, pair_by_shape
from blackspot.tests.core.builders import east, lines


def pairs(*shapes, m=None):
    pair = pair_by_shape if m is None else pair_by_chainage
    partner = pair(lines(*shapes, m=m), np.zeros(len(shapes), dtype=int), 10)
    return [(end, other) for end, other in enumerate(partner.tolist()) if end < other]


@pytest.mark.parametrize(("gap", "expected"), [(0, [(1, 3)]), (9.9, [(1, 3)]), (10.1, [])])
def test_ends_pair_within_the_tolerance(gap, expected):
    assert pairs(east(0, 100), east(300, 100 + gap)) == expected


def test_the_through_route_wins_over_a_straighter_stub():
    assert pairs(east(0, 900), east(900, 950), [(900, 0), (1_500, 600)]) == [(1, 4)]


def test_carriageways_that_meet_do_not_continue_each_other():
    assert pairs(east(0, 500), [(500, 0), (0, 30)]) == []


@pytest.mark.parametrize(("km", "expected"), [(0.5, [(1, 2)]), (0.501, [(1, 2)]), (0.51, [])])
def test_measured_links_pair_only_where_their_chainage_meets(km, expected):
    assert pairs(east(0, 500), east(500, 900), m=[0, 0.5, km, 0.9]) == expected


def test_a_chain_is_followed_from_its_loose_start():
    # Part 1 leads into the finish of part 0, whose start leads into part 2.
    part, turned, chain = follow(np.array([4, 3, -1, 1, 0, -1, -1, -1]))
    assert (part.tolist(), chain.tolist()) == ([1, 0, 2, 3], [0, 0, 0, 1])
    assert turned.tolist() == [False, True, False, False]


def test_a_ring_is_followed_once():
    part, _, chain = follow(np.array([3, 4, 5, 0, 1, 2]))
    assert (part.tolist(), chain.tolist()) == ([0, 2, 1], [0, 0, 0])
