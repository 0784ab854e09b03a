"""Fits one curve to a series, and predicts from it with bands."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from ...arrays import ratio
from ...choices import CurveKind
from ...errors import BlackspotError, listing
from ...i18n import tr
from ...monitor import Monitor
from . import curves
from .curves import Curve
from .series import Series, moving_average, usual_step

_CALENDAR_YEARS = (1850, 2200)


@dataclass(frozen=True)
class TrendOptions:
    """`degree` is a polynomial's, or the number of harmonics. `origin` is the x at which t = 0."""

    kind: CurveKind = CurveKind.LOGISTIC
    ceiling: float | None = None
    smoothing: int = 1
    degree: int | None = None
    period: float = 24.0
    origin: float | None = None
    fit_until: float | None = None
    confidence_pct: float = 95.0

    @property
    def confidence(self) -> float:
        return self.confidence_pct / 100


@dataclass(frozen=True, eq=False)
class Trend:
    """`variance` is that of a raw point of weight 1 about the curve: of ln y for a multiplicative
    curve, else of y. `covariance` is that of β, and `span` the range of x behind the fit.
    """

    series: Series
    options: TrendOptions
    curve: Curve
    origin: float
    smoothed: np.ndarray
    is_fitted: np.ndarray
    beta: np.ndarray
    covariance: np.ndarray
    variance: float
    freedom: int
    span: tuple[float, float]

    def value(self, x: np.ndarray) -> np.ndarray:
        return self.curve.unlink(self.curve.predictor(x - self.origin, self.beta))

    def is_outside(self, x: np.ndarray) -> np.ndarray:
        low, high = self.span
        if isinstance(self.curve, curves.Harmonic):
            x = low + (x - low) % self.curve.period
        return (x < low - 1e-9) | (x > high + 1e-9)

    def predict(self, x: np.ndarray, weight: np.ndarray | None = None) -> pd.DataFrame:
        """The curve, and the band for one new raw point: ŷ ± t·√(s²/w + gᵀ·Cov(β)·g).

        g is the gradient of the curve in β. Without `weight`, w is the series' mean weight.
        """
        fitted = self.value(x)
        gradient = self.curve.gradient(x - self.origin, self.beta)
        if isinstance(self.curve, curves.FixedLogistic):
            gradient = gradient * (fitted * (1 - fitted / self.curve.ceiling))[:, None]
        scatter = ratio(self.variance, self.series.weight.mean() if weight is None else weight)
        spread = np.sqrt(scatter + np.abs((gradient @ self.covariance * gradient).sum(axis=1)))
        half = stats.t.ppf((1 + self.options.confidence) / 2, max(self.freedom, 1)) * spread
        low, high = fitted - half, fitted + half
        if self.curve.is_multiplicative:
            centre = self.curve.link(fitted)
            low, high = self.curve.unlink(centre - half), self.curve.unlink(centre + half)
        outside = pd.Series(self.is_outside(x)).astype("Int64").mask(np.isnan(x))
        return pd.DataFrame({"fitted": fitted, "fit_lo": low, "fit_hi": high, "outside": outside})

    def forecast(self, until: float, step: float | None = None) -> pd.DataFrame:
        """Predictions from the end of the series to `until`, by default in its usual steps."""
        first, last = self.series.x.min(), self.series.x.max()
        if first <= until <= last:
            x = np.array([until], dtype=float)
        else:
            start, step = (last if until > last else first), step or usual_step(self.series.x)
            count = min(int(np.ceil(abs(until - start) / step - 1e-9)), 1_000)
            step = max(step, abs(until - start) / 1_000) * np.sign(until - start)
            x = np.append(start + step * np.arange(1, count), until)
        return pd.concat([pd.DataFrame({"x": x}), self.predict(x)], axis=1)

    def coefficients(self) -> pd.DataFrame:
        values, slopes = self.curve.coefficients(self.beta)
        errors = np.sqrt(np.abs((slopes @ self.covariance * slopes).sum(axis=1)))
        p_values = 2 * stats.t.sf(np.abs(ratio(values, errors)), max(self.freedom, 1))
        # A ceiling or a multiplier cannot be zero, so there is nothing to test.
        p_values[np.isin(self.curve.terms, ["ceiling", "a"])] = np.nan
        return pd.DataFrame(
            {"term": self.curve.terms, "estimate": values, "std_err": errors, "p_value": p_values}
        )

    def equation(self) -> str:
        return self.curve.equation(self.curve.coefficients(self.beta)[0]).replace("-", "−")

    def turning_points(self) -> pd.DataFrame:
        t, is_peak = self.curve.turning_points(self.beta)
        x = t + self.origin
        return pd.DataFrame(
            {
                "turn": pd.Series(np.where(is_peak, "peak", "trough"), dtype=object),
                "x": x,
                "fitted": self.value(x),
                "outside": self.is_outside(x),
            }
        )


def fit_trend(series: Series, options: TrendOptions, monitor: Monitor) -> Trend:
    """Fits the curve to the smoothed values, and judges it by the raw ones.

    Neighbouring averages share their errors, so the usual standard errors would be too small.
    With β̂ = A·M·z, where M smooths and A solves, Cov(β̂) = s²·(A·M)·W⁻¹·(A·M)ᵀ, and s² comes from
    the raw residuals. Without smoothing this is ordinary weighted least squares.
    """
    if len(series) < 2:
        raise _too_few(len(series), 2)
    period = options.period if options.kind == CurveKind.HARMONIC else None
    wraps = period if np.array_equal(series.time, series.x) else None
    smoother = moving_average(series.time, options.smoothing, monitor, wraps)
    smoothed = np.where(smoother.getnnz(axis=1) > 0, smoother @ series.y, np.nan)
    origin = _origin(series.x, options)
    t = series.x - origin
    is_fitted = ~np.isnan(smoothed)
    if options.fit_until is not None:
        is_fitted &= series.time <= options.fit_until
    if not is_fitted.any():
        raise _too_few(0, 2)
    curve = _curve(options, t[is_fitted])
    is_fitted = _usable(curve, series.x, t, smoothed, is_fitted, monitor)
    if len(np.unique(t[is_fitted])) < curve.size():
        raise _too_few(len(np.unique(t[is_fitted])), curve.size())

    weight = series.weight[is_fitted]
    beta = curve.solve(t[is_fitted], curve.link(smoothed[is_fitted]), weight)
    root = np.sqrt(weight)
    solver = np.linalg.pinv(curve.gradient(t[is_fitted], beta) * root[:, None]) * root
    influence = smoother[is_fitted].T @ solver.T
    behind = smoother[is_fitted].getnnz(axis=0) > 0
    predictor = curve.predictor(t, beta)
    variance, freedom = _variance(curve.link(series.y) - predictor, series, behind, curve)
    covariance = variance * (influence.T / series.weight) @ influence
    if isinstance(curve, curves.FixedLogistic):
        # A raw value may reach the ceiling, where its logit is infinite.
        variance, _ = _variance(series.y - curve.unlink(predictor), series, behind, curve)

    low, high = series.x[behind].min(), series.x[behind].max()
    if period is not None and high - low + 1.5 * usual_step(series.x) >= period:
        high = low + period
    return Trend(
        series,
        options,
        curve,
        origin,
        smoothed,
        is_fitted,
        beta,
        covariance,
        variance,
        freedom,
        (low, high),
    )


def _origin(x: np.ndarray, options: TrendOptions) -> float:
    """Calendar years count from the first, as in Agoki's work. Anything else counts from zero."""
    if options.origin is not None:
        return options.origin
    are_years = _CALENDAR_YEARS[0] <= x.min() and x.max() <= _CALENDAR_YEARS[1]
    if not are_years or options.kind == CurveKind.HARMONIC:
        return 0.0
    # ln 0 does not exist, so the first year must be t = 1 unless smoothing drops it.
    takes_log = options.kind in (CurveKind.LOGARITHMIC, CurveKind.POWER)
    return float(np.floor(x.min())) - (takes_log and options.smoothing <= 1)


def _curve(options: TrendOptions, t: np.ndarray) -> Curve:
    if options.kind == CurveKind.LOGISTIC:
        ceiling = options.ceiling
        return curves.Logistic() if ceiling is None else curves.FixedLogistic(ceiling)
    if options.kind == CurveKind.POLYNOMIAL:
        return curves.StablePolynomial(options.degree or 2, t.min(), t.max())
    if options.kind == CurveKind.HARMONIC:
        most = max(len(np.unique(t % options.period)) // 2, 1)
        return curves.Harmonic(options.degree or min(3, most), options.period, t)
    return {
        CurveKind.LOGARITHMIC: curves.Logarithmic,
        CurveKind.POWER: curves.Power,
        CurveKind.EXPONENTIAL: curves.Exponential,
    }[options.kind]()


def _usable(
    curve: Curve, x: np.ndarray, t: np.ndarray, y: np.ndarray, chosen: np.ndarray, monitor: Monitor
) -> np.ndarray:
    """The chosen points, less those on the very edge of the curve's domain."""

    def places(wrong: np.ndarray) -> str:
        return listing(f"{value:g}" for value in np.unique(x[chosen & wrong]))

    edge = np.zeros(len(x), dtype=bool)
    if isinstance(curve, (curves.Logarithmic, curves.Power)):
        if places(t < 0):
            raise BlackspotError(
                tr(
                    "This curve takes the logarithm of X less its origin, which is negative at "
                    "X = {places}. Lower [[origin]], or choose another curve."
                ).format(places=places(t < 0))
            )
        edge = t == 0
    if isinstance(curve, curves.FixedLogistic):
        if places(y > curve.ceiling):
            raise BlackspotError(
                tr(
                    "Y is above the ceiling of {ceiling:g} at X = {places}. Raise [[ceiling]] "
                    "above {top:g}, or leave it empty to have it estimated."
                ).format(ceiling=curve.ceiling, places=places(y > curve.ceiling), top=np.nanmax(y))
            )
        edge = y == curve.ceiling
    if places(np.isnan(curve.link(y)) & ~edge):
        raise BlackspotError(
            tr(
                "This curve takes the logarithm of Y, which is zero or negative at X = {places}. "
                "Smooth or group the rows, or choose another curve."
            ).format(places=places(np.isnan(curve.link(y)) & ~edge))
        )
    if places(edge):
        monitor.warn(
            tr(
                "X = {places} is left out of the fit, since the curve would need the logarithm of "
                "zero there."
            ).format(places=places(edge)),
            "rows_unused",
        )
    return chosen & ~edge


def _variance(
    residuals: np.ndarray, series: Series, chosen: np.ndarray, curve: Curve
) -> tuple[float, int]:
    chosen = chosen & ~np.isnan(residuals)
    freedom = max(np.count_nonzero(chosen) - curve.size(), 0)
    return float(ratio(series.weight[chosen] @ residuals[chosen] ** 2, freedom)), freedom


def _too_few(count: int, needed: int) -> BlackspotError:
    return BlackspotError(
        tr(
            "This curve needs values at {needed} different X, and there are {count} to fit. Add "
            "rows, or lower [[degree]] or [[smoothing]]."
        ).format(needed=needed, count=count)
    )
