"""The distribution of spot speeds at a site."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import blocks
from ..checks.quantities import ANYTHING, COUNT
from ..checks.values import unknown_codes, warn_of_codes
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from ..tables.numbers import parse_numbers
from ..tables.table import Table
from .sites import Sites
from .speed_classes import class_limits, parse_classes, true_limits

FEWEST_VEHICLES = 25
_FASTEST_KMH = 300.0
_SHARES = np.array([0.15, 0.50, 0.85])
_FIELDS = ["n_speeds", "v_mean", "v_sd", "v15", "v50", "v85"]


@dataclass(frozen=True)
class SpeedSource:
    """Which fields hold the speeds. Exactly one of `speed`, `time`, `low` and `classes` is set."""

    speed: str | None = None
    time: str | None = None
    base_m: float | np.ndarray | None = None
    low: str | None = None
    high: str | None = None
    classes: Sequence[str] = ()
    count: str | None = None
    class_width: float | None = None
    kmh_per_unit: float = 1.0


def read_speeds(table: Table, sites: Sites, source: SpeedSource, monitor: Monitor) -> pd.DataFrame:
    """Rows of `site`, `low` and `high` in km/h (equal for a measured speed), `count` and `open`."""
    row = np.arange(len(table))
    count = vehicle_counts(table, source.count, monitor) if source.count else np.ones(len(table))
    if source.classes:
        row = np.tile(row, len(source.classes))
        count = np.concatenate([vehicle_counts(table, name, monitor) for name in source.classes])
        low, high = np.repeat([_named_class(name) for name in source.classes], len(table), axis=0).T
    elif source.time:
        low = high = _timed(table, source.time, source.base_m) / source.kmh_per_unit
    elif source.low and source.high:
        low, high = table.numbers(source.low), table.numbers(source.high)
        table.refuse(source.high, high < low, tr("is below the start of its class"))
        low, high = (
            np.where(np.isnan(low) & ~np.isnan(high), -np.inf, low),
            np.where(np.isnan(high) & ~np.isnan(low) | (high > 400), np.inf, high),
        )
    else:
        low, high = _stated(table, str(source.speed), source, monitor)

    site, is_open = sites.of_row[row], np.zeros(len(row), dtype=bool)
    if (binned := low < high).any():
        low, high = low.copy(), high.copy()
        low[binned], high[binned], is_open[binned] = true_limits(
            site[binned], low[binned], high[binned]
        )
    low, high = low * source.kmh_per_unit, high * source.kmh_per_unit
    counted = count > 0
    blank = np.isnan(low + high)
    impossible = ~binned & ((low <= 0) | (low > _FASTEST_KMH))
    for left_out, why in (
        (counted & blank & ~is_open, tr("they have no speed")),
        (counted & blank & is_open, tr("their open class has no neighbour to take a width from")),
        (np.isnan(count) & ~blank & ~binned, tr("they have no count")),
        (
            counted & impossible,
            tr("a speed of 0, or above {most:g} km/h, is a fault").format(most=_FASTEST_KMH),
        ),
    ):
        text = tr("These rows were left out, because {why}: {rows}.")
        table.warn(np.unique(row[left_out]), text, "rows_unused", monitor, why=why)
    speeds = pd.DataFrame({"site": site, "low": low, "high": high, "count": count, "open": is_open})
    speeds = speeds[counted & ~blank & ~impossible]
    if speeds.empty:
        raise BlackspotError(
            tr("'{table}' holds no usable speed. Check the fields chosen.").format(table=table.name)
        )
    return speeds.groupby(["site", "low", "high", "open"], as_index=False).sum()


def vehicle_counts(
    table: Table, name: str, monitor: Monitor, unknown: float = np.nan
) -> np.ndarray:
    """A field of counts, in which 1,234 and 1.234 can only be thousands. Codes become `unknown`."""
    with table.reading(name):
        parsed = parse_numbers(table.frame[name], thousands=True)
    table.refuse(name, parsed.unreadable, tr("is not a number"))
    is_code = unknown_codes(parsed.values, COUNT)
    warn_of_codes(table, name, is_code, monitor)
    return np.where(is_code, unknown, parsed.values)


def summarise(speeds: pd.DataFrame, key: str, groups: int, monitor: Monitor) -> pd.DataFrame:
    """The fields for each value of `key` from 0 to `groups` - 1. One with no speeds is NULL."""
    speeds = speeds.sort_values([key, "low", "high"])
    group = speeds[key].to_numpy()
    columns = [speeds[name].to_numpy() for name in ("low", "high", "count", "open")]
    values = np.full((groups, len(_FIELDS)), np.nan)
    for rows in blocks(group):
        monitor.check()
        values[group[rows.start]] = _statistics(*(column[rows] for column in columns))
    frame = pd.DataFrame(values, columns=_FIELDS)
    return frame.assign(n_speeds=frame["n_speeds"].round().astype("Int64"))


def summarise_sections(
    speeds: pd.DataFrame, links: pd.DataFrame, sections: int, monitor: Monitor
) -> pd.DataFrame:
    """The fields for each section, from all the vehicles of the sites in `links`."""
    sites_of: dict[int, tuple[int, ...]] = {}
    for section, site in zip(links["section"].tolist(), links["site"].tolist()):
        sites_of[section] = (*sites_of.get(section, ()), site)
    # Many sections share the same sites, whose vehicles are summed up only once.
    pools = {pool: at for at, pool in enumerate(dict.fromkeys(sites_of.values()))}
    members = [(at, site) for pool, at in pools.items() for site in pool]
    pooled = pd.DataFrame(members, columns=["pool", "site"], dtype=np.int64).merge(speeds)
    pool_of = np.full(sections, len(pools))
    pool_of[list(sites_of)] = [pools[pool] for pool in sites_of.values()]
    return summarise(pooled, "pool", len(pools) + 1, monitor).iloc[pool_of].reset_index(drop=True)


def report_doubts(
    summary: pd.DataFrame, speeds: pd.DataFrame, sites: Sites, monitor: Monitor
) -> None:
    vehicles = summary["n_speeds"].fillna(0).to_numpy(dtype=int)
    few = vehicles < FEWEST_VEHICLES
    if few.any():
        monitor.warn(
            tr(
                "These sites have fewer than {least} vehicles, too few to trust their "
                "percentiles: {sites}."
            ).format(
                least=FEWEST_VEHICLES,
                sites=listing(f"{name} ({n})" for name, n in zip(sites.names[few], vehicles[few])),
            ),
            "small_sample",
            len(vehicles[few]),
        )
    if speeds["open"].any():
        monitor.info(tr("For the mean, an open class is taken to be as wide as its neighbour."))
    if (speeds["count"] % 1 > 0).any():
        monitor.warn(
            tr("Some counts are not whole. They must be vehicles, not percentages."),
            "survey_unsure",
        )
    unknown = (vehicles > 0) & summary[["v15", "v50", "v85"]].isna().any(axis=1).to_numpy()
    if unknown.any():
        monitor.warn(
            tr("A percentile lies in an open class, and so is empty, at: {sites}.").format(
                sites=sites.listed(unknown)
            ),
            "values_missing",
        )


def _statistics(
    low: np.ndarray, high: np.ndarray, count: np.ndarray, is_open: np.ndarray
) -> list[float]:
    """n, mean = Σf·v / n, s = √(Σf·(v − mean)² / (n − 1)) and the percentiles, in km/h.

    A class counts at its middle. Percentiles of measured speeds are interpolated at rank
    1 + p·(n − 1), as spreadsheets do; those of classes are read off the cumulative curve.
    """
    vehicles, middle = count.sum(), (low + high) / 2
    mean = count @ middle / vehicles
    spread = np.sqrt(count @ (middle - mean) ** 2 / (vehicles - 1)) if vehicles > 1 else np.nan
    if (low == high).all():
        rank = _SHARES * max(vehicles - 1, 0)
        at = np.searchsorted(np.cumsum(count), [np.floor(rank), np.ceil(rank)], side="right")
        below, above = low[np.minimum(at, len(low) - 1)]
        percentiles = below + rank % 1 * (above - below)
    else:
        percentiles = _from_cumulative_curve(low, high, count)
        inside = (percentiles > low[is_open, None] + 1e-9) & (
            percentiles < high[is_open, None] - 1e-9
        )
        percentiles[inside.any(axis=0)] = np.nan
    return [vehicles, mean, spread, *percentiles]


def _from_cumulative_curve(low: np.ndarray, high: np.ndarray, count: np.ndarray) -> np.ndarray:
    """L + w·(p·n − F) / f, also where the classes of pooled sites overlap."""
    knots = np.unique([low, high])
    below = np.clip((knots[:, None] - low) / np.maximum(high - low, 1e-9), 0, 1) @ count
    wanted = _SHARES * count.sum()
    at = np.clip(np.searchsorted(below, wanted - 1e-9), 1, len(knots) - 1)
    return (
        knots[at - 1] + (wanted - below[at - 1]) / np.diff(below)[at - 1] * np.diff(knots)[at - 1]
    )


def _named_class(name: str) -> tuple[float, float]:
    limits = class_limits(name)
    if np.isnan(limits[0]):
        raise BlackspotError(
            tr(
                "The name of the field '{name}' is not a speed class. Rename it like 40-50, <30 "
                "or 120+, or leave it out of [[class_fields]]."
            ).format(name=name)
        )
    return limits


def _timed(table: Table, name: str, base_m: float | np.ndarray | None) -> np.ndarray:
    """v = 3.6 × metres / seconds, in km/h."""
    if base_m is None:
        raise BlackspotError(
            tr(
                "To turn the times in '{field}' into speeds, give the base length "
                "([[base_length]])."
            ).format(field=name)
        )
    with table.reading(name):
        seconds = parse_numbers(table.frame[name], thousands=False)
    table.refuse(name, seconds.unreadable | (seconds.values <= 0), tr("is not a time in seconds"))
    return 3.6 * base_m / seconds.values


def _stated(
    table: Table, name: str, source: SpeedSource, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray]:
    """The limits from a field of speeds, of the middles of classes, or of their labels."""
    speeds = parse_numbers(table.frame[name], thousands=False)
    is_code = unknown_codes(speeds.values, ANYTHING) & (speeds.values < 0)
    warn_of_codes(table, name, is_code, monitor)
    speeds.values[is_code] = np.nan
    half = (source.class_width or 0) / 2
    low, high = speeds.values - half, speeds.values + half
    if speeds.unreadable.any():
        labels = table.frame[name][speeds.unreadable]
        low[speeds.unreadable], high[speeds.unreadable] = parse_classes(labels)
    table.refuse(
        name, speeds.unreadable & np.isnan(low), tr("is neither a speed nor a class such as 40-50")
    )
    table.refuse(
        name,
        speeds.values < 0,
        tr("is negative"),
        tr("If the sign is the direction of travel, move it to a field of its own."),
    )
    steps = np.diff(np.unique(speeds.values[np.isfinite(speeds.values)]))
    if source.count and not half and len(steps) > 1 and steps.min() >= 3:
        monitor.warn(
            tr(
                "The values of '{field}' were taken as exact speeds. If they are the middles of "
                "classes, give the classes' width ([[class_width]])."
            ).format(field=name),
            "survey_unsure",
        )
    return low, high
