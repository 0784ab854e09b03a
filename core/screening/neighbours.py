"""The crash record of the road on either side of each section."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..reading.headings import nominated
from ..reading.location.districts import DISTRICT_WORDS
from ..routes.sections import Sections
from ..traffic.directions import DIRECTION_WORDS

REACHES_KM = (0.5, 2.0, 10.0)
# So far apart that the longest reach carries nothing across: e⁻⁵⁰.
_UNRELATED_KM = 500.0
_A_FEW_SLIPS = 0.02
_SIDES = (*DIRECTION_WORDS, "carriageway", "side", *DISTRICT_WORDS)


def places_along(sections: Sections) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A number for the road that each section is on, and its km from and to there, or NaN.

    The order of the rows is never taken for the road's. Where a route has the same chainage twice,
    as on two carriageways or in two districts, its lines or such a field must tell them apart.
    """
    line, (low, high) = pd.factorize(sections.route)[0], sections.limits_km
    is_tangled = _is_tangled(line, low, high)
    if sections.lines is None:
        for name in nominated(sections.table, _SIDES) if is_tangled.any() else ():
            side = pd.factorize(sections.table.frame[name])[0]
            line = pd.factorize(line + 1j * side * is_tangled)[0]
            is_tangled = _is_tangled(line, low, high)
        return line, np.where(is_tangled, np.nan, low), np.where(is_tangled, np.nan, high)
    if is_tangled.any() or not sections.has_chainage:
        pieces = sections.routes.pieces
        row, run = pieces["row"].to_numpy(), pieces["run"].to_numpy()
        by_run = is_tangled[row] | (not sections.has_chainage)
        line[row[by_run]] = len(line) + run[by_run]
    return line, low, high


def reached_before(line: np.ndarray, high: np.ndarray) -> np.ndarray:
    """For sections in order, the farthest km of the earlier ones on their line, or NaN."""
    return pd.Series(high).groupby(line).cummax().groupby(line).shift().to_numpy()


def _is_tangled(line: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Marks each line on which more than a few sections lie mostly on earlier ones."""
    order = np.lexsort((low, line))
    on, low, high = line[order], low[order], high[order]
    is_twice = np.minimum(reached_before(on, high), high) > (low + high) / 2
    return (np.bincount(on, is_twice) > _A_FEW_SLIPS * np.bincount(on))[line]


def neighbours_record(
    line: np.ndarray, at_km: np.ndarray, counts: np.ndarray, normal: np.ndarray, k: np.ndarray
) -> list[np.ndarray]:
    """For each reach h, how far the other sections of one `line` are above `normal`.

    N = ln[(1 + Σ w·y·exp(−d/h)) / (1 + Σ w·normal·exp(−d/h))], where d is the distance in km, and
    w = 1 / (1 + k·normal) keeps one busy section from speaking for all. A section with no `at_km`
    has no neighbours.
    """
    order = np.lexsort((at_km, line))
    steps = np.fmin(np.diff(at_km[order]), _UNRELATED_KM)
    steps[np.diff(line[order]) != 0] = _UNRELATED_KM
    position = np.append(0, np.cumsum(steps))
    weight = 1 / (1 + k * normal)
    records = np.empty((len(REACHES_KM), len(order)))
    for record, reach in zip(records, REACHES_KM):
        seen, usual = (_of_others((weight * v)[order], position / reach) for v in (counts, normal))
        record[order] = np.log1p(seen) - np.log1p(usual)
    return list(records)


def clustering(line: np.ndarray, at_km: np.ndarray, residual: np.ndarray) -> float:
    """How much wider a sum of residuals swings than if neighbours were independent, at least 1.

    It is √(Σ S² / Σ r²), where each S adds up the residuals r within the longest reach.
    """
    known = np.isfinite(at_km + residual)
    stretch = pd.factorize(line[known] + 1j * (at_km[known] // REACHES_KM[-1]))[0]
    sums, squares = np.bincount(stretch, residual[known]), residual[known] @ residual[known]
    return float(np.sqrt(max(sums @ sums / squares, 1))) if squares > 0 else 1.0


def _of_others(values: np.ndarray, position: np.ndarray) -> np.ndarray:
    """Σ value·exp(−distance) over all the other rows, which are in order, in linear time."""
    return _of_earlier(values, position) + _of_earlier(values[::-1], -position[::-1])[::-1]


def _of_earlier(values: np.ndarray, position: np.ndarray) -> np.ndarray:
    # In logarithms, since exp(position) would overflow.
    logs = np.log(np.maximum(values, np.finfo(float).tiny)) + position
    return np.append(0, np.exp(np.logaddexp.accumulate(logs)[:-1] - position[1:]))
