"""A crash's severity, from words, KABCO letters, an agency's codes or counts of casualties."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from ..errors import BlackspotError, listing
from ..i18n import tr
from ..monitor import Monitor
from .cells import as_text, distinct_texts, folded, is_no_answer
from .route_ids import loose_id
from .severity_words import meaning_of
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


# An injury of no stated degree is at least slight. As unknown it would drop out of the total of
# injury crashes, which is known.
_BY_MEANING = {
    **{severity.name.lower(): severity for severity in Severity},
    "injury": Severity.SLIGHT,
}
_KABCO = {"k": "fatal", "a": "serious", "b": "slight", "c": "slight", "o": "damage", "u": "unknown"}


@dataclass(frozen=True, eq=False)
class SeverityReading:
    codes: np.ndarray
    not_understood: dict[str, int]
    """The number of rows with each value that was not understood."""
    understood: dict[str, Severity]
    degree_unstated: dict[str, int]
    """The number of rows with each value that says "injury" and not how bad."""


def parse_severity(column: pd.Series, mapping: str | Sequence[object] = "") -> SeverityReading:
    """Reads each value by `mapping` (SEVERITY_MAP), else as a word, else as a KABCO letter."""
    mapped = _parse_mapping(mapping)
    codes, texts = distinct_texts(column)
    rows: Counter[str] = Counter()
    for text, count in zip(texts, np.bincount(codes, minlength=len(texts)).tolist()):
        rows[text] += count
    meanings = {text: mapped.get(_code(text)) or meaning_of(text) for text in +rows}
    # Beside a D or an F, the letters A, B and C belong to some other scale.
    letters = {text: text.lower() for text, m in meanings.items() if not m and len(text) == 1}
    if {letter for letter in letters.values() if letter.isalpha()} <= {*_KABCO, "n", "x"}:
        meanings.update({text: _KABCO.get(letter) for text, letter in letters.items()})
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
) -> np.ndarray:
    """Each row's `Severity`, from a field of severities, fields of counts, or the worse of both."""
    codes = np.full(len(table), Severity.UNKNOWN, dtype=np.int8)
    if field:
        name = table.require(field)
        reading = parse_severity(table.frame[name], mapping)
        _report(reading, name, monitor)
        codes = reading.codes
    if killed or serious or slight or injured:
        counts = [_total(table, names) for names in (killed, serious, slight, injured)]
        codes = np.minimum(codes, severity_from_counts(*counts))
        totals = np.bincount(codes, minlength=len(Severity))
        monitor.info(
            tr("Severity from the counts in {fields}: {totals}.").format(
                fields=listing([*killed, *serious, *slight, *injured]),
                totals=", ".join(f"{totals[s]:,} {s.label}" for s in Severity),
            )
        )
        if injured and not serious:
            monitor.warn(
                tr(
                    "{fields} does not say how badly people were hurt, so its injury crashes are "
                    "counted as slight. Give a count of the seriously injured if there is one."
                ).format(fields=listing(f"'{name}'" for name in injured)),
                "severity_unsure",
            )
    return codes


def _total(table: Table, names: Sequence[str]) -> np.ndarray | None:
    if not names:
        return None
    counts = np.array([table.numbers(name) for name in names])
    for name, count in zip(names, counts):
        table.refuse(table.require(name), count < 0, tr("is not a count of people"))
    return np.where(np.isnan(counts).all(axis=0), np.nan, np.nansum(counts, axis=0))


def _report(reading: SeverityReading, field: str, monitor: Monitor) -> None:
    def with_rows(values: dict[str, int]) -> str:
        return listing((f"'{text[:40]}' ({rows:,})" for text, rows in values.items()), 20)

    if reading.understood:
        pairs = sorted(reading.understood.items(), key=lambda pair: pair[1])
        monitor.info(
            tr("Severity in '{field}' was read as: {pairs}.").format(
                field=field, pairs=listing((f"'{text}' = {s.label}" for text, s in pairs), 30)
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


def _code(text: str) -> str:
    loose = loose_id(text)
    return folded(loose) if any(letter.isalpha() for letter in loose) else loose


def _parse_mapping(mapping: str | Sequence[object]) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for value, word in _pairs(mapping):
        meaning = meaning_of(word) or _KABCO.get(word.lower())
        if meaning_of(value) and not meaning_of(word) and len(word) <= 3:  # fatal=1
            value, meaning = word, meaning_of(value)
        if meaning is None:
            raise BlackspotError(
                tr(
                    "The severity map ([[severity_map]]) gives '{value}' the severity '{word}'. "
                    "Use fatal, serious, slight, damage or unknown."
                ).format(value=value[:60], word=word[:60])
            )
        if meanings.setdefault(_code(value), meaning) != meaning:
            raise BlackspotError(
                tr(
                    "The severity map ([[severity_map]]) gives '{value}' two severities. Keep one."
                ).format(value=value[:60])
            )
    return meanings


def _pairs(mapping: str | Sequence[object]) -> list[tuple[str, str]]:
    if not isinstance(mapping, str):
        cells = [
            cell for row in mapping or () for cell in (row if isinstance(row, list) else [row])
        ]
        texts = ["" if cell is None else as_text(cell).strip() for cell in cells]
        if any("=" in text for text in texts):
            return _pairs("\n".join(texts))
        if len(texts) % 2 and any(texts):
            raise _malformed(texts[-1])
        return [pair for pair in zip(texts[::2], texts[1::2]) if any(pair)]
    text = mapping.strip()
    if text.startswith(("{", "[")):
        try:
            loaded = json.loads(text.replace("'", '"') if '"' not in text else text)
        except (ValueError, RecursionError):
            text = text.strip("{}[]")
        else:
            return _pairs([list(p) for p in loaded.items()] if isinstance(loaded, dict) else loaded)
    if not re.search(r"[=:]|->", text):
        return _pairs([cell for cell in re.split(r"[,;|\t\r\n]", text) if cell.strip()])
    pairs = []
    for entry in re.findall(r"[^=:]*[=:][^,;|\r\n]*|[^=:]+", text.replace("->", "=")):
        values, _, word = entry.replace(":", "=").strip(" ,;|\t\r\n").partition("=")
        if values and not word:
            raise _malformed(values)
        # 3,4=slight lists two codes, while "Injury, minor=slight" is one value.
        codes = [code.strip(" \t'\"") for code in values.split(",")]
        if any(len(code) > 3 for code in codes):
            codes = [values.strip(" \t'\"")]
        pairs += [(code, word.strip(" \t'\"")) for code in codes if word]
    return pairs


def _malformed(entry: str) -> BlackspotError:
    return BlackspotError(
        tr(
            "The severity map ([[severity_map]]) gives no severity for '{entry}'. Write it like "
            "this: 1=fatal, 2=serious, 3=slight, 4=damage."
        ).format(entry=entry[:60])
    )
