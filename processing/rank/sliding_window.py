"""Finding the worst stretches of road, wherever the sections happen to be cut."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from ...core.choices import Score, Search
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm
from ..parameters.ranking import top_parameter
from ..parameters.sections import section_fields, years_parameter
from ..parameters.severity import weight_parameters
from ..styles.ranking import style_ranking

if TYPE_CHECKING:
    from ..run import Run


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
            p.source("INPUT", tr("Sections"), tr("Lines, or a table with from_km and to_km.")),
            p.source(
                "CRASHES",
                tr("Located crashes"),
                tr(
                    "From Join crashes, or any points. If empty, each section's count is spread "
                    "along it, which suits only windows longer than the sections."
                ),
                optional=True,
            ),
            p.choice(
                "METHOD",
                tr("Method"),
                tr("The search inside sections is the Highway Safety Manual's, for long sections."),
                Search.labels(),
            ),
            p.choice(
                "MEASURE",
                tr("Score"),
                tr("What makes a stretch bad."),
                Score.labels(),
            ),
            p.number(
                "WINDOW",
                tr("Window length in km"),
                tr("On the ground. For a peak search along routes, the longest window."),
                1.0,
                0.01,
                100,
            ),
            p.number(
                "STEP",
                tr("Step in km"),
                tr("How far the window moves each time. A peak search starts with this length."),
                0.1,
                0.001,
                100,
            ),
            top_parameter(),
            *p.advanced(
                p.number(
                    "MAX_CV",
                    tr("Highest coefficient of variation of a peak"),
                    tr("Lower asks for more precision. With density, 0.5 needs 4 crashes."),
                    0.5,
                    0.01,
                ),
                p.number(
                    "MAX_DISTANCE",
                    tr("Furthest distance from the road, in metres"),
                    tr("For crash points that have no 'at_km'."),
                    50,
                    0,
                ),
                years_parameter(),
                *section_fields("AADT_FIELD"),
                *weight_parameters(),
            ),
            p.sink("OUTPUT", tr("Worst stretches"), tr("The stretches, in the order of rank.")),
            p.sink(
                "SECTIONS",
                tr("Sections with window scores"),
                tr("Each section with the best score and rank of the windows that touch it."),
                optional=True,
                by_default=False,
            ),
        ]

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.steps.find_stretches import Sliding, find_stretches

        layer, located = run.read("INPUT"), run.read_optional("CRASHES")
        stretches, sections = find_stretches(layer, located, run.settings(Sliding), run.monitor)
        run.write_result("OUTPUT", stretches, style_ranking, are_sections=False)
        if run.wants("SECTIONS"):
            run.write_result("SECTIONS", sections(), partial(style_ranking, field="win_rank"))
        return {"N_STRETCHES": len(stretches)}
