"""Where the roads' chainage comes from, and its unit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import ratio
from ..choices import Role
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..routes.locating import kd_tree
from ..settings import Cutting, Places
from ..tables import usual_names
from ..units import Unit
from .chainage import agreement, named_columns, readings
from .coordinates import find_coordinates
from .headings import sample_rows
from .limits import Limits, kilometres, limits_by_length, unit_of_scale
from .nearness import RoughSearch

_MOST_PAIRS_TRIED = 12


def read_numbering(
    roads: Layer,
    posts: Layer | None,
    settings: Cutting,
    monitor: Monitor,
    crashes: Layer | None,
    places: Places,
) -> tuple[Layer, Cutting]:
    """Posts come first, then from and to fields that were chosen, M values, and fields found.

    Roads whose posts and offsets are in columns of their own get them joined in two new fields.
    """
    start, end = (name and roads.require(name) for name in (settings.from_field, settings.to_field))
    settings = replace(settings, from_field=start, to_field=end)
    if posts is not None:
        return roads, _by_posts(posts, settings, monitor)
    chosen = tuple(filter(None, (settings.from_field, settings.to_field)))
    scale = scale_of_m(roads) if settings.use_m and not chosen else None
    if scale is not None:
        is_our_own = roads.find("from_km") and roads.find("seg_id")
        own = Unit.MILES if is_our_own and roads.find("from_mi") else unit_of_scale(scale)
        unit = settings.unit.or_else(own)
        evidence = tr("the lines' M values, in {unit}").format(unit=unit.word)
        monitor.explain(Role.FROM_TO, roads.name, [], evidence)
        return roads, replace(settings, unit=unit)
    found = None
    if len(chosen) == 2 or not (chosen or Role.FROM_TO in settings.switch_off):
        found = find_limits(roads, settings.unit, monitor, crashes, places, chosen)
    if found is None:
        evidence = tr("chosen by you") if chosen else tr("chainage is distance along each route")
        monitor.explain(Role.FROM_TO, roads.name, chosen, evidence)
        return roads, replace(settings, unit=settings.unit.or_else(None))
    evidence = f"{tr('chosen by you')}; {found.evidence}" if chosen else found.evidence
    monitor.explain(Role.FROM_TO, roads.name, found.fields, evidence)
    start, end = found.start, found.end
    if found.offsets:
        start, end = "from_km", "to_km"
        roads = roads.with_fields(pd.DataFrame(dict(zip((start, end), found.columns(roads.frame)))))
    return roads, replace(settings, from_field=start, to_field=end, unit=found.unit)


def find_limits(
    roads: Layer,
    unit: Unit,
    monitor: Monitor,
    crashes: Layer | None,
    places: Places,
    chosen: tuple[str, ...] = (),
) -> Limits | None:
    """Of the pairs that fit the links' lengths, that by which the crashes' chainage agrees best
    with their coordinates. Posts and true distances both fit, and can be kilometres apart."""
    lines = roads.lines()
    length_km = np.bincount(lines.owner, lines.lengths, len(roads)) / 1000
    every = limits_by_length(roads, length_km, chosen)
    pairs = [one for one in every if unit in (Unit.FROM_DATA, one.unit)]
    if every and not pairs and not chosen:
        text = tr(
            "'{0.start}' and '{0.end}' of '{table}' would be its chainage in {0.unit.word}, but "
            "[[unit]] is {unit}, so they are not used."
        )
        monitor.warn(text.format(every[0], table=roads.name, unit=unit.word), "setting_unused")
    if len(pairs) > 1 and crashes is not None:
        return _by_crashes(roads, pairs[:_MOST_PAIRS_TRIED], crashes, places)
    return next(iter(pairs), None)


def _by_crashes(roads: Layer, pairs: list[Limits], crashes: Layer, places: Places) -> Limits:
    given = places.chainage_field
    fields = [crashes.require(given)] if given else named_columns(crashes)
    found = find_coordinates(crashes, RoughSearch(roads), places) if fields else None
    if found is None:
        return pairs[0]
    ways = [(one, one.sampled(crashes)) for one in readings(crashes, fields)]
    scores = []
    for pair in pairs:
        start, end = pair.km(roads.frame)
        places_km = found.chainages(roads.lines(), start, end)
        agreements = [agreement(km, one.unit, *places_km) for one, km in ways]
        scores.append(max(agreements, key=lambda one: one.score))
    best = int(np.argmax([one.score for one in scores]))
    return replace(pairs[best], agreeing=scores[best].near) if scores[best].is_proof else pairs[0]


def scale_of_m(roads: Layer) -> float | None:
    """The ground km in one unit of M, or None if the lines have no M that changes."""
    lines = roads.lines()
    if lines.m is None:
        return None
    scales = ratio(lines.lengths / 1000, np.abs(lines.m[lines.last] - lines.m[lines.first]))
    return float(np.nanmedian(scales)) if np.isfinite(scales).any() else None


def _by_posts(posts: Layer, settings: Cutting, monitor: Monitor) -> Cutting:
    """The unit is the distance from a post to its nearest neighbour, over their numbers' step."""
    given = settings.post_field
    fields = [posts.require(given)] if given else named_columns(posts)
    if not fields:
        posts.require(
            usual_names.CHAINAGE[1], tr("Choose the one with the posts' numbers ([[post_field]]).")
        )
    points = posts.points()
    number = kilometres(posts.frame[fields[0]], Unit.KILOMETRES)
    usable = np.flatnonzero(points.placed & np.isfinite(number))
    unit, evidence = None, tr("chosen by you") if given else tr("by its name")
    if len(usable) > 2:
        tried = usable[sample_rows(len(usable), 500)]
        apart_m, near = kd_tree(points.ground[usable]).query(points.ground[tried], [2, 3])
        scales = ratio(apart_m / 1000, np.abs(number[usable[near]] - number[tried, None]))
        units = [unit_of_scale(scale) for scale in scales[np.isfinite(scales)]]
        # A bend brings posts closer than the road between them, so km need no proof.
        unit = next(
            (one for one in (Unit.MILES, Unit.METRES) if units.count(one) > len(units) / 3), None
        )
    unit = settings.unit.or_else(unit)
    evidence = tr("{evidence}; in {unit}").format(evidence=evidence, unit=unit.word)
    monitor.explain(Role.CHAINAGE, posts.name, fields[:1], evidence)
    return replace(settings, post_field=fields[0], unit=unit)
