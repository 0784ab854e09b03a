"""Which column holds the time of day."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...errors import BlackspotError
from ...monitor import Monitor
from ...tables.clocks import read_clock
from ...tables.table import Table
from ..headings import has_word, nominated, sample_rows
from .dates import CRASH_WORDS, LATER_THAN_THE_CRASH, NOT_OF_THE_CRASH

USUAL_TIMES = ("time", "crash_time", "time_hhmm", "time_of_day", "hour", "horario", "hora", "heure")
_WORDS = (
    *(*USUAL_TIMES, "hrmn", "hhmm", "hr", "uhrzeit", "zeit", "stunde", "ustunde", "saa", "muda"),
    *("ሰዓት", "ሰአት", "وقت", "datetime", "timestamp", "crashtime", "acctime", "datahora"),
)
_NOT_A_TIME_OF_DAY = (
    *("response", "duration", "elapsed", "delay", "clearance", "cleared", "closure", "travel"),
    *(
        "dispatch",
        "dispatched",
        "ambulance",
        "ems",
        "hospital",
        "zone",
        "driving",
        "per",
        "minutes",
    ),
    *("duracao", "duracion", "duree", "atendimento", "chegada", "llegada", "arrivee", "peak"),
)
_CLOCK = r"\b[0-9]{1,2}[:h][0-5][0-9]"
_ROWS_TRIED = 200


def find_time(table: Table) -> str | None:
    """The field that its name nominates and its values bear out; else the only one of times.

    The times in a column of dates count, if it is named for them too.
    """
    rows = sample_rows(len(table), _ROWS_TRIED)
    sample = Table(table.name, table.frame.iloc[rows].reset_index(drop=True))
    barred = (*NOT_OF_THE_CRASH, *LATER_THAN_THE_CRASH, *_NOT_A_TIME_OF_DAY)
    usual = [name for name in map(sample.guess, USUAL_TIMES) if name]
    named = nominated(sample, _WORDS, barred)
    named.sort(key=lambda name: not has_word(name, CRASH_WORDS))
    if found := next((name for name in (*usual, *named) if _holds_times(sample, name)), None):
        return found
    unnamed = [
        name
        for name, column in sample.frame.items()
        if _looks_like_times(column) and not has_word(name, barred) and _holds_times(sample, name)
    ]
    return unnamed[0] if len(unnamed) == 1 else next(iter(usual), None)


def _looks_like_times(column: pd.Series) -> bool:
    texts = column.dropna().head(20).astype(str) if column.dtype.kind == "O" else ()
    return len(texts) > 0 and pd.Series(texts).str.match(_CLOCK).mean() > 0.8


def _holds_times(sample: Table, name: str) -> bool:
    column, monitor = sample.frame[name], Monitor()
    try:
        hours = read_clock(sample, name, column, monitor).values
    except BlackspotError:
        return False
    known = hours[~np.isnan(hours)]
    # Codes for the parts of the day, such as 1 to 4, would pass for hours.
    are_codes = len(known) > 20 and known.max() < 10 and (known % 1 == 0).all()
    return len(known) > column.count() / 2 and not are_codes
