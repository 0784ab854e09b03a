"""Changing a model's inputs, to see how its prediction moves."""

from __future__ import annotations

import re
from typing import Callable

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..tables.route_ids import match_routes
from .inputs import entries, not_understood, number_in
from .mapping import twins, variable_named
from .model import AADT, LENGTH, Kind, Model
from .predict import values_of

_CHANGE = re.compile(r"(.+?)\s*(>=|<=|[*/+-]=?|=)\s*(-?[^<>=*/+-]+)")
_LEVEL_CHANGE = re.compile(r"([^=]+?)\s*=\s*'?(.+?)'?")
_OPERATIONS: dict[str, Callable[[np.ndarray, float], np.ndarray]] = {
    "=": lambda values, number: np.where(np.isnan(values), np.nan, number),
    ">=": np.maximum,
    "<=": np.minimum,
    "*": np.multiply,
    "/": np.divide,
    "+": np.add,
    "-": np.subtract,
}


def changed_inputs(model: Model, inputs: pd.DataFrame, changes: str) -> pd.DataFrame:
    """The inputs after entries such as `width_m >= 7` (raise to at least 7) or `junc_km * 0.5`.

    An unknown value stays unknown.
    """
    changed = inputs.copy()
    for entry in entries(changes):
        as_number, as_level = _CHANGE.fullmatch(entry), _LEVEL_CHANGE.fullmatch(entry)
        number = number_in(as_number[3]) if as_number else None
        parts = as_number if number is not None else as_level
        if parts is None:
            raise _not_understood(entry)
        variable = variable_named(model, parts[1].rstrip("<>*/+- "), "[[what_if]]")
        if variable.name not in changed:
            text = tr("[[what_if]]: the sections have no '{name}' to change.")
            raise BlackspotError(text.format(name=variable.name))
        if variable.kind is Kind.CATEGORY and as_level and as_level[1][-1] not in "<>*/+-":
            changed[variable.name] = _level(model, variable.name, as_level[2])
            continue
        if not as_number or number is None or variable.kind is Kind.CATEGORY:
            raise _not_understood(entry)
        sign = as_number[2] if as_number[2] in _OPERATIONS else as_number[2][0]
        with np.errstate(all="ignore"):
            values = _OPERATIONS[sign](values_of(variable, changed), number)
        must_be_positive = variable.name in (AADT, LENGTH) or variable.kind is Kind.RADIUS
        if (sign == "/" and number == 0) or (must_be_positive and (values <= 0).any()):
            text = tr("[[what_if]]: '{entry}' would give '{name}' an impossible value.")
            raise BlackspotError(text.format(entry=entry, name=variable.name))
        for twin in twins(model, variable):
            changed[twin] = values
    return changed


def _not_understood(entry: str) -> BlackspotError:
    return not_understood("[[what_if]]", entry, "width_m >= 7; junc_km * 0.5; surface = paved")


def _level(model: Model, name: str, level: str) -> str:
    known = model.levels(name)
    if match_routes(pd.Series([level]), known)[0] < 0:
        raise BlackspotError(
            tr("[[what_if]]: the model knows no '{level}' in '{name}', only: {known}.").format(
                level=level, name=name, known=listing(known, 30)
            )
        )
    return level
