"""Lamm's criteria of design consistency, as Akinyi (2022) applies them, for each element.

Speeds are in km/h and radii in metres, infinite on a tangent. A grade is 0 good, 1 fair, 2 poor.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, ratio
from ..i18n import tr
from ..models.predict import predict
from ..models.published import published_model
from ..units import METRES_PER_FOOT, million_vehicle_km
from .sequence import Sequence
from .speed_profile import Driving, degree_of_curve, free_speed, operating_speeds

GOOD, FAIR, POOR = RATINGS = ("good", "fair", "poor")
SPEED_LIMITS, FRICTION_LIMITS, RATE_LIMITS = (10.0, 20.0), (-0.01, 0.04), (2.27, 5.0)
# Each of Ng and Sayed's measures, and the field for its crashes.
CRASH_MODELS = {
    "v85_vd": "ns_v85_vd",
    "dv85": "ns_dv85",
    "df_r": "ns_df_r",
    "crr": "ns_crr",
    "vd_unfam": "ns_unfam",
    "vd_fam": "ns_fam",
}


@dataclass(frozen=True, eq=False)
class Road:
    """One value a row. `measured` has the speeds with and against the chainage, or NaN."""

    route: np.ndarray
    radius_m: np.ndarray
    design_speed: np.ndarray
    superelevation: np.ndarray
    measured: tuple[np.ndarray, np.ndarray]


def friction_assumed(design_speed: np.ndarray) -> np.ndarray:
    """fRA = 0.22 − 1.79×10⁻³·Vd + 0.56×10⁻⁵·Vd²"""
    return 0.22 - 1.79e-3 * design_speed + 0.56e-5 * design_speed**2


def friction_demanded(v85: np.ndarray, radius_m: np.ndarray, banking: np.ndarray) -> np.ndarray:
    """fRD = V85² / (127·R) − e"""
    return v85**2 / (127 * radius_m) - banking


def workload(radius_m: np.ndarray) -> np.ndarray:
    """0.193 + 0.016·D, with D the degrees turned in 100 ft (30.48 m), or 1746 / R.

    Akinyi takes degrees in 100 m. The original's unit is recalled, and unchecked.
    """
    return 0.193 + 0.016 * METRES_PER_FOOT * degree_of_curve(radius_m)


def grade(values: np.ndarray, limits: tuple[float, float]) -> np.ndarray:
    """Good up to the first limit and fair up to the second. Unknown stays NaN."""
    return np.where(np.isnan(values), np.nan, np.searchsorted(limits, values.round(9)))


def rating_words(grades: np.ndarray) -> pd.Series:
    words = np.array([*RATINGS, None], dtype=object)
    return pd.Series(words[np.nan_to_num(grades, nan=-1).astype(int)], dtype=object)


def rate_elements(road: Road, sequence: Sequence, driving: Driving) -> pd.DataFrame:
    """Each row's measures in its worse direction: by rating, then by ΔV85, then by speed."""
    forward, backward = (_one_way(road, sequence, driving, way) for way in (0, 1))
    keys = ["worst", "dv85", "v85"]
    lead = (backward[keys].fillna(-1) - forward[keys].fillna(-1)).round(6).to_numpy()
    first_difference = lead[np.arange(len(lead)), (lead != 0).argmax(axis=1)]
    worse = forward.mask(pd.Series(first_difference > 0), backward, axis=0)
    directions = np.array(["forward", "both", "backward"], dtype=object)

    radius_m, is_curve = road.radius_m, np.isfinite(road.radius_m)
    of_curves = pd.Series(np.where(is_curve, radius_m, np.nan))
    return pd.DataFrame(
        {
            "direction": pd.Series(
                directions[np.sign(first_difference).astype(int) + 1], dtype=object
            ),
            "v85_fwd": forward["v85"],
            "v85_back": backward["v85"],
            "measured": worse["measured"].astype(np.int64),
            **{name: worse[name] for name in ("v85", "v85_vd", "dv85", "df_r")},
            "crr": of_curves / of_curves.groupby(road.route).transform("mean"),
            "vd_unfam": 0.173 + 43.0 / radius_m,
            "vd_fam": 0.198 + 29.2 / radius_m,
            "workload": workload(radius_m),
            **{
                name: rating_words(worse[name].to_numpy())
                for name in ("r_v85_vd", "r_dv85", "r_df_r")
            },
            "rating": rating_words(worse["worst"].to_numpy()),
            "reason": _reasons(worse),
        }
    )


def rank_curves(measures: pd.DataFrame, is_unsure: np.ndarray) -> pd.Series:
    """1 is the worst: by rating, with unsure radii last, then by ΔV85, then by friction."""
    curves = np.flatnonzero(measures["crr"].notna())
    grades = pd.Index(RATINGS).get_indexer(measures["rating"])
    keys = (measures["df_r"].round(9), -measures["dv85"].round(6), is_unsure, -grades)
    order = curves[np.lexsort([np.asarray(key)[curves] for key in keys])]
    return pd.Series(np.arange(1, len(order) + 1), order, "Int64").reindex(measures.index)


def expected_crashes(
    measures: pd.DataFrame, length_km: np.ndarray, aadt: np.ndarray
) -> pd.DataFrame:
    """Ng and Sayed's crashes in five years on each element, by each of their six models."""
    inputs = measures[list(CRASH_MODELS)].assign(length_km=length_km, aadt=aadt)
    return pd.DataFrame(
        {
            field: predict(published_model(f"ng-sayed-{name.replace('_', '-')}"), inputs).total
            for name, field in CRASH_MODELS.items()
        }
    )


def observed_rates(
    crashes: np.ndarray, years: np.ndarray, length_km: np.ndarray, aadt: np.ndarray
) -> pd.DataFrame:
    """Crashes per million vehicle-km, and their rating, which takes no part in the worst."""
    rate = ratio(crashes, million_vehicle_km(aadt, length_km * years))
    return pd.DataFrame({"crash_rate": rate, "r_rate": rating_words(grade(rate, RATE_LIMITS))})


def _one_way(road: Road, sequence: Sequence, driving: Driving, way: int) -> pd.DataFrame:
    driven = slice(None, None, -1 if way else 1)
    line, radius_m = sequence.line[driven], sequence.radius_m[driven]
    measured = sequence.of_rows(road.measured[way])[driven]
    v85 = operating_speeds(line, sequence.length_m[driven], radius_m, measured, driving)
    drop = np.maximum(np.roll(v85, 1) - v85, 0)
    # What comes before a line's first curve is unknown. A lone one is met at the free speed.
    alone = np.where(closes_block(line), np.maximum(free_speed(np.inf) - v85, 0), np.nan)
    drop = np.where(opens_block(line), np.where(np.isinf(radius_m), 0, alone), drop)
    v85, drop = sequence.to_rows(v85[driven]), sequence.to_rows(drop[driven])

    margin = friction_assumed(road.design_speed) - friction_demanded(
        v85, road.radius_m, road.superelevation
    )
    found = pd.DataFrame(
        {
            "v85": v85,
            "v85_vd": v85 - road.design_speed,
            "dv85": drop,
            "df_r": np.where(np.isinf(road.radius_m), np.nan, margin),
            "measured": 1.0 * ~np.isnan(road.measured[way]),
        }
    )
    grades = {
        "r_v85_vd": grade(found["v85_vd"].to_numpy(), SPEED_LIMITS),
        "r_dv85": grade(drop, SPEED_LIMITS),
        "r_df_r": grade(-found["df_r"].to_numpy(), FRICTION_LIMITS),
    }
    return found.assign(**grades, worst=np.fmax.reduce(list(grades.values())))


def _reasons(measures: pd.DataFrame) -> pd.Series:
    """The criteria that set each fair or poor rating."""
    reasons = pd.Series("", index=measures.index, dtype=object)
    for name, text in (
        ("dv85", tr("speed drops by {0:.0f} km/h")),
        ("df_r", tr("side friction margin is {0:.3f}")),
        ("v85_vd", tr("{0:.0f} km/h over the design speed")),
    ):
        sets_it = (measures[f"r_{name}"] == measures["worst"]) & (measures["worst"] > 0)
        texts = [f"; {text.format(value)}" for value in measures[name][sets_it].tolist()]
        reasons[sets_it] += np.array(texts, dtype=object)
    return pd.Series([text[2:].replace("is -", "is −") or None for text in reasons], dtype=object)
