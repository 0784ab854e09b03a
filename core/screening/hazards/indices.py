"""Ways to make one score of many hazards."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...arrays import ratio
from ...i18n import tr
from ...models.predict import predict
from ...models.published import published_model
from ...monitor import Monitor
from ...routes.sections import Sections
from ...tables.table import Table

# Taylor and Thompson's weights, as Ahmad (1992) quotes them.
INDICATORS = {
    "tt_count": 0.145,
    "tt_rate": 0.199,
    "tt_sever": 0.169,
    "tt_volume": 0.073,
    "tt_sight": 0.066,
    "tt_confl": 0.053,
    "tt_erratic": 0.061,
    "tt_expect": 0.132,
    "tt_info": 0.102,
}


def surveyed(variables: pd.DataFrame, road_type: np.ndarray) -> pd.DataFrame:
    """For each section, whether each variable is known anywhere on its type of road."""
    return variables.notna().groupby(road_type).transform("max").astype(bool)


def ahmad_index(variables: pd.DataFrame, divided: np.ndarray) -> np.ndarray:
    """The plain sum of the variables that were surveyed. NaN where one of them is missing."""
    is_complete = (variables.notna() == surveyed(variables, divided)).all(axis=1)
    return variables.sum(axis=1, min_count=1).where(is_complete).to_numpy()


def ahmad_crashes(
    sections: Sections, variables: pd.DataFrame, divided: np.ndarray, monitor: Monitor
) -> np.ndarray:
    """Crashes per km and year, by his model for each type of road."""
    crashes = np.full(len(variables), np.nan)
    for name, is_used in (("ahmad-two-lane", ~divided), ("ahmad-four-lane", divided)):
        model, inputs = published_model(name), variables[is_used]
        if not is_used.any() or inputs.isna().all(axis=None):
            continue
        if absent := [variable for variable in model.inputs if inputs[variable].isna().all()]:
            monitor.warn(
                tr("'{model}' needs {names}, and so predicts nothing here.").format(
                    model=model.name, names=", ".join(absent)
                ),
                "values_missing",
            )
        crashes[is_used] = predict(model, inputs).response
        for variable, (_, highest) in model.equations[0].ranges.items():
            # The published limits are rounded.
            beyond = np.isfinite(crashes) & is_used & (variables[variable] > highest + 0.005)
            text = tr(
                "'{name}' is above {limit:g}, the most that Ahmad's model saw, on {count:,} "
                "sections: {names}."
            )
            sections.warn(beyond, text, "extrapolated", monitor, name=variable, limit=highest)
    return crashes


def standardised_index(
    variables: pd.DataFrame, weights: Mapping[str, float], road_type: np.ndarray
) -> np.ndarray:
    """Σ w·z / Σ|w|, where z is a variable's distance from its mean in sample standard deviations.

    Each type of road is standardised by itself. A variable that never varies has z = 0.
    """
    chosen = variables[[name for name, weight in weights.items() if weight]]
    weight = np.array([weights[name] for name in chosen])
    by_type = chosen.groupby(road_type)
    spread = by_type.transform("std").where(by_type.transform("max") > by_type.transform("min"))
    z = (chosen - by_type.transform("mean")) / spread.fillna(np.inf)
    used = surveyed(chosen, road_type).to_numpy()
    return ratio(np.where(used, z, 0) @ weight, used @ np.abs(weight))


def taylor_thompson(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """Σ w·v / Σ w over each section's known indicators v (0 to 100), and that Σ w, its strength."""
    total, strength = np.zeros((2, len(table)))
    for indicator, weight in INDICATORS.items():
        if name := table.find(indicator):
            values = table.numbers(name, in_percent=True)
            table.refuse(name, (values < 0) | (values > 100), tr("is outside 0 to 100"))
            total += weight * np.nan_to_num(values)
            strength += weight * ~np.isnan(values)
    return ratio(total, strength), np.where(strength > 0, strength.round(3), np.nan)
