import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.core.screening.neighbours import clustering, neighbours_record, places_along
from blackspot.tests.core.steps.corridors import layer


@pytest.mark.parametrize("seed", range(5))
def test_the_record_is_the_formula_summed_over_every_pair(seed):
    generator = np.random.default_rng(seed)
    line, at_km = generator.integers(0, 3, 80), generator.uniform(0, 60, 80).round() + 900 * seed
    at_km[:3] = np.nan
    normal, k = generator.gamma(2, 2, 80), generator.uniform(0.1, 1, 80)
    counts, weight = generator.poisson(normal), 1 / (1 + k * normal)
    are_others = (line[:, None] == line) & ~np.eye(80, dtype=bool)
    for reach, found in zip((0.5, 2, 10), neighbours_record(line, at_km, counts, normal, k)):
        near = np.nan_to_num(np.exp(-np.abs(at_km[:, None] - at_km) / reach)) * are_others * weight
        assert found == approx(np.log((1 + near @ counts) / (1 + near @ normal)), abs=1e-9)


def test_residuals_that_run_together_widen_a_sum_s_swing():
    line, at_km = np.zeros(8), np.array([1, 2, 3, 4, 11, 12, 13, 14])
    assert clustering(line, at_km, np.repeat([3.0, -3.0], 4)) == approx(2)
    assert clustering(line, at_km, np.tile([3.0, -3.0], 4)) == 1


def test_a_chainage_that_starts_again_in_every_row_is_no_place():
    sections = layer(route=["A"] * 4 + ["B"] * 2, from_km=[0, 0, 0, 0, 0, 1], to_km=[1] * 5 + [2])
    _, low, _ = places_along(sections.sections())
    assert low == approx([np.nan] * 4 + [0, 1], nan_ok=True)


def test_where_a_chainage_comes_twice_the_lines_say_which_sections_adjoin():
    lines = [[(0, 1000 * km), (0, 1000 * km + 1000)] for km in range(6)]
    twice = layer(lines, route="A", from_km=[0, 1, 2] * 2, to_km=[1, 2, 3] * 2).sections()
    assert pd.factorize(places_along(twice)[0])[0].tolist() == [0, 0, 0, 1, 1, 1]
    table = layer(**twice.table.frame, Direction=list("NNNSSS")).sections()
    assert places_along(table)[0].tolist() == [0, 0, 0, 1, 1, 1]


def test_lines_with_no_chainage_are_neighbours_only_where_they_join():
    lines = [[(0, 0), (0, 1000)], [(9000, 0), (9000, 1000)], [(0, 1000), (0, 2000)]]
    line, low, _ = places_along(layer(lines, crashes=[1, 2, 3]).sections())
    assert line[0] == line[2] != line[1]
    assert abs(low[2] - low[0]) == approx(1, abs=0.001)
