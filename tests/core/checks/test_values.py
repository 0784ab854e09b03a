"""The rule for unknown codes and impossible values."""

import numpy as np
import pandas as pd
import pytest

from blackspot.core.checks.values import is_plausible_traffic, read_people, read_values
from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.files import read_table
from blackspot.core.tables.table import Table

ROUNDED = list(range(500, 20_000, 700))


def table_of(heading, values):
    return Table("t", pd.DataFrame({heading: values}))


@pytest.mark.parametrize(
    ("heading", "data", "codes"),
    [
        ("aadt", [3000, 12_000], [0, -1, 999_999]),
        ("TYC_AADT", [3000, 40_000], [99_999]),
        ("aadt", [850, 999, 1000, 1200], []),
        ("aadt", [8000, 9999, 12_000], []),
        ("aadt", [*ROUNDED, 999, 999, 999], []),
        ("truck_aadt", [0, 120, 300], [-1]),
        ("Speed limit (km/h)", [50, 80, 100], [0, -1, 99, 999]),
        ("speed", [60, 85, 99, 120], [999]),
        ("speed_camera", [0, 1, 0], []),
        ("traffic_calming", [0, 1, 0], []),
        ("width_m", [5.5, 7, 7.5], [0, -1, -9999, 99.9]),
        ("Largura da pista", [7, 7.2], [0]),
        ("width_m", [-1.2, -0.4, 0, 0.3, 1.1], []),
        ("shoulder_width", [0, 2.5, 3], [-1]),
        ("passing_lanes", [0, 2, 2], []),
        ("lanes", [2, 2, 4], [0, 99]),
        ("grade_pct", [-1, 4, 4.5, 5], [-99, 999]),
        ("radius", [250, 700, 999], []),
        ("x7", [-1, 0, 1, 2, 3], []),
        ("x7", [-3.5, -1, 2], [-999]),
        ("x7", [5.5, 6, 7], [-1, 99]),
        ("x7", [20, 60, 99], []),
        ("x7", [0, 12, 31], [9999]),
    ],
)
def test_codes_are_unknown_and_data_is_kept(heading, data, codes):
    monitor = Monitor()
    values = read_values(table_of(heading, data + codes), heading, monitor)
    np.testing.assert_array_equal(values, data + [np.nan] * len(codes))
    assert [(one.code, one.count) for one in monitor.findings] == (
        [("unknown_codes", len(codes))] if codes else []
    )


def test_a_code_among_the_data_is_known_by_how_often_it_comes():
    aadt = np.array(ROUNDED)
    aadt[[2, 9, 20]] = 9999
    values = read_values(table_of("aadt", aadt), "aadt", Monitor())
    assert np.flatnonzero(np.isnan(values)).tolist() == [2, 9, 20]


def test_counts_of_people():
    monitor = Monitor()
    table = table_of("k", ["Nil", "1", "99", "45", "-1", None, "999", "unknown"])
    np.testing.assert_array_equal(
        read_people(table, "k", monitor), [0, 1, np.nan, 45] + [np.nan] * 4
    )
    assert "99, -1, 999, unknown. Rows: 3, 5, 7, 8." in monitor.warnings[0]
    with pytest.raises(BlackspotError, match="'several' is not a number"):
        read_people(table_of("k", ["1", "several"]), "k", monitor)


@pytest.mark.parametrize(
    ("values", "is_traffic"),
    [
        ([0, 0, 0, 450, 12_000, 999_999], True),
        (["12,500", "3,400", None], True),
        ([2000, 2000], True),
        ([2019, 2021, 2023], False),
        ([4.5, 12, 30], False),
        ([0, 0], False),
        (["high", "low"], False),
        ([2e6, 4e5, 9e6], False),
    ],
)
def test_plausible_traffic(values, is_traffic):
    assert is_plausible_traffic(table_of("aadt", values), "aadt") is is_traffic


def test_sound_columns_lose_nothing():
    random, monitor = np.random.default_rng(1), Monitor()
    for _ in range(200):
        size = int(10 ** random.uniform(0.7, 3.5))
        aadt = np.ceil(random.lognormal(random.uniform(5, 9), 0.7, size))
        read_values(table_of("aadt", aadt), "aadt", monitor)
        read_values(table_of("x7", random.normal(0, 3, size).round()), "x7", monitor)
    assert len(monitor.findings) <= 2


@pytest.mark.parametrize(
    ("heading", "texts", "values"),
    [
        ("flow_vph", ["412.345", "98.765"], [412.345, 98.765]),
        ("flow_vph", ["412.345"] * 4 + ["1203.5"], [412.345] * 4 + [1203.5]),
        ("flow_vph", ["1.250", "980"], [1250, 980]),
        ("aadt", ["412.345", "655.125"], [412.345, 655.125]),
        ("aadt", ["112.345", "8.500"], [112_345, 8500]),
        ("aadt", ["12,500", "8.500"], [12_500, 8500]),
        ("population", ["412.345"], [412_345]),
    ],
)
def test_thousands_must_give_a_possible_count(heading, texts, values, tmp_path):
    assert table_of(heading, texts).numbers(heading).tolist() == values
    path = tmp_path / "t.csv"
    pd.DataFrame({"site": "a", heading: texts}).to_csv(path, index=False)
    assert read_table(path, Monitor()).numbers(heading).tolist() == values
