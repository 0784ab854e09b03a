"""Routes on which every piece of road counts once, however many routes run along it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block, stacked
from ..i18n import tr
from ..monitor import Monitor
from ..tables.route_ids import route_names
from ..tables.table import Table
from .also_on import LIMITS
from .breaks import report_breaks
from .building import RouteSource, join_links, read_chainage, read_links
from .cleaning import report_repeats
from .coinciding import laid_on, overlapping
from .cutting import Cutting
from .double_ids import DoubleId, settle_ids, split_ids
from .geometry import Lines
from .naming import all_unnamed, route_codes
from .overlay import overlaps, weighted_mean
from .problems import Problems, reach_of
from .routes import Routes

_SLIVER_M = 5.0
_SAME_CHAINAGE_KM = 0.05


@dataclass(frozen=True, eq=False)
class Network:
    """`left_out` are the lines that lay on others, with their own chainage as M, and `laid` says
    where (see `laid_on`). `other_ids` has a `route` for a `row`, and whether it `has_chainage`."""

    routes: Routes
    problems: Problems
    left_out: Lines
    laid: pd.DataFrame
    other_ids: pd.DataFrame

    def other_routes(self, made: Cutting) -> pd.DataFrame:
        """The entries of `also_on`."""
        found = [self._of_left_out(made)]
        if len(self.other_ids):
            extents = pd.DataFrame(dict(zip(("section", "row", "low", "high"), made.extents)))
            named = extents.merge(self.other_ids, on="row")
            low, high = (named[name].where(named["has_chainage"]) for name in ("low", "high"))
            limits = dict(zip(LIMITS, (low, high, low, high)))
            found.append(named[["section", "route"]].assign(**limits))
        return stacked(found)

    def _of_left_out(self, made: Cutting) -> pd.DataFrame:
        part, start, end, run, run_start, run_end = (
            self.laid[name].to_numpy() for name in self.laid
        )
        under = np.minimum(run_start, run_end), np.maximum(run_start, run_end)
        piece, at, *ends = overlaps(made.run, made.start_m, made.end_m, run, *under, shortest=0.05)
        along = start[at] + (end - start)[at] * (ends - run_start[at]) / (run_end - run_start)[at]
        m = np.asarray(self.left_out.m)
        theirs = np.array([self.left_out.value_at(m, part[at], metres) for metres in along])
        ours = np.array([self.routes.chainage_at(run[at], metres) for metres in ends])
        falls = theirs[0] > theirs[1]
        limits = (*np.where(falls, theirs[::-1], theirs), *np.where(falls, ours[::-1], ours))
        route = self.problems.route[self.left_out.owner[part[at]]]
        is_copy = route == self.routes.names[run[at]]
        is_copy &= np.abs(theirs - ours).max(axis=0) < _SAME_CHAINAGE_KM
        is_unnamed = np.array([all_unnamed([name]) for name in route], dtype=bool)
        entries = {"section": made.lines.owner[piece], "route": route, **dict(zip(LIMITS, limits))}
        return pd.DataFrame(entries)[~is_copy & ~is_unnamed]


def build_network(
    table: Table, lines: Lines, source: RouteSource, aadt: np.ndarray, monitor: Monitor
) -> Network:
    """Every route is measured whole, and only then gives up what lies on another."""
    links, problems = read_links(table, lines, source, monitor)
    doubles, source = _double_ids(table, links, source, problems)
    borrowed, other_ids, problems = _under_each_id(doubles, links, problems)
    routes = join_links(table, links, source, problems, monitor, borrowed)
    problems.forget_rows_from(len(table))

    on_loan = routes.pieces[routes.pieces["row"] >= len(table)].rename(columns={"run": "part"})
    routes, lent, resumes = _without(routes, on_loan, np.zeros(len(routes), dtype=bool))
    twice = overlapping(routes.lines, _seniority(routes, aadt, source.preferred), monitor)
    if source.keeps_features:
        _report_kept_twice(routes, twice, problems)
        twice = twice[:0]
    routes, shared, resumes = _without(routes, twice, resumes)
    report_breaks(routes, source.gap_tolerance_m, problems, resumes)

    left_out = Lines.concatenate([shared, lent])
    laid = laid_on(left_out, routes.lines, monitor)
    _report_shared(routes, shared, laid[laid["part"] < len(shared)], problems)
    return Network(routes, problems, left_out, laid, other_ids)


def _double_ids(
    table: Table, links: Lines, source: RouteSource, problems: Problems
) -> tuple[dict[str, DoubleId], RouteSource]:
    """What each id that holds several stands for, and the source with its posts to match."""
    posts, on_posts = source.posts, np.array([], dtype=object)
    if posts is not None and posts.route_field:
        on_posts = route_names(posts.table.frame[posts.route_field])
    post_ids = [name for name in pd.unique(on_posts) if name]
    split = split_ids(problems.route, post_ids)
    if not split:
        return {}, source
    limits = np.full((len(table), 2), np.nan)
    if source.from_field and source.to_field:
        fields = source.from_field, source.to_field
        limits = np.column_stack([read_chainage(table, name, source.unit) for name in fields])
    elif links.m is not None:
        limits[links.owner] = links.m[np.column_stack([links.first, links.last])]
    length_m = np.bincount(links.owner, links.lengths, len(table))
    doubles = settle_ids(split, problems.route, post_ids, length_m, limits)
    if posts is not None and posts.route_field:
        ids = [doubles[name].route if name in doubles else name for name in on_posts]
        frame = posts.table.frame.assign(**{posts.route_field: pd.Series(ids, dtype=object)})
        source = replace(source, posts=replace(posts, table=replace(posts.table, frame=frame)))
    return doubles, source


def _under_each_id(
    doubles: dict[str, DoubleId], links: Lines, problems: Problems
) -> tuple[Lines, pd.DataFrame, Problems]:
    """Gives each link its one route, and lends a copy, as a further row, to each of the others."""
    route, roads = problems.route, problems.roads
    rows = np.flatnonzero(pd.Series(route).isin(doubles))
    loans, other_ids = [], []
    for row in rows.tolist():
        double = doubles[route[row]]
        route[row] = double.route
        loans += [(row, name) for name in double.through]
        other_ids += [(row, name, True) for name in double.same_chainage]
        other_ids += [(row, name, False) for name in double.named]
    problems.add_links(
        "road_shared",
        tr("Link with several route ids"),
        tr("Cut once. The field 'also_on' gives the other ids, which crashes may name."),
        links,
        np.flatnonzero(np.isin(links.owner, rows)),
    )
    lent = pd.DataFrame(loans, columns=["row", "route"]).astype({"row": "int64"})
    parts = lent.reset_index().merge(pd.DataFrame({"row": links.owner, "part": range(len(links))}))
    borrowed = links.take(parts["part"].to_numpy()).relabelled(
        owner=len(roads) + parts["index"].to_numpy()
    )
    every = np.append(np.arange(len(roads)), lent["row"])
    problems = replace(
        problems,
        roads=Table(roads.name, pd.DataFrame(index=range(len(every))), roads.row_id(every)),
        route=np.append(route, lent["route"].to_numpy(dtype=object)),
    )
    return borrowed, pd.DataFrame(other_ids, columns=["row", "route", "has_chainage"]), problems


def _seniority(routes: Routes, aadt: np.ndarray, preferred: frozenset[str]) -> np.ndarray:
    """Shared road stays with a `preferred` route, else the busier, the longer, or the first."""
    code, ids = route_codes(routes.names)
    pieces, lengths = routes.pieces, routes.lines.lengths
    metres = (pieces["end_m"] - pieces["start_m"]).to_numpy()
    traffic = weighted_mean(code[pieces["run"]], aadt[pieces["row"]], metres, len(ids))
    is_unnamed = np.array([all_unnamed([name]) for name in ids])
    is_passed_over = np.array([name not in preferred for name in ids])
    length_m, traffic = np.round(np.bincount(code, lengths)), np.round(np.nan_to_num(traffic))
    by_route = -length_m, -traffic, is_passed_over, is_unnamed
    return np.argsort(np.lexsort((-np.round(lengths), code, *(key[code] for key in by_route))))


def _without(
    routes: Routes, stretches: pd.DataFrame, resumes: np.ndarray
) -> tuple[Routes, Lines, np.ndarray]:
    """The routes less these stretches of their runs; what was taken, in its rows; and which runs
    now resume after such a stretch."""
    lines, lengths = routes.lines, routes.lines.lengths
    if len(stretches) == 0:
        return routes, lines.take(np.arange(0)), resumes
    # With an empty stretch at both ends of every run, what is kept lies between neighbours.
    every = np.arange(len(routes))
    run = np.concatenate([every, stretches["part"], every])
    start = np.concatenate([np.zeros(len(every)), stretches["start_m"], lengths])
    end = np.concatenate([np.zeros(len(every)), stretches["end_m"], lengths])
    order = np.lexsort((start, run))
    run, start = run[order], start[order]
    end = pd.Series(end[order]).groupby(run).cummax().to_numpy()
    is_whole = ~np.isin(run, stretches["part"])
    is_kept = ~closes_block(run) & (is_whole | (np.roll(start, -1) - end > _SLIVER_M))
    closes = is_kept | closes_block(run)
    opens = np.roll(closes, 1)

    on_run, from_m, to_m, row = (
        routes.pieces[name].to_numpy() for name in ("run", "start_m", "end_m", "row")
    )
    _, piece, low, high = overlaps(
        run[opens], start[opens], end[closes], on_run, from_m, to_m, shortest=0.05
    )
    taken = lines.cut(on_run[piece], low, high).relabelled(owner=row[piece])

    run, start, end = run[is_kept], end[is_kept], np.roll(start, -1)[is_kept]
    follows = ~opens_block(run) | (resumes[run] & (start == 0))
    order = np.lexsort((routes.chainage_at(run, start), np.cumsum(opens_block(routes.names))[run]))
    run, start, end = run[order], start[order], end[order]
    kept = lines.cut(run, start, end).relabelled(owner=np.arange(len(run)))
    new, piece, low, high = overlaps(run, start, end, on_run, from_m, to_m)
    pieces = {
        "run": new,
        "start_m": low - start[new],
        "end_m": high - start[new],
        "row": row[piece],
    }
    left = replace(routes, lines=kept, names=routes.names[run], pieces=pd.DataFrame(pieces))
    return left, taken, follows[order]


def _report_shared(routes: Routes, shared: Lines, laid: pd.DataFrame, problems: Problems) -> None:
    part, run = laid["part"].to_numpy(), laid["run"].to_numpy()
    is_copy = problems.route[shared.owner[part]] == routes.names[run]
    report_repeats(shared.take(np.unique(part[is_copy])), problems)
    problems.copies.append(shared.take(np.unique(part[~is_copy])))
    laid = laid[~is_copy]
    problems.add_links(
        "road_shared",
        tr("Two routes lie on one line"),
        tr(
            "Cut once, under one of them. The field 'also_on' gives the other's id and chainage, "
            "which crashes may name."
        ),
        shared.cut(*(laid[name].to_numpy() for name in ("part", "start_m", "end_m"))),
        np.arange(len(laid)),
        _reach(routes, laid, "run", "run_start_m", "run_end_m"),
    )


def _report_kept_twice(routes: Routes, twice: pd.DataFrame, problems: Problems) -> None:
    run, start_m, end_m = (twice[name].to_numpy() for name in ("part", "start_m", "end_m"))
    sides = ("part", "start_m", "end_m"), ("run", "run_start_m", "run_end_m")
    problems.add_links(
        "road_twice",
        tr("Two features lie on one line"),
        tr(
            "Both kept, so they divide the road's crashes and each looks too safe. Any other "
            "[[method]] counts the road once."
        ),
        routes.lines.cut(run, start_m, end_m).relabelled(owner=routes.row_at(run, start_m)),
        np.arange(len(run)),
        pd.concat([_reach(routes, twice, *side) for side in sides]),
    )


def _reach(routes: Routes, stretches: pd.DataFrame, run_column: str, *ends: str) -> pd.DataFrame:
    run = stretches[run_column].to_numpy()
    km = [routes.chainage_at(run, stretches[end].to_numpy()) for end in ends]
    return reach_of(routes.pieces, run, np.minimum(*km), np.maximum(*km))
