"""Finding the sites of a traffic count or a speed survey."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from ..layer import Layer
from ..monitor import Monitor
from ..reading.location.routes import find_routes
from ..routes.building import read_chainage
from ..settings import Places
from ..tables.table import Table
from ..traffic.sites import Sites, find_sites
from ..units import Unit
from .import_table import as_points
from .inventory_columns import find_chainage

_ROUTES = ("route", "road", "route_id", "corridor")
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


def read_sites(
    layer: Layer, sections: Layer | None, settings: Survey, monitor: Monitor
) -> tuple[Layer, Sites]:
    """The survey, as points if it has coordinates, and its sites. `sections` help to find them."""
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
    if sections is not None and not chainage and not layer.has_points:
        chainage, _, unit = find_chainage(layer, unit, monitor) or (None, None, unit)
    km = read_chainage(layer, chainage, unit) if chainage else None
    table: Table = layer
    if sections is None:
        route = layer.choose(settings.route_field, "route_field", *_ROUTES)
    else:
        given = settings.route_field
        routes, route = find_routes(layer, sections.sections(), given, km, monitor, _ROUTES)
        table = replace(layer, frame=layer.frame.assign(**routes.frame))
    site = layer.choose(settings.site_field, "site_field", *SITES)
    return layer, find_sites(table, site, route, km, layer.points() if layer.has_points else None)


def site_layer(survey: Layer, sites: Sites, results: pd.DataFrame) -> Layer:
    table = survey.with_table(sites.frame().join(results))
    return table if sites.points is None else table.with_points(sites.points.xy)
