"""Ranking sections by their surveyed hazards, where there are no crash records."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..choices import RoadType
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..screening.assignments import parse_assignments
from ..screening.empirical_bayes import rank, tie_order, whole_numbers
from ..screening.hazards import indices
from ..screening.hazards import survey as ahmad
from ..screening.hazards.conflicts import section_scores
from ..settings import Names
from .section_fields import read_length

# Each score with its rank, in the order in which they are preferred for the map.
_RANKS = {
    "ahmad_km": "rk_ahmad",
    "z_index": "rk_z_index",
    "tt_index": "rk_tt",
    "hazard_ix": "rk_hazard",
}


@dataclass(frozen=True)
class Hazards:
    """Each `…_fields` has the survey's columns for that key of `survey.COLUMNS`."""

    top: int
    road_type: RoadType = RoadType.FROM_DATA
    weights: str = ""
    weigh_markings: bool = False
    length_field: str = ""
    ribbon_fields: Names = ()
    spaths_fields: Names = ()
    medopn_fields: Names = ()
    gdrail_fields: Names = ()
    pavement_fields: Names = ()
    shoulder_fields: Names = ()
    one_edge_fields: Names = ()
    both_edges_fields: Names = ()
    centre_fields: Names = ()
    junction_fields: Names = ()
    low_fields: Names = ()
    medium_fields: Names = ()
    high_fields: Names = ()
    condition_fields: Names = ()
    obstacles_fields: Names = ()


@dataclass(frozen=True, eq=False)
class RankedHazards:
    """`mapped` is the field of the rank to draw, and `count` the sections that have any."""

    sections: Layer
    mapped: str
    count: int


def rank_hazards(
    layer: Layer, conflicts: Layer | None, settings: Hazards, monitor: Monitor
) -> RankedHazards:
    variables, divided = _variables(layer, conflicts, settings, monitor)
    monitor.progress(0.5)
    scores = _scores(layer, variables, divided, settings.weights, monitor)
    ties, ranks = tie_order(layer.sections()), pd.DataFrame()
    for score in [name for name in _RANKS if name in scores]:
        ranks[_RANKS[score]] = whole_numbers(rank(scores[score].to_numpy(), ties))
    fields = pd.concat([variables.dropna(axis=1, how="all"), scores, ranks], axis=1)
    layer = layer.with_fields(fields, replacing=[*_RANKS, *_RANKS.values(), "tt_weight"])
    mapped = "rk_z_index" if settings.weights and "z_index" in scores else ranks.columns[0]
    count = ranks.notna().any(axis=1).sum()
    return RankedHazards(layer.with_properties(top=str(settings.top)), mapped, count)


def _variables(
    layer: Layer, conflicts: Layer | None, settings: Hazards, monitor: Monitor
) -> tuple[pd.DataFrame, np.ndarray]:
    """Ahmad's variables, and which sections are divided."""
    named = {
        key: layer.require_each(getattr(settings, f"{key}_fields", ())) for key in ahmad.COLUMNS
    }
    survey = ahmad.Survey.find(layer, named, monitor)
    intsec = section_scores(layer.sections(), conflicts, monitor)
    is_raw = any(survey.columns.values()) or intsec is not None
    divided = np.full(len(layer), settings.road_type is RoadType.DIVIDED)
    is_ahmads = is_raw or any(ahmad.ready_field(layer, name) for name in ahmad.VARIABLES)
    if is_ahmads and settings.road_type is RoadType.FROM_DATA:
        divided = ahmad.divided_rows(survey, layer.find("road_type"), monitor)
    length_km = read_length(layer, settings.length_field)
    if length_km is None:
        length_km = np.ones(len(layer))
        if is_raw:
            monitor.info(tr("The sections have no length, so each is taken as 1 km."))
    if intsec is not None:
        unmarked = survey.read("junction", np.arange(len(layer))).sum(axis=1).to_numpy() > 0
        text = tr(
            "These sections have an unmarked junction but no conflicts, so intsec is 0: "
            "{names}. If it was not counted, list it with empty counts."
        )
        layer.sections().warn(unmarked & (intsec == 0), text, "survey_unsure", monitor)
    weigh = settings.weigh_markings
    return ahmad.hazard_variables(survey, divided, length_km, intsec, weigh, monitor), divided


def _scores(
    layer: Layer, variables: pd.DataFrame, divided: np.ndarray, typed_weights: str, monitor: Monitor
) -> pd.DataFrame:
    weights, weighed = dict.fromkeys(variables, 1.0), variables
    if given := parse_assignments(typed_weights, "[[weights]]"):
        if not any(given.values()):
            raise BlackspotError(tr("[[weights]] are all 0. Give at least one field a weight."))
        known = variables.dropna(axis=1, how="all")
        columns = {n: known[n.lower()] if n.lower() in known else layer.numbers(n) for n in given}
        weights, weighed = given, pd.DataFrame(columns)
    scores = pd.DataFrame(
        {
            "ahmad_km": indices.ahmad_crashes(layer.sections(), variables, divided, monitor),
            "hazard_ix": indices.ahmad_index(variables, divided),
            "z_index": indices.standardised_index(weighed, weights, divided),
            **dict(zip(("tt_index", "tt_weight"), indices.taylor_thompson(layer))),
        }
    ).dropna(axis=1, how="all")
    if scores.empty:
        text = tr(
            "No hazard was found in '{table}'. Name its fields as the help says, choose them "
            "under Advanced, or list fields of your own in [[weights]]."
        )
        raise BlackspotError(text.format(table=layer.name))
    left_out = ~indices.surveyed(variables, divided)
    left_out["medopn"] &= divided
    if "hazard_ix" in scores and left_out.any(axis=None):
        names = variables.columns[left_out.any()]
        text = tr("Ahmad's index leaves out what was not surveyed on a type of road: {names}.")
        monitor.warn(text.format(names=", ".join(names)), "values_missing", len(names))
    text = tr("{count:,} sections have an empty input, and so no '{name}': {names}.")
    for name in [name for name in _RANKS if name in scores]:
        layer.sections().warn(scores[name].isna().to_numpy(), text, "unranked", monitor, name=name)
    return scores
