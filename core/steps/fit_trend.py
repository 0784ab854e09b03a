"""Fitting a curve to two fields of any table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import ratio
from ..checks.quantities import ANYTHING
from ..checks.values import read_values
from ..choices import AsRate, CurveKind
from ..errors import BlackspotError
from ..i18n import tr
from ..layer import Layer
from ..models.trends.benchmarks import Benchmarks, benchmark_deaths
from ..models.trends.columns import million_vehicle_km, read_axis
from ..models.trends.fitting import TrendOptions
from ..models.trends.study import Observations, TrendStudy, study_trend
from ..monitor import Monitor
from ..reports.page import Page
from ..reports.trend_report import trend_report

_OPTIONAL_FIELDS = ("smeed", "jacobs", "refit", "refit_lo", "refit_hi")


@dataclass(frozen=True)
class Trending:
    """The population is in units of 1,000 to the power `population_unit`."""

    x_field: str
    y_field: str
    options: TrendOptions = TrendOptions()
    rate: AsRate = AsRate.NONE
    weight_field: str = ""
    time_field: str = ""
    group_width: float | None = None
    forecast_to: float | None = None
    vehicles_field: str = ""
    population_field: str = ""
    population_unit: int = 0


@dataclass(frozen=True, eq=False)
class FittedTrend:
    rows: Layer
    study: TrendStudy
    benchmarks: Benchmarks | None
    report: Callable[[], Page]


def fit_trend(
    layer: Layer, settings: Trending, monitor: Monitor, needs_benchmarks: bool = False
) -> FittedTrend:
    options = settings.options
    if options.kind == CurveKind.LOGISTIC and options.ceiling is not None and options.ceiling <= 0:
        text = tr("[[ceiling]] must be above zero. Leave it empty to have it estimated.")
        raise BlackspotError(text)
    observed = _observations(layer, settings, monitor)
    study = study_trend(observed, options, monitor, settings.group_width, settings.forecast_to)
    monitor.info(study.equation())
    rows, benchmarks = study.rows, None
    if settings.rate is not AsRate.NONE:
        rows = rows.assign(rate_mvkm=observed.y)
    if needs_benchmarks or settings.vehicles_field or settings.population_field:
        benchmarks = _benchmarks(layer, observed.y, settings, monitor)
        rows = rows.join(benchmarks.deaths)
    stale = _OPTIONAL_FIELDS if "fitted" in layer.frame else ()
    report = partial(trend_report, study, benchmarks, f"{options.kind.label} · {layer.name}")
    return FittedTrend(layer.with_fields(rows, stale), study, benchmarks, report)


def _observations(layer: Layer, settings: Trending, monitor: Monitor) -> Observations:
    x_name, y_name = layer.require(settings.x_field), layer.require(settings.y_field)
    is_daily = settings.options.kind == CurveKind.HARMONIC and settings.options.period == 24
    x, y = (
        read_axis(layer, x_name, monitor, is_daily),
        read_values(layer, y_name, monitor, ANYTHING),
    )
    weight = layer.amounts(settings.weight_field) if settings.weight_field else None
    if settings.rate is not AsRate.NONE:
        exposure = million_vehicle_km(layer.sections())
        y, y_name = ratio(y, exposure), tr("{name} per million vehicle-km").format(name=y_name)
        if weight is None and settings.rate is AsRate.WEIGHTED:
            weight = exposure
    time = read_axis(layer, settings.time_field, monitor, is_daily) if settings.time_field else None
    return Observations(x_name, y_name, x, y, weight, time)


def _benchmarks(
    layer: Layer, deaths: np.ndarray, settings: Trending, monitor: Monitor
) -> Benchmarks:
    names = [settings.vehicles_field, settings.population_field]
    if not all(names):
        text = tr("The benchmarks need both [[vehicles_field]] and [[population_field]].")
        raise BlackspotError(text)
    vehicles, population = (layer.amounts(name) for name in names)
    population = population * 1000.0**settings.population_unit
    layer.refuse(
        layer.require(names[1]),
        vehicles > 3 * population,
        tr("is far below the number of vehicles"),
        tr("If the population is in thousands or millions, say so in [[population_unit]]."),
    )
    vehicles = np.where(vehicles > 0, vehicles, np.nan)
    return benchmark_deaths(deaths, vehicles, population, monitor, settings.options.confidence_pct)
