"""Tabulating crashes, and finding what stands out on the worst sections."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..choices import Role
from ..crashes import patterns, traits
from ..crashes.casualties import Casualties, read_casualties
from ..crashes.period import study_period
from ..crashes.profile import Exposure, profile
from ..crashes.records import Crashes, CrashFields, read_crashes
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..reports.page import Page
from ..reports.profile_report import profile_report
from ..settings import Records
from ..units import million_vehicle_km
from .crash_fields import crash_fields, is_located
from .crash_sections import CrashLink, section_of_rows
from .recorded_years import common_gaps
from .section_fields import (
    has_no_records,
    period_dates,
    read_length,
    read_traffic,
    read_years,
    stored_top,
)

_COMPARED = "trait value crashes known share_pct others_pct p_value p_adjusted stands_out"


@dataclass(frozen=True)
class Profiling:
    night_from: float
    night_to: float
    records: Records = Records()
    link: CrashLink = CrashLink()
    fields: tuple[str, ...] = ()
    time_field: str = ""
    top: int | None = None


@dataclass(frozen=True, eq=False)
class Patterns:
    """`worst` are the sections that were tested, and `count` of them have a pattern."""

    sections: Layer
    comparisons: pd.DataFrame
    worst: pd.DataFrame
    count: int


@dataclass(frozen=True, eq=False)
class Profile:
    """`is_profiled` has a value for each crash read. Only sections have `patterns`."""

    subject: str
    is_profiled: np.ndarray
    tables: Sequence[pd.DataFrame]
    patterns: Patterns | None

    def table(self) -> pd.DataFrame:
        return pd.concat(self.tables, ignore_index=True)

    def report(self, monitor: Monitor) -> Page:
        worst = self.patterns.worst if self.patterns else None
        return profile_report(self.tables, worst, self.subject, monitor)


def profile_crashes(
    table: Layer, layer: Layer | None, settings: Profiling, monitor: Monitor
) -> Profile:
    """Of the crashes in `table`; if there is a `layer` of sections, only of those on them."""
    crashes, fields, casualties = _read(table, settings.records, monitor)
    section, chosen, subject = None, np.ones(len(crashes), dtype=bool), table.name
    if layer is not None:
        rows = crashes.first_row
        section = section_of_rows(layer, table, rows, settings.link, monitor)[rows]
        chosen = (section >= 0) & (section < len(layer))
        text = tr("{crashes}, on {count:,} sections of {sections}")
        subject = text.format(crashes=table.name, count=len(layer), sections=layer.name)
        text = tr("Of {read:,} crashes, {count:,} are on these sections and are profiled.")
        monitor.info(text.format(read=len(crashes), count=chosen.sum()))
    monitor.progress(0.3)
    time_field = table.choose(settings.time_field, "time_field")
    hours = patterns.crash_hours(crashes, fields, time_field, monitor)
    asked = table.require_each(settings.fields)
    others = [traits.field_trait(crashes.with_own_rows(name), name) for name in asked]
    others = others or patterns.telling_traits(crashes, fields, section, monitor)
    exposure = _exposure(crashes, layer, section, settings.records.years, monitor)
    years = range(exposure.dates[0].year, exposure.dates[1].year + 1) if exposure.dates else ()
    calendar = traits.calendar_traits(crashes, hours, years)
    listed = [traits.severity_trait(crashes), *others]
    tables = profile(crashes, calendar, listed, casualties, chosen, exposure, monitor)
    if layer is None or section is None:
        return Profile(subject, chosen, tables, None)
    standard = patterns.standard_traits(crashes, hours, (settings.night_from, settings.night_to))
    found = _patterns(layer, [*standard, *others], section, settings.top, monitor)
    return Profile(subject, chosen, tables, found)


def _read(
    table: Layer, records: Records, monitor: Monitor
) -> tuple[Crashes, CrashFields, Casualties]:
    fields = crash_fields(table, records)
    if is_located(table) and records.date_field in ("", "crash_date", "crash_year"):
        # The join has already read these dates, and converted them if they were Ethiopian.
        has_days = table.frame[table.require("crash_date")].notna().any()
        name = "crash_date" if has_days else "crash_year"
        fields = replace(fields, dating=replace(fields.dating, date=name, ethiopian=False))
    crashes = read_crashes(table, fields, monitor)
    if np.isnan(crashes.years).all() and Role.DATE not in records.switch_off:
        text = tr(
            "No date or year was found in '{table}', so the profile has no years, months or "
            "weekdays. If it has one, choose it as [[date_field]]."
        )
        monitor.warn(text.format(table=table.name), "no_date")
    return crashes, fields, read_casualties(crashes, fields, monitor)


def _exposure(
    crashes: Crashes,
    layer: Layer | None,
    section: np.ndarray | None,
    years: float | None,
    monitor: Monitor,
) -> Exposure:
    dates, is_dated = None, not np.isnan(crashes.years).all()
    own, gaps = None, []
    if layer is not None:
        own = read_years(layer, years)
        years = float(np.nanmean(own)) if own is not None and (own > 0).any() else None
        dates = period_dates(layer) if is_dated else None
        gaps = common_gaps(layer)
    if dates is None and is_dated:
        seen = study_period(crashes, None, None, years, monitor)
        years, dates = seen.years, (seen.first, seen.last) if seen.first and seen.last else None
        gaps = seen.gap_dates
    exposure = Exposure(years or np.nan, dates, gaps)
    length_km = None if layer is None else read_length(layer)
    if layer is None or section is None or length_km is None:
        return exposure
    traffic, unrecorded = read_traffic(layer, "", monitor), has_no_records(layer)
    # Road counts for as long as it has records.
    length_km = np.where(unrecorded, np.nan, length_km)
    if own is not None and years:
        length_km = length_km * np.nan_to_num(own / years, nan=1.0)
    mvkm = million_vehicle_km(length_km * np.nan if traffic is None else traffic.mean, length_km)
    if not np.isnan(mvkm).all():
        text = tr("Sections left out of the rates, for want of traffic or length: {count:,}.")
        layer.sections().warn(np.isnan(mvkm) & ~unrecorded, text, "values_missing", monitor)
    return replace(
        exposure,
        km=np.nansum(length_km),
        yearly_mvkm=np.nansum(mvkm),
        has_length=np.append(length_km > 0, False)[section],
        has_traffic=np.append(mvkm > 0, False)[section],
    )


def _patterns(
    layer: Layer,
    compared: list[traits.Trait],
    section: np.ndarray,
    top: int | None,
    monitor: Monitor,
) -> Patterns:
    counts = np.bincount(section[section >= 0], minlength=len(layer))[: len(layer)]
    is_ranked = layer.find("rank") is not None
    top = top or stored_top(layer)
    tested = patterns.worst_sections(layer.numbers("rank") if is_ranked else -1.0 * counts, top)
    found = patterns.find_patterns(compared, section, tested, monitor)
    texts, labels = patterns.pattern_texts(found, tested, len(layer)), layer.sections().labels
    table, at = found[_COMPARED.split()].astype({"stands_out": int}), found["section"]
    table = layer.sections().with_names(table, at.to_numpy())
    worst = pd.DataFrame({"label": labels, "crashes": counts, "pattern": texts}).iloc[tested]
    sections = layer.with_fields(texts.to_frame("pattern"))
    return Patterns(sections, table, worst, at[found["stands_out"]].nunique())
