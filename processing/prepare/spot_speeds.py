"""Summing up spot speed surveys."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from ...core.units import KM_PER_MILE
from .. import parameters as p
from .. import site_parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    import numpy as np

    from ...core.layer import Layer
    from ...core.traffic.speeds import SpeedSource
    from ..run import Run

_SPEEDS = ("speed", "speed_kmh", "speed_kph", "spot_speed", "spot_speed_kmh", "kmh", "speed_mph")
_LABELS = ("speed_class", "speed_range", "speed_bin", "velocidade", "velocidad", "vitesse")
_TIMES = ("seconds", "time_s", "time_sec", "time_seconds", "secs", "travel_time", "time")
_COUNTS = ("count", "vehicles", "frequency", "freq", "n", "n_vehicles", "no_of_vehicles")


class SpotSpeeds(Algorithm):
    def displayName(self) -> str:
        return tr("Summarise spot speeds")

    def help_text(self) -> str:
        return tr(
            "Gives each survey site's mean speed, standard deviation and 15th, 50th and 85th "
            "percentiles, in km/h, and can attach them to sections.\n\n"
            "The table may hold a speed for each vehicle, a stopwatch time over a base length, or "
            "counts by speed class: either a row for each class, or a field for each, named like "
            "40-50. A site with fewer than 25 vehicles gets a warning.\n\n"
            "A section takes all the vehicles of the sites that lie on it. For operating speeds, "
            "survey only vehicles that are not held up by the one in front."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Speed survey"), tr("A table, a spreadsheet or points.")),
            site_parameters.site_parameter(),
            p.field(
                "SPEED_FIELD",
                tr("Speed, or speed class"),
                tr("A speed, or a class such as 40-50, <30 or 120+. If empty, 'speed'."),
            ),
            p.field(
                "COUNT_FIELD",
                tr("Vehicles in the row"),
                tr("If empty, a field such as 'count' or 'vehicles'; else a row is one vehicle."),
            ),
            p.field(
                "TIME_FIELD",
                tr("Stopwatch time (s)"),
                tr("Seconds taken to cross the base length, in place of a speed."),
            ),
            p.number(
                "BASE_LENGTH",
                tr("Base length (m)"),
                tr("The distance over which the vehicles were timed."),
                minimum=0.1,
                decimals=2,
            ),
            *site_parameters.place_parameters(),
            *p.advanced(
                p.choice(
                    "SPEED_UNIT",
                    tr("Unit of the speeds"),
                    tr("If empty, km/h, unless the field's name says mph. Results are in km/h."),
                    [tr("km/h"), tr("mph")],
                    default=None,
                ),
                p.field(
                    "BASE_FIELD",
                    tr("Base length field (m)"),
                    tr("For a base length that differs from site to site. If empty, 'base_m'."),
                ),
                p.field(
                    "CLASS_FIELDS",
                    tr("Counts, a field for each speed class"),
                    tr("If empty, all fields named like 40-50, <30 or 120+."),
                    multiple=True,
                ),
                p.field(
                    "LOW_FIELD",
                    tr("Speed class from"),
                    tr("For classes given as two numbers. Blank in an open first class."),
                ),
                p.field(
                    "HIGH_FIELD",
                    tr("Speed class to"),
                    tr("For classes given as two numbers. Blank in an open last class."),
                ),
                p.number(
                    "CLASS_WIDTH",
                    tr("Width of the speed classes"),
                    tr("Give it only if the speeds are the middles of classes."),
                    minimum=0,
                    decimals=1,
                ),
                p.number(
                    "REACH",
                    tr("Reach of a site (km)"),
                    tr("A section with no site takes the nearest on its route within this reach."),
                    default=0,
                    minimum=0,
                ),
            ),
            p.sink("OUTPUT", tr("Speeds by site"), tr("A row for each site.")),
            site_parameters.sections_output(tr("Sections with speeds")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {"N_SITES": tr("Sites"), "N_VEHICLES": tr("Vehicles")}

    def output_fields(self) -> dict[str, str]:
        return {
            **site_parameters.site_aliases(),
            "n_speeds": tr("Vehicles timed"),
            "v_mean": tr("Mean speed (km/h)"),
            "v_sd": tr("Standard deviation of speed (km/h)"),
            "v15": tr("15th percentile speed (km/h)"),
            "v50": tr("Median speed (km/h)"),
            "v85": tr("85th percentile speed (km/h)"),
            "speed_site": tr("Speed survey sites used"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.traffic.speeds import read_speeds, report_doubts, summarise, summarise_sections

        layer, sites = site_parameters.read_sites(run)
        speeds = read_speeds(layer, sites, _source(run, layer), run.monitor)
        summary = summarise(speeds, "site", len(sites), run.monitor.stage(0.3, 0.6))
        report_doubts(summary, speeds, sites, run.monitor)
        if placed := site_parameters.read_placement(run, sites):
            sections, placement = placed
            sites = placement.sites
            links = placement.nearest(summary["v_mean"].notna().to_numpy(), run.number("REACH"))
            fields = summarise_sections(speeds, links, len(sections), run.monitor.stage(0.7, 1))
            fields["speed_site"] = placement.sources(links)[0]
            run.monitor.info(
                tr("{given:,} of {all:,} sections have speeds.").format(
                    given=fields["v_mean"].count(), all=len(sections)
                )
            )
            run.write("OUTPUT_SECTIONS", sections.with_fields(fields))
        site_parameters.write_sites(run, layer, sites, summary)
        return {"N_SITES": len(sites), "N_VEHICLES": summary["n_speeds"].sum()}


def _source(run: Run, layer: Layer) -> SpeedSource:
    from ...core.traffic.speeds import SpeedSource

    found = _speed_fields(run, layer)
    names = [found.get("speed") or found.get("low") or "", *found.get("classes", ())]
    in_mph = any(re.search(r"(?<![a-z])mph", name.lower()) for name in names)
    if found.get("speed") and layer.frame[found["speed"]].dtype == object:
        in_mph |= "mph" in " ".join(map(str, layer.frame[found["speed"]].head(50))).lower()
    if run.has("SPEED_UNIT"):
        in_mph = run.choice("SPEED_UNIT") == 1
    elif in_mph:
        run.monitor.info(tr("The speeds are marked mph, and are converted to km/h."))
    return SpeedSource(
        **found,
        base_m=_base_length(run, layer) if found.get("time") else None,
        count=None if found.get("classes") else _count_field(run, layer),
        class_width=run.optional_number("CLASS_WIDTH"),
        kmh_per_unit=KM_PER_MILE if in_mph else 1.0,
    )


def _speed_fields(run: Run, layer: Layer) -> dict[str, Any]:
    """The one way in which the table gives speeds: that which the user chose, else a usual one."""
    from ...core.traffic.speed_classes import is_class

    ways = ["SPEED_FIELD", "TIME_FIELD", "CLASS_FIELDS", "LOW_FIELD"]
    if run.has("LOW_FIELD") != run.has("HIGH_FIELD"):
        raise BlackspotError(tr("Give both LOW_FIELD and HIGH_FIELD, or neither."))
    chosen = [way for way in ways if run.has(way)]
    if len(chosen) > 1:
        raise BlackspotError(tr("Give only one of {names}.").format(names=listing(chosen)))
    if not chosen and (run.has("BASE_LENGTH") or run.has("BASE_FIELD")):
        chosen = ["TIME_FIELD"]
    for way in chosen or ["CLASS_FIELDS", "SPEED_FIELD", "LOW_FIELD", "TIME_FIELD"]:
        if way == "CLASS_FIELDS":
            named = [name for name in layer.frame if is_class(name)]
            if classes := run.fields(way, layer) or (named if len(named) > 2 else []):
                run.monitor.info(tr("Speed classes: {names}.").format(names=listing(classes, 30)))
                return {"classes": classes}
        elif way == "LOW_FIELD":
            low = run.field(way, layer, "speed_from", "from_kmh", "from", "lower", "low")
            high = run.field("HIGH_FIELD", layer, "speed_to", "to_kmh", "to", "upper", "high")
            if low and high:
                return {"low": low, "high": high}
        elif way == "SPEED_FIELD" and (speed := run.field(way, layer, *_SPEEDS, *_LABELS)):
            return {"speed": speed}
        elif way == "TIME_FIELD" and (time := run.field(way, layer, *_TIMES)):
            return {"time": time}
    raise BlackspotError(
        tr(
            "No speeds or times were found in '{table}'. Its fields are: {fields}. Choose "
            "SPEED_FIELD, TIME_FIELD or CLASS_FIELDS."
        ).format(table=layer.name, fields=listing(layer.frame.columns, 30))
    )


def _count_field(run: Run, layer: Layer) -> str | None:
    """A field called 'n' that runs 1, 2, 3 numbers the vehicles, and does not count them."""
    usual = layer.guess(*_COUNTS)
    column = layer.frame[usual] if usual else None
    is_serial = (
        column is not None and column.dtype.kind in "iuf" and (column.diff() == 1).mean() > 0.7
    )
    return run.field("COUNT_FIELD", layer, *(() if is_serial else _COUNTS))


def _base_length(run: Run, layer: Layer) -> float | np.ndarray | None:
    """From the field where there is one, with BASE_LENGTH in its blanks."""
    import numpy as np

    given = run.optional_number("BASE_LENGTH")
    usual = () if given else ("base_m", "base_length", "base_length_m")
    field = run.field("BASE_FIELD", layer, *usual)
    if field is None:
        return given
    metres = layer.numbers(field)
    metres = np.where(np.isnan(metres), given or np.nan, metres)
    layer.refuse(field, ~(metres > 0), tr("is not a length"), tr("Give the base length in metres."))
    return metres
