"""Giving sections the values of a road inventory."""

from __future__ import annotations

from ...core.i18n import tr
from ...core.settings import Inventory
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.inventory import inventory_parameters


class AttachInventory(Algorithm):
    title = tr("Attach inventory")
    help_text = tr(
        "Gives sections widths, roughness, traffic, access points and the like, from a table "
        "by route and chainage, from lines or from points.\n\n"
        "Each chosen field is added under its own name. A section with no value gets NULL, "
        "and 'coverage' is the share of it, from 0 to 1, that has one. With a year field "
        "there is also a field for each year, such as 'aadt_2019'.\n\n"
        "A line counts where it runs beside the road, not where it crosses. A point goes to "
        "the nearest section. The log lists the rows that lie on no section."
    )
    renamed = {
        f"inventory_{name.lower()}": name
        for name in ("ROUTE_FIELD", "FROM_FIELD", "TO_FIELD", "MAX_DISTANCE")
    }
    number_outputs = {"N_UNMATCHED": tr("Inventory rows on no section")}
    output_fields = {
        "coverage": tr("Share covered by the inventory"),
        "aadt_#": tr("Traffic (AADT) in #"),
        "n_items": tr("Inventory items"),
        "items_km": tr("Inventory items per km"),
        "covered_km": tr("Length covered (km)"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections")).help("From 'Cut routes into sections', or your own."),
            *inventory_parameters(),
            p.unit().help("The unit of the inventory's chainage."),
            p.sink("OUTPUT", tr("Sections with inventory")).help("The sections, with the fields."),
            p.findings(),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.attach_inventory import attach_inventory

        sections, inventory = run.read("INPUT"), run.read("INVENTORY")
        sections, unmatched = attach_inventory(
            sections, inventory, run.settings(Inventory), run.monitor
        )
        run.write_result("OUTPUT", sections)
        return {"N_UNMATCHED": unmatched}
