"""Finding the date and the time of day, and reading them in other calendars and clocks."""

import numpy as np
import pandas as pd
import pytest

from blackspot.core.choices import Role
from blackspot.core.crashes.dating import read_dates
from blackspot.core.layer import Layer
from blackspot.core.reading.records.dates import find_dating
from blackspot.core.reading.records.times import find_time
from blackspot.core.settings import Records
from blackspot.core.tables.clocks import read_clock
from blackspot.core.tables.dates import parse_dates

DAYS = pd.date_range("2019-01-13", periods=40, freq="23D")
TEXTS = list(DAYS.strftime("%d/%m/%Y"))


def table(columns, name="crashes.csv"):
    frame = pd.DataFrame(columns)
    return Layer(name, frame.astype({c: object for c in frame if frame[c].dtype.kind == "O"}))


def dates(layer, **settings):
    return read_dates(layer, find_dating(layer, Records(**settings), False), layer.monitor)


def codes(layer):
    return [finding.code for finding in layer.monitor.findings]


@pytest.mark.parametrize(
    ("columns", "expected", "findings"),
    [
        ({"year": DAYS.year, "DT_ACC": TEXTS}, ["DT_ACC"], []),
        ({"Date of birth": TEXTS, "Date entered": TEXTS, "Jour J": TEXTS}, ["Jour J"], []),
        ({"Report date": TEXTS, "Crash Yr": DAYS.year}, ["Crash Yr"], []),
        ({"Start date": TEXTS, "Date de l'accident": DAYS}, ["Date de l'accident"], []),
        ({"date": TEXTS[:9] + [None] * 31, "year": DAYS.year}, ["year"], []),
        ({"Date": DAYS.day, "Month": DAYS.month, "Year": DAYS.year}, ["Year", "Month", "Date"], []),
        ({"ano": DAYS.year, "mes": DAYS.month, "dia": DAYS.dayofweek + 1}, ["ano", "mes"], []),
        ({"Report date": TEXTS}, ["Report date"], ["date_doubt"]),
        ({"DOB": TEXTS, "Vehicle year": DAYS.year, "data": range(40)}, [], []),
        ({"a": TEXTS, "b": TEXTS, "Run date": DAYS[0]}, [], []),
    ],
)
def test_the_date_is_found_by_its_name_and_values(columns, expected, findings):
    layer = table(columns)
    assert find_dating(layer, Records(), False).fields == expected
    assert [list(reading.fields) for reading in layer.monitor.readings] == [expected]
    assert codes(layer) == findings


def test_a_chosen_day_is_completed_by_its_month_and_year():
    layer = table({"Date": DAYS.day, "Month": DAYS.month, "Year": DAYS.year})
    assert (dates(layer, date_field="Date").days == DAYS.to_numpy()).all()


def test_the_date_can_be_switched_off():
    layer = table({"date": TEXTS})
    assert np.isnan(dates(layer, switch_off=frozenset([Role.DATE])).years).all()


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("a_2019.csv", 2019),
        ("b 2020.xlsx/2018-19", 2018),
        ("a_2019_2023.csv", None),
        ("export 2019.csv", None),
        ("a 2019-05-01.csv", None),
    ],
)
def test_a_year_in_the_name_is_used_with_a_doubt(name, year):
    layer = table({"km": [1, 2]}, name)
    assert find_dating(layer, Records(), False).named_year == year
    assert codes(layer) == ["date_doubt"] * bool(year)
    assert find_dating(layer, Records(years=3), False).named_year is None


def test_a_date_in_parts_keeps_what_each_row_has():
    parts = {"yr": [16] * 10, "month": ["MARCH"] * 9 + [None], "day": [31] * 8 + [None, 9]}
    found = dates(table(parts))
    assert found.years.tolist() == [2016] * 10
    assert found.days[7:].astype(str).tolist() == ["2016-03-31", "NaT", "NaT"]
    assert found.months[7:].astype(str).tolist() == ["2016-03", "2016-03", "NaT"]


@pytest.mark.parametrize(
    ("texts", "years"),
    [
        (
            ["2011/12", "2012-13", "1999/00", "FY 2013/2014", "FY14/15"],
            [2011, 2012, 1999, 2013, 2014],
        ),
        (["29/02/2563", "2562"], [2020, 2019]),
        (["13/01/63", "14/01/62"], [2020, 2019]),
        (["13/01/1963", "14/01/1962"], [1963, 1962]),
        (["13/01/2020"] * 9 + ["13/01/2520"], [2020] * 9 + [0]),
    ],
)
def test_fiscal_and_buddhist_years(texts, years):
    assert np.nan_to_num(parse_dates(pd.Series(texts, dtype=object)).years).tolist() == years


ETHIOPIAN = [f"{day}/{month}/2012" for month in range(1, 13) for day in range(1, 31)]


@pytest.mark.parametrize(
    ("texts", "finding", "first_day"),
    [
        # The Ethiopian year 2012 began on 12 September 2019.
        ([*ETHIOPIAN, "3/13/2012"], "time_converted", "2019-09-12"),
        ([f"{day} Meskerem 2012" for day in range(1, 9)], "time_converted", "2019-09-12"),
        ([*ETHIOPIAN[::9], "3/13/2012"], "calendar_doubt", "2012-01-01"),
        (ETHIOPIAN, "calendar_doubt", "2012-01-01"),
        ([*ETHIOPIAN[:50], "31/1/2012", "3/13/2012"], "times_unknown", "2012-01-01"),
    ],
)
def test_ethiopian_dates_are_converted_only_where_they_prove_it(texts, finding, first_day):
    layer = table({"date": texts})
    assert str(dates(layer).days[0]) == first_day
    assert codes(layer)[0] == finding


def hours_of(columns):
    layer = table(columns)
    name = find_time(layer)
    return read_clock(layer, name, layer.frame[name], layer.monitor).values, codes(layer)


@pytest.mark.parametrize(
    ("columns", "expected", "is_converted"),
    [
        ({"Time": ["7:30", "12:15", "12:00"], "AM/PM": ["PM", "a.m.", "pm"]}, [19.5, 0.25, 12], 0),
        ({"Time": ["19:30", "7:00"], "light": ["Day", "Night"]}, [19.5, 7], 0),
        ({"Response time": [5, 9], "HORA_ACIDENTE": ["7:30", "19:00"]}, [7.5, 19], 0),
        ({"x": ["3:00 in the afternoon", "11:00 night"]}, [15, 23], 0),
        ({"saa": ["saa 3 asubuhi", "saa mbili na nusu usiku", "7:00 mchana"]}, [9, 20.5, 13], 1),
        ({"ሰዓት": ["ከጠዋቱ 1:30", "ከሌሊቱ 8፡00", "ከቀኑ 9 ሰዓት"]}, [7.5, 2, 15], 1),
        ({"time": ["12:30", "11:00"], "period": ["asubuhi", "jioni"]}, [6.5, 17], 1),
    ],
)
def test_words_give_the_half_of_the_day_and_the_clock(columns, expected, is_converted):
    hours, findings = hours_of(columns)
    assert (hours.tolist(), findings) == (expected, ["time_converted"] * is_converted)


def test_the_pattern_of_the_hours_shows_a_clock_from_six():
    true = np.random.default_rng(0).normal(14, 5, 400).round() % 24
    for written, findings in ((true, []), ((true - 6) % 24, ["time_converted"])):
        hours, found = hours_of({"time": [f"{hour:.0f}:00" for hour in written]})
        assert (hours.tolist(), found) == (true.tolist(), findings)


def test_twelve_hours_with_no_half_are_unknown():
    hours, findings = hours_of({"time": [f"{hour % 12 + 1}:10" for hour in range(60)]})
    assert (np.isnan(hours).all(), findings) == (True, ["times_unknown"])


@pytest.mark.parametrize("form", ["%Y-%m", "%Y%m", "%b-%y", "%B %Y"])
@pytest.mark.parametrize("heading", ["Month", "Date"])
def test_a_month_with_its_year_is_a_date(heading, form):
    found = dates(table({heading: DAYS.strftime(form)}))
    assert found.months.astype(str).tolist() == list(DAYS.strftime("%Y-%m"))


def test_a_month_with_its_day_is_not_given_a_year():
    assert np.isnan(parse_dates(pd.Series(DAYS.strftime("%b-%d"))).years).all()


def test_an_ethiopian_month_is_the_gregorian_one_that_holds_most_of_it():
    # Meskerem 2012 began on 12 September 2019, and Tir on 10 January 2020.
    found = dates(table({"Year": [2012, 2012], "Month": [1, 5]}), ethiopian=True)
    assert found.months.astype(str).tolist() == ["2019-09", "2020-01"]


def test_dates_that_are_still_to_come_are_of_another_calendar():
    layer = table({"date": ["2076-06-13", "2077-01-25"]})
    dates(layer)
    assert codes(layer) == ["calendar_doubt"]
