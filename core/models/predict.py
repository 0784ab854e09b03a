"""Working out a model for each section."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..tables.route_ids import match_routes
from ..units import million_vehicle_km
from .model import (
    AADT,
    LENGTH,
    YEARS,
    Equation,
    Factor,
    Form,
    Kind,
    Link,
    Model,
    Response,
    Variable,
)


@dataclass(frozen=True, eq=False)
class Prediction:
    """`response` is in the model's own unit, and `total` is crashes in each section's years.

    Both are NaN where an input is missing or unusable. `k` is each section's own.
    """

    response: np.ndarray
    total: np.ndarray
    k: np.ndarray


def predict(model: Model, inputs: pd.DataFrame) -> Prediction:
    """`inputs` has a column for each of `model.inputs`, and may have aadt, length_km and years.

    Without `years` the total is for the model's own period, or else for one year.
    """
    response, k = np.full((2, len(inputs)), np.nan)
    for equation, rows in equation_rows(model, inputs):
        part = inputs.iloc[rows]
        response[rows] = model.calibration * _response(model, equation, part)
        if equation.k is not None:
            k[rows] = equation.k / (positive(part, LENGTH) if equation.k_per_length else 1)
    total = response * exposure(model, inputs)
    return Prediction(response, total, np.where(np.isnan(total), np.nan, k))


def equation_rows(model: Model, inputs: pd.DataFrame) -> Iterator[tuple[Equation, np.ndarray]]:
    """Each equation, with the positions of the rows that it serves."""
    group = np.zeros(len(inputs), dtype=int)
    if model.group is not None:
        group = match_routes(inputs[model.group], [e.group or "" for e in model.equations])
    for position, equation in enumerate(model.equations):
        yield equation, np.flatnonzero(group == position)


def exposure(model: Model, inputs: pd.DataFrame) -> np.ndarray:
    """What the response is multiplied by to give a section's crashes in its years."""
    times = np.ones(len(inputs))
    if model.response is Response.OTHER:
        return times * np.nan if model.is_of_one_crash else times
    if model.knows_period:
        own_years = model.period_years or 1.0
        times *= positive(inputs, YEARS) if YEARS in inputs else own_years
        times /= 1.0 if model.response.is_per_year else own_years
    if model.response is Response.RATE:
        return times * _vehicle_km(inputs)
    return times * positive(inputs, LENGTH) if model.response.is_per_km else times


def positive(inputs: pd.DataFrame, name: str) -> np.ndarray:
    """A column, with NaN for what is absent, zero or negative."""
    if name not in inputs:
        return np.full(len(inputs), np.nan)
    values = inputs[name].to_numpy(dtype=float)
    return np.where(values > 0, values, np.nan)


def values_of(variable: Variable, inputs: pd.DataFrame) -> np.ndarray:
    """A numeric variable as the equations see it. A straight's radius is infinite."""
    if variable.kind is Kind.VEHICLE_KM:
        return _vehicle_km(inputs)
    if variable.name in (AADT, LENGTH, YEARS):
        return positive(inputs, variable.name)
    values = inputs[variable.name].to_numpy(dtype=float)
    if variable.kind is Kind.RADIUS:
        return np.where(np.abs(values) > 0, np.abs(values), np.inf)
    return values


def covariates(model: Model, inputs: pd.DataFrame) -> dict[str, np.ndarray]:
    """The values of each numeric variable that `inputs` has, to draw CURE plots along."""
    return {
        variable.name: values_of(variable, inputs)
        for variable in model.variables
        if variable.kind is Kind.VEHICLE_KM
        or (variable.kind is not Kind.CATEGORY and variable.name in inputs)
    }


def factor_values(
    factor: Factor, variable: Variable, inputs: pd.DataFrame, levels: Sequence[str] = ()
) -> np.ndarray:
    """NaN where the value is missing, outside the form's domain, or not one of `levels`."""
    if factor.form is Form.LEVEL:
        found = match_routes(inputs[variable.name], levels)
        return np.where(found < 0, np.nan, found == levels.index(factor.level or ""))
    x = values_of(variable, inputs)
    if factor.form is Form.BAND:
        above = True if factor.low is None else x >= factor.low
        below = True if factor.high is None else x < factor.high
        return np.where(np.isnan(x), np.nan, above & below)
    with np.errstate(all="ignore"):
        return _finite(np.log(factor.scale * x) if factor.form is Form.LOG else x**factor.power)


def _response(model: Model, equation: Equation, inputs: pd.DataFrame) -> np.ndarray:
    total = np.zeros(len(inputs))
    with np.errstate(all="ignore"):
        for term in equation.terms:
            product = np.full(len(inputs), term.estimate)
            for factor in term.factors:
                levels = equation.levels.get(factor.variable, ())
                product *= factor_values(factor, model.variable(factor.variable), inputs, levels)
            total += product
        if model.link is Link.IDENTITY:
            return _finite(total)
        return _finite(np.exp(total) if model.link is Link.LOG else 1 / total)


def _vehicle_km(inputs: pd.DataFrame) -> np.ndarray:
    """Millions of vehicle-km a year."""
    return million_vehicle_km(positive(inputs, AADT), positive(inputs, LENGTH))


def _finite(values: np.ndarray) -> np.ndarray:
    """NaN for what is so large that squaring it would overflow."""
    return np.where(np.abs(values) < 1e90, values, np.nan)
