"""Which columns say how bad a crash was: a field of severities, and counts of people."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence

import numpy as np

from ...checks.quantities import PEOPLE
from ...checks.values import read_people, sampled_values
from ...choices import Role
from ...errors import BlackspotError, listing
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...settings import Records
from ...tables import usual_names
from ...tables.cells import distinct_texts, is_no_answer
from ...tables.severity import Severity, parse_severity, total_people
from ...tables.severity_words import meaning_of
from ...tables.table import Table
from ..headings import has_word, sample_rows, words_of
from .crash_words import (
    CRASH,
    HOW_MANY,
    LINKS,
    NUMBER,
    PERSON,
    ROAD_USER,
    VEHICLE,
    other_words,
    word_set,
)

_SEVERITY = re.compile(r"severi|kabco|\bsev(e|er)?\b|\bgrav(ite|edad|idade)?\b|schwere|ukali")
_INJURY = word_set("injury injuries outcome lesion lesividad lesao blessure")
_OF_SOMETHING_ELSE = {*ROAD_USER, *VEHICLE, *word_set("damage weather wind defect")}
_NO_INJURY = re.compile(r"\bno injur(y|ies)\b")
_UNDERSTOOD = 0.8
_MOST_VALUES = 20
_CLEARLY_BETTER = 0.05
_USUAL_MOST_KILLED, _USUAL_MOST_HURT = 1, 3
_FEWEST_ROWS, _FEWEST_MISSED = 10, 3

_HURT = (
    r"(inj(u?ry|uries|ured|urys)?|hurt|wounded|blesses?|heridos?|lesionados?|feridos?|verletzte)"
)
# What is left of a heading, without spaces, for each degree. The degrees of a kind are added up.
_DEGREES = (
    ("killed", r"kill(ed)?|deaths?|dead|died|fatal(s|ity|ities)?|fats?|tues?|morts?|deces|mortos?"
     r"|mortes|obitos?|fatais|muert[oe]s|fallecid[oa]s|mortales|getotete|tote|vifo|waliofariki"),
    ("serious", r"serious(ly)?|ser|severe(ly)?|maj(or)?|grievous(ly)?|incapacitating|graves?"
     r"|gravemente?|grievement|hospitali[sz]ed|hospitalises|hospitalizados|schwer"),
    ("slight", r"slight(ly)?|minor|lightly|simple|nonincap(acitating)?|leves?|levemente|legers?"
     r"|legerement|ligeiros|leicht|nonhospitalises"),
    ("slight", r"moderate(ly)?|moderados|moderadamente"),
    ("slight", r"poss(ible)?"),
)  # fmt: skip
# These mean a degree only beside a word for injury: "min" alone is minutes.
_SHORT_DEGREES = (("slight", "min|light"), ("slight", "unk(nown)?"), ("injured", "(nonfatal)?"))
_PATTERNS = [
    *((kind, re.compile(f"{_HURT}?({degree}){_HURT}?")) for kind, degree in _DEGREES),
    *((kind, re.compile(f"{_HURT}({one})|({one}){_HURT}")) for kind, one in _SHORT_DEGREES),
]
_COUNTING = {*NUMBER, *HOW_MANY, *LINKS, *PERSON, "suspected", "sus", "susp"}
KINDS = ("killed", "serious", "slight", "injured")


def find_people(layer: Layer, settings: Records, taken: Collection[str]) -> dict[str, list[str]]:
    """The fields that count the people of each of `KINDS`. Those `taken` count crashes."""
    stated = None if taken else _stated(layer, settings)
    chosen = {kind: layer.require_each(getattr(settings, f"{kind}_fields")) for kind in KINDS}
    people, evidence = chosen, tr("chosen by you")
    if _is_belied(layer, chosen["killed"], Severity.FATAL, stated):
        text = tr(
            "'{table}': {fields} should count the killed, but does not go with the rows that are "
            "called fatal. The fatal crashes are probably wrong. Check [[killed_fields]]."
        )
        fields = listing(f"'{name}'" for name in chosen["killed"])
        layer.monitor.warn(text.format(table=layer.name, fields=fields), "severity_unlikely")
    if not any(chosen.values()):
        evidence = tr("switched off")
        if Role.CASUALTIES not in settings.switch_off:
            people = counts_of_people(layer, taken, stated)
            evidence = tr("named so, and holding whole numbers")
            if not any(people.values()):
                evidence = tr("no column counts the killed or injured")
    names = [name for kind in KINDS for name in people[kind]]
    layer.monitor.explain(Role.CASUALTIES, layer.name, names, evidence)
    return people


def find_severity(layer: Layer, settings: Records, counts: Sequence[str]) -> str | None:
    """`counts` are the fields that give the severity where no field states it."""
    name, evidence = None, tr("no column states it, so it is unknown")
    if settings.severity_field:
        name, evidence = layer.require(settings.severity_field), tr("chosen by you")
    elif Role.SEVERITY in settings.switch_off:
        evidence = tr("switched off")
    elif best := _best_field(layer, settings.severity_map, counts):
        name, share = best
        evidence = tr("{share:.0%} of its rows name a severity").format(share=share)
        if counts and share < _UNDERSTOOD:
            evidence = tr("named so; the counts of people show what its values mean")
    if name is None and counts:
        layer.monitor.explain(Role.SEVERITY, layer.name, counts, tr("from these counts"))
    else:
        layer.monitor.explain(Role.SEVERITY, layer.name, [name] if name else [], evidence)
    return name


def counts_of_people(
    layer: Layer, taken: Collection[str] = (), stated: np.ndarray | None = None
) -> dict[str, list[str]]:
    """By their headings and values, for each of `KINDS`. `stated` is as from `_stated`."""
    whole: dict[int, str] = {}
    by_user: dict[int, list[str]] = {}
    for name in layer.frame:
        words = other_words(name, _COUNTING)
        # "Accident deaths" counts people, where "fatal accident" says what kind of crash it was.
        words = words[1:] if words and words[0] in CRASH else words
        rest = "".join(word for word in words if word not in ROAD_USER)
        degree = next((at for at, (_, one) in enumerate(_PATTERNS) if one.fullmatch(rest)), None)
        if degree is None or name in taken or _means_otherwise(layer, name):
            continue
        most = _USUAL_MOST_KILLED if _PATTERNS[degree][0] == "killed" else _USUAL_MOST_HURT
        if not _holds_counts(layer, name, math.inf if taken else most):
            continue
        if ROAD_USER.isdisjoint(words):
            whole.setdefault(degree, name)
        else:
            by_user.setdefault(degree, []).append(name)
    people: dict[str, list[str]] = {kind: [] for kind in KINDS}
    for degree, (kind, _) in enumerate(_PATTERNS):
        # One sort of road user alone would pass for everybody.
        parts = by_user.get(degree, [])
        people[kind] += [whole[degree]] if degree in whole else parts if len(parts) > 1 else []
    for kind, level in (("killed", Severity.FATAL), ("serious", Severity.SERIOUS)):
        if _is_belied(layer, people[kind], level, stated):
            people[kind] = []
    if people["serious"] and people["slight"]:
        people["injured"] = []
    elif not people["killed"]:
        # "Major" or "minor" alone may be anything, such as a road's number.
        people["serious"] = people["slight"] = []
    elif people["injured"]:
        people["slight"] = []
    return people


def _means_otherwise(layer: Layer, name: str) -> bool:
    """Whether a little word of the heading, which could be passed over, is the point of it.

    In DEATH_DA, "da" joins nothing and is the day. "No injury" counts the unhurt, unless the
    table writes "No killed" too.
    """
    words = words_of(name)
    if words[-1] in LINKS:
        return True
    openings = [words_of(other)[:2] for other in layer.frame if other != name]
    no_is_number = any(one[:1] == ["no"] and meaning_of(one[-1]) == "fatal" for one in openings)
    return bool(_NO_INJURY.search(" ".join(words))) and "." not in name and not no_is_number


def _stated(layer: Layer, settings: Records) -> np.ndarray | None:
    """The severity that a field gives each of the `sample_rows`, where it is plain."""
    name = layer.find(settings.severity_field)
    if not name and Role.SEVERITY not in settings.switch_off:
        name = (_best_field(layer, settings.severity_map, ()) or [None])[0]
    if not name:
        return None
    column = layer.frame[name].iloc[sample_rows(len(layer))]
    reading = parse_severity(column, settings.severity_map)
    return np.where(reading.is_vague, Severity.UNKNOWN, reading.codes)


def _is_belied(
    layer: Layer, names: Sequence[str], level: Severity, stated: np.ndarray | None
) -> bool:
    """Whether the counts miss most rows that are stated to be of their `level`, as FAT for fatigue
    does, or mark nearly all the lesser rows too, as 1 for yes and 2 for no does."""
    if not names or stated is None or not (stated == level).any():
        return False
    sample = Table(layer.name, layer.frame[list(names)].iloc[sample_rows(len(layer))])
    counts = np.asarray(total_people(sample, names, Monitor()))
    own, lesser = counts[stated == level], counts[(stated > level) & (stated < Severity.UNKNOWN)]
    misses = np.count_nonzero(own == 0) >= max(_FEWEST_MISSED, len(own) / 2)
    return bool(misses or np.count_nonzero(lesser > 0) >= max(_FEWEST_ROWS, 0.9 * len(lesser)))


def _holds_counts(layer: Layer, name: str, usual_most: float) -> bool:
    values = sampled_values(layer, name, PEOPLE)
    if len(values) == 0 or (values % 1).any():
        return False
    # A serial number, a running total or a code would give most crashes too many casualties.
    too_many = np.count_nonzero(values > usual_most)
    if too_many > max(_FEWEST_ROWS, len(sample_rows(len(layer))) / 2):
        return False
    # A scale such as 1 to 4 under "Injury" never says that nobody was hurt.
    column = layer.frame[name]
    if has_word(name, ["injury"]) and values.min() > 0 and column.notna().all():
        return False
    try:
        # A word beyond the sample must not stop a run that never asked for this field.
        read_people(layer, name, Monitor())
    except BlackspotError:
        return False
    return True


def _best_field(layer: Layer, mapping: str, counts: Sequence[str]) -> tuple[str, float] | None:
    """The field that tells most, and the share of its rows that are understood.

    A heading that says "severity" is enough. Any other needs values that can mean nothing else.
    """
    usual = layer.guess(*usual_names.SEVERITY)

    def is_named(name: str) -> bool:
        return bool(_SEVERITY.search(" ".join(words_of(name))))

    names = [
        n for n in layer.frame if n not in counts and _OF_SOMETHING_ELSE.isdisjoint(words_of(n))
    ]
    names.sort(
        key=lambda name: (name != usual, not is_named(name), not PERSON.isdisjoint(words_of(name)))
    )
    rows, best, most = sample_rows(len(layer)), None, -1.0
    for name in names:
        says_injury = not _INJURY.isdisjoint(words_of(name))
        if not (is_named(name) or says_injury or layer.frame[name].dtype.kind == "O"):
            continue
        column = layer.frame[name].iloc[rows]
        codes, texts = distinct_texts(column)
        answers = np.array([not is_no_answer(text) for text in texts])[codes].sum()
        if name != usual and (len(texts) > _MOST_VALUES or not answers):
            continue
        reading = parse_severity(column, mapping if is_named(name) or says_injury else "")
        understood = np.count_nonzero(reading.codes != Severity.UNKNOWN)
        # "Major", "light" and the letters A to C also describe roads, traffic and damage.
        is_plain = says_injury or "fatal" in map(meaning_of, texts)
        if not (is_named(name) or (is_plain and understood >= _UNDERSTOOD * answers)):
            continue
        # Injuries that are all of one degree have probably not been graded.
        is_graded = {Severity.SERIOUS, Severity.SLIGHT} <= set(reading.codes[~reading.is_vague])
        is_injury = np.isin(reading.codes, (Severity.SERIOUS, Severity.SLIGHT))
        told = (understood - (0 if is_graded else is_injury.sum() / 2)) / max(len(rows), 1)
        if told > most + _CLEARLY_BETTER:
            best, most = (name, understood / max(len(rows), 1)), told
        # A crash's own severity, in words or in codes, beats that of whoever another column means.
        if name == usual and (is_graded or mapping or (counts and not understood)):
            break
    return best
