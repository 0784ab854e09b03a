"""Route ids that two agencies spell differently: BR-116/RS and BRS-116, A0006 and 6."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import BlackspotError, listing
from ...i18n import tr
from ...layer import Layer
from ...tables.cells import distinct_texts
from ...tables.route_ids import UNKNOWN, loose_id, match_routes
from ..headings import words_of

_FILLERS = frozenset(
    "route road highway hwy no nr number rodovia estrada ruta carretera rte".split()  # noqa: SIM905
)
_DIRECTIONS = frozenset(
    "nb sb eb wb northbound southbound eastbound westbound lhs rhs".split()  # noqa: SIM905
)
_BRANCHES = frozenset(["spur", "ramp", "slip", "bypass", "old", "business", "frontage", "ramal"])

Meanings = dict[str, list[int]]
"""For a table's id, the positions among the known ids of the routes that it can mean."""


def meanings(written: Sequence[str], known: Sequence[str], route_map: str = "") -> Meanings:
    """Those that `route_map` states, then ids that are the same, then ids that are alike.

    Ids are alike if they have the same numbers and their letters do not contradict each other.
    A route goes to the one spelling that is most like it, and to none if it is also written as
    the roads have it, since A1(M) beside A1 is another road.
    """
    same = match_routes(pd.Series(written, dtype=object), known)
    found = {text: [int(at)] for text, at in zip(written, same) if at >= 0}
    found.update(_mapped(route_map, written, known))
    taken = {at for routes in found.values() for at in routes}
    waiting = defaultdict(list)
    for text, at in zip(written, same):
        if at == UNKNOWN and text not in found:
            waiting[_numbers(text)].append(text)
    for at, name in enumerate(known):
        rivals = waiting.get(_numbers(name), []) if name else []
        likeness = {text: _likeness(text, name) for text in rivals}
        best = [text for text in rivals if likeness[text] == max(likeness.values()) > 0]
        is_free = at not in taken and len({_letters(text) for text in best}) == 1
        for text in rivals:
            if _is_same_road(text, name) or (is_free and text in best):
                found.setdefault(text, []).append(at)
    return found


def with_mapped_ids(table: Layer, field: str | None, known: Sequence[str], route_map: str) -> Layer:
    """The table with the ids of `field` replaced as `route_map` says, and no others."""
    if not (field and route_map):
        return table
    row_code, written = distinct_texts(table.frame[field])
    found = _mapped(route_map, written, known)
    names = [known[found[text][0]] if text in found else text or None for text in written]
    column = pd.Series(np.array(names, dtype=object)[row_code], dtype=object)
    return replace(table, frame=table.frame.assign(**{field: column}))


def looks_like_ids(texts: Sequence[str]) -> bool:
    """Whether most texts are a few letters and a number, as road numbers are."""
    shape = re.compile(r"[^\W\d]{1,4}[ _.-]?\d{1,7}(?:[ _/.-]?\(?[^\W\d]{1,3}\)?)?")
    matches = [bool(shape.fullmatch(text)) for text in texts if text]
    return bool(matches) and bool(np.mean(matches) >= 0.7)


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(int(word) for word in words_of(loose_id(text[:100])) if word.isdecimal())


def _letters(text: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(text) if not word.isdecimal() and word not in _FILLERS)


def _is_same_road(text: str, name: str) -> bool:
    """Of two ids with the same numbers. 'A1 NB' is on A1, but not on 'A1 SB'."""
    undirected = tuple(word for word in _letters(text) if word not in _DIRECTIONS)
    return _letters(name) in (_letters(text), undirected)


def _likeness(one: str, other: str) -> float:
    """Of two ids with the same numbers. 0 for A2 and B2, A2 and its spur, and for mere names."""
    if not _numbers(one) or _BRANCHES & (set(_letters(one)) ^ set(_letters(other))):
        return 0
    first, second = (
        {word[at : at + 2] for word in _letters(text) for at in range(len(word) - 1)}
        for text in (one, other)
    )
    shorter, longer = sorted(("".join(_letters(text)) for text in (one, other)), key=len)
    return len(first & second) + (0.5 if shorter in longer else 0)


def _mapped(route_map: str, written: Sequence[str], known: Sequence[str]) -> Meanings:
    """From text such as "BR-386/RS=BRS-386, RSC-386; 6=A6", whose sides may be either way round."""
    found: Meanings = {}
    table_ids, theirs = pd.Series(written, dtype=object), None
    for item in filter(None, map(str.strip, re.split(r"[;,|\n]", route_map))):
        left, equals, right = (part.strip() for part in item.rpartition("="))
        theirs = left if equals else theirs
        if not theirs or not right:
            text = tr("Write [[route_map]] as the crashes' id = the roads' id, as in 6=A6; 7=N7.")
            raise BlackspotError(text)
        own, route = match_routes(pd.Series([theirs, right], dtype=object), known)
        if route < 0 <= own:
            theirs, route = right, own
        if route < 0:
            text = tr("[[route_map]] names '{name}', which is no route. The routes are: {routes}.")
            raise BlackspotError(text.format(name=right, routes=listing(known, 20)))
        for text in table_ids[match_routes(table_ids, [theirs]) == 0]:
            found.setdefault(text, []).append(int(route))
    return found
