"""Cells such as 7%, which mean 7 to a field of percentages and 0.07 to any other.

A column keeps its signs, as text, until its name or its use says which. So no later step, and no
format that it passes through, can make it a hundred times too large or too small.
"""

from __future__ import annotations

import re

import numpy as np

from .cells import name_words

SIGNS = "%％٪"

_IN_PERCENT = re.compile(r"\b(pct|perc|percent|percentage|grade|gradient|intsec)\d*\b")
# Shares from 0 to 1 here, even under a header such as "Superelevation (%)".
_SHARE = re.compile(r"\b(superelev\w*|super var|e|cant|crossfall|banking|share|cmf|factor)\b")


def percent_text(share: float) -> str:
    """A spreadsheet's 0.07 as the 7% that it shows, with every digit that it holds."""
    digits = np.format_float_positional(100 * share, 15, fractional=False, trim="-")
    return digits.removesuffix(".") + "%"  # numpy 1.20 leaves the point after rounding.


def has_sign(cells: np.ndarray) -> np.ndarray:
    ends = tuple(SIGNS)
    return np.array([isinstance(c, str) and c.rstrip().endswith(ends) for c in cells], dtype=bool)


def without_sign(texts: np.ndarray) -> np.ndarray:
    return np.array([text.rstrip()[:-1] for text in texts], dtype=object)


def names_a_percentage(name: str) -> bool:
    """Whether a field of this name holds 7 for 7%."""
    words = name_words(re.sub(f"[{SIGNS}]", " pct ", name))
    return bool(_IN_PERCENT.search(words)) and not _SHARE.search(words)


def names_a_scale(name: str) -> bool:
    """Whether a field's name says if it holds percentages or shares."""
    return names_a_percentage(name) or bool(_SHARE.search(name_words(name)))
