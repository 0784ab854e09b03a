"""Step 2: giving sections the values of a road inventory."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..checks import kinds
from ..checks.lineage import warn_if_terms_change
from ..choices import Role, Statistic
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..reading.location.routes import find_routes
from ..routes import inventory
from ..routes import inventory_statistics as statistics
from ..routes.building import read_chainage
from ..routes.inventory_directions import counts_vehicles, read_sides, two_way_mean
from ..routes.referencing import match_for_chainage, match_to_sections
from ..settings import Inventory
from ..tables.dates import parse_dates
from .inventory_columns import find_span, year_columns
from .section_fields import outdated_years

_SECTION_FIELDS = ("seg_id", "route", "label", "from_km", "to_km", "length_km", "coverage")


def attach_inventory(
    layer: Layer, table: Layer, settings: Inventory, monitor: Monitor
) -> tuple[Layer, int]:
    """The sections with the inventory's fields, and how many of its rows lie on none of them."""
    statistic = settings.statistic
    fields = {settings.prefix + name: name for name in table.require_each(settings.fields)}
    if not fields and statistic.needs_values:
        text = tr("Choose the fields of '{table}' ([[fields]]).")
        raise BlackspotError(text.format(table=table.name))
    whole_rows = {statistic.LENGTH: "covered_km", statistic.COUNT_PER_KM: "items_km"}
    wanted: Mapping[str, str | None] = fields or {
        settings.prefix + whole_rows.get(statistic, "n_items"): None
    }
    sides = read_sides(table)
    year_field = settings.year_field or _found_year(layer, table, sides, wanted, settings, monitor)
    year = _years(table, year_field)
    years = np.unique(year).tolist() if year_field else []
    _check_names(wanted, years)

    hits = _hits(layer, table, year, settings, monitor.stage(0.2, 0.8))
    length_km = layer.sections().length_km
    length_km = np.diff(layer.sections().limits_km, axis=0)[0] if length_km is None else length_km
    added, has_value = {}, np.zeros(len(table), dtype=bool)
    for name, field in wanted.items():
        monitor.check()
        values, taken = statistics.field_values(table, field, statistic, monitor)
        has_value |= values.notna().to_numpy()
        summary = partial(statistics.summarise, values=values, statistic=taken, length_km=length_km)
        if sides.any() and taken is Statistic.MEAN and counts_vehicles(str(field)):
            traffic = {"values": values.to_numpy(), "sides": sides, "field": field}
            summary = partial(two_way_mean, layer.sections(), **traffic, monitor=monitor)
        yearly = {
            statistics.yearly_name(name, one): summary(hits.take(year[hits.row] == one))
            for one in years
        }
        added[name] = (
            statistics.over_the_years(list(yearly.values()), taken) if years else summary(hits)
        )
        added.update(yearly)
    if hits.start is not None:
        added["coverage"] = hits.take(has_value[hits.row]).covered(len(layer))
        if statistic.needs_values:
            valued = hits.take(has_value[hits.row])
            _report_cover(layer, valued, 3 * year + sides, added["coverage"], monitor)

    unmatched = np.setdiff1d(np.arange(len(table)), hits.row)
    text = tr(
        "{count:,} of the {all:,} rows of '{table}' lie on no section and were not used. "
        "Check their route, chainage and [[unit]], or their position. Rows: {rows}."
    )
    table.warn(unmatched, text, "rows_unused", monitor, all=len(table))
    if len(unmatched) == len(table):
        raise BlackspotError(monitor.warnings[-1])
    earlier = [old for name in wanted for old in outdated_years(layer, name, bool(years))]
    warn_if_terms_change(
        layer, pd.DataFrame(added).drop(columns="coverage", errors="ignore"), monitor
    )
    layer = layer.with_fields(pd.DataFrame(added), [*earlier, "coverage"])
    monitor.conclude(" ".join([kinds.INVENTORY, *sorted(wanted)]))
    return layer, len(unmatched)


def _years(table: Layer, given: str) -> np.ndarray:
    field = table.choose(given, "year_field")
    if field is None:
        return np.zeros(len(table), dtype=int)
    with table.reading(field):
        years = parse_dates(table.frame[field], need_day=False).years
    table.refuse(field, np.isnan(years), tr("is not a year"), tr("Correct it or remove the row."))
    return years.astype(int)


def _found_year(
    layer: Layer,
    table: Layer,
    sides: np.ndarray,
    wanted: Iterable[str],
    settings: Inventory,
    monitor: Monitor,
) -> str:
    """The field of years that tells apart the rows on most sections, if the values are states.

    Items that are counted or added up may well be of different years.
    """
    is_state = settings.statistic.needs_values and settings.statistic is not Statistic.SUM
    quiet = Monitor(is_cancelled=monitor.is_cancelled)
    for name in year_columns(table) if is_state else ():
        year = _years(table, name)
        try:
            _check_names(wanted, np.unique(year).tolist())
            hits = _hits(layer, replace(table, monitor=quiet), year, settings, quiet)
        except BlackspotError:
            continue
        together, apart = (hits.overlapped(len(layer), s) for s in (sides, 3 * year + sides))
        share = (together & ~apart).sum() / max(1, len(np.unique(hits.section)))
        if share > 0.5:
            text = tr("it tells apart the rows on {share:.0%} of the sections")
            monitor.explain(Role.DATE, table.name, [name], text.format(share=share))
            return name
    return ""


def _check_names(wanted: Iterable[str], years: list[int]) -> None:
    names = [*wanted, *(statistics.yearly_name(name, one) for name in wanted for one in years)]
    folded = [name.casefold() for name in names]
    for name in names:
        if name.casefold() in _SECTION_FIELDS:
            text = tr(
                "The sections need their own field '{name}'. Leave it out, or give [[prefix]]."
            )
            raise BlackspotError(text.format(name=name))
        if folded.count(name.casefold()) > 1:
            text = tr("Two fields would both be '{name}'. Rename one of them.")
            raise BlackspotError(text.format(name=name))


def _hits(
    layer: Layer, table: Layer, year: np.ndarray, settings: Inventory, monitor: Monitor
) -> inventory.Hits:
    sections = layer.sections()
    given_route = settings.inventory_route_field
    drawn = (table.has_lines or table.has_points) and layer.has_lines
    if drawn and not settings.inventory_from_field:
        match = match_to_sections(
            sections, *find_routes(table, sections, given_route, None, monitor)
        )
        reach_m = settings.inventory_max_distance
        if table.has_lines:
            return inventory.by_lines(sections, match, table.lines(), year, reach_m, monitor)
        return inventory.by_points(sections, match, *table.all_points(), reach_m, monitor)

    table, (first, second, unit) = find_span(table, settings, monitor)
    start_km = read_chainage(table, first, unit)
    end_km = read_chainage(table, second, unit) if second else start_km
    routes = find_routes(table, sections, given_route, (start_km + end_km) / 2, monitor)
    match = match_for_chainage(sections, *routes, "[[inventory_route_field]]")
    if not (abs(end_km - start_km) > 0).any():
        monitor.info(tr("Each row is taken as a point, at '{field}'.").format(field=first))
        return inventory.at_chainage(sections, match, start_km)
    return inventory.by_chainage(sections, match, start_km, end_km)


def _report_cover(
    layer: Layer, hits: inventory.Hits, series: np.ndarray, coverage: np.ndarray, monitor: Monitor
) -> None:
    """Rows of different `series`, which are years and directions, may overlap."""
    overlapped = hits.overlapped(len(layer), series)
    text = tr("Sections with no inventory value ({count:,}): {names}.")
    layer.sections().warn(coverage == 0, text, "values_missing", monitor)
    text = tr(
        "Inventory rows overlap on {count:,} sections, and all of them count: {names}. If they "
        "are of different years, give [[year_field]]."
    )
    layer.sections().warn(overlapped, text, "inventory_overlaps", monitor)
