"""Finding what the columns of a crash table say of each crash, for every step that reads one."""

from __future__ import annotations

from dataclasses import replace

from ..choices import Role
from ..crashes.records import CrashFields
from ..crashes.twins import Twinning
from ..i18n import tr
from ..layer import Layer
from ..reading.records.dates import find_dating
from ..reading.records.ids import Heading, find_id, id_headings, person_id, row_serials
from ..reading.records.severity import find_people, find_severity
from ..reading.records.tallies import find_tallies
from ..settings import Records
from ..tables.severity import Precedence


def crash_fields(layer: Layer, settings: Records, need_day: bool = False) -> CrashFields:
    """With `need_day`, dates whose day and month cannot be told apart are an error."""
    dating, located = find_dating(layer, settings, need_day), is_located(layer)
    tallies, has_own_rows = find_tallies(layer, settings, dating, located)
    is_counted = bool(tallies) and not has_own_rows
    no_id = ""
    if is_counted:
        no_id, settings = tr("the rows count crashes"), replace(settings, id_field="")
    elif located:
        no_id = tr("located crashes have one row each")
    people = find_people(layer, settings, taken=[tally.field for tally in tallies])
    counts = [name for names in people.values() for name in names]
    by_severity = [tally.field for tally in tallies if tally.severity is not None]
    severity = layer.find("severity") if located and not settings.severity_field else None
    if severity and Role.SEVERITY not in settings.switch_off:
        layer.monitor.explain(Role.SEVERITY, layer.name, [severity], tr("written by the join"))
    else:
        severity = find_severity(layer, settings, by_severity or counts)
    return CrashFields(
        id=find_id(layer, settings, dating, no_id),
        dating=dating,
        severity=severity,
        severity_map=settings.severity_map,
        killed=people["killed"],
        serious=people["serious"],
        slight=people["slight"],
        injured=people["injured"],
        precedence=_precedence(settings, located),
        tallies=tallies,
        is_counted=is_counted,
        twinning=None if tallies or located else _twinning(layer, settings),
        person_id=person_id(layer),
    )


def is_located(layer: Layer) -> bool:
    """Whether these are the located crashes that a join wrote."""
    return all(layer.find(name) for name in ("located_by", "crash_date", "crash_year"))


def _precedence(settings: Records, located: bool) -> Precedence:
    """What the user chose comes before what was found."""
    chose_counts = any(
        (
            settings.killed_fields,
            settings.serious_fields,
            settings.slight_fields,
            settings.injured_fields,
        )
    )
    if chose_counts:
        return Precedence.WORSE if settings.severity_field else Precedence.COUNTS
    return Precedence.FIELD if settings.severity_field or located else Precedence.WORSE


def _twinning(layer: Layer, settings: Records) -> Twinning:
    ids = [name for name, heading in id_headings(layer).items() if heading < Heading.SOME_ID]
    ids += filter(None, map(layer.find, (settings.id_field, layer.properties.get("crash_id", ""))))
    return Twinning(Role.ID not in settings.switch_off, ids, row_serials(layer))
