"""Step 5, one way: fitting a crash model to the sections' own crashes."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from ..layer import Layer
from ..models.coefficients import coefficient_table
from ..models.fitting import Fit, fit_model
from ..monitor import Monitor
from ..settings import Fitting
from .prediction import log_model, read_sources, with_model


def fit_sections(layer: Layer, settings: Fitting, monitor: Monitor) -> tuple[Layer, Fit]:
    """The layer with its predictions and its model, and the fit."""
    layer, sources = read_sources(layer, settings.sections)
    fit = fit_model(layer.sections(), sources, _with_own_names(layer, settings), monitor)
    log_model(fit.model, monitor)
    fields = {"predicted": fit.predicted, "k": fit.k, "residual": fit.observed - fit.predicted}
    return with_model(layer, pd.DataFrame(fields), fit.model, sources, True, monitor), fit


def coefficients(fit: Fit) -> pd.DataFrame:
    names = {"low": "ci_low", "high": "ci_high", "ratio": "rate_ratio"}
    return coefficient_table(fit.model).rename(columns=names)


def _with_own_names(layer: Layer, settings: Fitting) -> Fitting:
    return replace(
        settings,
        terms=tuple(layer.require_each(settings.terms)),
        log_terms=tuple(layer.require_each(settings.log_terms)),
        category_terms=tuple(layer.require_each(settings.category_terms)),
        group_field=settings.group_field and layer.require(settings.group_field),
    )
