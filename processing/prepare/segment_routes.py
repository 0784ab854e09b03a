"""Joining a road layer's links into routes, and cutting them into sections."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from ...core.tables import usual_names
from .. import parameters as p
from ..algorithm import Algorithm

if TYPE_CHECKING:
    import numpy as np

    from ...core.layer import Layer
    from ...core.monitor import Monitor
    from ...core.routes.building import RouteSource
    from ...core.routes.cutting import Cutting
    from ...core.routes.posts import Posts
    from ...core.routes.problems import Problems
    from ...core.routes.routes import Routes
    from ..run import Run


class Method(IntEnum):
    BY_LENGTH = 0
    POST_TO_POST = 1
    AT_CHANGES = 2
    KEEP_FEATURES = 3


class SegmentRoutes(Algorithm):
    def displayName(self) -> str:
        return tr("Cut routes into sections")

    def help_text(self) -> str:
        return tr(
            "Joins each route's links into one line, gives it chainage and cuts it into "
            "sections, which every other step takes.\n\n"
            "Chainage comes from the first of these that there is: kilometre posts, from and to "
            "fields, the lines' M values, or the distance from the route's start. Length is "
            "always measured on the ground, so posts 12 and 13 may be 940 m apart.\n\n"
            "Links may come in any order and direction. Gaps, duplicates, branches, second "
            "carriageways and bad posts are listed in the problems layer, with what was done "
            "about each."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            *road_parameters(),
            p.unit(tr("The unit of the posts, the from and to fields, or the M values.")),
            *cutting_parameters(),
            p.sink("OUTPUT", tr("Sections"), tr("Lines with chainage in km as M."), p.LINES),
            problems_parameter(),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "N_SECTIONS": tr("Sections"),
            "LENGTH_KM": tr("Length of all sections in km"),
            "N_PROBLEMS": tr("Problems found"),
        }

    def output_fields(self) -> dict[str, str]:
        return {
            "seg_id": tr("Section number"),
            "route": tr("Route"),
            "label": tr("Section"),
            "from_km": tr("From (km)"),
            "to_km": tr("To (km)"),
            "from_mi": tr("From (miles)"),
            "to_mi": tr("To (miles)"),
            "length_km": tr("Length (km)"),
            "aadt": tr("Traffic (AADT)"),
            "problem": tr("Problem"),
            "detail": tr("Detail"),
            "action": tr("What was done"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        from ..styles.points import style_problems

        sections, problems, numbers = segment_routes(run, run.read("INPUT"), run.monitor)
        run.write("OUTPUT", sections)
        run.write("PROBLEMS", problems, style_problems)
        return numbers


def road_parameters() -> list[p.Parameter]:
    return [
        p.source("INPUT", tr("Roads"), tr("Centrelines, in any CRS."), [p.LINES]),
        p.field(
            "ROUTE_FIELD",
            tr("Route field"),
            tr(
                "The road's number or name. If empty, a field such as 'route' or 'road'; with "
                "none, lines that continue one another make a route."
            ),
        ),
        p.field(
            "AADT_FIELD",
            tr("Traffic field (AADT)"),
            tr("Vehicles a day, averaged over each section by length. If empty, 'aadt' or 'adt'."),
        ),
        p.source(
            "POSTS",
            tr("Kilometre posts"),
            tr("Points beside the road, from which it takes its chainage."),
            [p.POINTS],
            optional=True,
        ),
        p.field(
            "POST_FIELD",
            tr("Posts: number field"),
            tr("The chainage on each post, such as 12 or 12+000. If empty, a field such as 'km'."),
            "POSTS",
        ),
        *p.advanced(
            p.field(
                "POST_ROUTE_FIELD",
                tr("Posts: route field"),
                tr("Keeps each post to its own road. If empty, a field such as 'route', if any."),
                "POSTS",
            ),
            p.number(
                "POST_DISTANCE",
                tr("Posts: farthest from the road (m)"),
                tr("A post farther than this from its road is not used."),
                default=200,
                minimum=0,
                maximum=5_000,
                decimals=1,
            ),
        ),
        p.field(
            "FROM_FIELD",
            tr("Roads: from chainage"),
            tr("The chainage at one end of each link, for roads with no posts layer."),
        ),
        p.field("TO_FIELD", tr("Roads: to chainage"), tr("The chainage at the link's other end.")),
    ]


def cutting_parameters() -> list[p.Parameter]:
    methods = [
        tr("At every section length of chainage"),
        tr("From post to post"),
        tr("Where chosen fields change"),
        tr("Keep the features and their fields"),
    ]
    return [
        p.choice("METHOD", tr("Where to cut"), tr("No section spans a gap in its route."), methods),
        p.number(
            "LENGTH",
            tr("Section length (km, or miles)"),
            tr("In miles if the unit of chainage is miles, and otherwise in km."),
            default=1,
            minimum=0,
        ),
        *p.advanced(
            p.field(
                "SPLIT_FIELDS",
                tr("Fields whose changes cut"),
                tr("Their values are carried to the sections. If empty, traffic changes cut."),
                multiple=True,
            ),
            p.number(
                "MIN_LENGTH",
                tr("Shortest section (km, or miles)"),
                tr(
                    "A shorter piece joins its neighbour, unless features are kept. If empty, a "
                    "tenth of the section length or of the distance between posts."
                ),
                minimum=0,
            ),
            p.number(
                "GAP_TOLERANCE",
                tr("Widest gap to close (m)"),
                tr("Links whose ends are this near are joined. A wider gap is kept."),
                default=10,
                minimum=0,
                maximum=1_000,
                decimals=1,
            ),
            p.flag(
                "USE_M",
                tr("M values are chainage"),
                tr("Untick this if the lines' M values are something else, such as times."),
                default=True,
            ),
        ),
    ]


def problems_parameter(by_default: bool = True) -> p.Parameter:
    help = tr("A point for each fault in the roads and posts, with what was done about it.")
    return p.sink("PROBLEMS", tr("Road problems"), help, p.POINTS, True, by_default)


def segment_routes(
    run: Run,
    roads: Layer,
    monitor: Monitor,
    averaged: Sequence[str] = (),
    categories: Sequence[str] = (),
) -> tuple[Layer, Layer, dict[str, Any]]:
    """The sections, the problems, and the number outputs.

    The roads' `averaged` fields are carried over as means by length, and their `categories` as
    dominant values.
    """
    from ...core.routes import cutting
    from ...core.routes.building import build_routes
    from ...core.routes.overlay import dominant, weighted_mean

    method, unit = Method(run.choice("METHOD")), run.unit()
    if method == Method.BY_LENGTH:
        cutting.check_length(run.number("LENGTH") * unit.post_km, 0)
    aadt_field = run.field("AADT_FIELD", roads, *usual_names.AADT)
    aadt = _traffic(roads, aadt_field, monitor)
    carried = run.fields("SPLIT_FIELDS", roads)
    source = _route_source(run, roads)
    routes, problems = build_routes(roads, roads.lines(), monitor.stage(0.2, 0.8), source)
    if method == Method.KEEP_FEATURES:
        made, rows = cutting.as_features(routes)
        table = made.table(unit).assign(aadt=aadt[rows])
        sections = roads.take(rows).with_fields(table)
    else:
        split_by = carried or ([aadt_field] if aadt_field else [])
        made = _cut(run, roads, routes, source, split_by, problems)
        section, row, metres = made.sources()
        table = made.table(unit).assign(aadt=weighted_mean(section, aadt[row], metres, len(made)))
        for name in averaged:
            if name.casefold() not in table:
                table[name] = weighted_mean(section, roads.numbers(name)[row], metres, len(made))
        for name in (*carried, *categories):
            if name.casefold() not in table:
                table[name] = dominant(section, roads.frame[name].iloc[row], metres, len(made))
        sections = roads.with_table(table)

    problems.log(monitor, lambda rows: rows[:0])
    found = roads.with_table(problems.table()).with_points(problems.xy())
    length_km = table["length_km"].sum()
    monitor.info(
        tr(
            "{read:,.3f} km of lines were read. Routes: {routes:,}. Sections: {sections:,}, "
            "{length:,.3f} km in all."
        ).format(
            read=roads.lines().lengths.sum() / 1000,
            routes=table["route"].nunique(),
            sections=len(table),
            length=length_km,
        )
    )
    numbers = {"N_SECTIONS": len(table), "LENGTH_KM": length_km, "N_PROBLEMS": len(found)}
    return sections.with_lines(made.lines), found, numbers


def _route_source(run: Run, roads: Layer) -> RouteSource:
    from ...core.routes.building import RouteSource

    return RouteSource(
        route_field=run.field("ROUTE_FIELD", roads, *usual_names.ROUTE),
        from_field=run.field("FROM_FIELD", roads),
        to_field=run.field("TO_FIELD", roads),
        unit=run.unit(),
        posts=_posts(run, roads) if run.has("POSTS") else None,
        use_m=run.flag("USE_M"),
        gap_tolerance_m=run.number("GAP_TOLERANCE"),
    )


def _posts(run: Run, roads: Layer) -> Posts:
    from ...core.routes.geometry import Points
    from ...core.routes.posts import Posts
    from ...core.tables.chainage import parse_chainage

    layer = run.read("POSTS")
    field = run.field("POST_FIELD", layer, *usual_names.CHAINAGE)
    field = field or layer.require("km", tr("Choose the one with the posts' numbers (POST_FIELD)."))
    points, rows = layer.all_points()
    if len(set(rows.tolist())) < len(layer):
        run.monitor.warn(
            tr("Posts of '{table}' that have no position and are not used: {count:,}.").format(
                table=layer.name, count=len(layer) - len(set(rows.tolist()))
            )
        )
    layer = layer.take(rows)
    with layer.reading(field):
        km = parse_chainage(layer.frame[field], run.unit()).values
    xy = roads.reproject(points.xy, layer.crs, roads.crs)
    route_field = run.field("POST_ROUTE_FIELD", layer, *usual_names.ROUTE)
    return Posts(
        layer, field, km, Points(xy, points.ground), route_field, run.number("POST_DISTANCE")
    )


def _traffic(roads: Layer, field: str | None, monitor: Monitor) -> np.ndarray:
    import numpy as np

    if field is None:
        if likely := [name for name in roads.frame if "aadt" in name.casefold()]:
            monitor.warn(
                tr(
                    "No traffic field was chosen. If {fields} is one, give it as AADT_FIELD."
                ).format(fields=listing(f"'{name}'" for name in likely))
            )
        return np.full(len(roads), np.nan)
    aadt = roads.numbers(field)
    if (aadt <= 0).any():
        monitor.warn(
            tr("'{table}', field '{field}': 0 or less is taken as unknown in rows {rows}.").format(
                table=roads.name, field=field, rows=listing(roads.row_id(np.flatnonzero(aadt <= 0)))
            )
        )
    return np.where(aadt > 0, aadt, np.nan)


def _cut(
    run: Run,
    roads: Layer,
    routes: Routes,
    source: RouteSource,
    split_by: list[str],
    problems: Problems,
) -> Cutting:
    from ...core.routes import cutting

    method, unit = Method(run.choice("METHOD")), run.unit()
    usual_m = run.number("LENGTH") * unit.post_km * 1000
    if method == Method.BY_LENGTH:
        cuts = cutting.at_multiples(routes, run.number("LENGTH"), unit)
    elif method == Method.AT_CHANGES:
        if not split_by:
            raise BlackspotError(tr("Choose the fields whose changes cut (SPLIT_FIELDS)."))
        cuts = cutting.at_changes(routes, [roads.frame[name] for name in split_by])
    elif source.posts is not None:
        cuts = cutting.at_posts(routes)
        usual_m = cutting.usual_spacing_m(cuts)
    elif source.from_field or (source.use_m and roads.lines().m is not None):
        run.monitor.info(tr("With no POSTS, the cuts are at each whole km or mile of chainage."))
        cuts, usual_m = cutting.at_multiples(routes, 1, unit), unit.post_km * 1000
    else:
        raise BlackspotError(
            tr("Cutting from post to post needs a layer of posts. Give POSTS, or another METHOD.")
        )
    given = run.optional_number("MIN_LENGTH")
    shortest_m = usual_m / 10 if given is None else given * unit.post_km * 1000
    return cutting.cut(routes, cuts, shortest_m, problems)
