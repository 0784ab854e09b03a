"""Columns that their headings nominate for a role. Their values must then bear it out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..tables.cells import name_words
from ..tables.table import Table

SAMPLE_ROWS = 2_000


def words_of(heading: str) -> list[str]:
    """Without case or accents. TYC_AADT, aadt2019 and driverAge are two words each."""
    return re.findall(r"\d+|[^\d\s]+", name_words(heading))


def has_word(heading: str, phrases: Iterable[str]) -> bool:
    """Whether a phrase stands in the heading as whole words."""
    spaced = f" {' '.join(words_of(heading))} "
    return any(f" {' '.join(words_of(phrase))} " in spaced for phrase in phrases)


def nominated(table: Table, phrases: Sequence[str], unless: Iterable[str] = ()) -> list[str]:
    """The fields whose headings hold one of `phrases` and none of `unless`, the likeliest first.

    A heading that is nothing but the phrase comes before a longer one, then the order of
    `phrases` counts, and then the heading's length.
    """
    wanted, barred = [words_of(phrase) for phrase in phrases], list(unless)
    ranks = {}
    for name in table.frame:
        words = words_of(name)
        whole = [(0, at) for at, one in enumerate(wanted) if "".join(one) == "".join(words)]
        inside = [(1, at) for at, one in enumerate(wanted) if _is_inside(one, words)]
        if whole or (inside and not has_word(name, barred)):
            ranks[name] = (*(whole or inside)[0], len(words))
    return sorted(ranks, key=ranks.__getitem__)


def sample_rows(count: int, most: int = SAMPLE_ROWS) -> np.ndarray:
    """The rows on which candidates are tried: the same on every run, and from all over the table.

    They are not evenly spaced, since a table may repeat with any period.
    """
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def _is_inside(phrase: list[str], words: list[str]) -> bool:
    return any(words[at : at + len(phrase)] == phrase for at in range(len(words)))
