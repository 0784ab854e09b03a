"""Which of the sections' routes each row of another table is on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...choices import Role
from ...errors import listing
from ...i18n import tr
from ...monitor import Monitor
from ...routes.naming import all_unnamed, route_codes
from ...routes.other_routes import under_every_id
from ...routes.overlay import candidates, overlaps
from ...routes.sections import Sections
from ...tables.cells import distinct_texts, is_blank
from ...tables.route_ids import match_routes
from ...tables.table import Table
from ..headings import has_word, nominated, sample_rows, words_of
from .spellings import Meanings, meanings

DISTRICT_MARK = " / "
"""Stands between the two parts of a route's id where numbering restarts in each district."""

_SHARED_KM = 0.05
_CLASS_WORDS = ("class", "classe", "clase", "type", "tipo", "category", "prefix", "system")
_PREFIX_HEADING = {*_CLASS_WORDS, "road", "route", "rte", "highway", "hwy", "via", "first", "de"}
_NOT_A_DISTRICT = ("km", "year", "month", "day", "hour", "severity", "killed", "injured")


@dataclass(frozen=True)
class RouteColumns:
    """A `district` of None is looked for, and an empty one is not."""

    route: str
    district: str | None = None
    route_map: str = ""


def whole_routes(ids: Sequence[str]) -> list[str]:
    """Each id without its district, if the route has several."""
    routes = [name.rpartition(DISTRICT_MARK)[0] for name in ids]
    parts = Counter(routes)
    return [route if route and parts[route] > 1 else name for name, route in zip(ids, routes)]


def routes_of_rows(
    table: Table,
    columns: RouteColumns,
    sections: Sections,
    monitor: Monitor,
    km: np.ndarray | None = None,
) -> Table:
    """A table of only the route column, with each id as the sections spell it.

    An id can mean several routes whose chainages do not overlap, as when a road changes its
    prefix with its owner, and then `km` chooses between them. With no `km` it is left blank.
    """
    sections = under_every_id(sections)
    code, ids = route_codes(sections.route)
    column = table.frame[columns.route]
    if not all_unnamed(ids):
        km = np.full(len(table), np.nan) if km is None else km
        whole = np.array(whole_routes(ids), dtype=object)[code]
        names = _respelt(table, columns, sections, whole, km, monitor)
        if (whole != sections.route).any():
            _put_in_districts(names, table, columns, sections, whole, km, monitor)
        column = pd.Series(names, dtype=object)
    return Table(table.name, column.to_frame(columns.route), table.row_ids)


def _respelt(
    table: Table,
    columns: RouteColumns,
    sections: Sections,
    whole: np.ndarray,
    km: np.ndarray,
    monitor: Monitor,
) -> np.ndarray:
    known = pd.unique(np.concatenate([whole, sections.route])).tolist()
    row_code, written = _whole_ids(table, columns, known)
    found = meanings(written, known, columns.route_map)
    single = [known[found[text][0]] if len(found.get(text, ())) == 1 else text for text in written]
    names = np.array(single, dtype=object)[row_code]
    for text in [text for text, routes in found.items() if len(routes) > 1]:
        among = np.flatnonzero(pd.Series(whole).isin([known[at] for at in found[text]]))
        if text not in columns.route_map and _overlap(sections, among, whole):
            del found[text]
            continue
        rows = np.flatnonzero(np.equal(written, text, dtype=object)[row_code])
        # Off all of them a crash is outside its route, which says more than an unknown route does.
        names[rows] = np.where(np.isfinite(km[rows]), known[found[text][0]], None)
        row, section = _holding(sections, among, km[rows])
        names[rows[row]] = whole[section]
    counts = pd.Series(np.bincount(row_code, minlength=len(written))).groupby(written).sum()
    _report(table, columns.route, counts, found, known, set(whole), monitor)
    return names


def _whole_ids(
    table: Table, columns: RouteColumns, known: list[str]
) -> tuple[np.ndarray, Sequence[str]]:
    """As `distinct_texts`. Bare numbers get their letters from a column such as 'road class', if
    the roads have them, or else a crash on the B7 would go to the A7."""
    row_code, numbers = distinct_texts(table.frame[columns.route])
    are_bare = all(text.isdecimal() for text in numbers if text)
    if not are_bare or columns.route_map or any(map(str.isdecimal, known)):
        return row_code, numbers
    for name in nominated(table, _CLASS_WORDS):
        class_code, classes = distinct_texts(table.frame[name])
        if set(words_of(name)) <= _PREFIX_HEADING and not any(map(str.isdecimal, classes)):
            code, pairs = pd.factorize(class_code * len(numbers) + row_code)
            parts = [
                (classes[pair // len(numbers)], numbers[pair % len(numbers)]) for pair in pairs
            ]
            ids = [number and prefix + number for prefix, number in parts]
            if (match_routes(pd.Series(ids, dtype=object), known) >= 0).any():
                return code, ids
    return row_code, numbers


def _put_in_districts(
    names: np.ndarray,
    table: Table,
    columns: RouteColumns,
    sections: Sections,
    whole: np.ndarray,
    km: np.ndarray,
    monitor: Monitor,
) -> None:
    """By the column that names the district, and failing that by the chainage."""
    is_part = whole != sections.route
    parts = pd.Index(pd.unique(sections.route[is_part]))
    districts = sorted({name.rpartition(DISTRICT_MARK)[2] for name in parts})
    rows = np.flatnonzero(pd.Series(names).isin(set(whole[is_part])))

    def part_by(field: str, which: np.ndarray) -> np.ndarray:
        district = match_routes(table.frame[field].iloc[which], districts).clip(-1)
        spelt = np.array([*districts, ""], dtype=object)[district]
        return parts.get_indexer(names[which] + DISTRICT_MARK + spelt)

    others = [n for n in table.frame if n != columns.route and not has_word(n, _NOT_A_DISTRICT)]
    fields = others if columns.district is None else filter(None, [columns.district])
    tried = rows[sample_rows(len(rows))]
    shares = {name: np.mean(part_by(name, tried) >= 0) for name in fields if len(rows)}
    best = max(shares, key=shares.__getitem__, default=None)
    if best and (columns.district or shares[best] >= 0.8):
        evidence = tr("{share:.0%} of the rows name a district of their route")
        monitor.explain(Role.DISTRICT, table.name, [best], evidence.format(share=shares[best]))
        part = part_by(best, rows)
        names[rows[part >= 0]], rows = parts.to_numpy()[part[part >= 0]], rows[part < 0]

    is_unsure = np.zeros(len(table), dtype=bool)
    for route, own in pd.Series(rows).groupby(names[rows]):
        among, own = np.flatnonzero(whole == route), own.to_numpy()
        names[own] = np.where(np.isfinite(km[own]), sections.route[among[0]], None)
        row, section = _holding(sections, among, km[own])
        names[own[row]] = sections.route[section]
        is_unsure[own[row[names[own[row]] != sections.route[section]]]] = True
    text = tr(
        "The roads' numbering restarts in each district, and {count:,} rows of '{table}' do not "
        "say in which they are. They went to the first that has their chainage, which so looks "
        "worse than it is. Choose their district field ([[crash_district_field]]). Rows: {rows}."
    )
    code = "district_unknown" if is_unsure.mean() > 0.05 else "shared_chainage"
    table.warn(is_unsure, text, code, monitor)


def _holding(
    sections: Sections, among: np.ndarray, km: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each chainage against the sections, `among` these, that hold it, with the best pair last."""
    low, high = (limit[among] for limit in sections.limits_km)
    row, section = candidates(np.zeros(len(km)), km, km, np.zeros(len(low)), low, high)
    order = np.lexsort((-section, km[row] < high[section]))
    return row[order], among[section[order]]


def _overlap(sections: Sections, among: np.ndarray, route: np.ndarray) -> bool:
    """Whether sections of two routes, `among` these, share a chainage."""
    together, (low, high) = np.zeros(len(among)), (limit[among] for limit in sections.limits_km)
    one, other, _, _ = overlaps(together, low, high, together, low, high, _SHARED_KM)
    return bool((route[among[one]] != route[among[other]]).any())


def _report(
    table: Table,
    field: str,
    counts: pd.Series,
    found: Meanings,
    known: list[str],
    routes: set[str],
    monitor: Monitor,
) -> None:
    counts = counts[counts > 0].sort_values(ascending=False, kind="stable")
    differing = counts.index[match_routes(pd.Series(counts.index, dtype=object), known) < 0]
    pairs = [
        f"'{text}' = " + " + ".join(f"'{known[at]}'" for at in found[text])
        for text in differing
        if text in found
    ]
    if pairs:
        text = tr(
            "'{table}', field '{field}', spells routes differently from the roads, and they were "
            "matched: {pairs}. To match them otherwise, give [[route_map]]."
        ).format(table=table.name, field=field, pairs=listing(pairs))
        monitor.warn(text, "routes_respelt", len(pairs))
    theirs = [text for text in differing if text not in found and not is_blank(text)]
    if theirs:
        named = {known[at] for text in counts.index for at in found.get(text, ())}
        text = tr(
            "'{table}', field '{field}', names routes that the roads lack (rows): {theirs}. Routes "
            "that it never names: {ours}. If any of these are the same, pair them in [[route_map]]."
        ).format(
            table=table.name,
            field=field,
            theirs=listing(f"'{text}' ({counts[text]:,})" for text in theirs),
            ours=listing(f"'{name}'" for name in known if name in routes - named) or tr("none"),
        )
        monitor.warn(text, "routes_unmatched", len(theirs))
