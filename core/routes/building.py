"""From a road layer to `Routes`."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import closes_block, opens_block
from ..errors import BlackspotError
from ..i18n import tr
from ..monitor import Monitor
from ..tables.chainage import parse_chainage
from ..tables.route_ids import BLANK, match_routes, route_names
from ..tables.table import Table
from ..units import Unit
from . import measures
from .breaks import report_breaks
from .cleaning import without_empty, without_repeats
from .geometry import Lines
from .joining import follow, pair_by_chainage
from .junctions import untangled
from .misfits import with_misfits_mended
from .naming import UNNAMED, all_unnamed, name_unnamed, route_codes
from .placeholders import with_unknown_heights
from .posts import Posts, calibrate
from .problems import Problems, reach_of
from .routes import Routes
from .spans import measure_the_rest, measured_links
from .strands import arrange, join_runs
from .strays import without_strays

_SECTION_GAP_M = 1.0


@dataclass(frozen=True)
class RouteSource:
    """Chainage comes from the first of these that there is: posts, from and to, M, distance."""

    route_field: str | None = None
    from_field: str | None = None
    to_field: str | None = None
    unit: Unit = Unit.KILOMETRES
    posts: Posts | None = None
    use_m: bool = True
    gap_tolerance_m: float = 10.0
    keeps_features: bool = False
    preferred: frozenset[str] = frozenset()


def build_routes(
    table: Table, lines: Lines, monitor: Monitor, source: RouteSource | None = None
) -> tuple[Routes, Problems]:
    """Joins each route's links and gives them chainage. `Problems.log` tells the user the rest."""
    source = source or RouteSource()
    links, problems = read_links(table, lines, source, monitor)
    routes = join_links(table, links, source, problems, monitor)
    report_breaks(routes, source.gap_tolerance_m, problems)
    return routes, problems


def read_links(
    table: Table, lines: Lines, source: RouteSource, monitor: Monitor
) -> tuple[Lines, Problems]:
    """The lines that are road, and the problems so far, which hold each row's route."""
    names = np.full(len(table), None, dtype=object)
    if source.route_field:
        names = route_names(table.frame[table.require(source.route_field)]).copy()
    problems = Problems(table, names)
    return _links(without_strays(lines, problems), problems, monitor), problems


def join_links(
    table: Table,
    links: Lines,
    source: RouteSource,
    problems: Problems,
    monitor: Monitor,
    borrowed: Lines | None = None,
) -> Routes:
    """`borrowed` are further links, whose own chainage is another route's."""
    measured, unmeasured = _own_chainage(table, links, source, problems, monitor)
    if borrowed is not None and len(borrowed):
        unmeasured = Lines.concatenate([one.relabelled(m=None) for one in (unmeasured, borrowed)])
    monitor.progress(0.3)
    return _routes(measured, unmeasured, source, problems, monitor)


def routes_of_sections(
    table: Table, route: np.ndarray, lines: Lines, has_chainage: bool, monitor: Monitor
) -> Routes:
    """Sections joined end to end, with the chainage that they state, or else by distance."""
    problems = Problems(table, route.copy())
    links = _links(lines, problems, monitor)
    measured, unmeasured = None, links
    if has_chainage:
        start, end = table.numbers("from_km"), table.numbers("to_km")
        low, high = np.minimum(start, end), np.maximum(start, end)
        known = np.isfinite(low + high)[links.owner]
        measured, unmeasured = links.take(np.flatnonzero(known)), links.take(np.flatnonzero(~known))
        if _m_is_chainage(measured, low, high):
            measured = measures.from_m_values(measured, 1.0, problems)
        elif len(measured):
            group = route_codes(problems.route)[0]
            measured = measures.from_fields(
                measured, group, start, end, _SECTION_GAP_M, problems, monitor
            )
            measured, unmeasured = _by_whether_measured(measured, unmeasured)
    source = RouteSource(gap_tolerance_m=_SECTION_GAP_M)
    return _routes(measured, unmeasured, source, problems, monitor, are_sections=True)


def read_chainage(table: Table, field: str, unit: Unit) -> np.ndarray:
    """A field as km, NULL as NaN. A value that is not chainage is an error."""
    field = table.require(field)
    with table.reading(field):
        parsed = parse_chainage(table.frame[field], unit)
    table.refuse(field, parsed.unreadable, tr("is not a chainage such as 12.345 or 12+345"))
    return parsed.values


def _links(lines: Lines, problems: Problems, monitor: Monitor) -> Lines:
    monitor.check()
    links = without_empty(lines, problems)
    monitor.check()
    if len(links) == 0:
        raise BlackspotError(
            tr("'{table}' has no line with any length. Check its geometry and its CRS.").format(
                table=problems.roads.name
            )
        )
    return with_unknown_heights(links)


def _m_is_chainage(links: Lines, low: np.ndarray, high: np.ndarray) -> bool:
    if len(links) == 0 or not measures.has_measures(links).all():
        return False
    m = np.asarray(links.m)
    ends = pd.Series(m[np.append(links.first, links.last)]).groupby(np.tile(links.owner, 2))
    least, most = ends.min(), ends.max()
    return bool(np.abs([least - low[least.index], most - high[most.index]]).max() < 0.001)


def _own_chainage(
    table: Table, links: Lines, source: RouteSource, problems: Problems, monitor: Monitor
) -> tuple[Lines | None, Lines]:
    """The links that carry their own chainage, with it as M, and the other links."""
    if bool(source.from_field) != bool(source.to_field):
        raise BlackspotError(tr("Give both [[from_field]] and [[to_field]], or neither."))
    if source.posts is not None:
        monitor.info(tr("Chainage comes from the posts."))
        return None, links
    known = measures.has_measures(links) & source.use_m
    if links.m is not None:
        known &= links.m[links.first] != links.m[links.last]
    if source.from_field and source.to_field:
        start = read_chainage(table, source.from_field, source.unit)
        end = read_chainage(table, source.to_field, source.unit)
        known = np.isfinite(start + end)[links.owner]
        what = tr("the fields '{first}' and '{second}'").format(
            first=source.from_field, second=source.to_field
        )
        misfit = tr("From and to do not fit the link's length")
        if not (start != end)[links.owner[known]].any():
            raise BlackspotError(
                tr("In '{table}', {what} give no link a length. Choose other fields.").format(
                    table=table.name, what=what
                )
            )
        measured = measures.from_fields(
            links.take(np.flatnonzero(known)),
            route_codes(problems.route)[0],
            start,
            end,
            source.gap_tolerance_m,
            problems,
            monitor,
        )
    elif known.any():
        what = tr("the lines' M values (untick [[use_m]] if they are not chainage)")
        misfit = tr("M values do not fit the link's length")
        # Our own sections hold km in M, whatever unit their labels are in.
        unit_km = 1.0 if table.find("from_km") and table.find("seg_id") else source.unit.km
        measured = measures.from_m_values(links.take(np.flatnonzero(known)), unit_km, problems)
    else:
        monitor.info(tr("Chainage is the distance from the start of each route."))
        return None, links

    monitor.info(tr("Chainage comes from {what}.").format(what=what))
    measured, unmeasured = _by_whether_measured(measured, links.take(np.flatnonzero(~known)))
    group = route_codes(problems.route)[0]
    measured = with_misfits_mended(measured, group, source.gap_tolerance_m, misfit, problems)
    measures.check_scale(measures.usual_scale(measured), what, monitor)
    problems.add_links(
        "chainage_invented",
        tr("Link with no chainage"),
        tr("Kept, with chainage counted on from the links that have one."),
        links,
        np.flatnonzero(~known),
    )
    return measured, unmeasured


def _by_whether_measured(measured: Lines, unmeasured: Lines) -> tuple[Lines, Lines]:
    """Moves the branches that from and to left out to the links that have no chainage."""
    has_m = measures.has_measures(measured)
    if has_m.all():
        return measured, unmeasured
    rest = [unmeasured, measured.take(np.flatnonzero(~has_m))]
    rest = [lines.relabelled(m=None) for lines in rest]
    return measured.take(np.flatnonzero(has_m)), Lines.concatenate(rest)


def _routes(
    measured: Lines | None,
    unmeasured: Lines,
    source: RouteSource,
    problems: Problems,
    monitor: Monitor,
    are_sections: bool = False,
) -> Routes:
    monitor.check()
    tolerance_m = source.gap_tolerance_m
    group = route_codes(problems.route)[0]
    done = (
        []
        if measured is None or len(measured) == 0
        else [without_repeats(measured, group, problems)]
    )
    posts = pd.DataFrame({"row": np.array([], dtype=int), "km": []})
    if len(unmeasured):
        unmeasured = without_repeats(unmeasured.relabelled(m=None), group, problems)
        is_named = pd.notna(problems.route) & (problems.route != "")
        if not are_sections:
            unmeasured = untangled(unmeasured, group, is_named, source.keeps_features, problems)
        strands = arrange(unmeasured, group, is_named, tolerance_m, problems, monitor)
        monitor.progress(0.5)
        if not done and not are_sections:
            problems.route[:] = name_unnamed(strands, problems.route, monitor)
        post_group = _post_groups(source.posts, problems.route)
        group = route_codes(problems.route)[0]
        strands = replace(strands, group=group[strands.runs.owner])
        waiting = np.ones(len(strands.runs), dtype=bool)
        if source.posts is not None:
            spans, posts = calibrate(strands, source.posts, post_group, problems, monitor)
            done += [measured_links(strands, spans)] if len(spans) else []
            waiting[spans["run"]] = False
            bare = np.flatnonzero(waiting & (strands.beside < 0) & ~strands.is_branch)
            problems.add_links(
                "chainage_invented",
                tr("Line with no usable post"),
                tr("Kept. Its chainage is counted by distance and may not match the police's."),
                strands.runs,
                bare,
                reach_of(strands.pieces, bare),
            )
        done = measure_the_rest(strands, waiting, done, group, tolerance_m, problems, monitor)
    monitor.progress(0.7)
    if not are_sections:
        problems.route[pd.isna(problems.route)] = UNNAMED.format(number=1)
    routes = _in_chainage_order(Lines.concatenate(done), group, tolerance_m, problems)
    monitor.check()
    return replace(
        routes, posts=pd.DataFrame({"route": problems.route[posts["row"]], "km": posts["km"]})
    )


def _post_groups(posts: Posts | None, route: np.ndarray) -> np.ndarray:
    """Each post's route as a code of `route_codes`; -1 if it names none."""
    if posts is None:
        return np.array([], dtype=int)
    ids = route_codes(route)[1]
    if posts.route_field is None or all_unnamed(ids):
        return np.full(len(posts.km), BLANK)
    return match_routes(posts.table.frame[posts.route_field], ids)


def _in_chainage_order(
    links: Lines, group: np.ndarray, tolerance_m: float, problems: Problems
) -> Routes:
    link, _, chain = follow(pair_by_chainage(links, group[links.owner], tolerance_m))
    first = link[opens_block(chain)]
    length = np.bincount(chain, links.lengths[link])
    start = np.round(links.ground[links.first[first]], 1).T
    start_km = np.round(np.asarray(links.m)[links.first[first]], 5)
    run = np.argsort(
        np.lexsort((*start, -np.round(length, 1), start_km, group[links.owner[first]]))
    )
    order = np.argsort(run[chain], kind="stable")
    runs, pieces = join_runs(links.take(link[order]), run[chain][order], problems)

    km = np.asarray(runs.m)
    if (np.diff(km) < 0)[~closes_block(runs.vertex_part)[:-1]].any():
        runs = runs.relabelled(m=pd.Series(km).groupby(runs.vertex_part).cummax().to_numpy())
    keys = pieces["run"].to_numpy(), pieces["row"].to_numpy()
    end_m = pieces["end_m"].to_numpy()[closes_block(*keys)]
    pieces = pieces[opens_block(*keys)].assign(end_m=end_m).reset_index(drop=True)
    return Routes(runs, problems.route[keys[1][opens_block(keys[0])]], pieces)
