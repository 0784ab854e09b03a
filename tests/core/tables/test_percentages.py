"""7% is 7 to a field of percentages and 0.07 to any other, from every kind of file."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.routes.inventory_statistics import Statistic, field_values
from blackspot.core.tables.files import read_table
from blackspot.core.tables.table import Table
from blackspot.tools.made_up_books import ods_of, ods_record, xlsx_of

SHARES = [0.07000000000000001, -0.025, 0.12345, 0]


def csv_of(folder, name, *cells):
    path = folder / "t.csv"
    path.write_text("\n".join(f"{n};{cell}" for n, cell in zip("nABCDEF", [name, *cells])), "utf-8")
    return path


@pytest.fixture(params=["csv", "xlsx", "xlsx with its own format", "ods"])
def read(request, tmp_path):
    """Reads a file of `SHARES`, shown as percentages in a field of the given name."""

    def table(name, monitor):
        if request.param == "csv":
            path = csv_of(tmp_path, name, "7%", "-2,5 %", "12,345％", "0")
        elif request.param == "ods":
            cells = [f'office:value-type="percentage" office:value="{share}"' for share in SHARES]
            path = ods_of(tmp_path, *(ods_record((cell, "")) for cell in cells), name=name)
        else:
            style = 4 if request.param == "xlsx" else 5
            rows = [("", f'<c s="{style}"><v>{share}</v></c>') for share in SHARES]
            path = xlsx_of(tmp_path, *rows, name=name)
        return read_table(path, monitor)

    return table


@pytest.mark.parametrize("name", ["grade_avg", "heavy_pct", "Heavy (%)", "PercentTrucks"])
def test_a_field_of_percentages_gets_the_number_shown(read, name):
    monitor = Monitor()
    assert read(name, monitor).frame[name].tolist() == [7, -2.5, 12.345, 0]
    assert f"In '{name}', 7% was read as 7." in [note.text for note in monitor.notes]


@pytest.mark.parametrize("name", ["superelev", "super_var", "Share (%)", "e (%)", "pendiente"])
def test_any_other_field_waits_for_its_use(read, name):
    monitor = Monitor()
    table = read(name, monitor)
    assert table.frame[name][0] == "7%"
    assert table.numbers(name) == approx(SHARES)
    assert table.numbers(name, in_percent=True) == approx([7, -2.5, 12.345, 0])
    assert any("as 0.07 anywhere else" in note.text for note in monitor.notes)


def test_a_sign_that_is_only_a_label_does_not_multiply(tmp_path):
    path = xlsx_of(tmp_path, ("", '<c s="6"><v>7</v></c>'), name="grade")
    assert read_table(path, Monitor()).numbers("grade").tolist() == [7]


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("grade", ["7%", "0.05", "4%"], [7, 0.05, 4]),
        ("superelev", ["7%", "0.05", "4%"], [0.07, 0.05, 0.04]),
        ("aadt", ["500000%", "4000", "600000%"], [5000, 4000, 6000]),
    ],
)
def test_a_field_with_and_without_signs_gets_a_warning(tmp_path, name, cells, expected):
    monitor = Monitor()
    assert read_table(csv_of(tmp_path, name, *cells), monitor).numbers(name) == approx(expected)
    assert "Rows 3 have no % sign" in monitor.warnings[0]


def test_a_stray_percentage_is_not_a_number(tmp_path):
    table = read_table(csv_of(tmp_path, "aadt", "4000", "5%", "4500"), Monitor())
    with pytest.raises(BlackspotError, match="row 3: '5%' is not a number"):
        table.numbers("aadt")


def test_a_layers_text_is_read_in_the_same_way():
    table = Table("t", pd.DataFrame({"grade": ["7%", None], "share": ["30%", "n/a"], "x": "%"}))
    np.testing.assert_equal(table.numbers("grade"), [7, np.nan])
    np.testing.assert_equal(table.numbers("share"), [0.3, np.nan])
    with pytest.raises(BlackspotError, match="'%' is not a number"):
        table.numbers("x")


def test_a_total_of_percentages_is_still_a_total(tmp_path):
    (tmp_path / "t.csv").write_text("site,n,part\nA,1,10%\nB,2,20%\nC,7,70%\nTotal,10,100%")
    assert len(read_table(tmp_path / "t.csv", Monitor())) == 3


@pytest.mark.parametrize(
    ("name", "value", "warnings"), [("grade", 7, 0), ("superelev", 0.07, 0), ("pendiente", 0.07, 1)]
)
def test_a_mean_loses_the_sign_and_warns_if_the_name_gives_no_scale(name, value, warnings):
    table, monitor = Table("t", pd.DataFrame({name: ["7%"]})), Monitor()
    assert field_values(table, name, Statistic.MEAN, monitor)[0].tolist() == [value]
    assert len(monitor.warnings) == warnings
