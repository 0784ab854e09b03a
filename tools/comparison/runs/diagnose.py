"""Runs of the algorithms that diagnose."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ..plan import Result, Run, Saved
from .inputs import (
    COUNTED,
    CRASHES,
    DEM,
    LOCATED,
    PUBLISHED,
    RANKED,
    ROAD,
    SECTIONS,
)


def runs(made_up: Path) -> Iterator[Run]:
    yield from _profiles()
    yield from _alignment(made_up)
    yield from _trends()


def _profiles() -> Iterator[Run]:
    run = partial(Run, "crashprofile")
    yield run("table", CRASHES=CRASHES)
    yield run("ranked", CRASHES=LOCATED, INPUT=RANKED)
    yield run(
        "chosen",
        CRASHES=LOCATED,
        INPUT=COUNTED,
        FIELDS=["collision"],
        TOP=4,
        NIGHT_FROM=19.5,
        NIGHT_TO=5,
    )
    yield run(
        "ahmad",
        CRASHES=PUBLISHED / "ahmad_crash_records.csv",
        TIME_FIELD="time_hhmm",
        KILLED_FIELDS=["killed_count"],
        INJURED_FIELDS=["injured_count"],
    )


def _alignment(made_up: Path) -> Iterator[Run]:
    run = partial(Run, "detectcurves", INPUT=SECTIONS)
    yield run("sections")
    yield run("dem", INPUT=ROAD, DEM=DEM, MIN_DEFLECTION=10, MAX_RADIUS=1500, UNIT=1)
    yield run("as_built", CURVE_TABLE=made_up / "as_built.csv")
    yield run("table", INPUT=made_up / "as_built.csv")
    yield run("landxml", INPUT=made_up / "design.xml", XY_CRS="EPSG:32637")
    run = partial(Run, "designconsistency", INPUT=Result("detectcurves/sections"))
    yield run("sections", DESIGN_SPEED=80, SECTIONS=SECTIONS)
    yield run("braking", DESIGN_SPEED=100, ACCELERATION=0.5, BRAKING=1.2, SUPERELEVATION=0.06)
    yield run(
        "measured", DESIGN_SPEED=70, SECTIONS=Result("spotspeeds/vehicles", "OUTPUT_SECTIONS")
    )
    yield run("landxml", INPUT=Result("detectcurves/landxml"), DESIGN_SPEED=60)
    yield run("lone_curves", INPUT=made_up / "lone_curves.csv", DESIGN_SPEED=80)


def _trends() -> Iterator[Run]:
    national = PUBLISHED / "agoki_national_annual.csv"
    trend = partial(Run, "fittrend", BENCHMARKS=None)
    run = partial(trend, INPUT=national, X_FIELD="year", Y_FIELD="deaths_count")
    for curve in (0, 1, 2, 4, 5):
        yield run(f"curve_{curve}", CURVE=curve, FORECAST_TO=1995)
    yield run("smoothed", CEILING=3000, SMOOTHING=5, FIT_UNTIL=1978, CONFIDENCE=90)
    yield run(
        "benchmarks",
        CURVE=2,
        DEGREE=3,
        VEHICLES_FIELD="vehicles_count",
        POPULATION_FIELD="population_millions",
        POPULATION_UNIT=2,
        BENCHMARKS=Saved(".csv"),
    )
    yield run(
        "hours",
        INPUT=PUBLISHED / "agoki_hourly_profiles.csv",
        X_FIELD="hour",
        Y_FIELD="thika_crashes_count",
        CURVE=3,
        SMOOTHING=3,
    )
    run = partial(trend, INPUT=COUNTED, X_FIELD="curv_degkm", Y_FIELD="crashes", CURVE=2)
    yield run("rates", RATE=1)
    yield run("grouped_rates", RATE=2, GROUP_WIDTH=20)
