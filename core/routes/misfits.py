"""Links whose own chainage does not fit their length."""

from __future__ import annotations

import numpy as np

from ..arrays import best_of_each, ranges
from ..i18n import tr
from .geometry import Lines
from .joining import meeting_ends
from .problems import Problems

# These limits are our own rules of thumb.
_LEAST_MISFIT_KM = 0.25
_FIT_SHARE, _FIT_KM = 0.1, 0.02


def with_misfits_mended(
    links: Lines, group: np.ndarray, tolerance_m: float, problem: str, problems: Problems
) -> Lines:
    """A link whose span is a quarter off its length takes the chainage of the links that it meets,
    if that fits. If not, it is listed where one is over twice the other. `group` is by row."""
    km, length_km = np.asarray(links.m), links.lengths / 1000
    limits = np.column_stack([km[links.first], km[links.last]])
    span_km = limits[:, 1] - limits[:, 0]
    by_row = (np.bincount(links.owner, values)[links.owner] for values in (span_km, length_km))
    is_odd = _misfit(span_km, length_km) | _misfit(*by_row)
    is_suspect = is_odd | (
        np.abs(span_km - length_km) > np.maximum(length_km / 4, _LEAST_MISFIT_KM)
    )
    if not is_suspect.any():
        return links

    end, other, gap_m = meeting_ends(links, group[links.owner], tolerance_m)
    tells = np.flatnonzero(is_suspect[end // 2] & ~is_suspect[other // 2])
    disagreement = np.abs(limits.flat[end[tells]] - limits.flat[other[tells]])
    # At a fork, a neighbour that bears the link out has the first word.
    tells = tells[best_of_each(end[tells], disagreement > _FIT_KM, gap_m[tells])]
    limits.flat[end[tells]] = limits.flat[other[tells]]
    error_km = np.abs(np.abs(limits[:, 1] - limits[:, 0]) - length_km)
    mended = np.unique(end[tells] // 2)
    mended = mended[error_km[mended] <= _FIT_SHARE * length_km[mended] + _FIT_KM]
    is_odd[mended] = False
    problems.add_links(
        "road_mended",
        problem,
        tr("Replaced by that of the links it meets, which fits."),
        links,
        mended,
    )
    odd = np.flatnonzero(is_odd)
    problems.add_links(
        "chainage_misfit",
        problem,
        tr(
            "Kept. Length is measured on the line, so crashes placed by chainage are crowded "
            "together or spread out there. Check the link's chainage and its line."
        ),
        links,
        odd[best_of_each(links.owner[odd], -length_km[odd])],
    )
    if len(mended) == 0:
        return links
    which, vertex = ranges(links.first[mended], np.diff(links.starts)[mended])
    part, km = mended[which], km.copy()
    share = (links.odometer[vertex] - links.odometer[links.first[part]]) / links.lengths[part]
    km[vertex] = limits[part, 0] * (1 - share) + limits[part, 1] * share
    falls = km[links.last] < km[links.first]
    return links.relabelled(m=km).take(np.arange(len(links)), falls)


def _misfit(span_km: np.ndarray, length_km: np.ndarray) -> np.ndarray:
    allowed_km = np.maximum(np.minimum(span_km, length_km), _LEAST_MISFIT_KM)
    return np.abs(span_km - length_km) > allowed_km
