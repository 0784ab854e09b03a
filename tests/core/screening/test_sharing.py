import numpy as np
import pytest
from pytest import approx

from blackspot.core.crashes.rounding import rounding_fields
from blackspot.core.screening.sharing import share_out
from blackspot.tests.core.steps.corridors import layer


def shared(limits, at_km, step_km):
    """Each section's crashes once shared out, and its pool."""
    sections = layer(from_km=limits[:-1], to_km=limits[1:]).sections()
    section = np.searchsorted(limits, at_km, "right") - 1
    fields = rounding_fields(sections, section, np.broadcast_to(step_km, len(section)))
    crashes = np.bincount(section, minlength=len(sections)).astype(float)
    sharing = share_out(sections, fields["round_km"], fields["round_pct"] / 100, crashes)
    return sharing(crashes), sharing.pool


def test_a_kilometre_s_crashes_go_to_its_sections_by_length():
    counts, pool = shared([0, 0.25, 1, 1.5, 2], [0] * 8 + [1] * 2, 1.0)
    assert counts == approx([2, 6, 1, 1])
    assert pool.tolist() == [0, 0, 1, 1]


def test_exact_crashes_stay_and_a_few_rounded_ones_pool_nothing():
    counts, pool = shared([0, 0.5, 1], [0, 0, 0.13, 0.21, 0.77], [1, 1, 0, 0, 0])
    assert counts == approx([3, 2])
    assert pool.tolist() == [0, 1]


def test_the_stub_at_the_end_gets_only_its_part_of_the_kilometre():
    assert shared([0, 1, 1.2], [0] * 3 + [1] * 10, 1.0)[0] == approx([3, 2])


def test_sections_that_fit_the_step_need_no_fields():
    sections = layer(from_km=[0, 2], to_km=[2, 4]).sections()
    assert rounding_fields(sections, np.array([0, 1]), np.ones(2)) == {}


@pytest.mark.parametrize("length", [0.1, 0.25, 0.4, 0.6, 1.5])
def test_it_is_each_crash_spread_over_its_kilometre(length):
    limits = np.arange(0, 30.001, length).round(6)
    at_km = np.repeat(np.arange(30), 3 if length > 1 else np.random.default_rng(1).poisson(3, 30))
    by_hand = (np.clip(limits[:, None], at_km, at_km + 1) - at_km).sum(axis=1)
    assert shared(limits, at_km, 1.0)[0] == approx(np.diff(by_hand))
