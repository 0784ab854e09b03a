"""Summing up spot speed surveys."""

from __future__ import annotations

from ...core.choices import SpeedUnit
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters import sites


class SpotSpeeds(Algorithm):
    title = tr("Summarise spot speeds")
    help_text = tr(
        "Gives each survey site's mean speed, standard deviation and 15th, 50th and 85th "
        "percentiles, in km/h, and can attach them to sections.\n\n"
        "The table may hold a speed for each vehicle, a stopwatch time over a base length, or "
        "counts by speed class: either a row for each class, or a field for each, named like "
        "40-50. A site with fewer than 25 vehicles gets a warning.\n\n"
        "A section takes all the vehicles of the sites that lie on it. For operating speeds, "
        "survey only vehicles that are not held up by the one in front."
    )
    number_outputs = {"N_SITES": tr("Sites"), "N_VEHICLES": tr("Vehicles")}
    output_fields = {
        **sites.site_aliases(),
        "n_speeds": tr("Vehicles timed"),
        "v_mean": tr("Mean speed (km/h)"),
        "v_sd": tr("Standard deviation of speed (km/h)"),
        "v15": tr("15th percentile speed (km/h)"),
        "v50": tr("Median speed (km/h)"),
        "v85": tr("85th percentile speed (km/h)"),
        "speed_site": tr("Speed survey sites used"),
    }

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Speed survey")).help("A table, a spreadsheet or points."),
            sites.site_parameter(),
            p.field("SPEED_FIELD", tr("Speed, or speed class")).help(
                "A speed, or a class such as 40-50, <30 or 120+. If empty, 'speed'."
            ),
            p.field("COUNT_FIELD", tr("Vehicles in the row")).help(
                "If empty, a field such as 'count' or 'vehicles'; else a row is one vehicle."
            ),
            p.field("TIME_FIELD", tr("Stopwatch time (s)")).help(
                "Seconds taken to cross the base length, in place of a speed."
            ),
            p.number("BASE_LENGTH", tr("Base length (m)"), minimum=0.1, decimals=2).help(
                "The distance over which the vehicles were timed."
            ),
            *sites.place_parameters(),
            *p.advanced(
                p.choice(
                    "SPEED_UNIT", tr("Unit of the speeds"), SpeedUnit.labels(), default=None
                ).help("If empty, km/h, unless the field's name says mph. Results are in km/h."),
                p.field("BASE_FIELD", tr("Base length field (m)")).help(
                    "For a base length that differs from site to site. If empty, 'base_m'."
                ),
                p.fields("CLASS_FIELDS", tr("Counts, a field for each speed class")).help(
                    "If empty, all fields named like 40-50, <30 or 120+."
                ),
                p.field("LOW_FIELD", tr("Speed class from")).help(
                    "For classes given as two numbers. Blank in an open first class."
                ),
                p.field("HIGH_FIELD", tr("Speed class to")).help(
                    "For classes given as two numbers. Blank in an open last class."
                ),
                p.number(
                    "CLASS_WIDTH", tr("Width of the speed classes"), minimum=0, decimals=1
                ).help("Give it only if the speeds are the middles of classes."),
                p.number("REACH", tr("Reach of a site (km)"), default=0, minimum=0).help(
                    "A section with no site takes the nearest on its route within this reach."
                ),
            ),
            p.sink("OUTPUT", tr("Speeds by site")).help("A row for each site."),
            sites.sections_output(tr("Sections with speeds")),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.spot_speeds import SpeedSurvey, spot_speeds

        survey, sections = run.read("INPUT"), run.read_optional("SECTIONS")
        found = spot_speeds(survey, sections, run.settings(SpeedSurvey), run.monitor)
        sites.write_survey(run, found)
        return {"N_SITES": len(found.sites), "N_VEHICLES": found.sites.frame["n_speeds"].sum()}
