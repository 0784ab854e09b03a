"""Rating each tangent and curve as good, fair or poor."""

from __future__ import annotations

from dataclasses import replace

from ...core.i18n import tr
from ...core.limits import DESIGN_SPEEDS_KMH, SUPERELEVATIONS
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run
from ..parameters.sections import section_fields
from ..styles.alignment import style_ratings


class DesignConsistency(Algorithm):
    title = tr("Rate design consistency")
    help_text = tr(
        "Rates each tangent and curve as good, fair or poor by how much it surprises a "
        "driver. It needs no crash records.\n\n"
        "The criteria are the speed above the design speed, the drop in speed from the "
        "element before, and the side friction left in hand. Both directions are rated, and "
        "each row holds its worse one. Fair calls for warning signs, and poor for redesign.\n\n"
        "Speeds come from the radius, and on a tangent from the room to speed up and to "
        "brake. Measured speeds replace them where given.\n\n"
        "The speed and crash models are for two-lane rural roads, where free speeds are about "
        "95 km/h. On other roads, measure the speeds and disregard the expected crashes."
    )
    number_outputs = {
        "N_GOOD": tr("Good curves"),
        "N_FAIR": tr("Fair curves"),
        "N_POOR": tr("Poor curves"),
    }
    output_fields = {
        "direction": tr("Worse direction"),
        "v85_fwd": tr("V85 with the chainage (km/h)"),
        "v85_back": tr("V85 against the chainage (km/h)"),
        "measured": tr("Speed was measured (1 = yes)"),
        "v85": tr("85th percentile speed (km/h)"),
        "v85_vd": tr("V85 over the design speed (km/h)"),
        "dv85": tr("Drop in V85 (km/h)"),
        "df_r": tr("Side friction margin"),
        "crr": tr("Radius over the route's mean"),
        "vd_unfam": tr("Visual demand, unfamiliar drivers"),
        "vd_fam": tr("Visual demand, familiar drivers"),
        "workload": tr("Workload"),
        "r_v85_vd": tr("Rating: design speed"),
        "r_dv85": tr("Rating: drop in speed"),
        "r_df_r": tr("Rating: side friction"),
        "rating": tr("Worst rating"),
        "reason": tr("Reason"),
        "curve_rank": tr("Curve's rank (1 = worst)"),
        "crash_rate": tr("Crashes per million vehicle-km"),
        "r_rate": tr("Rating: crash rate"),
        "n_poor": tr("Poor curves"),
        "poor_pct": tr("Length rated poor (%)"),
        **{
            name: tr("Crashes in 5 years, from {measure}").format(measure=measure)
            for name, measure in zip(
                ("ns_v85_vd", "ns_dv85", "ns_df_r", "ns_crr", "ns_unfam", "ns_fam"),
                ("v85_vd", "dv85", "df_r", "crr", "vd_unfam", "vd_fam"),
            )
        },
    }

    def parameters(self) -> list[p.Parameter]:
        def rate(name: str, label: str) -> p.Parameter:
            return p.number(name, label, 0.85, 0.1, 5, 2).help("On tangents between curves.")

        return [
            p.source("INPUT", tr("Tangents and curves")).help("From Detect curves, or a table."),
            p.number(
                "DESIGN_SPEED", tr("Design speed (km/h)"), None, *DESIGN_SPEEDS_KMH, decimals=1
            ).help("For the whole road, or for the rows where its field is empty."),
            p.field("DESIGN_SPEED_FIELD", tr("Design speed field")).help(
                "For a road whose design speed changes."
            ),
            p.number(
                "SUPERELEVATION", tr("Superelevation (a fraction)"), 0.025, *SUPERELEVATIONS
            ).help("0.06 for 6%. For all curves, or for those whose field is empty."),
            p.field("SUPERELEVATION_FIELD", tr("Superelevation field")).help(
                "A fraction, negative if adverse. If empty, 'superelev'."
            ),
            p.field("SPEED_FIELD", tr("Measured V85 field (km/h)")).help(
                "Where it has a value, that is used. If empty, the result of Spot speeds."
            ),
            *section_fields("AADT_FIELD"),
            p.source("SECTIONS", tr("Sections to summarise onto"), optional=True).help(
                "With the same routes and chainage. Consistency can then be a model term."
            ),
            *p.advanced(
                p.field("BACK_SPEED_FIELD", tr("Measured V85 against the chainage")).help(
                    "If empty, the measured speeds hold for both directions."
                ),
                rate("ACCELERATION", tr("Acceleration (m/s²)")),
                rate("BRAKING", tr("Braking (m/s²)")),
            ),
            p.sink("OUTPUT", tr("Design consistency")).help("The elements, with their ratings."),
            p.sink("OUTPUT_SECTIONS", tr("Sections with consistency"), optional=True).help(
                "Each section's worst measures. Made if sections are given."
            ),
            p.report().help("The poor curves with their reasons, and the speed profile."),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.design_consistency import Rating, rate_consistency

        settings = run.settings(Rating)
        if field := run.overriding_field("DESIGN_SPEED"):
            settings = replace(settings, design_speed=None, design_speed_field=field)
        if field := run.overriding_field("SUPERELEVATION"):
            settings = replace(settings, superelevation=None, superelevation_field=field)
        elements, sections = run.read("INPUT"), run.read_optional("SECTIONS")
        rated = rate_consistency(elements, sections, settings, run.monitor)
        run.write_result("OUTPUT", rated.elements, style_ratings)
        if rated.sections is not None:
            run.write_result("OUTPUT_SECTIONS", rated.sections, style_ratings)
        run.write_report(rated.report)
        return {f"N_{word.upper()}": rated.curves_rated(word) for word in ("good", "fair", "poor")}
