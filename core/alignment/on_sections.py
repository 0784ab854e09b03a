"""Laying a table of elements over sections, by route and chainage."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..routes.earth import norm
from ..routes.overlay import overlaps, weighted_mean
from ..routes.referencing import points_on
from ..routes.sections import Sections
from ..tables.route_ids import match_routes
from .consistency import CRASH_MODELS, POOR, RATINGS, rating_words

_TOUCHING_KM = 1e-9
_SAME_LINE_M = 3.0
_ELSEWHERE_M = 100.0


@dataclass(frozen=True, eq=False)
class Overlay:
    """Each `section` and `element` that share chainage, from `low` to `high` km."""

    section: np.ndarray
    element: np.ndarray
    low: np.ndarray
    high: np.ndarray

    def take(self, pairs: np.ndarray) -> Overlay:
        return Overlay(self.section[pairs], self.element[pairs], self.low[pairs], self.high[pairs])


def lay_on_sections(sections: Sections, elements: Sections, monitor: Monitor) -> Overlay:
    """Where both have lines, an element is kept to its own carriageway."""
    table = elements.table
    for name in ("from_km", "to_km"):
        name = table.require(name, element_advice())
        table.refuse(name, np.isnan(table.numbers(name)), tr("is no chainage"), element_advice())
    (start, end), (route, element_route) = sections.limits_km, _route_codes(sections, elements)
    found = Overlay(*overlaps(route, start, end, element_route, *elements.limits_km, _TOUCHING_KM))
    if len(elements) and not len(found.section):
        raise BlackspotError(
            tr(
                "No row of '{elements}' lies on a section of '{table}'. Both need the same route, "
                "from_km and to_km; run Detect curves on these sections to get them."
            ).format(elements=table.name, table=sections.table.name)
        )
    if stray := len(elements) - len(np.unique(found.element)):
        monitor.warn(
            tr("{count:,} rows of '{elements}' lie on no section and are not used.").format(
                count=stray, elements=table.name
            ),
            "rows_unused",
            stray,
        )
    if unplaced := np.count_nonzero(~(end > start)):
        monitor.warn(
            tr("{count:,} sections have no chainage, so '{elements}' cannot reach them.").format(
                count=unplaced, elements=table.name
            ),
            "values_missing",
            unplaced,
        )
    if sections.lines is None or elements.lines is None or len(elements) == 0:
        return found
    middle = (found.low + found.high) / 2
    here = points_on(sections, found.section, middle).ground
    apart_m = norm(here - points_on(elements, found.element, middle).ground)
    if np.mean(apart_m > _ELSEWHERE_M) > 0.5:
        monitor.warn(
            tr(
                "At the same chainage, '{elements}' and '{table}' are mostly far apart on the map. "
                "Run Detect curves on these sections, so that both have one chainage."
            ).format(elements=table.name, table=sections.table.name),
            "chainage_mismatch",
        )
    is_own = apart_m <= _SAME_LINE_M
    has_own = np.bincount(found.section, is_own, len(sections)) > 0
    is_placed = np.bincount(found.element, is_own, len(elements)) > 0
    return found.take(is_own | ~has_own[found.section] | ~is_placed[found.element])


def summarise_consistency(
    sections: Sections, elements: Sections, measures: pd.DataFrame, monitor: Monitor
) -> pd.DataFrame:
    """The worst of each measure on each section, but the mean V85 and the sum of crashes."""
    found = lay_on_sections(sections, elements, monitor)
    section, element, shared = found.section, found.element, found.high - found.low
    on = measures.iloc[element].reset_index(drop=True)
    on["grade"] = pd.Index(RATINGS).get_indexer(on["rating"])
    by_section, rows = on.groupby(section), pd.RangeIndex(len(sections))
    highest = by_section[["v85_vd", "dv85", "vd_unfam", "vd_fam", "workload", "grade"]].max()
    fields = pd.concat([highest, by_section[["df_r", "crr"]].min()], axis=1).reindex(rows)
    fields.insert(0, "v85", weighted_mean(section, on["v85"].to_numpy(), shared, len(sections)))

    low, high = (limit[element] for limit in elements.limits_km)
    is_poor = (on["rating"] == POOR).to_numpy()
    holds_middle = (found.low <= (low + high) / 2) & ((low + high) / 2 < found.high)
    poor_curves = np.bincount(section, is_poor & on["crr"].notna() & holds_middle, len(sections))
    fields["n_poor"] = pd.Series(poor_curves).where(fields["v85"].notna()).astype("Int64")
    fields["poor_pct"] = weighted_mean(section, 100.0 * is_poor, shared, len(sections))
    crashes = on.filter(CRASH_MODELS.values()).mul(ratio(shared, high - low), axis=0)
    fields = fields.join(crashes.groupby(section).sum(min_count=1))
    return fields.assign(rating=rating_words(fields.pop("grade").to_numpy(dtype=float)))


def element_advice() -> str:
    return tr("Give a table with the fields that Detect curves writes.")


def _route_codes(sections: Sections, elements: Sections) -> tuple[np.ndarray, np.ndarray]:
    """A number for each section's route and each element's; negative where there is no such."""
    route, names = pd.factorize(sections.route)
    ids = elements.route
    if len(set(ids)) <= 1 and len(names) == 1 and "" in (*names, *ids[:1]):
        return route, np.zeros(len(elements), dtype=np.int64)
    if len(elements):
        elements.table.require("route", element_advice())
    return route, match_routes(pd.Series(ids, dtype=object), list(names))
