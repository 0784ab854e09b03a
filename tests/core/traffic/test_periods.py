import numpy as np
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.dates import DateOrder
from blackspot.core.traffic import periods
from blackspot.tests.core.builders import near, table


def days(*texts):
    return periods.read_days(table(day=texts), "day", DateOrder.AUTO, Monitor())


def times(*texts):
    """Each row's first minute, and the share of an hour that it covers."""
    rows, stream = table(time=texts), np.zeros(len(texts), dtype=int)
    minute, length = periods.read_minutes(rows, "time", None, stream, None)
    return minute, periods.share_of_hour(rows, "time", stream, minute, length)


def test_a_bare_number_is_not_the_name_of_an_hour():
    names = ["h07", "07:00", "7-8", "7 to 8 pm", "7", "hgv"]
    assert [periods.is_hour(name) for name in names] == [True] * 4 + [False] * 2


@pytest.mark.parametrize("pattern", ["0{}/03/2021", "03/0{}/2021"])
def test_days_in_a_row_show_the_order_of_day_and_month(pattern):
    found, is_dated = days(*map(pattern.format, (4, 5, 6)))
    assert is_dated
    assert (
        found.tolist() == np.arange("2021-03-04", "2021-03-07", dtype="M8[D]").astype(int).tolist()
    )


def test_names_of_days_are_labels():
    found, is_dated = days("Monday", "Tuesday", " monday")
    assert (found.tolist(), is_dated) == ([0, 1, 0], False)


@pytest.mark.parametrize("texts", [("04/03/2021", "09/07/2021"), ("2021-03-04", None)])
def test_a_day_in_doubt_is_refused(texts):
    with pytest.raises(BlackspotError, match="field 'day'"):
        days(*texts)


@pytest.mark.parametrize(
    ("texts", "hours", "share"),
    [
        (["07:00-07:59", "23:00-24:00"], [7, 23], 1),
        (["11-12 am", "11-12 pm", "12-1 pm", "1-2 pm"], [23, 11, 12, 13], 1),
        (["0700-0715", "0745-0800"], [7, 7.75], 0.25),
        (["07:00", "07:20", "07:40"], [7, 7 + 1 / 3, 7 + 2 / 3], 1 / 3),
        (["07:00", "12:00", "17:00"], [7, 12, 17], 1),
    ],
)
def test_a_period_has_its_start_and_its_share_of_an_hour(texts, hours, share):
    minute, found = times(*texts)
    assert minute / 60 == near(hours)
    assert found == near([share] * len(texts))


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["06:00-18:00"], "an hour or less"),
        (["07:00", "dusk"], "not a time of day"),
        (["07:00", "07:25", "07:50"], "even part of an hour"),
        (["00:00", "03:00", "06:00", "09:00"], "even part of an hour"),
    ],
)
def test_periods_that_do_not_make_hours_are_refused(texts, message):
    with pytest.raises(BlackspotError, match=message):
        times(*texts)


def test_one_stamp_a_day_is_a_daily_count_and_several_are_hours():
    rows, stream = table(at=["2021-03-04 07:00", "2021-03-04 08:00"]), np.zeros(2, dtype=int)
    assert periods.read_minutes(rows, None, "at", stream, 0 * stream)[0].tolist() == [420, 480]
    assert periods.read_minutes(rows, None, "at", np.arange(2), 0 * stream)[0] is None
