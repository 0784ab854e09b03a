"""Links that carry several route ids, as OpenStreetMap's "SP-060;BR-116" does."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..tables.route_ids import loose_id

_OTHER_SEPARATORS = re.compile(r"[/,|+&]")


@dataclass(frozen=True)
class DoubleId:
    """A link with this id is cut under `route`. `through` are the other routes that are drawn or
    have posts elsewhere, and so have a chainage of their own here. Ids in `same_chainage` are
    other names for `route` here, and those in `named` have no known chainage."""

    route: str
    through: list[str]
    same_chainage: list[str]
    named: list[str]


def split_ids(route: np.ndarray, post_ids: Iterable[str]) -> dict[str, list[str]]:
    """The several ids in each id that has several, each spelt as it is where it stands alone.

    A semicolon always separates ids. Other marks may be part of one, as in BR-116/RS or 12/3, so
    they separate only ids that have a letter and all stand alone somewhere.
    """
    ids = [name for name in pd.unique(route) if name]
    suspects = [name for name in ids if ";" in name or _OTHER_SEPARATORS.search(name)]
    alone = {loose_id(name): name for name in (*post_ids, *ids)} if suspects else {}
    found = {}
    for name in suspects:
        parts = name.split(";") if ";" in name else _OTHER_SEPARATORS.split(name)
        parts = [part.strip() for part in parts if part.strip()]
        are_ids = all(loose_id(part) in alone and re.search(r"[^\W\d]", part) for part in parts)
        if len(parts) > 1 and (";" in name or are_ids):
            found[name] = list(dict.fromkeys(alone.get(loose_id(part), part) for part in parts))
    return found


def settle_ids(
    split: dict[str, list[str]],
    route: np.ndarray,
    post_ids: Iterable[str],
    length_m: np.ndarray,
    limits_km: np.ndarray,
) -> dict[str, DoubleId]:
    """A link goes to the route whose chainage it continues, else to the longest.

    The arrays are by row, and `limits_km` has each row's from and to, or NaN.
    """
    rows_of = pd.Series(route).groupby(route).indices
    own_m = {name: length_m[rows].sum() for name, rows in rows_of.items()}
    uses = Counter(part for parts in split.values() for part in parts)
    # A word that several ids share, such as a town's name, does not make them one route.
    routes = {
        *own_m,
        *post_ids,
        *(part for part in uses if uses[part] > 1 and re.search(r"\d", part)),
    }
    total_m = Counter(own_m)
    for name, parts in split.items():
        total_m.update(dict.fromkeys(parts, own_m[name]))

    def claim(name: str, part: str) -> tuple[int, float]:
        ours, theirs = (np.round(limits_km[rows_of.get(one, [])], 3) for one in (name, part))
        return np.isin(ours, theirs).sum(), round(total_m[part])

    settled = {}
    for name, parts in split.items():
        known = sorted(
            (part for part in parts if part in routes),
            key=lambda part: claim(name, part),
            reverse=True,
        )
        named = [part for part in parts if part not in routes]
        settled[name] = (
            DoubleId(known[0], known[1:], [name], named)
            if known
            else DoubleId(name, [], named[:1], named[1:])
        )
    return settled
