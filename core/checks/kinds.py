"""Every kind of finding: its stable code, its level, and what it means in a few words.

Of two findings with one level, that listed first is given as the verdict's reason.
"""

from __future__ import annotations

from enum import IntEnum
from functools import cache
from typing import NamedTuple

from ..i18n import tr

ROADS, INVENTORY, CRASHES, GEOMETRY = "roads", "inventory", "crashes", "geometry"
MODEL, RANKING, MEASURES = "model", "ranking", "measures"
APPRAISAL, EVALUATION = "appraisal", "evaluation"


class Level(IntEnum):
    SOUND = 0
    CARE = 1
    UNRELIABLE = 2


class Kind(NamedTuple):
    """`step` is the one that must run again to clear it, or empty if any step can give it."""

    level: int
    title: str
    step: str


@cache
def kinds() -> dict[str, Kind]:
    steps = {
        CRASHES: _of_crashes(),
        MODEL: _of_models(),
        ROADS: _of_roads(),
        RANKING: _of_rankings(),
        MEASURES: _of_measures(),
        GEOMETRY: _of_geometry(),
        APPRAISAL: {
            "made_up_treatments": (2, tr("The treatments' costs and effects are made up")),
            "costs_assumed": (1, tr("Crashes are valued as in another country")),
        },
        EVALUATION: {
            "no_model": (1, tr("Luck before the works is not allowed for")),
            "no_comparison": (1, tr("No untreated sections show the general trend")),
        },
        "": {**_of_files(), **_of_other_studies()},
    }
    return {code: Kind(*kind, step) for step, own in steps.items() for code, kind in own.items()}


def _of_crashes() -> dict[str, tuple[int, str]]:
    return {
        "places_conflict": (2, tr("Chainage and coordinates disagree for most crashes")),
        "most_unplaced": (2, tr("Most crashes could not be placed")),
        "many_rejected": (1, tr("Many crashes are on no section")),
        "crash_pile": (1, tr("Many crashes lie on one point")),
        "places_differ": (1, tr("Some crashes' chainage and coordinates disagree")),
        "shared_chainage": (1, tr("Crashes all went to one of two carriageways")),
        "other_route": (1, tr("Some crashes are counted on another route than they name")),
        "thin_years": (1, tr("Some years' records seem to be missing")),
        "years_differ": (1, tr("The years given are not those of the data")),
        "years_assumed": (1, tr("The years of crashes are not known")),
        "id_reused": (1, tr("Crash ids come back on other dates")),
        "crs_assumed": (0, tr("The coordinates were taken to be in the roads' CRS")),
        "rejected": (0, tr("Crashes were rejected, each with its reason")),
        "by_coordinates": (0, tr("Coordinates stood in for a chainage")),
        "stray_places": (0, tr("A few crashes' coordinates are far from their chainage")),
        "undated": (0, tr("Some crashes are counted in no year")),
        "id_blank": (0, tr("Rows with no id each count as a crash")),
    }


def _of_roads() -> dict[str, tuple[int, str]]:
    return {
        "chainage_scale": (1, tr("The chainage does not fit the roads' length")),
        "chainage_invented": (1, tr("Some road has a chainage that may not be the police's")),
        "chainage_misfit": (1, tr("Some links' chainage does not fit their length")),
        "carriageways": (1, tr("Two lines share a chainage")),
        "stub": (1, tr("Some sections are very short")),
        "road_mended": (0, tr("Faults in the roads were mended")),
        "route_broken": (0, tr("A route has a gap, or a jump in its chainage")),
        "post_unused": (0, tr("Some posts are missing or were not used")),
        "traffic_unread": (0, tr("Some traffic is taken as unknown")),
    }


def _of_models() -> dict[str, tuple[int, str]]:
    return {
        "stale_prediction": (2, tr("The predictions come from data that has since changed")),
        "not_a_crash_model": (2, tr("The model does not predict crashes")),
        "too_few_crashes": (2, tr("The model rests on far too few crashes")),
        "model_misfits": (2, tr("The model is far out for some kinds of section")),
        "model_miscounts": (2, tr("The model predicts far too many crashes, or too few")),
        "terms_confounded": (2, tr("The model's terms cannot be told apart")),
        "perhaps_stale": (1, tr("The predictions may come from data that has since changed")),
        "no_traffic": (1, tr("The model knows nothing of traffic")),
        "unpredicted": (1, tr("Some sections have no prediction")),
        "uncalibrated": (1, tr("The model was not checked against these crashes")),
        "other_crashes": (1, tr("The model counts another kind of crash")),
        "level_differs": (1, tr("These roads have more crashes than the model's, or fewer")),
        "few_crashes": (1, tr("The model rests on few crashes or sections")),
        "model_drifts": (1, tr("The model is out for some kinds of section")),
        "calibration_unsure": (1, tr("The calibration is uncertain")),
        "little_spread": (1, tr("The sections differ little more than by chance")),
        "extrapolated": (1, tr("Some predictions go beyond the model's data")),
        "input_assumed": (1, tr("An input of the model was assumed")),
        "terms_alike": (1, tr("Some of the model's terms are much alike")),
        "term_left_out": (0, tr("A term was left out of the model")),
        "model_limited": (0, tr("The model has a limited use elsewhere")),
    }


def _of_rankings() -> dict[str, tuple[int, str]]:
    return {
        "stale_ranking": (2, tr("The ranking comes from data that has since changed")),
        "nothing_to_rank": (2, tr("The model's k is 0, so there is nothing to rank")),
        "totals_differ": (2, tr("The predictions add up to far more crashes, or far fewer")),
        "not_counts": (2, tr("The crashes are not whole counts")),
        "totals_apart": (1, tr("The predictions are well above or below the crashes")),
        "unranked": (1, tr("Some sections have no rank")),
    }


def _of_measures() -> dict[str, tuple[int, str]]:
    return {
        "stale_measures": (1, tr("The measures come from data that has since changed")),
        "ungrouped": (1, tr("Some sections have no reference group")),
    }


def _of_geometry() -> dict[str, tuple[int, str]]:
    return {
        "junctions_missed": (1, tr("No junction lies on any section")),
        "steep_grades": (1, tr("Some grades are too steep to be true")),
        "unmeasured": (0, tr("Some sections lack a line or heights")),
    }


def _of_files() -> dict[str, tuple[int, str]]:
    return {
        "traffic_conflict": (1, tr("The yearly traffic does not fit the overall traffic")),
        "inventory_overlaps": (1, tr("Inventory rows overlap")),
        "number_form": (1, tr("Some numbers could be read in two ways")),
        "cells_lost": (1, tr("Some cells could not be read")),
        "read_as_shown": (1, tr("A table was read as QGIS shows it")),
        "sheets_unread": (0, tr("Only one sheet of a workbook was read")),
        "hidden_rows": (0, tr("Hidden rows were read")),
        "rows_skipped": (0, tr("Totals or notes were skipped")),
        "table_mended": (0, tr("An untidy table was read all the same")),
        "encoding_guessed": (0, tr("A file's encoding was guessed")),
        "times_unknown": (0, tr("Some dates or times are not known")),
        "utc_times": (0, tr("Times are in UTC")),
        "severity_unsure": (0, tr("Some crashes' severity is not known")),
        "rows_unused": (0, tr("Some rows were not used")),
        "values_missing": (0, tr("Some results are empty for want of a value")),
        "setting_unused": (0, tr("A setting or a field was not used")),
        "format_limit": (0, tr("An output's format cannot hold everything")),
    }


def _of_other_studies() -> dict[str, tuple[int, str]]:
    return {
        "crashes_spread": (1, tr("The crashes' places within sections are not known")),
        "setting_doubtful": (1, tr("A setting may not be what was meant")),
        "none_qualify": (0, tr("Nothing meets the conditions")),
        "chainage_mismatch": (2, tr("Two layers have different chainages")),
        "crashes_differ": (1, tr("The crashes are not those that the sections count")),
        "design_faulty": (1, tr("Parts of the road's design could not be used")),
        "unit_assumed": (1, tr("A unit or a CRS was assumed")),
        "small_sample": (1, tr("Some figures rest on a small sample")),
        "count_partial": (1, tr("Some traffic counts are incomplete")),
        "survey_unsure": (1, tr("A survey could be read in two ways")),
        "trend_unsure": (1, tr("The trend is less sure than it looks")),
        "trend_extrapolated": (1, tr("The trend is carried beyond its data")),
        "search_stopped": (0, tr("The search stopped close to the best programme")),
        "season_assumed": (0, tr("The days counted were taken as typical of the year")),
        "labels_unsure": (0, tr("The chainage is doubtful, but only labels the result")),
        "not_two_lane": (1, tr("Models of two-lane roads were used on a larger road")),
    }
