import numpy as np
import pytest

from blackspot.core.monitor import Monitor
from blackspot.core.routes.strands import arrange
from blackspot.tests.core.builders import east, everywhere, lines, near, no_problems


def arranged(*shapes, named=True, origin=(0, 0)):
    group, is_named = np.zeros(len(shapes), dtype=int), np.full(len(shapes), named)
    return arrange(lines(*shapes, origin=origin), group, is_named, 10, no_problems(), Monitor())


def test_distance_is_counted_on_across_gaps():
    strands = arranged(east(3_000, 3_400), east(0, 500), east(800, 1_000))
    assert strands.runs.owner.tolist() == [1, 2, 0]
    assert strands.gap_m == near([0, 300, 2_000], 1e-3)
    assert strands.start_m == near([0, 800, 3_000], 1e-3)


@pytest.mark.parametrize(
    ("second", "count"),
    [(east(1_400, 1_800), 1), (east(1_600, 2_000), 2), (east(510, 900, 400), 2)],
)
def test_unnamed_lines_cross_only_short_straight_gaps(second, count):
    assert len(set(arranged(east(0, 500), second, named=False).strand)) == count


@everywhere
@pytest.mark.parametrize("end", [(400, -300), (-300, 400)])
def test_links_that_disagree_start_from_the_west_or_the_south(origin, end):
    start = (-end[0], -end[1])
    strands = arranged([end, (0, 0)], [start, (0, 0)], origin=origin)
    assert strands.runs.ends().xy == near([start, end])


def test_a_second_carriageway_and_a_branch_are_told_apart():
    strands = arranged(east(0, 2_000), east(1_900, 100, 25), [(700, 0), (700, -600)])
    run = np.argsort(strands.runs.owner)
    assert strands.beside[run].tolist() == [-1, run[0], -1]
    assert strands.is_branch[run].tolist() == [False, False, True]
    assert len(set(strands.strand)) == 3


def test_a_copy_with_other_vertices_is_left_out():
    strands = arranged([(50, 0.3), (333, 0.3), (850, 0.3)], east(0, 900))
    assert strands.runs.lengths == near([900])
