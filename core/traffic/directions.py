"""Directions of travel as people write them: N, NB, Northbound and Norte are one."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..tables.cells import distinct_texts, folded

DIRECTION_WORDS = ("direction", "dir", "sens", "sentido", "direccion", "direcao")
BOTH = "both"

_BOTH_WAYS = re.compile(
    r"(both|two|all)( (ways?|directions?|lanes?))?|2 (ways?|directions?|lanes?)|total|combined"
    r"|ambos( sentidos)?|deux sens|"
)
_OPPOSITES = (
    ("north n nb nord norte", "south s sb sud sur sul"),
    ("east e eb est este leste", "west w wb ouest oeste o"),
    ("northeast ne", "southwest sw"),
    ("southeast se", "northwest nw"),
    ("increasing inc crescente creciente croissant", "decreasing dec decrescente decreciente"),
    ("in", "out"),
    ("up", "down dn"),
)
_NAMES = {word: way.split()[0] for pair in _OPPOSITES for way in pair for word in way.split()}
_SIDES = {way.split()[0]: side for pair in _OPPOSITES for way, side in zip(pair, (1, -1))}


def direction_names(column: pd.Series) -> np.ndarray:
    """One name for all spellings of a direction. A blank and a total of both are `BOTH`."""
    codes, texts = distinct_texts(column)
    return np.array([_name(text) for text in texts], dtype=object)[codes]


def direction_sides(column: pd.Series) -> np.ndarray:
    """1 and -1 for opposite directions, and 0 for both. Two unknown labels are opposites."""
    names = direction_names(column)
    single = sorted(set(names) - {BOTH})
    sides = dict(zip(single, (1, -1))) if len(single) == 2 else _SIDES
    if set(single) <= set(_SIDES):
        sides = _SIDES
    return np.array([sides.get(name, 0) for name in names], dtype=int)


def _name(text: str) -> str:
    words = folded(text)
    if not words and text:  # + and -
        return text
    if _BOTH_WAYS.fullmatch(words):
        return BOTH
    bare = re.sub(r" |(bound|wards?)$", "", words)
    return _NAMES.get(bare, " ".join(text.casefold().split()))
