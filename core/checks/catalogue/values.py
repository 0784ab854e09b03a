"""Findings on the values of traffic and inventories."""

from ...i18n import tr

ANY_STEP = {
    "yearly_rows": (2, tr("The table has a row for each section and year")),
    "traffic_mixed": (2, tr("The traffic is on two different scales")),
    "sections_repeat": (1, tr("Some sections are in the table twice")),
    "traffic_low": (1, tr("Some traffic is too low to be vehicles a day")),
    "one_direction": (1, tr("Some traffic may be that of one direction")),
    "blank_zeros": (1, tr("Blank counts of crashes seem to stand for zeros")),
    "length_unsure": (1, tr("Some lengths may be in another unit")),
    "traffic_conflict": (1, tr("The yearly traffic does not fit the overall traffic")),
    "inventory_overlaps": (1, tr("Inventory rows overlap")),
    "number_form": (1, tr("Some numbers could be read in two ways")),
    "unknown_codes": (0, tr("Some values are codes for unknown, or impossible")),
    "length_converted": (0, tr("The lengths were converted to km")),
}
