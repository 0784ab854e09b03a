"""Tables of crashes, vehicles and people that share a crash id, laid side by side."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...tables.cells import distinct, distinct_texts, is_blank, text_column
from ..headings import has_word, sample_rows, words_of
from ..records.dates import CRASH_WORDS
from .parts import Part
from .sources import linked_rows, source_rows

_ID_WORDS = (
    *("id", "no", "nr", "num", "number", "numero", "ref", "reference", "index", "key", "code"),
    *("codigo", "cod", "serial", "case", "crn", "crashid", "accno", "caseno", "boletim", "n"),
)
_OF_A_CRASH = (*CRASH_WORDS, "case", "report", "crn", "crashid", "accno", "caseno", "boletim")
_NOT_OF_A_CRASH = (
    *("vehicle", "veh", "vehicule", "veiculo", "vehiculo", "unit", "person", "pessoa", "persona"),
    *("casualty", "usager", "driver", "victim", "route", "road", "section", "seg", "segment"),
    *("fid", "objectid", "object", "oid", "station", "district", "county", "of", "type", "phone"),
)
_MOST_ROWS_A_CRASH = 50
_MOST_KEYS = 6
_FEW = 0.05


class Link(NamedTuple):
    """`ours` and `theirs` are the id's fields, and `crashes` each row's crash, in both tables.

    `shared` is the share of their crashes that we have too.
    """

    ours: str
    theirs: str
    crashes: tuple[np.ndarray, np.ndarray]
    shared: float


def may_be_a_key(part: Part, name: str) -> bool:
    """Whether a field is named as a crash's id, or was chosen as it, and has values enough."""
    column = part.layer.frame[name]
    if name == part.layer.find(part.settings.id_field):
        return True
    is_named = has_word(name, _ID_WORDS) or " ".join(words_of(name)) in _OF_A_CRASH
    is_barred = has_word(name, _NOT_OF_A_CRASH) and not has_word(name, _OF_A_CRASH)
    if not is_named or is_barred or column.dtype.kind in "Mb" or name in part.dating.fields:
        return False
    tried = column.iloc[sample_rows(len(column))].dropna()
    distinct = len(distinct_texts(tried)[1]) - 1
    is_rare = distinct >= len(tried) / (_MOST_ROWS_A_CRASH if has_word(name, _OF_A_CRASH) else 20)
    return len(tried) > 0 and is_rare and name not in part.place_fields


def find_link(main: Part, other: Part) -> Link | None:
    """The fields that hold the same crash ids, if the crashes' dates do not contradict it."""
    pairs = list(product(_named_keys(main), _named_keys(other)))
    pairs += [(name, name) for name in main.layer.frame if _is_an_unnamed_key(main, other, name)]
    pairs.sort(key=lambda pair: (-_naming(*pair), words_of(pair[0]) != words_of(pair[1])))
    return next(filter(None, (_try(main, other, *pair) for pair in pairs)), None)


def link(main: Part, other: Part, found: Link, one_row_each: bool, monitor: Monitor) -> Layer:
    """As many rows for each crash as either table has, and not their product.

    What a table says of the whole crash is repeated. Its several rows for one are laid out in
    order, and are blank beside any further rows. With `one_row_each`, only its first is linked.
    """
    ours, theirs = found.crashes
    size = max(ours.max(), theirs.max()) + 1
    our_count, their_count = (np.bincount(side, minlength=size) for side in (ours, theirs))
    other_leads = other.standing > main.standing
    is_orphan = (our_count == 0)[theirs]
    rows = np.maximum(our_count, their_count * (other_leads | (our_count > 0)))
    if one_row_each:
        rows = np.maximum(our_count, np.minimum(rows, 1))
        text = tr("Each crash is one row here, so only its first row in '{table}' is used.")
        if their_count.max() > 1:
            monitor.warn(text.format(table=other.layer.name), "rows_unused")
    crash = np.repeat(np.arange(size), rows)
    nth = np.arange(len(crash)) - np.repeat(np.cumsum(rows) - rows, rows)
    our_rows, their_rows = (_rows_of(side, size, crash, nth) for side in (ours, theirs))

    frame = _taken(main.layer.frame, ours, our_rows, crash)
    added = _taken(other.layer.frame, theirs, their_rows, crash)
    their_key = added.pop(found.theirs)
    if frame[found.ours].isna().any():
        our_key = text_column(frame[found.ours])
        frame[found.ours] = our_key.where(our_key.notna(), text_column(their_key))
    _add_columns(frame, added, other_leads)
    sides = [(main.layer, our_rows), (other.layer, their_rows)][:: -1 if other_leads else 1]
    ids = [np.append(source_rows(layer), np.array([None]))[at] for layer, at in sides]
    linked = Layer(
        f"{main.layer.name} + {other.layer.name}",
        frame,
        linked_rows(*ids),
        main.layer.synonyms,
        projection=main.layer.projection,
        properties={**other.layer.properties, **main.layer.properties, "crash_id": found.ours},
        monitor=monitor,
    ).without_properties("crash_date")
    for layer, at in [side for side in sides if side[0].shapes is not None][:1]:
        shapes = np.append(np.asarray(layer.shapes), np.array([None]))[at]
        linked = replace(linked, shapes=shapes, wkb_type=layer.wkb_type, crs=layer.crs)
    unmatched = np.count_nonzero((our_count > 0) & (their_count == 0))
    _report(main.layer, other.layer, found, unmatched, is_orphan & (not other_leads), monitor)
    return linked


def _named_keys(part: Part) -> list[str]:
    names = [name for name in part.layer.frame if may_be_a_key(part, name)]
    of_a_crash = [name for name in names if has_word(name, _OF_A_CRASH)]
    others = [name for name in names if name not in of_a_crash]
    if of_a_crash:
        others = [name for name in others if not part.is_row_number(name)]
    return [*of_a_crash, *others][:_MOST_KEYS]


def _naming(our: str, their: str) -> int:
    return has_word(our, _OF_A_CRASH) + has_word(their, _OF_A_CRASH)


def _is_an_unnamed_key(main: Part, other: Part, name: str) -> bool:
    """A heading that both have, over long values that one of them never repeats."""
    taken = (*main.dating.fields, *main.roles.values())
    if name not in other.layer.frame or name in taken or has_word(name, _NOT_OF_A_CRASH):
        return False
    columns = [part.layer.frame[name].head(500).dropna() for part in (main, other)]
    if any(column.dtype.kind not in "iuO" or column.empty for column in columns):
        return False
    texts = [column.astype(str) for column in columns]
    return any(one.is_unique and one.str.contains(r"[0-9]{4}").all() for one in texts)


def _try(main: Part, other: Part, our: str, their: str) -> Link | None:
    columns = main.layer.frame[our], other.layer.frame[their]
    are_whole = all(column.dtype == "int64" for column in columns)
    keys = np.concatenate([one.to_numpy() if are_whole else _keys(one) for one in columns])
    crash, split = pd.factorize(keys)[0], len(main.layer)
    is_blank_id = crash < 0
    years = np.concatenate([main.dates.years, other.dates.years])
    if any(_starts_again(crash[side], years[side]) for side in (np.s_[:split], np.s_[split:])):
        if np.isnan(years).mean() > _FEW:
            return None
        crash = pd.factorize(crash * 10_000 + np.nan_to_num(years))[0]
    crash = pd.factorize(np.where(is_blank_id, -1 - np.arange(len(crash)), crash))[0]
    ours, theirs = crash[:split], crash[split:]
    sizes = [len(np.unique(side)) for side in (ours, theirs)]
    both, our_first, their_first = np.intersect1d(ours, theirs, return_indices=True)
    if len(both) < min(sizes) / 2 or not _dates_agree(main, our_first, other, their_first):
        return None
    # Any two tables may number their rows from 1, and a list of codes does too.
    is_plain = _naming(our, their) == 0 and not main.settings.id_field
    if is_plain and np.median([len(str(key)) for key in keys[our_first[:99]]]) < 5:
        repeats = sizes[0] < len(ours) or sizes[1] < len(theirs)
        if len(both) < max(sizes) * (0.2 if repeats else 1):
            return None
    return Link(our, their, (ours, theirs), len(both) / sizes[1])


def _keys(column: pd.Series) -> np.ndarray:
    """Such that 007, 7 and 7.0 are one id, and None is none."""
    codes, texts = distinct_texts(column)
    keys = [
        None if len(text) < 7 and is_blank(text) else text.casefold().lstrip("0") for text in texts
    ]
    return np.array(keys, dtype=object)[codes]


def _starts_again(crash: np.ndarray, years: np.ndarray) -> bool:
    """Whether ids come back in other years, as where each year's numbers start at 1."""
    return bool((pd.Series(years).groupby(crash).nunique() > 1).mean() > _FEW)


def _dates_agree(main: Part, ours: np.ndarray, other: Part, theirs: np.ndarray) -> bool:
    one, two = main.dates, other.dates
    has_days = ~np.isnat(one.days[ours]) & ~np.isnat(two.days[theirs])
    differ = np.where(
        has_days,
        one.days[ours] != two.days[theirs],
        np.abs(one.years[ours] - two.years[theirs]) > 0,
    )
    return bool(differ.mean() < 0.2)


def _rows_of(side: np.ndarray, size: int, crash: np.ndarray, nth: np.ndarray) -> np.ndarray:
    """Each crash's `nth` row of one table, or -1."""
    count = np.bincount(side, minlength=size)
    nth = nth * (count.max() > 1)
    at = np.where(nth < count[crash], (np.cumsum(count) - count)[crash] + nth, len(side))
    return np.append(np.argsort(side, kind="stable"), -1)[at]


def _taken(
    frame: pd.DataFrame, side: np.ndarray, rows: np.ndarray, crash: np.ndarray
) -> pd.DataFrame:
    """These `rows`. Where there is none, a column that never varies within a crash is repeated."""
    if (rows >= 0).all():
        return frame.iloc[rows].reset_index(drop=True)
    first = np.full(max(side.max(), crash.max()) + 1, -1)
    first[side[::-1]] = np.arange(len(side))[::-1]
    columns = {}
    for name, column in frame.items():
        codes = distinct(column)[0]
        at = first[crash] if (codes == codes[first[side]]).all() else rows
        column = column.astype({"i": "Int64", "b": "boolean"}.get(column.dtype.kind, column.dtype))
        taken = column.reindex(at).reset_index(drop=True)
        columns[name] = taken.where(taken.notna(), None) if taken.dtype == object else taken
    return pd.DataFrame(columns)


def _add_columns(frame: pd.DataFrame, added: pd.DataFrame, added_leads: bool) -> None:
    """A heading that both have is one column if they agree. If not, the crashes' own keeps it."""
    for name, column in added.items():
        ours = {one.casefold(): one for one in frame}.get(name.casefold())
        if ours is None:
            frame[name] = column
            continue
        both = frame[ours].notna() & column.notna()
        if frame[ours].dtype == column.dtype and (frame[ours][both] == column[both]).all():
            frame[ours] = frame[ours].where(frame[ours].notna(), column)
            continue
        free = next(f"{name}_{n}" for n in range(2, 999) if f"{name}_{n}" not in frame)
        frame[free], frame[ours] = (frame[ours], column) if added_leads else (column, frame[ours])


def _report(
    main: Layer, other: Layer, found: Link, unmatched: int, left_out: np.ndarray, monitor: Monitor
) -> None:
    names = {"other": other.name, "main": main.name, "field": found.theirs}
    text = tr("'{other}' was linked to '{main}' by '{field}'.").format(**names)
    if unmatched:
        text += " " + tr("Crashes that have no row in it: {count:,}.").format(count=unmatched)
    monitor.warn(text, "tables_combined")
    text = tr(
        "Rows of '{other}' whose '{field}' is not in '{main}' were left out: {count:,} in all "
        "({rows}). If those crashes belong to the study, add their file to [[more_crashes]]."
    )
    code = "links_broken" if left_out.mean() > _FEW else "rows_unused"
    other.warn(left_out, text, code, monitor, **names)
