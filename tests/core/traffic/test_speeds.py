import statistics

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.traffic import speeds
from blackspot.core.traffic.sites import find_sites
from blackspot.core.traffic.speeds import SpeedSource
from blackspot.tests.core.builders import near, table

TALLY = SpeedSource(speed="v", count="n")


def read(source, monitor=None, site="S", **columns):
    rows = table(site=site, **columns)
    sites = find_sites(rows, "site", None, None, None)
    return speeds.read_speeds(rows, sites, source, monitor or Monitor()), sites


def summary(source, monitor=None, **columns):
    """The count, mean, standard deviation, V15, V50 and V85 of one site."""
    found, _ = read(source, monitor, **columns)
    return speeds.summarise(found, "site", 1, Monitor()).astype(float).to_numpy()[0]


@given(st.lists(st.tuples(st.floats(1, 250), st.integers(2, 9)), min_size=1))
def test_a_tally_agrees_with_the_standard_library(tally):
    each = [speed for speed, count in tally for _ in range(count)]
    twentieths = statistics.quantiles(each, n=20, method="inclusive")
    expected = [len(each), statistics.mean(each), statistics.stdev(each), *twentieths[2::7]]
    v, n = zip(*tally)
    assert summary(TALLY, v=v, n=n) == near(expected)


@given(st.lists(st.tuples(st.integers(5, 120), st.integers(2, 30), st.integers(1, 99)), min_size=1))
def test_percentiles_of_overlapping_classes_are_ordered_and_have_their_share_below(classes):
    low, width, count = np.array(classes, dtype=float).T
    rows = pd.DataFrame({"site": 0, "low": low, "high": low + width, "count": count, "open": False})
    found = speeds.summarise(rows, "site", 1, Monitor())[["v15", "v50", "v85"]].to_numpy()[0]
    assert low.min() < found[0] < found[1] < found[2] < (low + width).max()
    below = [np.average(np.clip((v - low) / width, 0, 1), weights=count) for v in found]
    assert np.array(below) == near([0.15, 0.5, 0.85])


@pytest.mark.parametrize(
    ("source", "columns"),
    [
        (TALLY, {"v": ["40-50", "50-60", "60-70"], "n": [10, 20, 10]}),
        (SpeedSource(speed="v", count="n", class_width=10), {"v": [45, 55, 65], "n": [10, 20, 10]}),
        (
            SpeedSource(low="a", high="b", count="n"),
            {"a": [40, 50, 60], "b": [50, 60, 70], "n": [10, 20, 10]},
        ),
        (
            SpeedSource(classes=["40-50", "50-60", "60-70"]),
            {"40-50": [4, 6], "50-60": [20, None], "60-70": [0, 10]},
        ),
    ],
)
def test_classes_worked_by_hand(source, columns):
    # s² = 20 × 10² / 39, V15 = 40 + 10 × 6 / 10 and V85 = 60 + 10 × (34 − 30) / 10.
    assert summary(source, **columns) == near([40, 55, (2_000 / 39) ** 0.5, 46, 55, 64])


@pytest.mark.parametrize(("fast", "v85"), [(15, 60), (16, np.nan)])
def test_a_percentile_is_known_up_to_the_edge_of_an_open_class(fast, v85):
    assert summary(TALLY, v=["50-60", "60+"], n=[100 - fast, fast])[5] == near(v85)


def test_a_timed_speed_does_not_depend_on_the_unit_of_stated_ones():
    source = SpeedSource(time="t", base_m=50, kmh_per_unit=1.609344)
    assert summary(source, t=[2.0]) == near([1, 90, np.nan, 90, 90, 90])


def test_the_fastest_believable_speed_is_judged_in_kmh():
    monitor = Monitor()
    found = summary(SpeedSource(speed="v", kmh_per_unit=1.609344), monitor, v=[50, 0, 190])
    assert found[:2] == near([1, 80.4672])
    assert [text.endswith(": 2, 3.") for text in monitor.warnings] == [True]


def test_a_section_pools_vehicles_rather_than_sites():
    found, _ = read(TALLY, site=["P", "Q"], v=[40, 80], n=[30, 10])
    links = pd.DataFrame({"section": [0, 0, 2], "site": [0, 1, 1]})
    pooled = speeds.summarise_sections(found, links, 3, Monitor())
    assert pooled["v_mean"].to_numpy() == near([50, np.nan, 80])


def test_only_a_site_with_under_25_vehicles_is_doubted():
    found, sites = read(TALLY, site=["P", "Q"], v=[40, 80], n=[25, 24])
    monitor = Monitor()
    speeds.report_doubts(speeds.summarise(found, "site", 2, monitor), found, sites, monitor)
    assert [text.endswith(": Q (24).") for text in monitor.warnings] == [True]


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_a_separator_in_a_count_marks_thousands(text):
    assert speeds.vehicle_counts(table(n=[text, "56"]), "n", Monitor()).tolist() == [1_234, 56]


@pytest.mark.parametrize(
    ("source", "columns", "message"),
    [
        (TALLY, {"v": [-50], "n": [1]}, "'v', row 1: '-50' is negative"),
        (TALLY, {"v": [50], "n": [-1]}, "holds no usable speed"),
        (TALLY, {"v": ["fast"], "n": [1]}, "neither a speed nor a class"),
        (TALLY, {"v": [0], "n": [1]}, "no usable speed"),
        (SpeedSource(time="t"), {"t": [2]}, "base length"),
        (SpeedSource(time="t", base_m=50), {"t": [0]}, "not a time"),
        (SpeedSource(low="a", high="b"), {"a": [50], "b": [40]}, "below the start"),
        (SpeedSource(classes=["cars"]), {"cars": [5]}, "not a speed class"),
    ],
)
def test_speeds_that_cannot_be_read_are_refused(source, columns, message):
    with pytest.raises(BlackspotError, match=message):
        read(source, **columns)
