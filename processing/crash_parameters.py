"""The parameters that say what is in a crash table, for every algorithm that reads one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.i18n import tr
from ..core.tables import usual_names
from . import parameters as p
from .prepare.import_table import date_order_parameter

if TYPE_CHECKING:
    from ..core.crashes.records import CrashFields
    from ..core.layer import Layer
    from .run import Run


def record_parameters(parent: str = "CRASHES") -> list[p.Parameter]:
    """The date, severity and id of the crashes in the layer parameter `parent`."""

    def count(name: str, label: str, help: str) -> p.Parameter:
        return p.field(name, label, help, parent, multiple=True)

    return [
        p.field(
            "DATE_FIELD",
            tr("Crashes: date or year field"),
            tr("Dates in any usual form, or years. If empty, a field such as 'date' or 'year'."),
            parent,
        ),
        p.field(
            "SEVERITY_FIELD",
            tr("Crashes: severity field"),
            tr(
                "Words such as 'fatal' or KABCO letters; numbers need the severity codes. If "
                "empty, 'severity'."
            ),
            parent,
        ),
        p.field(
            "ID_FIELD",
            tr("Crashes: id field"),
            tr(
                "For a table with a row for each person or vehicle. Rows with one id are one "
                "crash, at its worst severity."
            ),
            parent,
        ),
        *p.advanced(
            p.text(
                "SEVERITY_MAP",
                tr("Severity codes"),
                tr("What your codes mean, such as: 1=fatal, 2=serious, 3=slight, 4=damage"),
            ),
            count(
                "KILLED_FIELDS",
                tr("Crashes: number killed"),
                tr("Severity can come from counts of people. Several fields are added up."),
            ),
            count(
                "SERIOUS_FIELDS",
                tr("Crashes: number seriously injured"),
                tr("A crash with any, and nobody killed, is serious."),
            ),
            count(
                "SLIGHT_FIELDS",
                tr("Crashes: number slightly injured"),
                tr("A crash with any, and nobody worse off, is slight."),
            ),
            count(
                "INJURED_FIELDS",
                tr("Crashes: number injured"),
                tr("For a table that does not say how badly. Such crashes count as slight."),
            ),
            date_order_parameter(),
            p.flag(
                "ETHIOPIAN",
                tr("Dates are in the Ethiopian calendar"),
                tr("They are converted, and years and months in the results are Gregorian."),
            ),
            p.text(
                "TIME_ZONE",
                tr("Time zone of the road"),
                tr(
                    "Only for times stored in UTC, which are converted to it. Hours ahead of UTC, "
                    "such as +3, or a name such as Africa/Nairobi."
                ),
            ),
        ),
    ]


def crash_fields(run: Run, layer: Layer, need_day: bool = False) -> CrashFields:
    """With `need_day`, dates whose day and month cannot be told apart are an error."""
    from ..core.crashes.records import CrashFields
    from ..core.tables.dates import DateOrder
    from ..core.tables.zones import time_zone

    counts = {
        name: run.fields(f"{name.upper()}_FIELDS", layer)
        for name in ("killed", "serious", "slight", "injured")
    }
    usual_severity = () if any(counts.values()) else usual_names.SEVERITY
    return CrashFields(
        id=run.field("ID_FIELD", layer),
        date=run.field("DATE_FIELD", layer, *usual_names.DATE) or _only_date(run, layer),
        date_order=DateOrder(run.choice("DATE_ORDER")),
        ethiopian=run.flag("ETHIOPIAN"),
        need_day=need_day,
        severity=run.field("SEVERITY_FIELD", layer, *usual_severity),
        severity_map=run.text("SEVERITY_MAP"),
        killed=counts["killed"],
        serious=counts["serious"],
        slight=counts["slight"],
        injured=counts["injured"],
        time_zone=time_zone(run.text("TIME_ZONE")),
    )


def _only_date(run: Run, layer: Layer) -> str | None:
    """The one field that holds dates and has a word for "date" in its name."""
    from ..core.tables.cells import folded

    names = [
        name
        for name, column in layer.frame.items()
        if column.dtype.kind == "M" and set(folded(name).split()) & set(usual_names.DATE_WORDS)
    ]
    if len(names) != 1 or run.has("YEARS"):
        return None
    run.monitor.info(tr("The crashes' dates are read from '{field}'.").format(field=names[0]))
    return names[0]


def link_parameters() -> list[p.Parameter]:
    """The fields by which crashes that are already located name their sections."""
    return [
        p.field(
            "SECTION_FIELD",
            tr("Sections: id field"),
            tr("For crashes that you located yourself. If empty, 'seg_id'."),
        ),
        p.field(
            "CRASH_SECTION_FIELD",
            tr("Crashes: section id field"),
            tr("If empty, the field with the same name as the sections' id."),
            "CRASHES",
        ),
    ]
