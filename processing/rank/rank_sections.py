"""Ranking each section against what is normal for its kind of road."""

from __future__ import annotations

from ...core.fields import like_with_like_fields, prediction_fields, ranking_fields
from ...core.i18n import tr
from ...core.models.file import dump_model
from ...core.settings import LikeWithLike
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.models import model_output, read_saved_model, saved_model_parameters
from ..parameters.ranking import (
    RANKING_NUMBERS,
    confirmed_numbers,
    neighbours_parameter,
    rank_by_parameter,
    ranking_numbers,
    sites_output,
    top_parameter,
    write_ranking,
)
from ..parameters.roads import class_parameter
from ..parameters.sections import section_fields, years_parameter


class RankSections(Algorithm):
    title = tr("Rank sections (like with like)")
    help_text = tr(
        "Ranks sections, or junctions, by how many more crashes they can be expected to have "
        "than is normal for their traffic and class, and says which excess is confirmed.\n\n"
        "It needs only a count of crashes for each, and no model. Traffic, class, bends, "
        "junctions and the record of the road on either side are used where there are any.\n\n"
        "Rank 1 has most excess per km and year. Neighbouring bad sections are joined into "
        "sites. With four years of crashes or more, the report shows whether such a ranking "
        "would have held on your own roads."
    )
    number_outputs = RANKING_NUMBERS
    output_fields = {
        **{name: prediction_fields()[name] for name in ("predicted", "k", "residual")},
        **ranking_fields(),
        "class": tr("Class of road"),
        **like_with_like_fields(),
        "n_sections": tr("Sections in the site"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections")).help(
                "Sections, junctions or a table, with a count of crashes."
            ),
            *section_fields("CRASH_FIELD"),
            class_parameter(),
            rank_by_parameter(),
            top_parameter(),
            *p.advanced(
                neighbours_parameter(),
                *section_fields("AADT_FIELD", "LENGTH_FIELD"),
                years_parameter(),
                *saved_model_parameters(),
            ),
            p.switch_off(),
            p.sink("OUTPUT", tr("Ranked sections")).help(
                "The sections, with the ranking's fields."
            ),
            sites_output(),
            model_output(),
            p.report().help(
                "One page: the worst sites and sections, the trial, and the benchmark."
            ),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.rank_like_with_like import rank_like_with_like
        from ...core.steps.report_like_with_like import sections_report

        saved, settings = read_saved_model(run), run.settings(LikeWithLike)
        found = rank_like_with_like(run.read("INPUT"), settings, saved, run.monitor.stage(0, 0.8))
        sections = write_ranking(run, found.sections)
        run.write_text("MODEL", dump_model(found.model))
        run.write_report(lambda: sections_report(found, sections, run.monitor))
        return {**ranking_numbers(found.sections), **confirmed_numbers(found.sections)}
