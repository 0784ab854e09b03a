"""Small operations on whole arrays that several methods share."""

from __future__ import annotations

import numpy as np
import pandas as pd

# numpy is ceasing to add a bare number to a date.
ONE_DAY = np.timedelta64(1, "D")


def ratio(top: np.ndarray | float, bottom: np.ndarray | float, empty: float = np.nan) -> np.ndarray:
    """top / bottom, and `empty` where bottom is zero."""
    result = np.full(np.broadcast(top, bottom).shape, empty, dtype=float)
    return np.divide(top, bottom, out=result, where=np.asarray(bottom) != 0)


def are_finite(xy: np.ndarray) -> np.ndarray:
    """Whether each row's first two values are. `all(axis=1)` is slow on so short an axis."""
    return np.isfinite(xy[:, 0]) & np.isfinite(xy[:, 1])


def last_day(spans: np.ndarray) -> np.ndarray:
    """The last day of each month or year, given as datetime64[M] or datetime64[Y]."""
    following = spans + np.timedelta64(1, np.datetime_data(spans.dtype)[0])
    return following.astype("datetime64[D]") - ONE_DAY


def ranges(first: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each range(first, first + count) laid end to end: whose range it is, and the value."""
    owner = np.repeat(np.arange(len(count)), count)
    return owner, np.arange(len(owner)) + (first - offsets(count)[:-1])[owner]


def offsets(count: np.ndarray) -> np.ndarray:
    """Where each of several blocks starts, with the end of the last one appended."""
    return np.concatenate([[0], np.cumsum(count)]).astype(np.int64)


def opens_block(*keys: np.ndarray) -> np.ndarray:
    """True at each position where any of the keys differs from the position before."""
    opens = np.ones(len(keys[0]), dtype=bool)
    opens[1:] = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    return opens


def closes_block(*keys: np.ndarray) -> np.ndarray:
    """True at each position where any of the keys differs from the position after."""
    return np.roll(opens_block(*keys), -1)


def blocks(key: np.ndarray) -> list[slice]:
    """The stretches of equal neighbouring keys."""
    edges = [*np.flatnonzero(opens_block(key)).tolist(), len(key)]
    return [slice(start, end) for start, end in zip(edges, edges[1:])]


def best_of_each(group: np.ndarray, *scores: np.ndarray) -> np.ndarray:
    """For each group, in order, the position of its lowest score. Later scores break ties."""
    order = np.lexsort((*reversed(scores), group))
    return order[opens_block(group[order])]


def search_within(
    group: np.ndarray, value: np.ndarray, wanted_group: np.ndarray, wanted_value: np.ndarray
) -> np.ndarray:
    """The last position whose (group, value) is at most each wanted pair, or -1.

    The pairs must be sorted. The position belongs to an earlier group where the wanted group
    has no such value.
    """
    # Complex numbers sort by their real part and then their imaginary part, without rounding.
    return np.searchsorted(group + 1j * value, wanted_group + 1j * wanted_value, side="right") - 1


def stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """The tables one under another. Empty ones have no say in the columns' types."""
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
