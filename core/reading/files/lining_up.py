"""Which column of one crash table is which of another, where their headings differ."""

from __future__ import annotations

from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from ...tables.cells import as_text, folded
from ..headings import has_word, sample_rows, words_of
from .parts import CHAINAGE, EASTING, NORTHING, ROUTE, SEVERITY, TIME, Part

_ROWS_TRIED = 300
_ALIKE, _NEARLY_ALL = 0.6, 0.8
_MOST_PAIRS = 10_000
_FILLERS = frozenset(["of", "the", "de", "do", "da", "del", "du", "la", "no", "number", "num"])
_TOTALS = ("total", "totals", "sum", "count", "rank", "crashes", "accidents", "acidentes")
_UNITS = (("mi", "mile", "miles", "milepost", "mp"), ("m", "metres", "meters"), ("ft", "feet"))


def line_up(main: Part, other: Part) -> dict[str, str]:
    """The field of `main` for each field of `other` that has one.

    By the same words, then by role, then by like words and like values, and last by values alone.
    """
    if len(main.layer) == 0:
        return {}
    ours, theirs = list(main.layer.frame), list(other.layer.frame)
    pairs: dict[str, str] = {}

    def pair(their: str | None, our: str | None) -> None:
        if their and our and their in theirs and our in ours:
            pairs[their] = our
            theirs.remove(their)
            ours.remove(our)

    for spell in (str, _joined_words, _sorted_words):
        by_spelling = {spell(name): name for name in reversed(ours)}
        for name in list(theirs):
            pair(name, by_spelling.get(spell(name)))
    if not (ours and theirs) or len(ours) * len(theirs) > _MOST_PAIRS:
        return pairs
    our_values = {name: _Values(main.layer.frame[name]) for name in ours}
    their_values = {name: _Values(other.layer.frame[name]) for name in theirs}

    if (main.has_days, len(main.dating.fields)) == (other.has_days, len(other.dating.fields)):
        for their, our in zip(other.dating.fields, main.dating.fields):
            pair(their, our)
    for role, our in main.roles.items():
        their = other.roles.get(role, "")
        is_free = their in theirs and our in ours
        if is_free and _can_share(role, their, our, their_values[their], our_values[our]):
            pair(their, our)

    # A place or a date that its role did not match is in another unit, CRS or form.
    ours = [name for name in ours if name not in (*main.place_fields, *main.dating.fields)]
    theirs = [name for name in theirs if name not in (*other.place_fields, *other.dating.fields)]
    scores = {
        (their, our): _likeness(their, our, their_values[their], our_values[our])
        for their in theirs
        for our in ours
    }
    for their, our in sorted(scores, key=scores.__getitem__, reverse=True):
        if scores[their, our] == 0 or their not in theirs or our not in ours:
            continue
        rivals = [scores[their, one] for one in ours if one != our]
        rivals += [scores[one, our] for one in theirs if one != their]
        if scores[their, our] > 1.2 * max(rivals, default=0):
            pair(their, our)
    return pairs


def are_alike(main: Part, other: Part, pairs: dict[str, str]) -> bool:
    """Whether `other` has more rows of the same kind, and is not notes, codes or totals."""
    widths = [len(part.layer.frame.columns) for part in (main, other)]
    if len(pairs) == max(widths):
        return True
    if main.is_placed != other.is_placed:
        shares_place = any(name in pairs for name in other.place_fields) or any(
            name in pairs.values() for name in main.place_fields
        )
        return shares_place and len(pairs) >= _ALIKE * max(widths)
    if not main.is_placed:
        # Tables of vehicles and of people share their ids and their year.
        return len(pairs) >= max(_NEARLY_ALL * min(widths), max(widths) / 2)
    if other.is_asked_for:
        return (main.has_days and other.has_days) or len(pairs) >= _ALIKE * min(widths)
    are_dated = [bool(part.dating.date or part.dating.named_year) for part in (main, other)]
    if any(has_word(name, _TOTALS) for name in other.layer.frame if name not in pairs):
        return False
    is_as_exact = are_dated[0] == are_dated[1] and other.has_days >= main.has_days
    enough = _ALIKE * (min(widths) if main.has_days else max(widths))
    return is_as_exact and len(pairs) >= enough


class _Values:
    """A sample of a column, as numbers if it is nothing else, and as words."""

    def __init__(self, column: pd.Series) -> None:
        cells = column.iloc[sample_rows(len(column), _ROWS_TRIED)].dropna()
        self.numbers = cells.to_numpy(dtype=float) if column.dtype.kind in "iuf" else None
        self.words = pd.Series([folded(as_text(cell)[:60]) for cell in cells], dtype=object)

    def shared(self, other: _Values) -> float:
        """The lesser share of each one's values that the other has too."""
        if self.words.empty or other.words.empty:
            return 0
        return min(self.words.isin(other.words).mean(), other.words.isin(self.words).mean())

    def is_on_the_scale_of(self, other: _Values, factor: float) -> bool:
        if self.numbers is None or other.numbers is None:
            return True
        sizes = [
            np.median(np.abs(one[one != 0])) for one in (self.numbers, other.numbers) if one.any()
        ]
        return len(sizes) < 2 or max(sizes) < factor * min(sizes)


def _can_share(role: str, their: str, our: str, theirs: _Values, ours: _Values) -> bool:
    if role == CHAINAGE:
        is_one_unit = all(has_word(their, unit) == has_word(our, unit) for unit in _UNITS)
        return is_one_unit and theirs.is_on_the_scale_of(ours, 50)
    if role in (EASTING, NORTHING):
        return theirs.is_on_the_scale_of(ours, 3)
    return role in (ROUTE, SEVERITY, TIME) or (theirs.numbers is None) == (ours.numbers is None)


def _likeness(their: str, our: str, theirs: _Values, ours: _Values) -> float:
    """0 for columns that cannot be taken for one another."""
    if (theirs.numbers is None) != (ours.numbers is None) or not theirs.is_on_the_scale_of(
        ours, 10
    ):
        return 0
    one, other = (set(words_of(name)) - _FILLERS for name in (their, our))
    spelling = SequenceMatcher(None, _joined_words(their)[:60], _joined_words(our)[:60]).ratio()
    is_part = bool(one and other) and (one <= other or other <= one)
    # vehicle_1 is not vehicle_2, however like they are.
    numbers = [{word for word in words if word.isdigit()} for words in (one, other)]
    if all(numbers) and numbers[0] != numbers[1]:
        return 0
    shared = theirs.shared(ours)
    if is_part or spelling > 0.85:
        return 1 + spelling + shared
    # Any two columns of small numbers, or of yes and no, share their values.
    are_words = theirs.numbers is None and theirs.words.str.len().mean() > 3
    return shared if are_words and shared > 0.7 else 0


def _joined_words(name: str) -> str:
    return "".join(words_of(name))


def _sorted_words(name: str) -> str:
    return " ".join(sorted(set(words_of(name)) - _FILLERS)) or name
