"""A role that is not looked for."""

from __future__ import annotations

from ..choices import Role
from ..i18n import tr
from ..monitor import Monitor
from ..tables.table import Table


def settled(role: Role, table: Table, given: str, monitor: Monitor) -> str:
    """A field that the user chose, or none because they switched the role off."""
    field = table.require(given) if given else ""
    evidence = tr("chosen by you") if given else tr("switched off")
    monitor.explain(role, table.name, filter(None, [field]), evidence)
    return field
