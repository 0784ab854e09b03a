"""Ranking sections by their hazards, where there are no crash records."""

from __future__ import annotations

from functools import partial

from ...core.choices import RoadType
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.ranking import top_parameter
from ..parameters.sections import section_fields
from ..styles.ranking import style_ranking


class HazardIndex(Algorithm):
    title = tr("Rank by hazards (no crash records)")
    help_text = tr(
        "Ranks sections from a survey of their hazards, for roads that have no crash records."
        "\n\n"
        "It gives up to four scores, each with a rank: the crashes that Ahmad's models for "
        "rural Pakistan predict, his hazard index, an index of any fields with your own "
        "weights, and Taylor and Thompson's index.\n\n"
        "Ahmad's variables are worked out from survey columns such as ribbon_left_m, "
        "gdrail_right_m, pavement_width_m and shoulder_left_m; the N-5 sample shows them all. "
        "Choose other columns under Advanced. Or give the variables ready, per km: ribbon, "
        "spaths, medopn, gdrail, pwidth, swidth, pmarks, intsec, island, pvcond and sideob."
        "\n\n"
        "Taylor and Thompson's indicators are ratings from 0 to 100, any of which may be "
        "missing: tt_count, tt_rate, tt_sever, tt_volume, tt_sight, tt_confl, tt_erratic, "
        "tt_expect and tt_info."
    )
    number_outputs = {"N_RANKED": tr("Sections ranked")}
    output_fields = {
        "ribbon": tr("Roadside development (m per km)"),
        "spaths": tr("Side paths (m per km)"),
        "medopn": tr("Median openings (m per km)"),
        "gdrail": tr("High edge without guardrail (m per km)"),
        "pwidth": tr("Pavement width fault (m²)"),
        "swidth": tr("Shoulder width lacking (m)"),
        "pmarks": tr("Markings missing (km per km)"),
        "intsec": tr("Junction conflict score (%)"),
        "island": tr("Isolated lane defects"),
        "pvcond": tr("Pavement condition (0 = safest)"),
        "sideob": tr("Roadside obstacles per km"),
        "ahmad_km": tr("Crashes per km and year by Ahmad's model"),
        "hazard_ix": tr("Ahmad's hazard index"),
        "z_index": tr("Standardised hazard index"),
        "tt_index": tr("Taylor and Thompson's index"),
        "tt_weight": tr("Strength of Taylor and Thompson's index (0 to 1)"),
        "rk_ahmad": tr("Rank: Ahmad's model"),
        "rk_hazard": tr("Rank: Ahmad's index"),
        "rk_z_index": tr("Rank: standardised index"),
        "rk_tt": tr("Rank: Taylor and Thompson"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Surveyed sections")).help("Lines or a table, a row a section."),
            p.source("CONFLICTS", tr("Junction conflict counts"), optional=True).help(
                "A row for each junction, with km or seg_id, entering_vph, no_stop_vph, "
                "evasive_vph and near_collision_vph. Leave an uncounted one's empty."
            ),
            p.choice("ROAD_TYPE", tr("Type of road"), RoadType.labels()).help(
                "Ahmad has a model for each. The data's own is in 'road_type', or is inferred."
            ),
            p.text("WEIGHTS", tr("Weights of the standardised index")).help(
                "Any numeric fields, as in: ribbon=2; gdrail=1; sight_m=-1. A negative weight "
                "means that less is worse. If empty, Ahmad's variables count equally."
            ),
            top_parameter(),
            *p.advanced(
                p.flag("WEIGH_MARKINGS", tr("Weight missing markings")).help(
                    "As Ahmad defines pmarks. His own index adds them up with no weights."
                ),
                *section_fields("LENGTH_FIELD"),
                *(
                    p.fields(f"{key.upper()}_FIELDS", label).help(help)
                    for key, (label, help) in _column_choices().items()
                ),
            ),
            p.sink("OUTPUT", tr("Hazard ranking")).help("The sections with variables and scores."),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.rank_hazards import Hazards, rank_hazards

        layer, conflicts = run.read("INPUT"), run.read_optional("CONFLICTS", allow_empty=True)
        ranked = rank_hazards(layer, conflicts, run.settings(Hazards), run.monitor)
        run.write_result("OUTPUT", ranked.sections, partial(style_ranking, field=ranked.mapped))
        return {"N_RANKED": ranked.count}


def _column_choices() -> dict[str, tuple[str, str]]:
    """The survey columns that may have any names, by their key in `survey.COLUMNS`."""
    sides, metres = (
        tr("Metres in the section, a field for each side."),
        tr("Metres in the section."),
    )
    events = tr("Counts of braking and of swerving for a defect in the surface.")
    return {
        "ribbon": (tr("Roadside development with open access"), sides),
        "spaths": (tr("Side paths"), sides),
        "medopn": (tr("Median openings"), metres),
        "gdrail": (tr("High edge without guardrail"), sides),
        "pavement": (tr("Paved width"), tr("In metres, a field for each carriageway.")),
        "shoulder": (tr("Shoulder width"), tr("In metres, a field for each shoulder.")),
        "one_edge": (tr("One edge line missing"), metres),
        "both_edges": (tr("Both edge lines missing"), metres),
        "centre": (tr("Centre line missing"), metres),
        "junction": (tr("Junction markings missing"), metres),
        "low": (tr("Slight lane defects"), events),
        "medium": (tr("Medium lane defects"), events),
        "high": (tr("Severe lane defects"), events),
        "condition": (tr("Pavement ratings"), tr("The five ratings of each carriageway.")),
        "obstacles": (tr("Roadside obstacles"), tr("A count for each rater and carriageway.")),
    }
