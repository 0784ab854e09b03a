"""Reading what a window's score needs from the sections and the crashes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..core.errors import BlackspotError, listing
from ..core.i18n import tr
from ..core.screening.windows.road import Ruler, crash_readings, ruler_of
from ..core.screening.windows.scoring import Crashes, Score, Scorer, is_k_per_length
from ..core.steps.section_fields import modelled_field, read_traffic, read_years_or_one
from ..core.tables.severity import Severity, parse_severity
from .screening_inputs import read_prediction
from .severity_values import read_weights

if TYPE_CHECKING:
    from ..core.layer import Layer
    from .run import Run

_OTHER_CRASHES_SHARE = 0.05


def read_scorer(run: Run, layer: Layer) -> Scorer:
    sections, unknown = layer.sections(), np.full(len(layer), np.nan)
    ruler, years = ruler_of(sections), read_years_or_one(layer, run.optional_number("YEARS"))
    predicted, k = read_prediction(run, layer) or (unknown, unknown)
    score = Score(run.choice("MEASURE"))
    if score is Score.AUTOMATIC:
        score = Score.EB_EXCESS if (k > 0).any() else Score.DENSITY
    traffic = (
        read_traffic(layer, run.text("AADT_FIELD"), run.monitor) if score is Score.RATE else None
    )
    aadt = unknown if traffic is None else traffic.mean

    needed = {"years": years}
    if score is Score.RATE:
        needed["aadt"] = aadt
    if score is Score.EXCESS or score.is_empirical_bayes:
        needed["predicted"] = predicted
    if score.is_empirical_bayes:
        needed["k"] = k
    counted = modelled_field(layer) if "predicted" in needed else None
    counted = counted or layer.guess("crashes", "observed")
    crashes: Crashes | np.ndarray
    if run.has("CRASHES"):
        crashes = _points(run, layer, ruler, score)
        if counted:
            _check_same_crashes(run, layer, counted, crashes, "predicted" in needed)
    else:
        crashes = needed["crashes"] = _counts(run, layer, counted, score)
    _check_needed(run, layer, ruler, needed)
    return Scorer(ruler, score, crashes, years, aadt, predicted, k, _k_per_length(layer, k))


def _points(run: Run, layer: Layer, ruler: Ruler, score: Score) -> Crashes:
    table = run.read("CRASHES")
    points = table.points() if table.has_points and layer.has_lines else None
    reach_m = run.number("MAX_DISTANCE")
    reading = crash_readings(ruler, layer.sections(), table, points, reach_m, run.monitor)
    rows = np.argsort(reading)[: np.count_nonzero(~np.isnan(reading))]
    if score is not Score.EPDO:
        return Crashes(reading[rows], np.ones(len(rows)))
    field = table.require("severity", tr("Join the crashes with SEVERITY_FIELD first."))
    severity, weights = parse_severity(table.frame[field]).codes[rows], read_weights(run)
    if unknown := np.count_nonzero(severity == Severity.UNKNOWN):
        run.monitor.warn(
            tr("{count:,.0f} crashes of unknown severity are weighted as damage only.").format(
                count=unknown
            )
        )
    return Crashes(reading[rows], np.append(weights, weights[-1])[severity])


def _counts(run: Run, layer: Layer, field: str | None, score: Score) -> np.ndarray:
    if field is None or score is Score.EPDO:
        raise BlackspotError(tr("Give the located crashes, from Join crashes, as CRASHES."))
    run.monitor.warn(
        tr(
            "No located crashes were given, so each section's '{name}' is spread evenly along it. "
            "A cluster shorter than a section cannot be found that way."
        ).format(name=field)
    )
    return layer.amounts(field)


def _check_same_crashes(
    run: Run, layer: Layer, field: str, crashes: Crashes, is_compared: bool
) -> None:
    """All crashes set against a model of the fatal ones would make every stretch look bad."""
    counted, placed = np.nansum(layer.numbers(field)), len(crashes.reading)
    if counted == placed:
        return
    text = tr(
        "The sections count {counted:,.0f} crashes in '{name}', but {placed:,} were placed."
    ).format(counted=counted, name=field, placed=placed)
    if is_compared and abs(placed - counted) > max(_OTHER_CRASHES_SHARE * counted, 2):
        advice = tr("Give the same crashes that the model predicts, or score by density.")
        raise BlackspotError(f"{text} {advice}")
    run.monitor.warn(text)


def _check_needed(run: Run, layer: Layer, ruler: Ruler, needed: dict[str, np.ndarray]) -> None:
    for name, values in needed.items():
        if np.isnan(values).all():
            raise BlackspotError(
                tr(
                    "This score needs '{name}', which '{table}' lacks. Add it, or choose another "
                    "MEASURE."
                ).format(name=name, table=layer.name)
            )
    lacking = np.isnan(sum(needed.values())) | (ruler.section_m == 0)
    if lacking.any():
        run.monitor.warn(
            tr(
                "{count:,} sections lack a line or one of {fields}, and no window on them is "
                "scored: {names}."
            ).format(
                count=lacking.sum(),
                fields=", ".join(needed),
                names=listing(layer.sections().labels[lacking], 5),
            )
        )


def _k_per_length(layer: Layer, k: np.ndarray) -> bool:
    """As the model says or, where it is not with the layer, as the sections' own k suggest."""
    equations = layer.stored("model").get("equations")
    if isinstance(equations, list):
        return any(isinstance(one, dict) and one.get("k_per_length") for one in equations)
    length_km = layer.sections().length_km
    is_manual = bool(layer.stored("hsm") or layer.find("n_spf"))
    return is_manual or (length_km is not None and is_k_per_length(k, length_km))
