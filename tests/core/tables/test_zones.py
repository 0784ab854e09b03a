import numpy as np
import pandas as pd
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.dates import DateOrder, parse_dates, parse_hours
from blackspot.core.tables.table import Table
from blackspot.core.tables.zones import local_times, time_zone


def read(values, zone=""):
    monitor, table = Monitor(), Table("crashes", pd.DataFrame({"when": values}))
    column = local_times(table, "when", time_zone(zone), DateOrder.AUTO, monitor)
    return column, " ".join(monitor.warnings)


@pytest.mark.parametrize(
    "value",
    [
        "2020-12-31T22:30:00Z",
        "2020-12-31T22:30:00.000z",
        "2020/12/31 22:30:00+00",
        "2020-12-31 22:30 +00:00",
        "31/12/2020 22:30 UTC",
        1_609_453_800,
        1_609_453_800_000,
        pd.Timestamp("2020-12-31 22:30", tz="UTC"),
    ],
)
def test_a_time_in_utc_is_converted_or_warned_of(value):
    column, warnings = read([value, None])
    assert parse_hours(column).values[0] == 22.5 and "in UTC" in warnings
    column, warnings = read([value, None], "+3")
    assert parse_dates(column).days.astype(str).tolist() == ["2021-01-01", "NaT"]
    assert parse_hours(column).values[0] == 1.5 and not warnings


@pytest.mark.parametrize(
    "values",
    [
        ["2021-03-01 19:30"],
        ["2021-03-01T19:30:00+03:00"],
        ["2021-01-01T19:30:00+00:00", "2021-07-01T19:30:00+01:00"],
        ["2021-03-01T00:00:00Z", "2021-03-02T00:00:00Z"],
        [1_609_459_200_000],
        ["23:00-00:00"],
        [2019, 2020],
        [None],
    ],
)
@pytest.mark.parametrize("zone", ["", "-5"])
def test_local_times_and_plain_dates_are_left_alone(values, zone):
    column, warnings = read(values, zone)
    assert column.tolist() == values and not warnings


@pytest.mark.parametrize(
    ("zone", "hours"),
    [
        ("0", [12, 12]),
        ("UTC", [12, 12]),
        ("utc+5:30", [17.5, 17.5]),
        ("−0330", [8.5, 8.5]),
        ("america/denver", [5, 6]),
    ],
)
def test_ways_to_give_the_zone(zone, hours):
    column = read(["2021-01-15T12:00Z", "2021-07-15T12:00Z"], zone)[0]
    assert parse_hours(column).values.tolist() == hours


@pytest.mark.parametrize("zone", ["Ethiopia", "+25", "../x", "3 hours"])
def test_an_unknown_zone(zone):
    with pytest.raises(BlackspotError, match="not a time zone"):
        time_zone(zone)


def test_a_time_with_no_date_is_not_converted():
    column, warnings = read(["16:30Z", "17:00Z"], "+3")
    assert np.array_equal(parse_hours(column).values, [16.5, 17]) and "its date" in warnings
