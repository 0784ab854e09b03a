"""Ranking sections by their hazards, where there are no crash records."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm
from .empirical_bayes import top_parameter

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from ...core.layer import Layer
    from ..run import Run

# Each score with its rank, in the order in which they are preferred for the map.
_RANKS = {
    "ahmad_km": "rk_ahmad",
    "z_index": "rk_z_index",
    "tt_index": "rk_tt",
    "hazard_ix": "rk_hazard",
}
_DIVIDED = 2


class HazardIndex(Algorithm):
    def displayName(self) -> str:
        return tr("Rank by hazards (no crash records)")

    def help_text(self) -> str:
        return tr(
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

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Surveyed sections"), tr("Lines or a table, a row a section.")),
            p.source(
                "CONFLICTS",
                tr("Junction conflict counts"),
                tr(
                    "A row for each junction, with km or seg_id, entering_vph, no_stop_vph, "
                    "evasive_vph and near_collision_vph. Leave an uncounted one's empty."
                ),
                optional=True,
            ),
            p.choice(
                "ROAD_TYPE",
                tr("Type of road"),
                tr("Ahmad has a model for each. The data's own is in 'road_type', or is inferred."),
                [tr("From the data"), tr("Two-lane"), tr("Four-lane divided")],
            ),
            p.text(
                "WEIGHTS",
                tr("Weights of the standardised index"),
                tr(
                    "Any numeric fields, as in: ribbon=2; gdrail=1; sight_m=-1. A negative weight "
                    "means that less is worse. If empty, Ahmad's variables count equally."
                ),
            ),
            top_parameter(),
            *p.advanced(
                p.flag(
                    "WEIGH_MARKINGS",
                    tr("Weight missing markings"),
                    tr("As Ahmad defines pmarks. His own index adds them up with no weights."),
                ),
                p.field(
                    "LENGTH_FIELD",
                    tr("Length in km"),
                    tr("If empty, 'length_km', the length of the lines, or 1 km."),
                ),
                *(
                    p.field(f"{key.upper()}_FIELDS", label, help, multiple=True)
                    for key, (label, help) in _column_choices().items()
                ),
            ),
            p.sink("OUTPUT", tr("Hazard ranking"), tr("The sections with variables and scores.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_RANKED": tr("Sections ranked")}

    def output_fields(self) -> dict[str, str]:
        return {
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
            **_score_fields(),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        import pandas as pd

        from ...core.screening.empirical_bayes import rank, tie_order, whole_numbers
        from ..styles.ranking import style_ranking

        layer = run.read("INPUT")
        variables, divided = _variables(run, layer)
        run.monitor.progress(0.5)
        scores = _scores(run, layer, variables, divided)
        ties = tie_order(layer.sections())
        ranks = pd.DataFrame(
            {
                field: whole_numbers(rank(scores[score].to_numpy(), ties))
                for score, field in _RANKS.items()
                if score in scores
            }
        )
        fields = pd.concat([variables.dropna(axis=1, how="all"), scores, ranks], axis=1)
        mapped = "rk_z_index" if run.has("WEIGHTS") and "z_index" in scores else ranks.columns[0]
        layer = layer.with_fields(fields, _score_fields())
        style = partial(style_ranking, field=mapped)
        run.write("OUTPUT", layer.with_properties(top=str(run.integer("TOP"))), style)
        return {"N_RANKED": ranks.notna().any(axis=1).sum()}


def _variables(run: Run, layer: Layer) -> tuple[pd.DataFrame, np.ndarray]:
    """Ahmad's variables, and which sections are divided."""
    import numpy as np

    from ...core.screening.hazards import survey as ahmad
    from ...core.screening.hazards.conflicts import section_scores
    from ...core.steps.section_fields import read_length

    named = {key: run.fields(f"{key.upper()}_FIELDS", layer) for key in _column_choices()}
    survey = ahmad.Survey.find(layer, named, run.monitor)
    intsec = section_scores(layer.sections(), run.read_optional("CONFLICTS", True), run.monitor)
    is_raw = any(survey.columns.values()) or intsec is not None
    divided = np.full(len(layer), run.choice("ROAD_TYPE") == _DIVIDED)
    is_ahmads = is_raw or any(ahmad.ready_field(layer, name) for name in ahmad.VARIABLES)
    if is_ahmads and not run.choice("ROAD_TYPE"):
        divided = ahmad.divided_rows(survey, layer.find("road_type"), run.monitor)
    length_km = read_length(layer, run.text("LENGTH_FIELD"))
    if length_km is None:
        length_km = np.ones(len(layer))
        if is_raw:
            run.monitor.info(tr("The sections have no length, so each is taken as 1 km."))
    if intsec is not None:
        unmarked = survey.read("junction", np.arange(len(layer))).sum(axis=1).to_numpy() > 0
        if (uncounted := unmarked & (intsec == 0)).any():
            run.monitor.warn(
                tr(
                    "These sections have an unmarked junction but no conflicts, so intsec is 0: "
                    "{names}. If it was not counted, list it with empty counts."
                ).format(names=listing(layer.sections().labels[uncounted]))
            )
    weigh = run.flag("WEIGH_MARKINGS")
    return ahmad.hazard_variables(survey, divided, length_km, intsec, weigh, run.monitor), divided


def _scores(run: Run, layer: Layer, variables: pd.DataFrame, divided: np.ndarray) -> pd.DataFrame:
    import pandas as pd

    from ...core.screening.assignments import parse_assignments
    from ...core.screening.hazards import indices

    weights, weighed = dict.fromkeys(variables, 1.0), variables
    if given := parse_assignments(run.text("WEIGHTS"), "WEIGHTS"):
        if not any(given.values()):
            raise BlackspotError(tr("WEIGHTS are all 0. Give at least one field a weight."))
        known = variables.dropna(axis=1, how="all")
        columns = {n: known[n.lower()] if n.lower() in known else layer.numbers(n) for n in given}
        weights, weighed = given, pd.DataFrame(columns)
    scores = pd.DataFrame(
        {
            "ahmad_km": indices.ahmad_crashes(layer.sections(), variables, divided, run.monitor),
            "hazard_ix": indices.ahmad_index(variables, divided),
            "z_index": indices.standardised_index(weighed, weights, divided),
            **dict(zip(("tt_index", "tt_weight"), indices.taylor_thompson(layer))),
        }
    ).dropna(axis=1, how="all")
    if scores.empty:
        raise BlackspotError(
            tr(
                "No hazard was found in '{table}'. Name its fields as the help says, choose them "
                "under Advanced, or list fields of your own in WEIGHTS."
            ).format(table=layer.name)
        )
    left_out = ~indices.surveyed(variables, divided)
    left_out["medopn"] &= divided
    if "hazard_ix" in scores and left_out.any(axis=None):
        run.monitor.warn(
            tr("Ahmad's index leaves out what was not surveyed on a type of road: {names}.").format(
                names=", ".join(variables.columns[left_out.any()])
            )
        )
    for name in [name for name in _RANKS if name in scores and scores[name].isna().any()]:
        lacking = layer.sections().labels[scores[name].isna()]
        run.monitor.warn(
            tr("{count:,} sections have an empty input, and so no '{name}': {names}.").format(
                count=len(lacking), name=name, names=listing(lacking, 5)
            )
        )
    return scores


def _score_fields() -> dict[str, str]:
    return {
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
