"""Turning traffic counts into AADT."""

from __future__ import annotations

from ...core.choices import Spread
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters import sites
from ..parameters.crashes import date_order_parameter


class EstimateAadt(Algorithm):
    title = tr("Estimate AADT from counts")
    help_text = tr(
        "Turns hourly or daily traffic counts into annual average daily traffic (AADT) at each "
        "count station, and can spread it along the routes.\n\n"
        "The counts may have a field for each class of vehicle, a row for each, or only a "
        "total. Missing hours are filled in from the days counted in full. The mean day is "
        "then multiplied by the seasonal factor.\n\n"
        "'aadt' is in motor vehicles, both directions together, as crash models need. "
        "Passenger-car units are kept apart, in 'aadt_pcu'. The log says which classes were "
        "taken as heavy, and their units."
    )
    number_outputs = {"N_SITES": tr("Count stations")}
    output_fields = {
        **sites.site_aliases(),
        "n_days": tr("Days with counts"),
        "n_counted": tr("Motor vehicles counted"),
        "adt": tr("Mean day when counted (vehicles)"),
        "season": tr("Seasonal factor"),
        "aadt": tr("AADT (vehicles a day)"),
        "heavy_pct": tr("Heavy vehicles (%)"),
        "aadt_pcu": tr("AADT (passenger-car units a day)"),
        "count_site": tr("Count stations used"),
        "count_km": tr("Distance to the count station (km)"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Traffic counts")).help("A table, a spreadsheet or points."),
            sites.site_parameter(),
            p.fields("COUNT_FIELDS", tr("Vehicles counted")).help(
                "A field for each class, a field for each hour, or one total. If empty, those "
                "named like 'cars', 'buses' and 'trucks', like 07:00, or like 'count'."
            ),
            p.field("DATE_FIELD", tr("Day")).help(
                "A date, a date and time, or a label such as Monday. If empty, 'date' or 'day'."
            ),
            p.field("HOUR_FIELD", tr("Time of day")).help(
                "The start of each period, such as 7, 07:15 or 07:00-08:00. If empty, 'hour' "
                "or 'time'; with none, each row is a whole day."
            ),
            p.number("SEASONAL_FACTOR", tr("Seasonal factor"), minimum=0.1, maximum=10).help(
                "The mean day is multiplied by this: above 1 for counts made in a quiet "
                "season. If empty, 1."
            ),
            *sites.place_parameters(),
            p.choice("SPREAD", tr("Sections with no station"), Spread.labels()).help(
                "A section with stations on it takes their mean. This is for the others."
            ),
            *p.advanced(
                p.number("REACH", tr("Reach of a station (km)"), minimum=0).help(
                    "How far along its route a station is used. If empty, to the route's ends."
                ),
                p.field("CLASS_FIELD", tr("Class of vehicle")).help(
                    "For a table with a row a class. If empty, 'class' or 'vehicle_type'."
                ),
                p.fields("DIRECTION_FIELDS", tr("Direction and lane")).help(
                    "These are estimated apart and added. If empty, 'direction' and 'lane'."
                ),
                p.field("FACTOR_FIELD", tr("Seasonal factor field")).help(
                    "Used in the rows where it is filled. If empty, 'seasonal_factor'."
                ),
                p.number(
                    "DAY_SHARE",
                    tr("Share of the day's traffic in the hours counted"),
                    minimum=0.01,
                    maximum=1,
                ).help(
                    "Such as 0.75, for stations never counted round the clock. With daily "
                    "counts it applies to every row."
                ),
                p.text("HEAVY", tr("Heavy classes")).help(
                    "Their names, separated by commas. If empty, buses, trucks and trailers."
                ),
                p.text("PCU", tr("Passenger-car units")).help(
                    "Such as: bus=3, truck=2.5. Otherwise a motorcycle is 0.5, a car 1, a van "
                    "or minibus 1.5, a bus or truck 2, and a heavy truck or trailer 2.5."
                ),
                date_order_parameter(),
            ),
            p.sink("OUTPUT", tr("Traffic by station")).help("A row for each count station."),
            sites.sections_output(tr("Sections with traffic")),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.estimate_aadt import Counting, estimate_aadt

        counts, sections = run.read("INPUT"), run.read_optional("SECTIONS")
        found = estimate_aadt(counts, sections, run.settings(Counting), run.monitor)
        sites.write_survey(run, found)
        return {"N_SITES": len(found.sites)}
