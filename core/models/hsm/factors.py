"""Base functions and crash modification factors (CMFs) of the Highway Safety Manual.

Source: 1st edition (AASHTO, 2010), chapters 10 and 11. The functions take metric values and
convert them, so that the constants stand in the manual's feet and miles. NaN is the base condition.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...choices import Facility
from ...units import KM_PER_MILE, METRES_PER_FOOT

Conditions = Mapping[str, np.ndarray]
# By width in feet: the factor below AADT 400, its slope up to AADT 2,000, and the factor above.
WidthTable = Mapping[int, tuple[float, float, float]]


class Surface(IntEnum):
    PAVED = 0
    GRAVEL = 1
    COMPOSITE = 2
    TURF = 3


@dataclass(frozen=True)
class BaseFunction:
    """Crashes a year = scale · AADT^power · L, and k = k_mile / L, with L in miles."""

    scale: float
    power: float
    k_mile: float

    def crashes(self, aadt: np.ndarray, length_km: np.ndarray) -> np.ndarray:
        return self.scale * aadt**self.power * length_km / KM_PER_MILE

    def k(self, length_km: np.ndarray) -> np.ndarray:
        return self.k_mile * KM_PER_MILE / length_km


@dataclass(frozen=True)
class Constants:
    all_crashes: BaseFunction
    injury_crashes: BaseFunction
    highest_aadt: int
    related_share: float
    lanes: WidthTable
    night_share: float
    night_injury_share: float
    enforcement: float


def _four_lane(a: float, b: float, c: float) -> BaseFunction:
    return BaseFunction(np.exp(a), b, np.exp(-c))


_TWO_LANE_SCALE = 365e-6 * np.exp(-0.312)
_NO_EFFECT = (1.0, 0.0, 1.0)

CONSTANTS = {
    Facility.TWO_LANE: Constants(
        all_crashes=BaseFunction(_TWO_LANE_SCALE, 1.0, 0.236),
        injury_crashes=BaseFunction(0.321 * _TWO_LANE_SCALE, 1.0, 0.236),
        highest_aadt=17_800,
        related_share=0.574,
        lanes={
            9: (1.05, 2.81e-4, 1.50),
            10: (1.02, 1.75e-4, 1.30),
            11: (1.01, 2.5e-5, 1.05),
            12: _NO_EFFECT,
        },
        night_share=0.370,
        night_injury_share=0.382,
        enforcement=0.93,
    ),
    Facility.UNDIVIDED: Constants(
        all_crashes=_four_lane(-9.653, 1.176, 1.675),
        injury_crashes=_four_lane(-9.410, 1.094, 1.796),
        highest_aadt=33_200,
        related_share=0.27,
        lanes={
            9: (1.04, 2.13e-4, 1.38),
            10: (1.02, 1.31e-4, 1.23),
            11: (1.01, 1.88e-5, 1.04),
            12: _NO_EFFECT,
        },
        night_share=0.255,
        night_injury_share=0.361,
        enforcement=0.95,
    ),
    Facility.DIVIDED: Constants(
        all_crashes=_four_lane(-9.025, 1.049, 1.549),
        injury_crashes=_four_lane(-8.837, 0.958, 1.687),
        highest_aadt=89_300,
        related_share=0.50,
        lanes={
            9: (1.03, 1.38e-4, 1.25),
            10: (1.01, 8.75e-5, 1.15),
            11: (1.01, 1.25e-5, 1.03),
            12: _NO_EFFECT,
        },
        night_share=0.426,
        night_injury_share=0.323,
        enforcement=0.94,
    ),
}

_SHOULDER_WIDTHS: WidthTable = {
    0: (1.10, 2.5e-4, 1.50),
    2: (1.07, 1.43e-4, 1.30),
    4: (1.02, 8.125e-5, 1.15),
    6: _NO_EFFECT,
    8: (0.98, -6.875e-5, 0.87),
}
_SURFACE_FEET = (0, 1, 2, 3, 4, 6, 8)
_SURFACES = {
    Surface.GRAVEL: (1.00, 1.00, 1.01, 1.01, 1.01, 1.02, 1.02),
    Surface.COMPOSITE: (1.00, 1.01, 1.02, 1.02, 1.03, 1.04, 1.06),
    Surface.TURF: (1.00, 1.01, 1.03, 1.04, 1.05, 1.08, 1.11),
}
_MEDIANS = (1.04, 1.02, 1.00, 0.99, 0.97, 0.96, 0.96, 0.95, 0.94, 0.94)
_BASE_DRIVEWAYS_A_MILE = 5.0
# From a course handout on chapter 11, for undivided road. For the others it is unchecked.
_INJURY_ENFORCEMENT = 0.83


def section_factors(
    facility: Facility, given: Conditions, aadt: np.ndarray, related_share: float, injury_only: bool
) -> dict[str, np.ndarray]:
    """Every factor but those of the alignment, by output field. `given` is by input field."""
    constants = CONSTANTS[facility]
    lanes_m, shoulders_m, surfaces = (
        _both_directions(given[first], given[second])
        for first, second in (
            ("lane_m", "lane2_m"),
            ("shoulder_m", "shldr2_m"),
            ("shld_type", "shld2_type"),
        )
    )
    lanes = [_by_width(constants.lanes, _feet(width_m, 12), aadt) for width_m in lanes_m]
    factors = {"cmf_lane": 1 + related_share * (np.mean(lanes, axis=0) - 1)}
    if facility is Facility.DIVIDED:
        # Here the manual averages the two widths, where elsewhere it averages their factors.
        factors["cmf_shldr"] = _outer_shoulder(np.mean(shoulders_m, axis=0))
    else:
        shoulders = [_shoulder(*side, aadt) for side in zip(shoulders_m, surfaces)]
        factors["cmf_shldr"] = 1 + related_share * (np.mean(shoulders, axis=0) - 1)
    if facility is Facility.TWO_LANE:
        factors.update(_two_lane(given, aadt))
    elif facility is Facility.UNDIVIDED:
        slopes = (1.18, 1.15, 1.12, 1.09, 1.05, 1.00)
        factors["cmf_slope"] = np.interp(_or(given["side_slope"], 7), range(2, 8), slopes)
    else:
        median = np.interp(_feet(given["median_m"], 30), range(10, 101, 10), _MEDIANS)
        factors["cmf_median"] = np.where(given["barrier"] == 1, 1.0, median)
    injury = constants.night_injury_share
    lit = 1 - constants.night_share * (1 - 0.72 * injury - 0.83 * (1 - injury))
    factors["cmf_light"] = np.where(given["lighting"] == 1, lit, 1.0)
    enforced = _INJURY_ENFORCEMENT if injury_only else constants.enforcement
    factors["cmf_enforc"] = np.where(given["speed_cam"] == 1, enforced, 1.0)
    return factors


def curve_factor(radius_m: np.ndarray, curve_km: np.ndarray, spiral: np.ndarray) -> np.ndarray:
    """(1.55·Lc + 80.2/R − 0.012·S) / (1.55·Lc), at least 1, with Lc in miles and R in feet.

    Lc is the whole curve. Both count as at least 100 ft. S is 0, 0.5 or 1 for spirals at no, one
    or both ends. A row with no radius is a tangent.
    """
    radius_ft = np.maximum(radius_m / METRES_PER_FOOT, 100)
    miles = np.maximum(curve_km / KM_PER_MILE, 100 / 5280)
    factor = 1 + (80.2 / radius_ft - 0.012 * _or(spiral, 0)) / (1.55 * miles)
    return np.fmax(factor, 1.0)


def superelevation_factor(shortfall: np.ndarray) -> np.ndarray:
    """1 up to a shortfall of 0.01, then rising by 6 a unit, and from 0.02 by 3 a unit."""
    shortfall = _or(shortfall, 0)
    return 1 + 6 * np.clip(shortfall - 0.01, 0, 0.01) + 3 * np.maximum(shortfall - 0.02, 0)


def grade_factor(percent: np.ndarray) -> np.ndarray:
    """1.00 up to 3%, 1.10 up to 6% and 1.16 above, uphill or down."""
    steepness = np.abs(_or(percent, 0)).round(6)
    return np.select([steepness > 6, steepness > 3], [1.16, 1.10], 1.0)


def _two_lane(given: Conditions, aadt: np.ndarray) -> dict[str, np.ndarray]:
    driveways = _or(given["drive_km"] * KM_PER_MILE, _BASE_DRIVEWAYS_A_MILE)
    # 3.1 a kilometre is how the manual's threshold of 5 a mile gets typed.
    many = driveways.round(1) >= _BASE_DRIVEWAYS_A_MILE
    # Far past the manual's range of AADT this would turn negative, and driveways beneficial.
    each = np.maximum(0.05 - 0.005 * np.log(aadt), 0)
    access = (0.322 + driveways * each) / (0.322 + _BASE_DRIVEWAYS_A_MILE * each)
    turning = 0.0047 * driveways + 0.0024 * driveways**2
    has_turn_lane = given["turn_lane"] == 1
    passing = given["pass_lanes"]
    return {
        "cmf_drive": np.maximum(access, 1.0),
        "cmf_rumble": np.where((given["rumble"] == 1) & ~has_turn_lane, 0.94, 1.0),
        "cmf_pass": np.select([passing == 2, passing == 1], [0.65, 0.75], 1.0),
        "cmf_turn": np.where(has_turn_lane & many, 1 - 0.35 * turning / (1.199 + turning), 1.0),
        # The manual's e^(−0.6869 + 0.0668·H) / e^(−0.4865).
        "cmf_rhr": np.exp(0.0668 * (_or(given["rhr"], 3) - 3)),
    }


def _both_directions(first: np.ndarray, second: np.ndarray) -> list[np.ndarray]:
    """A direction that is not given is like the other."""
    return [_or(first, second), _or(second, first)]


def _shoulder(width_m: np.ndarray, surface: np.ndarray, aadt: np.ndarray) -> np.ndarray:
    feet = _feet(width_m, 6)
    by_surface = np.select(
        [surface == kind for kind in _SURFACES],
        [np.interp(feet, _SURFACE_FEET, row) for row in _SURFACES.values()],
        1.0,
    )
    return _by_width(_SHOULDER_WIDTHS, feet, aadt) * by_surface


def _outer_shoulder(width_m: np.ndarray) -> np.ndarray:
    return np.interp(_feet(width_m, 8), (0, 2, 4, 6, 8), (1.18, 1.13, 1.09, 1.04, 1.00))


def _by_width(table: WidthTable, feet: np.ndarray, aadt: np.ndarray) -> np.ndarray:
    """The table's factor at this traffic, interpolated between its widths."""
    result = np.zeros(len(feet))
    for share_at_widths, (low, slope, high) in zip(np.eye(len(table)), table.values()):
        factor = np.where(aadt > 2000, high, low + slope * np.maximum(aadt - 400, 0))
        result += np.interp(feet, list(table), share_at_widths) * factor
    return result


def _feet(metres: np.ndarray, base_ft: float) -> np.ndarray:
    return _or(metres / METRES_PER_FOOT, base_ft)


def _or(values: np.ndarray, fallback: np.ndarray | float) -> np.ndarray:
    return np.where(np.isnan(values), fallback, values)
