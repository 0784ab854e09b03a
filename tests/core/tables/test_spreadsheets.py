"""XLSX and ODS files laid out as Excel and LibreOffice write them, whole and damaged."""

import contextlib
import random
import zipfile

import pandas as pd
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.export import write_spreadsheet
from blackspot.core.tables.files import read_table
from blackspot.tools.made_up_books import (
    BOOKS,
    ODS,
    XLSX,
    ods_of,
    ods_record,
    ods_value,
    save,
    xlsx_of,
)


@pytest.mark.parametrize("name", BOOKS)
@pytest.mark.parametrize("sheet", [None, " crashes", "2"])
def test_cells_keep_their_meaning(tmp_path, name, sheet):
    table = read_table(save(tmp_path / name, BOOKS[name]), Monitor(), sheet=sheet)
    assert table.frame.to_dict("list") == {
        "date": [pd.Timestamp(2020, 1, 31), pd.Timestamp(2020, 2, 1)],
        "time": ["18:00:00", None],
        "km": [12.345, 7],
        "place": ["መቐለ & x", None],
    }
    assert table.row_ids.tolist() == [4, 5]


def test_the_1904_date_system(tmp_path):
    parts = {name: text.replace('date1904="0"', 'date1904="1"') for name, text in XLSX.items()}
    table = read_table(save(tmp_path / "t.xlsx", parts), Monitor())
    assert table.frame["date"][0] == pd.Timestamp(2024, 2, 1)


@pytest.mark.parametrize("name", BOOKS)
def test_a_missing_sheet_lists_the_others(tmp_path, name):
    with pytest.raises(BlackspotError, match=r"no sheet 'x'.*Crashes"):
        read_table(save(tmp_path / name, BOOKS[name]), Monitor(), sheet="x")


@pytest.mark.parametrize("name", BOOKS)
def test_a_file_cut_short_is_called_damaged(tmp_path, name):
    whole = save(tmp_path / name, BOOKS[name]).read_bytes()
    for length in (0, 3, 100, len(whole) - 30):
        (tmp_path / name).write_bytes(whole[:length])
        with pytest.raises(BlackspotError, match="damaged"):
            read_table(tmp_path / name, Monitor())


@pytest.mark.parametrize("name", BOOKS)
def test_any_damage_gives_a_table_or_our_own_error(tmp_path, name):
    chance, path, read = random.Random(name), tmp_path / name, 0
    for turn in range(200):
        part = chance.choice(list(BOOKS[name]))
        pieces = BOOKS[name][part].split('"')
        pieces[chance.randrange(len(pieces))] = chance.choice(["", "-1", "x", "9" * 12, "nan", "s"])
        content = bytearray(save(path, {**BOOKS[name], part: '"'.join(pieces)}).read_bytes())
        if turn % 2:
            content[chance.randrange(len(content))] = chance.randrange(256)
        path.write_bytes(content)
        with contextlib.suppress(BlackspotError):
            read += len(read_table(path, Monitor())) > 0
    assert 0 < read < 200


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "damaged"),
        (lambda: "<a>" + " " * 21_000_000 + "</a>", "unpacks to far more"),
        (
            lambda: ODS["content.xml"].replace('"16384"', '"16384" ' + ods_value("float", 1)[0]),
            "columns",
        ),
    ],
)
def test_files_that_would_fill_the_memory_are_refused(tmp_path, content, message):
    with pytest.raises(BlackspotError, match=message):
        read_table(save(tmp_path / "t.ods", {"content.xml": content()}), Monitor())


@pytest.mark.parametrize("name", ["t.xlsx", "t.csv"])
def test_formulas_are_written_as_text_and_read_back(tmp_path, name):
    frame = pd.DataFrame({"=a": ["=1+1", "@x", "-y", "<b>"], "n": [-1.5, 2, 3, 4]})
    write_spreadsheet(frame, tmp_path / name)
    assert read_table(tmp_path / name, Monitor()).frame.to_dict("list") == frame.to_dict("list")
    if name == "t.csv":
        assert "'=1+1,-1.5" in (tmp_path / name).read_text(encoding="utf-8")
    else:
        with zipfile.ZipFile(tmp_path / name) as book:
            assert b"<f" not in book.read("xl/worksheets/sheet1.xml")


def values_and_warnings(path):
    monitor = Monitor()
    return read_table(path, monitor).frame["value"].tolist(), " ".join(monitor.warnings)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        # The first four are as openpyxl 3.1 reads them.
        ('<c t="inlineStr"><v>1</v><is><t>1</t></is></c>', 1),
        ('<c t="inlineStr"><v>0</v><is><r><t>A</t></r><r><t>2</t></r></is></c>', "A2"),
        ("<c><v>12.5</v><is><t>13</t></is></c>", 12.5),
        ('<c t="inlineStr"><is><t>東</t><rPh sb="0" eb="1"><t>ヒガシ</t></rPh></is></c>', "東"),
        ('<c t="s"><v>0</v><is><t>date</t></is></c>', "date"),
        ("<c><is><t>A2</t></is></c>", "A2"),
    ],
)
def test_a_value_and_an_inline_text_are_not_joined(tmp_path, cell, value):
    assert values_and_warnings(xlsx_of(tmp_path, ("", cell)))[0] == [value]


def test_cells_out_of_order_keep_their_columns(tmp_path):
    path = xlsx_of(tmp_path, ("", '<c r="C2"><v>3</v></c><c r="B2"><v>2</v></c>'))
    assert read_table(path, Monitor()).frame.iloc[0].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "inside",
    [
        "<text:p><text:ruby><text:ruby-base>東</text:ruby-base><text:ruby-text>ヒガシ"
        "</text:ruby-text></text:ruby></text:p>",
        "<office:annotation><text:p>check</text:p></office:annotation><text:p>東</text:p>",
        "<text:p>東</text:p><draw:frame><draw:text-box><text:p>map</text:p></draw:text-box>"
        "</draw:frame>",
    ],
    ids=["pronunciation", "comment", "drawing"],
)
def test_only_a_cells_own_text_is_read(tmp_path, inside):
    path = ods_of(tmp_path, ods_record(('office:value-type="string"', inside)))
    assert values_and_warnings(path) == (["東"], "")


ZERO = 'table:formula="of:=1/0" office:value-type="float" office:value="0"'


@pytest.mark.parametrize(
    ("attributes", "shown"),
    [
        (f'{ZERO} calcext:value-type="error"', "#DIV/0!"),
        (ZERO, "#VALOR!"),
        (ZERO, "Err:502"),
        (ZERO.replace("float", "percentage"), "#DIV/0!"),
        ('office:value-type="string" calcext:value-type="error"', "#REF!"),
        (None, "#DIV/0!"),
    ],
)
def test_a_failed_formula_is_not_zero(tmp_path, attributes, shown):
    if attributes:
        cells = (ZERO, "<text:p>0</text:p>"), (attributes, f"<text:p>{shown}</text:p>")
        path = ods_of(tmp_path, *map(ods_record, cells))
    else:
        path = xlsx_of(tmp_path, ("", "<c><v>0</v></c>"), ("", f'<c t="e"><v>{shown}</v></c>'))
    assert f"error, and so no value, in rows 3 ({shown})." in values_and_warnings(path)[1]
    with pytest.raises(BlackspotError, match=r"'value', row 3: .* is not a number"):
        read_table(path, Monitor()).numbers("value")


def test_hidden_rows_are_read_and_named_in_xlsx(tmp_path):
    states = ['hidden="0"', 'hidden="1"', "", 'hidden="true"', 'ht="0"']
    values, warnings = values_and_warnings(
        xlsx_of(tmp_path, *((state, "<c><v>7</v></c>") for state in states))
    )
    assert values == [7] * 5
    assert "3 rows are hidden or filtered out" in warnings
    assert "rows 3, 5, 6." in warnings


def test_hidden_rows_are_read_and_named_in_ods(tmp_path):
    seven = ods_value("float", 7)
    path = ods_of(
        tmp_path,
        ods_record(seven, 'table:visibility="filter" table:number-rows-repeated="2"'),
        f'<table:table-row-group table:display="false">{ods_record(seven)}</table:table-row-group>',
        ods_record(seven),
        ods_record(seven, 'table:visibility="collapse"'),
        '<table:table-row table:visibility="collapse"><table:table-cell/></table:table-row>',
    )
    values, warnings = values_and_warnings(path)
    assert values == [7] * 5
    assert "4 rows are hidden or filtered out" in warnings
    assert "rows 2, 3, 4, 6." in warnings


@pytest.mark.parametrize("repeats", [[6_000_000], [2_000_000] * 3, [10**30]])
def test_a_row_repeated_past_the_limit_is_refused(tmp_path, repeats):
    rows = (ods_record(("", ""), f'table:number-rows-repeated="{count}"') for count in repeats)
    with pytest.raises(BlackspotError, match=r"'t.ods': It has more than 5,000,000 rows"):
        read_table(ods_of(tmp_path, *rows), Monitor())


def test_one_wide_row_cannot_multiply_a_repeated_one(tmp_path):
    wide = f'table:number-columns-repeated="90" {ods_value("float", 1)[0]}', ""
    tall = ods_record(("", ""), 'table:number-rows-repeated="4000000"')
    with pytest.raises(BlackspotError, match="unpacks to far more"):
        read_table(ods_of(tmp_path, ods_record(wide), tall), Monitor())


def test_another_method_of_packing_is_called_damaged(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.ods", "w", zipfile.ZIP_LZMA) as book:
        book.writestr("content.xml", ODS["content.xml"])
    whole = (tmp_path / "t.ods").read_bytes()
    (tmp_path / "t.ods").write_bytes(whole[:60] + bytes(20) + whole[80:])
    with pytest.raises(BlackspotError, match="damaged"):
        read_table(tmp_path / "t.ods", Monitor())


@pytest.mark.parametrize(
    "parts",
    [
        lambda: {"xl/2.xml": "<a>" * 300 + "</a>" * 300},
        lambda: {"xl/2.xml": f'<a b="{"c" * 21_000_000}"/>'},
        lambda: {"xl/styles.xml": f"<a>{'<b/>' * 2_000_001}</a>"},
        lambda: {
            "xl/2.xml": "<a/>",
            "xl/workbook.xml": "<a>" + '<sheet name="s" r:id="two"/>' * 2 + "</a>",
        },
    ],
    ids=["deep", "endless tag", "endless styles", "one part for many sheets"],
)
def test_xml_that_no_program_writes_is_called_damaged(tmp_path, parts):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w") as book:
        for name, content in {**XLSX, **parts()}.items():
            book.writestr(name, content)
    with pytest.raises(BlackspotError, match="damaged"):
        read_table(tmp_path / "t.xlsx", Monitor())


def test_an_impossible_row_number_is_called_damaged(tmp_path):
    gap = f'<table:table-row table:number-rows-repeated="{10**20}"/>'
    for path in (
        xlsx_of(tmp_path, (f'r="{10**20}"', "")),
        ods_of(tmp_path, gap, ods_record(("", ""))),
    ):
        with pytest.raises(BlackspotError, match="damaged"):
            read_table(path, Monitor())
