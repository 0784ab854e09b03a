"""Dates and times of day, in the Gregorian and Ethiopian calendars."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.dates import DateOrder, parse_dates, parse_hours
from blackspot.core.tables.files import read_table

DAYS = pd.date_range("2018-12-20", "2021-03-05", freq="5D")


def days(cells, *order, **options):
    return parse_dates(pd.Series(cells), *order, **options).days.astype(str).tolist()


@pytest.mark.parametrize(
    "form",
    [
        *["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d", "%Y-%m-%d", "%Y/%m/%d"],
        *["%Y%m%d", "%d%m%Y", "%d-%b-%y", "%B %d, %Y", "%A %d %B %Y", "%d%b%Y", "%d. %m. %Y"],
        *["%Y-%m-%dT08:15:00Z", "%m/%d/%Y 8:15:00 PM", "%d/%m/%Y 1900", "%Y%m%d0815"],
    ],
)
def test_forms(form):
    assert days(DAYS.strftime(form)) == DAYS.strftime("%Y-%m-%d").tolist()


def test_serials_and_other_languages():
    cells = [43861, "43861.75", "31 de janeiro de 2020", "31st Jan 2020", "۳۱ جنوری ۲۰۲۰"]
    assert days(cells) == ["2020-01-31"] * 5


def test_a_bare_year_has_no_day():
    parsed = parse_dates(pd.Series([2019, 2023.0, None]))
    assert parsed.years[:2].tolist() == [2019, 2023]
    assert np.isnat(parsed.days).all() and not parsed.unreadable.any()


def test_an_order_that_cannot_be_told_is_asked_for():
    cells = ["01/02/2020", "03/04/2021"]
    with pytest.raises(BlackspotError, match=r"'01/02/2020'.*date_order"):
        days(cells)
    assert days(cells, DateOrder.MONTH_FIRST) == ["2020-01-02", "2021-03-04"]
    assert parse_dates(pd.Series(cells), need_day=False).years.tolist() == [2020, 2021]


def test_two_orders_in_one_column_are_refused():
    with pytest.raises(BlackspotError, match="not all in one order"):
        days(["25/01/2020", "01/26/2020"])


def test_impossible_dates_are_unreadable():
    parsed = parse_dates(pd.Series(["29/02/2020", "29/02/2021", "soon", "01/01/1900", ""]))
    assert parsed.unreadable.tolist() == [False, True, True, True, False]


def test_days_that_a_spreadsheet_swapped_are_swapped_back():
    cells = [day.strftime("%Y-%d-%m" if day.day <= 12 else "%d/%m/%Y") for day in DAYS]
    assert days(cells) == DAYS.strftime("%Y-%m-%d").tolist()


@pytest.mark.parametrize(
    ("ethiopian", "gregorian"),
    [
        ("2000-01-01", "2007-09-12"),  # The Ethiopian millennium.
        ("20/09/1983", "1991-05-28"),  # Ginbot 20, the fall of the Derg.
        ("27 ሚያዝያ 1933 ዓ.ም", "1941-05-05"),  # Patriots' Day.
        ("Yekatit 12, 1929 E.C.", "1937-02-19"),
        ("2011-13-06", "2019-09-11"),  # The leap day.
        ("2012-01-01", "2019-09-12"),
        ("2012-13-06", "NaT"),
        ("2012-01-31", "NaT"),
    ],
)
def test_ethiopian_dates(ethiopian, gregorian):
    assert days([ethiopian], ethiopian=True) == [gregorian]


def ethiopian_date(day):
    """By Julian day number, with the Amete Mihret epoch of 1,723,856."""
    cycles, rest = divmod(day.toordinal() + 1_721_425 - 1_723_856, 1461)
    in_year = rest % 365 + 365 * (rest // 1460)
    return 4 * cycles + rest // 365 - rest // 1460, in_year // 30 + 1, in_year % 30 + 1


@pytest.mark.parametrize("form", ["{2:02}/{1:02}/{0}", "{0}-{1:02}-{2:02}", "{1}/{2}/{0}"])
@pytest.mark.parametrize(
    ("first", "last"), [(date(2010, 1, 1), date(2020, 1, 1)), (date(2014, 1, 9), date(2014, 8, 1))]
)
def test_a_file_of_ethiopian_dates_is_converted_once(tmp_path, form, first, last):
    """The short period's dates are all valid Gregorian ones too, and so are typed on reading."""
    wanted = pd.date_range(first, last)
    rows = (f"{at},{form.format(*ethiopian_date(day))}" for at, day in enumerate(wanted))
    (tmp_path / "t.csv").write_text("\n".join(["id,date", *rows]), encoding="utf-8")
    as_written = read_table(tmp_path / "t.csv", Monitor()).frame["date"]
    converted = read_table(tmp_path / "t.csv", Monitor(), ethiopian=True).frame["date"]
    assert days(as_written, ethiopian=True) == days(converted) == days(wanted)


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (
            ["20:30", "08:15:00", "7 pm", "12:30 AM", "6h45", "24:00"],
            [20.5, 8.25, 19, 0.5, 6.75, 0],
        ),
        ([2030, 815, 30], [20.5, 8.25, 0.5]),
        ([0.25, 0.75], [6, 18]),
        ([7, 23, 99], [7, 23, np.nan]),
        (["2020-01-31 20:30", "2020-02-01 00:00"], [20.5, 0]),
        (["2020-01-31 00:00", "2020-02-01"], [np.nan, np.nan]),
    ],
)
def test_times_of_day(cells, hours):
    assert parse_hours(pd.Series(cells)).values.tolist() == pytest.approx(hours, nan_ok=True)
