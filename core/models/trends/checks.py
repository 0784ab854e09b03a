"""Judging a trend: observed on predicted, finite differences, and what to warn of."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from ...arrays import ratio
from ...i18n import tr
from ...monitor import Monitor
from ..calibration import agreement
from .curves import Logistic
from .fitting import Trend
from .series import usual_step


@dataclass(frozen=True)
class LineTest:
    """Observed = intercept + slope·predicted. A perfect model has slope 1 and intercept 0.

    `s` is the scatter about that line, and `rmse` the scatter about the 1:1 line.
    """

    n: int
    slope: float = np.nan
    intercept: float = np.nan
    r: float = np.nan
    r2: float = np.nan
    s: float = np.nan
    t: float = np.nan
    p_value: float = np.nan
    rmse: float = np.nan


def observed_on_predicted(observed: np.ndarray, predicted: np.ndarray) -> LineTest:
    """Agoki's (1988) test of the `agreement`: t = r·√(n − 2) / √(1 − r²)."""
    if not np.isfinite(observed + predicted).any():
        return LineTest(0)
    line = agreement(observed, predicted)
    n, r = line.sections, float(np.clip(line.r, -1, 1))
    if n < 3 or np.isnan(r):
        return LineTest(n, rmse=line.rmse)
    t = float(ratio(r * np.sqrt(n - 2), np.sqrt(1 - r**2)))
    p_value = 0.0 if np.isnan(t) else 2 * stats.t.sf(abs(t), n - 2)
    return LineTest(n, line.slope, line.intercept, r, r**2, line.s, t, p_value, line.rmse)


def differences(x: np.ndarray, y: np.ndarray, orders: int) -> pd.DataFrame:
    """Forward differences. The lowest order that is about constant is the degree to use.

    Where x is uneven they are divided differences times r!·hʳ, with h the usual step, which is
    the same thing for even x. Values at one x are averaged first.
    """
    means = pd.Series(y).groupby(x).mean()
    x, level = means.index.to_numpy(dtype=float), means.to_numpy()
    table, step = {"x": x, "y": level}, usual_step(x)
    for order in range(1, min(orders, len(x) - 1) + 1):
        level = np.diff(level) * order * step / (x[order:] - x[:-order])
        table[f"diff_{order}"] = np.append(level, np.full(order, np.nan))
    return pd.DataFrame(table)


def warn_of_weaknesses(trend: Trend, asked_x: np.ndarray, monitor: Monitor) -> None:
    """`asked_x` is every x at which the user is given a prediction."""
    series = trend.series
    if trend.freedom == 0:
        monitor.warn(
            tr(
                "The curve has as many coefficients as there are points, so it passes through "
                "them all and has no standard errors or bands."
            ),
            "trend_unsure",
        )
    outside = asked_x[trend.is_outside(asked_x)]
    if len(outside):
        monitor.warn(
            tr(
                "{count:,} predictions lie outside the range of the data that was fitted, "
                "{low:g} to {high:g}. They hold only if the curve keeps its shape there, which "
                "the data cannot show and the band does not allow for."
            ).format(count=len(outside), low=trend.span[0], high=trend.span[1]),
            "trend_extrapolated",
            len(outside),
        )
    everywhere = np.append(asked_x, np.linspace(*trend.span, 200))
    if series.y.min() >= 0 and (trend.value(everywhere) < -1e-9 * series.y.max()).any():
        monitor.warn(
            tr("The curve falls below zero in places, though no observation does."), "trend_unsure"
        )
    if isinstance(trend.curve, Logistic) and trend.covariance[0, 0] > (trend.beta[0] / 4) ** 2:
        monitor.warn(
            tr(
                "The ceiling is poorly determined: its standard error is over a quarter of it. "
                "Give [[ceiling]] if you know it."
            ),
            "trend_unsure",
        )
    residuals = (series.y - trend.value(series.x))[trend.is_fitted]
    carried = ratio(residuals[1:] @ residuals[:-1], residuals @ residuals, 0)
    is_exact = np.abs(residuals).max() <= 1e-9 * np.abs(series.y).max()
    if not is_exact and carried > max(0.3, 2 / np.sqrt(len(residuals))):
        monitor.warn(
            tr(
                "The observations run above and below the curve in long spells (correlation "
                "{carried:.2f} between neighbours), so the standard errors and bands are too "
                "narrow. Another curve may fit better."
            ).format(carried=float(carried)),
            "trend_unsure",
        )
