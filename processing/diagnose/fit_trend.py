"""Fitting a curve to two fields of any table."""

from __future__ import annotations

from ...core.choices import AsRate, CurveKind
from ...core.i18n import tr
from .. import parameters as p
from ..algorithm import Algorithm, Numbers, Run


class FitTrend(Algorithm):
    title = tr("Fit a trend")
    help_text = tr(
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
    renamed = {"kind": "CURVE", "confidence_pct": "CONFIDENCE"}
    number_outputs = {
        "SLOPE": tr("Slope of observed on predicted"),
        "INTERCEPT": tr("Intercept of observed on predicted"),
        "R": tr("Correlation of observed and predicted"),
        "R2": tr("r² of observed on predicted"),
        "S": tr("Scatter of observed on predicted"),
        "T_ORIGIN": tr("The X at which t is 0"),
    }
    output_fields = {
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

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("INPUT", tr("Table")).help("Any table or layer."),
            p.field("X_FIELD", tr("X (year, hour or road feature)"), optional=False).help(
                "Numbers. Dates are read as years with a fraction, and clock times as hours."
            ),
            p.field("Y_FIELD", tr("Y"), optional=False).help(
                "The count, share or rate to explain."
            ),
            p.choice("CURVE", tr("Curve"), CurveKind.labels()).help(
                "Logistic suits growth that levels off, and harmonic a cycle such as the day."
            ),
            p.number("CEILING", tr("Ceiling (logistic)"), decimals=6).help(
                "The level that Y approaches. If empty, it is estimated."
            ),
            p.number(
                "SMOOTHING", tr("Points in the moving average"), default=1, minimum=0, decimals=0
            ).help("0 or 1 for none. Agoki used 5 for years and 3 for hours."),
            p.number(
                "DEGREE",
                tr("Degree (polynomial) or number of harmonics"),
                minimum=1,
                maximum=24,
                decimals=0,
            ).help("If empty, degree 2 or 3 harmonics."),
            p.number("FORECAST_TO", tr("Forecast to")).help(
                "The last X to forecast, such as 2035."
            ),
            *p.advanced(*_fitting_parameters(), *_benchmark_parameters()),
            p.sink("OUTPUT", tr("Fitted trend")).help("The rows, with the curve's value and band."),
            p.sink("COEFFICIENTS", tr("Trend coefficients"), optional=True).help("One row a term."),
            p.report().help("The equation, its charts, its test and the forecast."),
            p.extra_sink("FORECAST", tr("Forecast")).help(
                "Each step up to FORECAST_TO, with its band."
            ),
            p.extra_sink("POINTS", tr("Fitted points")).help(
                "The rows or groups that were fitted."
            ),
            p.extra_sink("DIFFERENCES", tr("Finite differences")).help("To choose a degree by."),
            p.extra_sink("TURNS", tr("Turning points")).help("The curve's peaks and troughs."),
            p.extra_sink("BENCHMARKS", tr("Benchmarks")).help(
                "Each formula for deaths, and its test."
            ),
        ]

    def execute(self, run: Run) -> Numbers:
        from ...core.steps.fit_trend import Trending, fit_trend

        settings = run.settings(Trending)
        found = fit_trend(run.read("INPUT"), settings, run.monitor, run.wants("BENCHMARKS"))
        study, test = found.study, found.study.agreement
        if found.benchmarks is not None:
            run.write("BENCHMARKS", found.benchmarks.formulas)
        run.write("OUTPUT", found.rows)
        run.write("COEFFICIENTS", study.trend.coefficients())
        run.write("FORECAST", study.forecast)
        run.write("POINTS", study.points)
        run.write("DIFFERENCES", study.differences)
        run.write("TURNS", study.trend.turning_points().astype({"outside": int}))
        run.write_report(found.report)
        numbers = {"SLOPE": test.slope, "INTERCEPT": test.intercept, "R": test.r, "R2": test.r2}
        return {**numbers, "S": test.s, "T_ORIGIN": study.trend.origin}


def _fitting_parameters() -> list[p.Parameter]:
    return [
        p.number("PERIOD", tr("Period (harmonic)"), default=24, minimum=0.001).help(
            "The length of one cycle in X: 24 for hours, 12 for months."
        ),
        p.choice("RATE", tr("Turn Y into a crash rate"), AsRate.labels()).help(
            "For sections: Y is a count, and 'aadt', 'length_km' and 'years' give the traffic."
        ),
        p.field("WEIGHT_FIELD", tr("Weight")).help(
            "The exposure behind each Y, so that a rate from little traffic counts for less."
        ),
        p.number("GROUP_WIDTH", tr("Group X in classes of"), minimum=0).help(
            "The curve is fitted to the classes' means. 0 groups equal values of X."
        ),
        p.field("TIME_FIELD", tr("Smooth along")).help(
            "The year, where X is something else such as motorisation. If empty, X."
        ),
        p.number("ORIGIN", tr("The X at which t is 0")).help(
            "If empty, 0, or for calendar years the first year with a Y. Unsmoothed "
            "logarithmic and power curves take the year before it, so that t starts at 1."
        ),
        p.number("FIT_UNTIL", tr("Fit up to")).help(
            "The last X (or time) to fit. Later rows are only predicted."
        ),
        p.number(
            "CONFIDENCE", tr("Band, per cent"), default=95, minimum=50, maximum=99.9, decimals=1
        ).help("The share of new observations that the band should hold."),
    ]


def _benchmark_parameters() -> list[p.Parameter]:
    return [
        p.field("VEHICLES_FIELD", tr("Vehicles")).help("Registered vehicles, where Y is deaths."),
        p.field("POPULATION_FIELD", tr("Population")).help("The population, where Y is deaths."),
        p.choice(
            "POPULATION_UNIT",
            tr("Population is in"),
            [tr("Persons"), tr("Thousands"), tr("Millions")],
        ).help("The formulas need plain counts, so the population is multiplied out."),
    ]
