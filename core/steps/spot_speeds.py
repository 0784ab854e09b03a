"""Summing up a spot speed survey by site, and by section."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks.lineage import warn_if_terms_change
from ..choices import SpeedUnit
from ..errors import BlackspotError, listing
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..naming import mark
from ..traffic.sites import place_sites
from ..traffic.speed_classes import is_class
from ..traffic.speeds import SpeedSource, read_speeds, report_doubts, summarise, summarise_sections
from ..units import KM_PER_MILE
from .survey_sites import Survey, Surveyed, read_sites, site_layer

_SPEEDS = ("speed", "speed_kmh", "speed_kph", "spot_speed", "spot_speed_kmh", "kmh", "speed_mph")
_LABELS = ("speed_class", "speed_range", "speed_bin", "velocidade", "velocidad", "vitesse")
_TIMES = ("seconds", "time_s", "time_sec", "time_seconds", "secs", "travel_time", "time")
_COUNTS = ("count", "vehicles", "frequency", "freq", "n", "n_vehicles", "no_of_vehicles")
_LOWS = ("speed_from", "from_kmh", "from", "lower", "low")
_HIGHS = ("speed_to", "to_kmh", "to", "upper", "high")


@dataclass(frozen=True)
class SpeedSurvey:
    reach: float
    survey: Survey = Survey()
    speed_field: str = ""
    speed_unit: SpeedUnit | None = None
    count_field: str = ""
    time_field: str = ""
    base_field: str = ""
    base_length: float | None = None
    class_fields: tuple[str, ...] = ()
    class_width: float | None = None
    low_field: str = ""
    high_field: str = ""


def spot_speeds(
    layer: Layer, sections: Layer | None, settings: SpeedSurvey, monitor: Monitor
) -> Surveyed:
    layer, sites = read_sites(layer, sections, settings.survey, monitor)
    speeds = read_speeds(layer, sites, _source(layer, settings, monitor), monitor)
    summary = summarise(speeds, "site", len(sites), monitor.stage(0.3, 0.6))
    report_doubts(summary, speeds, sites, monitor)
    if sections is not None:
        reach_m = settings.survey.places.max_distance
        placed = place_sites(sites, sections.sections(), reach_m, monitor)
        links = placed.nearest(summary["v_mean"].notna().to_numpy(), settings.reach)
        fields = summarise_sections(speeds, links, len(sections), monitor.stage(0.7, 1))
        fields["speed_site"] = placed.sources(links)[0]
        text = tr("{given:,} of {all:,} sections have speeds.")
        monitor.info(text.format(given=fields["v_mean"].count(), all=len(sections)))
        warn_if_terms_change(sections, fields, monitor)
        sites, sections = placed.sites, sections.with_fields(fields)
    return Surveyed(site_layer(layer, sites, summary), sections)


def _source(layer: Layer, settings: SpeedSurvey, monitor: Monitor) -> SpeedSource:
    found = _speed_fields(layer, settings, monitor)
    names = [found.get("speed") or found.get("low") or "", *found.get("classes", ())]
    in_mph = any(re.search(r"(?<![a-z])mph", name.lower()) for name in names)
    if found.get("speed") and layer.frame[found["speed"]].dtype == object:
        in_mph |= "mph" in " ".join(map(str, layer.frame[found["speed"]].head(50))).lower()
    if settings.speed_unit is not None:
        in_mph = settings.speed_unit == SpeedUnit.MPH
    elif in_mph:
        monitor.info(tr("The speeds are marked mph, and are converted to km/h."))
    return SpeedSource(
        **found,
        base_m=_base_length(layer, settings) if found.get("time") else None,
        count=None if found.get("classes") else _count_field(layer, settings),
        class_width=settings.class_width,
        kmh_per_unit=KM_PER_MILE if in_mph else 1.0,
    )


def _speed_fields(layer: Layer, settings: SpeedSurvey, monitor: Monitor) -> dict[str, Any]:
    """The one way in which the table gives speeds: that which the user chose, else a usual one."""
    ways = ["class_fields", "speed_field", "low_field", "time_field"]
    if bool(settings.low_field) != bool(settings.high_field):
        raise BlackspotError(tr("Give both [[low_field]] and [[high_field]], or neither."))
    chosen = [way for way in ways if getattr(settings, way)]
    if len(chosen) > 1:
        text = tr("Give only one of {names}.")
        raise BlackspotError(text.format(names=listing(map(mark, chosen))))
    if not chosen and (settings.base_length or settings.base_field):
        chosen = ["time_field"]
    for way in chosen or ways:
        if way == "class_fields":
            named = [name for name in layer.frame if is_class(name)]
            if classes := layer.require_each(settings.class_fields) or (
                named if len(named) > 2 else []
            ):
                monitor.info(tr("Speed classes: {names}.").format(names=listing(classes, 30)))
                return {"classes": classes}
        elif way == "low_field":
            low = layer.choose(settings.low_field, way, *_LOWS)
            high = layer.choose(settings.high_field, "high_field", *_HIGHS)
            if low and high:
                return {"low": low, "high": high}
        elif way == "speed_field":
            if speed := layer.choose(settings.speed_field, way, *_SPEEDS, *_LABELS):
                return {"speed": speed}
        elif time := layer.choose(settings.time_field, way, *_TIMES):
            return {"time": time}
    text = tr(
        "No speeds or times were found in '{table}'. Its fields are: {fields}. Choose "
        "[[speed_field]], [[time_field]] or [[class_fields]]."
    )
    raise BlackspotError(text.format(table=layer.name, fields=listing(layer.frame.columns, 30)))


def _count_field(layer: Layer, settings: SpeedSurvey) -> str | None:
    """A field called 'n' that runs 1, 2, 3 numbers the vehicles, and does not count them."""
    usual = layer.guess(*_COUNTS)
    column = layer.frame[usual] if usual else None
    is_serial = (
        column is not None and column.dtype.kind in "iuf" and (column.diff() == 1).mean() > 0.7
    )
    return layer.choose(settings.count_field, "count_field", *(() if is_serial else _COUNTS))


def _base_length(layer: Layer, settings: SpeedSurvey) -> float | np.ndarray | None:
    """From the field where there is one, with the one length in its blanks."""
    given = settings.base_length
    usual = () if given else ("base_m", "base_length", "base_length_m")
    field = layer.choose(settings.base_field, "base_field", *usual)
    if field is None:
        return given
    metres = layer.numbers(field)
    metres = np.where(np.isnan(metres), given or np.nan, metres)
    layer.refuse(field, ~(metres > 0), tr("is not a length"), tr("Give the base length in metres."))
    return metres
