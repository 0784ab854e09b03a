"""Crashes that are in two of the stacked tables, as when yearly files overlap."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listing
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...routes import wkb
from ...tables.cells import distinct_texts
from .linking import may_be_a_key
from .parts import ROUTE, TIME, Part

_MOST_OF_THEM = 0.8


def without_overlaps(
    stacked: Layer,
    parts: Sequence[Part],
    names: Sequence[dict[str, str]],
    shared: list[str],
    monitor: Monitor,
) -> Layer:
    """Less the rows that repeat a row of an earlier table in all the `shared` fields.

    Two crashes can be alike by chance. So rows are copies only if they have an id, or if most rows
    of the time that both tables cover are alike. Rows that only share their day and place more
    often than chance allows are kept, with a finding. `names` are each part's fields in `stacked`.
    """
    table = np.repeat(np.arange(len(parts)), [len(part.layer) for part in parts])
    first_day, last_day = np.concatenate([_possible_days(part) for part in parts], axis=1)
    spans = [_span(first_day[table == at], last_day[table == at]) for at in range(len(parts))]
    is_within = np.array([(last_day >= start) & (first_day <= end) for start, end in spans])
    if (is_within.sum(axis=0) <= 1).all():
        return stacked

    main, own = parts[0], names[0]
    numbering = {own[name] for name in own if main.is_row_number(name)}
    dated = {one[name] for part, one in zip(parts, names) for name in part.dating.fields}
    compared = [name for name in shared if name not in numbering | dated]
    has_id = any(name in own and may_be_a_key(main, name) for name in compared)
    places = [
        own[name] for name in (*main.place_fields, *map(main.roles.get, (ROUTE, TIME))) if name
    ]
    when_and_where = [pd.factorize(first_day)[0], *_rounded_points(stacked)]
    alike = _labels(stacked, [name for name in places if name in shared], when_and_where)
    same = _labels(stacked, compared, [alike])

    is_kept = np.ones(len(stacked), dtype=bool)
    for at, part in enumerate(parts[1:], 1):
        monitor.check()
        earlier = np.flatnonzero((table < at) & is_kept & is_within[at])
        ours = np.flatnonzero((table == at) & is_within[:at].any(axis=0))
        fewer, more = sorted((earlier, ours), key=len)
        copies = ours[_have_partners(same[ours], same[earlier])]
        # Among many rows that say little, such as a year and a whole km, any row finds its like.
        is_telling = len(np.unique(same[more])) > _MOST_OF_THEM * len(more)
        are_most = len(copies) >= _MOST_OF_THEM * len(fewer)
        if len(copies) and (has_id or (is_telling and are_most) or len(copies) == len(more)):
            is_kept[copies] = False
            text = tr(
                "Rows of '{name}' that repeat those of an earlier table are counted once: "
                "{count:,} in all ({rows})."
            )
            stacked.warn(copies, text, "overlap_removed", monitor, name=part.layer.name)
        ours = ours[is_kept[ours]]
        twins = ours[_have_partners(alike[ours], alike[earlier])]
        is_contained = len(twins) == len(fewer)
        if main.is_placed and (is_contained or _are_beyond_chance(twins, alike, earlier, ours)):
            text = tr(
                "{count:,} rows of '{name}' have the date and place of a row in {others}. If they "
                "are the same crashes, they may be counted twice: take them out of one table. "
                "Rows: {rows}."
            )
            holders = np.unique(table[earlier[np.isin(alike[earlier], alike[twins])]])
            others = listing(f"'{parts[one].layer.name}'" for one in holders)
            stacked.warn(
                twins, text, "tables_overlap", monitor, name=part.layer.name, others=others
            )
    return stacked if is_kept.all() else stacked.take(np.flatnonzero(is_kept))


def _possible_days(part: Part) -> np.ndarray:
    """Each row's first and last possible day, as numbers. With no date it may be any."""
    days, years = part.dates.days, part.dates.years
    start = (np.nan_to_num(years).astype(np.int64) - 1970).astype("datetime64[Y]")
    limits = np.array([start, start + np.timedelta64(1, "Y")]).astype("datetime64[D]")
    by_year = limits.astype(np.int64) - [[0], [1]]
    known = np.where(np.isnat(days), by_year, days.astype(np.int64))
    return np.where(np.isnan(years), [[-np.inf], [np.inf]], known)


def _span(first_day: np.ndarray, last_day: np.ndarray) -> tuple[float, float]:
    is_dated = np.isfinite(first_day)
    if not is_dated.any():
        return -np.inf, np.inf
    return first_day[is_dated].min(), last_day[is_dated].max()


def _rounded_points(layer: Layer) -> list[np.ndarray]:
    """To about a metre, so that a point is still itself after a change of CRS."""
    if not layer.has_points:
        return []
    xy = np.full((len(layer), 2), np.nan)
    places, rows = wkb.read_points(np.asarray(layer.shapes))
    xy[rows] = places.round(5 if (np.abs(places) <= 360).all() else 0)
    return [pd.factorize(axis)[0] for axis in xy.T]


def _labels(layer: Layer, fields: list[str], codes: list[np.ndarray]) -> np.ndarray:
    """A number that rows share if they are equal in these fields and these codes."""
    labels = np.zeros(len(layer), dtype=np.int64)
    for more in (*codes, *(_codes(layer.frame[name]) for name in fields)):
        labels = pd.factorize(labels * (more.max() + 2) + more + 1)[0]
    return labels


def _codes(column: pd.Series) -> np.ndarray:
    if column.dtype.kind != "O":
        return pd.factorize(column)[0]
    codes, texts = distinct_texts(column)
    return pd.factorize(np.array([text.casefold() for text in texts], dtype=object))[0][codes]


def _have_partners(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """Which of our labels are matched, one to one, by theirs."""
    supply = np.bincount(theirs, minlength=ours.max(initial=0) + 1)
    return pd.Series(ours).groupby(ours).cumcount().to_numpy() < supply[ours]


def _are_beyond_chance(
    twins: np.ndarray, alike: np.ndarray, earlier: np.ndarray, ours: np.ndarray
) -> bool:
    """Whether rows of two tables are alike far more often than two rows of one table are."""
    if len(twins) < 3:
        return False
    counts = [np.bincount(alike[rows], minlength=alike.max() + 1) for rows in (earlier, ours)]
    within = sum((count * (count - 1)).sum() for count in counts) / 2
    pairs_within = sum(len(rows) * (len(rows) - 1) for rows in (earlier, ours)) / 2
    expected = (within + 1) / pairs_within * len(earlier) * len(ours)
    return bool(counts[0] @ counts[1] > 1.5 * expected + 4 * np.sqrt(expected))
