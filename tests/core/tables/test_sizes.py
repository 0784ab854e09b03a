"""Text files that are small, and would take long or fill the memory."""

import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables import layout
from blackspot.core.tables.files import read_table


def test_more_rows_than_the_limit_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "MAX_ROWS", 1000)
    (tmp_path / "t.csv").write_text("a,b\n" + "1,2\n" * 1000)
    assert len(read_table(tmp_path / "t.csv", Monitor())) == 1000
    (tmp_path / "t.csv").write_text("a,b\n" + "1,2\n" * 1001)
    with pytest.raises(BlackspotError, match=r"'t.csv': It has more than 1,000 rows"):
        read_table(tmp_path / "t.csv", Monitor())


def test_short_lines_under_a_very_wide_header_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "_FREE_BLANKS", 1000)
    wide = ",".join(f"c{n}" for n in range(1999)) + "\n" + ("1," * 1998 + "1\n") * 3
    (tmp_path / "t.csv").write_text(wide + "1\n" * 1000)
    with pytest.raises(BlackspotError, match="far shorter than its widest, of 1,999 columns"):
        read_table(tmp_path / "t.csv", Monitor())


def test_a_long_run_of_digits_that_is_no_number_is_read(tmp_path):
    (tmp_path / "t.csv").write_text("a\n" + "1" * 190_000 + "x\n")
    assert len(read_table(tmp_path / "t.csv", Monitor()).frame["a"][0]) == 190_001
