"""Crashes with one date and place that no id has joined: copies, or the people of one crash.

Some such twins are separate crashes, so their number is weighed against what chance gives. The
limits are our own rules of thumb.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import distinct
from .ids import read_ids
from .occasions import Occasions, joint, pairs, repeats

_ROWS_TRIED = 50_000
_WRONG_MERGES = 0.02
_FEWEST_TIMES = 5
_TIMES_CHANCE = 2
_BEYOND_CHANCE = 5e-4
_NEIGHBOURS, _SHUFFLES = 500, 5
# Ice and queues cause more twins than chance does, so they must also be this share of the crashes.
_SHARE_WITH_TIMES, _SHARE_OF_COPIES, _SHARE_OTHERWISE = 0.02, 0.005, 0.05


@dataclass(frozen=True)
class Twinning:
    """Rows that differ in one of `ids` are never merged. A copy may differ in the `serials`."""

    may_merge: bool
    ids: Sequence[str] = ()
    serials: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class _Twins:
    """`rows` are those with a date and a place, and the other arrays go with them."""

    occasions: Occasions
    rows: np.ndarray
    moment: np.ndarray
    event: np.ndarray
    copy: np.ndarray
    is_timed: np.ndarray


def with_twins_merged(
    crash: np.ndarray, occasions: Occasions, twinning: Twinning, monitor: Monitor
) -> np.ndarray:
    """Each row's crash, with twins as one where that is certain, and a finding on the others."""
    if not occasions.dates:
        return crash
    first_row = np.unique(crash, return_index=True)[1] if repeats(crash) else np.arange(len(crash))
    if len(first_row) > 2 * _ROWS_TRIED and occasions.has_days:
        # Twins share their day, so some whole days are a fair sample of them.
        days = occasions.days[first_row]
        is_tried = (days * 0.6180339887) % 1 < _ROWS_TRIED / len(days)
        tried = _find(occasions.take(first_row[is_tried]), twinning)
        if not (repeats(_certain(tried, twinning)) or _suspects(tried)[0].any()):
            return crash
    monitor.check()
    twins = _find(occasions.take(first_row), twinning)
    same = _certain(twins, twinning)
    if repeats(same):
        text = tr(
            "'{table}': rows with the day, time and place of an earlier row are taken as the same "
            "crash, which leaves {crashes:,} of {all:,}. To count every row, tick the crash id in "
            "[[switch_off]]. Rows: {rows}."
        )
        later = first_row[twins.rows[pd.Series(same).duplicated().to_numpy()]]
        numbers = {"crashes": len(first_row) - len(later), "all": len(first_row)}
        occasions.table.warn(later, text, "rows_merged", monitor, **numbers)
        merged = np.arange(len(first_row))
        merged[twins.rows] = len(first_row) + same
        crash = joint([merged[crash]])
        first_row = np.unique(crash, return_index=True)[1]
        twins = _find(occasions.take(first_row), twinning)
    is_suspect, chance = _suspects(twins)
    text = tr(
        "'{table}': {count:,} rows have the date and place of an earlier row, where chance gives "
        "about {chance:,.0f}. They may be crashes entered twice, or the people or vehicles of one "
        "crash, and each is counted. Remove the copies, or give the crash's id as [[id_field]]. "
        "Rows: {rows}."
    )
    suspects = first_row[twins.rows[is_suspect]]
    occasions.table.warn(suspects, text, "rows_repeat", monitor, chance=chance)
    return crash


def _find(occasions: Occasions, twinning: Twinning) -> _Twins:
    is_dated = np.isfinite(occasions.days) if occasions.has_days else occasions.when >= 0
    rows = np.flatnonzero(is_dated & (occasions.where >= 0))
    moment = joint([values[rows] for values in (occasions.when, *occasions.clock)])
    event = joint([moment, occasions.where[rows]])
    has_twin = np.bincount(event)[event] > 1
    frame = occasions.table.frame.iloc[rows[has_twin]].drop(columns=list(twinning.serials))
    copy = event.copy()
    copy[has_twin] = len(rows) + joint([event[has_twin], *(distinct(frame[n])[0] for n in frame)])
    is_timed = np.zeros(len(rows), dtype=bool)
    if occasions.has_days and occasions.clock and occasions.positions:
        hours = occasions.clock[0][rows]
        is_timed = np.isfinite(hours) & (pd.Series(hours).nunique() >= _FEWEST_TIMES)
    return _Twins(occasions, rows, moment, event, copy, is_timed)


def _certain(twins: _Twins, twinning: Twinning) -> np.ndarray:
    """A number for each of the twins' rows, shared by those that are surely one crash.

    They agree in the time of day, and chance gives hardly any such pair: pairs at one place ×
    P(same day) × P(same time). Rows that differ in another column must also be common, as they
    are in a table of people, since a second crash in the queue may be logged at the same minute.
    """
    occasions, own = twins.occasions, np.arange(len(twins.rows))
    if not (twinning.may_merge and repeats(twins.event[twins.is_timed])):
        return own
    keys = [np.where(twins.is_timed, -1, own)]
    for name in twinning.ids:
        ids = read_ids(occasions.table.frame[name].iloc[twins.rows])
        keys.append(np.where(ids.is_blank | ids.is_rounded, -1, ids.key))
    same = joint([twins.event, *keys])
    if repeats(same) < _SHARE_WITH_TIMES * len(own):
        same = joint([twins.copy, *keys])
    events = twins.rows[twins.is_timed & ~pd.Series(twins.event).duplicated().to_numpy()]
    chance = pairs(occasions.where[events]) + 1
    for values in (occasions.when, occasions.clock[0]):
        chance *= (pairs(values[events]) + 1) / (len(events) * (len(events) - 1) / 2 + 1)
    return same if chance <= _WRONG_MERGES * repeats(same) else own


def _suspects(twins: _Twins) -> tuple[np.ndarray, float]:
    """The later rows of the twins, if they are too many to be separate crashes, and the number
    that chance gives."""
    is_timed = 2 * twins.is_timed.sum() > len(twins.rows)
    of_twins = _SHARE_WITH_TIMES if is_timed else _SHARE_OTHERWISE
    of_copies = 0 if is_timed else _SHARE_OF_COPIES if twins.occasions.has_days else of_twins
    chance = None
    for same, least_share in ((twins.event, of_twins), (twins.copy, of_copies)):
        count = repeats(same)
        if count > max(2, least_share * len(same)):
            chance = _by_chance(twins) if chance is None else chance
            # Each later row at a place is a trial, which succeeds if its date was seen there too.
            trials = repeats(twins.occasions.where[twins.rows])
            p_value = stats.binom.sf(count - 1, trials, (chance + 0.1) / (trials + 0.1))
            if p_value < _BEYOND_CHANCE and count >= _TIMES_CHANCE * chance:
                return pd.Series(same).duplicated().to_numpy(), chance
    return np.zeros(len(twins.rows), dtype=bool), 0


def _by_chance(twins: _Twins) -> float:
    """The twins that there are when the dates are shuffled among crashes that are near each other.

    Shuffling the whole table would overlook that each road may have its own years of records.
    """
    occasions, generator = twins.occasions, np.random.default_rng(0)
    places = [*occasions.names, *(values for values, _ in occasions.positions)]
    order = np.lexsort([values[twins.rows] for values in reversed(places)])
    where, moment = occasions.where[twins.rows][order], twins.moment[order]
    block = np.arange(len(order)) // _NEIGHBOURS
    shuffles = (np.argsort(block + generator.random(len(order))) for _ in range(_SHUFFLES))
    return float(np.mean([repeats(joint([where, moment[one]])) for one in shuffles]))
