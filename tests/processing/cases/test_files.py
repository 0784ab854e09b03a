"""Files as they come: several of them, with dates in parts and in other calendars."""

from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parents[2] / "data" / "cases"
KEEP = "TEMPORARY_OUTPUT"


def files(case, *names):
    return [str(CASES / "combining" / case / name) for name in names]


def counts(results, trait):
    table = results.table("PROFILE")
    rows = table[(table["trait"] == trait) & (table["value"] != "unknown")]
    return dict(zip(rows["value"], rows["crashes"]))


def test_day_month_and_year_in_columns(play):
    found = play("combining/day-month-year-columns", PROFILE=KEEP)
    assert counts(found, "year") == {"2016": 24}
    assert list(counts(found, "month").values()) == [2] * 12


@pytest.mark.parametrize("first", range(3))
def test_linked_tables_whichever_comes_first(play, first):
    tables = files("linked-tables", "lieux.csv", "caracteristiques.csv", "usagers.csv")
    found = play(
        "combining/linked-tables",
        CRASHES=tables.pop(first),
        MORE_CRASHES=tables,
        SEVERITY_FIELD="grav",
        SEVERITY_MAP="2=fatal, 3=serious, 4=slight, 1=damage",
    )
    assert (found["N_READ"], found["N_MATCHED"], found["YEARS"]) == (60, 60, 1)
    assert found.table()["n_fatal"].sum() == 6


def test_merged_route_cells(play):
    found = play("combining/merged-route-cells")
    assert (found["N_MATCHED"], found["VERDICT"]) == (4, 0)


def test_one_file_a_year(play):
    found = play("combining/one-file-a-year", MORE_CRASHES=files("one-file-a-year", "2017.csv"))
    assert (found["N_MATCHED"], found["YEARS"]) == (48, 2)
    assert found.table()[["cr_2016", "cr_2017"]].sum().tolist() == [24, 24]


def test_zipped_csv(play):
    assert play("combining/zipped-csv")["N_ROWS"] == 5


def test_a_date_column_with_one_stray_value(play):
    found = play("roles/date-column-missed", PROFILE=KEEP)
    years = counts(found, "year")
    assert [years[year] for year in ("2020", "2021", "2022")] == [20, 20, 20]
    assert "Date of 'crashes.csv': 'Fecha'" in found.log


def test_fiscal_years(play):
    found = play("coverage/fiscal-years")
    assert found["YEARS"] == 3
    assert [name for name in found.table() if name[:3] == "cr_"] == [
        "cr_2011",
        "cr_2012",
        "cr_2013",
    ]


def test_buddhist_years(play):
    found = play("values/buddhist-years")
    assert found.table()["cr_2020"].sum() == 4
    assert "Buddhist" in found.log


def test_one_ethiopian_date_among_few_only_suggests_the_setting(play):
    found = play("values/ethiopian-unticked")
    assert "calendar_doubt" in found.codes()
    assert "tick ETHIOPIAN" in found.warnings


def test_montanas_months_have_no_days(run, real_data):
    path = real_data("montana/crashes_2019_2023.csv")
    months = counts(run("crashprofile", CRASHES=path, PROFILE=KEEP), "month")
    written = pd.read_csv(path)["CRASH_MONTH"].str[:3].str.title()
    assert months == written.value_counts().to_dict()


def test_the_hour_is_found_with_its_half_of_the_day(run, tmp_path):
    rows = "Day of crash,Time occurred,AM_PM\n13/1/2020,7:15,PM\n14/1/2020,12:05,AM\n"
    (tmp_path / "a.csv").write_text(rows)
    hours = counts(run("crashprofile", CRASHES=tmp_path / "a.csv", PROFILE=KEEP), "hour")
    assert [hour for hour, count in hours.items() if count] == ["00", "19"]


def test_a_profile_with_no_date_says_so(run, tmp_path):
    (tmp_path / "a.csv").write_text("DOB,type\n13/1/1980,a\n14/1/1990,b\n")
    assert "No date or year was found" in run("crashprofile", CRASHES=tmp_path / "a.csv").warnings
