"""Several files and sheets as one table of crashes."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from blackspot.core.crashes.dating import read_dates
from blackspot.core.errors import BlackspotError
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.reading.files.combining import combine
from blackspot.core.reading.records.dates import find_dating
from blackspot.core.settings import Records
from blackspot.core.tables.files import read_table, read_tables
from blackspot.tools.made_up_books import XLSX, links, ods_row, ods_text, save


def crashes(year, count=60, seed=0):
    chance = np.random.default_rng([year, seed])
    days = pd.Timestamp(year, 1, 1) + pd.to_timedelta(np.sort(chance.choice(365, count)), "D")
    return pd.DataFrame(
        {
            "crash_id": year * 10_000 + np.arange(count),
            "date": days.strftime("%d/%m/%Y"),
            "route": chance.choice(["A1", "B2"], count),
            "km": chance.uniform(0, 30, count).round(1),
            "weather": chance.choice(["clear", "rain", "mist"], count),
        }
    )


def book(path, sheets):
    grids = {name: [list(frame), *frame.astype(str).to_numpy()] for name, frame in sheets.items()}
    if path.suffix == ".ods":
        tables = "".join(
            f'<table:table table:name="{name}">'
            f"{''.join(ods_row(*map(ods_text, row)) for row in grid)}</table:table>"
            for name, grid in grids.items()
        )
        return save(path, {"content.xml": f"<a>{tables}</a>"})
    parts = {
        "_rels/.rels": XLSX["_rels/.rels"],
        "xl/_rels/workbook.xml.rels": links(**{f"s{at}": f"{at}.xml" for at in range(len(grids))}),
        "xl/workbook.xml": "<workbook>"
        + "".join(f'<sheet name="{name}" r:id="s{at}"/>' for at, name in enumerate(grids))
        + "</workbook>",
    }
    for at, grid in enumerate(grids.values()):
        rows = ("".join(f'<c t="str"><v>{cell}</v></c>' for cell in row) for row in grid)
        parts[f"xl/{at}.xml"] = f"<worksheet><row>{'</row><row>'.join(rows)}</row></worksheet>"
    return save(path, parts)


def read(*paths, **options):
    monitor = Monitor()
    files = [[Layer.of_table(t, monitor) for t in read_tables(path, monitor)] for path in paths]
    return combine(files, Records(), monitor, **options)


@pytest.fixture
def combined(tmp_path):
    def of(tables, **options):
        for name, frame in tables.items():
            frame.to_csv(tmp_path / f"{name}.csv", index=False)
        return read(*(tmp_path / f"{name}.csv" for name in tables), **options)

    return of


def doubts(layer):
    return [finding.code for finding in layer.monitor.verdict().doubts]


def dates(layer):
    return read_dates(layer, find_dating(layer, Records(), False), layer.monitor)


def true_days(*frames):
    return pd.to_datetime(pd.concat(frames)["date"], dayfirst=True).to_numpy("datetime64[D]")


@pytest.mark.parametrize(
    "headings",
    [
        ["CRASH ID", "Date", "Route", "KM", "Weather"],
        ["ID crash", "Fecha del siniestro", "Carretera", "Kilómetro", "Clima"],
        ["Crash Id No", "Accident Date", "Road name", "Chainage (km)", "Weather conditions"],
    ],
)
def test_columns_are_lined_up_whatever_their_words_and_order(combined, headings):
    one, two = crashes(2019), crashes(2020)
    found = combined({"a": one, "b": two.set_axis(headings, axis=1).iloc[:, ::-1]})
    whole = pd.concat([one, two], ignore_index=True)
    assert found.frame.drop(columns="date").equals(whole.drop(columns="date").astype(
        {"route": object, "weather": object}
    ))  # fmt: skip
    assert (dates(found).days == true_days(one, two)).all()
    assert str(found.row_id(60)) == "b.csv:2"
    assert doubts(found) == []


@pytest.mark.parametrize("form", ["%m/%d/%y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d", "parts"])
def test_each_file_keeps_its_own_form_of_dates(combined, form):
    one, two = crashes(2019), crashes(2020)
    days, other = pd.to_datetime(two["date"], dayfirst=True).dt, two.drop(columns="date")
    if form == "parts":
        other = other.assign(an=days.year - 2000, mois=days.month, jour=days.day)
    else:
        other = other.assign(date=days.strftime(form))
    spoilt = one.assign(date=["soon", *one["date"][1:]])
    found = dates(combined({"a": spoilt, "b": other}))
    assert (found.days[1:] == true_days(one, two)[1:]).all()
    assert found.unreadable.tolist() == [True] + [False] * 119


def test_the_ethiopian_calendar_is_judged_on_all_the_files(combined):
    def year(number, *more):
        days = [f"{day}/{month}/{number}" for month in range(1, 13) for day in (2, 14, 28)]
        return pd.DataFrame({"date": [*days, *more], "km": 1.0})

    found = combined({"a": year(2011), "b": year(2012, "1/13/2012", "2/13/2012", "4/13/2012")})
    # The Ethiopian year 2011 began on 11 September 2018.
    assert str(dates(found).days[0]) == "2018-09-12"


def test_chainage_in_another_unit_is_not_lined_up(combined):
    found = combined({"a": crashes(2019), "b": crashes(2020).rename(columns={"km": "milepost"})})
    assert found.frame["km"].count() == 60
    assert set(doubts(found)) == {"tables_differ"}


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_like_sheets_are_stacked_and_dated_by_their_names(tmp_path, suffix):
    sheets = {
        "Notes": pd.DataFrame({"Read me": ["Made up"]}),
        **{str(year): crashes(year)[["route", "km", "weather"]] for year in (2019, 2020)},
        "Codes": pd.DataFrame({"id": [1, 2], "weather": ["clear", "rain"]}),
        "Worst": pd.DataFrame({"route": ["A1"], "km": [3], "crashes": [9]}),
    }
    path = book(tmp_path / f"t{suffix}", sheets)
    found = read(path)
    assert dates(found).years.tolist() == [2019] * 60 + [2020] * 60
    assert str(found.row_id(119)) == f"t{suffix}/2020:61"
    assert doubts(found) == []
    assert len(read_table(path, Monitor(), sheet="2020")) == 60


def test_a_damaged_later_sheet_is_a_finding_and_no_refusal(tmp_path):
    path = book(tmp_path / "t.xlsx", {"a": crashes(2019), "b": crashes(2020).assign(km="<")})
    found = read(path)
    assert (len(found), doubts(found)) == (60, ["table_unused"])


@pytest.mark.parametrize("with_id", [True, False])
def test_rows_in_two_files_count_once(combined, with_id):
    whole = pd.concat([crashes(2019), crashes(2020)]).iloc[:, 0 if with_id else 1 :]
    found = combined({"a": whole[:70], "b": whole[55:], "c": whole[:70], "d": whole[::9]})
    assert found.frame["km"].tolist() == whole["km"].tolist()
    assert "overlap_removed" in [finding.code for finding in found.monitor.findings]
    assert doubts(found) == []


def test_crashes_that_two_files_describe_differently_are_a_finding(combined):
    one = crashes(2019)
    found = combined({"a": one, "b": one[:20].assign(crash_id=range(500, 520), weather="dry")})
    assert (len(found), doubts(found)) == (80, ["tables_overlap"])


@pytest.mark.parametrize("count", [5, 50, 3000])
@pytest.mark.parametrize("seed", range(3))
def test_other_crashes_of_the_same_year_are_all_kept(combined, count, seed):
    def coarse(frame):
        return frame.assign(date=2019, km=frame["km"].round())[["date", "route", "km"]]

    found = combined(
        {name: coarse(crashes(2019, count, 2 * seed + at)) for at, name in enumerate("ab")}
    )
    assert (len(found), doubts(found)) == (2 * count, [])


def test_coarse_rows_that_all_have_their_like_are_kept_with_a_doubt(combined):
    def coarse(count):
        return pd.DataFrame({"year": 2019, "km": np.arange(count) % 10})

    found = combined({"a": coarse(200), "b": coarse(30)})
    assert (len(found), doubts(found)) == (230, ["tables_overlap"])


def children(frame, field, seed):
    ids = frame["crash_id"].repeat(np.random.default_rng(seed).integers(0, 4, len(frame)))
    return pd.DataFrame({"Accident No": ids, field: [f"{field} {n}" for n in range(len(ids))]})


@pytest.mark.parametrize("order", ["cvp", "vpc", "pcv"])
def test_linked_rows_are_each_kept_once_with_their_crash(combined, order):
    main = crashes(2019)
    tables = {"c": main, "v": children(main, "vehicle", 1), "p": children(main, "person", 2)}
    found = combined({name: tables[name] for name in order})
    key = found.frame[found.properties["crash_id"]].astype(int)
    assert dict(zip(key, found.frame["km"])) == dict(zip(main["crash_id"], main["km"]))
    for name, field in (("v", "vehicle"), ("p", "person")):
        ours = found.frame[field].dropna()
        assert sorted(zip(key[ours.index], ours)) == sorted(map(tuple, tables[name].to_numpy()))
    assert doubts(found) == []


def test_a_linked_row_names_each_of_its_files(combined):
    people = pd.DataFrame({"crash_id": [20190001, 20190000, 20190001], "age": [30, 40, 50]})
    found = combined({"c": crashes(2019, 3), "p": people})
    rows = ["c.csv:2+p.csv:3", "c.csv:3+p.csv:2", "c.csv:3+p.csv:4", "c.csv:4"]
    assert list(map(str, found.row_ids)) == rows
    assert len(combined({"c": crashes(2019, 3), "p": people}, one_row_each=True)) == 3


def test_ids_that_start_again_each_year_are_linked_within_their_year(combined):
    tables = {}
    for year in (2019, 2020):
        tables[f"crashes {year}"] = crashes(year).assign(crash_id=range(1, 61))
        tables[f"people {year}"] = pd.DataFrame({"crash_id": range(60, 0, -1), "age": year - 2000})
    found = combined(tables)
    assert (found.frame["age"] + 2000).tolist() == dates(found).years.tolist()
    assert not np.isnat(dates(found).days).any()


@pytest.mark.parametrize("seed", range(4))
def test_three_tables_for_each_year_in_any_order(combined, seed):
    tables = {}
    for year in (2019, 2020):
        ids = crashes(year)[["crash_id"]].assign(crash_year=year, vehicle_ref=1)
        tables[f"c{year}"] = crashes(year)
        tables[f"v{year}"] = ids.assign(make="Ford", engine=1600)
        tables[f"p{year}"] = ids.assign(severity="slight", age=30)
    order = np.random.default_rng(seed).permutation(list(tables))
    found = combined({name: tables[name] for name in order})
    assert found.frame[["km", "make", "severity"]].count().tolist() == [120] * 3
    assert (len(found), doubts(found)) == (120, [])


def test_people_of_crashes_that_are_not_there_are_a_finding(combined):
    people = children(pd.concat([crashes(2019), crashes(2020)]), "person", 1)
    found = combined({"c": crashes(2019), "p": people})
    assert (found.frame["crash_id"].nunique(), doubts(found)) == (60, ["links_broken"])


@pytest.mark.parametrize(
    "other",
    [{"id": range(1, 9), "name": "x"}, {"crash_id": range(50), "age": 9}, {"a": [], "b": []}],
)
def test_a_table_that_fits_nowhere_is_a_finding(combined, other):
    found = combined({"c": crashes(2019).assign(id=range(1, 61)), "x": pd.DataFrame(other)})
    assert (found.frame.shape, doubts(found)) == ((60, 6), ["table_unused"])


def test_a_zip_gives_all_its_tables(tmp_path):
    parts = {f"{year}/crashes.csv": crashes(year).to_csv(index=False) for year in (2019, 2020)}
    notes = {"README.txt": "", "__MACOSX/._crashes.csv": "\0", "../x.pdf": "%PDF"}
    found = read(save(tmp_path / "t.zip", {**notes, **parts}))
    assert (len(found), str(found.row_id(60)), doubts(found)) == (120, "2020 crashes.csv:2", [])


@pytest.mark.parametrize("members", [1, 6])
def test_a_zip_made_to_fill_the_disk_is_refused(tmp_path, members):
    with zipfile.ZipFile(tmp_path / "t.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for at in range(members):
            archive.writestr(f"{at}.csv", b"1" * (30_000_000 if members == 1 else 19_000_000))
    with pytest.raises(BlackspotError, match="unpacks to far more"):
        read(tmp_path / "t.zip")


def test_a_table_for_each_severity_gives_it_by_its_name(combined):
    found = combined({"Fatal 2020": crashes(2020, 5), "Slight injury": crashes(2021, 9)})
    assert found.frame["severity"].tolist() == ["fatal"] * 5 + ["slight"] * 9


def test_one_table_may_state_the_severity_and_another_count_the_people(combined):
    stated, counted = crashes(2019).assign(severity="slight"), crashes(2020).assign(killed=0)
    assert doubts(combined({"a": stated, "b": counted.assign(injured=1)})) == []
    assert doubts(combined({"a": stated, "b": counted})) == ["tables_differ"]
