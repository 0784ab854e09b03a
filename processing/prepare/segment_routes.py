"""Joining a road layer's links into routes, and cutting them into sections."""

from __future__ import annotations

from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.roads import (
    cut_numbers,
    cutting_parameters,
    cutting_settings,
    problems_parameter,
    road_parameters,
)
from ..styles.points import style_problems


class SegmentRoutes(Algorithm):
    title = tr("Cut routes into sections")
    help_text = tr(
        "Joins each route's links into one line, gives it chainage and cuts it into "
        "sections, which every other step takes.\n\n"
        "Chainage comes from the first of these that there is: kilometre posts, from and to "
        "fields, the lines' M values, or the distance from the route's start. Length is "
        "always measured on the ground, so posts 12 and 13 may be 940 m apart.\n\n"
        "Links may come in any order and direction. Gaps, duplicates, branches, second "
        "carriageways and bad posts are listed in the problems layer, with what was done "
        "about each."
    )
    number_outputs = {
        "N_SECTIONS": tr("Sections"),
        "LENGTH_KM": tr("Length of all sections in km"),
        "N_PROBLEMS": tr("Problems found"),
    }
    output_fields = {
        "seg_id": tr("Section number"),
        "route": tr("Route"),
        "label": tr("Section"),
        "from_km": tr("From (km)"),
        "to_km": tr("To (km)"),
        "from_mi": tr("From (miles)"),
        "to_mi": tr("To (miles)"),
        "length_km": tr("Length (km)"),
        "aadt": tr("Traffic (AADT)"),
        "class": tr("Class of road"),
        "also_on": tr("Other routes on this road"),
        "problem": tr("Problem"),
        "detail": tr("Detail"),
        "action": tr("What was done"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            *road_parameters(),
            p.unit_or_found().help(
                "The unit of the posts, the from and to fields, or the M values. "
                "If a script leaves it out, it is found from the data."
            ),
            *cutting_parameters(),
            p.switch_off(),
            p.sink("OUTPUT", tr("Sections"), p.LINES).help("Lines with chainage in km as M."),
            problems_parameter(),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.cut_routes import cut_routes

        roads, posts = run.read("INPUT"), run.read_optional("POSTS")
        cut = cut_routes(roads, posts, cutting_settings(run), run.monitor)
        run.write_result("OUTPUT", cut.sections)
        run.write("PROBLEMS", cut.problems, style_problems)
        return cut_numbers(cut)
