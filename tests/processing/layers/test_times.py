"""A clock time survives every format, and a time in UTC is converted or said to be in UTC."""

import pandas as pd
import pytest

from blackspot.core.choices import Role
from blackspot.processing import sample
from blackspot.tests.processing.layers.files import COUNTS, TIMES, appending, write_file

SUFFIXES = ["gpkg", "shp", "csv", "xlsx", "ods", "geojson", "sqlite", "fgb", "gml"]
PLACES = [f"b.{suffix}" for suffix in SUFFIXES] + ["a.gpkg|layername=x", "memory"]


def profile(run, source, field, **more):
    """The years and hours that have crashes, and the warnings."""
    # These rows also have the field 'crashes', which is not what is tested here.
    more["SWITCH_OFF"] = [int(Role.COUNT)]
    results = run("crashprofile", CRASHES=source, DATE_FIELD=field, PROFILE="memory:", **more)
    table = results.table("PROFILE").query("crashes > 0")
    years, hours = (
        [int(value[:4].partition(":")[0]) for value in values if value[0].isdigit()]
        for values in (table["value"][table["trait"] == trait] for trait in ("year", "hour"))
    )
    return years, hours, results.warnings


@pytest.mark.parametrize("place", PLACES)
def test_times_that_pass_through_a_step(run, tmp_path, place):
    write_file(tmp_path / "a.gpkg", COUNTS)
    source = write_file(tmp_path / "a.geojson", {**COUNTS, **TIMES})
    output = "memory:" if place == "memory" else tmp_path / place
    passed = run("empiricalbayes", INPUT=source, OUTPUT=output)["OUTPUT"]
    for field in ("plain", "offset", "utc", "mixed"):
        years, hours, warnings = profile(run, passed, field, TIME_ZONE="+3")
        assert (years, hours) == ([2021], [0, 19]) and "UTC" not in warnings, field
    assert profile(run, passed, "skipped")[:2] == ([2009], [0, 19])
    years, hours, warnings = profile(run, passed, "utc")
    assert (years, hours) == ([2020, 2021], [16, 21]) and warnings.count("are in UTC") == 1


def test_times_that_are_appended(run, tmp_path):
    source = write_file(tmp_path / "a.geojson", {**COUNTS, **TIMES})
    target = run("empiricalbayes", INPUT=source, OUTPUT=tmp_path / "b.gpkg")["OUTPUT"]
    run("empiricalbayes", INPUT=source, OUTPUT=appending(target, plain="plain", utc="utc"))
    for field in ("plain", "utc"):
        assert profile(run, target, field, TIME_ZONE="Africa/Addis_Ababa")[:2] == ([2021], [0, 19])


def test_the_report_says_that_times_are_in_utc(run, tmp_path):
    source = write_file(tmp_path / "a.gpkg", TIMES)
    run("crashprofile", CRASHES=source, DATE_FIELD="utc", REPORT=tmp_path / "a.html")
    assert "are in UTC" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_the_samples_night_crashes_through_a_geopackage_table(run, tmp_path):
    given = sample.screening_parameters()
    table = f"{write_file(tmp_path / 'a.gpkg', COUNTS)}|layername=crashes"
    rows = pd.read_csv(given["CRASHES"], dtype=str).drop(columns="light")
    rows["date"] += " " + rows.pop("time").fillna("")
    rows.to_csv(tmp_path / "a.csv", index=False)
    crashes = run("importtable", INPUT=tmp_path / "a.csv", OUTPUT=table)["OUTPUT"]
    patterns = run("screencorridor", **{**given, "CRASHES": crashes}).table()["pattern"]
    assert patterns.str.contains("35 of 40 at night").any()
