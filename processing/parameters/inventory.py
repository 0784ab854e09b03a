"""The inventory, and what is taken from it."""

from __future__ import annotations

from ...core.choices import Statistic
from ...core.i18n import tr
from ...core.settings import Inventory
from .. import parameters as p


def inventory_parameters(prefix: str = "") -> list[p.Parameter]:
    """With a `prefix` the inventory is optional, and the names that the roads' own parameters
    have are prefixed."""
    return [
        p.source("INVENTORY", tr("Inventory"), optional=bool(prefix)).help(
            "Lines, points, or a table or file with route and chainage."
        ),
        p.fields("FIELDS", tr("Inventory: fields to attach"), "INVENTORY").help(
            "May be empty for a count or a length, which then takes every row."
        ),
        p.choice("STATISTIC", tr("Inventory: statistic"), Statistic.labels()).help(
            "The dominant value covers the most length. A sum shares a stretch out by length."
        ),
        p.field(f"{prefix}ROUTE_FIELD", tr("Inventory: route field"), "INVENTORY").help(
            "If empty, the field that names the sections' routes, if there is one."
        ),
        p.field(f"{prefix}FROM_FIELD", tr("Inventory: from chainage"), "INVENTORY").help(
            "If empty, the inventory's geometry, or else a field such as 'from_km'."
        ),
        p.field(f"{prefix}TO_FIELD", tr("Inventory: to chainage"), "INVENTORY").help(
            "Leave it empty for items that are at one chainage, such as driveways."
        ),
        *p.advanced(
            p.field("YEAR_FIELD", tr("Inventory: year field"), "INVENTORY").help(
                "Gives a field for each year, and the mean of the years under the own name. If "
                "empty, a field of years that tells overlapping rows apart."
            ),
            p.setting(
                Inventory,
                f"{prefix}MAX_DISTANCE",
                tr("Inventory: farthest from the road (m)"),
                key="inventory_max_distance",
                decimals=1,
            ).help("For an inventory that is placed by its lines or points."),
            p.text("PREFIX", tr("Inventory: prefix for the new fields")).help(
                "Such as 'min_', to keep two statistics of one field."
            ),
        ),
    ]
