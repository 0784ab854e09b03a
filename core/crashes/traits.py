"""Ways to sort crashes into classes: by when they happened, or by any field of their table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..i18n import tr
from ..monitor import Monitor
from ..tables.cells import distinct_texts, folded, is_no_answer, name_words
from ..tables.clocks import read_clock
from ..tables.numbers import parse_numbers
from ..tables.severity import Severity
from ..tables.zones import local_times
from .records import Crashes, CrashFields

UNKNOWN = -1
_UNKNOWN_WORDS = re.compile(
    r"unk(nown)?|not (known|stated|recorded|reported|specified)|unspecified|missing|no data"
    r"|ignorad[oa]|nao informad[oa]|desconocid[oa]|inconnue?"
)
_AGE = re.compile(r"\b(age|idade|edad)\b")
_CODE = re.compile(r"code|cod\b|type|tipo|caus|class|categ")
_AGE_EDGES = (0, 15, 25, 35, 45, 55, 65, 111)
_MOST_NUMBERS = 25


@dataclass(frozen=True, eq=False)
class Trait:
    """`crash` and `code` list each class that each crash is in; one that is unknown is absent.

    A crash with several rows can be in several classes, and `row_code` is then each row's own.
    `phrases` follow "14 of 20"; a class with an empty one is never reported as a pattern.
    """

    name: str
    labels: Sequence[str]
    crash: np.ndarray
    code: np.ndarray
    phrases: Sequence[str] = ()
    row_code: np.ndarray | None = None

    def is_known(self, crashes: int) -> np.ndarray:
        return np.bincount(self.crash, minlength=crashes) > 0


def simple_trait(
    name: str, labels: Sequence[str], codes: np.ndarray, phrases: Sequence[str] = ()
) -> Trait:
    """From one code a crash, NaN where unknown."""
    crash = np.flatnonzero(~np.isnan(codes))
    return Trait(name, labels, crash, codes[crash].astype(np.int64), phrases)


def read_hours(
    crashes: Crashes, fields: CrashFields, name: str, monitor: Monitor, is_date: bool = False
) -> np.ndarray:
    """Each crash's hours since midnight, or NaN. A date field may have no times in it."""
    column = local_times(
        crashes.table, name, fields.dating.time_zone, fields.dating.date_order, monitor
    )
    if is_date and column.dtype.kind != "M":
        sample = column.dropna().head(1000).astype(str)
        if not sample.str.contains(r"\d[:h]\d\d|\d{5}\.\d*[1-9]").any():
            return np.full(len(crashes), np.nan)
    with crashes.table.reading(name):
        hours = read_clock(crashes.table, name, column, monitor)
    rows = np.flatnonzero(hours.unreadable)
    if len(rows) and not is_date:
        text = tr(
            "Field '{field}': {count:,} values, such as '{value}', are not times of day and "
            "are taken as unknown. Rows: {rows}."
        )
        value = str(column.iloc[rows[0]])[:40]
        crashes.table.warn(rows, text, "times_unknown", monitor, field=name, value=value)
    values = hours.values[crashes.first_with(~np.isnan(hours.values))]
    if np.count_nonzero(values == 0) > max(10, 0.1 * np.count_nonzero(values >= 0)):
        monitor.warn(
            tr(
                "Field '{field}': {count:,} crashes are at exactly midnight. So many must stand "
                "for a missing time, and they are taken as unknown."
            ).format(field=name, count=np.count_nonzero(values == 0)),
            "times_unknown",
            np.count_nonzero(values == 0),
        )
        values = np.where(values == 0, np.nan, values)
    return values


def weekdays(crashes: Crashes) -> np.ndarray:
    """0 for Monday, NaN where unknown."""
    return np.where(np.isnat(crashes.days), np.nan, (crashes.days.astype(np.int64) + 3) % 7)


def calendar_traits(crashes: Crashes, hours: np.ndarray, years: Sequence[int] = ()) -> list[Trait]:
    """Year, month, weekday and hour. `years` are listed even if they had no crash."""
    seen = np.union1d(crashes.years[~np.isnan(crashes.years)], years)
    year = np.where(np.isnan(crashes.years), np.nan, np.searchsorted(seen, crashes.years))
    months = crashes.months
    return [
        simple_trait("year", [f"{each:.0f}" for each in seen], year),
        simple_trait(
            "month",
            tr("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split(),
            np.where(np.isnat(months), np.nan, months.astype(np.int64) % 12),
        ),
        simple_trait("weekday", tr("Mon Tue Wed Thu Fri Sat Sun").split(), weekdays(crashes)),
        simple_trait("hour", [f"{hour:02}" for hour in range(24)], np.floor(hours)),
    ]


def severity_trait(crashes: Crashes) -> Trait:
    codes = np.where(crashes.severity == Severity.UNKNOWN, np.nan, crashes.severity)
    return simple_trait("severity", [level.label for level in list(Severity)[:-1]], codes)


def field_trait(crashes: Crashes, name: str) -> Trait:
    """A field's values, commonest first. Ages and other measurements are put in bands."""
    codes, texts = distinct_texts(crashes.table.frame[name])
    texts = ["" if _is_unknown(text) else " ".join(text.split()) for text in texts]
    rows = np.bincount(codes, minlength=len(texts))
    labels, of_text = _number_classes(name, texts) or _text_classes(texts, rows)
    row_code, width = of_text[codes], max(len(labels), 1)
    known = row_code != UNKNOWN
    crash, code = np.divmod(np.unique(crashes.crash_of_row[known] * width + row_code[known]), width)
    phrase = tr("with {field} '{value}'")
    phrases = [phrase.format(field=name[:30], value=label[:50]) for label in labels]
    is_multiple = (np.diff(crash) == 0).any()
    return Trait(name, labels, crash, code, phrases, row_code if is_multiple else None)


def _is_unknown(text: str) -> bool:
    return is_no_answer(text) or bool(len(text) < 20 and _UNKNOWN_WORDS.fullmatch(folded(text)))


def _text_classes(texts: list[str], rows: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Spellings that differ only in case are one class, under the commonest."""
    frame = pd.DataFrame({"text": texts, "key": [text.casefold() for text in texts], "rows": rows})
    known = frame[frame["text"] != ""].sort_values(["rows", "text"], ascending=[False, True])
    classes = known.groupby("key").agg(text=("text", "first"), rows=("rows", "sum"))
    classes = classes.sort_values(["rows", "text"], ascending=[False, True])
    return classes["text"].tolist(), classes.index.get_indexer(frame["key"])


def _number_classes(name: str, texts: list[str]) -> tuple[list[str], np.ndarray] | None:
    parsed = parse_numbers(pd.Series(texts, dtype=object))
    values, known = parsed.values, ~np.isnan(parsed.values)
    if parsed.unreadable.any() or not known.any():
        return None
    seen, words = np.unique(values[known]), name_words(name)
    if _AGE.search(words) and not re.search("band|group|code|class", words) and seen[-1] > 20:
        edges = np.array(_AGE_EDGES)
        labels = [f"{low}–{high - 1}" for low, high in zip(edges, edges[1:-1])] + [f"{edges[-2]}+"]
        known &= (values >= 0) & (values < edges[-1])
    elif len(seen) <= _MOST_NUMBERS or _CODE.search(words):
        # Codes such as 1.1 and 1.10 are equal as numbers, so each text stays a class.
        labels = [text for _, text in sorted({(v, t) for v, t in zip(values, texts) if t})]
        return labels, pd.Index(labels).get_indexer(texts)
    else:
        from matplotlib.ticker import MaxNLocator

        edges = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(seen[0], seen[-1])
        edges = np.append(edges, 2 * edges[-1] - edges[-2]) if edges[-1] <= seen[-1] else edges
        band = tr("{low:.10g} to under {high:.10g}")
        labels = [band.format(low=low, high=high) for low, high in zip(edges, edges[1:])]
    return labels, np.where(known, np.searchsorted(edges, values, side="right") - 1, UNKNOWN)
