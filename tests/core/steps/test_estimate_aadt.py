import numpy as np
import pandas as pd
import pytest

from blackspot.core.choices import Spread
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.estimate_aadt import Counting, estimate_aadt

COUNTS = {"site": ["A", "B"], "km": [0.5, 2.5], "cars": [800, 1800], "trucks": [100, 100]}


def test_motor_cycles_count_and_pedal_cycles_do_not():
    counts = Layer("counts", pd.DataFrame({**COUNTS, "motor cycles": 100, "cycles": 50}))
    found = estimate_aadt(counts, None, Counting(seasonal_factor=1.1), Monitor())
    assert found.sites.frame["aadt"].tolist() == pytest.approx([1100, 2200])
    assert found.sites.frame["aadt_pcu"][0] == pytest.approx(1.1 * (800 + 2 * 100 + 0.5 * 100))


@pytest.mark.parametrize(("spread", "between"), [(Spread.INTERPOLATE, 1400), (Spread.NONE, np.nan)])
def test_a_section_between_two_stations(spread, between):
    week = pd.DataFrame({"date": pd.date_range("2024-03-04", periods=7)})
    counts, monitor = Layer("counts", pd.DataFrame(COUNTS).merge(week, how="cross")), Monitor()
    sections = Layer("sections", pd.DataFrame({"from_km": [0.0, 1, 2], "to_km": [1.0, 2, 3]}))
    found = estimate_aadt(counts, sections, Counting(spread=spread), monitor)
    np.testing.assert_allclose(found.sections.frame["aadt"], [900, between, 1900])
    assert monitor.verdict().level == 0
