"""Cutting routes into sections."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, ranges
from ..errors import BlackspotError
from ..i18n import tr
from ..limits import MAX_SECTIONS
from ..tables.chainage import format_chainage
from ..units import KM_PER_MILE, Unit
from .geometry import Lines
from .overlay import candidates, overlaps
from .problems import Problems, reach_of
from .routes import Routes

SHORTEST_LENGTH_KM = 0.001
_NEVER_SHORTER_M = 0.05
_ROUNDING_M = 0.001
_ROUNDING_KM = 0.001


@dataclass(frozen=True, eq=False)
class Cuts:
    """Places inside runs: metres along the run, and the chainage there."""

    run: np.ndarray
    distance_m: np.ndarray
    km: np.ndarray


@dataclass(frozen=True, eq=False)
class Cutting:
    """The sections' `lines`, whose owners are the sections, and where on the runs each lies."""

    routes: Routes
    lines: Lines
    run: np.ndarray
    start_m: np.ndarray
    end_m: np.ndarray

    def __len__(self) -> int:
        return int(self.lines.owner[-1]) + 1

    def sources(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each section against each source row under it, and the metres that they share."""
        part, row, start_m, end_m = self.over_rows
        return self.lines.owner[part], row, end_m - start_m

    def sections_in(self, reach: pd.DataFrame) -> np.ndarray:
        """Those cut from the rows of a problem's `reach_of`, within its limits."""
        section, row, low, high = self.extents
        limits = (reach[name].to_numpy() for name in ("row", "low_km", "high_km"))
        of_row, low_km, high_km = limits
        low_km, high_km = np.nan_to_num(low_km, neginf=-1e9), np.nan_to_num(high_km, posinf=1e9)
        piece, at = candidates(row, low, high, of_row, low_km, high_km)
        shared_km = np.minimum(high[piece], high_km[at]) - np.maximum(low[piece], low_km[at])
        touched = shared_km >= np.minimum(_ROUNDING_KM, (high - low)[piece] / 2)
        return np.unique(section[piece[touched]])

    @cached_property
    def extents(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """As `sources`, with the chainage from and to in place of the metres."""
        part, row, start_m, end_m = self.over_rows
        low, high = (self.routes.chainage_at(self.run[part], at) for at in (start_m, end_m))
        return self.lines.owner[part], row, low, high

    @cached_property
    def over_rows(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Each part against each source row under it, and the metres along its run."""
        pieces = self.routes.pieces
        run, start_m, end_m = (pieces[name].to_numpy() for name in ("run", "start_m", "end_m"))
        part, piece, low, high = overlaps(
            self.run, self.start_m, self.end_m, run, start_m, end_m, shortest=_ROUNDING_M
        )
        return part, pieces["row"].to_numpy()[piece], low, high

    def table(self, unit: Unit) -> pd.DataFrame:
        """`seg_id route label from_km to_km length_km`, and the limits in miles if wanted."""
        lines, km = self.lines, np.asarray(self.lines.m)
        first = np.flatnonzero(opens_block(lines.owner))
        from_km = np.minimum.reduceat(km[lines.first], first)
        to_km = np.maximum.reduceat(km[lines.last], first)
        route = self.routes.names[self.run[first]]
        columns = {
            "seg_id": np.arange(1, len(first) + 1),
            "route": pd.Series(route, dtype=object),
            "label": section_labels(route, from_km, to_km, unit),
            "from_km": from_km,
            "to_km": to_km,
        }
        if unit == Unit.MILES:
            columns["from_mi"] = np.round(from_km / KM_PER_MILE, 10)
            columns["to_mi"] = np.round(to_km / KM_PER_MILE, 10)
        length_km = np.add.reduceat(self.end_m - self.start_m, first) / 1000
        return pd.DataFrame({**columns, "length_km": np.round(length_km, 9)})


def check_length(length_km: float, road_km: float) -> None:
    """Refuses a section length that is absurd, or that would give too many sections."""
    if length_km < SHORTEST_LENGTH_KM:
        raise BlackspotError(
            tr(
                "[[length]] is {metres:g} m, which would give too many sections; the limit is "
                "{limit:,}, each at least 1 m long. [[length]] is in km (or miles): 1 is usual."
            ).format(metres=1000 * length_km, limit=MAX_SECTIONS)
        )
    if road_km / length_km > MAX_SECTIONS:
        raise BlackspotError(
            tr(
                "A [[length]] of {metres:g} m would give too many sections: {count:,.0f}, where "
                "the limit is {limit:,}. Choose a longer one."
            ).format(metres=1000 * length_km, count=road_km / length_km, limit=MAX_SECTIONS)
        )


def at_multiples(routes: Routes, length: float, unit: Unit) -> Cuts:
    """At every multiple of `length`, in km or miles, of chainage."""
    step_km = length * unit.post_km
    low, high = routes.km[routes.lines.first], routes.km[routes.lines.last]
    check_length(step_km, float((high - low).sum()))
    first = np.floor(low / step_km).astype(np.int64) + 1
    run, multiple = ranges(first, np.maximum(np.ceil(high / step_km).astype(np.int64) - first, 0))
    # Rounding makes three tenths the very same float as a chainage written 0.3.
    km = np.round(multiple * length, 10) * unit.post_km
    return Cuts(run, routes.distance_at(run, km), km)


def at_posts(routes: Routes) -> Cuts:
    """At the posts that the chainage was taken from, on every carriageway."""
    posts = routes.posts.drop_duplicates()
    code = pd.factorize(np.concatenate([routes.names, posts["route"].to_numpy(dtype=object)]))[0]
    km = posts["km"].to_numpy(dtype=float)
    low, high = routes.km[routes.lines.first], routes.km[routes.lines.last]
    run, post = candidates(code[: len(routes)], low, high, code[len(routes) :], km, km)
    return Cuts(run, routes.distance_at(run, km[post]), km[post])


def at_changes(routes: Routes, columns: Sequence[pd.Series]) -> Cuts:
    """Wherever any of these columns of the source rows changes its value."""
    run, row, start_m = (routes.pieces[name].to_numpy() for name in ("run", "row", "start_m"))
    changes = opens_block(*(pd.factorize(column)[0][row] for column in columns))
    changes &= ~opens_block(run)
    run, start_m = run[changes], start_m[changes]
    return Cuts(run, start_m, routes.chainage_at(run, start_m))


def usual_spacing_m(cuts: Cuts) -> float:
    steps = np.diff(cuts.distance_m)[np.diff(cuts.run) == 0]
    return float(np.median(steps)) if len(steps) else 1000.0


def cut(routes: Routes, cuts: Cuts, shortest_m: float, problems: Problems) -> Cutting:
    """Sections between the cuts, leaving out each cut that would make one too short."""
    shortest_m = max(shortest_m - _ROUNDING_M, _NEVER_SHORTER_M)
    lengths, every = routes.lines.lengths, np.arange(len(routes))
    inside = np.minimum(cuts.distance_m, lengths[cuts.run] - cuts.distance_m) >= shortest_m
    run = np.concatenate([every, cuts.run[inside]])
    start_m = np.concatenate([np.zeros(len(routes)), cuts.distance_m[inside]])
    from_km = np.concatenate([routes.km[routes.lines.first], cuts.km[inside]])
    order = np.lexsort((start_m, run))
    order = order[_far_enough_apart(run[order], start_m[order], shortest_m)]
    run, start_m, from_km = run[order], start_m[order], from_km[order]

    is_last = closes_block(run)
    end_m = np.where(is_last, lengths[run], np.roll(start_m, -1))
    lines = replace(routes.lines.cut(run, start_m, end_m), owner=np.arange(len(run)))
    km = np.asarray(lines.m)
    km[lines.first] = from_km
    km[lines.last] = np.where(is_last, routes.km[routes.lines.last[run]], np.roll(from_km, -1))
    stub = np.flatnonzero(lengths < shortest_m)
    problems.add_links(
        "stub",
        tr("Line shorter than [[min_length]], with no neighbour to join"),
        tr("Kept as a section. One crash can rank so short a section high."),
        routes.lines.relabelled(owner=routes.row_at(every, np.zeros(len(routes)))),
        stub,
        reach_of(
            routes.pieces,
            stub,
            *(routes.km[end[stub]] for end in (routes.lines.first, routes.lines.last)),
        ),
    )
    return Cutting(routes, lines, run, start_m, end_m)


def as_features(routes: Routes) -> tuple[Cutting, np.ndarray]:
    """One section for each source row that has any length, in their order, and those rows."""
    pieces = routes.pieces[routes.pieces["end_m"] > routes.pieces["start_m"]]
    pieces = pieces.sort_values("row", kind="stable")
    run, start_m, end_m = (pieces[name].to_numpy() for name in ("run", "start_m", "end_m"))
    rows, section = np.unique(pieces["row"].to_numpy(), return_inverse=True)
    lines = replace(routes.lines.cut(run, start_m, end_m), owner=section)
    return Cutting(routes, lines, run, start_m, end_m), rows


def report_short_features(
    made: Cutting, rows: np.ndarray, shortest_m: float | None, problems: Problems
) -> None:
    """By default, those under a tenth of the usual feature's length and under 100 m."""
    metres = np.bincount(made.lines.owner, made.end_m - made.start_m)
    if shortest_m is None:
        shortest_m = min(float(np.median(metres)), 1000) / 10
    first_part = np.flatnonzero(opens_block(made.lines.owner))
    problems.add_links(
        "stub",
        tr("Feature shorter than [[min_length]]"),
        tr("Kept as a section. One crash can rank so short a section high."),
        made.lines.relabelled(owner=rows[made.lines.owner]),
        first_part[metres < shortest_m - _ROUNDING_M],
    )


def _far_enough_apart(run: np.ndarray, start_m: np.ndarray, shortest_m: float) -> np.ndarray:
    keep = opens_block(run) | (np.diff(start_m, prepend=0) >= shortest_m)
    last_kept = 0
    for position in np.flatnonzero(~keep).tolist():
        last_kept = position - 1 if keep[position - 1] else last_kept
        keep[position] = start_m[position] - start_m[last_kept] >= shortest_m
    return keep


def section_labels(
    route: np.ndarray, from_km: np.ndarray, to_km: np.ndarray, unit: Unit
) -> pd.Series:
    """Such as A2 12+000–13+000, with (2) after a second carriageway's."""
    limits = zip(route, format_chainage(from_km, unit), format_chainage(to_km, unit))
    labels = pd.Series([f"{name} {low}–{high}" for name, low, high in limits], dtype=object)
    if not labels.is_unique:
        repeat = labels.groupby(labels).cumcount()
        labels[repeat > 0] += [f" ({count + 1})" for count in repeat[repeat > 0]]
    return labels
