"""Which column says that several rows are one crash."""

from __future__ import annotations

from enum import IntEnum

import numpy as np
import pandas as pd

from ...choices import Role
from ...crashes.dating import Dating, read_dates
from ...crashes.ids import agrees_beyond_chance, are_all_different, crashes_in, group_rows, read_ids
from ...crashes.occasions import Occasions, joint, labels, pairs, repeats
from ...i18n import tr
from ...layer import Layer
from ...monitor import Monitor
from ...settings import Records
from ..headings import sample_rows, words_of
from .crash_words import (
    CRASH,
    CRASHES,
    HOW_MANY,
    LINKS,
    NUMBER,
    PERSON,
    ROAD_USER,
    VEHICLE,
    word_set,
)

_ID = NUMBER | word_set("id uid ref reference key index identifier identifiant referencia folio")
# These need no word for a number. A "code" is as often the kind of crash as its id.
_CASE_NUMBERS = word_set("case fir crn mrn dossier expediente boletim protocolo")
_CODE = word_set("code codigo cod")
_CASE = CRASH | _CASE_NUMBERS | word_set("report ob pv informe parte bo")
_PLAIN = LINKS | word_set("police master unique record file st state serial")
_ROW_SERIALS = word_set("fid oid objectid gid ogc row sn sl sr s sno serial")
_OF_SOMETHING_ELSE = {*PERSON, *ROAD_USER, *VEHICLE, *HOW_MANY, *CRASHES, "pesid"}
_MOST_ROWS_A_CRASH, _USUAL_ROWS_A_CRASH = 50, 10
_CONSTANT = 0.95


class Heading(IntEnum):
    """How plainly a heading says that its column is the crash's id."""

    CRASH_ID = 0  # "Accident No"
    BARE_ID = 1  # "Reference Number"
    SOME_ID = 2  # "Book No"


def id_headings(layer: Layer) -> dict[str, Heading]:
    """The fields that may be the crash's id, the likeliest first."""
    found = {}
    for name in layer.frame:
        words = _unglued(name)
        if words & _OF_SOMETHING_ELSE or not words & (_ID | _CASE_NUMBERS | _CODE):
            continue
        if words - _ID - _CASE - _PLAIN:
            found[name] = Heading.SOME_ID
        elif words & _CASE:
            found[name] = Heading.CRASH_ID
        elif words & _ID and not words & _ROW_SERIALS:
            found[name] = Heading.BARE_ID
    return dict(sorted(found.items(), key=lambda pair: pair[1]))


def row_serials(layer: Layer) -> list[str]:
    """The fields that may only number the rows, so that a copy of a row differs in them."""
    return [name for name in layer.frame if _unglued(name) & (_ID | _ROW_SERIALS)]


def person_id(layer: Layer) -> str | None:
    """The field that numbers the people, where one person may have several rows."""
    for name in layer.frame:
        words = _unglued(name)
        if name.casefold() == "pesid" or (
            words & PERSON and "id" in words and not words - PERSON - LINKS - {"id"}
        ):
            return name
    return None


def find_id(layer: Layer, settings: Records, dating: Dating, not_sought: str = "") -> str | None:
    """The id, if it has a say in what the crashes are. `not_sought` is a reason to take none."""
    linked = layer.find(layer.properties.get("crash_id", ""))
    if settings.id_field:
        name, evidence = layer.require(settings.id_field), tr("chosen by you")
    elif linked and not not_sought:
        name, evidence = linked, tr("it links the tables")
    elif not_sought or Role.ID in settings.switch_off:
        name, evidence = None, not_sought or tr("switched off")
    else:
        return _by_evidence(layer, dating)
    layer.monitor.explain(Role.ID, layer.name, [name] if name else [], evidence)
    return name


def _unglued(heading: str) -> set[str]:
    """The heading's words, with CRASHID and CASENO as two each."""
    words = set()
    for word in words_of(heading):
        cuts = (at for at in range(2, len(word)) if {word[:at], word[at:]} <= _ID | _CASE)
        cut = None if word in _ID | _CASE | CRASHES else next(cuts, None)
        words |= {word} if cut is None else {word[:cut], word[cut:]}
    return words


def _by_evidence(layer: Layer, dating: Dating) -> str | None:
    unique: list[str] = []
    rounded: list[str] = []
    occasions, doubted, refuted = None, [], []
    for name, heading in id_headings(layer).items():
        layer.monitor.check()
        column = layer.frame[name]
        if not _may_be_ids(column, heading):
            continue
        if are_all_different(column):
            unique += [name] if heading < Heading.SOME_ID else []
            continue
        ids = read_ids(column)
        if not repeats(ids.key):
            if heading < Heading.SOME_ID and not ids.is_blank.all():
                (rounded if ids.is_rounded.any() else unique).append(name)
            continue
        occasions = occasions or Occasions.of(
            layer, read_dates(layer, dating, Monitor()), dating.date
        )
        grouping = group_rows(ids.key, occasions)
        if not repeats(grouping.crash):
            refuted += [name] if heading < Heading.SOME_ID else []
            continue
        if grouping.restarts:
            is_id = heading < Heading.SOME_ID and agrees_beyond_chance(ids.key, occasions)
            # Where there are places, the search for twins weighs what is left.
            if heading == Heading.CRASH_ID and occasions.has_days and (occasions.where < 0).all():
                doubted.append((name, grouping.crash))
        else:
            is_id = _is_borne_out(name, heading, ids.key, occasions)
            doubted += [(name, ids.key)] if heading < Heading.SOME_ID else []
        if is_id:
            text = tr("rows that share it agree in date and place: {rows:,} rows are {crashes}")
            if not (occasions.dates and (occasions.where >= 0).any()):
                text = tr("rows that share it belong together: {rows:,} rows are {crashes}")
            evidence = text.format(rows=len(layer), crashes=crashes_in(grouping.crash))
            layer.monitor.explain(Role.ID, layer.name, [name], evidence)
            return name
        refuted += [name] if grouping.restarts and heading < Heading.SOME_ID else []

    evidence = tr("no column shows that several rows are one crash")
    if unique:
        evidence = tr("each row has its own")
    elif rounded:
        evidence = tr("but a spreadsheet has rounded it")
    elif doubted:
        text = tr(
            "'{table}': rows repeat the '{field}' of an earlier row, and nothing shows whether "
            "they are the same crash. Each is counted, so a crash may count once for each person "
            "or vehicle. If it is the crash's id, give it as [[id_field]]. Rows: {rows}."
        )
        later = pd.Series(doubted[0][1]).duplicated().to_numpy()
        layer.warn(later, text, "id_doubtful", layer.monitor, field=doubted[0][0])
    elif refuted:
        text = tr("'{field}' comes back on other dates or in other places, so it is not used")
        evidence = text.format(field=refuted[0])
    layer.monitor.explain(Role.ID, layer.name, (unique or rounded)[:1], evidence)
    return rounded[0] if rounded and not unique else None


def _may_be_ids(column: pd.Series, heading: Heading) -> bool:
    """A quick look at a sample, which spares reading every code and measurement in the table."""
    sample = column.iloc[sample_rows(len(column))].dropna()
    if column.dtype.kind in "bmM" or (column.dtype.kind == "f" and (sample % 1).any()):
        return False
    if heading < Heading.SOME_ID:
        return len(sample) > 0
    share_of_pairs = pairs(labels(sample)) / max(len(sample) ** 2 / 2, 1)
    return len(sample) > 0 and share_of_pairs * len(column) <= _MOST_ROWS_A_CRASH


def _is_borne_out(name: str, heading: Heading, key: np.ndarray, occasions: Occasions) -> bool:
    """Whether a field whose repeats do not contradict it is the id.

    Agreement in the day and the place shows it. Where the table lacks those, the number of a site
    or of a day would agree as well, so the heading and the other columns must speak for it.
    """
    has_places = len(pd.unique(occasions.where)) > 1
    has_days = occasions.has_days and len(pd.unique(occasions.when)) > 1
    if has_places and has_days:
        return True
    if heading == Heading.SOME_ID or np.median(np.bincount(key)) > _USUAL_ROWS_A_CRASH:
        return False
    if agrees_beyond_chance(key, occasions):
        return True
    later = np.flatnonzero(pd.Series(key).duplicated())
    follows_on = np.mean(key[later] == key[later - 1]) >= _CONSTANT
    constant = _constant_columns(occasions.table.frame.drop(columns=name), key, later)
    if heading == Heading.CRASH_ID:
        return bool(follows_on or constant)
    return (has_days or has_places) and constant >= 3


def _constant_columns(frame: pd.DataFrame, key: np.ndarray, later: np.ndarray) -> int:
    """How many columns vary in the table, yet hardly ever between the rows with one id."""
    later = later[sample_rows(len(later))]
    rows = np.append(later, np.unique(key, return_index=True)[1][key[later]])
    count = 0
    for _, column in frame.items():
        own, first = np.split(joint([labels(column.iloc[rows])]), 2)
        anywhere = labels(column.iloc[sample_rows(len(column))])
        varies = pairs(anywhere) <= len(anywhere) ** 2 / 4
        count += bool(varies and np.mean(own == first) >= _CONSTANT)
    return count
