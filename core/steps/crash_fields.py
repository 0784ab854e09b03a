"""Finding the id, date and severity in a crash table, for every step that reads one."""

from __future__ import annotations

from ..crashes.records import CrashFields
from ..i18n import tr
from ..layer import Layer
from ..settings import Records
from ..tables import usual_names
from ..tables.cells import folded
from ..tables.zones import time_zone


def crash_fields(layer: Layer, settings: Records, need_day: bool = False) -> CrashFields:
    """With `need_day`, dates whose day and month cannot be told apart are an error."""
    killed, serious, slight, injured = counts = [
        layer.require_each(names)
        for names in (
            settings.killed_fields,
            settings.serious_fields,
            settings.slight_fields,
            settings.injured_fields,
        )
    ]
    usual_severity = () if any(counts) else usual_names.SEVERITY
    return CrashFields(
        id=layer.choose(settings.id_field, "id_field"),
        date=layer.choose(settings.date_field, "date_field", *usual_names.DATE)
        or _only_date(layer, settings),
        date_order=settings.date_order,
        ethiopian=settings.ethiopian,
        need_day=need_day,
        severity=layer.choose(settings.severity_field, "severity_field", *usual_severity),
        severity_map=settings.severity_map,
        killed=killed,
        serious=serious,
        slight=slight,
        injured=injured,
        time_zone=time_zone(settings.time_zone),
    )


def _only_date(layer: Layer, settings: Records) -> str | None:
    """The one field that holds dates and has a word for "date" in its name."""
    names = [
        name
        for name, column in layer.frame.items()
        if column.dtype.kind == "M" and set(folded(name).split()) & set(usual_names.DATE_WORDS)
    ]
    if len(names) != 1 or settings.years:
        return None
    layer.monitor.info(tr("The crashes' dates are read from '{field}'.").format(field=names[0]))
    return names[0]
