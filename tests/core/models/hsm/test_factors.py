"""Each factor against the manual's tables and formulas, worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from blackspot.core.models.hsm import factors
from blackspot.core.models.hsm.conditions import CONDITIONS
from blackspot.core.models.hsm.factors import CONSTANTS, Facility, Surface

FOOT, MILE = 0.3048, 1.609344
TWO, UNDIVIDED, DIVIDED = Facility


def factors_for(facility, aadt, injury_only=False, **given):
    conditions = {name: np.array([given.get(name, np.nan)], dtype=float) for name in CONDITIONS}
    share = CONSTANTS[facility].related_share
    return factors.section_factors(
        facility, conditions, np.array([float(aadt)]), share, injury_only
    )


@pytest.mark.parametrize("facility", Facility)
def test_nothing_given_is_the_base_condition(facility):
    assert np.concatenate(list(factors_for(facility, 5000).values())) == approx(1)


@pytest.mark.parametrize(
    ("facility", "aadt", "given", "name", "expected"),
    [
        (TWO, 300, {"lane_m": 8 * FOOT}, "cmf_lane", 1 + 0.574 * 0.05),
        (TWO, 1400, {"lane_m": 9 * FOOT}, "cmf_lane", 1 + 0.574 * 0.331),
        (TWO, 5000, {"lane_m": 10.5 * FOOT}, "cmf_lane", 1 + 0.574 * 0.175),
        (TWO, 5000, {"lane_m": 10 * FOOT, "lane2_m": 4}, "cmf_lane", 1 + 0.574 * 0.15),
        (TWO, 5000, {"shoulder_m": 0}, "cmf_shldr", 1 + 0.574 * 0.5),
        (
            TWO,
            5000,
            {"shoulder_m": 3, "shld_type": Surface.TURF},
            "cmf_shldr",
            1 + 0.574 * (0.87 * 1.11 - 1),
        ),
        (TWO, 5000, {"drive_km": 4 / MILE}, "cmf_drive", 1),
        (TWO, math.e**8, {"drive_km": 20 / MILE}, "cmf_drive", 0.522 / 0.372),
        (TWO, 5000, {"rumble": 1}, "cmf_rumble", 0.94),
        (TWO, 5000, {"rumble": 1, "turn_lane": 1}, "cmf_rumble", 1),
        (TWO, 5000, {"pass_lanes": 1}, "cmf_pass", 0.75),
        (TWO, 5000, {"pass_lanes": 2}, "cmf_pass", 0.65),
        (TWO, 5000, {"turn_lane": 1, "drive_km": 10 / MILE}, "cmf_turn", 1 - 0.35 * 0.287 / 1.486),
        (TWO, 5000, {"turn_lane": 1, "drive_km": 2}, "cmf_turn", 1),
        (TWO, 5000, {"rhr": 7}, "cmf_rhr", math.exp(-0.6869 + 0.0668 * 7 + 0.4865)),
        (TWO, 5000, {"lighting": 1}, "cmf_light", 0.9216),
        (TWO, 5000, {"speed_cam": 1}, "cmf_enforc", 0.93),
        (UNDIVIDED, 5000, {"lane_m": 10 * FOOT}, "cmf_lane", 1 + 0.27 * 0.23),
        (UNDIVIDED, 5000, {"shoulder_m": 2 * FOOT}, "cmf_shldr", 1 + 0.27 * 0.30),
        (UNDIVIDED, 5000, {"side_slope": 1}, "cmf_slope", 1.18),
        (UNDIVIDED, 5000, {"side_slope": 6}, "cmf_slope", 1.05),
        (UNDIVIDED, 5000, {"lighting": 1}, "cmf_light", 0.9465),
        (UNDIVIDED, 5000, {"speed_cam": 1}, "cmf_enforc", 0.95),
        (DIVIDED, 5000, {"lane_m": 9 * FOOT}, "cmf_lane", 1.125),
        (DIVIDED, 5000, {"shoulder_m": 4 * FOOT}, "cmf_shldr", 1.09),
        (DIVIDED, 5000, {"shoulder_m": 0, "shldr2_m": 12 * FOOT}, "cmf_shldr", 1.04),
        (DIVIDED, 5000, {"shldr2_m": 2 * FOOT}, "cmf_shldr", 1.13),
        (UNDIVIDED, 5000, {"shoulder_m": 0, "shldr2_m": 12 * FOOT}, "cmf_shldr", 1 + 0.27 * 0.185),
        (DIVIDED, 5000, {"median_m": 50 * FOOT}, "cmf_median", 0.97),
        (DIVIDED, 5000, {"median_m": 2, "barrier": 1}, "cmf_median", 1),
        (DIVIDED, 5000, {"lighting": 1}, "cmf_light", 0.9124),
        (DIVIDED, 5000, {"speed_cam": 1}, "cmf_enforc", 0.94),
    ],
)
def test_factor(facility, aadt, given, name, expected):
    assert factors_for(facility, aadt, **given)[name][0] == approx(expected, abs=1e-4)


@pytest.mark.parametrize("facility", Facility)
@pytest.mark.parametrize("feet", range(13))
def test_width_tables_join_up_at_aadt_2000(facility, feet):
    below, above = (
        factors_for(facility, aadt, lane_m=feet * FOOT, shoulder_m=feet * FOOT)
        for aadt in (2000, 2001)
    )
    for name in ("cmf_lane", "cmf_shldr"):
        assert below[name] == approx(above[name], abs=0.001)


def test_curves_have_floors_on_radius_length_and_result():
    radius_ft, miles, spiral = np.array([[50, 0.001, 0], [1e5, 1, 1], [1000, 0.2, 0.5]]).T
    assert factors.curve_factor(radius_ft * FOOT, miles * MILE, spiral) == approx(
        [1 + 0.802 / (1.55 * 100 / 5280), 1, (0.31 + 0.0802 - 0.006) / 0.31]
    )


def test_superelevation_and_grade():
    shortfall = np.array([-0.02, 0.009, 0.015, 0.04])
    assert factors.superelevation_factor(shortfall) == approx([1, 1, 1.03, 1.12])
    assert factors.grade_factor(np.array([3, -3.1, 6, 6.1])) == approx([1, 1.1, 1.1, 1.16])
