"""A model's coefficients and fit statistics as tables."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import special

from ..i18n import tr
from .model import Equation, Family, Link, Model
from .wording import sentence


def coefficient_table(model: Model, equation: Equation | None = None) -> pd.DataFrame:
    """One row a term, for one equation or for all.

    `low` and `high` bound the 95% interval: Wald's, or Student's for a linear regression.
    `ratio` is exp(estimate), the crash rate ratio for one unit of the term.
    """
    tables = [_coefficients(model, each) for each in ([equation] if equation else model.equations)]
    return pd.concat(tables, ignore_index=True)


def statistic_labels() -> dict[str, str]:
    """What to call the figures of `Equation.statistics`, in the order in which to show them."""
    return {
        "sections": tr("Sections"),
        "crashes": tr("Crashes"),
        "own_sections": tr("Sections of this class"),
        "own_crashes": tr("Crashes on them"),
        "variance_to_mean": tr("Variance of the counts over their mean"),
        "log_likelihood": tr("Log-likelihood"),
        "aic": tr("AIC"),
        "deviance": tr("Deviance"),
        "df": tr("Residual degrees of freedom"),
        "pearson_per_df": tr("Pearson χ² per degree of freedom"),
        "lr_null": tr("Likelihood ratio against the null model"),
        "p_null": tr("p against the null model"),
        "lr_poisson": tr("Likelihood ratio against the Poisson model"),
        "p_poisson": tr("p against the Poisson model"),
        "r2": tr("R²"),
        "adjusted_r2": tr("Adjusted R²"),
        "f": tr("F"),
        "s": tr("Standard error of the estimate"),
        "durbin_watson": tr("Durbin-Watson"),
        "condition_index": tr("Largest condition index"),
        "cv_mad": tr("Cross-validated mean absolute deviation"),
        "cv_rmse": tr("Cross-validated RMSE"),
        "cv_rmse_null": tr("Cross-validated RMSE with no terms"),
    }


def statistic_texts(equation: Equation) -> dict[str, str]:
    """The equation's statistics, ready to show, under their labels."""
    figures = equation.statistics
    return {
        label: p_text(figures[name]) if name.startswith("p_") else _text(figures[name])
        for name, label in statistic_labels().items()
        if name in figures
    }


def p_text(p: float) -> str:
    return "–" if np.isnan(p) else "< 0.001" if p < 0.001 else f"{p:.3f}"


def _text(value: float) -> str:
    digits = 0 if float(value).is_integer() else 2 if abs(value) >= 10 else 3
    return f"{value:,.{digits}f}".replace("-", "−")


def _coefficients(model: Model, equation: Equation) -> pd.DataFrame:
    def column(name: str) -> np.ndarray:
        return np.array([getattr(term, name) for term in equation.terms], dtype=float)

    df = equation.statistics.get("df", 0)
    is_student = equation.family is Family.LINEAR and df > 0
    margin = column("std_err") * (
        special.stdtrit(df, 0.975) if is_student else special.ndtri(0.975)
    )
    estimate = column("estimate")
    table = {
        "term": [term.name for term in equation.terms],
        "estimate": estimate,
        "std_err": column("std_err"),
        "p_value": column("p_value"),
        "low": estimate - margin,
        "high": estimate + margin,
    }
    is_ratio = np.array([model.link is Link.LOG and bool(t.factors) for t in equation.terms])
    for name, source in (("ratio", "estimate"), ("ratio_low", "low"), ("ratio_high", "high")):
        logarithm = np.asarray(table[source])
        table[name] = np.exp(np.where(is_ratio & (logarithm < 200), logarithm, np.nan))
    table["vif"] = column("vif")
    table["meaning"] = [sentence(model, equation, term) for term in equation.terms]
    if model.group:
        table["group"] = [equation.group] * len(estimate)
    return pd.DataFrame(table)
