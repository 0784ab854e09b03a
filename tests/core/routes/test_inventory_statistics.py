import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.routes import inventory_statistics as statistics
from blackspot.core.routes.inventory import Hits, by_chainage
from blackspot.core.routes.inventory_statistics import Statistic
from blackspot.core.routes.referencing import RouteMatch
from blackspot.tests.core.builders import arrays, near, sections, table

ROAD = sections((0, 2), (2, 3), (3, 10))
LENGTH_KM = np.array([2.0, 1, 7])
stretch = st.tuples(st.integers(0, 50), st.integers(1, 50), st.floats(0, 1e4))
stretches = st.lists(stretch.map(lambda s: (s[0] / 10, (s[0] + s[1]) / 10, s[2])), min_size=1)


def summarise(items, statistic):
    start, end, value = np.array(items, dtype=float).T
    match = RouteMatch(np.zeros(3, dtype=int), np.zeros(len(items), dtype=int))
    hits = by_chainage(ROAD, match, start, end)
    return statistics.summarise(hits, pd.Series(value), statistic, LENGTH_KM).to_numpy(dtype=float)


def values(column, statistic):
    return statistics.field_values(table(field=column), "field", statistic, Monitor())


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [
        (Statistic.MEAN, [(1.5 * 6 + 1 * 10) / 2.5, 10, np.nan]),
        (Statistic.DOMINANT, [6, 10, np.nan]),
        (Statistic.MINIMUM, [6, 10, np.nan]),
        (Statistic.MAXIMUM, [10, 10, np.nan]),
        (Statistic.LENGTH, [2, 0.25, 0]),
        (Statistic.COUNT, [2, 1, 0]),
        (Statistic.SUM, [6 + 8, 2, 0]),
        (Statistic.COUNT_PER_KM, [1, 1, 0]),
    ],
)
def test_overlapping_stretches_worked_by_hand(statistic, expected):
    assert summarise([(0, 1.5, 6), (1, 2.25, 10), (0, 10, np.nan)], statistic) == near(expected)


@given(stretches)
def test_a_mean_lies_between_the_least_and_the_greatest(items):
    low, mean, high = (
        np.nan_to_num(summarise(items, statistic))
        for statistic in (Statistic.MINIMUM, Statistic.MEAN, Statistic.MAXIMUM)
    )
    assert mean == near(np.clip(mean, low, high), 1e-9)


@given(stretches)
def test_the_sections_sums_add_up_to_the_inventory(items):
    assert summarise(items, Statistic.SUM).sum() == near(sum(item[2] for item in items))


def test_points_have_a_sum_but_no_length():
    hits, column = Hits(*arrays([0, 0, 2], [0, 1, 2])), pd.Series([1.0, 2, 4])
    assert statistics.summarise(hits, column, Statistic.SUM, LENGTH_KM).tolist() == [3, 0, 4]
    with pytest.raises(BlackspotError, match="no length"):
        statistics.summarise(hits, column, Statistic.LENGTH, LENGTH_KM)


def test_only_the_rows_that_say_yes_are_counted():
    assert values(["Yes", "no", None], Statistic.COUNT)[0].to_numpy() == near([1, np.nan, np.nan])


def test_text_has_a_dominant_value_for_its_mean_and_no_sum():
    assert values(["paved", "gravel"], Statistic.MEAN)[1] == Statistic.DOMINANT
    with pytest.raises(BlackspotError, match="'paved' is not a number"):
        values(["paved", "gravel"], Statistic.SUM)


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [(Statistic.MEAN, 4), (Statistic.MINIMUM, 2), (Statistic.MAXIMUM, 8), (Statistic.DOMINANT, 2)],
)
def test_a_year_with_no_value_has_no_say(statistic, expected):
    yearly = [pd.Series([value, np.nan]) for value in (2, np.nan, 8, 2)]
    assert statistics.over_the_years(yearly, statistic).to_numpy() == near([expected, np.nan])


def test_only_all_traffic_is_named_aadt_by_year():
    names = [
        statistics.yearly_name(name, 2019) for name in ("TYC_AADT", "aadt_truck", "lane_width")
    ]
    assert names == ["aadt_2019", "truck_2019", "lane_2019"]
