"""Everything that is worked out about one series, as tables."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...i18n import tr
from ...monitor import Monitor
from .checks import LineTest, differences, observed_on_predicted, warn_of_weaknesses
from .curves import StablePolynomial
from .fitting import Trend, TrendOptions, fit_trend
from .series import make_series


@dataclass(frozen=True, eq=False)
class Observations:
    """One value a row of the user's table, NaN where it is unknown."""

    x_name: str
    y_name: str
    x: np.ndarray
    y: np.ndarray
    weight: np.ndarray | None = None
    time: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class TrendStudy:
    """`rows` matches the user's table. `points` is what was fitted: its rows, or their groups."""

    observations: Observations
    trend: Trend
    agreement: LineTest
    rows: pd.DataFrame
    points: pd.DataFrame
    differences: pd.DataFrame
    forecast: pd.DataFrame
    is_grouped: bool

    def equation(self) -> str:
        x, y, origin = self.observations.x_name, self.observations.y_name, self.trend.origin
        shift = f" {'−' if origin > 0 else '+'} {abs(origin):g}" if origin else ""
        return f"{y} = {self.trend.equation()},  t = {x}{shift}"


def study_trend(
    observed: Observations,
    options: TrendOptions,
    monitor: Monitor,
    group_width: float | None = None,
    forecast_to: float | None = None,
) -> TrendStudy:
    series = make_series(observed.x, observed.y, observed.weight, observed.time, group_width)
    left_out = np.count_nonzero(series.member < 0)
    if left_out:
        monitor.warn(
            tr(
                "Rows left out of the fit, for want of X, Y or a weight above zero: {count:,}. "
                "Those that have an X are still given a fitted value."
            ).format(count=left_out),
            "rows_unused",
            left_out,
        )
    trend = fit_trend(series, options, monitor)
    monitor.progress(0.4)
    points = trend.predict(series.x, series.weight)
    points = pd.concat(
        [
            pd.DataFrame({"x": series.x, "y": series.y, "n_rows": series.count}),
            pd.DataFrame({"weight": series.weight, "smoothed": trend.smoothed}),
            points,
        ],
        axis=1,
    )
    forecast = trend.forecast(series.x.max() if forecast_to is None else forecast_to)
    forecast = forecast.head(0) if forecast_to is None else forecast
    asked = np.append(observed.x[~np.isnan(observed.x)], forecast["x"])
    warn_of_weaknesses(trend, asked, monitor)
    orders = trend.curve.degree + 1 if isinstance(trend.curve, StablePolynomial) else 0
    return TrendStudy(
        observed,
        trend,
        observed_on_predicted(series.y, points["fitted"].to_numpy()),
        _rows(observed, trend, group_width is not None),
        points,
        differences(series.x[trend.is_fitted], trend.smoothed[trend.is_fitted], max(orders, 4)),
        forecast,
        group_width is not None,
    )


def _rows(observed: Observations, trend: Trend, is_grouped: bool) -> pd.DataFrame:
    series = trend.series
    weight = series.by_row(series.weight)
    rows = trend.predict(observed.x, np.where(np.isnan(weight), series.weight.mean(), weight))
    if is_grouped:
        # The scatter is that of the groups' means, and would be far too narrow for one row.
        rows[["fit_lo", "fit_hi"]] = np.nan
    rows.insert(0, "smoothed", series.by_row(trend.smoothed))
    rows.insert(4, "residual", observed.y - rows["fitted"])
    return rows
