"""How well predictions match the crashes that were counted."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import numpy as np

from ..arrays import ratio
from ..errors import BlackspotError
from ..i18n import tr
from .cure import cure, evenly
from .dispersion import estimate_k
from .model import Check

_STORED_SECTIONS = 400
_STORED_CURE_POINTS = 150


@dataclass(frozen=True)
class Calibration:
    """`factor` is Σ observed / Σ predicted, and `k` is estimated about the scaled predictions."""

    factor: float
    cv: float
    k: float


@dataclass(frozen=True)
class Agreement:
    """`slope`, `intercept`, `r` and `s` are those of the line of observed on predicted."""

    sections: int
    observed: float
    predicted: float
    mad: float
    rmse: float
    slope: float
    intercept: float
    r: float
    s: float


def calibrate(
    observed: np.ndarray, predicted: np.ndarray, length_km: np.ndarray | None = None
) -> Calibration:
    """The Highway Safety Manual's factor C, from the rows where both values are known.

    With μ = C × predicted, its coefficient of variation is √Σ(μ + k·μ²) / Σμ. With `length_km`
    the k is the k₀ of k₀ / length_km.
    """
    known = np.isfinite(observed) & (predicted > 0)
    observed, predicted = observed[known], predicted[known]
    if not observed.sum() > 0:
        raise BlackspotError(
            tr(
                "No section has both a prediction and a crash, so there is nothing to calibrate "
                "to. Check the crash field, or run without calibration."
            )
        )
    factor = float(observed.sum() / predicted.sum())
    scaled = factor * predicted
    lengths = None if length_km is None else length_km[known]
    k = estimate_k(observed, scaled, lengths)
    variance = np.sum(scaled + k * scaled**2 / (1.0 if lengths is None else lengths))
    return Calibration(factor, float(np.sqrt(variance) / scaled.sum()), k)


def agreement(observed: np.ndarray, predicted: np.ndarray) -> Agreement:
    """From the rows where both are known, of which there must be one. Undefined is NaN."""
    known = np.isfinite(observed) & np.isfinite(predicted)
    y, x = observed[known], predicted[known]
    dx, dy = x - x.mean(), y - y.mean()
    varies = np.ptp(x) > 1e-9 * np.abs(x).max()
    slope = float(dx @ dy / (dx @ dx)) if varies else math.nan
    return Agreement(
        sections=len(y),
        observed=float(y.sum()),
        predicted=float(x.sum()),
        mad=float(np.abs(y - x).mean()),
        rmse=math.sqrt(np.mean((y - x) ** 2)),
        slope=slope,
        intercept=float(y.mean() - slope * x.mean()),
        r=slope * math.sqrt(dx @ dx / (dy @ dy)) if np.ptp(y) else math.nan,
        s=math.sqrt(np.sum((dy - slope * dx) ** 2) / (len(y) - 2)) if len(y) > 2 else math.nan,
    )


def check(
    table: str,
    observed: np.ndarray,
    predicted: np.ndarray,
    covariates: Mapping[str, np.ndarray],
    is_transfer: bool,
    calibration: Calibration | None = None,
    years: np.ndarray | None = None,
) -> Check:
    """The comparison as a model file keeps it, with a CURE curve for each covariate that varies.

    Sections with fewer `years` of records are ordered by what they would have in the full period,
    which is what makes them a kind of road.
    """
    in_full = predicted
    if years is not None and (years < np.fmax.reduce(years, initial=0)).any():
        # Rounded, so that like sections still make one point.
        in_full = np.round(predicted * ratio(np.nanmax(years), years), 9)
    rows = np.flatnonzero(np.isfinite(observed) & np.isfinite(predicted))
    rows = rows[np.lexsort((observed[rows], predicted[rows]))]
    rows = rows[evenly(len(rows), _STORED_SECTIONS)]
    curves = [
        cure(x, observed - predicted, name, _STORED_CURE_POINTS)[0]
        for name, x in [(None, in_full), *covariates.items()]
    ]
    figures = {
        **asdict(agreement(observed, predicted)),
        **(asdict(calibration) if calibration else {}),
    }
    return Check(
        table=table,
        is_transfer=is_transfer,
        statistics=finite(figures),
        observed=_short(observed[rows]),
        predicted=_short(predicted[rows]),
        cures=tuple(
            replace(curve, x=_short(curve.x), total=_short(curve.total), limit=_short(curve.limit))
            for curve in curves
            if len(curve.x) > 2
        ),
    )


def finite(figures: Mapping[str, float]) -> dict[str, float]:
    """The figures that are defined, which are all that JSON can hold."""
    return {name: float(value) for name, value in figures.items() if abs(value) < 1e90}


def _short(values: np.ndarray | tuple[float, ...]) -> tuple[float, ...]:
    return tuple(float(f"{value:.5g}") for value in values)
