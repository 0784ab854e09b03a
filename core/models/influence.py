"""A few sections with extreme values that decide a coefficient. The limits are our own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .regression import Regression, Sample, Unfit, regress

_FENCE = 1.5
_FEW_ROWS, _FEW_SHARE = 3, 0.05
_FEWEST_ROWS = 20
_LEAST_LEVERAGE = 0.1
_LARGE_CHANGE = 0.25
_BEYOND_CHANCE, _BEYOND_CHANCE_IF_APART = 3.6, 2.3
_APART, _FAR_APART = 0.7, 10


class Influence(NamedTuple):
    """Without the `rows`, the coefficient of the `column` would be `estimate`."""

    column: int
    rows: np.ndarray
    estimate: float


def influential_rows(sample: Sample, columns: np.ndarray, fit: Regression) -> Iterator[Influence]:
    """Fits again without the rows beyond Tukey's fences of each column.

    By Hausman's test (1978), a sound model's coefficient then changes with the variance
    se²(without) − se²(with). Rows are never picked for their crashes: those are the blackspots.
    """
    for column, x in enumerate(columns.T if len(columns) >= _FEWEST_ROWS else ()):
        is_far = _far_rows(x)
        squares = (x - x.mean()) ** 2
        if squares[is_far].sum() < _LEAST_LEVERAGE * squares.sum():
            continue
        rest = replace(sample.take(np.flatnonzero(~is_far)), k=fit.k)
        try:
            without = regress(rest, columns[~is_far])
        except Unfit:
            continue
        estimate, error = without.estimates[column + 1], without.std_errs[column + 1]
        change, own_error = abs(estimate - fit.estimates[column + 1]), fit.std_errs[column + 1]
        by_chance = np.sqrt(max(error**2 - own_error**2, (error / 3) ** 2))
        gap = _gap(x, is_far)
        is_sure = change > by_chance * (_BEYOND_CHANCE_IF_APART if gap > _APART else _BEYOND_CHANCE)
        # A slip such as 70 for 7.0 pins the coefficient near 0, however unsure the rest is.
        if change > _LARGE_CHANGE * abs(estimate) and (is_sure or gap > _FAR_APART):
            yield Influence(column, np.flatnonzero(is_far), float(estimate))


def _far_rows(x: np.ndarray) -> np.ndarray:
    """The few farthest beyond the fences. A flag or a column of mostly zeros has none."""
    low, high = np.percentile(x, [25, 75])
    beyond = np.maximum(low - x, x - high) - _FENCE * (high - low)
    few = max(_FEW_ROWS, int(_FEW_SHARE * len(x)))
    return (beyond > max(0, np.partition(beyond, -few - 1)[-few - 1])) & (high > low)


def _gap(x: np.ndarray, is_far: np.ndarray) -> float:
    """The widest step among the values, as a multiple of the range of those that are not far."""
    return float(np.diff(np.sort(x)).max() / np.ptp(x[~is_far]))
