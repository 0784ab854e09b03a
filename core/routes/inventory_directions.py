"""Traffic that an inventory gives in a row for each direction."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..checks.quantities import TRAFFIC_WORDS
from ..i18n import tr
from ..monitor import Monitor
from ..reading.headings import has_word, nominated
from ..tables.table import Table
from ..traffic.directions import DIRECTION_WORDS, direction_sides
from .inventory import Hits
from .overlay import weighted_mean
from .sections import Sections

_NOT_VEHICLES = ("pct", "percent", "share", "factor", "growth", "year", "yr", "class")


def read_sides(table: Table) -> np.ndarray:
    """Each row's direction as 1 or -1, and 0 if it is for both or the table does not say."""
    for name in nominated(table, DIRECTION_WORDS):
        sides = direction_sides(table.frame[name])
        if (sides > 0).any() and (sides < 0).any():
            return sides
    return np.zeros(len(table), dtype=int)


def counts_vehicles(field: str) -> bool:
    return has_word(field, (*TRAFFIC_WORDS, "volume")) and not has_word(field, _NOT_VEHICLES)


def two_way_mean(
    sections: Sections,
    hits: Hits,
    values: np.ndarray,
    sides: np.ndarray,
    field: str,
    monitor: Monitor,
) -> pd.Series:
    """The mean on each section, in which the two directions of one stretch are added up."""
    count = len(sections)
    hits = hits.take(~np.isnan(values[hits.row]))
    side, value = sides[hits.row], values[hits.row]
    one, other = hits.take(side > 0), hits.take(side < 0)
    means = [weighted_mean(h.section, values[h.row], h.weight, count) for h in (one, other)]
    is_paired = np.isfinite(means[0] + means[1])
    if hits.start is not None:
        covers = one.covered(count), other.covered(count)
        shared = covers[0] + covers[1] - hits.take(side != 0).covered(count)
        is_paired &= ratio(shared, np.minimum(*covers), 0.0) > 0.5
    # Each carriageway of a divided road may be a section, with its own direction's traffic.
    places = pd.DataFrame({"route": sections.route, "km": sections.limits_km[0].round(2)})
    is_paired &= ~(places.duplicated(keep=False) & places["km"].notna()).to_numpy()
    if is_paired.any() and (means[0] == means[1])[is_paired].all():
        text = tr(
            "'{field}' is the same in both directions' rows, and is taken as their total already. "
            "If it is each direction's, the traffic of {count:,} sections is half what it should "
            "be: give one row with the total. Sections: {names}."
        )
        sections.warn(is_paired, text, "one_direction", monitor, field=field)
        is_paired[:] = False
    elif is_paired.any():
        text = tr("The two directions' '{field}' is added up. Sections: {count:,}.")
        monitor.info(text.format(field=field, count=is_paired.sum()))
        text = tr(
            "'{field}' is for one direction only on {names}. Unless the road is one-way there, it "
            "will look too dangerous. Add the other direction's row."
        )
        is_lone = np.isnan(means[0]) != np.isnan(means[1])
        sections.warn(is_lone, text, "one_direction", monitor, field=field)
    is_half = is_paired[hits.section] & (side != 0)
    value = np.where(is_half, (means[0] + means[1])[hits.section], value)
    return pd.Series(weighted_mean(hits.section, value, hits.weight / (1 + is_half), count))
