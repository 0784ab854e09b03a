"""Fitting a curve to two fields of any table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...core.errors import BlackspotError
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ...core.layer import Layer
    from ...core.models.trends.benchmarks import Benchmarks
    from ...core.models.trends.fitting import TrendOptions
    from ...core.models.trends.study import Observations
    from ..run import Run

_AS_IT_IS, _RATE, _WEIGHTED_RATE = range(3)
_OPTIONAL_FIELDS = ("smeed", "jacobs", "refit", "refit_lo", "refit_hi")


class FitTrend(Algorithm):
    def displayName(self) -> str:
        return tr("Fit a trend")

    def help_text(self) -> str:
        return tr(
            "Fits a curve to two fields of any table, tests it and forecasts from it: deaths "
            "over the years, crashes over the hours of the day, or a crash rate against one "
            "feature of the road.\n\n"
            "The curves are written in t. Where X holds calendar years, t counts from the first "
            "year; otherwise t is X. The log and the report give the whole equation.\n\n"
            "With smoothing, the curve is fitted to centred moving averages and judged against "
            "the raw values, as in Agoki (1988). If Y is deaths, name the vehicles and population "
            "fields to compare it with Smeed's and Jacobs and Hutchinson's formulas.\n\n"
            "A curve against one road feature shows an association, not what changing that "
            "feature would do."
        )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Table"), tr("Any table or layer.")),
            p.field(
                "X_FIELD",
                tr("X (year, hour or road feature)"),
                tr("Numbers. Dates are read as years with a fraction, and clock times as hours."),
                optional=False,
            ),
            p.field("Y_FIELD", tr("Y"), tr("The count, share or rate to explain."), optional=False),
            p.choice(
                "CURVE",
                tr("Curve"),
                tr("Logistic suits growth that levels off, and harmonic a cycle such as the day."),
                curve_names(),
            ),
            p.number(
                "CEILING",
                tr("Ceiling (logistic)"),
                tr("The level that Y approaches. If empty, it is estimated."),
                decimals=6,
            ),
            p.number(
                "SMOOTHING",
                tr("Points in the moving average"),
                tr("0 or 1 for none. Agoki used 5 for years and 3 for hours."),
                default=1,
                minimum=0,
                decimals=0,
            ),
            p.number(
                "DEGREE",
                tr("Degree (polynomial) or number of harmonics"),
                tr("If empty, degree 2 or 3 harmonics."),
                minimum=1,
                maximum=24,
                decimals=0,
            ),
            p.number("FORECAST_TO", tr("Forecast to"), tr("The last X to forecast, such as 2035.")),
            *p.advanced(*_fitting_parameters(), *_benchmark_parameters()),
            p.sink("OUTPUT", tr("Fitted trend"), tr("The rows, with the curve's value and band.")),
            p.sink("COEFFICIENTS", tr("Trend coefficients"), tr("One row a term."), optional=True),
            p.report(tr("The equation, its charts, its test and the forecast.")),
            *(
                p.sink(name, label, help, optional=True, by_default=False)
                for name, label, help in (
                    ("FORECAST", tr("Forecast"), tr("Each step up to FORECAST_TO, with its band.")),
                    ("POINTS", tr("Fitted points"), tr("The rows or groups that were fitted.")),
                    ("DIFFERENCES", tr("Finite differences"), tr("To choose a degree by.")),
                    ("TURNS", tr("Turning points"), tr("The curve's peaks and troughs.")),
                    ("BENCHMARKS", tr("Benchmarks"), tr("Each formula for deaths, and its test.")),
                )
            ),
        ]

    def number_outputs(self) -> dict[str, str]:
        return {
            "SLOPE": tr("Slope of observed on predicted"),
            "INTERCEPT": tr("Intercept of observed on predicted"),
            "R": tr("Correlation of observed and predicted"),
            "R2": tr("r² of observed on predicted"),
            "S": tr("Scatter of observed on predicted"),
            "T_ORIGIN": tr("The X at which t is 0"),
        }

    def output_fields(self) -> dict[str, str]:
        return {
            "rate_mvkm": tr("Per million vehicle-km"),
            "smoothed": tr("Moving average"),
            "fitted": tr("Fitted value"),
            "fit_lo": tr("Prediction band, low"),
            "fit_hi": tr("Prediction band, high"),
            "residual": tr("Observed less fitted"),
            "outside": tr("Outside the fitted data (1 = yes)"),
            "smeed": tr("Deaths by Smeed's formula"),
            "jacobs": tr("Deaths by Jacobs and Hutchinson's formula"),
            "refit": tr("Deaths by the refitted formula"),
            "refit_lo": tr("Refitted deaths, low"),
            "refit_hi": tr("Refitted deaths, high"),
            "n_rows": tr("Rows in the group"),
            "diff_#": tr("Difference of order #"),
        }

    def execute(self, run: Run) -> dict[str, Any]:
        from ...core.models.trends.study import study_trend
        from ...core.reports.trend_report import trend_report

        layer, options = run.read("INPUT"), _options(run)
        observed = _observations(run, layer)
        width, until = run.optional_number("GROUP_WIDTH"), run.optional_number("FORECAST_TO")
        study = study_trend(observed, options, run.monitor, width, until)
        run.monitor.info(study.equation())
        rows, benchmarks = study.rows, _benchmarks(run, layer, observed, options.confidence)
        if run.choice("RATE") != _AS_IT_IS:
            rows = rows.assign(rate_mvkm=observed.y)
        if benchmarks is not None:
            rows = rows.join(benchmarks.deaths)
            run.write("BENCHMARKS", benchmarks.formulas)
        stale = _OPTIONAL_FIELDS if "fitted" in layer.frame else ()
        run.write("OUTPUT", layer.with_fields(rows, stale))
        run.write("COEFFICIENTS", study.trend.coefficients())
        run.write("FORECAST", study.forecast)
        run.write("POINTS", study.points)
        run.write("DIFFERENCES", study.differences)
        run.write("TURNS", study.trend.turning_points().astype({"outside": int}))
        if run.wants("REPORT"):
            subtitle = f"{curve_names()[options.kind]} · {layer.name}"
            run.write_report(lambda: trend_report(study, benchmarks, subtitle))
        test = study.agreement
        return {
            "SLOPE": test.slope,
            "INTERCEPT": test.intercept,
            "R": test.r,
            "R2": test.r2,
            "S": test.s,
            "T_ORIGIN": study.trend.origin,
        }


def curve_names() -> list[str]:
    return [
        tr("Logistic"),
        tr("Logarithmic"),
        tr("Polynomial"),
        tr("Harmonic"),
        tr("Power"),
        tr("Exponential"),
    ]


def _fitting_parameters() -> list[p.Parameter]:
    return [
        p.number(
            "PERIOD",
            tr("Period (harmonic)"),
            tr("The length of one cycle in X: 24 for hours, 12 for months."),
            default=24,
            minimum=0.001,
        ),
        p.choice(
            "RATE",
            tr("Turn Y into a crash rate"),
            tr("For sections: Y is a count, and 'aadt', 'length_km' and 'years' give the traffic."),
            [
                tr("No, use Y as it is"),
                tr("Per million vehicle-km, all rows alike"),
                tr("Per million vehicle-km, weighted by vehicle-km"),
            ],
        ),
        p.field(
            "WEIGHT_FIELD",
            tr("Weight"),
            tr("The exposure behind each Y, so that a rate from little traffic counts for less."),
        ),
        p.number(
            "GROUP_WIDTH",
            tr("Group X in classes of"),
            tr("The curve is fitted to the classes' means. 0 groups equal values of X."),
            minimum=0,
        ),
        p.field(
            "TIME_FIELD",
            tr("Smooth along"),
            tr("The year, where X is something else such as motorisation. If empty, X."),
        ),
        p.number(
            "ORIGIN",
            tr("The X at which t is 0"),
            tr(
                "If empty, 0, or for calendar years the first year with a Y. Unsmoothed "
                "logarithmic and power curves take the year before it, so that t starts at 1."
            ),
        ),
        p.number(
            "FIT_UNTIL",
            tr("Fit up to"),
            tr("The last X (or time) to fit. Later rows are only predicted."),
        ),
        p.number(
            "CONFIDENCE",
            tr("Band, per cent"),
            tr("The share of new observations that the band should hold."),
            default=95,
            minimum=50,
            maximum=99.9,
            decimals=1,
        ),
    ]


def _benchmark_parameters() -> list[p.Parameter]:
    return [
        p.field("VEHICLES_FIELD", tr("Vehicles"), tr("Registered vehicles, where Y is deaths.")),
        p.field("POPULATION_FIELD", tr("Population"), tr("The population, where Y is deaths.")),
        p.choice(
            "POPULATION_UNIT",
            tr("Population is in"),
            tr("The formulas need plain counts, so the population is multiplied out."),
            [tr("Persons"), tr("Thousands"), tr("Millions")],
        ),
    ]


def _options(run: Run) -> TrendOptions:
    from ...core.models.trends.curves import CurveKind
    from ...core.models.trends.fitting import TrendOptions

    kind, ceiling = CurveKind(run.choice("CURVE")), run.optional_number("CEILING")
    if kind == CurveKind.LOGISTIC and ceiling is not None and ceiling <= 0:
        raise BlackspotError(tr("CEILING must be above zero. Leave it empty to have it estimated."))
    return TrendOptions(
        kind,
        ceiling,
        run.integer("SMOOTHING"),
        run.integer("DEGREE") if run.has("DEGREE") else None,
        run.number("PERIOD"),
        run.optional_number("ORIGIN"),
        run.optional_number("FIT_UNTIL"),
        run.number("CONFIDENCE") / 100,
    )


def _observations(run: Run, layer: Layer) -> Observations:
    from ...core.arrays import ratio
    from ...core.models.trends.columns import million_vehicle_km, read_axis
    from ...core.models.trends.curves import CurveKind
    from ...core.models.trends.study import Observations

    x_name, y_name = layer.require(run.text("X_FIELD")), layer.require(run.text("Y_FIELD"))
    is_daily = run.choice("CURVE") == CurveKind.HARMONIC and run.number("PERIOD") == 24
    x, y = read_axis(layer, x_name, run.monitor, is_daily), layer.numbers(y_name)
    weight = layer.amounts(run.text("WEIGHT_FIELD")) if run.has("WEIGHT_FIELD") else None
    if run.choice("RATE") != _AS_IT_IS:
        exposure = million_vehicle_km(layer.sections())
        y, y_name = ratio(y, exposure), tr("{name} per million vehicle-km").format(name=y_name)
        if weight is None and run.choice("RATE") == _WEIGHTED_RATE:
            weight = exposure
    time_name = run.text("TIME_FIELD")
    time = read_axis(layer, time_name, run.monitor, is_daily) if time_name else None
    return Observations(x_name, y_name, x, y, weight, time)


def _benchmarks(
    run: Run, layer: Layer, observed: Observations, confidence: float
) -> Benchmarks | None:
    import numpy as np

    from ...core.models.trends.benchmarks import benchmark_deaths

    names = [run.text("VEHICLES_FIELD"), run.text("POPULATION_FIELD")]
    if not any(names) and not run.wants("BENCHMARKS"):
        return None
    if not all(names):
        raise BlackspotError(tr("The benchmarks need both VEHICLES_FIELD and POPULATION_FIELD."))
    vehicles, population = (layer.amounts(name) for name in names)
    population = population * 1000.0 ** run.choice("POPULATION_UNIT")
    layer.refuse(
        layer.require(names[1]),
        vehicles > 3 * population,
        tr("is far below the number of vehicles"),
        tr("If the population is in thousands or millions, say so in POPULATION_UNIT."),
    )
    vehicles = np.where(vehicles > 0, vehicles, np.nan)
    return benchmark_deaths(observed.y, vehicles, population, run.monitor, confidence)
