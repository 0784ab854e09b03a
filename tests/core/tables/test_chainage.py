"""Ranges, short offsets and offsets before their post. The plain forms are in `test_values`."""

import numpy as np
import pandas as pd
import pytest

from blackspot.core.tables.chainage import parse_chainage
from blackspot.core.units import KM_PER_MILE, Unit


def read(cells, unit=Unit.KILOMETRES):
    return parse_chainage(pd.Series(cells, dtype=object), unit)


@pytest.mark.parametrize(
    ("cells", "km"),
    [
        (["0+5", "1+7", "2+3", "3+0"], [0.5, 1.7, 2.3, 3]),
        (["0+5", "1+700", "2+3", "3+4"], [0.005, 1.7, 2.003, 3.004]),
        (["0+005", "1+007", "2+003"], [0.005, 1.007, 2.003]),
        (["0+0", "12+5"], [0, 12.005]),
        ([f"1+{n}" for n in (10, 25, 50, 65, 80, 95)], [1.1, 1.25, 1.5, 1.65, 1.8, 1.95]),
        (["27+-936", "PR 27 + -50", "027+-0.25"], [26.064, 26.95, 26.75]),
        (["12-13", "km 12 – 13", "12 to 14", "13-12", "12,5-13"], [12.5, 12.5, 13, 12.5, 12.75]),
        (["12+000-12+200", "km 3 ao km 4", "MP 1-2"], [12.1, 3.5, 1.5 * KM_PER_MILE]),
        (["12-345", "12-5", "2020-01-02", "3-", "a-b"], [np.nan] * 5),
    ],
)
def test_what_is_written_is_read(cells, km):
    found = read(cells)
    assert found.values.tolist() == pytest.approx(km, nan_ok=True)
    assert found.unreadable.tolist() == np.isnan(km).tolist()


def test_a_cell_keeps_its_post_and_the_length_that_it_stands_for():
    found = read(["3-5", "12+0.5", "7"], Unit.MILES).take(np.array([1, 0, 2]))
    assert found.post_km / KM_PER_MILE == pytest.approx([12, np.nan, np.nan], nan_ok=True)
    assert found.width_km / KM_PER_MILE == pytest.approx([0, 2, 0])
