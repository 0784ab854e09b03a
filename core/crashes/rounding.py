"""Locations that were rounded: the step, and what it does to sections shorter than it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np
import pandas as pd
from scipy.special import betainc

from ..arrays import best_of_each, ratio, search_within
from ..i18n import tr
from ..monitor import Monitor
from ..routes.earth import norm
from ..routes.geometry import Points
from ..routes.referencing import are_multiples
from ..routes.sections import Sections
from ..tables.chainage import Chainage
from ..units import KM_PER_MILE

_STEPS = (10, 5, 2, 1, 0.5, 0.25, 0.2, 0.1, 0.05)
_CHAINAGE_STEPS_KM = sorted((step * km for step in _STEPS for km in (1, KM_PER_MILE)), reverse=True)
_DEGREE_STEPS = (0.1, 1 / 60, 0.01, 0.001)
_GRID_STEPS = (10_000, 1_000, 100)
_SAMPLE = 5_000
_BY_CHANCE = 0.001
# Shares of all the matched crashes that rounding has moved to another section.
_SOME_MOVED, _MOST_MOVED = 0.05, 0.3
_WORTH_SHARING = 0.1


def chainage_steps(route: np.ndarray, chainage: Chainage) -> np.ndarray:
    """The step in km that each chainage was rounded to, or 0."""
    is_range = (chainage.width_km > 0) & np.isnan(chainage.post_km)
    steps = _steps(np.where(is_range, np.nan, chainage.values)[:, None], route, _CHAINAGE_STEPS_KM)
    return np.maximum(steps, chainage.width_km)


def coordinate_steps(points: Points, place: Callable[[np.ndarray], Points]) -> np.ndarray:
    """The step that each point was rounded to, in km on the ground, or 0."""
    known = np.flatnonzero(points.placed & points.xy.any(axis=1))
    if len(known) == 0:
        return np.zeros(len(points))
    example, nudge = known[len(known) // 2], 1e-4
    moved = place(points.xy[example] + nudge * np.eye(2)).ground
    km_per_unit = np.nan_to_num(norm(moved - points.ground[example])).max() / nudge / 1000
    tried = _DEGREE_STEPS if km_per_unit > 1 else _GRID_STEPS
    return _steps(points.xy, np.zeros(len(points)), tried) * km_per_unit


def _steps(values: np.ndarray, group: np.ndarray, tried: Sequence[float]) -> np.ndarray:
    """For each row the coarsest step that its values are multiples of, among those that are
    favoured beyond chance. So in a table where only some rows are rounded, the others get 0."""
    rows = np.flatnonzero(np.isfinite(values[:, 0]) & np.isfinite(values[:, -1]))
    sample = rows[:: len(rows) // _SAMPLE + 1]
    # Zero often means "not known", and is a multiple of everything.
    sample = sample[values[sample].any(axis=1)]
    places, count = np.unique(
        np.column_stack([group[sample], values[sample]]), axis=0, return_counts=True
    )
    places = places[:, 1:]
    # One great pile says nothing of how the other crashes were written.
    weight = np.minimum(count, np.sort(count)[-3] if len(count) > 2 else 1)
    steps = np.zeros(len(values))
    for step in tried:
        if _is_favoured(places, weight, step):
            others = ~_on_grid(places, step)
            places, weight = places[others], weight[others]
            is_round = _on_grid(values[rows], step)
            steps[rows[is_round]], rows = step, rows[~is_round]
    return steps


def _on_grid(values: np.ndarray, step: float) -> np.ndarray:
    return are_multiples(values[:, 0], step) & are_multiples(values[:, -1], step)


def _is_favoured(places: np.ndarray, weight: np.ndarray, step: float) -> bool:
    """Whether multiples of `step` have twice the crashes of its halves, fifths and tenths.

    Each is a binomial test. Crashes cluster, so its n is Kish's effective number of places,
    (Σw)² / Σw², or simply the places if all agree.
    """
    on_step = weight[_on_grid(places, step)].sum()
    if on_step == 0:
        return False
    for parts in (10, 5, 2):
        finer = weight[_on_grid(places, step / parts)]
        share, chance = on_step / max(finer.sum(), on_step), parts ** -float(places.shape[1])
        if parts == 2 and share == 1:
            continue
        n = len(finer) if share == 1 else finer.sum() ** 2 / max((finer**2).sum(), 1)
        is_double = share >= 2 * chance / (1 + chance)
        if not is_double or betainc(share * n, n - share * n + 1, chance) > _BY_CHANCE:
            return False
    return True


def stands_for_the_next(
    sections: Sections,
    section: np.ndarray,
    crash: np.ndarray,
    route: np.ndarray,
    km: np.ndarray,
    step_km: np.ndarray,
) -> np.ndarray:
    """For each pair of `section` and `crash`, whether the crash is in truth past the section.

    In whole kilometres, 3 is the road from 3 to 4, so it is not on a last section from 2 to 3.
    That holds only if the road goes on, which shows in crashes a little further along.
    """
    low, high = (limit[section] for limit in sections.limits_km)
    is_coarse = step_km[crash] >= 0.999 * np.minimum((high - low) / 2, 1)
    is_past = (km[crash] > high - 1e-6) & is_coarse & (step_km[crash] > 0)
    if is_past.any():
        places = np.unique((route + 1j * km)[np.isfinite(km)])
        last = crash[is_past]
        ahead = search_within(places.real, places.imag, route[last], km[last] + 20 * step_km[last])
        is_past[is_past] = places.imag[ahead] > km[last]
    return is_past


def road_stood_for(
    low: np.ndarray, high: np.ndarray, step: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """From and to, of the road on which a section's crashes may be, if they were rounded to `step`.

    Kilometre 12 is the road from 12 to 13.
    """
    first, end = np.ceil(low / step - 1e-6), np.ceil(high / step - 1e-6)
    return np.minimum(first, end - 1) * step, end * step


def rounding_fields(
    sections: Sections, section: np.ndarray, step_km: np.ndarray
) -> dict[str, np.ndarray]:
    """`round_km` and `round_pct`: the step of a section's rounded chainages, and their share of its
    crashes. They are NULL where the step fits the section, and left out if it fits them all.

    Each crash is on a `section`. Of several steps, that which moves crashes most in all is taken.
    """
    if not (step_km > 0).any():
        return {}
    pairs, count = np.unique((section + 1j * step_km)[step_km > 0], return_counts=True)
    chief = best_of_each(pairs.real, -count * pairs.imag)
    rows, (step, share) = pairs.real[chief].astype(int), np.full((2, len(sections)), np.nan)
    step[rows], share[rows] = pairs.imag[chief], count[chief] / np.bincount(section)[rows]
    low, high = sections.limits_km
    start, end = road_stood_for(low, high, step)
    moves = np.minimum(high, end) - np.maximum(low, start) < (1 - _WORTH_SHARING) * (end - start)
    fields = {"round_km": step, "round_pct": 100 * share}
    return {name: np.where(moves, v, np.nan) for name, v in fields.items() if moves.any()}


def report_rounding(
    sections: Sections,
    section: np.ndarray,
    step_km: np.ndarray,
    by_chainage: np.ndarray,
    monitor: Monitor,
) -> None:
    """Weighs the harm to the matched crashes, which are on `section`.

    A section of length L that holds g multiples of the step s gets the crashes of g·s of road, so
    a share 1 − L / (g·s) are not its own. Rounded coordinates ignore the sections' limits, and
    are taken to move a share s / 3L, a rule of thumb.
    """
    rounded = np.flatnonzero(step_km > 0)
    if len(rounded) == 0:
        return
    on, step = section[rounded], step_km[rounded]
    low, high = (limit[on] for limit in sections.limits_km)
    multiples = np.maximum(np.ceil(high / step - 1e-6) - np.ceil(low / step - 1e-6), 1)
    surplus = 1 - (high - low) / (multiples * step)
    moved = np.where(by_chainage[rounded], surplus, ratio(step, 3 * (high - low), 1))
    moved = np.nan_to_num(moved).clip(0, 1)
    share = moved.sum() / len(section)
    gained, crashes = (
        np.bincount(on, moved, len(sections)),
        np.bincount(section, None, len(sections)),
    )
    if share > _SOME_MOVED:
        touched = gained > _SOME_MOVED * crashes
    else:
        # A stub that holds a post can head the list, though the other sections come to no harm.
        density = np.nan_to_num(ratio(crashes, np.diff(sections.limits_km, axis=0)[0]))
        beside = np.maximum(np.append(0, density[:-1]), np.append(density[1:], 0))
        touched = (gained >= 10) & (gained > 0.6 * crashes) & (density > 2.5 * beside)
    if not touched.any():
        return
    worst = pd.Series(moved).groupby(step).sum().idxmax()
    text = tr(
        "{rounded:.0%} of the crashes have a location rounded to {metres:,.0f} m, which is too "
        "coarse for these sections: {names}. They get their neighbours' crashes, about {moved:,} "
        "in all, and nothing can tell which part of such a step is bad. Cut sections with a "
        "[[length]] that is a multiple of that step, or get finer locations."
    )
    code = "too_coarse" if share > _MOST_MOVED else "rounded_places"
    figures = {"rounded": (step >= worst).sum() / len(section), "moved": int(np.ceil(moved.sum()))}
    sections.warn(touched, text, code, monitor, metres=1000 * worst, **figures)
