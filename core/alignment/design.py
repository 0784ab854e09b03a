"""The elements of a LandXML alignment, with the design's own lengths, radii and stations."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd

from ..arrays import closes_block, offsets, ranges
from ..errors import BlackspotError
from ..i18n import tr
from ..limits import MAX_DESIGN_KM, MAX_DESIGN_LINES
from ..monitor import Monitor
from ..routes.cutting import section_labels
from ..routes.geometry import Lines
from ..units import Unit
from .design_plan import Stretch, drawn, grouped, read_plan
from .design_profile import Profile, read_profile
from .design_stations import HAIR_M, Stations
from .elements import horizontal_fields, vertical_fields
from .landxml import LandXml, Node


@dataclass(frozen=True, eq=False)
class Elements:
    """Rows, and a line for each. The lines' `ground` is not filled in."""

    table: pd.DataFrame
    lines: Lines

    def scaled(self, factor: float) -> Elements:
        return replace(self, lines=replace(self.lines, xy=self.lines.xy * factor))


def design_elements(
    file: LandXml, unit: Unit, monitor: Monitor
) -> tuple[Elements, Elements | None]:
    """The horizontal elements, and the vertical ones if any alignment has a profile."""
    plans, profiles = [], []
    roads = _roads(file, monitor.stage(0, 0.3))
    for at, road in enumerate(roads):
        monitor.progress(0.3 + 0.7 * at / len(roads))
        plans.append(road.horizontal(unit))
        if (vertical := road.vertical(unit)) is not None:
            profiles.append(vertical)
    return _together(plans), _together(profiles) if profiles else None


def _roads(file: LandXml, monitor: Monitor) -> list[_Road]:
    """Every unbroken stretch. A faulty alignment, often a kerb or a drain, costs only itself."""
    roads: list[_Road] = []
    faults, room_m, after_gaps = [], 1000.0 * MAX_DESIGN_KM, count(len(file.alignments))
    for number, node in enumerate(file.alignments):
        monitor.progress(number / len(file.alignments))
        name = node.attributes.get("name") or str(number + 1)
        try:
            stations = Stations(node, file.unit_m)
            stretches = read_plan(node, name, file, stations, monitor)
            length_m = sum(piece.length_m for one in stretches for piece in one.pieces)
            if length_m > 1000 * MAX_DESIGN_KM:
                raise node.fault(tr("is longer than any road"))
            room_m -= length_m
            if room_m < 0 or len(roads) + len(stretches) > MAX_DESIGN_LINES:
                break
            paths = [drawn(node, stretch, file.unit_m) for stretch in stretches]
        except BlackspotError as fault:
            faults.append(fault)
            monitor.warn(
                tr("The alignment '{name}' is left out. {why}").format(name=name, why=fault),
                "design_faulty",
            )
            continue
        if not stretches:
            message = tr("The alignment '{name}' has no line or curve, and is left out.")
            monitor.warn(message.format(name=name), "design_faulty")
            continue
        profile = _profile(node, name, file.unit_m, stations, monitor)
        for at, (stretch, path) in enumerate(zip(stretches, paths)):
            run = next(after_gaps) if at else number
            roads.append(_Road(name, run, stations, stretch, *path, profile))
    else:
        if roads:
            return roads
        none = tr("None of its alignments has a line or a curve. Export it again.")
        raise faults[0] if faults else BlackspotError(none)
    raise BlackspotError(
        tr("It holds over {km:,} km or {lines:,} separate lines. Export fewer alignments.").format(
            km=MAX_DESIGN_KM, lines=MAX_DESIGN_LINES
        )
    )


def _profile(
    node: Node, name: str, unit_m: float, stations: Stations, monitor: Monitor
) -> Profile | None:
    profiles = node.all("Profile", "ProfAlign")
    if not profiles:
        return None
    if len(profiles) > 1:
        monitor.warn(
            tr("Only the first profile of '{name}' is used.").format(name=name), "setting_unused"
        )
    try:
        return read_profile(profiles[0], name, unit_m, stations.origin_m, monitor)
    except BlackspotError as fault:
        monitor.warn(
            tr("The profile of '{name}' is left out. {why}").format(name=name, why=fault),
            "design_faulty",
        )
        return None


@dataclass(frozen=True, eq=False)
class _Road:
    """An unbroken stretch, whose `path` is `along` metres from the start of its alignment.

    Its elements face rising chainage, like those fitted to a line, even where the stations fall.
    """

    name: str
    run: int
    stations: Stations
    stretch: Stretch
    along: np.ndarray
    path: np.ndarray
    profile: Profile | None

    def horizontal(self, unit: Unit) -> Elements:
        whole = grouped(self.stretch)
        spans = self._one_way(whole.assign(whole_m=whole["end"] - whole["start"]))
        share = (spans["end"] - spans["start"]) / spans["whole_m"]
        spans = spans.assign(
            run=self.run,
            turn=spans["turn"] * share * np.where(spans["falls"], -1, 1),
            is_design=np.where(spans["radius"] > 0, 1.0, np.nan),
        )
        return self._elements(spans, horizontal_fields(spans), unit)

    def vertical(self, unit: Unit) -> Elements | None:
        if self.profile is None:
            return None
        spans = self.profile.spans
        spans = spans.assign(
            start=spans["start"].clip(lower=self.along[0]),
            end=spans["end"].clip(upper=self.along[-1]),
        )
        spans = spans[spans["end"] - spans["start"] > HAIR_M]
        if not len(spans):
            return None
        spans = self.profile.with_grades(self._one_way(spans))
        first, last, falls = spans["grade_in"], spans["grade_out"], spans["falls"]
        fields = vertical_fields(
            spans.assign(grade_in=first.mask(falls, -last), grade_out=last.mask(falls, -first))
        )
        # The mean of the two ends would be wrong for a curve with unequal halves.
        fields["grade_pct"] = (np.where(falls, -100, 100) * spans["grade"]).round(3)
        return self._elements(spans, fields, unit)

    def _one_way(self, spans: pd.DataFrame) -> pd.DataFrame:
        """The spans, cut where the stations change direction, and whether each `falls`."""
        start, end, cuts = (
            spans["start"].to_numpy(),
            spans["end"].to_numpy(),
            self.stations.reversals,
        )
        first = np.searchsorted(cuts, start + 2 * HAIR_M)
        inside = (np.searchsorted(cuts, end - 2 * HAIR_M) - first).clip(0)
        owner, part = ranges(np.zeros(len(spans), dtype=np.int64), inside + 1)
        edges, edge = np.concatenate([[np.nan], cuts, [np.nan]]), first[owner] + part
        start = np.where(part == 0, start[owner], edges[edge])
        end = np.where(part == inside[owner], end[owner], edges[edge + 1])
        spans = spans.iloc[owner].reset_index(drop=True)
        return spans.assign(start=start, end=end, falls=self.stations.falls((start + end) / 2))

    def _elements(self, spans: pd.DataFrame, fields: pd.DataFrame, unit: Unit) -> Elements:
        start, end, falls = (spans[name].to_numpy() for name in ("start", "end", "falls"))
        start_km = self.stations.metres(start) / 1000
        end_km = self.stations.metres(end, is_end=True) / 1000
        from_km, to_km = np.where(falls, [end_km, start_km], [start_km, end_km])
        route = np.full(len(start), self.name, dtype=object)
        place = {
            "route": pd.Series(route, dtype=object),
            "label": section_labels(route, from_km, to_km, unit),
            "from_km": from_km.round(9),
            "to_km": to_km.round(9),
            "length_km": ((end - start) / 1000).round(9),
        }
        first = np.searchsorted(self.along, start + HAIR_M) - 1
        size = np.maximum(np.searchsorted(self.along, end - HAIR_M) - first + 1, 2)
        owner, vertex = ranges(first, size)
        along = np.clip(self.along.take(vertex, mode="clip"), start[owner], end[owner])
        km = np.where(closes_block(owner), end_km[owner], self.stations.metres(along) / 1000)
        order = np.lexsort((np.where(falls[owner], -vertex, vertex), owner))
        along, km = along[order], km[order]
        xy = np.column_stack(
            [np.interp(along, self.along, v) for v in (self.path.real, self.path.imag)]
        )
        z = np.full(len(along), np.nan) if self.profile is None else self.profile.heights(along)
        lines = Lines(xy, np.zeros((len(xy), 3)), z, km, offsets(size), np.arange(len(size)))
        return Elements(pd.concat([pd.DataFrame(place), fields], axis=1), lines)


def _together(parts: list[Elements]) -> Elements:
    table = pd.concat([part.table for part in parts], ignore_index=True)
    table.insert(0, "seg_id", np.arange(1, len(table) + 1))
    lines = Lines.concatenate([part.lines for part in parts])
    z = np.asarray(lines.z)
    # Zero stands for "no height" in a layer.
    heights = None if np.isnan(z).all() else np.nan_to_num(z)
    return Elements(
        table, Lines(lines.xy, lines.ground, heights, lines.m, lines.starts, np.arange(len(table)))
    )
