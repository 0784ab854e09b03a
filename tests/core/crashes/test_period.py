from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from blackspot.core.crashes.period import study_period
from blackspot.core.crashes.records import Crashes
from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.table import Table
from blackspot.tests.core.crashes.crash_tables import read


def spread(count, first="2019-01-01", after="2024-01-01"):
    """Days at even steps."""
    start = np.datetime64(first)
    steps = np.linspace(0, (np.datetime64(after) - start).astype(int) - 1, count)
    return start + steps.astype("timedelta64[D]")


def pile(count, day):
    return np.full(count, np.datetime64(day, "D"))


def period_of(*parts, first=None, last=None, years=None, only_years=False):
    """The period, and the codes of its findings."""
    days, monitor = np.concatenate(parts), Monitor()
    year = np.where(np.isnat(days), np.nan, days.astype("datetime64[Y]").astype(int) + 1970)
    rows = np.arange(len(days))
    days = pile(len(days), "NaT") if only_years else days
    crashes = Crashes(Table("crashes", pd.DataFrame(index=rows)), rows, rows, 0 * rows, days, year)
    period = study_period(crashes, first, last, years, monitor)
    return period, {finding.code for finding in monitor.findings}


WITH_A_GAP = spread(280, after="2021-05-01"), spread(240, "2022-01-01")


@pytest.mark.parametrize("only_years", [False, True])
@pytest.mark.parametrize("count", [60, 500, 20_000])
@pytest.mark.parametrize("day", ["1899-12-30", "1900-01-01", "1970-01-01", "9999-12-31"])
def test_a_default_date_is_no_date_however_many_have_it(count, day, only_years):
    period, codes = period_of(spread(count), pile(count // 12, day), only_years=only_years)
    assert (period.years, period.calendar_years, codes) == (5, range(2019, 2024), {"undated"})


@pytest.mark.parametrize("day", ["2000-01-01", "2018-01-01", "2024-06-15", "2091-03-02"])
@pytest.mark.parametrize(("count", "strays"), [(300, 1), (300, 2), (300, 20), (20_000, 900)])
def test_a_slip_or_a_pile_outside_the_records_does_not_lengthen_them(count, strays, day):
    period, codes = period_of(spread(count), pile(strays, day))
    assert (period.years, codes) == (5, {"undated"})


def test_slips_in_many_years_do_not_lengthen_the_period():
    assert period_of(spread(400), spread(20, "1975-01-01", "2016-01-01"))[0].years == 5


def test_a_pile_on_new_years_day_does_not_move_the_start():
    period, _ = period_of(spread(900, "2019-07-01"), pile(40, "2019-01-01"))
    assert (period.first, period.years) == (date(2019, 7, 1), 4.5)


def test_months_with_no_records_are_left_out():
    period, codes = period_of(*WITH_A_GAP)
    assert (period.years, codes) == (approx(5 - 8 / 12), {"time_unrecorded"})
    assert period.text == "crashes of 2019 to 2023, without 2021-05 – 2021-12"


@pytest.mark.parametrize("only_years", [False, True])
def test_an_old_year_of_true_records_counts_and_the_years_between_do_not(only_years):
    old = spread(100, "2012-01-01", "2013-01-01")
    assert period_of(old, spread(500), only_years=only_years)[0].years == approx(6)


@pytest.mark.parametrize(
    ("stated", "years", "doubts"),
    [
        ({"years": 5}, 5, {"years_differ", "time_unrecorded"}),
        ({"years": 4.3}, 4.3, {"time_unrecorded"}),
        ({"first": date(2019, 1, 1), "last": date(2023, 12, 31)}, 5, {"thin_years"}),
        ({"first": date(2017, 1, 1)}, approx(7 - 8 / 12), {"thin_years", "time_unrecorded"}),
    ],
)
def test_what_the_user_states_stands_and_is_checked(stated, years, doubts):
    period, codes = period_of(*WITH_A_GAP, **stated)
    assert (period.years, codes) == (years, doubts)


@pytest.mark.parametrize("day", ["NaT", "1900-01-01", "2021-01-01"])
def test_a_gap_that_crashes_with_no_true_date_would_fill_is_only_doubted(day):
    period, codes = period_of(*WITH_A_GAP, pile(80, day))
    assert period.years == 5 and "thin_years" in codes


def test_a_first_year_whose_dates_are_lost_is_not_passed_over():
    assert "many_undated" in period_of(pile(100, "NaT"), spread(400, "2020-01-01"))[1]


def test_a_default_date_is_not_taken_as_outside_the_period():
    stated = {"first": date(2019, 1, 1), "last": date(2023, 12, 31)}
    period, _ = period_of(spread(100), pile(7, "1900-01-01"), **stated)
    assert (period.outside.sum(), period.unsure.sum()) == (0, 7)


def test_nothing_but_default_dates_is_no_period():
    assert "years_assumed" in period_of(pile(50, "1970-01-01"))[1]


def test_a_thin_year_is_doubted_and_a_lockdown_is_not():
    days = spread(3_000)
    kept = np.arange(3_000) % 6 == 0
    for start, after, doubts in (
        ("2020-01", "2021-01", {"thin_years"}),
        ("2020-03", "2020-06", set()),
    ):
        is_thin = (days >= np.datetime64(start)) & (days < np.datetime64(after))
        period, codes = period_of(days[kept | ~is_thin])
        assert (period.years, codes) == (5, doubts)


def test_a_road_that_is_shut_each_winter_has_no_gaps():
    period, codes = period_of(*(spread(400, f"{y}-05-01", f"{y}-11-01") for y in range(2019, 2024)))
    assert (period.gaps, codes) == ((), set())


@pytest.mark.parametrize("step", ["Y", "M"])
def test_dates_that_are_only_years_or_months_have_no_gaps(step):
    period, codes = period_of(spread(3_000).astype(f"datetime64[{step}]").astype("datetime64[D]"))
    assert (period.years, codes) == (5, set())


def test_one_month_is_one_month():
    period, codes = period_of(spread(400, "2021-03-01", "2021-04-01"))
    assert (period.years, codes) == (approx(1 / 12), set())


@given(
    st.lists(
        st.tuples(st.dates(date(1890, 1, 1), date(2110, 1, 1)), st.integers(1, 60)), min_size=1
    )
)
def test_any_dates_give_a_period_that_holds_those_believed(piles):
    period, _ = period_of(*(pile(count, day) for day, count in piles))
    believed = period.year[np.isfinite(period.year)]
    assert len(believed) and set(believed) <= set(period.calendar_years)
    assert 0 < period.years <= len(period.calendar_years)


def by_month(days, first=None, last=None, month=None):
    """The period of a table that has a year and a month, but no day."""
    days = pd.DatetimeIndex(days)
    crashes = read({"Year": days.year, "Month": days.month if month is None else month}).crashes
    return study_period(crashes, first, last, None, Monitor())


def test_months_without_days_give_the_start_the_end_and_the_gaps():
    period = by_month(spread(40, "2019-07-01", "2020-01-01"))
    assert (period.first, period.years, period.timeline.is_monthly) == (date(2019, 7, 1), 0.5, True)
    assert by_month(np.concatenate(WITH_A_GAP)).years == approx(5 - 8 / 12)


@pytest.mark.parametrize("month", [[12] * 400, [1, 4, 7, 10] * 100])
def test_a_month_that_stands_for_a_year_or_a_quarter_does_not_shorten_the_period(month):
    assert by_month(spread(400), month=month).years == 5


def test_months_without_days_are_held_to_a_period_of_whole_months():
    days = np.repeat(np.arange("2019-01", "2022-01", dtype="datetime64[M]"), 3).astype("M8[D]")
    period = by_month(days, date(2019, 7, 1), date(2021, 6, 30))
    assert (period.years, period.outside.sum(), period.unsure.sum()) == (2, 36, 0)
    with pytest.raises(BlackspotError, match="whole months"):
        by_month(days, date(2019, 7, 15))
