"""Turning traffic counts into AADT."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from .. import parameters as p
from .. import site_parameters
from ..algorithm import Algorithm
from ..parameters.crashes import date_order_parameter

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from ...core.layer import Layer
    from ...core.traffic.counts import CountSource
    from ...core.traffic.sites import Placement
    from ..run import Run

_NEAREST, _INTERPOLATE, _NO_SPREAD = range(3)
_FACTORS = ("seasonal_factor", "season_factor")
# Numbers in these fields are known not to be vehicles.
_PLACES = "site station id fid km chainage route road latitude longitude lat lon x y year month"


class EstimateAadt(Algorithm):
    def displayName(self) -> str:
        return tr("Estimate AADT from counts")

    def help_text(self) -> str:
        return tr(
            "Turns hourly or daily traffic counts into annual average daily traffic (AADT) at each "
            "count station, and can spread it along the routes.\n\n"
            "The counts may have a field for each class of vehicle, a row for each, or only a "
            "total. Missing hours are filled in from the days counted in full. The mean day is "
            "then multiplied by the seasonal factor.\n\n"
            "'aadt' is in motor vehicles, both directions together, as crash models need. "
            "Passenger-car units are kept apart, in 'aadt_pcu'. The log says which classes were "
            "taken as heavy, and their units."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Traffic counts"), tr("A table, a spreadsheet or points.")),
            site_parameters.site_parameter(),
            p.field(
                "COUNT_FIELDS",
                tr("Vehicles counted"),
                tr(
                    "A field for each class, a field for each hour, or one total. If empty, those "
                    "named like 'cars', 'buses' and 'trucks', like 07:00, or like 'count'."
                ),
                multiple=True,
            ),
            p.field(
                "DATE_FIELD",
                tr("Day"),
                tr(
                    "A date, a date and time, or a label such as Monday. If empty, 'date' or 'day'."
                ),
            ),
            p.field(
                "HOUR_FIELD",
                tr("Time of day"),
                tr(
                    "The start of each period, such as 7, 07:15 or 07:00-08:00. If empty, 'hour' "
                    "or 'time'; with none, each row is a whole day."
                ),
            ),
            p.number(
                "SEASONAL_FACTOR",
                tr("Seasonal factor"),
                tr(
                    "The mean day is multiplied by this: above 1 for counts made in a quiet "
                    "season. If empty, 1."
                ),
                minimum=0.1,
                maximum=10,
            ),
            *site_parameters.place_parameters(),
            p.choice(
                "SPREAD",
                tr("Sections with no station"),
                tr("A section with stations on it takes their mean. This is for the others."),
                [
                    tr("Take the nearest station on the route"),
                    tr("Interpolate between stations"),
                    tr("Leave as they are"),
                ],
            ),
            *p.advanced(
                p.number(
                    "REACH",
                    tr("Reach of a station (km)"),
                    tr("How far along its route a station is used. If empty, to the route's ends."),
                    minimum=0,
                ),
                p.field(
                    "CLASS_FIELD",
                    tr("Class of vehicle"),
                    tr("For a table with a row a class. If empty, 'class' or 'vehicle_type'."),
                ),
                p.field(
                    "DIRECTION_FIELDS",
                    tr("Direction and lane"),
                    tr("These are estimated apart and added. If empty, 'direction' and 'lane'."),
                    multiple=True,
                ),
                p.field(
                    "FACTOR_FIELD",
                    tr("Seasonal factor field"),
                    tr("Used in the rows where it is filled. If empty, 'seasonal_factor'."),
                ),
                p.number(
                    "DAY_SHARE",
                    tr("Share of the day's traffic in the hours counted"),
                    tr(
                        "Such as 0.75, for stations never counted round the clock. With daily "
                        "counts it applies to every row."
                    ),
                    minimum=0.01,
                    maximum=1,
                ),
                p.text(
                    "HEAVY",
                    tr("Heavy classes"),
                    tr("Their names, separated by commas. If empty, buses, trucks and trailers."),
                ),
                p.text(
                    "PCU",
                    tr("Passenger-car units"),
                    tr(
                        "Such as: bus=3, truck=2.5. Otherwise a motorcycle is 0.5, a car 1, a van "
                        "or minibus 1.5, a bus or truck 2, and a heavy truck or trailer 2.5."
                    ),
                ),
                date_order_parameter(),
            ),
            p.sink("OUTPUT", tr("Traffic by station"), tr("A row for each count station.")),
            site_parameters.sections_output(tr("Sections with traffic")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_SITES": tr("Count stations")}

    def output_fields(self) -> dict[str, str]:
        return {
            **site_parameters.site_aliases(),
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

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.traffic.aadt import estimate_aadt
        from ...core.traffic.counts import read_counts
        from ...core.traffic.vehicles import classify

        layer, sites = site_parameters.read_sites(run)
        source = _source(run, layer)
        counts = read_counts(
            layer, sites, source, _factors(run, layer), run.monitor.stage(0.3, 0.5)
        )
        kinds = classify(counts.classes, run.text("HEAVY"), run.text("PCU"))
        day_share = run.optional_number("DAY_SHARE")
        stations = estimate_aadt(counts, kinds, sites, day_share, run.monitor.stage(0.5, 0.7))
        if placed := site_parameters.read_placement(run, sites):
            sections, placement = placed
            sites = placement.sites
            run.write("OUTPUT_SECTIONS", _spread(run, sections, placement, stations))
        site_parameters.write_sites(run, layer, sites, stations)
        return {"N_SITES": len(sites)}


def _source(run: Run, layer: Layer) -> CountSource:
    from ...core.tables.dates import DateOrder
    from ...core.traffic.counts import CountSource

    streams = run.fields("DIRECTION_FIELDS", layer)
    if not streams:
        usual = (layer.guess("direction", "dir", "sentido"), layer.guess("lane"))
        streams = [name for name in usual if name]
    kinds = ("class", "vehicle_class", "vehicle_type", "veh_class", "vehicle", "category")
    vehicle_class = run.field("CLASS_FIELD", layer, *kinds)
    date = run.field("DATE_FIELD", layer, "date", "count_date", "datetime", "timestamp", "day")
    hour = run.field("HOUR_FIELD", layer, "hour", "time", "start_time", "period", "start")
    counts = run.fields("COUNT_FIELDS", layer)
    if not counts:
        named = (
            "SITE_FIELD",
            "ROUTE_FIELD",
            "CHAINAGE_FIELD",
            "X_FIELD",
            "Y_FIELD",
            "FACTOR_FIELD",
        )
        taken = {vehicle_class, date, hour, *streams, *(layer.find(run.text(n)) for n in named)}
        taken |= {layer.guess(name) for name in (*_PLACES.split(), *_FACTORS)}
        counts = _usual_counts(run, layer, [name for name in layer.frame if name not in taken])
    if len(counts) > 1 and vehicle_class and not run.has("CLASS_FIELD") and not _are_hours(counts):
        vehicle_class = None
    order = DateOrder(run.choice("DATE_ORDER"))
    return CountSource(counts, vehicle_class, date, hour, streams, order)


def _are_hours(names: list[str]) -> bool:
    from ...core.traffic.periods import is_hour

    return all(map(is_hour, names))


def _usual_counts(run: Run, layer: Layer, free: list[str]) -> list[str]:
    from ...core.traffic.periods import is_hour
    from ...core.traffic.vehicles import UNKNOWN, is_total, kind_of

    hours = [name for name in free if is_hour(name)]
    classes = [name for name in free if kind_of(name) is not UNKNOWN]
    classes = [name for name in classes if "total" not in name.lower()] or classes
    totals = [name for name in free if is_total(name)][:1]
    counts = hours if len(hours) > 1 else classes + totals
    if not counts:
        raise BlackspotError(
            tr(
                "Choose the fields of '{table}' that count vehicles (COUNT_FIELDS): {fields}."
            ).format(table=layer.name, fields=listing(layer.frame.columns, 30))
        )
    run.monitor.info(tr("Vehicles are counted in: {names}.").format(names=listing(counts, 30)))
    others = [name for name in free if name not in counts and layer.frame[name].dtype.kind in "iuf"]
    if others and not totals:
        run.monitor.warn(
            tr(
                "These fields were not taken as vehicles: {names}. If they are, choose all the "
                "classes in COUNT_FIELDS."
            ).format(names=listing(others, 30))
        )
    return counts


def _factors(run: Run, layer: Layer) -> np.ndarray:
    import numpy as np

    given = run.optional_number("SEASONAL_FACTOR")
    field = run.field("FACTOR_FIELD", layer, *(() if given else _FACTORS))
    if field is None:
        if given is None:
            run.monitor.warn(
                tr(
                    "No seasonal factor was given, so the days counted "
                    "are taken as typical of the year."
                )
            )
        return np.full(len(layer), given or 1.0)
    factors = layer.numbers(field)
    factors = np.where(np.isnan(factors), given or np.nan, factors)
    layer.refuse(
        field,
        ~((factors >= 0.1) & (factors <= 10)),
        tr("is not a seasonal factor"),
        tr("Give one from 0.1 to 10 in every row, or SEASONAL_FACTOR for the blank ones."),
    )
    return factors


def _spread(run: Run, sections: Layer, placement: Placement, stations: pd.DataFrame) -> Layer:
    """The sections with the stations' traffic. One out of their reach keeps what it came with."""
    import numpy as np

    from ...core.traffic.aadt import spread_aadt

    how, reach_km = run.choice("SPREAD"), run.optional_number("REACH")
    reach_km = 0 if how == _NO_SPREAD else np.inf if reach_km is None else reach_km
    links = placement.nearest(stations["aadt"].notna().to_numpy(), reach_km, how == _INTERPOLATE)
    fields = spread_aadt(stations, links, len(sections))
    bare = fields["aadt"].isna().to_numpy()
    own = bare
    if earlier_run := sections.find("count_site"):
        own = bare & sections.frame[earlier_run].isna().to_numpy()
    for name in fields:
        if own.any() and sections.find(name):
            fields[name] = np.where(own, sections.numbers(name), fields[name])
    fields["count_site"], fields["count_km"] = placement.sources(links)
    empty = fields["aadt"].isna().sum()
    (run.monitor.warn if empty else run.monitor.info)(
        tr(
            "Sections with AADT from the counts: {given:,}. Keeping their own: {kept:,}. "
            "With none: {empty:,}."
        ).format(given=(~bare).sum(), kept=bare.sum() - empty, empty=empty)
    )
    return sections.with_fields(fields)
