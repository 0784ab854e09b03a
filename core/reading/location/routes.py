"""Which column names the route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...choices import Role
from ...i18n import tr
from ...monitor import Monitor
from ...routes.naming import all_unnamed, route_codes
from ...routes.other_routes import under_every_id
from ...routes.sections import Sections
from ...tables import usual_names
from ...tables.route_ids import route_names
from ...tables.table import Table
from ..headings import has_word, nominated, sample_rows, words_of
from .route_rows import RouteColumns, routes_of_rows, whole_routes
from .spellings import looks_like_ids, meanings

_WORDS = (
    *usual_names.ROUTE,
    *("routeid", "rte", "corr", "hwy", "highway", "rodovia", "trecho", "estrada", "br", "via"),
    *("ruta", "carretera", "voie", "axe", "barabara", "መንገድ"),
    *("strasse", "tee", "kvish", "รหัสสายทาง"),
)
_NUMBER_WORDS = ("id", "no", "nr", "num", "number", "numero", "ref")
_ID_WORDS = (*_NUMBER_WORDS, "code", "codigo", "abbr", "1")
_NAME_WORDS = ("name", "nome", "nom", "nombre")
_LINKING_WORDS = ("of", "the", "de", "da", "do", "la", "del")
NOT_A_ROUTE = (
    *("type", "tipo", "class", "classe", "category", "surface", "width", "condition", "user"),
    *("lanes", "speed", "maxspeed", "direction", "sentido", "length", "aadt", "year", "point"),
    *("km", "fid", "objectid", "cross", "intersecting", "2nd", "second"),
    *("intersection", "junction", "secondary", "side", "other", "at", "2"),
)
_PLAIN_WORDS = {*_ID_WORDS, *_NAME_WORDS, *_LINKING_WORDS, *words_of(" ".join(_WORDS))}
_LEAST_SHARE = 0.02
_WEIGHT_OF_BARE_NUMBERS = 0.7


def route_columns(table: Table) -> list[str]:
    """The fields that could name a route with no other evidence, the likeliest first."""
    usual = table.guess(*usual_names.ROUTE)
    by_ids, by_heading = [], []
    for name in nominated(table, (*_WORDS, *_NAME_WORDS), NOT_A_ROUTE):
        texts = _sampled(table, name)
        if 2 * texts.sum() >= len(sample_rows(len(table))):
            if looks_like_ids(texts.index):
                by_ids.append(name)
            # In OpenStreetMap 'highway' is the class of road.
            elif _is_plain(name) and (name.casefold() != "highway" or _are_numbers(texts.index)):
                by_heading.append(name)
    return list(dict.fromkeys(filter(None, [usual, *by_ids, *by_heading])))


@dataclass(frozen=True)
class Sharing:
    """`share` of a table's rows name one of the known routes in `field`."""

    field: str
    share: float


def best_sharing(
    table: Table, known: Sequence[str], route_map: str = "", among: Sequence[str] = ()
) -> Sharing | None:
    """The column that shares most with the `known` ids. Of two nearly level, the likelier name.

    Bare numbers fit too much: the codes of 'road light' would pass for A1, A2 and A3. So their
    heading must say that they number roads, and they yield to ids that are written in full.
    """
    fields = among or [*route_columns(table), *_numbering_roads(table)]
    if not among and not _are_numbers(known):
        others = [name for name in table.frame if not has_word(name, NOT_A_ROUTE)]
        fields = [*fields, *(name for name in others if _holds_names(table, name))]
    best, to_beat = None, 0.0
    for name in dict.fromkeys(fields):
        texts = _sampled(table, name)
        found = meanings(texts.index.tolist(), known, route_map)
        share = texts[list(found)].sum() / len(sample_rows(len(table)))
        is_bare = _are_numbers(texts.index) and not _are_numbers(known)
        weight = share * (_WEIGHT_OF_BARE_NUMBERS if is_bare else 1)
        if weight > to_beat:
            best, to_beat = Sharing(name, float(share)), 1.25 * weight + _LEAST_SHARE
    return best


def find_route_field(
    table: Table, known: Sequence[str], given: str, monitor: Monitor, route_map: str = ""
) -> str | None:
    """The field that was `given`, or else the one that names the `known` routes."""
    routes = [] if all_unnamed(known) else [*dict.fromkeys([*whole_routes(known), *known])]
    chosen = [table.require(given)] if given else []
    sharing = best_sharing(table, routes, route_map, chosen) if routes else None
    field = sharing.field if sharing else next(iter(chosen or route_columns(table)), None)
    evidence = [tr("chosen by you")] if given else []
    if sharing:
        text = tr("{share:.0%} of the rows name a route of the roads")
        evidence.append(text.format(share=sharing.share))
    elif field and routes:
        evidence.append(tr("no row names a route of the roads"))
    elif not given:
        evidence.append(tr("by its name") if field else tr("no column names the roads' routes"))
    monitor.explain(Role.ROUTE, table.name, filter(None, [field]), "; ".join(evidence))
    return field


def find_routes(
    table: Table,
    sections: Sections,
    given: str,
    km: np.ndarray | None,
    monitor: Monitor,
    usual: Sequence[str] = usual_names.ROUTE,
    route_map: str = "",
) -> tuple[Table, str | None]:
    """A table whose route field, if it has one, spells the ids as the sections do.

    A field with no `usual` name must share its ids with them.
    """
    ids = route_codes(under_every_id(sections).route)[1]
    is_named = given or table.guess(*usual)
    if not is_named and (all_unnamed(ids) or best_sharing(table, ids, route_map) is None):
        return table, None
    field = find_route_field(table, ids, given, monitor, route_map)
    if field is None:
        return table, None
    return routes_of_rows(table, RouteColumns(field, None, route_map), sections, monitor, km), field


def _is_plain(heading: str) -> bool:
    """Whether it says 'route' and nothing else, as 'Road no.' does."""
    return has_word(heading, _WORDS) and set(words_of(heading)) <= _PLAIN_WORDS


def _numbering_roads(table: Table) -> list[str]:
    """The columns named after a road, but for those whose numbers are codes of something else."""
    names = []
    for name in nominated(table, _WORDS, NOT_A_ROUTE):
        texts = _sampled(table, name).index
        are_codes = _are_numbers(texts) and all(len(text) <= 2 for text in texts)
        if not are_codes or _is_plain(name) or has_word(name, _NUMBER_WORDS):
            names.append(name)
    return names


def _are_numbers(texts: Sequence[str]) -> bool:
    return all(text.isdecimal() for text in texts)


def _sampled(table: Table, name: str) -> pd.Series:
    """How often each text occurs in a sample of rows, blanks aside."""
    return pd.Series(route_names(table.frame[name].iloc[sample_rows(len(table))])).value_counts()


def _holds_names(table: Table, name: str) -> bool:
    """Whether a column has a few short texts, each with a letter in it."""
    if table.frame[name].dtype != object:
        return False
    texts = _sampled(table, name).index
    return len(texts) > 0 and bool(texts.str.contains(r"[^\W\d]").all())
