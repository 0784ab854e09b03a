"""Which column of a crash table is its chainage, and in which unit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...i18n import tr
from ...tables import usual_names
from ...tables.chainage import parse_chainage
from ...tables.numbers import Parsed
from ...tables.table import Table
from ...units import STATED_UNITS, Unit
from ..headings import has_word, nominated, sample_rows, words_of
from .limits import CHAINAGE_WORDS, kilometres, numbers
from .offsets import are_whole, could_be_offsets, post_and_offset

_NOT_CHAINAGE = (
    *("speed", "limit", "h", "hr", "hour", "per", "police", "code", "office", "mortem", "length"),
    *("offset", "visibility", "hospital"),
)
_DISTANCE_WORDS = ("distance", "distancia", "dist", "nearest")
_AWAY_WORDS = ("from", "to", "desde", "hasta", "depuis")
_WRITTEN_AS_CHAINAGE = r"(?i)\D{0,8}\d+ ?\+ ?\d|(?:km|pk|mp|ch)[.: ]{1,2}\d"
_OFFSET_WORDS = ("offset", "abscisse", "abs", "distance", "distancia", "metres", "meters", "metros")
_OFFSET_WORDS_BESIDE = (*_OFFSET_WORDS, "dist", "plus", "decalage", "m")
_NEAR_KM, _CLOSE_KM = 0.5, 0.1
_HECTOMETRE_KM = 0.1
FEWEST_TO_COMPARE = 5


@dataclass(frozen=True)
class Chainage:
    """One way to read it: a column, perhaps with the `offset` from its post in another.

    Its values are multiplied by `scale`, for a unit that cannot be chosen.
    """

    field: str
    unit: Unit = Unit.KILOMETRES
    offset: str | None = None
    scale: float = 1.0

    @property
    def fields(self) -> list[str]:
        return list(filter(None, [self.field, self.offset]))

    @property
    def unit_word(self) -> str:
        return self.unit.word if self.scale == 1 else tr("hundreds of metres")

    def read(self, table: Table) -> Parsed:
        with table.reading(self.field):
            return parse_chainage(self._column(table.frame), self.unit)

    def sampled(self, table: Table) -> np.ndarray:
        """In km, for `sample_rows`."""
        return kilometres(
            self._column(table.frame[self.fields].iloc[sample_rows(len(table))]), self.unit
        )

    def _column(self, frame: pd.DataFrame) -> pd.Series:
        column = frame[self.field]
        if self.offset:
            return post_and_offset(column, numbers(frame[self.offset]))
        return column if self.scale == 1 else pd.Series(kilometres(column, self.unit) * self.scale)


def named_columns(table: Table) -> list[str]:
    """The columns that their headings, or values such as 12+345, nominate, the likeliest first."""
    sample = table.frame.iloc[sample_rows(len(table), 200)]
    written_so = [
        name
        for name, column in sample.items()
        if column.dtype == object and column.map(str).str.match(_WRITTEN_AS_CHAINAGE).mean() > 0.3
    ]
    usual = table.guess(*usual_names.CHAINAGE)
    named = [name for name in _nominated(table) if not is_a_distance(name)]
    others = [name for name in (*named, *written_so) if _could_be_chainage(sample[name])]
    return list(dict.fromkeys(filter(None, [usual, *others])))


def distance_columns(table: Table) -> list[str]:
    """Such as 'km from Addis', which is a chainage only if the road is numbered from there."""
    sample = table.frame.iloc[sample_rows(len(table), 200)]
    return [n for n in _nominated(table) if is_a_distance(n) and _could_be_chainage(sample[n])]


def is_a_distance(heading: str) -> bool:
    """As 'km to town' is, but not 'from km' or 'km from'."""
    words = words_of(heading)
    return has_word(heading, _DISTANCE_WORDS) or any(
        word in _AWAY_WORDS and not has_word(place, CHAINAGE_WORDS)
        for word, place in zip(words, words[1:])
    )


def readings(
    table: Table, fields: Sequence[str], units: Sequence[Unit] = STATED_UNITS
) -> Iterator[Chainage]:
    """Each field with its offset column, if it may have one, and then alone, in each unit."""
    for field in fields:
        offset = _offset_column(table, field)
        for unit in units:
            if offset and unit is not Unit.METRES:
                yield Chainage(field, unit, offset)
            yield Chainage(field, unit)
        if len(units) > 1:
            yield Chainage(field, scale=_HECTOMETRE_KM)


@dataclass(frozen=True)
class Agreement:
    """Of the `compared` crashes that have both, the shares whose chainage is `near` that of their
    coordinates (500 m, or the rounding if that is more) and `close` to it (100 m)."""

    compared: int
    near: float
    close: float

    @property
    def is_proof(self) -> bool:
        return self.compared >= FEWEST_TO_COMPARE and self.near >= 0.7

    @property
    def score(self) -> float:
        """Rounded, so that of two nearly equal readings the likelier one stays."""
        return round(25 * (self.near + self.close)) if self.is_proof else 0


def agreement(km: np.ndarray, unit: Unit, *by_coordinates: np.ndarray) -> Agreement:
    """`by_coordinates` has each chainage that the coordinates may mean, and the nearest counts."""
    apart = np.abs(np.array(by_coordinates) - km).min(axis=0)
    known = np.isfinite(apart)
    if not known.any():
        return Agreement(0, 0.0, 0.0)
    near = are_near(km[known], km[known] + apart[known], unit)
    # A column that hardly varies agrees with any crashes that all lie in one place.
    spread = np.ptp(km[known][near]) if near.any() else 0
    close = float(np.mean(apart[known] <= _CLOSE_KM))
    return Agreement(int(known.sum()), float(near.mean()) if spread > 2 else close, close)


def are_near(km: np.ndarray, by_coordinates: np.ndarray, unit: Unit) -> np.ndarray:
    """Within 500 m, or for a whole post within the way to the next."""
    posts = km / unit.post_km
    is_whole = np.abs(posts - posts.round()) < 1e-6
    return np.abs(km - by_coordinates) <= np.where(is_whole, unit.post_km + _CLOSE_KM, _NEAR_KM)


def _nominated(table: Table) -> list[str]:
    return nominated(table, CHAINAGE_WORDS, _NOT_CHAINAGE)


def _could_be_chainage(sample: pd.Series) -> bool:
    """Numbers that are not a few small codes, as under 'lamp post' or 'post crash fire'."""
    values = numbers(sample)
    values = values[np.isfinite(values)]
    are_codes = len(values) >= 10 and are_whole(values) and len(set(values)) <= 3
    return len(values) > 0 and not (are_codes and values.min() <= 1)


def _offset_column(table: Table, post: str) -> str | None:
    """Beside whole posts, a column named as an offset or after the post, such as pr and pr1."""
    sample = table.frame.iloc[sample_rows(len(table), 200)]
    if not are_whole(numbers(sample[post])):
        return None
    names = list(table.frame)
    for at, name in enumerate(names):
        words = words_of(name)
        is_sequel = words[:-1] == words_of(post) and words[-1:] in (["1"], ["2"])
        is_bare = len(words) == 1 and has_word(name, _OFFSET_WORDS)
        is_beside = at == names.index(post) + 1 and has_word(name, _OFFSET_WORDS_BESIDE)
        # 'offset_m' is the distance from the road in our own located crashes.
        is_named = name not in (post, "offset_m") and (is_sequel or is_bare or is_beside)
        if is_named and could_be_offsets(numbers(sample[name])):
            return name
    return None
