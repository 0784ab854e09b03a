import numpy as np
import pandas as pd
import pytest

from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.design_consistency import Rating, rate_consistency


def rate(monitor, aadt):
    places = {"route": "A1", "from_km": [0.0, 2], "to_km": [2.0, 2.1]}
    elements = {"element": ["tangent", "curve"], "radius_m": [np.nan, 100], "aadt": aadt}
    layer = Layer("elements", pd.DataFrame({**places, **elements, "design": [90, np.nan]}))
    settings = Rating(0.85, 0.85, 0.06, design_speed=60, design_speed_field="design")
    return rate_consistency(layer, None, settings, monitor)


def test_a_sharp_curve_after_a_long_tangent_is_poor():
    monitor = Monitor()
    rated = rate(monitor, aadt=3_000)
    # V85 is exp(4.561) = 95.68 on the tangent, then exp(4.561 − 0.0058 × 57.296) = 68.63.
    assert rated.elements.frame["v85_vd"].tolist() == pytest.approx([5.68, 8.63], abs=0.01)
    assert rated.elements.frame["dv85"][1] == pytest.approx(27.05, abs=0.01)
    assert (rated.curves_rated("poor"), rated.curves_rated("good")) == (1, 0)
    assert monitor.verdict().level == 0


def test_more_traffic_than_two_lanes_carry_is_a_doubt():
    monitor = Monitor()
    rate(monitor, aadt=30_000)
    assert [one.code for one in monitor.verdict().doubts] == ["not_two_lane"]
