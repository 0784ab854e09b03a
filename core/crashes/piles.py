"""Points that hold too many crashes to be where they happened.

The limits are our own, set by simulating sound networks with black spots and junctions.
"""

from __future__ import annotations

import numpy as np

from ..arrays import search_within
from ..i18n import tr
from ..monitor import Monitor
from ..routes.naming import route_codes
from ..routes.sections import Sections

_FEWEST = 10
_FEWEST_AT_ZERO, _SHARE_AT_ZERO = 20, 0.05
_SAME_JUNCTION_KM = 0.02
_CLOSE_KM = 0.5
_NEARBY_KM = 5.0


def report_default_places(
    sections: Sections,
    section: np.ndarray,
    at_km: np.ndarray,
    step_km: np.ndarray,
    point: np.ndarray,
    monitor: Monitor,
) -> None:
    """The arrays are by matched crash, and `point` numbers their distinct locations from 0."""
    count = np.bincount(point)
    if count.max(initial=0) < _FEWEST and (at_km == 0).sum() < _FEWEST_AT_ZERO:
        return
    example = np.zeros(len(count), dtype=np.int64)
    example[point] = np.arange(len(point))
    route = route_codes(sections.route)[0][section[example]]
    is_pile = _are_piles(route, at_km[example], step_km[example], count)
    if not is_pile.any():
        return
    worst = np.argmax(count * is_pile)
    text = tr(
        "{count:,} crashes are on one and the same point, in {section}. Such a point is often a "
        "police station or a default location: check it before trusting that section's rank. "
        "Points like it: {piles:,}."
    ).format(
        count=count[worst], section=sections.labels[section[example[worst]]], piles=is_pile.sum()
    )
    touched = np.unique(section[is_pile[point]])
    monitor.warn(text, "crash_pile", count[is_pile].sum(), sections=touched)


def _are_piles(
    route: np.ndarray, km: np.ndarray, step_km: np.ndarray, count: np.ndarray
) -> np.ndarray:
    """By point. Exact locations hardly ever coincide, but a rounded one stands for a stretch that
    may hold a junction or a black spot, so it must outdo all that the other points show."""
    order = np.lexsort((km, route))
    routes, kms, total = route[order], km[order], np.append(0, np.cumsum(count[order]))
    many = np.flatnonzero(count >= _FEWEST)
    crashes, own_route, own_km = count[many], route[many], km[many]

    def others_within(reach_km: float | np.ndarray) -> np.ndarray:
        before = search_within(routes, kms, own_route, own_km - reach_km)
        last = search_within(routes, kms, own_route, own_km + reach_km)
        return total[last + 1] - total[before + 1] - crashes

    # At the end of the records only one side has any.
    first = kms[np.searchsorted(routes, own_route)]
    last = kms[np.searchsorted(routes, own_route, "right") - 1]
    cell_km = np.maximum(step_km[many], 1)
    reach_km = _NEARBY_KM * cell_km
    seen_km = np.minimum(own_km - first, reach_km) + np.minimum(last - own_km, reach_km)
    usual = np.maximum(others_within(1.001 * reach_km) / np.maximum(seen_km / cell_km, 1), 1)
    second, fourth, tenth = np.append(np.sort(count)[::-1], np.zeros(9))[[1, 3, 9]]

    is_exact = step_km[many] == 0
    is_alone = crashes >= others_within(_CLOSE_KM)
    is_alone |= crashes >= np.maximum(3 * fourth, others_within(_SAME_JUNCTION_KM))
    towers = crashes >= np.maximum(20 * usual, max(30, 6 * fourth))
    # Whole kilometres hide a pile among real crashes, so a vast count is doubted on less evidence.
    is_whole = step_km >= 1
    mean = count[is_whole].sum() / max(is_whole.sum(), 1)
    clear_of_the_rest = max(1.9 * second, second + 2.5 * (second - tenth))
    least = max(400, 0.02 * count.sum(), 10 * mean, clear_of_the_rest)
    is_huge = is_whole[many] & (crashes >= np.maximum(least, 3 * usual))
    # Chainage 0 for "not known" makes a pile on every route, so they are weighed together.
    is_zero = own_km == 0
    expected_at_zero = usual[is_zero].sum()
    is_zero &= crashes[is_zero].sum() >= max(15 * expected_at_zero, 0.02 * count.sum())
    is_pile = np.zeros(len(count), dtype=bool)
    is_pile[many] = is_exact & is_alone | towers | is_huge | is_zero
    # Where chainage is fine, many small piles at 0 show it too.
    at_zero = (km == 0) & (step_km < _CLOSE_KM)
    if count[at_zero].sum() >= max(_FEWEST_AT_ZERO, _SHARE_AT_ZERO * count.sum()):
        is_pile |= at_zero & (count > 1)
    return is_pile
