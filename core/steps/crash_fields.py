"""Finding the id, date and severity in a crash table, for every step that reads one."""

from __future__ import annotations

from ..crashes.records import CrashFields
from ..layer import Layer
from ..reading.dates import find_dating
from ..settings import Records
from ..tables import usual_names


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
        dating=find_dating(layer, settings, need_day),
        severity=layer.choose(settings.severity_field, "severity_field", *usual_severity),
        severity_map=settings.severity_map,
        killed=killed,
        serious=serious,
        slight=slight,
        injured=injured,
    )
