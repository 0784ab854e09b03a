"""Making crashes of the rows that share an id, as far as their dates and places allow."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import as_text, distinct, is_blank
from .occasions import Occasions, joint, pairs, repeats

_EXPONENT = re.compile(r"\d([.,]\d{1,5})?[eE]\+\d\d")
# A spreadsheet shows a number of twelve digits or more by its first six, and saves what it shows.
_FIRST_ROUNDED, _DIGITS_KEPT = 1e11, 6
_AGREEING = 0.9
_WRONG_MERGES = 0.05
_BEYOND_CHANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Ids:
    """`key` numbers the ids in order. A row whose id is blank or rounded has a key of its own."""

    key: np.ndarray
    is_blank: np.ndarray
    is_rounded: np.ndarray


@dataclass(frozen=True, eq=False)
class Grouping:
    """`restarts` says that the ids are commonly used again, as in each year or police station."""

    crash: np.ndarray
    restarts: bool


def read_ids(column: pd.Series) -> Ids:
    codes, values = distinct(column)
    if column.dtype.kind in "iuf":
        blank = np.arange(len(values)) == len(values) - 1
        rounded = _has_lost_digits(np.append(values[:-1].astype(float), 0))
        key = codes
    else:
        texts = [as_text(value).strip() for value in values]
        blank = np.array([len(text) < 7 and is_blank(text) for text in texts])
        rounded = np.array(
            [text[-3:-2] == "+" and bool(_EXPONENT.fullmatch(text)) for text in texts]
        )
        if long := [
            at for at, text in enumerate(texts) if text[-6:] == "000000" and text.isdecimal()
        ]:
            rounded[long] = _has_lost_digits(np.array([float(texts[at][:30]) for at in long]))
        key = pd.factorize(np.array(texts, dtype=object))[0][codes]
    # Among whole ids of that length, a round one is only the first of its year.
    rounded &= 2 * rounded[codes].sum() > np.count_nonzero(~blank[codes]) or (
        np.bincount(codes, minlength=len(values)) > 20
    )
    own = len(values) + np.arange(len(key))
    return Ids(joint([np.where((blank | rounded)[codes], own, key)]), blank[codes], rounded[codes])


def are_all_different(column: pd.Series) -> bool:
    """As written, which is much quicker than reading them."""
    codes, values = distinct(column)
    return bool(np.count_nonzero(codes < len(values) - 1) == len(values) - 1)


def group_rows(key: np.ndarray, occasions: Occasions) -> Grouping:
    if not repeats(key):
        return Grouping(key, restarts=False)
    crash = occasions.split(key, strictly=not occasions.has_days)
    restarts = repeats(crash) < _AGREEING * repeats(key)
    return Grouping(occasions.split(crash, strictly=True) if restarts else crash, restarts)


def agrees_beyond_chance(key: np.ndarray, occasions: Occasions) -> bool:
    """Whether rows with one date and place share their id far more often than other rows do.

    Chance is the largest share of pairs with one id among three sorts of pairs that are not one
    crash: at one place on other dates, on one date in other places, and any others. So the number
    of a road or of a day's log fails, though it is the same in all the rows of a crash. In a table
    with no places the day must do, and some day must have two ids.
    """
    has_places = bool((occasions.where >= 0).any())
    rows = np.flatnonzero((occasions.when >= 0) & ((occasions.where >= 0) | (not has_places)))
    key, when, where = key[rows], occasions.when[rows], occasions.where[rows]
    together, agreeing = pairs(when, where), pairs(when, where, key)
    tells_apart = len(pd.unique(where)) > 1 or (occasions.has_days and agreeing < together)
    if len(pd.unique(when)) < 2 or not tells_apart:
        return False
    chance = max(
        1 / len(pd.unique(key)),
        *(
            (pairs(same, key) - agreeing) / max(pairs(same) - together, 1)
            for same in (when, where, np.zeros(len(key)))
        ),
    )
    if chance >= 0.5:
        return False
    wrongly_merged = (together - agreeing) * chance / (1 - chance)
    is_rare = stats.binom.sf(agreeing - 1, together, chance) < _BEYOND_CHANCE
    return bool(is_rare and wrongly_merged <= _WRONG_MERGES * agreeing)


def crashes_by_id(field: str, occasions: Occasions, monitor: Monitor) -> np.ndarray:
    """The crash of each row, numbered in the order of their first rows."""
    table = occasions.table
    ids = read_ids(table.frame[field])
    text = tr("Rows with no '{field}' are each counted as a crash: {rows}.")
    table.warn(ids.is_blank, text, "id_blank", monitor, field=field)
    text = tr(
        "'{table}', field '{field}': a spreadsheet has rounded ids to six digits, as in "
        "2.01901E+12, so they cannot say which rows are one crash and are not used. Export the "
        "table again with the ids as text. Rows: {rows}."
    )
    table.warn(ids.is_rounded, text, "id_rounded", monitor, field=field)
    monitor.check()
    grouping = group_rows(ids.key, occasions)
    monitor.check()
    _report_shared(field, ids.key, grouping, occasions, monitor)
    if repeats(grouping.crash):
        text = tr("By '{field}', the {rows:,} rows of '{table}' are {crashes}.").format(
            field=field, rows=len(table), table=table.name, crashes=crashes_in(grouping.crash)
        )
        later = np.flatnonzero(pd.Series(grouping.crash).duplicated())
        monitor.warn(text, "rows_merged", rows=table.row_id(later))
    return grouping.crash


def crashes_in(crash: np.ndarray) -> str:
    """Their number, for a message."""
    count = crash.max() + 1
    return tr("one crash") if count == 1 else tr("{count:,} crashes").format(count=count)


def _has_lost_digits(numbers: np.ndarray) -> np.ndarray:
    is_long = np.isfinite(numbers) & (numbers >= _FIRST_ROUNDED)
    long = np.where(is_long, numbers, _FIRST_ROUNDED)
    kept = long / 10 ** (np.floor(np.log10(long)) + 1 - _DIGITS_KEPT)
    return is_long & (np.abs(kept - kept.round()) < 1e-9)


def _report_shared(
    field: str, key: np.ndarray, grouping: Grouping, occasions: Occasions, monitor: Monitor
) -> None:
    """Tells of the ids that stand for several crashes, and doubts it where a slip is as likely."""
    crash = grouping.crash
    if repeats(crash) == repeats(key):
        return
    first_row = np.unique(crash, return_index=True)[1]
    extra = first_row[pd.Series(key[first_row]).duplicated().to_numpy()]
    text = tr(
        "'{table}': some values of '{field}' come back on other dates or in other places, and "
        "each is counted as a crash of its own ({count:,} more). Rows: {rows}."
    )
    if not grouping.restarts:
        # One row of a crash with a mistyped date still has its place, and the other way round.
        extra_key, when, where = key[first_row], occasions.when, occasions.where
        slips = sum(repeats(joint([extra_key, same[first_row]])) for same in (when, where))
        is_sure = slips <= 0.01 * len(first_row)
        doubt = tr("If a date or a place is mistyped, a crash counts twice. Check those rows.")
    else:
        is_sure = not repeats(crash) or agrees_beyond_chance(key, occasions)
        doubt = tr(
            "Other crashes may share an id, a date and a place by chance, and count as one. "
            "Check that [[id_field]] is the crash's id."
        )
    if is_sure:
        occasions.table.warn(extra, text, "id_shared", monitor, field=field)
    else:
        occasions.table.warn(extra, f"{text} {doubt}", "id_reused", monitor, field=field)
