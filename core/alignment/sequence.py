"""A table of tangents and curves, put in the order in which they are driven."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import opens_block
from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from ..routes.sections import Sections
from ..tables.cells import folded_cells
from ..tables.table import Table

_TOUCHING_M = 1.5


@dataclass(frozen=True, eq=False)
class Sequence:
    """Elements along each unbroken `line`. A tangent that the table leaves out has `row` -1."""

    row: np.ndarray
    line: np.ndarray
    length_m: np.ndarray
    radius_m: np.ndarray

    def of_rows(self, values: np.ndarray) -> np.ndarray:
        return np.append(values, np.nan)[self.row]

    def to_rows(self, values: np.ndarray) -> np.ndarray:
        listed = self.row >= 0
        return values[listed][np.argsort(self.row[listed])]


def read_radii(table: Table) -> np.ndarray:
    """Infinite on a tangent."""
    advice = tr("Run Detect curves first, or give a table with radius_m.")
    name = table.guess("radius_m", "radius") or table.require("radius_m", advice)
    radius_m = np.abs(table.numbers(name))
    if element := table.find("element"):
        kind = folded_cells(table.frame[element])
        is_vertical = np.isin(kind, ("crest", "sag", "grade"))
        table.refuse(element, is_vertical, tr("is vertical"), tr("Give the tangents and curves."))
        table.refuse(name, (kind == "curve") & ~(radius_m > 0), tr("is no radius for a curve"))
        radius_m = np.where(kind == "tangent", np.nan, radius_m)
    table.refuse(name, (radius_m > 0) & (radius_m < 1), tr("is too small to be in metres"))
    return np.where(radius_m > 0, radius_m, np.inf)


def in_order(elements: Sections, radius_m: np.ndarray, monitor: Monitor) -> Sequence:
    table, route = elements.table, pd.factorize(elements.route)[0]
    length_km = elements.length_km
    if length_km is None:
        length_km = np.diff(elements.limits_km, axis=0)[0]
    only_curves = np.isfinite(radius_m).all()
    gap_m = np.zeros(len(table))
    if table.find("line_id") and table.find("seg_id") and not only_curves:
        # Chainage may jump within a line and repeat between lines, but the numbers do neither.
        line, number = table.numbers("line_id"), table.numbers("seg_id")
        order = np.lexsort((number, line, route))
        breaks = opens_block(route[order], line[order], number[order] - np.arange(len(order)))
    elif elements.has_chainage:
        low, high = elements.limits_km
        line = table.numbers("line_id") if table.find("line_id") else np.zeros(len(table))
        order = np.lexsort((low, line, route))
        breaks = opens_block(route[order], line[order])
        gap_m = np.where(breaks, 0, 1000 * (low[order] - np.roll(high[order], 1)))
        if (overlapping := gap_m < -_TOUCHING_M).any():
            monitor.warn(
                tr(
                    "These elements overlap the one before, and are not compared with it: {names}. "
                    "Give each carriageway its own route."
                ).format(names=listing(elements.labels[order[overlapping]])),
                "values_missing",
                len(order[overlapping]),
            )
        breaks |= ~(gap_m >= -_TOUCHING_M) | ((gap_m > _TOUCHING_M) & ~only_curves)
        gap_m = np.where(breaks, 0, gap_m)
    else:
        order = np.argsort(route, kind="stable")
        breaks = opens_block(route[order]) | only_curves
        monitor.info(
            tr("With no chainage, each curve is taken to lie between long tangents.")
            if only_curves
            else tr("With no chainage, the elements are taken in the table's order.")
        )
    gaps = np.flatnonzero(gap_m > _TOUCHING_M)
    if len(gaps):
        monitor.info(tr("The table has only curves, so the road between them is taken as tangent."))
    line = np.cumsum(breaks)
    return Sequence(
        np.insert(order, gaps, -1),
        np.insert(line, gaps, line[gaps]),
        np.insert(1000 * length_km[order], gaps, gap_m[gaps]),
        np.insert(radius_m[order], gaps, np.inf),
    )
