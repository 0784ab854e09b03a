"""Rating each tangent and curve as good, fair or poor."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError, listing
from ...core.i18n import tr
from ...core.tables import usual_names
from .. import parameters as p
from ..algorithm import Algorithm

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from ...core.layer import Layer
    from ...core.routes.sections import Sections
    from ..run import Run

_SLOWEST, _FASTEST, _STEEPEST_BANK = 10, 200, 0.2
_BUSIEST_TWO_LANE = 20_000
_CRASH_FIELDS = ("ns_v85_vd", "ns_dv85", "ns_df_r", "ns_crr", "ns_unfam", "ns_fam")


class DesignConsistency(Algorithm):
    def displayName(self) -> str:
        return tr("Rate design consistency")

    def help_text(self) -> str:
        return tr(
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

    def parameters(self) -> list[p.Parameter]:
        def rate(name: str, label: str) -> p.Parameter:
            return p.number(name, label, tr("On tangents between curves."), 0.85, 0.1, 5, 2)

        return [
            p.source("INPUT", tr("Tangents and curves"), tr("From Detect curves, or a table.")),
            p.number(
                "DESIGN_SPEED",
                tr("Design speed (km/h)"),
                tr("For the whole road, or for the rows where its field is empty."),
                minimum=_SLOWEST,
                maximum=_FASTEST,
                decimals=1,
            ),
            p.field(
                "DESIGN_SPEED_FIELD",
                tr("Design speed field"),
                tr("For a road whose design speed changes."),
            ),
            p.number(
                "SUPERELEVATION",
                tr("Superelevation (a fraction)"),
                tr("0.06 for 6%. For all curves, or for those whose field is empty."),
                default=0.025,
                minimum=-_STEEPEST_BANK,
                maximum=_STEEPEST_BANK,
            ),
            p.field(
                "SUPERELEVATION_FIELD",
                tr("Superelevation field"),
                tr("A fraction, negative if adverse. If empty, 'superelev'."),
            ),
            p.field(
                "SPEED_FIELD",
                tr("Measured V85 field (km/h)"),
                tr("Where it has a value, that is used. If empty, the result of Spot speeds."),
            ),
            p.field(
                "AADT_FIELD",
                tr("Traffic field (AADT)"),
                tr("In vehicles, for the expected crashes. If empty, 'aadt' or 'adt'."),
            ),
            p.source(
                "SECTIONS",
                tr("Sections to summarise onto"),
                tr("With the same routes and chainage. Consistency can then be a model term."),
                optional=True,
            ),
            *p.advanced(
                p.field(
                    "BACK_SPEED_FIELD",
                    tr("Measured V85 against the chainage"),
                    tr("If empty, the measured speeds hold for both directions."),
                ),
                rate("ACCELERATION", tr("Acceleration (m/s²)")),
                rate("BRAKING", tr("Braking (m/s²)")),
            ),
            p.sink("OUTPUT", tr("Design consistency"), tr("The elements, with their ratings.")),
            p.sink(
                "OUTPUT_SECTIONS",
                tr("Sections with consistency"),
                tr("Each section's worst measures. Made if sections are given."),
                optional=True,
            ),
            p.report(tr("The poor curves with their reasons, and the speed profile.")),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "N_GOOD": tr("Good curves"),
            "N_FAIR": tr("Fair curves"),
            "N_POOR": tr("Poor curves"),
        }

    def output_fields(self) -> dict[str, str]:
        crashes = tr("Crashes in 5 years, from {measure}")
        measures = ("v85_vd", "dv85", "df_r", "crr", "vd_unfam", "vd_fam")
        return {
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
            **{name: crashes.format(measure=m) for name, m in zip(_CRASH_FIELDS, measures)},
        }

    def execute(self, run: Run) -> dict[str, Any]:
        import pandas as pd

        from ...core.alignment import consistency, sequence
        from ...core.alignment.on_sections import summarise_consistency
        from ...core.alignment.speed_profile import Driving
        from ...core.reports.consistency_report import consistency_report
        from ...core.reports.ranked import column
        from ..styles.alignment import style_ratings

        layer, monitor = run.read("INPUT"), run.monitor
        elements, radius_m = layer.sections(), sequence.read_radii(layer)
        road = consistency.Road(
            elements.route,
            radius_m,
            _design_speed(run, layer),
            _banking(run, layer),
            _measured(run, layer),
        )
        driving = Driving(run.number("ACCELERATION"), run.number("BRAKING"))
        measures = consistency.rate_elements(
            road, sequence.in_order(elements, radius_m, monitor), driving
        )
        is_unsure = column(layer.frame, "radius_ok") == 0
        measures["curve_rank"] = consistency.rank_curves(measures, is_unsure)
        measures = pd.concat([measures, *_crashes(run, layer, elements, measures)], axis=1)
        monitor.progress(0.4)
        rated = layer.with_fields(measures, replacing=_CRASH_FIELDS)
        run.write("OUTPUT", rated, style_ratings)
        if (sections := run.read_optional("SECTIONS")) is not None:
            summary = summarise_consistency(sections.sections(), elements, measures, monitor)
            run.write(
                "OUTPUT_SECTIONS", sections.with_fields(summary, _CRASH_FIELDS), style_ratings
            )
        monitor.progress(0.7)
        if run.wants("REPORT"):
            run.write_report(lambda: consistency_report(rated.sections(), radius_m))
        of_curves = measures["rating"][radius_m < float("inf")]
        return {f"N_{word.upper()}": (of_curves == word).sum() for word in consistency.RATINGS}


def _number_or_field(
    run: Run, layer: Layer, name: str, limits: tuple[float, float], complaint: str, *usual: str
) -> np.ndarray:
    import numpy as np

    field = run.overriding_field(name) or run.field(f"{name}_FIELD", layer, *usual)
    number = None if run.overriding_field(name) else run.optional_number(name)
    values = _checked(layer, field, limits, complaint)
    return np.where(np.isnan(values), np.nan if number is None else number, values)


def _checked(
    layer: Layer, field: str | None, limits: tuple[float, float], complaint: str
) -> np.ndarray:
    import numpy as np

    if field is None:
        return np.full(len(layer), np.nan)
    values = layer.numbers(field)
    layer.refuse(layer.require(field), (values < limits[0]) | (values > limits[1]), complaint)
    return values


def _design_speed(run: Run, layer: Layer) -> np.ndarray:
    import numpy as np

    speed = _number_or_field(
        run, layer, "DESIGN_SPEED", (_SLOWEST, _FASTEST), tr("is no speed in km/h")
    )
    if np.isnan(speed).all():
        raise BlackspotError(tr("Give the design speed (DESIGN_SPEED), or a field that holds it."))
    if np.isnan(speed).any():
        run.monitor.warn(
            tr("Rows {rows} have no design speed, and are rated only by the drop in speed.").format(
                rows=listing(layer.row_id(np.flatnonzero(np.isnan(speed))))
            )
        )
    return speed


def _banking(run: Run, layer: Layer) -> np.ndarray:
    if not run.overriding_field("SUPERELEVATION"):
        text = tr("Curves with no superelevation of their own are taken to have {value:g}.")
        run.monitor.info(text.format(value=run.number("SUPERELEVATION")))
    limits, complaint = (-_STEEPEST_BANK, _STEEPEST_BANK), tr("is not a fraction (6% is 0.06)")
    return _number_or_field(run, layer, "SUPERELEVATION", limits, complaint, "superelev")


def _measured(run: Run, layer: Layer) -> tuple[np.ndarray, np.ndarray]:
    import numpy as np

    limits, complaint = (1, 300), tr("is no speed in km/h")
    is_surveyed = layer.find("n_speeds") is not None
    field = run.field("SPEED_FIELD", layer, *(["v85"] if is_surveyed else []))
    speed = _checked(layer, field, limits, complaint)
    # An earlier run filled `v85` with modelled speeds as well.
    if field == "v85" and (is_surveyed or layer.find("measured")):
        speed = np.where(
            layer.numbers("n_speeds" if is_surveyed else "measured") > 0, speed, np.nan
        )
    if field is not None:
        text = tr("{count:,} elements have a measured speed.")
        run.monitor.info(text.format(count=np.count_nonzero(speed > 0)))
    back = run.field("BACK_SPEED_FIELD", layer)
    return speed, speed if back is None else _checked(layer, back, limits, complaint)


def _crashes(
    run: Run, layer: Layer, elements: Sections, measures: pd.DataFrame
) -> list[pd.DataFrame]:
    from ...core.alignment.consistency import expected_crashes, observed_rates

    field, length_km = run.field("AADT_FIELD", layer, *usual_names.AADT), elements.length_km
    if length_km is None and elements.has_chainage:
        length_km = elements.limits_km[1] - elements.limits_km[0]
    if field is None or length_km is None or layer.frame[field].isna().all():
        run.monitor.info(tr("Without traffic and length, there are no expected crashes."))
        return []
    aadt = layer.amounts(field)
    run.monitor.info(tr("The expected crashes are for a two-lane rural road, and not calibrated."))
    if (aadt > _BUSIEST_TWO_LANE).any() or _shares_chainage(layer, elements):
        run.monitor.warn(
            tr(
                "This looks like a divided or multilane road, at least in part. The speed and "
                "crash models were made for two-lane rural roads."
            )
        )
    found = [expected_crashes(measures, length_km, aadt)]
    if layer.find("crashes") and layer.find("years"):
        found.append(
            observed_rates(layer.amounts("crashes"), layer.amounts("years"), length_km, aadt)
        )
    return found


def _shares_chainage(layer: Layer, elements: Sections) -> bool:
    if not (layer.find("line_id") and elements.has_chainage):
        return False
    low, high = elements.limits_km
    frame = layer.frame[[]].assign(route=elements.route, low=low, high=high, span=high - low)
    routes = frame.groupby("route").agg({"low": "min", "high": "max", "span": "sum"})
    return bool((routes["span"] > 1.2 * (routes["high"] - routes["low"])).any())
