"""Which columns of an inventory or a survey say where each row is, and of which year."""

from __future__ import annotations

from typing import NamedTuple

from ..checks.quantities import YEAR_WORDS
from ..choices import Role
from ..i18n import tr
from ..layer import Layer
from ..monitor import Monitor
from ..reading.headings import nominated
from ..reading.location.chainage import named_columns
from ..reading.location.limits import limits_by_sequence, unit_of_heading
from ..settings import Inventory
from ..tables import usual_names
from ..tables.table import Table
from ..units import Unit

_OTHER_YEARS = ("built", "opened", "installed", "constructed", "paved", "sealed", "future", "last")


class Span(NamedTuple):
    """Items at one chainage have no `end`."""

    start: str
    end: str | None
    unit: Unit


def find_span(table: Layer, settings: Inventory, monitor: Monitor) -> tuple[Layer, Span]:
    """By the usual names, or else the pair in which one row starts where another ends.

    The table gets two more fields if its posts and offsets have to be joined.
    """
    usual = (*usual_names.FROM, *usual_names.CHAINAGE)
    start = table.choose(settings.inventory_from_field, "inventory_from_field", *usual)
    end = table.choose(settings.inventory_to_field, "inventory_to_field", *usual_names.TO)
    if settings.inventory_from_field or (start and end):
        return table, Span(str(start), end, settings.unit)
    others = table.without(table.require_each(settings.fields))
    # Km is the default, so only another unit shows that the user has chosen.
    unit = Unit.FROM_DATA if settings.unit is Unit.KILOMETRES else settings.unit
    limits = limits_by_sequence(others, unit)
    if limits and start in (None, limits.start) and end in (None, limits.end):
        monitor.explain(Role.FROM_TO, table.name, limits.fields, limits.evidence)
        start, end = limits.names
        return limits.joined_in(table), Span(start, end, limits.unit)
    if start:
        return table, Span(start, end, settings.unit)
    advice = tr("Choose its chainage ([[inventory_from_field]], [[inventory_to_field]]).")
    found = find_chainage(others, settings.unit, monitor) if end is None else None
    return table, found or Span(table.require("from_km", advice), end, settings.unit)


def find_chainage(table: Table, unit: Unit, monitor: Monitor) -> Span | None:
    """The only column that could be a chainage, in its heading's unit unless one was chosen."""
    names = named_columns(table)
    if len(names) != 1:
        return None
    if unit in (Unit.KILOMETRES, Unit.FROM_DATA):
        unit = unit_of_heading(names[0]) or Unit.KILOMETRES
    evidence = tr("by its name and values, in {unit}").format(unit=unit.word)
    monitor.explain(Role.CHAINAGE, table.name, names, evidence)
    return Span(names[0], None, unit)


def year_columns(table: Table) -> list[str]:
    """Those that hold a year in every row, and not always the same one."""
    found = []
    for name in nominated(table, YEAR_WORDS, _OTHER_YEARS):
        column = table.frame[name]
        if column.dtype.kind in "iuf" and column.isin(range(1950, 2100)).all():
            found += [name] * (column.nunique() > 1)
    return found
