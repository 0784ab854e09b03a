import numpy as np
import pandas as pd
import pytest

from blackspot.core.choices import Role
from blackspot.tests.core.crashes.crash_tables import by_person, read, sound, with_years_only


def numbered(crashes, name="crash_id", within=None):
    groups = crashes.groupby(np.zeros(len(crashes)) if within is None else within)
    return crashes.assign(**{name: groups.cumcount() + 1})


@pytest.mark.parametrize(
    "name",
    ["id", "Accident No", "Num_Acc", "CRASHID", "FIR No.", "ST_CASE", "Nº do boletim", "book_no"],
)
def test_the_rows_of_one_crash_are_found_in_any_order(name):
    people = by_person(numbered(sound(60), name)).sample(frac=1, random_state=1)
    found = read(people.drop(columns="time"))
    assert (found.count, found.roles[Role.ID], found.verdict) == (60, (name,), 0)


@pytest.mark.parametrize("chosen", ["", "crash_id"])
@pytest.mark.parametrize("within", ["year", "route"])
@pytest.mark.parametrize("has_days", [True, False])
def test_ids_that_start_again_join_only_the_rows_of_one_crash(chosen, within, has_days):
    crashes = sound(300, decimals=2)
    crashes = numbered(crashes, within=crashes["date"].str[:4] if within == "year" else "route")
    crashes = crashes if has_days else with_years_only(crashes)
    for rows in (crashes, by_person(crashes)):
        found = read(rows, id_field=chosen)
        assert (found.count, found.verdict) == (300, 0)


def test_with_no_places_the_day_tells_apart_the_ids_that_start_again():
    crashes = sound(300)[["date", "severity"]]
    people = by_person(numbered(crashes, within=crashes["date"].str[:4]))
    assert (read(people).count, read(people).verdict) == (300, 0)
    people = by_person(numbered(crashes, within="date"))
    assert read(people).count == 300 or read(people).codes == {"id_doubtful"}


def test_a_vehicles_own_kilometres_are_no_place():
    people = by_person(numbered(sound(50)))
    assert read(people.assign(**{"Vehicle km": people["age"] * 1000})).count == 50


@pytest.mark.parametrize("name", ["id", "Reference No", "Accident No", "site_id", "officer_no"])
@pytest.mark.parametrize("years", [True, False])
def test_a_number_of_the_site_or_of_the_day_merges_nothing(name, years):
    crashes = sound(800, km=20, decimals=0).assign(route="A1")
    for values in (crashes["km"], pd.factorize(crashes["date"])[0], np.arange(800) % 7):
        rows = crashes.assign(**{name: values})
        assert read(with_years_only(rows) if years else rows.drop(columns="time")).count == 800


def test_an_id_that_nothing_bears_out_is_a_doubt():
    rows = {"id": [1, 2, 1, 3, 2], "year": 2020, "km": [1, 2, 1, 3, 2]}
    found = read(rows)
    assert (found.count, found.codes) == (5, {"id_doubtful"})
    assert read(rows, id_field="id").count == 3


def test_rows_that_lack_the_date_or_the_place_stay_with_their_crash():
    rows = {
        "crash_id": [1, 1, 1, 2, 2, 3],
        "date": [None, "2020-01-13", None, "2020-02-14", "2020-02-14", "2020-03-15"],
        "lat": [9.1, 0, None, 9.2, 9.2001, 9.3],
    }
    found = read(rows)
    assert found.crashes.crash_of_row.tolist() == [0, 0, 0, 1, 1, 2]
    assert found.crashes.days.astype(str).tolist() == ["2020-01-13", "2020-02-14", "2020-03-15"]


def test_the_vehicles_of_one_crash_may_be_on_two_roads():
    rows = {"id": [1, 1, 2], "date": ["2020-01-13"] * 2 + ["2020-02-14"], "road": ["A", "B", "A"]}
    assert read(rows, id_field="id").count == 2


def test_points_far_apart_are_not_one_crash():
    rows, points = {"id": [1, 1, 1], "date": "2020-01-13"}, [(39, 9), (39.0001, 9), (39.1, 9)]
    assert read(rows, points=points, id_field="id").crashes.crash_of_row.tolist() == [0, 0, 1]


def test_a_mistyped_date_is_a_doubt():
    people = by_person(numbered(sound(40))).reset_index(drop=True)
    people.loc[people["crash_id"].duplicated().idxmax(), "date"] = "2021-12-31"
    found = read(people)
    assert (found.count, found.verdict) == (41, 1)
    assert "id_reused" in found.codes


@pytest.mark.parametrize("written", ["{:.5E}".format, lambda number: float(f"{number:.5E}")])
@pytest.mark.parametrize("chosen", ["", "Accident_Index"])
def test_rounded_ids_merge_nothing(written, chosen):
    crashes = sound(400, km=5, decimals=0)
    ids = crashes["date"].str[:4].astype(np.int64) * 10**9 + 10_120_000 + np.arange(400)
    crashes["Accident_Index"] = ids.map(written)
    found = read(with_years_only(crashes), id_field=chosen)
    assert (found.count, found.codes) == (400, {"id_rounded"})


def test_the_people_of_one_crash_need_no_id_where_the_time_is_known():
    people = by_person(sound(200))
    found = read(people.assign(fid=range(len(people))))
    assert (found.count, found.codes) == (200, {"rows_merged"})
    stamped = people.assign(crash_datetime=people["date"] + " " + people["time"])
    assert read(stamped.drop(columns="time")).count == 200
    found = read(people.drop(columns="time"))
    assert (found.count, found.codes) == (len(people), {"rows_repeat"})
    found = read(people, switch_off=frozenset([Role.ID]))
    assert (found.count, found.codes) == (len(people), {"rows_repeat"})


@pytest.mark.parametrize("count", [100, 3000])
def test_crashes_entered_twice(count):
    crashes = sound(count, decimals=3)
    twice = pd.concat([crashes, crashes.sample(count // 10, random_state=0)])
    assert read(twice).count == count
    for rows in (numbered(twice.reset_index(drop=True)), with_years_only(twice)):
        found = read(rows)
        assert (found.count, found.codes) == (len(twice), {"rows_repeat"})


def test_a_missing_time_written_as_midnight_merges_nothing():
    crashes = sound(600, km=5, decimals=0)
    crashes.loc[::2, "time"] = "00:00"
    assert read(crashes).count == 600


def test_copies_are_found_in_a_table_that_is_tried_by_a_sample():
    crashes = sound(110_000, km=5_000, decimals=3)
    assert read(pd.concat([crashes, crashes[::100]])).count == 110_000


def test_the_key_that_linked_the_tables_is_certain():
    assert read({"k": [1, 2, 1], "age": [30, 40, 50]}, properties={"crash_id": "k"}).count == 2


def test_located_crashes_are_one_row_each():
    rows = {"crash_id": [1, 1], "located_by": "chainage", "crash_date": None, "crash_year": 2020}
    assert read(rows).count == 2


@pytest.mark.parametrize("seed", range(12))
def test_separate_crashes_stay_separate_and_raise_no_doubt(seed):
    count = (50, 400, 3000)[seed % 3]
    crashes = sound(count, seed, km=(10, 200)[seed % 2], decimals=seed // 4)
    for rows in (crashes, crashes.drop(columns="time"), with_years_only(crashes)):
        found = read(rows)
        assert (found.count, found.codes) == (count, set())
