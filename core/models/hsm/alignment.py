"""The curve, superelevation and grade factors of a section, weighted by length within it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...alignment.heights import Terrain, profile_of
from ...alignment.on_sections import element_advice, lay_on_sections
from ...alignment.pieces import Pieces, batches
from ...arrays import ratio
from ...i18n import tr
from ...monitor import Monitor
from ...routes.sections import Sections
from ...tables.cells import folded_cells
from ...tables.table import Table
from .conditions import read_condition
from .factors import Conditions, curve_factor, grade_factor, superelevation_factor

_SAME_GRADE_PCT = 0.5


@dataclass(frozen=True)
class _Shares:
    """The share of each `section` that each `element` takes up."""

    section: np.ndarray
    element: np.ndarray
    share: np.ndarray
    count: int

    def mean(self, factor: np.ndarray, elsewhere: np.ndarray | float = 1.0) -> np.ndarray:
        """The elements' factor, averaged with the one for what they leave uncovered."""
        covered = np.bincount(self.section, self.share, self.count)
        total = np.bincount(self.section, self.share * factor[self.element], self.count)
        # Two carriageways with one chainage cover a section twice.
        return (total + np.maximum(1 - covered, 0) * elsewhere) / np.maximum(covered, 1)


def curve_factors(
    sections: Sections,
    length_km: np.ndarray,
    given: Conditions,
    curves: Sections | None,
    monitor: Monitor,
) -> dict[str, np.ndarray]:
    """`cmf_curve` and `cmf_super`, whose product is the mean by length of each curve's own."""
    if curves is None:
        shares, radius_m, curve_km = _own_curves(sections.table, length_km, given, monitor)
        spiral, shortfall = given["spiral"], given["super_var"]
        spiral, shortfall = spiral[shares.section], shortfall[shares.section]
    else:
        shares = _shares(sections, curves, monitor)
        radius_m, curve_km = _listed_curves(curves.table, monitor)
        spiral, shortfall = (
            _own_or_sections(curves.table, name, shares, given, monitor)
            for name in ("spiral", "super_var")
        )
    radius_m, curve_km = radius_m[shares.element], curve_km[shares.element]
    pieces = _Shares(shares.section, np.arange(len(radius_m)), shares.share, shares.count)
    curve = curve_factor(radius_m, curve_km, spiral)
    banking = np.where(np.isnan(radius_m), 1.0, superelevation_factor(shortfall))
    return {
        "cmf_curve": pieces.mean(curve),
        "cmf_super": pieces.mean(curve * banking) / pieces.mean(curve),
    }


def _own_curves(
    table: Table, length_km: np.ndarray, given: Conditions, monitor: Monitor
) -> tuple[_Shares, np.ndarray, np.ndarray]:
    """One typical curve a section, from the sections' own fields."""
    radius_m = _radii(given["radius_m"])
    curve_km = np.where(given["curve_km"] > 0, given["curve_km"], length_km)
    share = np.minimum(curve_km / length_km, 1)
    summary = ("avg_radius", "curve_pct", "n_hcurves")
    if np.isfinite(radius_m).any():
        monitor.info(tr("Each section that has a radius is taken to hold that one curve."))
    elif all(map(table.find, summary)):
        radius_m, percent, count = map(table.numbers, summary)
        share = np.clip(percent / 100, 0, 1)
        # A curve astride a boundary is counted in one section, and adds its crashes there.
        radius_m, curve_km = _radii(radius_m), ratio(share * length_km, count)
        monitor.info(
            tr(
                "Curves are approximated from avg_radius, curve_pct and n_hcurves. A table of "
                "curves, from Detect curves, is more exact."
            )
        )
    else:
        monitor.info(tr("No curves were given, so the base condition, straight, is assumed."))
    rows = np.flatnonzero(np.isfinite(radius_m * curve_km * share))
    return _Shares(rows, rows, share[rows], len(table)), radius_m, curve_km


def _listed_curves(curves: Table, monitor: Monitor) -> tuple[np.ndarray, np.ndarray]:
    """Each element's radius, NaN for a tangent, and its whole length."""
    radius_m = _radii(curves.numbers(curves.require("radius_m", element_advice())))
    if element := curves.find("element"):
        kind = folded_cells(curves.frame[element])
        radius_m = np.where(kind == "tangent", np.nan, radius_m)
        text = tr("'{table}': these curves have no radius and count as straight: {rows}.")
        curves.warn((kind == "curve") & np.isnan(radius_m), text, "input_assumed", monitor)
    curve_km = np.abs(curves.numbers("to_km") - curves.numbers("from_km"))
    if curves.find("length_km"):
        stated = curves.numbers("length_km")
        curve_km = np.where(stated > 0, stated, curve_km)
    return radius_m, curve_km


def _own_or_sections(
    curves: Table, name: str, shares: _Shares, given: Conditions, monitor: Monitor
) -> np.ndarray:
    own = read_condition(curves, curves.find(name), name, monitor)[shares.element]
    return np.where(np.isnan(own), given[name][shares.section], own)


def profile_grades(
    sections: Sections, given: Conditions, terrain: Terrain | None, unit_m: float, monitor: Monitor
) -> np.ndarray:
    """`cmf_grade` from the heights along the lines, where they are known and bear out `grade_avg`.

    A `grade_avg` that differs came from a survey, or from other heights, and is trusted instead.
    """
    if terrain is None and (sections.lines is None or sections.lines.z is None):
        return listed_grades(sections, given, None, monitor)
    totals = np.zeros((3, len(sections)))
    for _, routes in batches(sections.routes, monitor.stage(0, 0.5)):
        if (profile := profile_of(routes.lines, terrain, unit_m)) is not None:
            cells, pieces = profile.cells, Pieces.of(routes)
            percent = np.abs(100 * cells.slope).round(2)
            for total, values in zip(totals, (1.0, percent, grade_factor(percent))):
                amount = values * (cells.end - cells.start)
                total[pieces.rows] += pieces.sum(cells.total(amount, pieces.start, pieces.end))
    mean_percent, factor = ratio(totals[1:], totals[0])
    differs = np.abs(mean_percent - np.abs(given["grade_avg"])) > _SAME_GRADE_PCT
    usable = np.isfinite(factor) & ~differs
    if usable.any():
        text = tr(
            "On {count:,} sections the grades are taken from the heights, each by its length."
        )
        monitor.info(text.format(count=usable.sum()))
    rest = {"grade_avg": np.where(usable, 0.0, given["grade_avg"])}
    return np.where(usable, factor.round(10), listed_grades(sections, rest, None, monitor))


def listed_grades(
    sections: Sections, given: Conditions, grades: Sections | None, monitor: Monitor
) -> np.ndarray:
    """`cmf_grade` from a table of grades, and from `grade_avg` where that has none."""
    overall = grade_factor(given["grade_avg"])
    if grades is not None:
        table = grades.table
        field = table.require(table.guess("grade_pct", "grade", "grade_avg") or "grade_pct")
        percent = read_condition(table, field, "grade_avg", monitor)
        shares = _shares(sections, grades, monitor)
        known = np.isfinite(percent[shares.element])
        shares = _Shares(shares.section, shares.element, shares.share * known, shares.count)
        return shares.mean(grade_factor(percent), overall)
    if unknown := np.isnan(given["grade_avg"]).sum():
        monitor.info(
            tr(
                "{count:,} sections have no grade_avg, so the base condition, level, is assumed."
            ).format(count=unknown)
        )
    return overall


def _shares(sections: Sections, elements: Sections, monitor: Monitor) -> _Shares:
    found, (start, end) = lay_on_sections(sections, elements, monitor), sections.limits_km
    share = (found.high - found.low) / (end - start)[found.section]
    return _Shares(found.section, found.element, share, len(sections))


def _radii(radius_m: np.ndarray) -> np.ndarray:
    """Curve tables sign a radius by its turn, and write 0 for a tangent."""
    return np.where(radius_m == 0, np.nan, np.abs(radius_m))
