"""Tabulating crashes, and finding what stands out on the worst sections."""

from __future__ import annotations

from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.crashes import link_parameters, record_parameters
from ..parameters.sections import years
from ..styles.ranking import style_ranking


class CrashProfile(Algorithm):
    title = tr("Profile crashes and find patterns")
    help_text = tr(
        "Counts crashes and casualties by severity against year, month, weekday, hour and "
        "fields of your choice, and finds what kind of crash stands out on each of the worst "
        "sections.\n\n"
        "A crash table alone gives the profile. With the ranked sections and the located "
        "crashes of the join, it adds rates, and writes findings such as '14 of 20 at night, "
        "against 31% elsewhere' in the field 'pattern'. A finding is reported only if chance "
        "is an unlikely cause, allowing for the number of comparisons.\n\n"
        "To profile part of a road, select its sections and tick 'Selected features only'. "
        "They are still compared with all the other crashes."
    )
    number_outputs = {
        "N_READ": tr("Crashes read"),
        "N_CRASHES": tr("Crashes in the profile"),
        "N_PATTERNS": tr("Sections with a pattern"),
    }
    output_fields = {
        "pattern": tr("What stands out"),
        "share_pct": tr("Share, %"),
        "ksi_pct": tr("Fatal or serious, %"),
        "inj_ser": tr("Seriously injured"),
        "inj_slight": tr("Slightly injured"),
        "per_year": tr("Crashes a year"),
        "per_km_yr": tr("Per km and year"),
        "rate_mvkm": tr("Per million vehicle-km"),
        "known": tr("Crashes with the trait known"),
        "others_pct": tr("Share elsewhere, %"),
        "p_adjusted": tr("p, allowing for all comparisons"),
        "stands_out": tr("Stands out (1 = yes)"),
    }

    def parameters(self) -> list[p.Parameter]:
        def hour(name: str, label: str, default: float) -> p.Parameter:
            return p.number(name, label, default, 0, 24, 2).help("In hours: 18.5 is 18:30.")

        return [
            p.source("CRASHES", tr("Crashes")).help("Any crash table, or the located crashes."),
            p.more_crashes(),
            p.source("INPUT", tr("Sections"), optional=True).help(
                "The sections to profile, ranked or not."
            ),
            p.fields("FIELDS", tr("Crashes: fields to tabulate"), "CRASHES").help(
                "Collision type, vehicle, age and so on. If empty, up to eight are chosen."
            ),
            p.field("TIME_FIELD", tr("Crashes: time of day"), "CRASHES").help(
                "If empty, a field such as 'time', or the time in the date."
            ),
            *record_parameters(),
            *p.advanced(
                p.number("TOP", tr("Sections to look for patterns on"), minimum=1, decimals=0).help(
                    "The worst by rank, or else by crashes. If empty, as in the ranking, or 10."
                ),
                hour("NIGHT_FROM", tr("Night begins at"), 18),
                hour("NIGHT_TO", tr("Night ends at"), 6),
                years().help("For the rates. If empty, the sections' period, or the dates'."),
                *link_parameters(),
            ),
            p.sink("OUTPUT", tr("Sections with patterns"), optional=True).help(
                "Made if sections are given."
            ),
            p.sink("PROFILE", tr("Crash profile"), optional=True).help(
                "A row for each class of each trait."
            ),
            p.extra_sink("PATTERNS", tr("Comparisons")).help(
                "Each tested section's classes against the rest of the road."
            ),
            p.report().help("The patterns, and a chart and a table for each trait."),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.crash_profile import Profiling, profile_crashes

        crashes, sections = run.read_crashes(), run.read_optional("INPUT")
        found = profile_crashes(crashes, sections, run.settings(Profiling), run.monitor)
        numbers = {"N_READ": len(found.is_profiled), "N_CRASHES": found.is_profiled.sum()}
        run.write("PROFILE", found.table())
        if patterns := found.patterns:
            style = style_ranking if patterns.sections.find("rank") else None
            run.write_result("OUTPUT", patterns.sections, style)
            run.write("PATTERNS", patterns.comparisons)
            numbers["N_PATTERNS"] = patterns.count
        run.write_report(lambda: found.report(run.monitor.stage(0.6, 1)))
        return numbers
