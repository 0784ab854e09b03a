"""A user's own sections, under their own headings."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..choices import Role
from ..layer import Layer
from ..monitor import Monitor
from ..settings import Cutting, Places
from ..tables.route_ids import route_names
from ..units import KM_PER_MILE, Unit
from .location.districts import with_districts
from .location.limits import limits_by_sequence
from .location.numbering import find_limits
from .roads import find_road_route


def with_our_fields(
    layer: Layer, crashes: Layer | None, settings: Places, monitor: Monitor
) -> Layer:
    """Adds `route`, `from_km` and `to_km`, which every later step reads, where columns of other
    names hold them."""
    added: dict[str, np.ndarray] = {}
    if not layer.sections().has_chainage and Role.FROM_TO not in settings.switch_off:
        limits = (
            find_limits(layer, Unit.FROM_DATA, monitor, crashes, settings)
            if layer.has_lines
            else limits_by_sequence(layer, settings.unit)
        )
        if limits is not None:
            monitor.explain(Role.FROM_TO, layer.name, limits.fields, limits.evidence)
            for end, km in zip(("from", "to"), limits.km(layer.frame)):
                added[f"{end}_km"] = km
                if limits.unit is Unit.MILES and not layer.find(f"{end}_mi"):
                    added[f"{end}_mi"] = added[f"{end}_km"] / KM_PER_MILE
    if not layer.find("route") and Role.ROUTE not in settings.switch_off:
        others = layer.without(limits.fields) if added and limits else layer
        if field := find_road_route(others, "", False, monitor, crashes, settings):
            added["route"] = route_names(layer.frame[field])
    if not added:
        return layer
    # The routes that were joined for other fields are not those of these.
    layer.derived.pop("sections", None)
    columns = {name: pd.Series(values, dtype=values.dtype) for name, values in added.items()}
    layer = layer.with_fields(pd.DataFrame(columns))
    # A `route` field of the user's own keeps its values.
    if layer.has_lines and {"route", "from_km"} <= set(added):
        ours = Cutting(unit=Unit.KILOMETRES, switch_off=settings.switch_off)
        ours = replace(ours, route_field="route", from_field="from_km", to_field="to_km")
        layer = with_districts(layer, ours, monitor, crashes)[0]
    return layer
