"""The best programme within a budget: a multiple-choice knapsack."""

from __future__ import annotations

import time

import numpy as np

from ..arrays import best_of_each, opens_block, ratio
from ..i18n import tr
from ..monitor import Monitor
from .knapsack import Best, Swaps, improve

_WIDTHS = (300, 3_000, 30_000, 300_000)
_CLOSE_ENOUGH = 1e-10
_MOST_MISSES = 20_000
_ROUNDING = 1e-12


def choose(
    section: np.ndarray,
    cost: np.ndarray,
    value: np.ndarray,
    budget: float | None,
    monitor: Monitor,
    time_limit_s: float = 2,
) -> np.ndarray:
    """The options, at most one a section, with the greatest total value that the budget allows.

    Pricing money at λ bounds that total by λ·budget + Σ max(value − λ·cost). An option that falls
    short of its section's best by more than the gap between this bound and a known programme
    cannot be in a better one. That settles most sections, and the search gets only the rest.
    """
    limit = np.inf if budget is None else budget * (1 + _ROUNDING)
    useful = np.flatnonzero((value > 0) & (cost <= limit))
    if len(useful) == 0:
        return useful
    # Doing nothing becomes an option, so that every section takes exactly one.
    group = np.unique(section[useful], return_inverse=True)[1]
    nothing = np.zeros(group.max() + 1)
    origin = np.append(useful, np.full(len(nothing), -1))
    group = np.append(group, np.arange(len(nothing)))
    cost, value = np.append(cost[useful], nothing), np.append(value[useful], nothing)

    chosen = best_of_each(group, -value, cost)
    if cost[chosen].sum() > limit:
        chosen = _within_budget(group, cost, value, limit, monitor, time_limit_s)
    return np.sort(origin[chosen][origin[chosen] >= 0])


def frontier(
    section: np.ndarray, cost: np.ndarray, value: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The cost and value of the best programmes as money gets cheaper: a bound for any budget."""
    useful = np.flatnonzero(value > 0)
    useful = useful[np.lexsort((-value[useful], cost[useful], section[useful]))]
    section, cost, value = section[useful], cost[useful], value[useful]
    while True:
        opens = opens_block(section)
        extra, gain = (np.where(opens, v, v - np.roll(v, 1)) for v in (cost, value))
        rate = ratio(gain, extra, np.inf)
        # An option is passed over if it adds nothing, or if the next adds more for its money.
        idle = gain <= 0
        if not idle.any():
            idle = ~np.roll(opens, -1) & (np.roll(rate, -1) > rate)
        if not idle.any():
            order = np.argsort(-rate, kind="stable")
            return np.append(0, np.cumsum(extra[order])), np.append(0, np.cumsum(gain[order]))
        section, cost, value = section[~idle], cost[~idle], value[~idle]


def _within_budget(
    group: np.ndarray,
    cost: np.ndarray,
    value: np.ndarray,
    limit: float,
    monitor: Monitor,
    seconds: float,
) -> np.ndarray:
    price = _price_of_money(group, cost, value, limit, monitor)
    net = value - price * cost
    base = best_of_each(group, -net, cost)
    extra, gain, shortfall = (
        cost - cost[base][group],
        value - value[base][group],
        net[base][group] - net,
    )
    spare, worth = limit - cost[base].sum(), value[base].sum()
    first = _topped_up(base, group, cost, value, shortfall, limit)
    first = first[first != base]
    is_open = (shortfall < price * spare - gain[first].sum()) & ((extra < 0) | (gain > 0))
    is_open[first] = True
    options = np.flatnonzero(is_open)
    swaps = Swaps(group[options], extra[options], gain[options], price, spare)
    best = Best(np.searchsorted(options, first), gain[first].sum(), price * spare)
    tolerance = _CLOSE_ENOUGH * (worth + best.ceiling)
    deadline = time.monotonic() + seconds
    # A narrow search nearly closes the gap, so that a wider one has little left to try.
    for width in _WIDTHS:
        if len(options) == 0 or best.ceiling - best.gain <= tolerance:
            break
        best = improve(swaps, best, tolerance, width, deadline, monitor)
    if len(options) and best.ceiling - best.gain > tolerance:
        text = tr(
            "The search stopped before it had proved this programme the best. It is within the "
            "budget, and within {share:.4%} of the best possible."
        ).format(share=max((best.ceiling - best.gain) / (worth + best.ceiling), 1e-6))
        advice = tr("Raise [[time_limit]] to go on searching.")
        monitor.warn(f"{text} {advice}" if time.monotonic() > deadline else text, "search_stopped")
    base[group[options[best.taken]]] = options[best.taken]
    return base


def _price_of_money(
    group: np.ndarray, cost: np.ndarray, value: np.ndarray, limit: float, monitor: Monitor
) -> float:
    """The least λ at which the sections' best options, by value − λ·cost, fit the budget."""
    order = np.lexsort((cost, group))
    group, cost, value = group[order], cost[order], value[order]
    starts = np.flatnonzero(opens_block(group))
    low, high = 0.0, 2 * float((value[cost > 0] / cost[cost > 0]).max())
    for _ in range(60):
        monitor.check()
        price = (low + high) / 2
        net = value - price * cost
        is_best = net == np.maximum.reduceat(net, starts)[group]
        spent = np.minimum.reduceat(np.where(is_best, cost, np.inf), starts).sum()
        low, high = (price, high) if spent > limit else (low, price)
    return high


def _topped_up(
    chosen: np.ndarray,
    group: np.ndarray,
    cost: np.ndarray,
    value: np.ndarray,
    shortfall: np.ndarray,
    limit: float,
) -> np.ndarray:
    """Spends what is left on the options that only just missed."""
    chosen, left = chosen.copy(), limit - cost[chosen].sum()
    better = np.flatnonzero(value > value[chosen][group])
    misses = 0
    for option in better[np.argsort(shortfall[better], kind="stable")]:
        current = chosen[group[option]]
        if cost[option] - cost[current] <= left and value[option] > value[current]:
            chosen[group[option]], left = option, left - (cost[option] - cost[current])
        elif (misses := misses + 1) > _MOST_MISSES:
            break
    return chosen
