import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.monitor import Monitor
from blackspot.core.routes.post_sequence import choose_posts


def choose(km, along_km=None, run=None):
    along_km = np.arange(len(km)) if along_km is None else np.array(along_km)
    run = np.zeros(len(km)) if run is None else np.array(run)
    return [each.tolist() for each in choose_posts(along_km, np.array(km), run, Monitor())]


@given(st.integers(0, 7), st.integers(30, 900), st.sampled_from([1, -1]))
def test_one_mistyped_post_is_dropped_wherever_it_stands(wrong, error, sign):
    km = 50 + sign * np.arange(8)
    km[wrong] += error
    assert choose(km) == [[n for n in range(8) if n != wrong], [0] * 7, [sign] * 7]


def test_a_real_short_kilometre_stays():
    assert choose(range(6), [0, 1, 2, 2.5, 3.5, 4.5])[:2] == [[0, 1, 2, 3, 4, 5], [0] * 6]


def test_a_misplaced_post_goes():
    assert choose(range(6), [0, 1, 2, 3.6, 4, 5])[0] == [0, 1, 2, 4, 5]


def test_a_new_numbering_is_believed_with_three_posts_and_may_run_the_other_way():
    _, series, sign = choose([0, 1, 2, 3, 90, 89, 88])
    assert (series, sign) == ([0, 0, 0, 0, 1, 1, 1], [1, 1, 1, 1, -1, -1, -1])


@pytest.mark.parametrize(("run", "kept"), [([0] * 6, 4), ([0, 0, 0, 0, 1, 1], 6)])
def test_two_posts_start_a_numbering_only_after_a_gap(run, kept):
    assert choose([0, 1, 2, 3, 90, 91], run=run)[0] == list(range(kept))
