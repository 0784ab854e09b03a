"""The traffic of road on which several links are drawn."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import closes_block
from ..i18n import tr
from ..monitor import Monitor
from ..reading.headings import nominated
from ..tables.table import Table
from ..traffic.directions import DIRECTION_WORDS
from .coinciding import laid_on
from .cutting import Cutting
from .earth import dot
from .geometry import Lines
from .locating import NearestLine
from .overlay import overlaps, weighted_mean
from .problems import Problems

# These limits are our own rules of thumb.
_CONFLICT_RATIO = 1.2
_SHORTEST_M = 5.0


def section_traffic(
    made: Cutting,
    roads: Table,
    drawn: Lines,
    aadt: np.ndarray,
    problems: Problems,
    monitor: Monitor,
) -> np.ndarray:
    """Each section's mean by length. `aadt` is by row of `roads`, whose lines are `drawn`.

    Links for the two directions of one road add their traffic, unless most such pairs in the
    layer have equal traffic, which is then likely to be that of both ways already. Any other
    links on one line state the same traffic, and the highest is taken.
    """
    section, row, metres = made.sources()
    copies = [lines.relabelled(z=None, m=None) for lines in problems.copies if len(lines)]
    if not copies or np.isnan(aadt).all():
        return weighted_mean(section, aadt[row], metres, len(made))
    bits, pairs = _stacks(made, Lines.concatenate(copies), len(roads), monitor)
    bit, copy = pairs["bit"].to_numpy(), pairs["copy"].to_numpy()
    run, own, middle_m, length_m = (
        bits[name].to_numpy()[bit] for name in ("run", "row", "middle_m", "length_m")
    )
    is_against = _drawn_against(drawn, own, copy, made.routes.lines.points_at(run, middle_m).ground)
    is_marked = _differ_in_direction(roads, own, copy)
    one_route = problems.route[own] == problems.route[copy]
    is_other_way = np.where(one_route, is_against | is_marked, is_against & is_marked)
    ratio = np.maximum(aadt[own], aadt[copy]) / np.minimum(aadt[own], aadt[copy])
    by_direction = length_m @ (is_other_way & (ratio > 1)) > length_m @ (
        is_other_way & (ratio == 1)
    )
    adds = is_other_way & by_direction

    one_way, other_way = aadt[bits["row"]], np.full(len(bits), np.nan)
    np.fmax.at(one_way, bit[~adds], aadt[copy[~adds]])
    np.fmax.at(other_way, bit[adds], aadt[copy[adds]])
    total = np.where(
        np.isnan(one_way + other_way), np.fmax(one_way, other_way), one_way + other_way
    )
    is_half_known = np.isnan(aadt[own]) != np.isnan(aadt[copy])
    for code, problem, action, which in (
        (
            "directions_added",
            tr("A link for each direction on one line"),
            tr("Their traffic was added."),
            adds & (ratio >= 1),
        ),
        (
            "traffic_conflict",
            tr("Links on one line give different traffic"),
            tr("The higher was taken. If it is wrong, so is the prediction there: correct it."),
            ~adds & (ratio > _CONFLICT_RATIO),
        ),
        (
            "traffic_conflict",
            tr("A link for each direction on one line, with the same traffic or only one count"),
            tr(
                "It was counted once. If it is that of one direction, the road looks worse than "
                "it is: give both links the traffic of both ways, or keep one."
            ),
            (adds & is_half_known) | (is_other_way & is_marked & ~adds & (ratio == 1)),
        ),
    ):
        noted = pairs[which & (length_m >= _SHORTEST_M)]
        _report(code, problem, action, noted, bits, made, aadt, problems)
    return weighted_mean(bits["section"].to_numpy(), total, bits["length_m"].to_numpy(), len(made))


def _stacks(
    made: Cutting, copies: Lines, rows: int, monitor: Monitor
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sections in bits that have one `row` of their own, and each `bit` against each `copy`,
    which is another row that lies on it."""
    copies = copies.take(np.flatnonzero(copies.owner < rows))
    laid = laid_on(copies, made.routes.lines, monitor)
    on_run = laid["run"].to_numpy()
    low, high = np.sort(laid[["run_start_m", "run_end_m"]].to_numpy(), axis=1).T
    part, _, start_m, end_m = made.over_rows
    cut_part, _, *ends = overlaps(made.run, made.start_m, made.end_m, on_run, low, high)
    part, at_m = (
        np.concatenate([part, part, cut_part, cut_part]),
        np.concatenate([start_m, end_m, *ends]),
    )
    order = np.lexsort((at_m, part))
    part, at_m = part[order], at_m[order]
    real = np.flatnonzero(~closes_block(part) & (np.diff(at_m, append=0) > 0.02))
    run, start_m, end_m = made.run[part[real]], at_m[real], at_m[real + 1]
    middle_m = (start_m + end_m) / 2
    row = made.routes.row_at(run, middle_m - 0.005)
    bits = {"section": made.lines.owner[part[real]], "run": run, "row": row}
    bit, stretch, _, _ = overlaps(run, start_m, end_m, on_run, low, high, shortest=0.01)
    pairs = pd.DataFrame({"bit": bit, "copy": copies.owner[laid["part"].to_numpy()[stretch]]})
    measures = {"middle_m": middle_m, "length_m": end_m - start_m}
    return pd.DataFrame({**bits, **measures}), pairs[pairs["copy"] != row[bit]]


def _drawn_against(
    drawn: Lines, one: np.ndarray, other: np.ndarray, ground: np.ndarray
) -> np.ndarray:
    """Whether two rows were drawn in opposite directions at each place."""
    lines = drawn.take(np.flatnonzero(np.isin(drawn.owner, [one, other]) & (drawn.lengths > 0)))
    search, headings = NearestLine(lines, lines.owner), []
    for row in (one, other):
        place = search.find(ground, 100, row)
        along_m, length_m = np.nan_to_num(place.along_m), lines.lengths[place.part]
        behind, ahead = (
            lines.value_at(
                lines.ground,
                place.part % max(len(lines), 1),
                np.clip(along_m + metres, 0, length_m),
            )
            for metres in (-1, 1)
        )
        headings.append((ahead - behind) * (place.part >= 0)[:, None])
    return dot(*headings) < 0


def _differ_in_direction(roads: Table, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether a field of the direction of travel tells two rows apart."""
    differ = np.zeros(len(one), dtype=bool)
    for name in nominated(roads, DIRECTION_WORDS):
        code, values = pd.factorize(roads.frame[name])
        # A direction takes a few values, and a count for one direction takes many.
        if len(values) <= 10:
            differ |= (code[one] != code[other]) & (np.minimum(code[one], code[other]) >= 0)
    return differ


def _report(
    code: str,
    problem: str,
    action: str,
    pairs: pd.DataFrame,
    bits: pd.DataFrame,
    made: Cutting,
    aadt: np.ndarray,
    problems: Problems,
) -> None:
    """One place for each pair of rows, which reaches as far as they lie on one another."""
    routes, found = made.routes, pairs.join(bits, on="bit")
    run, middle_m, half_m = (
        found["run"].to_numpy(),
        found["middle_m"].to_numpy(),
        found["length_m"].to_numpy() / 2,
    )
    low_km, high_km = (routes.chainage_at(run, middle_m + side * half_m) for side in (-1, 1))
    place = found.groupby(["row", "copy"], sort=False).ngroup().to_numpy()
    reach = pd.DataFrame(
        {"place": place, "low_km": low_km, "high_km": high_km, "row": found["row"].to_numpy()}
    )
    first = np.unique(place, return_index=True)[1]
    own, copy = found["row"].to_numpy()[first], found["copy"].to_numpy()[first]
    row_id = problems.roads.row_id
    details = [
        tr("Row {0} has {1:,.0f} and row {2} has {3:,.0f}").format(*values)
        for values in zip(
            row_id(own), np.nan_to_num(aadt[own]), row_id(copy), np.nan_to_num(aadt[copy])
        )
    ]
    xy = routes.lines.points_at(run[first], middle_m[first]).xy
    problems.add(code, problem, action, details, xy, copy, reach)
