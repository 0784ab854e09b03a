"""Annual average daily traffic from short counts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..arrays import blocks, ratio
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .counts import Counts
from .sites import Sites
from .vehicles import Kind

# A day on which this share of the traffic was counted weighs as much as a complete one.
_SOLID_SHARE = 0.5


def estimate_aadt(
    counts: Counts, kinds: Sequence[Kind], sites: Sites, day_share: float | None, monitor: Monitor
) -> pd.DataFrame:
    """For each site, AADT = seasonal factor × the mean over the weekdays of each one's mean day.

    Directions and lanes are estimated apart and then added. `day_share` is the share of a day's
    traffic that falls in the hours counted.
    """
    motor = np.array([kind.is_motor for kind in kinds])
    _report_classes(counts.classes, kinds, monitor)
    order = np.argsort(counts.periods["stream"].to_numpy(), kind="stable")
    periods, vehicles = counts.periods.iloc[order], counts.vehicles[order][:, motor]
    weekday, hour, factor, site = (
        periods[name].to_numpy() for name in ("weekday", "hour", "factor", "site")
    )
    # The last column carries the count before its seasonal factor.
    vehicles = np.column_stack([vehicles * factor[:, None], vehicles.sum(axis=1)])
    streams = blocks(periods["stream"].to_numpy())
    hours = 24 if counts.is_hourly else 1
    weeks = []
    for rows in streams:
        monitor.check()
        weeks.append(_mean_week(weekday[rows], hour[rows], vehicles[rows], hours))
    days = [_mean_day(week) for week in weeks]
    complete = [hourly[:, -1] for hourly in days if not np.isnan(hourly).any()]
    elsewhere = np.sum(complete, axis=0) if complete else np.full(hours, np.nan)

    daily = np.zeros((len(sites), vehicles.shape[1]))
    counted = np.zeros(len(sites))
    partial = np.zeros(len(sites), dtype=bool)
    for rows, hourly in zip(streams, days):
        seen = ~np.isnan(hourly[:, -1])
        share = 1.0 if counts.is_hourly else day_share or 1.0
        if not seen.all():
            share = day_share or float(ratio(elsewhere[seen].sum(), elsewhere.sum()))
            partial[site[rows.start]] = True
        daily[site[rows.start]] += ratio(hourly[seen].sum(axis=0), share)
        counted[site[rows.start]] += vehicles[rows, -1].sum()
    streams_known = np.bincount([site[rows.start] for rows in streams], minlength=len(sites))
    daily[streams_known < counts.streams_at_site] = np.nan

    heavy, pcu = np.array([kind[:2] for kind in kinds if kind.is_motor]).T
    by_class, aadt = daily[:, :-1], daily[:, :-1].sum(axis=1)
    by_site = periods.groupby("site")
    n_days = by_site["day"].nunique().reindex(range(len(sites)), fill_value=0).to_numpy()
    result = pd.DataFrame(
        {
            "n_days": n_days,
            "n_counted": np.round(counted).astype(np.int64),
            "adt": daily[:, -1],
            "season": ratio(aadt, daily[:, -1]),
            "aadt": aadt,
            "heavy_pct": 100 * ratio(_weighted(by_class, heavy), aadt),
            "aadt_pcu": _weighted(by_class, pcu),
        }
    )
    _report_gaps(counts, sites, partial, np.isnan(aadt), day_share, monitor)
    return result


def spread_aadt(stations: pd.DataFrame, links: pd.DataFrame, sections: int) -> pd.DataFrame:
    """Each section's weighted mean of its stations. Heavy vehicles are averaged as vehicles."""
    section, weight = links["section"].to_numpy(), links["weight"].to_numpy()
    used = stations.iloc[links["site"]]

    def mean(values: pd.Series) -> np.ndarray:
        total = np.bincount(section, weight * values.to_numpy(), sections)
        return ratio(total, np.bincount(section, weight, sections))

    aadt, heavy = mean(used["aadt"]), mean(used["aadt"] * used["heavy_pct"])
    return pd.DataFrame(
        {"aadt": aadt, "heavy_pct": ratio(heavy, aadt), "aadt_pcu": mean(used["aadt_pcu"])}
    )


def _weighted(by_class: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Unknown only where a class of unknown weight has vehicles."""
    return np.where(by_class == 0, 0, by_class * weights).sum(axis=1)


def _mean_week(
    weekday: np.ndarray, hour: np.ndarray, vehicles: np.ndarray, hours: int
) -> np.ndarray:
    """Mean vehicles by weekday, hour and class; NaN where that hour was never counted."""
    names, day = np.unique(weekday, return_inverse=True)
    total = np.zeros((len(names), hours, vehicles.shape[1]))
    times = np.zeros((len(names), hours, 1))
    np.add.at(total, (day, hour), vehicles)
    np.add.at(times, (day, hour), 1)
    return ratio(total, times)


def _mean_day(week: np.ndarray) -> np.ndarray:
    """Mean vehicles by hour and class, with each day's missing hours filled in.

    A missing hour is the profile's, times the day's count over the profile's in the same hours.
    The profile is the mean complete day, or failing that the mean of each hour.
    """
    seen = ~np.isnan(week[:, :, -1])
    complete = (seen == seen.any(axis=0)).all(axis=1)
    basis = complete if complete.any() else slice(None)
    profile = ratio(np.nansum(week[basis], axis=0), seen[basis].sum(axis=0)[:, None])
    expected = seen @ np.nan_to_num(profile[:, -1])
    level = ratio(np.nansum(week[:, :, -1], axis=1), expected, 1.0)
    filled = np.where(seen[:, :, None], week, level[:, None, None] * profile)
    weight = np.minimum(ratio(expected, np.nansum(profile[:, -1]), 1.0) / _SOLID_SHARE, 1)
    return np.average(filled, axis=0, weights=weight)


def _report_classes(names: list[str], kinds: Sequence[Kind], monitor: Monitor) -> None:
    if not any(kind.is_motor for kind in kinds):
        raise BlackspotError(
            tr("None of these is a motor vehicle: {classes}. Check [[count_fields]].").format(
                classes=listing(names)
            )
        )
    for name, kind in zip(names, kinds):
        if not kind.is_motor:
            message = tr("'{name}' is not motor traffic, and is left out.")
            monitor.warn(message.format(name=name), "rows_unused")
        elif not np.isnan(kind.heavy + kind.pcu):
            message = (
                tr("'{name}': heavy, {pcu:g} PCU.") if kind.heavy else tr("'{name}': {pcu:g} PCU.")
            )
            monitor.info(message.format(name=name, pcu=kind.pcu))
    for position, message in enumerate(
        (
            tr(
                "'heavy_pct' is empty, since these may or may not be heavy: {names}. Give "
                "[[heavy]]."
            ),
            tr(
                "'aadt_pcu' is empty, since these have no passenger-car units: {names}. Give "
                "[[pcu]]."
            ),
        )
    ):
        if unknown := [name for name, kind in zip(names, kinds) if np.isnan(kind[position])]:
            text = message.format(names=listing(unknown))
            monitor.warn_if(len(names) > 1, text, "values_missing", len(unknown))


def _report_gaps(
    counts: Counts,
    sites: Sites,
    partial: np.ndarray,
    unknown: np.ndarray,
    day_share: float | None,
    monitor: Monitor,
) -> None:
    periods = counts.periods
    if unknown.any():
        message = tr(
            "These sites have no AADT, because a direction or some hours of the day were never "
            "counted: {sites}. For missing hours, add a 24-hour count or give the share of a "
            "day's traffic that falls in the hours counted ([[day_share]])."
        ).format(sites=sites.listed(unknown))
        if unknown.all():
            raise BlackspotError(message)
        monitor.warn(message, "values_missing", unknown.sum())
    if (partial & ~unknown).any():
        message = (
            tr("Hours that were never counted were allowed for by [[day_share]] at: {sites}.")
            if day_share
            else tr(
                "Hours that were never counted were given the share of the day that they have "
                "at the sites counted round the clock: {sites}."
            )
        )
        message = message.format(sites=sites.listed(partial & ~unknown))
        monitor.warn_if(not day_share, message, "count_partial", (partial & ~unknown).sum())
    if counts.is_hourly:
        missing = 24 * len(periods.drop_duplicates(["stream", "day"])) - len(periods)
        monitor.info(
            tr("Hours counted: {counted:,}. Hours missing from their days: {missing:,}.").format(
                counted=len(periods), missing=missing
            )
        )
    elif not day_share:
        monitor.info(tr("There is no time of day, so each count is taken to cover 24 hours."))
    by_site = periods.groupby("site")
    for chosen, message in (
        (
            by_site["weekday"].nunique() < 7,
            tr("These sites were not counted on every day of the week: {sites}."),
        ),
        (
            (by_site["day"].max() - by_site["day"].min() > 366) & counts.is_dated,
            tr("These sites have counts more than a year apart, which were averaged: {sites}."),
        ),
    ):
        if chosen.any():
            monitor.warn(
                message.format(sites=sites.listed(chosen.index[chosen].to_numpy())),
                "count_partial",
                chosen.sum(),
            )
