"""Each method gets a percentage on its own scale, also after the table has been imported."""

import pytest
from pytest import approx

from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.tables.files import read_table
from blackspot.processing.layers.conditions import rows_meeting

SILYANOV_GRADE = 9


@pytest.fixture(params=["file", "imported"])
def table(request, run, tmp_path):
    def with_fields(**fields):
        fields = {"length_km": 1, "aadt": 5000, "years": 1, **fields}
        path = tmp_path / "t.csv"
        path.write_text(f"{','.join(fields)}\n{','.join(map(str, fields.values()))}\n")
        if request.param == "file":
            return path
        return run("importtable", INPUT=path, OUTPUT=tmp_path / "t.gpkg")["OUTPUT"]

    return with_fields


def test_the_manual_takes_a_grade_in_percent_and_superelevation_as_a_share(run, table):
    source = table(grade_avg="7%", super_var="4%", radius_m=400, curve_km=1)
    row = run("hsmpredict", INPUT=source).table().iloc[0]
    # The manual's Table 10-11, and its equation 10-16: 1.06 + 3 × (0.04 − 0.02).
    assert [row.cmf_grade, row.cmf_super] == approx([1.16, 1.12])


def test_a_model_takes_its_variables_unit_whatever_the_field_is_called(run, table):
    given = {"PUBLISHED": SILYANOV_GRADE, "FIELD_MAP": "grade_avg = pendiente"}
    rate = run("applymodel", INPUT=table(pendiente="7%"), **given).table()["pred_rate"][0]
    assert rate == approx(0.265 + 0.105 * 7 + 0.0229 * 49)


@pytest.mark.parametrize("condition", ["superelev < 0.04", "grade < 4", "superelev = '3%'"])
def test_a_condition_compares_percentages_as_numbers(plugin, tmp_path, condition):
    (tmp_path / "t.csv").write_text("superelev,grade\n3%,3%\n10%,10%\n")
    layer = Layer("t", read_table(tmp_path / "t.csv", Monitor()).frame)
    assert rows_meeting(layer, condition).tolist() == [1, 0]
