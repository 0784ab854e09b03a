"""The traffic that a road layer states for each link."""

from __future__ import annotations

import numpy as np

from ..checks.traffic import read_aadt
from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.table import Table


def road_traffic(roads: Table, field: str | None, monitor: Monitor) -> np.ndarray:
    if field is None:
        if likely := [name for name in roads.frame if "aadt" in name.casefold()]:
            text = tr("No traffic field was chosen. If {fields} is one, give it as [[aadt_field]].")
            monitor.warn(
                text.format(fields=listing(f"'{name}'" for name in likely)), "traffic_unread"
            )
        return np.full(len(roads), np.nan)
    return read_aadt(roads, field, monitor)
