import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.routes.overlay import candidates, dominant, overlaps, weighted_mean
from blackspot.tests.core.builders import arrays, near

interval = st.tuples(st.integers(0, 1), st.integers(0, 9), st.integers(0, 6))
intervals = st.lists(interval.map(lambda i: (i[0], i[1], i[1] + i[2])), min_size=1, max_size=12)


@given(intervals, intervals)
def test_the_overlay_agrees_with_trying_every_pair(ours, theirs):
    shared = [
        (i, j, max(a[1], b[1]), min(a[2], b[2]))
        for i, a in enumerate(ours)
        for j, b in enumerate(theirs)
        if a[0] == b[0]
    ]
    columns = *np.array(ours, dtype=float).T, *np.array(theirs, dtype=float).T
    assert sorted(zip(*candidates(*columns))) == [s[:2] for s in shared if s[2] <= s[3]]
    assert sorted(zip(*overlaps(*columns))) == [s for s in shared if s[2] < s[3]]


def test_an_unknown_limit_meets_nothing():
    columns = arrays([0, 0, 0], [np.nan, 0, 0], [5, np.nan, 5])
    assert list(zip(*candidates(*columns, *columns))) == [(2, 2)]


@given(st.lists(st.tuples(st.floats(-1e5, 1e5), st.floats(0.001, 1e3)), min_size=1))
def test_a_weighted_mean_is_numpys_and_lies_between_its_values(items):
    value, weight = np.array(items).T
    (mean,) = weighted_mean(np.zeros(len(value), dtype=int), value, weight, 1)
    assert mean == near(np.average(value, weights=weight), 1e-8)
    assert value.min() - 1e-9 <= mean <= value.max() + 1e-9


def test_a_constant_comes_back_exactly_and_unknown_values_have_no_weight():
    found = weighted_mean(*arrays([0, 0, 0, 1], [7.3, 7.3, np.nan, np.nan], [0.1, 0.7, 5, 1]), 3)
    np.testing.assert_array_equal(found, [7.3, np.nan, np.nan])


@pytest.mark.parametrize(("weight", "winner"), [([2, 3, 2, 9], "b"), ([0.1, 0.3, 0.2, 9], "a")])
def test_the_dominant_value_has_the_most_weight_in_all_and_a_tie_goes_to_the_lowest(weight, winner):
    values = pd.Series(["b", "a", "b", None], dtype=object)
    assert dominant(np.zeros(4, dtype=int), values, np.array(weight), 2).tolist() == [winner, None]


def test_a_dominant_integer_stays_one_beside_a_null():
    found = dominant(np.array([1]), pd.Series([4]), np.ones(1), 2)
    pd.testing.assert_series_equal(found, pd.Series([None, 4], dtype="Int64"))
