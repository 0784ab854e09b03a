"""Making links meet end to end at roundabouts and overshoots, so that distance runs through."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import best_of_each, closes_block, opens_block
from ..i18n import tr
from .earth import dot, norm
from .geometry import Lines, Points
from .joining import TOUCHING_M, follow, meeting_ends, pair_by_heading
from .locating import NearestLine
from .problems import Problems

# Every point of such a ring is within 50 m of its centre, the usual reach of a crash.
_LONGEST_ROUNDABOUT_M = 310.0
_LONGEST_GYRATORY_M = 1_500.0
_LONGEST_OVERSHOOT_M, _NEGLIGIBLE_OVERSHOOT_M = 200.0, 30.0
_ON_LINE_M = 1.0
_RING_SHARES = (np.arange(12) + 0.5) / 12


def untangled(
    links: Lines, group: np.ndarray, is_named: np.ndarray, keeps_rings: bool, problems: Problems
) -> Lines:
    """`group` and `is_named` are by row, and the links have no M."""
    if not keeps_rings:
        links = _through_roundabouts(links, group, is_named, problems)
    return _without_overshoots(_with_rings_divided(links, group), group, problems)


def _through_roundabouts(
    links: Lines, group: np.ndarray, is_named: np.ndarray, problems: Problems
) -> Lines:
    """Each small ring gives way to a spoke from every line that ends on it to its centre."""
    arc, ring, rings = _small_rings(links)
    if len(rings) == 0:
        return links
    centres, is_round = _centres(rings)
    end, place = NearestLine(rings).all_within(links.ends().ground, _ON_LINE_M)
    arms = pd.DataFrame({"end": end, "ring": place.part, "group": group[links.owner[end // 2]]})
    arms = arms[~np.isin(end // 2, arc)]
    replaced = is_round & (np.bincount(arms["ring"], minlength=len(rings)) > 1)
    # A ring with an id of its own is a route, which crashes may name.
    arm_routes = set(zip(arms["ring"], arms["group"]))
    for its_ring, row in zip(ring, links.owner[arc]):
        replaced[its_ring] &= not is_named[row] or (its_ring, group[row]) in arm_routes
    if not replaced.any():
        return links
    problems.add_links(
        "road_mended",
        tr("Roundabout"),
        tr("The roads were joined through its centre, in place of the ring."),
        rings,
        np.flatnonzero(replaced),
    )
    arms = arms.assign(at=np.round(pd.Series(place.along_m), 1))[replaced[arms["ring"]]]
    arms = arms.drop_duplicates(["ring", "group", "at"])
    spokes = _spokes(links, arms["end"].to_numpy(), centres.take(arms["ring"].to_numpy()))
    kept = np.setdiff1d(np.arange(len(links)), arc[replaced[ring]])
    return Lines.concatenate([links.take(kept), spokes])


def _small_rings(links: Lines) -> tuple[np.ndarray, np.ndarray, Lines]:
    """The links that make small rings, alone or in arcs; the ring of each; and the rings."""
    short = np.flatnonzero(links.lengths <= _LONGEST_ROUNDABOUT_M)
    arcs = links.take(short)
    if len(short) == 0:
        return short, short, arcs
    arc, flipped, chain = follow(pair_by_heading(arcs, ~_are_closed(arcs)))
    chains = (
        arcs.take(arc, flipped)
        .joined(chain)[0]
        .relabelled(owner=arcs.owner[arc[opens_block(chain)]])
    )
    is_ring = _are_closed(chains) & (chains.lengths <= _LONGEST_ROUNDABOUT_M)
    inside = is_ring[chain]
    ring = (np.cumsum(is_ring) - 1)[chain[inside]]
    return short[arc[inside]], ring, chains.take(np.flatnonzero(is_ring))


def _are_closed(lines: Lines) -> np.ndarray:
    return norm(lines.ground[lines.first] - lines.ground[lines.last]) <= TOUCHING_M


def _centres(rings: Lines) -> tuple[Points, np.ndarray]:
    """Each ring's centre, and whether it is round enough to be a roundabout."""
    ring = np.repeat(np.arange(len(rings)), len(_RING_SHARES))
    around = rings.points_at(ring, np.outer(rings.lengths, _RING_SHARES).ravel())
    xy, ground = (
        one.reshape(len(rings), len(_RING_SHARES), -1) for one in (around.xy, around.ground)
    )
    centre = ground.mean(axis=1)
    radius = norm(ground - centre[:, None])
    return Points(xy.mean(axis=1), centre), radius.max(axis=1) < 2 * radius.min(axis=1)


def _spokes(links: Lines, end: np.ndarray, centres: Points) -> Lines:
    """Each is drawn the way its link is, since that can decide the direction of the route."""
    vertex = np.where(end % 2, links.last[end // 2], links.first[end // 2])
    starts = 2 * np.arange(len(end) + 1)
    spokes = links.with_vertices(np.repeat(vertex, 2), starts, links.owner[end // 2])
    hub = spokes.first + end % 2
    spokes.xy[hub], spokes.ground[hub] = centres.xy, centres.ground
    return spokes


def _with_rings_divided(links: Lines, group: np.ndarray) -> Lines:
    """A ring that stays is divided where its route meets it, so that the route goes half round."""
    ring = np.flatnonzero(_are_closed(links) & (links.lengths <= _LONGEST_GYRATORY_M))
    if len(ring) == 0:
        return links
    of_link = group[links.owner]
    search = NearestLine(links.take(ring), of_link[ring])
    end, place = search.all_within(links.ends().ground, _ON_LINE_M, np.repeat(of_link, 2))
    is_arm = end // 2 != ring[place.part]
    return _divided(links, ring[place.part[is_arm]], place.along_m[is_arm])[0]


def _without_overshoots(links: Lines, group: np.ndarray, problems: Problems) -> Lines:
    """Divides a link where a far longer one carries on from it just short of its loose end."""
    of_link = group[links.owner]
    is_loose = np.repeat(np.bincount(of_link)[of_link] > 1, 2)
    is_loose[meeting_ends(links, of_link, _ON_LINE_M)[0]] = False
    loose = np.flatnonzero(is_loose)
    if len(loose) < 2:
        return links
    link, length = loose // 2, links.lengths[loose // 2]
    reach = np.minimum(_LONGEST_OVERSHOOT_M, length / 2)
    start_m = np.where(loose % 2, length - reach, 0)
    search = NearestLine(links.cut(link, start_m, start_m + reach), of_link[link])
    point, place = search.all_within(links.ends().ground[loose], _ON_LINE_M, of_link[link])
    onward, tail = loose[point], loose[place.part]
    along_m = start_m[place.part] + place.along_m
    tail_m = np.where(tail % 2, links.lengths[tail // 2] - along_m, along_m)
    outward = links.outward()
    carries_on = dot(outward[onward], outward[tail]) < -np.cos(np.radians(45))
    carries_on &= (tail_m > _ON_LINE_M) & (links.lengths[onward // 2] > 10 * tail_m)
    found = np.flatnonzero(carries_on & (place.along_m > 0) & (place.along_m < reach[place.part]))
    found = found[best_of_each(tail[found], tail_m[found])]
    if len(found) == 0:
        return links
    divided, source = _divided(links, tail[found] // 2, along_m[found])
    tail = tail[found[tail_m[found] <= _NEGLIGIBLE_OVERSHOOT_M]]
    first, last = np.flatnonzero(opens_block(source)), np.flatnonzero(closes_block(source))
    dropped = np.where(tail % 2, last[tail // 2], first[tail // 2])
    problems.add_links(
        "road_mended",
        tr("Link runs a few metres past the start of the next"),
        tr("The overshoot was left out."),
        divided,
        dropped,
    )
    return divided.take(np.setdiff1d(np.arange(len(divided)), dropped))


def _divided(links: Lines, link: np.ndarray, along_m: np.ndarray) -> tuple[Lines, np.ndarray]:
    """The links in pieces between these places, and the link that each piece is from."""
    inside = np.minimum(along_m, links.lengths[link] - along_m) > TOUCHING_M
    link = np.append(np.arange(len(links)), link[inside])
    start_m = np.append(np.zeros(len(links)), along_m[inside])
    order = np.lexsort((start_m, link))
    order = order[opens_block(link[order]) | (np.diff(start_m[order], prepend=0) > TOUCHING_M)]
    link, start_m = link[order], start_m[order]
    end_m = np.where(closes_block(link), links.lengths[link], np.roll(start_m, -1))
    return links.cut(link, start_m, end_m), link
