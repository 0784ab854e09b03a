"""Crashes and casualties by severity, against one trait at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import ONE_DAY, last_day, ratio
from ..i18n import tr
from ..monitor import Monitor
from ..tables.severity import Severity
from .casualties import Casualties
from .records import Crashes
from .traits import UNKNOWN, Trait, simple_trait

SEVERITY_COLUMNS = [f"n_{level.name.lower()}" for level in Severity]


@dataclass(frozen=True, eq=False)
class Exposure:
    """What the counts are divided by. Anything unknown is NaN or None.

    `has_length` and `has_traffic` mark the crashes on the sections that `km` and
    `yearly_mvkm` (million vehicle-km a year) add up. `gaps` are the first and last days of the
    times between `dates` that have no records.
    """

    years: float = np.nan
    dates: tuple[date, date] | None = None
    gaps: Sequence[tuple[date, date]] = ()
    km: float = np.nan
    yearly_mvkm: float = np.nan
    has_length: np.ndarray | None = None
    has_traffic: np.ndarray | None = None


def profile(
    crashes: Crashes,
    calendar: Sequence[Trait],
    traits: Sequence[Trait],
    casualties: Casualties,
    chosen: np.ndarray,
    exposure: Exposure,
    monitor: Monitor,
) -> list[pd.DataFrame]:
    """A table for all the `chosen` crashes, then one for each trait, ending in its unknowns."""
    everything = simple_trait("all", [tr("All crashes")], np.zeros(len(crashes)))
    tables = []
    for trait in (everything, *calendar, *traits):
        monitor.check()
        years = np.full(len(trait.labels) + 1, exposure.years)
        if trait in calendar and exposure.dates and trait.name in ("year", "month"):
            years[:-1] = _times_covered(trait, *exposure.dates, exposure.gaps)
        tables.append(_tabulate(crashes, trait, casualties, chosen, exposure, years))
    return [tables[0].head(1), *tables[1:]]


def _tabulate(
    crashes: Crashes,
    trait: Trait,
    casualties: Casualties,
    chosen: np.ndarray,
    exposure: Exposure,
    years: np.ndarray,
) -> pd.DataFrame:
    last = len(trait.labels)
    unknown = np.flatnonzero(~trait.is_known(len(crashes)))
    crash, code = (
        np.append(trait.crash, unknown),
        np.append(trait.code, np.full(len(unknown), last)),
    )

    def count(which: np.ndarray | None) -> np.ndarray:
        counted = chosen if which is None else chosen & which
        return np.bincount(code[counted[crash]], minlength=last + 1)

    table = pd.DataFrame({"trait": trait.name, "value": [*trait.labels, tr("unknown")]})
    table["crashes"] = total = count(None)
    table["share_pct"] = 100 * ratio(total, chosen.sum())
    for level, column in zip(Severity, SEVERITY_COLUMNS):
        table[column] = count(crashes.severity == level)
    severe = (table["n_fatal"] + table["n_serious"]).to_numpy()
    table["ksi_pct"] = 100 * ratio(severe, total - table["n_unknown"].to_numpy())
    for column, values in casualties.counts.items():
        if casualties.by_row and trait.row_code is not None:
            own = np.where(trait.row_code == UNKNOWN, last, trait.row_code)
            people = np.bincount(own, values * chosen[crashes.crash_of_row], last + 1)
        else:
            each = np.bincount(crashes.crash_of_row, values) if casualties.by_row else values
            people = np.bincount(code, (np.asarray(each) * chosen)[crash], last + 1)
        table[column] = people.round().astype(np.int64)
    table["per_year"] = ratio(total, years)
    table["per_km_yr"] = ratio(count(exposure.has_length), years * exposure.km)
    table["rate_mvkm"] = ratio(count(exposure.has_traffic), years * exposure.yearly_mvkm)
    return table


def _times_covered(
    trait: Trait, first: date, last: date, gaps: Sequence[tuple[date, date]]
) -> np.ndarray:
    """How much of each year, or how many of each month, the period holds."""
    days = np.arange(np.datetime64(first), np.datetime64(last) + ONE_DAY, ONE_DAY)
    units = days.astype("datetime64[Y]" if trait.name == "year" else "datetime64[M]")
    share = 1 / ((last_day(units) - units.astype("datetime64[D]")) / ONE_DAY + 1)
    for start, end in gaps:
        share[(days >= np.datetime64(start)) & (days <= np.datetime64(end))] = 0
    if trait.name == "month":
        return np.bincount(units.astype(np.int64) % 12, share, 12)
    covered = pd.Series(share).groupby(units.astype(np.int64) + 1970).sum()
    return covered.reindex([int(label) for label in trait.labels], fill_value=0).to_numpy()
