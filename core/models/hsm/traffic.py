"""Traffic in each year of the study period."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...checks.traffic import read_aadt
from ...errors import listing
from ...i18n import tr
from ...monitor import Monitor
from ...tables.table import Table


@dataclass(frozen=True, eq=False)
class Traffic:
    """`aadt` has a row for each of `years`, or one row and no years if it never changes.

    `shares` are the parts of the study period that the rows stand for, and add up to 1.
    """

    aadt: np.ndarray
    shares: np.ndarray
    years: tuple[int, ...] = ()

    @staticmethod
    def constant(aadt: np.ndarray) -> Traffic:
        return Traffic(np.where(aadt > 0, aadt, np.nan)[None], np.ones(1))

    @property
    def mean(self) -> np.ndarray:
        return self.shares @ self.aadt


def yearly_fields(table: Table, prefix: str) -> dict[int, str]:
    """The fields such as `aadt_2019`, by year, in order."""
    pattern = re.compile(rf"{prefix}[_ ]?((?:19|20)\d\d)", re.IGNORECASE)
    found = {int(match[1]): name for name in table.frame if (match := pattern.fullmatch(name))}
    return dict(sorted(found.items()))


def yearly_traffic(
    table: Table, overall: np.ndarray | None, period: Mapping[int, float], monitor: Monitor
) -> Traffic:
    """AADT from the fields `aadt_2019…`, for the years of `period`, or for all if that is empty.

    `period` gives the part of each calendar year that is studied. A year with no count is
    interpolated between its neighbours, or takes the nearest count. A section with no count in
    any year takes its `overall` AADT.
    """
    fields = yearly_fields(table, "aadt")
    period = period or dict.fromkeys(fields, 1.0)
    counted = pd.DataFrame({year: read_aadt(table, name, monitor) for year, name in fields.items()})
    span = range(min(*fields, *period, 9999), max(*fields, *period, 0) + 1)
    counted = counted.where(counted > 0).reindex(columns=span)
    aadt = _filled(counted.to_numpy().T)[[year - span[0] for year in period]]
    monitor.info(tr("AADT is taken year by year, for {years}.").format(years=listing(period, 12)))
    gaps = counted[list(period)].isna().any(axis=1).to_numpy() & ~np.isnan(aadt[0])
    if gaps.any():
        monitor.info(
            tr(
                "{count:,} sections lack the AADT of some year. It is interpolated between the "
                "years on either side, or taken from the nearest."
            ).format(count=gaps.sum())
        )
    if overall is not None:
        _check_agreement(counted, overall, monitor)
        aadt = np.where(np.isnan(aadt), Traffic.constant(overall).aadt, aadt)
    shares = np.array(list(period.values()))
    return Traffic(aadt, shares / shares.sum(), tuple(period))


def _check_agreement(counted: pd.DataFrame, overall: np.ndarray, monitor: Monitor) -> None:
    """An overall AADT far outside the yearly ones was probably corrected without them."""
    lowest, highest = counted.min(axis=1).to_numpy(), counted.max(axis=1).to_numpy()
    differs = (overall > 1.5 * highest) | ((overall > 0) & (1.5 * overall < lowest))
    if differs.any():
        text = tr(
            "On {count:,} sections the overall AADT is far from every year's, and the yearly ones "
            "are used. If those are out of date, delete them, or choose the traffic field."
        )
        monitor.warn(text.format(count=differs.sum()), "traffic_conflict", sections=differs)


def _filled(values: np.ndarray) -> np.ndarray:
    """Interpolates down every column at once, which pandas does one column at a time."""
    position = np.where(np.isnan(values), np.nan, np.arange(len(values))[:, None])
    before, after = pd.DataFrame(position).ffill(), pd.DataFrame(position).bfill()
    earlier, later = pd.DataFrame(values).ffill(), pd.DataFrame(values).bfill()
    share = (np.arange(len(values))[:, None] - before) / (after - before)
    return (earlier + share * (later - earlier)).fillna(earlier).fillna(later).to_numpy()
