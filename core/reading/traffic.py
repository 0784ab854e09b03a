"""Which column of a road layer holds its traffic."""

from __future__ import annotations

from datetime import date

import numpy as np

from ..arrays import ratio
from ..checks.quantities import DAILY_TRAFFIC, PART_OF_TRAFFIC, TRAFFIC_WORDS
from ..checks.values import is_plausible_traffic
from ..tables.numbers import parse_numbers
from ..tables.table import Table
from .headings import has_word, nominated, sample_rows, words_of

_DAILY_WORDS = (*DAILY_TRAFFIC, "all motor vehicles")
_NOT_ALL_TRAFFIC = (
    *PART_OF_TRAFFIC,
    *("combination", "sv", "lkw", "vkt", "vmt", "hour", "hourly", "future", "forecast", "design"),
    *("id", "station", "site", "source", "year"),
)
_CAR_UNITS = ("pcu", "pce", "uvp")
_LARGEST_PART = 0.7


def traffic_column(roads: Table) -> str | None:
    """The likeliest that is no mere part of another, as one direction or one kind of vehicle is.

    Of several that differ only in their year, the fullest and then the latest.
    """
    named = nominated(roads, (*_DAILY_WORDS, *TRAFFIC_WORDS, "volume"), _NOT_ALL_TRAFFIC)
    likely = [name for name in named if is_plausible_traffic(roads, name)]
    likely = [name for name in likely if _is_counted(name)] or likely
    daily = [name for name in likely if has_word(name, _DAILY_WORDS)]
    likely = [name for name in daily if not _is_part(roads, name, daily)] or likely
    alike = [name for name in likely if _without_year(name) == _without_year(likely[0])]
    filled = roads.frame[alike].notna().mean().round(1)
    return max(alike, key=lambda name: (filled[name], name), default=None)


def _is_counted(heading: str) -> bool:
    """Whether it is neither in car units nor of a year that is yet to come."""
    years = [int(word) for word in words_of(heading) if word.isdecimal() and len(word) == 4]
    return not has_word(heading, _CAR_UNITS) and max(years, default=0) <= date.today().year


def _is_part(roads: Table, name: str, among: list[str]) -> bool:
    sample = roads.frame.iloc[sample_rows(len(roads))]

    def values(field: str) -> np.ndarray:
        return parse_numbers(sample[field], thousands=True).values

    for other in among:
        if _without_year(other) != _without_year(name):
            shares = ratio(values(name), values(other))
            shares = shares[shares > 0]
            if len(shares) and np.median(shares) < _LARGEST_PART:
                return True
    return False


def _without_year(heading: str) -> list[str]:
    return [word for word in words_of(heading) if not word.isdecimal()]
