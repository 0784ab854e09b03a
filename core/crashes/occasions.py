"""When and where each row of a crash table happened, as far as telling crashes apart needs.

The fields that place the crashes are settled later, against the roads. Here every column that its
heading offers as a place has a say, since rows of one crash agree in all of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import opens_block
from ..errors import BlackspotError
from ..layer import Layer
from ..reading.headings import words_of
from ..reading.location.chainage import named_columns
from ..reading.records.crash_words import (
    CRASH,
    LINKS,
    NUMBER,
    PERSON,
    ROAD_USER,
    VEHICLE,
    other_words,
    word_set,
)
from ..tables.cells import distinct, folded, is_blank
from ..tables.chainage import parse_chainage
from ..tables.coordinates import parse_coordinates
from ..tables.dates import Dates
from ..tables.numbers import Parsed
from ..tables.table import Table
from ..tables.times import parse_hours
from ..units import Unit

_PLAIN = {*CRASH, *LINKS, *NUMBER, *word_set("id name code nom nombre nome police ref")}
_OF_A_PARTY = PERSON | ROAD_USER | VEHICLE
_AXES = word_set(
    "longitude lon long lng longitud latitude lat latitud easting northing x y xcoord ycoord"
)
_COORDINATE = {*_AXES, *word_set("coord cord coordinate gps utm osgr wgs dd location sms")}
_NAMED_PLACE = word_set(
    """route road highway corridor street location place site section seg segment link station
    district county town village municipality rodovia br trecho local municipio carretera ruta
    via lugar tramo lieu commune strasse barabara rte hwy corr estrada voie axe woreda መንገድ"""
)
_CLOCK = word_set("time hour hhmm hrs hora horario heure uhrzeit saa")
_STAMP = word_set("date datetime timestamp data fecha")
_PART_OF_YEAR = word_set("date month day week weekday mois jour mes dia semana data fecha monat")

# Rows that are farther apart than about 500 m are not one crash, whatever their id.
_FAR_M, _FAR_DEGREES, _FAR_POSTS = 500.0, 0.005, 0.5
_MOST_POSTS = 5_000
_NEARLY_ALL = 0.98
_SHARE_AT_MIDNIGHT = 0.01
# Where the id cannot be trusted, a tenth of that is enough.
_NEAR = 0.1


@dataclass(frozen=True, eq=False)
class Occasions:
    """Each array has a float for each row of `table`, NaN where the row does not say."""

    table: Table
    days: np.ndarray
    years: np.ndarray
    date_field: str | None

    @staticmethod
    def of(table: Table, dates: Dates, date_field: str | None) -> Occasions:
        days = np.where(np.isnat(dates.days), np.nan, dates.days.astype(np.int64))
        return Occasions(table, days, dates.years, date_field)

    def take(self, rows: np.ndarray) -> Occasions:
        """`rows` are in order, with none twice."""
        if len(rows) == len(self.table):
            return self
        table = self.table if isinstance(self.table, Layer) else Layer("", self.table.frame)
        return replace(self, table=table.take(rows), days=self.days[rows], years=self.years[rows])

    @cached_property
    def has_days(self) -> bool:
        return bool(2 * np.isfinite(self.days).sum() > len(self.days))

    @cached_property
    def dates(self) -> list[np.ndarray]:
        """The year and the day, or else whatever the table says of the month or the weekday."""
        parts = [] if self.has_days else self._headed(_PART_OF_YEAR)
        return _known([self.years, self.days, *(labels(self.table.frame[n]) for n in parts)])

    @cached_property
    def clock(self) -> list[np.ndarray]:
        """The time of day, if there is one."""
        names = self._headed(_CLOCK, also={"day"})
        stamps = filter(None, [self.date_field, *self._headed(_STAMP, also=_CLOCK)])
        names += [name for name in dict.fromkeys(stamps) if _may_hold_times(self.table.frame[name])]
        hours = [self._parsed(name, parse_hours) for name in names]
        return _known(map(self._without_default_midnight, hours))[:1]

    @cached_property
    def names(self) -> list[np.ndarray]:
        """Routes, police stations and other places that have names."""
        return _known(labels(self.table.frame[name]) for name in self._headed(_NAMED_PLACE))

    @cached_property
    def positions(self) -> list[tuple[np.ndarray, float]]:
        """Chainages and coordinates, each with the difference that is far in its own unit."""
        axes = [
            self._parsed(name, parse_coordinates)
            for name in self.table.frame
            if not _AXES.isdisjoint(words_of(name))
            and all(word.isdigit() for word in other_words(name, _COORDINATE | _PLAIN))
        ]
        if isinstance(self.table, Layer) and self.table.has_points:
            axes += list(self.table.point_xy().T)
        axes = _known(np.where(axis == 0, np.nan, axis) for axis in axes)
        chainages = _known(
            self._parsed(name, lambda column: parse_chainage(column, Unit.KILOMETRES))
            for name in named_columns(self.table)
            if _OF_A_PARTY.isdisjoint(words_of(name))
        )
        return [
            *((one, _FAR_M if np.nanmedian(abs(one)) > 360 else _FAR_DEGREES) for one in axes),
            *(
                (one, _FAR_M if np.nanmedian(one) > _MOST_POSTS else _FAR_POSTS)
                for one in chainages
            ),
        ]

    @cached_property
    def when(self) -> np.ndarray:
        """A number for each date, and -1 for a row with none."""
        return _joint_if_known(self.dates, len(self.table))

    @cached_property
    def where(self) -> np.ndarray:
        """A number for each place, and -1 for a row with none. A route alone is no place."""
        positions = [values for values, _ in self.positions]
        place = _joint_if_known(positions or self.names, len(self.table))
        # A second entry may lack the coordinates, so a full column that is as fine serves alone.
        full = [values for values in positions if np.isfinite(values).mean() > _NEARLY_ALL]
        if 0 < len(full) < len(positions):
            by_full = _joint_if_known(full, len(self.table))
            place = by_full if 2 * by_full.max() >= place.max() else place
        return np.where(place < 0, -1, joint([place, *self.names]))

    def split(self, group: np.ndarray, strictly: bool) -> np.ndarray:
        """The groups, parted wherever their rows are on other dates or far apart.

        The rows of a crash may name two roads or give each vehicle's own position, so a name, a
        time or a short distance parts them only `strictly`.
        """
        for values in (*self.dates, *(self.clock + self.names if strictly else ())):
            group = _parted(group, values, 0)
        for values, far in self.positions:
            group = _parted(group, values, far * _NEAR if strictly else far)
        return group

    def _headed(self, words: frozenset[str], also: Iterable[str] = ()) -> list[str]:
        """The fields whose headings say nothing else: "Road name", but not "Road user"."""
        allowed = {*words, *also, *_PLAIN}
        return [
            name
            for name in self.table.frame
            if not words.isdisjoint(words_of(name)) and not other_words(name, allowed)
        ]

    def _without_default_midnight(self, hours: np.ndarray) -> np.ndarray:
        """Midnight on many of the days stands for a missing time."""
        moments = pd.unique(self.days * 24 + hours)
        is_default = np.count_nonzero(moments % 24 == 0) > _SHARE_AT_MIDNIGHT * len(moments)
        return np.where(is_default & (hours == 0), np.nan, hours)

    def _parsed(self, name: str, parse: Callable[[pd.Series], Parsed]) -> np.ndarray:
        try:
            return parse(self.table.frame[name]).values
        except BlackspotError:
            return np.full(len(self.table), np.nan)


def labels(column: pd.Series) -> np.ndarray:
    """A number for each value, whatever its case or spacing, and NaN for a blank."""
    codes, values = distinct(column)
    texts = [None if is_blank(str(value)) else folded(str(value)) for value in values]
    numbers = pd.factorize(np.array(texts, dtype=object))[0]
    return np.where(numbers < 0, np.nan, numbers)[codes]


def joint(arrays: Iterable[np.ndarray]) -> np.ndarray:
    """A number for each combination of values, in the order of first rows. NaN equals NaN."""
    first, *others = (pd.factorize(values)[0] + 1 for values in arrays)
    for codes in others:
        first = pd.factorize(first * (len(codes) + 1) + codes)[0]
    return first if others else pd.factorize(first)[0]


def repeats(codes: np.ndarray) -> int:
    """How many rows have the code of an earlier one."""
    return len(codes) - len(pd.unique(codes))


def pairs(*arrays: np.ndarray) -> float:
    """How many pairs of rows agree in all the arrays."""
    sizes = np.bincount(joint(arrays)).astype(float)
    return float(sizes @ (sizes - 1) / 2)


def _known(arrays: Iterable[np.ndarray]) -> list[np.ndarray]:
    return [values for values in arrays if np.isfinite(values).any()]


def _joint_if_known(arrays: list[np.ndarray], rows: int) -> np.ndarray:
    if not arrays:
        return np.full(rows, -1)
    return np.where(np.isfinite(arrays).any(axis=0), joint(arrays), -1)


def _may_hold_times(column: pd.Series) -> bool:
    sample = column.head(1000).dropna().astype(str)
    return column.dtype.kind == "M" or bool(sample.str.contains(r"\d[:h]\d\d").any())


def _parted(group: np.ndarray, values: np.ndarray, gap: float) -> np.ndarray:
    """The groups, parted at each step of more than `gap` in their sorted values.

    A row with no value goes with the nearest row of its group that has one.
    """
    known, example = np.isfinite(values), np.zeros(len(group))
    example[group[known]] = values[known]
    differs = known & (np.abs(values - example[group]) > gap / 2)
    if not differs.any():
        return group
    rows = np.flatnonzero(np.bincount(group, differs)[group])
    source = rows
    if not known[rows].all():
        with_value = pd.Series(np.where(known[rows], rows, np.nan)).groupby(group[rows])
        before, after = with_value.ffill().to_numpy(), with_value.bfill().to_numpy()
        is_after = np.isnan(before) | (after - rows < rows - before)
        source = np.where(is_after, after, before).astype(np.int64)
    order = np.lexsort((values[source], group[rows]))
    opens = opens_block(group[rows[order]])
    opens[1:] |= np.diff(values[source[order]]) > gap
    parted = group.copy()
    parted[rows[order]] = len(group) + np.cumsum(opens)
    return pd.factorize(parted)[0]
