"""The field `also_on`, which says what other routes run along a section.

`B2 7.25..8 = 1..1.75` means that B2's km 7.25 to 8 is the section's own km 1 to 1.75. An id
alone is a route whose chainage there is not known. Entries are joined by " | ".
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..arrays import opens_block

ALSO_ON = "also_on"
LIMITS = ["low_km", "high_km", "own_at_low", "own_at_high"]
_SEPARATOR = " | "
_RANGE = r"(-?\d+(?:\.\d+)?)\.\.(-?\d+(?:\.\d+)?)"
_ENTRY = re.compile(rf"(.+?)(?: {_RANGE} = {_RANGE})?", re.DOTALL)
_CONTINUES_KM = 0.01


def write_also_on(entries: pd.DataFrame, sections: int) -> pd.Series:
    """`entries` has `section`, `route` and the `LIMITS`. Those that run on are written as one."""
    entries = entries.drop_duplicates().sort_values(["section", "route", "low_km"])
    low, high, own_at_low, own_at_high = entries[LIMITS].to_numpy(dtype=float).T
    step_km = np.maximum(
        np.abs(low - np.roll(high, 1)), np.abs(own_at_low - np.roll(own_at_high, 1))
    )
    opens = opens_block(entries["section"].to_numpy(), entries["route"].to_numpy())
    opens |= ~(step_km < _CONTINUES_KM)
    closes = np.roll(opens, -1)
    limits = np.column_stack([low[opens], high[closes], own_at_low[opens], own_at_high[closes]])
    texts = [
        route if np.isnan(km).any() else "{} {}..{} = {}..{}".format(route, *map(_written, km))
        for route, km in zip(entries["route"][opens], limits)
    ]
    joined = pd.Series(texts).groupby(entries["section"].to_numpy()[opens]).agg(_SEPARATOR.join)
    cells = np.full(sections, None, dtype=object)
    cells[joined.index] = joined
    return pd.Series(cells, dtype=object)


def read_also_on(column: pd.Series) -> pd.DataFrame:
    """The entries, as `write_also_on` takes them."""
    found = [
        (section, *entry.groups())
        for section in np.flatnonzero(column.notna())
        for text in str(column.iloc[section]).split(_SEPARATOR)
        if (entry := _ENTRY.fullmatch(text.strip()))
    ]
    entries = pd.DataFrame(found, columns=["section", "route", *LIMITS], dtype=object)
    return entries.astype({"section": "int64", **dict.fromkeys(LIMITS, float)})


def _written(km: float) -> str:
    return f"{round(km, 4) + 0.0:.4f}".rstrip("0").rstrip(".")
