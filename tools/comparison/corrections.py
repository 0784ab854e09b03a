"""The results that differ from the release's on purpose."""

from __future__ import annotations

from fnmatch import fnmatchcase
from typing import NamedTuple


class Correction(NamedTuple):
    """`runs` and `subjects` are shell patterns, with spaces between them.

    Whatever they match may change unnoticed, so give a corrected case a small run of its own.
    """

    reason: str
    runs: str
    subjects: str


CORRECTIONS = (
    Correction(
        "Workload takes a curve's degrees per 30 m, and was given them per 100 m.",
        "designconsistency/*",
        "OUTPUT.workload OUTPUT_SECTIONS.workload",
    ),
    Correction(
        "A lone curve's drop in speed is taken from the free speed.",
        "designconsistency/lone_curves",
        "OUTPUT.*dv85 OUTPUT.rating OUTPUT.reason N_FAIR N_POOR",
    ),
    Correction(
        "Published model 15 is of one crash's casualties, so it predicts no crashes.",
        "applymodel/published_15",
        "OUTPUT.predicted OUTPUT.residual OUTPUT_MODEL.* RATIO CV MAD RMSE SLOPE",
    ),
    Correction(
        "Silyanov's models say that they are of injury crashes.",
        "applymodel/published_[5-9]",
        "OUTPUT_MODEL.crash_type",
    ),
    Correction(
        "Silyanov's model of grades holds from 0.5 to 7%.",
        "applymodel/published_9",
        "OUTPUT.out_range N_OUTSIDE OUTPUT_MODEL.notes",
    ),
    Correction(
        "Agoki's dual carriageway models say that they take one carriageway's traffic.",
        "applymodel/published_1[23]",
        "OUTPUT_MODEL.variables.unit OUTPUT_MODEL.notes",
    ),
    Correction(
        "Speed cameras save 17% of injury crashes, and were given the 7% of all crashes.",
        "hsmpredict/injury_cameras",
        "OUTPUT.cmf_enforc OUTPUT.all_cmfs OUTPUT.predicted",
    ),
    Correction(
        "A divided road's two shoulders are averaged by width, and not by factor.",
        "hsmpredict/divided_shoulders",
        "OUTPUT.cmf_shldr OUTPUT.all_cmfs OUTPUT.predicted",
    ),
    Correction(
        "A LandXML profile has its exact height where a vertical curve starts and ends.",
        "detectcurves/landxml",
        "VERTICAL.(geometry)",
    ),
    Correction(
        "Our own search within a budget may choose others among equal sections. The totals stay.",
        "appraisetreatments/ties",
        "OUTPUT.* OPTIONS.chosen",
    ),
    Correction(
        "12+345 is 345 m along the road from post 12, and counts of people give a severity.",
        "joincrashes/as_filed",
        "LOCATED.at_km LOCATED.(geometry) LOCATED.severity OUTPUT.n_*",
    ),
    Correction(
        "Coordinates that were not chosen place the crashes that have no chainage.",
        "joincrashes/coordinates_found",
        "OUTPUT.crashes OUTPUT.n_* OUTPUT.cr_* LOCATED REJECTED N_MATCHED N_REJECTED",
    ),
    Correction(
        "A chainage within 500 m of the coordinates places the crashes that have none.",
        "screencorridor/defaults",
        "*",
    ),
    Correction(
        "A month that has a column of its own is read.",
        "crashprofile/montana",
        "PROFILE.*",
    ),
    Correction(
        "The fault of a line with no chainage names ramps too.",
        "segmentroutes/untidy",
        "PROBLEMS.problem",
    ),
    Correction(
        "From and to fields that were not chosen give the chainage.",
        "segmentroutes/from_and_to_found",
        "*",
    ),
    Correction(
        "Very short features are listed, and links that overlap by millimetres are joined.",
        "segmentroutes/montana joincrashes/montana",
        "*PROBLEMS OUTPUT.from_* OUTPUT.to_* OUTPUT.(geometry)",
    ),
    Correction(
        "A crash a few metres past the end of a route belongs to its last section.",
        "joincrashes/montana",
        "OUTPUT.crashes OUTPUT.n_* OUTPUT.cr_* LOCATED REJECTED N_MATCHED N_REJECTED",
    ),
)


def reason_for(run: str, subject: str) -> str | None:
    for correction in CORRECTIONS:
        if _matches(run, correction.runs) and _matches(subject, correction.subjects):
            return correction.reason
    return None


def _matches(name: str, patterns: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns.split())
