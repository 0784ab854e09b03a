"""Finding the worst stretches of road, wherever the sections happen to be cut."""

from __future__ import annotations

from functools import partial

from ...core.choices import Score, Search
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.crashes import route_map_parameter
from ..parameters.ranking import top_parameter
from ..parameters.sections import section_fields, years_parameter
from ..parameters.severity import weight_parameters
from ..styles.ranking import style_ranking


class SlidingWindow(Algorithm):
    title = tr("Find the worst stretches (sliding window)")
    help_text = tr(
        "Slides a window along each route and lists the worst stretches, none overlapping "
        "another. It finds a cluster that a kilometre post cuts in two.\n\n"
        "Peak searching also chooses the length: it tries short windows as well, and keeps "
        "those whose score is precise enough. No window crosses a gap in a route.\n\n"
        "Give the sections and the located crashes from Join crashes. If the sections have a "
        "prediction, stretches are scored by their Empirical Bayes (EB) excess, and otherwise "
        "by crashes per km and year. The worst of many windows is partly luck, so its score "
        "overstates what a treatment would save."
    )
    number_outputs = {"N_STRETCHES": tr("Stretches listed")}
    output_fields = {
        "score": tr("Score of the stretch"),
        "cv": tr("Coefficient of variation of the score"),
        "win_score": tr("Best score of a window on the section"),
        "win_rank": tr("Best rank of a stretch on the section"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections")).help("Lines, or a table with from_km and to_km."),
            p.source("CRASHES", tr("Located crashes"), optional=True).help(
                "From Join crashes, or any points. If empty, each section's count is spread "
                "along it, which suits only windows longer than the sections."
            ),
            *p.advanced(p.more_crashes(), route_map_parameter()),
            p.choice("METHOD", tr("Method"), Search.labels()).help(
                "The search inside sections is the Highway Safety Manual's, for long sections."
            ),
            p.choice("MEASURE", tr("Score"), Score.labels()).help("What makes a stretch bad."),
            p.number("WINDOW", tr("Window length in km"), 1.0, 0.01, 100).help(
                "On the ground. For a peak search along routes, the longest window."
            ),
            p.number("STEP", tr("Step in km"), 0.1, 0.001, 100).help(
                "How far the window moves each time. A peak search starts with this length."
            ),
            top_parameter(),
            *p.advanced(
                p.number(
                    "MAX_CV", tr("Highest coefficient of variation of a peak"), 0.5, 0.01
                ).help("Lower asks for more precision. With density, 0.5 needs 4 crashes."),
                p.number(
                    "MAX_DISTANCE", tr("Furthest distance from the road, in metres"), 50, 0
                ).help("For crash points that have no 'at_km'."),
                years_parameter(),
                *section_fields("AADT_FIELD"),
                *weight_parameters(),
            ),
            p.sink("OUTPUT", tr("Worst stretches")).help("The stretches, in the order of rank."),
            p.extra_sink("SECTIONS", tr("Sections with window scores")).help(
                "Each section with the best score and rank of the windows that touch it."
            ),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.find_stretches import Sliding, find_stretches

        layer, located = run.read("INPUT"), run.read_located()
        stretches, sections = find_stretches(layer, located, run.settings(Sliding), run.monitor)
        run.write_result("OUTPUT", stretches, style_ranking, are_sections=False)
        if run.wants("SECTIONS"):
            run.write_result("SECTIONS", sections(), partial(style_ranking, field="win_rank"))
        return {"N_STRETCHES": len(stretches)}
