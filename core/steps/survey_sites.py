"""Finding the sites of a traffic count or a speed survey."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from ..layer import Layer
from ..monitor import Monitor
from ..routes.building import read_chainage
from ..settings import Places
from ..traffic.sites import Sites, find_sites
from ..units import Unit
from .import_table import as_points

SITES = ("site", "station", "site_id", "station_id", "site_name", "station_name", "location")


@dataclass(frozen=True)
class Survey:
    site_field: str = ""
    route_field: str = ""
    places: Places = Places()


@dataclass(frozen=True, eq=False)
class Surveyed:
    """A row for each site, and the sections with their sites' results if any were given."""

    sites: Layer
    sections: Layer | None


def read_sites(layer: Layer, settings: Survey, monitor: Monitor) -> tuple[Layer, Sites]:
    """The survey, as points if it has coordinates, and its sites."""
    places = settings.places
    if not layer.has_points or places.x_field or places.y_field:
        x = layer.choose(places.x_field, "x_field", "longitude", "lon", "lng", "long")
        y = layer.choose(places.y_field, "y_field", "latitude", "lat")
        if (x and y) or places.x_field or places.y_field:
            layer = as_points(layer, x, y, places.xy_crs, monitor)
    chainage = layer.choose(
        places.chainage_field, "chainage_field", "chainage", "km", "pk", "milepost"
    )
    named_units = {} if places.chainage_field else {"km": Unit.KILOMETRES, "milepost": Unit.MILES}
    unit = named_units.get(str(chainage).lower(), places.unit)
    return layer, find_sites(
        layer,
        layer.choose(settings.site_field, "site_field", *SITES),
        layer.choose(settings.route_field, "route_field", "route", "road", "route_id", "corridor"),
        read_chainage(layer, chainage, unit) if chainage else None,
        layer.points() if layer.has_points else None,
    )


def site_layer(survey: Layer, sites: Sites, results: pd.DataFrame) -> Layer:
    table = survey.with_table(sites.frame().join(results))
    return table if sites.points is None else table.with_points(sites.points.xy)
