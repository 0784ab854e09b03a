"""Step 3: counting the crashes on each section."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import kinds
from ..crashes import counting
from ..crashes.coverage import Coverage, find_coverage
from ..crashes.period import Period, study_period
from ..crashes.placing import Coordinates, Placing, Reason
from ..crashes.records import Crashes, CrashFields, read_crashes
from ..crashes.rounding import rounding_fields
from ..layer import Layer
from ..models.model import SEVERE
from ..monitor import Monitor
from ..projection import Crs
from ..reading.sections import with_our_fields
from ..routes.referencing import points_on
from ..settings import Joining
from .crash_fields import crash_fields
from .locate_crashes import place_crashes


@dataclass(frozen=True, eq=False)
class Join:
    sections: Layer
    table: Layer
    fields: CrashFields
    crashes: Crashes
    period: Period
    placing: Placing
    coordinates: Coordinates | None
    coordinates_crs: Crs
    max_distance_m: float
    coverage: Coverage

    @property
    def matched(self) -> int:
        return int((self.placing.section >= 0).sum())

    def ground(self) -> np.ndarray:
        """Where each crash is, by whatever placed it, or else by its coordinates."""
        placing = self.placing
        ground = np.full((len(self.crashes), 3), np.nan)
        if self.coordinates is not None:
            ground[:] = self.coordinates.points.ground
        crash = np.flatnonzero(placing.by_chainage & (placing.section >= 0))
        on_road = points_on(self.sections.sections(), placing.section[crash], placing.at_km[crash])
        ground[crash] = on_road.ground
        return ground

    def located(self) -> Layer:
        """The matched crashes, where their coordinates or their chainage put them."""
        placing, layer = self.placing, self.sections
        crash, sections = np.flatnonzero(placing.section >= 0), layer.sections()
        located = _with_own_fields_kept(
            self.table.take(self.crashes.first_row[crash]).with_properties(
                study_period=layer.properties["study_period"]
            ),
            counting.located_fields(sections, self.crashes, placing),
        )
        layer.monitor.check()
        if not layer.has_lines:
            return located
        xy, by_chainage = np.full((len(crash), 2), np.nan), placing.by_chainage[crash]
        on_road = crash[by_chainage]
        xy[by_chainage] = points_on(sections, placing.section[on_road], placing.at_km[on_road]).xy
        if self.coordinates is not None:
            given = self.coordinates.points.xy[crash[~by_chainage]]
            xy[~by_chainage] = layer.reproject(given, self.coordinates_crs, layer.crs)
        return located.with_points(xy, layer.crs)

    def rejected(self) -> Layer:
        """The other crashes, in their own CRS, which may be the very fault."""
        crash = np.flatnonzero(self.placing.section < 0)
        rejected = _with_own_fields_kept(
            self.table.take(self.crashes.first_row[crash]),
            counting.rejection_reasons(self.placing, self.max_distance_m).to_frame("reason"),
        )
        if self.coordinates is None:
            return rejected
        points = self.coordinates.points.take(crash)
        # A point at 0, 0 would make "zoom to layer" show half the globe.
        drawn = points.placed & (points.xy != 0).any(axis=1)
        return rejected.with_points(
            np.where(drawn[:, None], points.xy, np.nan), self.coordinates_crs
        )


def join_crashes(layer: Layer, table: Layer, settings: Joining, monitor: Monitor) -> Join:
    layer = with_our_fields(layer, table, settings.places, monitor)
    monitor.progress(0.3)
    first, last = settings.first_date, settings.last_date
    cuts_a_year = bool(
        (first and (first.month, first.day) != (1, 1))
        or (last and (last.month, last.day) != (12, 31))
    )
    fields = crash_fields(table, settings.records, need_day=cuts_a_year)
    crashes = read_crashes(table, fields, monitor)
    period = study_period(crashes, first, last, settings.records.years, monitor)
    placing, coordinates, crs = place_crashes(
        settings.places, layer, table, crashes, monitor.stage(0.4, 0.9)
    )
    at_any_time = placing.section.copy()
    placing.reject(period.unsure, Reason.UNDATED)
    placing.reject(period.outside, Reason.OUTSIDE_PERIOD)

    reach_m = settings.places.max_distance
    monitor.progress(0.9)
    counting.report_outcome(crashes, placing, reach_m, monitor)
    xy = None if coordinates is None else coordinates.points.xy
    counting.report_piles(layer.sections(), placing, xy, monitor, crashes.is_counted)
    monitor.progress(0.95)
    coverage = find_coverage(
        layer.sections(), crashes, placing, at_any_time, period, settings.records.years, monitor
    )
    counts = coverage.where_known(counting.section_counts(len(layer), crashes, placing, period))
    matched = placing.section >= 0
    step_km = (placing.step_km * placing.by_chainage)[matched]
    counts = counts.assign(**rounding_fields(layer.sections(), placing.section[matched], step_km))
    if SEVERE in layer.frame and "n_fatal" in layer.frame:
        counts[SEVERE] = counts["n_fatal"] + counts["n_serious"]
    layer = layer.with_fields(counts, replacing=["cr_#", "round_km", "round_pct"])
    layer = layer.with_properties(study_period=json.dumps(coverage.stored(), default=str))
    monitor.conclude(kinds.CRASHES)
    return Join(layer, table, fields, crashes, period, placing, coordinates, crs, reach_m, coverage)


def _with_own_fields_kept(crashes: Layer, added: pd.DataFrame) -> Layer:
    """A police table's own 'severity' or 'reason' is data, not the remains of an earlier run."""
    if not all(name in crashes.frame for name in ("located_by", "seg_id")) or "reason" in added:
        for name in [name for name in added if name in crashes.frame]:
            crashes = crashes.renamed(name, avoiding=added.columns)
    return crashes.with_fields(added)
