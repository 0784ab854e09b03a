import numpy as np
import pandas as pd
import pytest

from blackspot.core.choices import Role
from blackspot.core.errors import BlackspotError
from blackspot.tests.core.crashes.crash_tables import read, sound

PLACES = {"km": [1, 2, 3, 4], "year": 2020}


@pytest.mark.parametrize(
    "name",
    [
        *("No. of accidents", "crashes", "nombre d'accidents", "Nº de accidentes", "crash_count"),
        *("Total Accidents", "qtd_acidentes", "No of Accident"),
    ],
)
def test_a_row_is_as_many_crashes_as_it_counts(name):
    found = read({"Accident No": [1, 2, 3, 4], **PLACES, name: [3, 0, 1, 2]})
    assert found.crashes.first_row.tolist() == [0, 0, 0, 2, 3, 3]
    assert (found.roles[Role.COUNT], found.verdict) == ((name,), 0)


@pytest.mark.parametrize(
    "name",
    ["Accident No", "Crash number", "Nº de accidente", "n_crash_reports", "Accidents per km"],
)
def test_other_numbers_are_no_count(name):
    assert read({**PLACES, name: [3, 5, 1, 2]}).count == 4


def test_a_serial_number_is_no_count_under_any_heading():
    rows = sound(40).assign(Accidents=np.arange(40) % 15 + 1)
    assert read(rows).count == 40
    assert read(rows, count_field="Accidents").verdict == 2


def test_a_sites_total_on_each_of_its_crashes_is_no_count():
    rows = with_totals = sound(200, km=30).drop(columns="time")
    with_totals["total_crashes"] = rows.groupby(rows["km"] // 1)["km"].transform("size")
    assert read(with_totals).count == 200
    assert read({"km": [1, 1, 2], "year": [2019, 2020, 2020], "crashes": [2, 2, 1]}).count == 3


def test_rows_with_their_own_times_are_single_crashes_unless_the_user_says():
    rows = sound(60).assign(crashes=[7, 2, 4] * 20)
    assert (read(rows).count, read(rows).codes) == (60, {"count_doubtful"})
    assert read(rows, count_field="crashes").count == 260


def test_counts_by_severity_are_not_people():
    rows = {**PLACES, "Fatal crashes": [1, 0, None, 0], "Injury crashes": [2, 0, 1, 3]}
    found = read({**rows, "killed": [4, 0, 0, 0]})
    assert (found.severities, found.people) == ([1, 0, 6, 0, 0], {"killed": 4})
    assert read({**rows, "Total crashes": [5, 0, 1, 3]}).severities == [1, 0, 6, 0, 2]


def test_bare_severities_count_crashes_if_they_add_up_to_the_total():
    rows = {**PLACES, "Fatal": [2, 0, 0, 0], "Serious": [1, 0, 1, 0], "Slight": [0, 0, 1, 3]}
    found = read({**rows, "Accidents": [3, 0, 2, 3]})
    assert (found.severities, found.people) == ([2, 2, 4, 0, 0], {})
    # As people, they show only the worst crash of each row.
    found = read({**rows, "Accidents": [2, 0, 1, 1]})
    assert found.severities == [1, 1, 1, 0, 1]
    assert found.people == {"killed": 2, "inj_ser": 2, "inj_slight": 4}


def test_a_mark_on_the_fatal_crashes_drops_no_other():
    assert read({**PLACES, "Fatal crashes": [1, 0, 0, 0]}).count == 4


def test_a_stated_severity_is_that_of_all_the_rows_crashes():
    rows = {"km": 1, "severity": ["fatal", "slight"], "accidents": [2, 5]}
    assert read(rows).severities == [2, 0, 5, 0, 0]


def test_a_column_for_each_year():
    rows = {"km": [1, 2], "Crashes 2019": [2, 0], "Crashes 2020": [1, 1], "Crashes": [3, 1]}
    assert read(rows).crashes.years.tolist() == [2019, 2019, 2020, 2020]


def test_an_unknown_count_is_a_doubt():
    found = read({**PLACES, "crashes": [3, None, 9999, 2]})
    assert (found.count, found.verdict) == (5, 1)


def test_the_count_can_be_switched_off():
    assert read({**PLACES, "crashes": [3, 0, 1, 2]}, switch_off=frozenset([Role.COUNT])).count == 4


@pytest.mark.parametrize("counts", [[1.5, 1, 1, 1], [0, 0, 0, 0], [1e12, 1, 1, 1]])
def test_only_a_chosen_count_is_refused(counts):
    assert read({**PLACES, "crashes": counts}).count == 4
    with pytest.raises(BlackspotError, match="'crashes'"):
        read({**PLACES, "crashes": counts}, count_field="crashes")


@pytest.mark.parametrize("heading", ["Crash Death Count", "No. of accident deaths"])
def test_the_deaths_in_a_crash_are_no_count_of_fatal_crashes(heading):
    found = read({"year": [2020] * 3, "km": [1, 2, 3], heading: [2, 0, 1]})
    assert (found.count, found.people, found.verdict) == (3, {"killed": 3}, 0)


@pytest.mark.parametrize("heading", ["Total crashes", "Fatal crashes", "Accidents"])
def test_a_row_with_its_own_day_and_place_is_one_crash(heading):
    rows = sound(100).drop(columns="time").assign(**{heading: [0, 2, 3, 1, 7] * 20})
    found = read(rows)
    assert (found.count, found.codes) == (100, {"count_doubtful"})
    assert read(rows, count_field=heading).count == 260


@pytest.mark.parametrize("step", ["1D", "31D"])
def test_a_row_for_each_place_and_day_counts_crashes(step):
    days = pd.date_range("2020-01-01", periods=20, freq=step).strftime("%Y-%m-%d")
    rows = {"date": [*days, *days], "km": [1] * 20 + [2] * 20, "crashes": [0, 2, 0, 3] * 10}
    assert (read(rows).count, read(rows).verdict) == (50, 0)


def test_a_chosen_count_on_rows_with_their_own_times_is_doubted():
    found = read(sound(100).assign(vehicles=[1, 2, 2, 3] * 25), count_field="vehicles")
    assert (found.count, found.codes) == (200, {"count_doubtful"})


def test_a_bare_count_is_doubted_where_the_rows_have_no_days():
    rows = {"year": [2020, 2020, 2021], "km": [1, 2, 1], "Count": [4, 1, 2]}
    assert (read(rows).count, read(rows).codes) == (3, {"count_doubtful"})
    assert read(sound(100).assign(Count=[1, 2] * 50)).verdict == 0


def test_columns_headed_by_years_count_crashes_unless_they_hold_traffic():
    found = read({"km": [1, 2], "2019": [2, 0], "2020": [1, 1], "Total": [3, 1]})
    assert (found.crashes.years.tolist(), found.verdict) == ([2019, 2019, 2020, 2020], 0)
    assert read({"km": [1, 2], "2019": [900, 4000], "2020": [950, 4100]}).count == 2
