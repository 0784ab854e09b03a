"""Merged cells and ditto marks take the value above, and blank cells do not."""

import pytest

from blackspot.core.monitor import Monitor
from blackspot.core.tables.files import read_table
from blackspot.tools.made_up_books import XLSX, ods_of, ods_record, ods_text, save


def values(path):
    return read_table(path, Monitor()).frame["value"].tolist()


@pytest.mark.parametrize("mark", ['""""', "''", "〃", "-do-", "Ditto", "idem"])
def test_a_ditto_mark(tmp_path, mark):
    cells = ["A1", mark, mark, "", "DO", "B2", mark]
    text = "n,value\n" + "".join(f"{at},{cell}\n" for at, cell in enumerate(cells))
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    assert values(tmp_path / "t.csv") == ["A1", "A1", "A1", None, "DO", "B2", "B2"]


def test_merged_cells_in_xlsx(tmp_path):
    rows = [("n", "value"), (1, "A1"), (2, ""), (3, ""), (4, "B2"), (5, "")]
    cells = ("".join(f'<c t="str"><v>{cell}</v></c>' for cell in row) for row in rows)
    merges = '<mergeCell ref="B2:B3"/><mergeCell ref="B5:B900"/>'
    sheet = f"<worksheet><row>{'</row><row>'.join(cells)}</row>{merges}</worksheet>"
    found = values(save(tmp_path / "t.xlsx", {**XLSX, "xl/2.xml": sheet}))
    assert found == ["A1", "A1", None, "B2", "B2"]


def test_merged_cells_in_ods(tmp_path):
    kind, text = ods_text("A1")
    merged, blank = (f'{kind} table:number-rows-spanned="2"', text), ("", "")
    rows = map(ods_record, [merged, blank, blank, ods_text("B2")])
    assert values(ods_of(tmp_path, *rows)) == ["A1", "A1", None, "B2"]
