"""Whether the crashes' chainage is the same numbering as the roads'."""

from __future__ import annotations

import numpy as np

from ..crashes.placing import Placing, Reason
from ..crashes.records import Crashes
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..reading.location.chainage import are_near
from ..reading.location.places import PlaceReading
from ..routes.other_routes import OtherRoutes

NUMBERED_BY_DISTANCE = "distance"
_FEW_APART = 0.1
_FEW_BEYOND, _MANY_BEYOND = 0.02, 0.15
_SAME_LENGTH_M = 0.01
_OF_LABELS = ("chainage_invented", "chainage_restarts")


def is_numbered_by_distance(layer: Layer) -> bool:
    """Whether the cutting counted the chainage itself, for want of posts, fields or M values.

    Where the format has lost the property, such sections still span exactly their own length.
    """
    if "numbering" in layer.properties or not (layer.has_lines and layer.find("seg_id")):
        return layer.properties.get("numbering") == NUMBERED_BY_DISTANCE
    (low, high), lines = layer.sections().limits_km, layer.lines()
    metres = np.bincount(lines.owner, lines.lengths, len(layer))
    return bool(
        low.min() == 0 and np.mean(np.abs((high - low) * 1000 - metres) < _SAME_LENGTH_M) > 0.8
    )


def check_police_km(
    layer: Layer, crashes: Crashes, placing: Placing, reading: PlaceReading, monitor: Monitor
) -> None:
    """Says when a chainage was laid on mere distance, and doubts it if it runs off the end."""
    laid, beyond = placing.by_chainage.sum(), (placing.reason == Reason.OFF_THE_ROUTE).sum()
    if not (reading.chainage and laid + beyond) or reading.agreement.is_proof:
        return
    if not is_numbered_by_distance(layer):
        return
    share = beyond / (laid + beyond)
    text = tr(
        "The roads have no chainage of their own, so '{field}' of '{table}' is taken as distance "
        "from the start of each line. {fit} If the police count from elsewhere, every crash is on "
        "the wrong section: cut the roads with [[from_field]] and [[to_field]], or with [[posts]]."
    )
    code, fit = "police_km_laid", tr("It fits the roads' lengths, but nothing proves it.")
    if share > _FEW_BEYOND and beyond > 2:
        code = "police_km_misfit" if share > _MANY_BEYOND else "police_km_unsure"
        fit = tr("{share:.0%} of the crashes lie beyond the end, which suggests that it is not.")
    values = {"field": reading.chainage.field, "table": crashes.table.name}
    monitor.warn(text.format(fit=fit.format(share=share), **values), code, laid)


def check_against_coordinates(
    layer: Layer,
    crashes: Crashes,
    placing: Placing,
    reading: PlaceReading,
    km: np.ndarray,
    monitor: Monitor,
) -> None:
    """Compares each crash's chainage, `km`, with that of the place where its coordinates put it."""
    has_both = (placing.section >= 0) & np.isfinite(km)
    if reading.chainage is None or not has_both.any():
        return
    at_km = OtherRoutes.of(layer.sections()).nearest_km(placing.section, placing.at_km, km)
    is_apart = has_both & ~are_near(km, at_km, reading.chainage.unit)
    if not is_apart.any():
        return
    values = {
        "count": is_apart.sum(),
        "all": has_both.sum(),
        "field": reading.chainage.field,
        "km": np.median(np.abs(km - at_km)[is_apart]),
        "rows": crashes.rows_listed(is_apart),
    }
    text = tr(
        "For {count:,} of {all:,} crashes '{field}' is far from the coordinates, typically by "
        "{km:,.1f} km, and the coordinates were used."
    )
    if is_numbered_by_distance(layer):
        advice = tr("The sections are labelled by distance, which is not the police's numbering.")
        monitor.warn(f"{text.format(**values)} {advice}", "labels_unsure", is_apart.sum())
        return
    advice = tr("If the chainage is the better of the two, give it as [[chainage_field]].")
    are_many = is_apart.sum() > max(2, _FEW_APART * has_both.sum())
    monitor.warn(
        " ".join([text, advice, tr("Rows: {rows}.")]).format(**values),
        "chainage_unused" if are_many else "stray_places",
        rows=crashes.row_ids(is_apart),
        sections=np.unique(placing.section[is_apart]),
    )


def excuse_labels(placing: Placing, monitor: Monitor) -> None:
    """A chainage that is made up or restarts harms nothing where it placed no crash."""
    if not (placing.by_chainage.any() or (placing.reason == Reason.OFF_THE_ROUTE).any()):
        monitor.excuse_as_labels(lambda one: one.code in _OF_LABELS)
