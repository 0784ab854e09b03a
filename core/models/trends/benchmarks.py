"""Deaths expected from vehicles and population: D/V = α·(V/P)^β, all three as plain counts."""

from __future__ import annotations

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from ...arrays import ratio
from ...choices import CurveKind
from ...i18n import tr
from ...monitor import Monitor
from .checks import observed_on_predicted
from .fitting import TrendOptions, fit_trend
from .series import make_series

# α and β of Smeed (1949) and of Jacobs and Hutchinson (1973), as Agoki (1988) gives them.
PUBLISHED = {"smeed": (0.0003, -2 / 3), "jacobs": (0.00077, -0.4)}


@dataclass(frozen=True, eq=False)
class Benchmarks:
    """`deaths` has a row for each input row, and `formulas` one for each formula."""

    deaths: pd.DataFrame
    formulas: pd.DataFrame


def benchmark_deaths(
    deaths: np.ndarray,
    vehicles: np.ndarray,
    population: np.ndarray,
    monitor: Monitor,
    confidence_pct: float = 95,
) -> Benchmarks:
    """Both published formulas, and their family refitted by least squares in logarithms."""
    motorisation = ratio(vehicles, population)
    predicted = {name: vehicles * a * motorisation**b for name, (a, b) in PUBLISHED.items()}
    formulas = dict(PUBLISHED)
    series = make_series(motorisation, np.where(deaths > 0, deaths / vehicles, np.nan))
    if len(series) < np.count_nonzero(~np.isnan(deaths)):
        monitor.warn(
            tr(
                "Rows left out of the refitted formula, for want of vehicles, population or any "
                "death: {count:,}."
            ).format(count=np.count_nonzero(~np.isnan(deaths)) - len(series)),
            "rows_unused",
            np.count_nonzero(~np.isnan(deaths)) - len(series),
        )
    if len(np.unique(series.x)) < 3:
        monitor.warn(
            tr("Refitting the formula needs three rows with different motorisation."),
            "values_missing",
        )
    else:
        options = TrendOptions(CurveKind.POWER, origin=0, confidence_pct=confidence_pct)
        refit = fit_trend(series, options, monitor)
        formulas["refit"] = tuple(refit.coefficients()["estimate"])
        band = refit.predict(motorisation)
        for name, column in (("refit", "fitted"), ("refit_lo", "fit_lo"), ("refit_hi", "fit_hi")):
            predicted[name] = vehicles * band[column].to_numpy()
        if refit.is_outside(motorisation).any():
            monitor.warn(
                tr(
                    "Some rows lie outside the {low:.3g} to {high:.3g} vehicles a person on which "
                    "the formula was refitted, so their refitted deaths are extrapolations."
                ).format(low=refit.span[0], high=refit.span[1]),
                "trend_extrapolated",
            )
    rows = [
        {"formula": name, "alpha": a, "beta": b}
        | asdict(observed_on_predicted(deaths, predicted[name]))
        for name, (a, b) in formulas.items()
    ]
    return Benchmarks(pd.DataFrame(predicted), pd.DataFrame(rows))
