"""The roads, their posts, and where they are cut."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...core.choices import Method
from ...core.i18n import tr
from ...core.settings import Cutting
from .. import parameters as p

if TYPE_CHECKING:
    from ...core.steps.cut_routes import Cut
    from ..run import Run


def road_parameters() -> list[p.Parameter]:
    return [
        p.source("INPUT", tr("Roads"), [p.LINES]).help("Centrelines, in any CRS."),
        p.field("ROUTE_FIELD", tr("Route field")).help(
            "The road's number or name. If empty, it is found by its name and by the ids that it "
            "shares with the crashes; with none, lines that continue one another make a route."
        ),
        p.field("AADT_FIELD", tr("Traffic field (AADT)")).help(
            "Vehicles a day, averaged over each section by length. If empty, it is found."
        ),
        class_parameter(),
        p.source("POSTS", tr("Kilometre posts"), [p.POINTS], optional=True).help(
            "Points beside the road, from which it takes its chainage."
        ),
        p.field("POST_FIELD", tr("Posts: number field"), "POSTS").help(
            "The chainage on each post, such as 12 or 12+000. If empty, a field such as 'km'."
        ),
        *p.advanced(
            p.field("POST_ROUTE_FIELD", tr("Posts: route field"), "POSTS").help(
                "Keeps each post to its own road. If empty, a field such as 'route', if any."
            ),
            p.setting(
                Cutting, "POST_DISTANCE", tr("Posts: farthest from the road (m)"), decimals=1
            ).help("A post farther than this from its road is not used."),
        ),
        p.field("FROM_FIELD", tr("Roads: from chainage")).help(
            "The chainage at one end of each link, for roads with no posts layer. If empty, "
            "two fields that fit the links' lengths are found."
        ),
        p.field("TO_FIELD", tr("Roads: to chainage")).help("The chainage at the link's other end."),
        *p.advanced(
            p.field("DISTRICT_FIELD", tr("Roads: district field")).help(
                "For routes whose numbering restarts in each district. If empty, it is found "
                "where the from and to fields show a restart."
            ),
        ),
    ]


def class_parameter() -> p.Parameter:
    return p.field("CLASS_FIELD", tr("Class of road")).help(
        "The kind of road, such as its function, urban or rural, or single or dual. Not a "
        "district or a route. If empty, it is found."
    )


def cutting_parameters() -> list[p.Parameter]:
    return [
        p.choice("METHOD", tr("Where to cut"), Method.labels()).help(
            "No section spans a gap in its route."
        ),
        p.setting(Cutting, "LENGTH", tr("Section length (km, or miles)")).help(
            "In miles if the unit of chainage is miles, and otherwise in km. A script that gives "
            "no unit always means km."
        ),
        *p.advanced(
            p.fields("SPLIT_FIELDS", tr("Fields whose changes cut")).help(
                "Their values are carried to the sections. If empty, traffic changes cut."
            ),
            p.setting(Cutting, "MIN_LENGTH", tr("Shortest section (km, or miles)")).help(
                "A shorter piece joins its neighbour, unless features are kept. If empty, a "
                "tenth of the section length or of the distance between posts."
            ),
            p.setting(Cutting, "GAP_TOLERANCE", tr("Widest gap to close (m)"), decimals=1).help(
                "Links whose ends are this near are joined. A wider gap is kept."
            ),
            p.flag("USE_M", tr("M values are chainage"), default=Cutting.use_m).help(
                "Untick this if the lines' M values are something else, such as times."
            ),
        ),
    ]


def cutting_settings(run: Run) -> Cutting:
    """A script that names no unit means kilometres by its lengths, whatever the data is in."""
    return replace(run.settings(Cutting), lengths_in_km=not run.is_given("UNIT"))


def problems_parameter(by_default: bool = True) -> p.Parameter:
    problems = p.extra_sink("PROBLEMS", tr("Road problems"), p.POINTS).help(
        "A point for each fault in the roads and posts, with what was done about it."
    )
    problems.setCreateByDefault(by_default)
    return problems


def cut_numbers(cut: Cut) -> dict[str, Any]:
    return {
        "N_SECTIONS": len(cut.sections),
        "LENGTH_KM": cut.length_km,
        "N_PROBLEMS": len(cut.problems),
    }
