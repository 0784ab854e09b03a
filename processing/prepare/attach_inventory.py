"""Giving sections the values of a road inventory."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from ...core.tables import usual_names
from .. import parameters as p
from ..algorithm import Algorithm

if TYPE_CHECKING:
    import numpy as np

    from ...core.layer import Layer
    from ...core.monitor import Monitor
    from ...core.routes.inventory import Hits
    from ..run import Run

_SECTION_FIELDS = ("seg_id", "route", "label", "from_km", "to_km", "length_km", "coverage")


class AttachInventory(Algorithm):
    def displayName(self) -> str:
        return tr("Attach inventory")

    def help_text(self) -> str:
        return tr(
            "Gives sections widths, roughness, traffic, access points and the like, from a table "
            "by route and chainage, from lines or from points.\n\n"
            "Each chosen field is added under its own name. A section with no value gets NULL, "
            "and 'coverage' is the share of it, from 0 to 1, that has one. With a year field "
            "there is also a field for each year, such as 'aadt_2019'.\n\n"
            "A line counts where it runs beside the road, not where it crosses. A point goes to "
            "the nearest section. The log lists the rows that lie on no section."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Sections"), tr("From 'Cut routes into sections', or your own.")),
            *inventory_parameters(),
            p.unit(tr("The unit of the inventory's chainage.")),
            p.sink("OUTPUT", tr("Sections with inventory"), tr("The sections, with the fields.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_UNMATCHED": tr("Inventory rows on no section")}

    def output_fields(self) -> dict[str, str]:
        return {
            "coverage": tr("Share covered by the inventory"),
            "aadt_#": tr("Traffic (AADT) in #"),
            "n_items": tr("Inventory items"),
            "items_km": tr("Inventory items per km"),
            "covered_km": tr("Length covered (km)"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        layer, unmatched = attach_inventory(run, run.read("INPUT"), run.monitor)
        run.write("OUTPUT", layer)
        return {"N_UNMATCHED": unmatched}


def inventory_parameters(prefix: str = "") -> list[p.Parameter]:
    """With a `prefix` the inventory is optional, and the names that the roads' own parameters
    have are prefixed."""
    statistics = [
        tr("Mean, weighted by length (dominant value for text)"),
        tr("Dominant value"),
        tr("Minimum"),
        tr("Maximum"),
        tr("Length in km that has a value"),
        tr("Count of items that have a value"),
        tr("Sum"),
        tr("Count per km"),
    ]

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
            statistics,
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
                default=50,
                minimum=0,
                maximum=2_000,
                decimals=1,
            ),
            p.text(
                "PREFIX",
                tr("Inventory: prefix for the new fields"),
                tr("Such as 'min_', to keep two statistics of one field."),
            ),
        ),
    ]


def attach_inventory(
    run: Run, layer: Layer, monitor: Monitor, prefix: str = ""
) -> tuple[Layer, int]:
    """The sections with the inventory's fields, and how many of its rows lie on none of them."""
    import numpy as np
    import pandas as pd

    from ...core.routes import inventory_statistics as statistics

    table, statistic = run.read("INVENTORY"), statistics.Statistic(run.choice("STATISTIC"))
    fields = {run.text("PREFIX") + name: name for name in run.fields("FIELDS", table)}
    if not fields and statistic.needs_values:
        raise BlackspotError(
            tr("Choose the fields of '{table}' (FIELDS).").format(table=table.name)
        )
    whole_rows = {statistic.LENGTH: "covered_km", statistic.COUNT_PER_KM: "items_km"}
    wanted: Mapping[str, str | None] = fields or {
        run.text("PREFIX") + whole_rows.get(statistic, "n_items"): None
    }
    year = _years(run, table)
    years = np.unique(year).tolist() if run.has("YEAR_FIELD") else []
    _check_names([*wanted, *(statistics.yearly_name(n, y) for n in wanted for y in years)])

    hits = _hits(run, layer, table, year, prefix, monitor.stage(0.2, 0.8))
    length_km = layer.sections().length_km
    length_km = np.diff(layer.sections().limits_km, axis=0)[0] if length_km is None else length_km
    added, has_value = {}, np.zeros(len(table), dtype=bool)
    for name, field in wanted.items():
        monitor.check()
        values, taken = statistics.field_values(table, field, statistic, monitor)
        has_value |= values.notna().to_numpy()
        yearly = {
            statistics.yearly_name(name, one): statistics.summarise(
                hits.take(year[hits.row] == one), values, taken, length_km
            )
            for one in years
        }
        added[name] = (
            statistics.over_the_years(list(yearly.values()), taken)
            if years
            else statistics.summarise(hits, values, taken, length_km)
        )
        added.update(yearly)
    if hits.start is not None:
        added["coverage"] = hits.take(has_value[hits.row]).covered(len(layer))
        if statistic.needs_values:
            _report_cover(layer, hits.take(has_value[hits.row]), year, added["coverage"], monitor)

    unmatched = np.setdiff1d(np.arange(len(table)), hits.row)
    if len(unmatched):
        monitor.warn(
            tr(
                "{count:,} of the {all:,} rows of '{table}' lie on no section and were not used. "
                "Check their route, chainage and UNIT, or their position. Rows: {rows}."
            ).format(
                count=len(unmatched),
                all=len(table),
                table=table.name,
                rows=listing(table.row_id(unmatched)),
            )
        )
    if len(unmatched) == len(table):
        raise BlackspotError(monitor.warnings[-1])
    earlier = [statistics.yearly_name(name, 0)[:-1] + "#" for name in wanted if years]
    return layer.with_fields(pd.DataFrame(added), [*earlier, "coverage"]), len(unmatched)


def _years(run: Run, table: Layer) -> np.ndarray:
    import numpy as np

    from ...core.tables.dates import parse_dates

    field = run.field("YEAR_FIELD", table)
    if field is None:
        return np.zeros(len(table), dtype=int)
    with table.reading(field):
        years = parse_dates(table.frame[field], need_day=False).years
    table.refuse(field, np.isnan(years), tr("is not a year"), tr("Correct it or remove the row."))
    return years.astype(int)


def _check_names(names: list[str]) -> None:
    folded = [name.casefold() for name in names]
    for name in names:
        if name.casefold() in _SECTION_FIELDS:
            raise BlackspotError(
                tr(
                    "The sections need their own field '{name}'. Leave it out, or give PREFIX."
                ).format(name=name)
            )
        if folded.count(name.casefold()) > 1:
            raise BlackspotError(
                tr("Two fields would both be '{name}'. Rename one of them.").format(name=name)
            )


def _hits(
    run: Run, layer: Layer, table: Layer, year: np.ndarray, prefix: str, monitor: Monitor
) -> Hits:
    from ...core.routes import inventory
    from ...core.routes.building import read_chainage
    from ...core.routes.referencing import match_for_chainage, match_to_sections

    sections = layer.sections()
    route_field = run.field(f"{prefix}ROUTE_FIELD", table, *usual_names.ROUTE)
    drawn = (table.has_lines or table.has_points) and layer.has_lines
    if drawn and not run.has(f"{prefix}FROM_FIELD"):
        match = match_to_sections(sections, table, route_field)
        reach_m = run.number(f"{prefix}MAX_DISTANCE")
        if table.has_lines:
            return inventory.by_lines(sections, match, table.lines(), year, reach_m, monitor)
        return inventory.by_points(sections, match, *table.all_points(), reach_m, monitor)

    first = run.field(f"{prefix}FROM_FIELD", table, *usual_names.FROM, *usual_names.CHAINAGE)
    advice = tr("Choose its chainage ({prefix}FROM_FIELD, {prefix}TO_FIELD).").format(prefix=prefix)
    first = first or table.require("from_km", advice)
    second = run.field(f"{prefix}TO_FIELD", table, *usual_names.TO)
    match = match_for_chainage(sections, table, route_field, f"{prefix}ROUTE_FIELD")
    start_km = read_chainage(table, first, run.unit())
    end_km = read_chainage(table, second, run.unit()) if second else start_km
    if not (abs(end_km - start_km) > 0).any():
        monitor.info(tr("Each row is taken as a point, at '{field}'.").format(field=first))
        return inventory.at_chainage(sections, match, start_km)
    return inventory.by_chainage(sections, match, start_km, end_km)


def _report_cover(
    layer: Layer, hits: Hits, year: np.ndarray, coverage: np.ndarray, monitor: Monitor
) -> None:
    import numpy as np

    overlapped = np.zeros(len(layer), dtype=bool)
    for one in np.unique(year):
        some = hits.take(year[hits.row] == one)
        overlapped |= (
            np.bincount(some.section, some.weight, len(layer)) > some.covered(len(layer)) + 0.01
        )
    for which, message in (
        (coverage == 0, tr("Sections with no inventory value ({count:,}): {labels}.")),
        (
            overlapped,
            tr(
                "Inventory rows overlap on {count:,} sections, and all of them count: {labels}. "
                "If they are of different years, give YEAR_FIELD."
            ),
        ),
    ):
        if which.any():
            labels = listing(layer.sections().labels[which], 5)
            monitor.warn(message.format(count=which.sum(), labels=labels))
