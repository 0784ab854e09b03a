"""Findings on the values of traffic and inventories."""

from ...i18n import tr

ANY_STEP = {
    "traffic_conflict": (1, tr("The yearly traffic does not fit the overall traffic")),
    "inventory_overlaps": (1, tr("Inventory rows overlap")),
    "number_form": (1, tr("Some numbers could be read in two ways")),
    "unknown_codes": (0, tr("Some values are codes for unknown, or impossible")),
}
