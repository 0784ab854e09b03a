"""The inventory, and what is taken from it."""

from __future__ import annotations

from ...core.choices import Statistic
from ...core.i18n import tr
from ...core.settings import Inventory
from .. import parameters as p


def inventory_parameters(prefix: str = "") -> list[p.Parameter]:
    """With a `prefix` the inventory is optional, and the names that the roads' own parameters
    have are prefixed."""

    def field(name: str, label: str, help: str, multiple: bool = False) -> p.Parameter:
        return p.field(name, label, help, "INVENTORY", multiple=multiple)

    return [
        p.source(
            "INVENTORY",
            tr("Inventory"),
            tr("Lines, points, or a table or file with route and chainage."),
            optional=bool(prefix),
        ),
        field(
            "FIELDS",
            tr("Inventory: fields to attach"),
            tr("May be empty for a count or a length, which then takes every row."),
            multiple=True,
        ),
        p.choice(
            "STATISTIC",
            tr("Inventory: statistic"),
            tr("The dominant value covers the most length. A sum shares a stretch out by length."),
            Statistic.labels(),
        ),
        field(
            f"{prefix}ROUTE_FIELD",
            tr("Inventory: route field"),
            tr("If empty, a field such as 'route', if there is one."),
        ),
        field(
            f"{prefix}FROM_FIELD",
            tr("Inventory: from chainage"),
            tr("If empty, the inventory's geometry, or else a field such as 'from_km'."),
        ),
        field(
            f"{prefix}TO_FIELD",
            tr("Inventory: to chainage"),
            tr("Leave it empty for items that are at one chainage, such as driveways."),
        ),
        *p.advanced(
            field(
                "YEAR_FIELD",
                tr("Inventory: year field"),
                tr("Gives a field for each year, and the mean of the years under the own name."),
            ),
            p.number(
                f"{prefix}MAX_DISTANCE",
                tr("Inventory: farthest from the road (m)"),
                tr("For an inventory that is placed by its lines or points."),
                **p.limits(Inventory, "inventory_max_distance"),
                decimals=1,
            ),
            p.text(
                "PREFIX",
                tr("Inventory: prefix for the new fields"),
                tr("Such as 'min_', to keep two statistics of one field."),
            ),
        ),
    ]
