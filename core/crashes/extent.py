"""Chainage that covers only the very start of its routes, as it does in too small a unit."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..i18n import tr
from ..monitor import Monitor
from ..routes.referencing import RouteMatch
from ..routes.sections import Sections
from ..tables.chainage import Chainage
from ..units import KM_PER_MILE, METRES_PER_FOOT

_SAMPLE = 5_000
_FEWEST_PLACES = 8
_TINY, _SMALL = 0.03, 0.105


def report_small_extent(
    sections: Sections, match: RouteMatch, crash: np.ndarray, chainage: Chainage, monitor: Monitor
) -> None:
    """`crash` lists those that their chainage has placed."""
    sample = crash[:: len(crash) // _SAMPLE + 1]
    places = np.unique(match.of_row[sample] + 1j * chainage.values[sample])
    if len(places) < _FEWEST_PLACES:
        return
    route, km = places.real.astype(np.int64), places.imag
    low, high = (pd.Series(limit).groupby(match.of_section) for limit in sections.limits_km)
    start, end = low.min()[route].to_numpy(), high.max()[route].to_numpy()
    covered = np.quantile(ratio(km - start, end - start, 1), 0.95)
    if covered > _SMALL:
        return
    text = tr(
        "By their chainage, nearly all the crashes are on the first {share:.1%} of their route, "
        "so those sections head the list and the rest look safe."
    ).format(share=covered)
    unit = _likely_unit(np.quantile(ratio(km, end, 1), 0.95) / chainage.unit.km)
    advice = tr("Check [[unit]] and [[chainage_field]].")
    if unit:
        advice = tr(
            "The numbers would fit the routes if they were in {unit}. If so, choose that [[unit]], "
            "or convert the column to kilometres."
        ).format(unit=unit)
    # One route may well have records for its first tenth alone.
    is_sure = covered <= _TINY or len(set(route)) >= 3
    touched = np.isin(match.of_section, route)
    code = "chainage_unit" if is_sure else "chainage_short"
    monitor.warn(f"{text} {advice}", code, len(crash), sections=touched)


def _likely_unit(covered_if_km: float) -> str:
    """The longest unit in which the numbers stay on their routes, if they then fill half."""
    units = {
        10: tr("tens of kilometres"),
        KM_PER_MILE: tr("miles"),
        1: tr("kilometres"),
        0.1: tr("hundreds of metres"),
        METRES_PER_FOOT / 10: tr("hundreds of feet"),
        0.01: tr("tens of metres"),
    }
    return next((name for km, name in units.items() if 0.5 <= covered_if_km * km <= 1.02), "")
