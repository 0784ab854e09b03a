"""Traffic that is too low to be vehicles a day. The limits are our own rules of thumb."""

from __future__ import annotations

import numpy as np

from ..i18n import tr
from ..monitor import Monitor
from ..reading.headings import has_word
from ..tables.table import Table
from .quantities import DAILY_TRAFFIC, TRAFFIC, quantity_of
from .values import read_values, warn_once

_FAR_BELOW = 30
_QUIETEST_NETWORK = 50


def read_aadt(table: Table, field: str, monitor: Monitor) -> np.ndarray:
    """Vehicles a day, with NaN for codes and for a few values far below all the others."""
    aadt = with_thousands(table, field, read_values(table, field, monitor, TRAFFIC), monitor)
    known, is_low = aadt[aadt > 0], aadt < TRAFFIC.least
    if len(known) and known.max() <= _QUIETEST_NETWORK:
        is_low = aadt > 0
    if not is_low.any():
        return aadt
    is_apart = (known[known >= TRAFFIC.least] > _FAR_BELOW * aadt[is_low].max()).all()
    is_most = 2 * is_low.sum() >= len(known)
    if not (is_apart or is_most):
        return aadt
    text = tr(
        "'{table}', field '{field}': an AADT so low is implausible. It may be in thousands, or "
        "stand for unknown. Give vehicles a day in rows {rows}."
    )
    if not is_most:
        text += " " + tr("Their traffic is taken as unknown.")
    # One wrong scale for all leaves a fitted ranking as it is, but two scales spoil it.
    code = "traffic_mixed" if is_most and is_apart and known.max() > 100 else "traffic_low"
    warn_once(table, is_low, text, code, monitor, field=field)
    return aadt if is_most else np.where(is_low, np.nan, aadt)


def read_measure(table: Table, field: str, monitor: Monitor) -> np.ndarray:
    """As `read_values`, with the checks of `read_aadt` where the heading names daily traffic."""
    is_aadt = quantity_of(field) is TRAFFIC and has_word(field, DAILY_TRAFFIC)
    return (read_aadt if is_aadt else read_values)(table, field, monitor)


def with_thousands(
    table: Table, field: str, vehicles: np.ndarray, monitor: Monitor, most_beside: float = 0
) -> np.ndarray:
    """Counts of vehicles in which 2.500 had become 2.5, with their thousands again.

    Such a column has nothing below 1 or above 999, and fractions only below 100, whereas means
    have them at every size. `most_beside` is a whole count that these should not be far below.
    """
    known = np.unique(vehicles[vehicles > 0])
    small, large = known[known < 100], known[known >= 100]
    is_fraction = small % 1 > 0
    if not is_fraction.any() or known[0] < 1 or known[-1] >= 1000 or (large % 1 > 0).any():
        return vehicles
    has_gap = (large[0] if len(large) else most_beside) > 4 * small[-1]
    is_marked = len(large) >= 5
    if not (has_gap or is_marked) or not np.allclose(small, small.round(3), rtol=1e-7, atol=0):
        return vehicles
    is_lost = (vehicles > 0) & (vehicles < 100) & (has_gap | (vehicles % 1 > 0))
    text = tr(
        "'{table}', field '{field}': {example:g} vehicles is implausible, and was read as "
        "{mended:,.0f}, whose thousands mark had become a decimal point. Write the numbers with "
        "no thousands mark to be sure. Rows: {rows}."
    )
    example = small[is_fraction][0]
    values = {"field": field, "example": example, "mended": 1000 * example}
    warn_once(table, is_lost, text, "number_form", monitor, **values)
    return np.where(is_lost, np.round(1000 * vehicles), vehicles)
