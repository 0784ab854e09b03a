"""Which columns count crashes, where a row is a place or a period and not one crash."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ...checks.quantities import AMOUNT
from ...checks.values import read_values
from ...choices import Role
from ...crashes.dating import Dating, read_dates
from ...crashes.occasions import Occasions, joint, labels
from ...crashes.tallies import MOST_CRASHES, Tally, crashes_by_kind
from ...errors import BlackspotError
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...settings import Records
from ...tables.severity import Severity
from ...tables.severity_words import meaning_of
from ..headings import words_of
from .crash_words import CRASH, CRASHES, HOW_MANY, LINKS, NUMBER, other_words, word_set
from .severity import counts_of_people

_PLAIN = {*NUMBER, *HOW_MANY, *LINKS, *word_set("all road traffic reported recorded observed")}
_FEWEST_IN_A_SERIES, _FEWEST_ALL_DIFFERENT = 5, 30
_BEYOND_CHANCE = 0.01
_YEAR = re.compile("(19|20)[0-9]{2}")
_LEAST_TRAFFIC = 100
_FEW_EMPTY_ROWS = 0.1
# A month or a quarter is dated by its first day or its last, which is the 28th to the 31st.
_MOST_DAYS_OF_A_PERIOD = 5


def find_tallies(
    layer: Layer, settings: Records, dating: Dating, is_located: bool
) -> tuple[list[Tally], bool]:
    """The fields that count crashes, and whether each of those crashes has its own row already."""
    tallies: list[Tally] = []
    has_own_rows, evidence = is_located, tr("each row is one crash, or a part of one")
    if settings.count_field:
        tallies = _chosen(layer, layer.require(settings.count_field), dating, is_located)
        evidence = tr("chosen by you")
    elif Role.COUNT in settings.switch_off:
        evidence = tr("switched off")
    elif not (settings.id_field or layer.properties.get("crash_id")):
        tallies = _nominated(layer) or ([] if dating.date else _bare_years(layer))
        if not (tallies or is_located):
            _doubt_a_bare_count(layer, dating)
    if tallies and not settings.count_field and not is_located:
        crashes = crashes_by_kind(layer, tallies, Monitor())[0].sum(axis=1)
        text = tr("{rows:,} rows count {crashes:,.0f} in all")
        evidence = text.format(rows=len(layer), crashes=crashes.sum())
        if _counts_the_rows(layer, crashes):
            has_own_rows = True
        elif not _are_believed(layer, tallies[0].field, dating, crashes):
            evidence = tr("'{field}' is not taken for one").format(field=tallies[0].field)
            tallies = []
    if tallies and has_own_rows:
        evidence = tr("each crash that '{field}' counts has its own row").format(
            field=tallies[0].field
        )
    names = [] if has_own_rows else [tally.field for tally in tallies]
    layer.monitor.explain(Role.COUNT, layer.name, names, evidence)
    return tallies, has_own_rows


def _are_believed(layer: Layer, name: str, dating: Dating, crashes: np.ndarray) -> bool:
    if not 0 < crashes.sum() <= MOST_CRASHES:
        return False
    if not _are_single_crashes(layer, dating, crashes, by_day=True):
        return True
    text = tr(
        "'{table}': '{field}' seems to count crashes, but each row has its own time and place and "
        "is taken as one crash. If a row stands for that many, give the field as [[count_field]]. "
        "If not, tick the count of crashes in [[switch_off]]."
    )
    layer.monitor.warn(text.format(table=layer.name, field=name), "count_doubtful")
    return False


def _chosen(layer: Layer, name: str, dating: Dating, is_located: bool) -> list[Tally]:
    """The user's field, with the parts of it that other fields give."""
    counts = read_values(layer, name, Monitor(), AMOUNT)
    are_years = bool(((counts >= 1950) & (counts <= 2100)).mean() > 0.9)
    if are_years or _is_serial(counts):
        text = tr(
            "'{table}': '{field}' looks like a serial number or a year, yet each row is counted as "
            "that many crashes. If each row is one crash, clear [[count_field]]."
        )
        layer.monitor.warn(text.format(table=layer.name, field=name), "count_is_serial")
    elif not is_located and _are_single_crashes(layer, dating, counts, by_day=False):
        text = tr(
            "'{table}': each row has its own time of day, as one crash has, yet is counted as "
            "'{field}' crashes. If that field counts people or vehicles, clear [[count_field]]."
        )
        layer.monitor.warn(text.format(table=layer.name, field=name), "count_doubtful")
    own = _by_heading(name) or Tally(name)
    if own.severity is not None:
        return [own]
    return [own, *_parts(layer, own, _headed(layer))]


def _nominated(layer: Layer) -> list[Tally]:
    headed = _headed(layer)
    # A total of all years stands beside the years, and says less.
    years = {tally.year for tally in headed}
    found = []
    for year in sorted(filter(None, years)) or years:
        own = [tally for tally in headed if tally.year == year]
        total = next((tally for tally in own if tally.severity is None), None)
        found += [total, *_parts(layer, total, own)] if total else _without_sums(own)
    if found and all(tally.severity is not None for tally in found):
        # Ones and zeros under "Fatal crashes" only say which crashes were fatal.
        crashes = crashes_by_kind(layer, found, Monitor())[0].sum(axis=1)
        return found if crashes.max() > 1 or crashes.min() == 1 else []
    return found


def _bare_years(layer: Layer) -> list[Tally]:
    """A pivot table's columns that are headed 2019, 2020 and so on, unless they are traffic."""
    found = [
        Tally(name, None, int(name))
        for name in layer.frame
        if _YEAR.fullmatch(name)
        and (counts := _counts_in(layer, name)) is not None
        and np.nanmedian(counts) < _LEAST_TRAFFIC
    ]
    return found if len(found) > 1 else []


def _doubt_a_bare_count(layer: Layer, dating: Dating) -> None:
    """ "Count" or "Total" may be of crashes, people or vehicles. Rows with a day are crashes."""
    for name in layer.frame:
        words = set(words_of(name))
        if words.isdisjoint(HOW_MANY) or not words <= HOW_MANY | {"of", "grand"}:
            continue
        counts = _counts_in(layer, name)
        if counts is None or np.nanmax(counts) < 2 or any(counts_of_people(layer).values()):
            continue
        if np.isnat(read_dates(layer, dating, Monitor()).days).all():
            text = tr(
                "'{table}': each row is taken as one crash, but '{field}' may say how many it "
                "stands for. If so, give it as [[count_field]]. If not, tick the count of crashes "
                "in [[switch_off]]."
            )
            layer.monitor.warn(text.format(table=layer.name, field=name), "count_doubtful")
        return


def _headed(layer: Layer) -> list[Tally]:
    tallies = filter(None, map(_by_heading, layer.frame))
    return [tally for tally in tallies if _counts_in(layer, tally.field) is not None]


def _by_heading(name: str) -> Tally | None:
    """ "No. of accidents", "Crash count" and "Fatal crashes 2021" count. "Accident No" does not."""
    words = words_of(name)
    is_number_of = any(
        one in NUMBER and next_one == "of" for one, next_one in zip(words, words[1:])
    )
    says_how_many = is_number_of or not HOW_MANY.isdisjoint(words)
    if CRASHES.isdisjoint(words) and (CRASH.isdisjoint(words) or not says_how_many):
        return None
    years = [word for word in words if word.isdecimal() and 1950 < int(word[:9]) < 2100]
    year = int(years[0]) if len(years) == 1 else None
    if not other_words(name, {*_PLAIN, *CRASH, *CRASHES, *years}):
        return Tally(name, None, year)
    if CRASHES.isdisjoint(words) and _is_of_the_crash(words):
        return None
    severity = _severity_in(name, {*CRASH, *CRASHES, *years})
    return None if severity is None else Tally(name, severity, year)


def _is_of_the_crash(words: list[str]) -> bool:
    """ "Crash death count" counts people, unlike "Fatal crash count" and "Crash count fatal"."""
    at = next(at for at, word in enumerate(words) if word in CRASH)
    return set(words[:at]) <= _PLAIN and words[at + 1 : at + 2] != ["count"]


def _severity_in(name: str, apart_from: set[str]) -> Severity | None:
    meaning = _meaning(name, apart_from)
    return None if meaning is None else Severity[meaning.replace("injury", "slight").upper()]


def _meaning(name: str, apart_from: set[str]) -> str | None:
    """ "No injury crashes" are damage only, and "No. of injury crashes" are not."""
    words = other_words(name, apart_from)
    rest = [word for word in words if word not in _PLAIN]
    phrase = " ".join(words if words[:2] == ["no", "injury"] else rest)
    return "injury" if phrase in ("non fatal", "nonfatal") else meaning_of(phrase)


def _parts(layer: Layer, total: Tally, headed: list[Tally]) -> list[Tally]:
    """The counts by severity. A bare "Fatal" counts people, unless the like add up to `total`."""
    parts = _without_sums([t for t in headed if t.severity is not None and t.year == total.year])
    whole = _counts_in(layer, total.field)
    if parts or whole is None:
        return parts
    bare = {
        Tally(name, severity, total.year): counts
        for name in layer.frame
        if (severity := _severity_in(name, set())) is not None
        and (counts := _counts_in(layer, name)) is not None
    }
    adds_up = len(bare) > 1 and np.mean(np.nansum(list(bare.values()), axis=0) == whole) >= 0.95
    return list(bare) if adds_up else []


def _without_sums(parts: list[Tally]) -> list[Tally]:
    """ "Injury crashes" beside the slight ones is their sum with the serious."""
    apart_from = {*CRASH, *CRASHES, *(str(part.year) for part in parts)}
    meanings: dict[str | None, Tally] = {}
    for part in parts:
        meanings.setdefault(_meaning(part.field, apart_from), part)
    if "slight" in meanings:
        meanings.pop("injury", None)
    return list(meanings.values())


def _counts_in(layer: Layer, name: str) -> np.ndarray | None:
    """The field's values, if they could be counts."""
    if layer.frame[name].dtype.kind in "bmM":
        return None
    try:
        values = read_values(layer, name, Monitor(), AMOUNT)
    except BlackspotError:
        return None
    known = values[np.isfinite(values)]
    return values if len(known) and not (known % 1).any() and not _is_serial(known) else None


def _is_serial(values: np.ndarray) -> bool:
    """Whether the values go up by one, perhaps starting again, or are too unlike to be counts."""
    steps = np.diff(values[np.isfinite(values)])
    steps = steps[steps != 0]
    is_series = len(steps) + 1 >= _FEWEST_IN_A_SERIES and np.mean(steps == 1) > 0.8
    different = len(pd.unique(values))
    return bool(is_series or different >= max(_FEWEST_ALL_DIFFERENT, 0.95 * len(values)))


def _counts_the_rows(layer: Layer, crashes: np.ndarray) -> bool:
    """Whether each row is a crash that carries the total of its site: three rows say 3.

    The number of rows that say n is then a multiple of n, which happens by chance once in n times.
    """
    value, rows = np.unique(crashes, return_counts=True)
    if value[0] == 0 or value[-1] == 1 or (rows % value).any():
        return False
    if np.prod(1 / value) < _BEYOND_CHANCE:
        return True
    copies = joint(labels(column) for _, column in layer.frame.items())
    groups = (copies, _undated(layer).where + 1)
    return any((np.bincount(group)[group] == crashes).all() for group in groups)


def _are_single_crashes(layer: Layer, dating: Dating, crashes: np.ndarray, by_day: bool) -> bool:
    """Whether the rows have a position and a time, which several crashes seldom share.

    With `by_day` a day will do, unless the table has a row for most days at each of its places.
    """
    if np.mean(crashes == 1) > 0.5 and np.mean(crashes == 0) < _FEW_EMPTY_ROWS:
        return False
    occasions = _undated(layer)
    if not occasions.positions:
        return False
    if any(len(pd.unique(hours)) > 24 for hours in occasions.clock):
        return True
    if not by_day:
        return False
    days = np.unique(read_dates(layer, dating, Monitor()).days)
    days = days[~np.isnat(days)]
    days_of_the_month = len(np.unique(days - days.astype("datetime64[M]")))
    is_grid = 2 * len(layer) > len(days) * len(pd.unique(occasions.where))
    return days_of_the_month > _MOST_DAYS_OF_A_PERIOD and not is_grid


def _undated(layer: Layer) -> Occasions:
    unknown = np.full(len(layer), np.nan)
    return Occasions(layer, unknown, unknown, None)
