"""The table that is exported.

A line above the headings would stop scripts and QGIS from reading the file as a table, and would
be lost when rows are copied. So the verdict is the first column, and is in every row.
"""

from __future__ import annotations

from itertools import count

import numpy as np
import pandas as pd

from ...core.checks.carrying import hand_on
from ...core.checks.findings import FINDINGS
from ...core.monitor import Monitor
from .banner import verdict_words
from .ranking import Ranking


def exported(ranking: Ranking, rows: np.ndarray) -> pd.DataFrame:
    """`verdict`, then the section's own `doubts` in words, then the layer's fields."""
    frame, verdict = ranking.frame.iloc[rows].copy(), ranking.verdict
    if verdict is not None and verdict.doubts:
        # A file keeps no lineage, so a doubt that an edit has raised must go with it as a code.
        current = hand_on(ranking.table, Monitor(inherited=list(verdict.findings)))
        frame[ranking.table.find(FINDINGS) or FINDINGS] = current.frame[FINDINGS].iloc[rows]
    _, headline, reason = verdict_words(verdict)
    doubts = [text or None for text in ranking.cautions[rows]]
    frame.insert(0, _free_name("doubts", frame), doubts)
    frame.insert(0, _free_name("verdict", frame), f"{headline} {reason}")
    return frame


def _free_name(name: str, frame: pd.DataFrame) -> str:
    taken = {other.casefold() for other in frame}
    names = (f"{name}_{number}" if number else name for number in count())
    return next(one for one in names if one not in taken)
