"""What a crash table holds, where its crashes are, and what a join gives."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.choices import DateOrder, Locate
from ...core.i18n import tr
from ...core.settings import Places
from .. import parameters as p
from ..styles.points import style_located, style_rejected
from .sections import years

if TYPE_CHECKING:
    from ...core.steps.join_crashes import Join
    from ..run import Run


def crash_parameters() -> list[p.Parameter]:
    return [
        p.source("CRASHES", tr("Crashes")).help(
            "Points, a table, or a CSV, XLSX, ODS or ZIP file."
        ),
        p.more_crashes(),
        p.choice("LOCATE", tr("Locate crashes by"), Locate.labels()).help(
            "With the first choice, coordinates also stand in where a chainage fits nowhere."
        ),
        p.field("CRASH_ROUTE_FIELD", tr("Crashes: route field"), "CRASHES").help(
            "A crash's own route beats the nearest line. If empty, the field that names the "
            "roads' routes."
        ),
        p.field("CHAINAGE_FIELD", tr("Crashes: chainage field"), "CRASHES").help(
            "Written as 12.345, 12+345, km 12+345, PK 12,5 or 012+0.244. If chosen, it comes "
            "before the coordinates. If empty, it is found, and comes after them."
        ),
        p.field("X_FIELD", tr("Crashes: longitude or easting field"), "CRASHES").help(
            "If empty, the layer's points, or else the fields that put the crashes on the roads."
        ),
        p.field("Y_FIELD", tr("Crashes: latitude or northing field"), "CRASHES").help(
            "Degrees may be written with minutes and seconds."
        ),
        p.crs("XY_CRS", tr("Crashes: CRS of those two fields")).help(
            "If empty, WGS 84, the roads' CRS or a local grid, whichever puts the crashes on "
            "the roads."
        ),
        p.setting(Places, "MAX_DISTANCE", tr("Farthest crash from the road (m)"), decimals=1).help(
            "A crash whose coordinates are farther than this from every section is rejected."
        ),
        *record_parameters(),
        years().help("The study period. Needed only if the crashes have no dates."),
        *p.advanced(
            route_map_parameter(),
            p.field("CRASH_DISTRICT_FIELD", tr("Crashes: district field"), "CRASHES").help(
                "For routes whose numbering restarts in each district. If empty, it is found."
            ),
            p.day("FIRST_DATE", tr("First day to count")).help("Earlier crashes are rejected."),
            p.day("LAST_DATE", tr("Last day to count")).help("Later crashes are rejected."),
        ),
    ]


def route_map_parameter() -> p.Parameter:
    return p.text("ROUTE_MAP", tr("Route ids to match")).help(
        "The crashes' id = the roads' id, for ids that are not matched by themselves, such as: "
        "Thika Road=A2; BR-386/RS=BRS-386, RSC-386"
    )


def section_map_parameter() -> p.Parameter:
    """Where crashes name their section, and not a route and a place on it."""
    return p.text("ROUTE_MAP", tr("Section or route ids to match")).help(
        "The crashes' id = the sections' id, where the two differ, such as: Thika Road=A2; 6=A6"
    )


def record_parameters() -> list[p.Parameter]:
    """The date, severity and id of the crashes."""
    return [
        p.field("DATE_FIELD", tr("Crashes: date or year field"), "CRASHES").help(
            "Dates in any usual form, or years. If empty, a field such as 'date' or 'year'."
        ),
        p.field("SEVERITY_FIELD", tr("Crashes: severity field"), "CRASHES").help(
            "Words such as 'fatal' or KABCO letters. Numbers need the severity codes, unless "
            "counts of people show what they mean. If empty, found by its name and values."
        ),
        p.field("ID_FIELD", tr("Crashes: id field"), "CRASHES").help(
            "For a table with a row for each person or vehicle. Rows with one id, date and "
            "place are one crash, at its worst severity. If empty, found by that agreement."
        ),
        *p.advanced(
            p.field("COUNT_FIELD", tr("Crashes: number of crashes field"), "CRASHES").help(
                "For a table in which a row stands for several crashes, or none. If empty, a "
                "field such as 'No. of accidents'."
            ),
            p.text("SEVERITY_MAP", tr("Severity codes")).help(
                "What your codes mean, such as: 1=fatal, 2=serious, 3=slight, 4=damage"
            ),
            p.fields("KILLED_FIELDS", tr("Crashes: number killed"), "CRASHES").help(
                "Severity can come from counts of people. Several fields are added up. If all "
                "four counts are empty, they are found by their names."
            ),
            p.fields("SERIOUS_FIELDS", tr("Crashes: number seriously injured"), "CRASHES").help(
                "A crash with any, and nobody killed, is serious."
            ),
            p.fields("SLIGHT_FIELDS", tr("Crashes: number slightly injured"), "CRASHES").help(
                "A crash with any, and nobody worse off, is slight."
            ),
            p.fields("INJURED_FIELDS", tr("Crashes: number injured"), "CRASHES").help(
                "For a table that does not say how badly. Such crashes count as slight."
            ),
            date_order_parameter(),
            p.flag("ETHIOPIAN", tr("Dates are in the Ethiopian calendar")).help(
                "They are converted, and years and months in the results are Gregorian."
            ),
            p.text("TIME_ZONE", tr("Time zone of the road")).help(
                "Only for times stored in UTC, which are converted to it. Hours ahead of UTC, "
                "such as +3, or a name such as Africa/Nairobi."
            ),
            p.switch_off(),
        ),
    ]


def date_order_parameter() -> p.Parameter:
    return p.choice("DATE_ORDER", tr("Order of dates"), DateOrder.labels()).help(
        "Needed only where the dates do not show it, as when no day is above 12."
    )


def link_parameters() -> list[p.Parameter]:
    """The fields by which crashes that are already located name their sections."""
    return [
        p.field("SECTION_FIELD", tr("Sections: id field")).help(
            "For crashes that you located yourself. If empty, 'seg_id'."
        ),
        p.field("CRASH_SECTION_FIELD", tr("Crashes: section id field"), "CRASHES").help(
            "If empty, the field with the same name as the sections' id."
        ),
        section_map_parameter(),
    ]


def crash_outputs() -> list[p.Parameter]:
    return [
        p.extra_sink("LOCATED", tr("Located crashes")).help(
            "Each matched crash, with its section, chainage, offset and side."
        ),
        # Older QGIS loads layers in the order of their names, so this goes under the sections.
        p.sink("REJECTED", tr("Crashes rejected"), optional=True).help(
            "Each crash that is on no section, with the reason."
        ),
    ]


def write_crashes(run: Run, join: Join) -> None:
    from ...core.reading.files.sources import with_source_rows

    if run.wants("LOCATED"):
        run.write("LOCATED", with_source_rows(join.located()), style_located)
    if run.wants("REJECTED"):
        run.write("REJECTED", with_source_rows(join.rejected()), style_rejected)


def join_numbers(join: Join) -> dict[str, Any]:
    return {
        "N_READ": len(join.crashes),
        "N_MATCHED": join.matched,
        "N_REJECTED": len(join.crashes) - join.matched,
        "YEARS": float(join.period.years),
    }
