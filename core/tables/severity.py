"""A crash's severity, from words, KABCO letters, an agency's codes or counts of casualties."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto

import numpy as np
import pandas as pd

from ..checks.values import read_people
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .cells import distinct_texts, is_no_answer
from .severity_map import code_of, parse_mapping
from .severity_words import KABCO, meaning_of
from .table import Table


class Severity(IntEnum):
    """Worst first, so that the least of several is the worst that is known."""

    FATAL = 0
    SERIOUS = 1
    SLIGHT = 2
    DAMAGE = 3
    UNKNOWN = 4

    @property
    def label(self) -> str:
        return (tr("fatal"), tr("serious"), tr("slight"), tr("damage only"), tr("unknown"))[self]


class Precedence(Enum):
    """What decides where a field of severities and the counts of people differ."""

    WORSE = auto()
    FIELD = auto()
    COUNTS = auto()


# An injury of no stated degree is at least slight. As unknown it would drop out of the total of
# injury crashes, which is known.
_BY_MEANING = {
    **{severity.name.lower(): severity for severity in Severity},
    "injury": Severity.SLIGHT,
}
# Far more people are slightly hurt than seriously, so this many A's come with a B or a C.
_MANY_SERIOUS = 10
_MANY_FATAL = 20
_MOST_CODES = 20
_AGREEING = 0.9
_FEW_UNGRADED = 0.01


@dataclass(frozen=True, eq=False)
class SeverityReading:
    codes: np.ndarray
    not_understood: dict[str, int]
    """The number of rows with each value that was not understood."""
    understood: dict[str, Severity]
    degree_unstated: dict[str, int]
    """The number of rows with each value that says "injury" and not how bad."""
    is_vague: np.ndarray
    """Those rows."""


def parse_severity(column: pd.Series, mapping: str | Sequence[object] = "") -> SeverityReading:
    """Reads each value by `mapping` (SEVERITY_MAP), else as a word, else as a KABCO letter."""
    mapped = parse_mapping(mapping)
    codes, texts = distinct_texts(column)
    rows: Counter[str] = Counter()
    for text, count in zip(texts, np.bincount(codes, minlength=len(texts)).tolist()):
        rows[text] += count
    meanings = {text: mapped.get(code_of(text)) or meaning_of(text) for text in +rows}
    # Beside a D or an F, the letters A, B and C belong to some other scale.
    letters = {text: text.lower() for text, m in meanings.items() if not m and len(text) == 1}
    if {letter for letter in letters.values() if letter.isalpha()} <= {*KABCO, "n", "x"}:
        meanings.update({text: KABCO.get(letter) for text, letter in letters.items()})
        capital_a = [text for text, letter in letters.items() if letter == "a"]
        is_kao = "o" in letters.values() and "slight" not in meanings.values()
        if is_kao and sum(rows[text] for text in capital_a) >= _MANY_SERIOUS:
            meanings.update(dict.fromkeys(capital_a, "injury"))
    understood = {text: _BY_MEANING[meaning] for text, meaning in meanings.items() if meaning}
    severities = np.array([understood.get(text, Severity.UNKNOWN) for text in texts], dtype=np.int8)
    return SeverityReading(
        codes=severities[codes],
        not_understood={
            text: count
            for text, count in (+rows).most_common()
            # "None" may well mean no injury, so the user should hear of it.
            if text not in understood and not is_no_answer(text)
        },
        understood=understood,
        degree_unstated={text: rows[text] for text in meanings if meanings[text] == "injury"},
        is_vague=np.array([meanings.get(text) == "injury" for text in texts])[codes],
    )


def severity_from_counts(
    killed: np.ndarray | None = None,
    serious: np.ndarray | None = None,
    slight: np.ndarray | None = None,
    injured: np.ndarray | None = None,
) -> np.ndarray:
    """The severity of each crash's worst casualty. `injured`, of no stated degree, are slight.

    A crash is damage only when the counts show that nobody was killed or hurt. In a count that
    never says 0, a blank beside a filled count is taken as 0.
    """
    given = [count for count in (killed, serious, slight, injured) if count is not None]
    if not given:
        raise BlackspotError(tr("Choose at least one field that counts the killed or injured."))
    counts = np.array(
        [
            np.full(len(given[0]), np.nan) if count is None else count
            for count in (killed, serious, slight, injured)
        ],
        dtype=float,
    )
    is_given = np.array([count is not None for count in (killed, serious, slight, injured)])
    blank_is_zero = is_given & ~(counts == 0).any(axis=1)
    none = (counts == 0) | (np.isnan(counts) & blank_is_zero[:, None])
    unhurt = none[0] & (none[3] | (none[1] & none[2])) & ~np.isnan(counts).all(axis=0)
    some = counts > 0
    return np.select(
        [some[0], some[1], some[2] | some[3], unhurt],
        [Severity.FATAL, Severity.SERIOUS, Severity.SLIGHT, Severity.DAMAGE],
        Severity.UNKNOWN,
    ).astype(np.int8)


def read_severity(
    table: Table,
    monitor: Monitor,
    *,
    field: str | None = None,
    mapping: str | Sequence[object] = "",
    killed: Sequence[str] = (),
    serious: Sequence[str] = (),
    slight: Sequence[str] = (),
    injured: Sequence[str] = (),
    precedence: Precedence = Precedence.WORSE,
) -> np.ndarray:
    """Each row's `Severity`, from a field of severities, fields of counts of people, or both."""
    kinds = (killed, serious, slight, injured)
    counted = np.full(len(table), Severity.UNKNOWN, dtype=np.int8)
    if any(kinds):
        counted = severity_from_counts(*(total_people(table, names, monitor) for names in kinds))
    codes, lacks_degree = counted, bool(injured and not serious)
    if field:
        name = table.require(field)
        reading = parse_severity(table.frame[name], mapping)
        if mapping and not any(kinds):
            _doubt_a_reversed_scale(reading.codes, name, monitor)
        if any(kinds) and reading.not_understood:
            reading = _with_codes_learnt(reading, table, name, counted, lacks_degree, monitor)
        codes = _combined(reading, counted, precedence)
        if precedence is Precedence.FIELD:
            text = tr(
                "'{table}': people were killed in rows that '{field}' does not call fatal, and "
                "it is followed: {rows}. For the deaths to decide, give [[killed_fields]]."
            )
            is_denied = (counted == Severity.FATAL) & (codes != Severity.FATAL)
            table.warn(is_denied, text, "severity_unsure", monitor, field=name)
        _report(_still_open(reading, table.frame[name], codes, counted, serious), name, monitor)
        if lacks_degree and precedence is not Precedence.COUNTS:
            ungraded = np.count_nonzero(codes[reading.codes > Severity.SLIGHT] == Severity.SLIGHT)
            lacks_degree = ungraded > _FEW_UNGRADED * len(table)
    if any(kinds):
        totals = np.bincount(codes, minlength=len(Severity))
        monitor.info(
            tr("Severity of the rows, with the counts in {fields}: {totals}.").format(
                fields=listing([*killed, *serious, *slight, *injured]),
                totals=", ".join(f"{totals[s]:,} {s.label}" for s in Severity),
            )
        )
    if lacks_degree:
        monitor.warn(
            tr(
                "{fields} does not say how badly people were hurt, so injury crashes that are "
                "known only from it are counted as slight. Give a count of the seriously injured "
                "if there is one."
            ).format(fields=listing(f"'{name}'" for name in injured)),
            "severity_unsure",
        )
    return codes


def total_people(table: Table, names: Sequence[str], monitor: Monitor) -> np.ndarray | None:
    """The sum of the fields that are known in each row, and NaN where none is."""
    if not names:
        return None
    counts = np.array([read_people(table, name, monitor) for name in names])
    return np.where(np.isnan(counts).all(axis=0), np.nan, np.nansum(counts, axis=0))


def _doubt_a_reversed_scale(codes: np.ndarray, field: str, monitor: Monitor) -> None:
    """Some agencies number from fatal down and others from damage up."""
    fatal, *lesser = np.bincount(codes, minlength=len(Severity))[: Severity.UNKNOWN]
    if fatal > max(_MANY_FATAL, sum(lesser)) and np.count_nonzero(lesser) > 1:
        text = tr(
            "By [[severity_map]], most rows of '{field}' are fatal ({count:,}). If its scale runs "
            "the other way, the severities are all wrong. Check the map."
        )
        monitor.warn(text.format(field=field, count=fatal), "severity_unlikely")


def _combined(reading: SeverityReading, counted: np.ndarray, precedence: Precedence) -> np.ndarray:
    """Whichever comes first, the other still settles what it leaves open."""
    worse = np.minimum(reading.codes, counted)
    if precedence is Precedence.FIELD:
        is_open = reading.is_vague | (reading.codes == Severity.UNKNOWN)
        return np.where(is_open, worse, reading.codes)
    if precedence is Precedence.COUNTS:
        return np.where(counted == Severity.UNKNOWN, worse, counted)
    return worse


def _with_codes_learnt(
    reading: SeverityReading,
    table: Table,
    field: str,
    counted: np.ndarray,
    lacks_degree: bool,
    monitor: Monitor,
) -> SeverityReading:
    """A value that is not understood means what the counts say in nearly all of its rows."""
    if len(reading.not_understood) > _MOST_CODES:
        return reading
    codes, texts = distinct_texts(table.frame[field])
    seen = pd.Index(texts).isin(reading.not_understood)
    # Without a count of the injured, only the fatal rows are known, and they would always agree.
    only_fatal = np.isin(counted, (Severity.FATAL, Severity.UNKNOWN)).all()
    learnt: dict[str, Severity] = {}
    rows = reading.not_understood
    for at in np.flatnonzero(seen):
        tally = np.bincount(counted[codes == at], minlength=len(Severity))
        known = tally if only_fatal else tally[: Severity.UNKNOWN]
        level = Severity(int(known.argmax()))
        is_usual = known[level] >= _AGREEING * known.sum() and 2 * known[level] > tally.sum()
        if is_usual and level != Severity.UNKNOWN:
            learnt[texts[at]] = level
    injuries = [text for text, level in learnt.items() if level == Severity.SLIGHT]
    vague = injuries if lacks_degree else []
    if len(vague) > 1 and _is_next_to_fatal(rarest := min(vague, key=rows.__getitem__), learnt):
        learnt[rarest], vague = Severity.SERIOUS, []
    if learnt:
        text = tr("The counts of people show what the values of '{field}' mean: {pairs}.")
        monitor.info(text.format(field=field, pairs=_meanings(learnt)))
    levels = np.array([learnt.get(text, Severity.UNKNOWN) for text in texts], dtype=np.int8)
    return replace(
        reading,
        codes=np.minimum(reading.codes, levels[codes]),
        not_understood={text: count for text, count in rows.items() if text not in learnt},
        degree_unstated={**reading.degree_unstated, **{text: rows[text] for text in vague}},
        is_vague=reading.is_vague | pd.Index(texts).isin(vague)[codes],
    )


def _is_next_to_fatal(code: str, learnt: dict[str, Severity]) -> bool:
    """On a numbered scale, the rarest degree of injury is the serious one if it stands there."""
    neighbours = (int(code) - 1, int(code) + 1) if code.isdecimal() else ()
    return any(learnt.get(str(number)) == Severity.FATAL for number in neighbours)


def _still_open(
    reading: SeverityReading,
    column: pd.Series,
    codes: np.ndarray,
    counted: np.ndarray,
    serious: Sequence[str],
) -> SeverityReading:
    """The reading without the doubts that the counts of people have settled."""

    def remaining(values: dict[str, int], rows: np.ndarray) -> dict[str, int]:
        at, texts = distinct_texts(column[rows] if values else column[:0])
        tally = pd.Series(np.array(texts, dtype=object)[at], dtype=object).value_counts()
        return {text: int(count) for text, count in tally.items() if text in values}

    has_degree = bool(serious) & (counted < Severity.DAMAGE)
    return replace(
        reading,
        not_understood=remaining(reading.not_understood, codes == Severity.UNKNOWN),
        degree_unstated=remaining(
            reading.degree_unstated, (codes == Severity.SLIGHT) & ~has_degree
        ),
    )


def _meanings(levels: dict[str, Severity]) -> str:
    pairs = sorted(levels.items(), key=lambda pair: pair[1])
    return listing((f"'{text}' = {level.label}" for text, level in pairs), 30)


def _report(reading: SeverityReading, field: str, monitor: Monitor) -> None:
    def with_rows(values: dict[str, int]) -> str:
        return listing((f"'{text[:40]}' ({rows:,})" for text, rows in values.items()), 20)

    if reading.understood:
        monitor.info(
            tr("Severity in '{field}' was read as: {pairs}.").format(
                field=field, pairs=_meanings(reading.understood)
            )
        )
    if reading.degree_unstated:
        monitor.warn(
            tr(
                "These values of '{field}' do not say how bad the injury was, and are counted as "
                "slight: {values}. The severity map ([[severity_map]]) can change that."
            ).format(field=field, values=with_rows(reading.degree_unstated)),
            "severity_unsure",
        )
    if reading.not_understood:
        monitor.warn(
            tr(
                "These values of '{field}' were not understood, and are counted as unknown "
                "severity: {values}. Say what they mean in the severity map ([[severity_map]]), "
                "for example: 1=fatal, 2=serious, 3=slight, 4=damage."
            ).format(field=field, values=with_rows(reading.not_understood)),
            "severity_unsure",
        )
