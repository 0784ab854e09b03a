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


def estimated(columns):
    monitor = Monitor()
    counts = Layer("counts", pd.DataFrame(columns), monitor=monitor)
    found = estimate_aadt(counts, None, Counting(seasonal_factor=1), monitor)
    return found.sites.frame["aadt"].tolist(), {one.code for one in monitor.findings}


def test_columns_are_found_by_their_words_and_values():
    aadt, _ = estimated(
        {
            "Count station no": [7, 7, 9, 9],
            "Survey date": "2024-03-05",
            "Direction of travel": ["EB", "West", "Norte", "Sul"],
            "Vehicles counted (24 h)": [400, 420, 1000, 1100],
        }
    )
    assert aadt == [820, 2100]


def test_a_code_in_one_class_leaves_its_day_out():
    aadt, codes = estimated({"site": "A", "cars": [800, 900, -1], "trucks": [100, 9999, 120]})
    assert aadt == [900] and "unknown_codes" in codes


def test_a_mean_of_a_few_buses_has_not_lost_its_thousands():
    assert estimated({"site": ["A", "B"], "cars": [800, 900], "buses": [1.5, 4]})[0] == [801.5, 904]


def test_four_directions_that_never_share_a_day_are_doubted():
    days = ["2024-03-05"] * 2 + ["2024-09-03"] * 2
    ways = ["N", "S", "to Nakuru", "to Nairobi"]
    assert "survey_unsure" in estimated({"date": days, "direction": ways, "count": 400})[1]


def test_the_route_and_chainage_are_found_from_the_sections():
    sections = pd.DataFrame({"route": ["A1", "A1", "B2"], "from_km": [0, 1, 0], "to_km": [1, 2, 1]})
    counts = {"Hwy no": ["A 1", "A 1", "B 2"], "At mile": [0.2, 0.8, 0.2], "cars": [500, 700, 900]}
    monitor = Monitor()
    found = estimate_aadt(
        Layer("c", pd.DataFrame(counts)), Layer("s", sections), Counting(), monitor
    )
    assert found.sections.frame["aadt"].tolist() == [500, 700, 900]
    assert "survey_unsure" not in {one.code for one in monitor.findings}
