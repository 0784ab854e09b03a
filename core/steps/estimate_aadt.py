"""Turning traffic counts into AADT at each station, and spreading it along the routes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..choices import DateOrder, Role, Spread
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..reading.location.chainage import named_columns
from ..traffic import aadt
from ..traffic.counts import Counts, CountSource, read_counts
from ..traffic.periods import is_hour
from ..traffic.sites import Placement, Sites, place_sites
from ..traffic.vehicles import UNKNOWN, classify, is_total, kind_of
from . import count_columns as columns
from .section_fields import outdated_years
from .survey_sites import SITES, Survey, Surveyed, read_sites, site_layer

_CLASSES = ("class", "vehicle_class", "vehicle_type", "veh_class", "vehicle", "category")
_DIRECTIONS = ("direction", "dir", "sentido")
_DAYS = ("date", "count_date", "datetime", "timestamp", "day")
_HOURS = ("hour", "time", "start_time", "period", "start")
_FACTORS = ("seasonal_factor", "season_factor")
# Numbers in these fields are known not to be vehicles.
_PLACES = "site station id fid km chainage route road latitude longitude lat lon x y year month"


@dataclass(frozen=True)
class Counting:
    survey: Survey = Survey()
    count_fields: tuple[str, ...] = ()
    direction_fields: tuple[str, ...] = ()
    class_field: str = ""
    date_field: str = ""
    date_order: DateOrder = DateOrder.AUTO
    hour_field: str = ""
    day_share: float | None = None
    factor_field: str = ""
    seasonal_factor: float | None = None
    heavy: str = ""
    pcu: str = ""
    spread: Spread = Spread.NEAREST
    reach: float | None = None


def estimate_aadt(
    layer: Layer, sections: Layer | None, settings: Counting, monitor: Monitor
) -> Surveyed:
    settings = _with_found_columns(layer, sections, settings, monitor)
    layer, sites, counts = _read(layer, sections, settings, monitor)
    kinds = classify(counts.classes, settings.heavy, settings.pcu)
    stations = aadt.estimate_aadt(counts, kinds, sites, settings.day_share, monitor.stage(0.5, 0.7))
    if sections is not None:
        reach_m = settings.survey.places.max_distance
        placed = place_sites(sites, sections.sections(), reach_m, monitor)
        sites, sections = placed.sites, _spread(sections, placed, stations, settings, monitor)
    return Surveyed(site_layer(layer, sites, stations), sections)


def _read(
    layer: Layer, sections: Layer | None, settings: Counting, monitor: Monitor
) -> tuple[Layer, Sites, Counts]:
    layer, sites = read_sites(layer, sections, settings.survey, monitor)
    source, factors = _source(layer, settings, monitor), _factors(layer, settings, monitor)
    return layer, sites, read_counts(layer, sites, source, factors, monitor.stage(0.3, 0.5))


def _with_found_columns(
    layer: Layer, sections: Layer | None, settings: Counting, monitor: Monitor
) -> Counting:
    """The settings with the columns that have no usual name, if the table can be read by them."""

    def find(given: object, usual: Sequence[str], sought: columns.Sought) -> str:
        return "" if given or layer.guess(*usual) else columns.find_column(layer, sought)

    site = find(settings.survey.site_field, SITES, columns.SITE)
    direction = find(settings.direction_fields, _DIRECTIONS, columns.DIRECTION)
    found = {
        "class_field": find(settings.class_field, _CLASSES, columns.CLASS),
        "date_field": find(settings.date_field, _DAYS, columns.DATE),
        "hour_field": find(settings.hour_field, _HOURS, columns.HOUR),
    }
    if found["hour_field"] == found["date_field"]:
        found["hour_field"] = ""
    names = [f"'{name}'" for name in (site, direction, *found.values()) if name]
    if not names:
        return settings
    changes: dict[str, Any] = {setting: name for setting, name in found.items() if name}
    if direction:
        changes["direction_fields"] = tuple(filter(None, [direction, layer.guess("lane")]))
    survey = replace(settings.survey, site_field=site or settings.survey.site_field)
    tried, quiet = replace(settings, survey=survey, **changes), Monitor()
    try:
        _read(replace(layer, monitor=quiet), sections, tried, quiet)
    except BlackspotError:
        return settings
    text = tr("The rows are told apart by {names}, found by their headings and values.")
    monitor.info(text.format(names=listing(names)))
    if date := found["date_field"]:
        monitor.explain(Role.DATE, layer.name, [date], tr("its values are dates"))
    return tried


def _source(layer: Layer, settings: Counting, monitor: Monitor) -> CountSource:
    streams = layer.require_each(settings.direction_fields)
    if not streams:
        usual = (layer.guess(*_DIRECTIONS), layer.guess("lane"))
        streams = [name for name in usual if name]
    vehicle_class = layer.choose(settings.class_field, "class_field", *_CLASSES)
    date = layer.choose(settings.date_field, "date_field", *_DAYS)
    hour = layer.choose(settings.hour_field, "hour_field", *_HOURS)
    counts = layer.require_each(settings.count_fields)
    if not counts:
        survey, places = settings.survey, settings.survey.places
        named = [survey.site_field, survey.route_field, settings.factor_field]
        named += [places.chainage_field, places.x_field, places.y_field]
        taken = {vehicle_class, date, hour, *streams, *map(layer.find, named)}
        taken |= {layer.guess(name) for name in (*_PLACES.split(), *_FACTORS)}
        counts = _usual_counts(layer, [name for name in layer.frame if name not in taken], monitor)
    if len(counts) > 1 and not settings.class_field and not all(map(is_hour, counts)):
        vehicle_class = None
    return CountSource(counts, vehicle_class, date, hour, streams, settings.date_order)


def _usual_counts(layer: Layer, free: list[str], monitor: Monitor) -> list[str]:
    hours = [name for name in free if is_hour(name)]
    classes = [name for name in free if kind_of(name) is not UNKNOWN]
    classes = [name for name in classes if "total" not in name.lower()] or classes
    totals = [name for name in free if is_total(name)][:1]
    counts = hours if len(hours) > 1 else classes + totals
    counts = counts or columns.vehicle_column(layer, free)
    if not counts:
        text = tr(
            "Choose the fields of '{table}' that count vehicles ([[count_fields]]): {fields}."
        )
        raise BlackspotError(text.format(table=layer.name, fields=listing(layer.frame.columns, 30)))
    monitor.info(tr("Vehicles are counted in: {names}.").format(names=listing(counts, 30)))
    places = named_columns(layer)
    others = [
        name
        for name in free
        if name not in (*counts, *places) and layer.frame[name].dtype.kind in "iuf"
    ]
    if others and not totals:
        text = tr(
            "These fields were not taken as vehicles: {names}. If they are, choose all the "
            "classes in [[count_fields]]."
        )
        monitor.warn(text.format(names=listing(others, 30)), "survey_unsure", len(others))
    return counts


def _factors(layer: Layer, settings: Counting, monitor: Monitor) -> np.ndarray:
    given = settings.seasonal_factor
    field = layer.choose(settings.factor_field, "factor_field", *(() if given else _FACTORS))
    if field is None and given is None:
        text = tr(
            "No seasonal factor was given, so the days counted are taken as typical of the year."
        )
        monitor.warn(text, "season_assumed")
    if field is None:
        return np.full(len(layer), given or 1.0)
    factors = layer.numbers(field)
    factors = np.where(np.isnan(factors), given or np.nan, factors)
    layer.refuse(
        field,
        ~((factors >= 0.1) & (factors <= 10)),
        tr("is not a seasonal factor"),
        tr("Give one from 0.1 to 10 in every row, or [[seasonal_factor]] for the blank ones."),
    )
    return factors


def _spread(
    sections: Layer,
    placement: Placement,
    stations: pd.DataFrame,
    settings: Counting,
    monitor: Monitor,
) -> Layer:
    """The sections with the stations' traffic. One out of their reach keeps what it came with."""
    how, reach_km = settings.spread, settings.reach
    reach_km = 0 if how == Spread.NONE else np.inf if reach_km is None else reach_km
    usable = stations["aadt"].notna().to_numpy()
    links = placement.nearest(usable, reach_km, how == Spread.INTERPOLATE)
    fields = aadt.spread_aadt(stations, links, len(sections))
    bare = fields["aadt"].isna().to_numpy()
    own = bare
    if earlier_run := sections.find("count_site"):
        own = bare & sections.frame[earlier_run].isna().to_numpy()
    for name in fields:
        if own.any() and sections.find(name):
            fields[name] = np.where(own, sections.numbers(name), fields[name])
    fields["count_site"], fields["count_km"] = placement.sources(links)
    empty = fields["aadt"].isna().sum()
    text = tr(
        "Sections with AADT from the counts: {given:,}. Keeping their own: {kept:,}. "
        "With none: {empty:,}."
    ).format(given=(~bare).sum(), kept=bare.sum() - empty, empty=empty)
    monitor.warn_if(empty > 0, text, "values_missing", empty)
    return sections.with_fields(fields, outdated_years(sections, "aadt"))
