"""Several crash tables, outside QGIS."""

from blackspot.core import screen
from blackspot.tests.core.steps.corridors import corridor


def test_a_table_in_three_pieces_gives_the_same_counts(tmp_path):
    roads, crashes = corridor()
    crashes[1::3].to_csv(tmp_path / "b.csv", index=False)
    found = screen(roads, crashes[::3], more_crashes=[tmp_path / "b.csv", crashes[2::3]])
    assert found.sections["crashes"].equals(screen(roads, crashes).sections["crashes"])
    assert {"crashes:0", "b.csv:2", "more_crashes[1]:2"} <= set(found.located["source_row"])
    assert found.verdict == 0
