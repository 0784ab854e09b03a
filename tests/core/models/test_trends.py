import numpy as np
import pytest
from scipy import optimize

from blackspot.core.choices import CurveKind
from blackspot.core.models.trends.fitting import TrendOptions, fit_trend
from blackspot.core.models.trends.series import make_series, moving_average
from blackspot.core.monitor import Monitor


def fit(x, y, kind, **options):
    return fit_trend(make_series(x, y), TrendOptions(kind, **options), Monitor())


def logistic(t, ceiling, a, b):
    return ceiling / (1 + a * np.exp(-b * t))


def test_an_estimated_ceiling_agrees_with_curve_fit():
    t = np.arange(35.0)
    y = logistic(t, 1800, 30, 0.17) + np.random.default_rng(1).normal(0, 15, 35)
    values, covariance = optimize.curve_fit(logistic, t, y, [1800, 30, 0.17])
    found = fit(t, y, CurveKind.LOGISTIC).coefficients()
    np.testing.assert_allclose(found["estimate"], values, rtol=1e-4)
    np.testing.assert_allclose(found["std_err"], np.sqrt(np.diag(covariance)), rtol=1e-3)


def test_a_polynomial_far_from_zero_keeps_its_high_terms():
    x = np.linspace(5000, 5040, 41)
    y = np.polyval([1e-6, 0, -1e-3, 0, 0.2, 1, 40], x - 5020)
    np.testing.assert_allclose(fit(x, y, CurveKind.POLYNOMIAL, degree=6).value(x), y, atol=1e-8)


def test_hours_wrap_at_midnight_and_an_even_window_is_centred():
    values = np.arange(24.0)
    assert (moving_average(values, 3, Monitor(), 24) @ values)[[0, 23]] == pytest.approx([8, 15])
    assert (moving_average(values, 4, Monitor()) @ values)[2:-2] == pytest.approx(values[2:-2])


@pytest.mark.parametrize(
    ("kind", "truth", "options"),
    [
        (CurveKind.POLYNOMIAL, lambda t: 200 + 5 * t, {"degree": 1, "smoothing": 5}),
        (CurveKind.EXPONENTIAL, lambda t: 200 * np.exp(0.01 * t), {}),
        (CurveKind.LOGISTIC, lambda t: logistic(t, 900, 3, 0.1), {"ceiling": 900}),
    ],
)
def test_the_band_holds_95_per_cent_of_forecasts(kind, truth, options):
    random, t, held = np.random.default_rng(2), np.arange(23.0), []
    for _ in range(400):
        y = truth(t) + random.normal(0, 8, len(t))
        band = fit(t[:20], y[:20], kind, **options).predict(t[-1:]).iloc[0]
        held.append(band["fit_lo"] <= y[-1] <= band["fit_hi"])
    assert np.mean(held) == pytest.approx(0.95, abs=0.03)
