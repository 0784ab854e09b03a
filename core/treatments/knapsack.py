"""The exact search for the best changes to a programme, by dynamic programming with bounds.

It grows a core of sections outwards from the closest calls, after the idea of Pisinger's (1995)
algorithm for the multiple-choice knapsack (recalled, and not checked against the paper).
"""

from __future__ import annotations

import time
from dataclasses import dataclass

import numpy as np

from ..arrays import opens_block
from ..monitor import Monitor

_MOST_STEPS_KEPT = 30_000_000


@dataclass(frozen=True, eq=False)
class Swaps:
    """Changes to a base programme, of which each section may take one.

    Each costs `extra`, which is not 0, and adds `gain`; both may be negative. No swap gains more
    than `price`·`extra`. `spare` is the money that the base leaves.
    """

    section: np.ndarray
    extra: np.ndarray
    gain: np.ndarray
    price: float
    spare: float


@dataclass(frozen=True, eq=False)
class Best:
    """The swaps `taken` and their `gain`. No set of swaps gains more than `ceiling`."""

    taken: np.ndarray
    gain: float
    ceiling: float


def improve(
    swaps: Swaps, known: Best, tolerance: float, width: int, deadline: float, monitor: Monitor
) -> Best:
    """The best set of swaps, to within `tolerance`, unless `width` or `deadline` cuts it short.

    Sections are added one at a time. A partial programme is dropped if another gains as much for
    no more money, or if its bound is no better than the best so far. With s money left (or
    overspent), the bound is gain + price·s − the least that the remaining sections must lose.
    Beyond `width` partial programmes only the most promising stay, and `ceiling` allows for that.
    """
    shortfall = np.maximum(swaps.price * swaps.extra - swaps.gain, 0)
    order, starts, least_rate, least_loss = _closest_first(swaps, shortfall)
    best_gain, best_step, ceiling = known.gain, None, -np.inf
    left, gain, step = np.array([swaps.spare]), np.zeros(1), np.array([-1])
    bound = np.array([known.ceiling])
    trail = _Trail()
    for at, options in enumerate(np.split(order, starts[1:])):
        options = options[shortfall[options] < swaps.price * swaps.spare - best_gain]
        if len(options) == 0:
            continue
        monitor.check()
        if len(left) == 0 or time.monotonic() > deadline or trail.count > _MOST_STEPS_KEPT:
            ceiling = max(ceiling, bound.max(initial=-np.inf))
            break
        left = np.append(left, left - swaps.extra[options, None])
        gain = np.append(gain, gain + swaps.gain[options, None])
        if (affordable := np.where(left >= 0, gain, -np.inf)).max() > best_gain:
            found = affordable.argmax()
            best_gain, best_step = gain[found], trail.extend(step, options, np.array([found]))[0]
        loss = np.maximum(least_rate[at] * np.abs(left), least_loss[at])
        bound = gain + swaps.price * left - loss
        kept = _undominated(np.flatnonzero(bound > best_gain + tolerance), left, gain)
        if len(kept) > width:
            # Among equal bounds, those that nearly use up the budget are the easiest to complete.
            promise = bound[kept] - 1e-3 * swaps.price * np.abs(left[kept])
            by_promise = np.argpartition(-promise, width)
            ceiling = max(ceiling, bound[kept[by_promise[width:]]].max())
            kept = kept[np.sort(by_promise[:width])]
        step = trail.extend(step, options, kept)
        left, gain, bound = left[kept], gain[kept], bound[kept]
    taken = known.taken if best_step is None else trail.swaps_up_to(best_step)
    return Best(taken, best_gain, min(max(ceiling, best_gain), known.ceiling))


def _closest_first(
    swaps: Swaps, shortfall: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The swaps in order, and where each section's start.

    Then, for each section, the least that any later one loses: per unit of money, and in all.
    """
    rate = shortfall / np.abs(swaps.extra)
    closest = np.full(swaps.section.max() + 1, np.inf)
    np.minimum.at(closest, swaps.section, rate)
    order = np.lexsort((swaps.section, closest[swaps.section]))
    starts = np.flatnonzero(opens_block(swaps.section[order]))
    rate, loss = (
        np.minimum.accumulate(v[order][::-1])[::-1][starts[1:]] for v in (rate, shortfall)
    )
    # Money that is left unspent loses its price, and no more.
    return order, starts, np.append(np.minimum(rate, swaps.price), 0), np.append(loss, np.inf)


def _undominated(rows: np.ndarray, left: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """Those that gain more than every cheaper one, the cheapest first."""
    rows = rows[np.argsort(-left[rows], kind="stable")]
    record = np.maximum.accumulate(gain[rows])
    rows = rows[np.diff(record, prepend=-np.inf) > 0]
    return rows[np.diff(left[rows], append=-np.inf) < 0]


class _Trail:
    """How each partial programme was reached: numbered steps, each a swap after an earlier step."""

    def __init__(self) -> None:
        self.count = 0
        self._parts: list[np.ndarray] = []

    def extend(self, steps: np.ndarray, options: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The steps of these rows, in a list of `steps` as they are and then with each option."""
        choice, earlier = np.divmod(rows, len(steps))
        reached, is_new = steps[earlier], choice > 0
        part = np.array([reached[is_new], options[choice[is_new] - 1]], dtype=np.int32)
        self._parts.append(part)
        reached[is_new] = self.count + np.arange(part.shape[1])
        self.count += part.shape[1]
        return reached

    def swaps_up_to(self, step: int) -> np.ndarray:
        earlier, swap = np.concatenate(self._parts, axis=1)
        taken = []
        while step >= 0:
            taken.append(swap[step])
            step = earlier[step]
        return np.array(taken, dtype=int)
