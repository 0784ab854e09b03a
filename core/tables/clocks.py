"""Times that need more than their digits: AM and PM, and hours counted from 6 o'clock.

In Ethiopia and in Swahili, 1 o'clock is 07:00 or 19:00.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..i18n import tr
from ..monitor import Monitor
from .cells import as_text, distinct_texts, folded, plain
from .numbers import Parsed
from .table import Table
from .times import parse_hours

# The hours from and to which each word is used.
_WESTERN_WORDS = {
    "am|a m": (0, 12),
    "pm|p m": (12, 24),
    "morning|manha|manana|matin": (1, 12),
    "afternoon|tarde|apres midi": (12, 20),
    "evening|soir": (16, 24),
    "day|daytime|daylight": (6, 18),
    "night|noite|noche|nuit|dark": (18, 6),
}
_SIX_WORDS = {
    "alfajiri|ንጋት|ከንጋቱ": (3, 7),
    "asubuhi|tewat|ጠዋት|ጧት|ጥዋት|ከጠዋቱ|ከጧቱ|ረፋድ|ከረፋዱ": (5, 12),
    "mchana|ken|ቀን|ከቀኑ": (6, 18),
    "alasiri|keseat|ከሰዓት|ከሰአት": (12, 18),
    "jioni|mata|ማታ|ምሽት|ከምሽቱ": (16, 24),
    "usiku|lelit|ሌሊት|ለሊት|ከሌሊቱ|ከለሊቱ": (18, 6),
}
_SPANS = np.array([*_WESTERN_WORDS.values(), *_SIX_WORDS.values()])
_PART = {w: at for at, ws in enumerate([*_WESTERN_WORDS, *_SIX_WORDS]) for w in ws.split("|")}
_WORD = re.compile(rf"(?<![^\W\d])(?:{'|'.join(_PART)})(?!\w)")
_NO_PART = -1
_SWAHILI_HOURS = dict(
    zip(
        [
            "kumi na moja",
            "kumi na mbili",
            "moja",
            "mbili",
            "tatu",
            "nne",
            "tano",
            "sita",
            "saba",
            "nane",
            "tisa",
            "kumi",
        ],
        (11, 12, *range(1, 11)),
    )
)
_SWAHILI_HOUR = re.compile(rf"saa ({'|'.join(_SWAHILI_HOURS)})\b( na nusu| na robo| kasoro ?robo)?")
_SWAHILI_MINUTES = {"": 0, "nanusu": 30, "narobo": 15, "kasororobo": -15}
# The % of crashes in each hour from midnight: a rounded shape, recalled and unchecked.
_USUAL_PCT = np.ravel(
    [[2, 2, 2, 1.5, 1.5, 2], [3, 5, 5, 4.5, 4.5, 5], [5, 5.5, 6, 6.5, 7, 7], [6.5, 5, 4, 4, 3, 2.5]]
)
_MISFIT = 0.02
# The natural logarithm of the likelihood ratio that overturns the expected clock.
_DECISIVE = 10
_FEWEST_TIMES = 50


def read_clock(table: Table, name: str, column: pd.Series, monitor: Monitor) -> Parsed:
    """As `parse_hours`, with any word for the part of the day, in the cell or in another column."""
    column, part = _without_words(column)
    parsed = parse_hours(column)
    hours = parsed.values
    known = hours[~np.isnan(hours)]
    if len(known) == 0:
        return parsed
    is_twelve_hour = np.mean(known >= 13) < 0.02
    if is_twelve_hour and (part == _NO_PART).all():
        part = _parts_in_a_column(table, name, monitor)
    worded = (part != _NO_PART) & (hours < 13)
    if worded.any():
        hours = np.where(is_twelve_hour, np.nan, hours)
        hours[worded], is_from_six = _with_words(parsed.values[worded], part[worded])
    elif is_twelve_hour:
        if len(known) < _FEWEST_TIMES or len(set(np.floor(known)) - {0}) < 12:
            return parsed
        text = tr(
            "The times in '{field}' run from 1 to 12 with no AM or PM, so day cannot be told from "
            "night. They are taken as unknown."
        )
        monitor.warn(text.format(field=name), "times_unknown", len(known))
        return Parsed(np.full(len(hours), np.nan), parsed.unreadable)
    elif is_from_six := _is_six_hours_behind(known):
        hours = (hours + 6) % 24
    if is_from_six:
        text = tr(
            "The times in '{field}' count the hours from 6 o'clock, as in Ethiopia and in Swahili. "
            "They were converted: 1 in the morning is 07:00."
        )
        monitor.warn(text.format(field=name), "time_converted")
    return Parsed(hours, parsed.unreadable)


def _without_words(column: pd.Series) -> tuple[pd.Series, np.ndarray]:
    """The times in figures, and each one's part of the day. `parse_hours` reads AM and PM."""
    part = np.full(len(column), _NO_PART)
    if column.dtype.kind != "O":
        return column, part
    tried = column.dropna().iloc[:: len(column) // 500 + 1]
    if not any(_part_of(as_text(cell)) > _PART["pm"] for cell in tried):
        return column, part
    codes, texts = distinct_texts(column)
    figures = pd.Series(np.array(list(map(_figures, texts)), dtype=object)[codes], dtype=object)
    return figures, np.array(list(map(_part_of, texts)))[codes]


def _part_of(text: str) -> int:
    found = _WORD.search(folded(text[:60]))
    return _PART[found[0]] if found else _NO_PART


def _figures(text: str) -> str:
    if spelt := _SWAHILI_HOUR.search(folded(text[:60])):
        past = _SWAHILI_MINUTES[(spelt[2] or "").replace(" ", "")]
        return "{}:{:02}".format(*divmod(60 * _SWAHILI_HOURS[spelt[1]] + past, 60))
    if _part_of(text) == _NO_PART:
        return text
    bare = plain(text[:60]).replace("፡", ":")
    found = re.search(r"([0-9]{1,2})[:.h]([0-9]{2})(?![.0-9])", bare) or re.search(
        r"(?<![0-9/.-])([0-9]{1,2})([0-9]{2})?(?![0-9/-])", bare
    )
    return f"{found[1]}:{found[2] or '00'}" if found else text


def _parts_in_a_column(table: Table, name: str, monitor: Monitor) -> np.ndarray:
    """From the column of AM and PM, or else from the first of words such as day and night."""
    found = []
    for other, column in table.frame.items():
        tried = column.dropna().head(50) if column.dtype.kind == "O" and other != name else ()
        words = [folded(as_text(cell)[:30]) for cell in tried]
        if sum(word in _PART for word in words) > 0.8 * len(words):
            found.append((not {"am", "pm", "a m", "p m"} & set(words), other))
    if not found:
        return np.full(len(table), _NO_PART)
    _, other = min(found, key=lambda pair: pair[0])
    monitor.info(tr("'{field}' says which half of the day each time is in.").format(field=other))
    codes, texts = distinct_texts(table.frame[other])
    return np.array(list(map(_part_of, texts)))[codes]


def _with_words(hours: np.ndarray, part: np.ndarray) -> tuple[np.ndarray, bool]:
    """The hours on the clock under which they best suit their words and the usual pattern.

    The words' language says which clock to expect. Also whether that is the one from 6 o'clock.
    """
    start, end = _SPANS[part].T
    length = (end - start - 1) % 24 + 1
    readings, scores = [], []
    for lead in (0, 6):
        either = (hours % 12 + lead + np.array([[0], [12]])) % 24
        into = (either - start) % 24
        beyond = np.where(into < length, -1, np.minimum(into - length, 24 - into))
        readings.append(np.where(beyond[0] <= beyond[1], *either))
        misfits = np.count_nonzero(beyond.min(axis=0) >= 1)
        scores.append(_log_likelihood(readings[-1]) + misfits * np.log(_MISFIT))
    if np.mean(part >= len(_WESTERN_WORDS)) > 0.5:
        is_from_six = scores[0] - scores[1] < _DECISIVE
    else:
        # Crashes of one kind, as with animals or drink, have a pattern of their own.
        is_from_six = scores[1] - scores[0] > _DECISIVE and _suits_the_pattern(readings[1])
    return readings[int(is_from_six)], bool(is_from_six)


def _is_six_hours_behind(hours: np.ndarray) -> bool:
    """Whether crashes are few from 18:00 to midnight as written, and usual six hours on."""
    shifted = (hours + 6) % 24
    gain = _log_likelihood(shifted) - _log_likelihood(hours)
    return gain > _DECISIVE and _suits_the_pattern(shifted)


def _suits_the_pattern(hours: np.ndarray) -> bool:
    """Whether the small hours are quiet, and each other quarter of the day has its share."""
    shares = np.bincount((hours // 6).astype(int), minlength=4) / len(hours)
    return bool(len(hours) >= 2 * _FEWEST_TIMES and shares[0] < 0.16 and shares[1:].min() > 0.16)


def _log_likelihood(hours: np.ndarray) -> float:
    return float(np.log(_USUAL_PCT[hours.astype(int) % 24]).sum())
