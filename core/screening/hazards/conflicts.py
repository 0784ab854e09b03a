"""Ahmad's junction score, from counts of traffic conflicts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import opens_block, ratio
from ...errors import BlackspotError
from ...i18n import tr
from ...monitor import Monitor
from ...reading.location.limits import kilometres
from ...reading.location.routes import find_routes
from ...routes.building import read_chainage
from ...routes.referencing import match_for_chainage, sections_at
from ...routes.sections import Sections
from ...tables.route_ids import loose_id, route_names
from ...tables.table import Table
from ...units import Unit

COUNTS = ("entering_vph", "no_stop_vph", "evasive_vph", "near_collision_vph")


def junction_scores(table: Table) -> np.ndarray:
    """100 × (NS + 2·EA + 2·NC) / TE: not stopping, evading and nearly hit, over all entering."""
    advice = tr("Conflict counts need: {names}.").format(names=", ".join(COUNTS))
    names = [table.require(name, advice) for name in COUNTS]
    entering, no_stop, evasive, near = counts = [table.amounts(name) for name in names]
    for name, values in zip(names, counts):
        table.refuse(name, values > entering, tr("is more than the vehicles entering"))
    return 100 * ratio(no_stop + 2 * evasive + 2 * near, entering)


def section_scores(
    sections: Sections, conflicts: Table | None, monitor: Monitor
) -> np.ndarray | None:
    """The sum over each section's junctions: 0 with none, and NaN if one was not counted.

    Without `conflicts` the counts may be on the sections, where a row with none has no junction.
    """
    table = sections.table
    if conflicts is None:
        if not table.find(COUNTS[0]):
            return None
        scores = junction_scores(table)
        return np.where(np.all([np.isnan(table.numbers(name)) for name in COUNTS], 0), 0, scores)
    scores, section = junction_scores(conflicts), _sections_of(sections, conflicts, monitor)
    placed = section >= 0
    if len(conflicts) and not placed.any():
        raise BlackspotError(
            tr("No junction of '{table}' is on these sections. Check its km and route.").format(
                table=conflicts.name
            )
        )
    text = tr("Junctions of '{table}' on none of these sections, and not used: rows {rows}.")
    conflicts.warn(~placed, text, "rows_unused", monitor)
    return np.bincount(section[placed], scores[placed], len(table)).astype(float)


def _sections_of(sections: Sections, conflicts: Table, monitor: Monitor) -> np.ndarray:
    """By a field that both tables have, with the route if both have one, or else by chainage."""
    table, field = sections.table, conflicts.guess("km", "at_km", "chainage")
    conflicts = _with_route(conflicts, sections, field, monitor)
    shared = [n for n in ("seg_id", "km", "label", "route") if table.find(n) and conflicts.find(n)]
    if shared and shared[0] != "route":
        names = [shared[0], *(["route"] if "route" in shared else [])]
        own, wanted = (_keys(one, names) for one in (table, conflicts))
        advice = tr("Give both tables a route, or a seg_id that names one section.")
        is_unclear = own.duplicated() & own.isin(wanted)
        table.refuse(table.require(names[0]), is_unclear, tr("occurs twice"), advice)
        first = np.flatnonzero(~own.duplicated())
        found = own[first].get_indexer(wanted)
        return np.where(found < 0, -1, first[found])
    advice = tr("Each junction needs its section's seg_id, or its chainage as km.")
    field = field or conflicts.require("km", advice)
    match = match_for_chainage(sections, conflicts, conflicts.find("route"), "route")
    row, section = sections_at(sections, match, read_chainage(conflicts, field, Unit.KILOMETRES))
    found, is_first = np.full(len(conflicts), -1), opens_block(row)
    found[row[is_first]] = section[is_first]
    return found


def _with_route(
    conflicts: Table, sections: Sections, chainage: str | None, monitor: Monitor
) -> Table:
    """With a field `route`, spelt as the sections do, if any field names their routes."""
    km = kilometres(conflicts.frame[chainage], Unit.KILOMETRES) if chainage else None
    named, field = find_routes(conflicts, sections, "", km, monitor, ["route"])
    if field is None:
        return conflicts
    others = conflicts.frame.drop(columns=conflicts.find("route") or [])
    return replace(conflicts, frame=others.assign(route=named.frame[field]))


def _keys(table: Table, names: list[str]) -> pd.Index:
    columns = [route_names(table.frame[table.require(name)]) for name in names]
    return pd.Index(["|".join(loose_id(text or "") for text in row) for row in zip(*columns)])
