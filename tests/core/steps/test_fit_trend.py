import pandas as pd
import pytest

from blackspot.core.choices import AsRate, CurveKind
from blackspot.core.layer import Layer
from blackspot.core.models.trends.fitting import TrendOptions
from blackspot.core.monitor import Monitor
from blackspot.core.steps.fit_trend import Trending, fit_trend


def test_a_line_is_fitted_to_rates():
    sections = {"bends": [0.0, 1, 2], "crashes": [365, 1095, 730], "aadt": 10_000}
    layer = Layer("sections", pd.DataFrame({**sections, "length_km": 20.0, "years": 5}))
    line = TrendOptions(CurveKind.POLYNOMIAL, degree=1)
    rows = fit_trend(layer, Trending("bends", "crashes", line, AsRate.UNWEIGHTED), Monitor()).rows
    # Each has 365 million vehicle-km. The line through 1, 3 and 2 is 1.5 + 0.5 x.
    assert rows.frame["rate_mvkm"].tolist() == pytest.approx([1, 3, 2])
    assert rows.frame["fitted"].tolist() == pytest.approx([1.5, 2, 2.5])
