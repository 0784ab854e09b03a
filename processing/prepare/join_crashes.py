"""Counting the crashes on each section."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm
from ..crash_locations import location_parameters, place_crashes
from ..crash_parameters import crash_fields, record_parameters

if TYPE_CHECKING:
    import pandas as pd
    from qgis.core import QgsCoordinateReferenceSystem

    from ...core.crashes.period import Period
    from ...core.crashes.placing import Coordinates, Placing
    from ...core.crashes.records import Crashes, CrashFields
    from ...core.layer import Layer
    from ...core.monitor import Monitor
    from ..run import Run


class JoinCrashes(Algorithm):
    def displayName(self) -> str:
        return tr("Join crashes to sections")

    def help_text(self) -> str:
        return tr(
            "Places each crash on one section, by route and chainage or by coordinates, and counts "
            "the crashes in all, by severity and by year.\n\n"
            "Every crash is either matched once or rejected with a reason, so look at the "
            "rejected crashes before trusting the counts. A crash on a boundary goes to the "
            "section that starts there. Between two roads, its own route beats the nearest.\n\n"
            "The study period is the calendar years that the dates cover, or the months where "
            "the records clearly start or end within a year. The log states it."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("From 'Cut routes into sections', or your own.")),
            *crash_parameters(),
            p.unit(tr("The unit of the crashes' chainage.")),
            p.sink("OUTPUT", tr("Sections with crashes"), tr("The sections, with their counts.")),
            *crash_outputs(),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "N_READ": tr("Crashes read"),
            "N_MATCHED": tr("Crashes matched"),
            "N_REJECTED": tr("Crashes rejected"),
            "YEARS": tr("Years in the study period"),
        }

    def output_fields(self) -> dict[str, str]:
        return {
            "crashes": tr("Crashes"),
            "n_fatal": tr("Fatal crashes"),
            "n_serious": tr("Serious crashes"),
            "n_slight": tr("Slight crashes"),
            "n_damage": tr("Damage-only crashes"),
            "n_unknown": tr("Crashes of unknown severity"),
            "years": tr("Years of crashes"),
            "cr_#": tr("Crashes in #"),
            "seg_id": tr("Section number"),
            "route": tr("Route"),
            "at_km": tr("Chainage (km)"),
            "offset_m": tr("Distance from the road (m)"),
            "side": tr("Side, facing rising chainage"),
            "severity": tr("Severity"),
            "crash_year": tr("Year"),
            "crash_date": tr("Date"),
            "located_by": tr("Located by"),
            "reason": tr("Why it was rejected"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        layer = run.read("INPUT")
        if outdated := [name for name in ("predicted", "expected", "rank") if layer.find(name)]:
            run.monitor.warn(
                tr("{fields} came from the earlier counts. Run the later steps again.").format(
                    fields=", ".join(f"'{name}'" for name in outdated)
                )
            )
        join = join_crashes(run, layer, run.monitor)
        run.write("OUTPUT", join.sections)
        join.write_crashes(run)
        return join.numbers


def crash_parameters() -> list[p.Parameter]:
    return [
        p.source("CRASHES", tr("Crashes"), tr("Points, a table, or a CSV, XLSX or ODS file.")),
        *location_parameters(),
        *record_parameters(),
        p.number(
            "YEARS",
            tr("Years of crashes"),
            tr("The length of the study period. Needed only if the crashes have no dates."),
            minimum=0.01,
        ),
        *p.advanced(
            p.day("FIRST_DATE", tr("First day to count"), tr("Earlier crashes are rejected.")),
            p.day("LAST_DATE", tr("Last day to count"), tr("Later crashes are rejected.")),
        ),
    ]


def crash_outputs() -> list[p.Parameter]:
    return [
        p.sink(
            "LOCATED",
            tr("Located crashes"),
            tr("Each matched crash, with its section, chainage, offset and side."),
            optional=True,
            by_default=False,
        ),
        p.sink(
            "REJECTED",
            # Older QGIS loads layers in the order of their names, so this goes under the sections.
            tr("Crashes rejected"),
            tr("Each crash that is on no section, with the reason."),
            optional=True,
        ),
    ]


@dataclass(frozen=True, eq=False)
class Join:
    sections: Layer
    table: Layer
    fields: CrashFields
    crashes: Crashes
    period: Period
    placing: Placing
    coordinates: Coordinates | None
    coordinates_crs: QgsCoordinateReferenceSystem
    max_distance_m: float

    @property
    def numbers(self) -> dict[str, Any]:
        matched = int((self.placing.section >= 0).sum())
        return {
            "N_READ": len(self.crashes),
            "N_MATCHED": matched,
            "N_REJECTED": len(self.crashes) - matched,
            "YEARS": float(self.period.years),
        }

    def write_crashes(self, run: Run) -> None:
        from ..styles.points import style_located, style_rejected

        if run.wants("LOCATED"):
            run.write("LOCATED", self.located(), style_located)
        if run.wants("REJECTED"):
            run.write("REJECTED", self.rejected(), style_rejected)

    def located(self) -> Layer:
        """The matched crashes, where their coordinates or their chainage put them."""
        import numpy as np

        from ...core.crashes.counting import located_fields
        from ...core.routes.referencing import points_on

        placing, layer = self.placing, self.sections
        crash, sections = np.flatnonzero(placing.section >= 0), layer.sections()
        located = _with_own_fields_kept(
            self.table.take(self.crashes.first_row[crash]).with_properties(**layer.properties),
            located_fields(sections, self.crashes, placing),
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
        import numpy as np

        from ...core.crashes.counting import rejection_reasons

        crash = np.flatnonzero(self.placing.section < 0)
        rejected = _with_own_fields_kept(
            self.table.take(self.crashes.first_row[crash]),
            rejection_reasons(self.placing, self.max_distance_m).to_frame("reason"),
        )
        if self.coordinates is None:
            return rejected
        points = self.coordinates.points.take(crash)
        # A point at 0, 0 would make "zoom to layer" show half the globe.
        drawn = points.placed & (points.xy != 0).any(axis=1)
        return rejected.with_points(
            np.where(drawn[:, None], points.xy, np.nan), self.coordinates_crs
        )


def join_crashes(run: Run, layer: Layer, monitor: Monitor) -> Join:
    from ...core.crashes import counting
    from ...core.crashes.period import study_period
    from ...core.crashes.placing import Reason
    from ...core.crashes.records import read_crashes

    table = run.read("CRASHES")
    monitor.progress(0.3)
    first, last = run.day("FIRST_DATE"), run.day("LAST_DATE")
    cuts_a_year = bool(
        (first and (first.month, first.day) != (1, 1))
        or (last and (last.month, last.day) != (12, 31))
    )
    fields = crash_fields(run, table, need_day=cuts_a_year)
    crashes = read_crashes(table, fields, monitor)
    period = study_period(crashes, first, last, run.optional_number("YEARS"), monitor)
    placing, coordinates, crs = place_crashes(run, layer, table, crashes, monitor.stage(0.4, 0.9))
    placing.reject(period.unsure, Reason.UNDATED)
    placing.reject(period.outside, Reason.OUTSIDE_PERIOD)

    reach_m = run.number("MAX_DISTANCE")
    monitor.progress(0.9)
    counting.report_outcome(crashes, placing, reach_m, monitor)
    xy = None if coordinates is None else coordinates.points.xy
    counting.report_piles(layer.sections(), placing, xy, monitor)
    monitor.progress(0.95)
    counts = counting.section_counts(len(layer), crashes, placing, period)
    stated = {"first": period.first, "last": period.last, "years": period.years}
    layer = layer.with_fields(counts, replacing=["cr_#"])
    layer = layer.with_properties(study_period=json.dumps(stated, default=str))
    return Join(layer, table, fields, crashes, period, placing, coordinates, crs, reach_m)


def _with_own_fields_kept(crashes: Layer, added: pd.DataFrame) -> Layer:
    """A police table's own 'severity' or 'reason' is data, not the remains of an earlier run."""
    if not all(name in crashes.frame for name in ("located_by", "seg_id")) or "reason" in added:
        for name in [name for name in added if name in crashes.frame]:
            crashes = crashes.renamed(name, avoiding=added.columns)
    return crashes.with_fields(added)
