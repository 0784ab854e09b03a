"""What kind of crash a section has more than its share of."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from ..arrays import ranges
from ..errors import listing
from ..i18n import tr
from ..monitor import Monitor
from ..reading.records.times import USUAL_TIMES, find_time
from ..tables import usual_names
from ..tables.cells import name_words
from ..tables.severity import Severity
from .records import Crashes, CrashFields
from .traits import Trait, field_trait, read_hours, simple_trait, weekdays

LEVEL = 0.05
NIGHT = (18.0, 6.0)
LONGEST_TEXT = 250
_FEWEST_CRASHES = 3
_MOST_CLASSES = 60
_MOST_FIELDS = 8
_SAME_CRASHES = 0.7
_PLACE_AGREEMENT = 0.5
_TELLING = re.compile(
    r"colli|type|tipo|manner|caus|factor|light|fase|weather|clima|met[eo]|surface|vehic|veic|user"
    r"|pedest|\bsex|gender|\bage\b|idade|alcohol"
)
_NOT_A_TRAIT = re.compile(
    r"\b(f?id|route|km|chainage|side|located by|severity|year|month|day|weekday|date|time|hour"
    r"|source|status|officer|station|district|county|name|remarks?|notes?|dia|mes|ano|ordem)\b"
)


def section_patterns(
    crashes: Crashes,
    fields: CrashFields,
    section: np.ndarray,
    rank: np.ndarray,
    top: int,
    monitor: Monitor,
) -> pd.Series:
    """The `pattern` of every section, from traits chosen unaided.

    `section` is each crash's position in `rank`. Crashes at a negative one take no part.
    """
    traits = standard_traits(crashes, crash_hours(crashes, fields, None, monitor))
    traits += telling_traits(crashes, fields, section, monitor)
    tested = worst_sections(rank, top)
    return pattern_texts(find_patterns(traits, section, tested, monitor), tested, len(rank))


def worst_sections(rank: np.ndarray, top: int) -> np.ndarray:
    """The positions of the `top` lowest ranks, worst first."""
    return np.argsort(rank, kind="stable")[: min(top, np.count_nonzero(~np.isnan(rank)))]


def crash_hours(
    crashes: Crashes, fields: CrashFields, time_field: str | None, monitor: Monitor
) -> np.ndarray:
    """From the field chosen, else one with a usual name, else the date, else any found."""
    name = time_field or find_time(crashes.table)
    hours = np.full(len(crashes), np.nan)
    if name is None or not (time_field or name == crashes.table.guess(*USUAL_TIMES)):
        # Located crashes have a plain crash_date beside the user's own date and time.
        for date in dict.fromkeys(
            [fields.dating.date, *map(crashes.table.guess, usual_names.DATE)]
        ):
            if date and np.isnan(hours).all():
                hours = read_hours(crashes, fields, date, monitor, is_date=True)
    if name is None or not np.isnan(hours).all():
        return hours
    monitor.info(tr("Times of day are read from the field '{field}'.").format(field=name))
    return read_hours(crashes, fields, name, monitor)


def standard_traits(
    crashes: Crashes, hours: np.ndarray, night: tuple[float, float] = NIGHT
) -> list[Trait]:
    """Night or day, weekend or not, and fatal or serious."""
    is_day = (hours - night[0]) % 24 >= (night[1] - night[0]) % 24
    day, severity = weekdays(crashes), crashes.severity
    return [
        simple_trait(
            "night",
            [tr("night"), tr("day")],
            np.where(np.isnan(hours), np.nan, is_day),
            [tr("at night"), tr("by day")],
        ),
        simple_trait(
            "weekend",
            [tr("Saturday or Sunday"), tr("Monday to Friday")],
            np.where(np.isnan(day), np.nan, day < 5),
            [tr("on a Saturday or Sunday"), ""],
        ),
        simple_trait(
            "severity",
            [tr("fatal or serious"), tr("slight or damage only")],
            np.where(severity == Severity.UNKNOWN, np.nan, severity > Severity.SERIOUS),
            [tr("fatal or serious"), ""],
        ),
    ]


def telling_traits(
    crashes: Crashes, fields: CrashFields, section: np.ndarray | None, monitor: Monitor
) -> list[Trait]:
    """The fields that describe a crash in a few classes, and do not merely say where it was."""
    frame = crashes.table.frame
    used = {fields.id, *fields.dating.fields, fields.severity, find_time(crashes.table)}
    used |= {*fields.killed, *fields.serious, *fields.slight, *fields.injured}
    used |= {tally.field for tally in fields.tallies}
    words = {name: name_words(name) for name in frame}
    chosen: list[Trait] = []
    for name in sorted(frame, key=lambda name: not _TELLING.search(words[name])):
        monitor.check()
        is_text, is_age = frame[name].dtype.kind in "Ob", words[name].split()[-1:] == ["age"]
        is_candidate = is_text or (frame[name].dtype.kind in "iuf" and _TELLING.search(words[name]))
        if not is_candidate or name in used or _NOT_A_TRAIT.search(words[name]):
            continue
        sample = frame[name].iloc[:: max(len(frame) // 2000, 1)].astype(str)
        if sample.nunique() > 2 * _MOST_CLASSES and not is_age:
            continue
        trait = field_trait(crashes.with_own_rows(name), name)
        has_few_classes = 2 <= len(trait.labels) <= min(_MOST_CLASSES, len(trait.crash) / 4)
        if has_few_classes and (section is None or not _goes_with_place(trait, section)):
            chosen.append(trait)
        if len(chosen) == _MOST_FIELDS:
            break
    if chosen:
        monitor.info(
            tr("Crashes are also sorted by the fields {names}.").format(
                names=listing(f"'{trait.name}'" for trait in chosen)
            )
        )
    return chosen


def find_patterns(
    traits: Sequence[Trait], section: np.ndarray, tested: np.ndarray, monitor: Monitor
) -> pd.DataFrame:
    """Every comparison of a tested section with all other crashes, by Fisher's one-sided test.

    Crashes whose class is unknown are left out of both sides, and those at a negative `section`
    altogether. `p_adjusted` is Benjamini and Hochberg's, over all the comparisons that could have
    been significant whatever their outcome. The rows are by section, strongest first.
    """
    slot_of = np.full(max(section.max(initial=0), tested.max(initial=0)) + 2, len(tested))
    slot_of[tested] = np.arange(len(tested))
    slot = np.where(section < 0, -1, slot_of[np.maximum(section, 0)])
    parts = []
    for number, trait in enumerate(traits):
        monitor.check()
        parts.append(_compare(trait, slot, len(tested)).assign(trait=number))
    found = pd.concat(parts, ignore_index=True).sort_values("p_value", kind="stable")
    scaled = found["p_value"].to_numpy() * len(found) / np.arange(1, len(found) + 1)
    found["p_adjusted"] = np.minimum.accumulate(np.minimum(scaled, 1)[::-1])[::-1]
    found = found[found["crashes"] > 0].sort_values("slot", kind="stable").reset_index(drop=True)
    found["stands_out"] = (found["p_adjusted"] <= LEVEL) & (found["crashes"] >= _FEWEST_CRASHES)
    classes = list(zip(found["trait"], found["code"]))
    return found.assign(
        section=tested[found["slot"].to_numpy(dtype=int)],
        repeats=_repeats(found, traits, monitor),
        trait=pd.Series([traits[at].name for at, _ in classes], dtype=object),
        value=pd.Series([traits[at].labels[code] for at, code in classes], dtype=object),
        phrase=pd.Series([traits[at].phrases[code] for at, code in classes], dtype=object),
    ).drop(columns=["slot", "code"])


def pattern_texts(found: pd.DataFrame, tested: np.ndarray, sections: int) -> pd.Series:
    """Each section's findings in words; None if it was not tested, or nothing could be."""
    texts = np.full(sections, None, dtype=object)
    sentence = tr("{crashes} of {known} {phrase}, against {share} elsewhere")
    for row in found[found["stands_out"] & ~found["repeats"]].to_dict("records"):
        share = f"{row['others_pct']:.0f}%" if not 0 < row["others_pct"] < 1 else tr("under 1%")
        earlier, text = texts[row["section"]], sentence.format(**row, share=share)
        longer = f"{earlier}; {text}" if earlier else text[:LONGEST_TEXT]
        texts[row["section"]] = longer if len(longer) <= LONGEST_TEXT else earlier
    if len(found):
        texts[[at for at in tested if texts[at] is None]] = tr("No kind of crash stands out")
    return pd.Series(texts, dtype=object)


def _compare(trait: Trait, slot: np.ndarray, slots: int) -> pd.DataFrame:
    """`slot` is each crash's place among the tested sections, `slots` for any other, or -1."""
    width, counted = max(len(trait.labels), 1), slot[trait.crash] >= 0
    code = trait.code[counted]
    known = np.bincount(slot[trait.is_known(len(slot)) & (slot >= 0)], minlength=slots + 1)
    totals, everyone = np.bincount(code, minlength=width), known.sum()
    classes = np.flatnonzero(totals >= _FEWEST_CRASHES)
    classes = classes[np.array([bool(trait.phrases[each]) for each in classes], dtype=bool)]
    places = np.flatnonzero((known[:slots] >= _FEWEST_CRASHES) & (known[:slots] < everyone))
    place, kind = np.repeat(places, len(classes)), np.tile(classes, len(places))
    cells = pd.Series(slot[trait.crash[counted]] * width + code).value_counts()
    crashes = cells.reindex(place * width + kind, fill_value=0).to_numpy()
    n, total = known[place], totals[kind]
    table = pd.DataFrame(
        {
            "slot": place,
            "code": kind,
            "crashes": crashes,
            "known": n,
            "share_pct": 100 * crashes / n,
            "others_pct": 100 * (total - crashes) / (everyone - n),
            "p_value": _tail(crashes, everyone, total, n),
        }
    )
    return table[_tail(np.minimum(n, total), everyone, total, n) <= LEVEL]


def _tail(count: np.ndarray, everyone: int, total: np.ndarray, n: np.ndarray) -> np.ndarray:
    """The chance of `count` or more of a class in n crashes drawn from everyone's."""
    # scipy's own survival function takes time in proportion to the population.
    owner, at = ranges(count, np.minimum(n, total) - count + 1)
    chances = np.exp(stats.hypergeom.logpmf(at, everyone, total[owner], n[owner]))
    return np.minimum(np.bincount(owner, chances, minlength=len(count)), 1.0)


def _repeats(found: pd.DataFrame, traits: Sequence[Trait], monitor: Monitor) -> np.ndarray:
    """Findings that say much the same as a stronger one, as 'dark' does beside 'at night'."""

    @cache
    def are_alike(one: tuple[int, int], other: tuple[int, int]) -> bool:
        first, second = (traits[at].crash[traits[at].code == code] for at, code in (one, other))
        both = len(np.intersect1d(first, second, assume_unique=True))
        return both >= _SAME_CRASHES * (len(first) + len(second) - both)

    repeats = np.zeros(len(found), dtype=bool)
    for _, rows in found[found["stands_out"]].groupby("slot"):
        monitor.check()
        classes = list(zip(rows["trait"], rows["code"]))
        repeats[rows.index] = [
            any(are_alike(one, other) for other in classes[:at]) for at, one in enumerate(classes)
        ]
    return repeats


def _goes_with_place(trait: Trait, section: np.ndarray) -> bool:
    """Whether crashes on one section agree far more than any two do, as with a district's name."""
    pairs = pd.DataFrame({"section": section[trait.crash], "code": trait.code})
    pairs = pairs[pairs["section"] >= 0]
    cells = pairs.groupby(["section", "code"]).size()
    sizes = cells.groupby(level=0).sum()
    agreeing = ((cells * (cells - 1)).groupby(level=0).sum() / (sizes * (sizes - 1)))[sizes > 1]
    by_chance = (pairs["code"].value_counts(normalize=True) ** 2).sum()
    return len(agreeing) >= 5 and agreeing.mean() - by_chance >= _PLACE_AGREEMENT * (1 - by_chance)
