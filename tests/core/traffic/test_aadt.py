import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.traffic.aadt import estimate_aadt, spread_aadt
from blackspot.core.traffic.counts import CountSource, read_counts
from blackspot.core.traffic.sites import find_sites
from blackspot.core.traffic.vehicles import classify
from blackspot.tests.core.builders import near, table

# 12 hours of 30 vehicles and 12 of 90: 1,440 a day, three quarters of them from 06:00 to 18:00.
DAY = np.array([30] * 6 + [90] * 12 + [30] * 6)
HOURS = np.arange(24)
weeks = st.lists(st.integers(1, 50_000), min_size=7, max_size=7).map(np.array)


def estimate(site="S", day=None, hour=None, way=None, factor=1.0, share=None, **classes):
    rows, monitor = table(site=site, day=day, hour=hour, way=way, **classes), Monitor()
    sites = find_sites(rows, "site", None, None, None)
    source = CountSource(
        list(classes),
        date=None if day is None else "day",
        hour=None if hour is None else "hour",
        streams=[] if way is None else ["way"],
    )
    counts = read_counts(rows, sites, source, np.broadcast_to(factor, len(rows)), monitor)
    return estimate_aadt(counts, classify(counts.classes, "", "bus=3"), sites, share, monitor)


def march(days):
    return [f"2021-03-{day:02}" for day in days]


def aadt(**given):
    return estimate(**{"bus": 0, **given})["aadt"].to_numpy()


def test_two_classified_days_worked_by_hand():
    found = estimate(car=[800, 1_000], bus=[150, 50], bicycle=[70, 70], factor=1.06)
    assert found.iloc[0].to_dict() == pytest.approx(
        {
            "n_days": 2,
            "n_counted": 2_000,
            "adt": 1_000,
            "season": 1.06,
            "aadt": 1_060,
            "heavy_pct": 10,
            "aadt_pcu": 1.06 * (900 + 3 * 100),
        }
    )


def test_a_weekday_counted_twice_weighs_no_more_than_the_others():
    # The Mondays average 800, so the week has 800 + 6 × 100.
    assert aadt(day=march(range(1, 9)), car=[700, *[100] * 6, 900]) == near([200])


@given(weeks, weeks, st.floats(0.5, 2))
def test_directions_add_up_and_the_seasonal_factor_multiplies(north, south, factor):
    found = aadt(
        day=march(range(1, 8)) * 2, way=["N"] * 7 + ["S"] * 7, car=[*north, *south], factor=factor
    )
    assert found == near([factor * (north.sum() + south.sum()) / 7])


@given(st.integers(0, 2**32 - 1), st.integers(2, 50))
def test_aadt_scales_with_the_counts_in_any_order_and_with_hours_missing(seed, times):
    generator = np.random.default_rng(seed)
    slot = np.flatnonzero((np.arange(72) < 24) | (generator.random(72) < 0.7))
    car, bus = generator.integers(1, 500, (2, len(slot)))

    def traffic(rows, scale):
        day, hour = march(slot[rows] // 24 + 1), slot[rows] % 24
        found = estimate(day=day, hour=hour, car=scale * car[rows], bus=scale * bus[rows])
        return found[["aadt", "aadt_pcu", "heavy_pct"]].to_numpy()[0]

    once = traffic(np.arange(len(slot)), 1)
    assert traffic(generator.permutation(len(slot)), times) == near(once * [times, times, 1])


@pytest.mark.parametrize(
    ("hours", "weight"), [(HOURS[6:18], 1), (HOURS[6:14], 1), (HOURS[6:8], 0.25)]
)
def test_part_of_a_day_is_filled_in_and_weighs_less_if_under_half_was_counted(hours, weight):
    # The second day is twice as busy. Two daytime hours hold an eighth of a day's traffic.
    day = march([1] * 24 + [2] * len(hours))
    found = aadt(day=day, hour=[*HOURS, *hours], car=[*DAY, *2 * DAY[hours]])
    assert found == near([(1_440 + weight * 2_880) / (1 + weight)])


@pytest.mark.parametrize(("share", "expected"), [(None, 600 / 0.75), (0.6, 600 / 0.6)])
def test_a_daytime_count_is_expanded_by_the_share_given_or_else_by_the_other_sites(share, expected):
    site, hour = ["P"] * 24 + ["Q"] * 12, [*HOURS, *HOURS[6:18]]
    assert aadt(site=site, hour=hour, car=[*DAY, *[50] * 12], share=share) == near(
        [1_440, expected]
    )


def test_a_site_whose_other_direction_was_never_counted_is_unknown():
    found = aadt(site=list("PPQQ"), way=list("NSNS"), car=[400, 500, 400, 0])
    assert found == near([900, np.nan])


def test_an_unknown_class_spoils_the_heavy_share_only_where_it_has_vehicles():
    found = estimate(site=["P", "Q"], car=[75, 75], bus=[25, 25], other=[0, 10])
    assert found[["aadt", "heavy_pct"]].to_numpy() == near([(100, 25), (110, np.nan)])


def test_a_peak_hour_alone_gives_no_aadt():
    with pytest.raises(BlackspotError, match="no AADT"):
        aadt(hour=[8], car=[500])


def test_heavy_vehicles_are_averaged_as_vehicles_rather_than_as_shares():
    stations = pd.DataFrame({"aadt": [1e3, 5e3], "heavy_pct": [50, 10], "aadt_pcu": [2e3, 6e3]})
    links = pd.DataFrame({"section": [0, 0], "site": [0, 1], "weight": [0.75, 0.25]})
    # Each station has 500 heavy vehicles, and the section 2,000 in all.
    assert spread_aadt(stations, links, 2).to_numpy() == near([(2e3, 25, 3e3), [np.nan] * 3])
