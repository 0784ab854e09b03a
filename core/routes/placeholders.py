"""Heights of 0 that stand for "no height". They are NaN here, and 0 again when written."""

from __future__ import annotations

import numpy as np

from ..arrays import opens_block
from .geometry import Lines
from .joining import meeting_ends

_CLIFF = 0.3
_STEP_M = 1.0
_EDGE_M = 0.1


def without_placeholders(run: np.ndarray, at: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Zero stands for "no height" where it fills a whole run, or is reached by a cliff or from
    an unknown height."""
    return np.where(_are_placeholders(run, at, z, np.bincount(run, z != 0) == 0), np.nan, z)


def with_unknown_heights(links: Lines) -> Lines:
    """Marks the placeholders, before joining and cutting blend them with real heights."""
    z = links.z
    if z is None or z.all() or not z.any():
        return links
    part = links.vertex_part
    end, other, _ = meeting_ends(links, np.zeros(len(links), dtype=int), _STEP_M)
    end_z = z[np.column_stack([links.first, links.last]).ravel()]
    meets_a_step = np.bincount(end // 2, np.abs(end_z[other]) > _STEP_M, len(links)) > 0
    is_blank = (np.bincount(part, z != 0) == 0) & meets_a_step
    marked = links.relabelled(
        z=np.where(_are_placeholders(part, links.odometer, z, is_blank), np.nan, z)
    )
    if not is_blank.any():
        return marked
    # A blank link's ends take its neighbours' heights, so it needs vertices just inside them.
    link = np.repeat(
        np.arange(len(links)), np.where(is_blank & (links.lengths > 3 * _EDGE_M), 3, 1)
    )
    opens, length = opens_block(link), links.lengths[link]
    closes = np.roll(opens, -1)
    start_m = np.select([opens, closes], [0, length - _EDGE_M], _EDGE_M)
    pieces = marked.cut(link, start_m, np.where(closes, length, np.roll(start_m, -1)))
    return pieces.joined(link)[0].relabelled(owner=links.owner)


def _are_placeholders(
    part: np.ndarray, at: np.ndarray, z: np.ndarray, is_blank: np.ndarray
) -> np.ndarray:
    is_zero = z == 0
    if not is_zero.any():
        return is_zero
    opens = opens_block(part, is_zero)
    block = np.cumsum(opens) - 1
    is_gentle = np.abs(np.diff(z)) <= _CLIFF * np.diff(at)
    cliff = np.flatnonzero((part[1:] == part[:-1]) & opens[1:] & ~is_gentle)
    is_false = is_blank[part[opens]]
    is_false[block[cliff]] = is_false[block[cliff + 1]] = True
    return is_zero & is_false[block]
