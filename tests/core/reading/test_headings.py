import pandas as pd

from blackspot.core.reading.headings import has_word, nominated, sample_rows
from blackspot.core.tables.table import Table


def headed(*names):
    return Table("table", pd.DataFrame(columns=names))


def test_a_word_counts_only_when_it_is_whole():
    assert all(has_word(name, ["aadt"]) for name in ("TYC_AADT", "aadt2019", "Mean AADT (veh)"))
    assert has_word("Año del siniestro", ["ano"])
    assert not has_word("updated", ["date"])


def test_a_heading_that_is_only_the_phrase_comes_first():
    table = headed("date of birth", "Date of the crash", "crash date", "CrashYear", "weather")
    found = nominated(table, ["date", "crash year"], unless=["birth"])
    assert found == ["CrashYear", "crash date", "Date of the crash"]


def test_the_sample_is_the_same_each_time_and_meets_every_phase():
    rows = sample_rows(100_000)
    assert rows.tolist() == sample_rows(100_000).tolist()
    assert (len(set(rows)), len(set(rows % 50))) == (2_000, 50)
    assert sample_rows(3).tolist() == [0, 1, 2]
