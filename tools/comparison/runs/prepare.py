"""Runs of the algorithms that prepare sections, crashes and field data."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ..plan import Result, Run, Saved
from .inputs import (
    AS_FILED,
    COORDINATES,
    CRASHES,
    DEM,
    INVENTORY,
    INVENTORY_FIELDS,
    JUNCTIONS,
    POSTS,
    PUBLISHED,
    ROAD,
    SECTIONS,
)


def runs(made_up: Path) -> Iterator[Run]:
    for group in (_tables, _sections, _attachments, _crashes, _field_data):
        yield from group(made_up)


def _tables(made_up: Path) -> Iterator[Run]:
    run = partial(Run, "importtable")
    yield run("table", INPUT=AS_FILED)
    yield run("points", INPUT=CRASHES, X_FIELD="longitude", Y_FIELD="latitude")
    yield run("semicolons", INPUT=made_up / "people.csv", DATE_ORDER=2, ENCODING="utf-8")
    yield run("ethiopian", INPUT=made_up / "people.csv", DATE_ORDER=1, ETHIOPIAN=True)
    yield run("clock_times", INPUT=PUBLISHED / "ahmad_crash_records.csv", OUTPUT=Saved(".gpkg"))


def _sections(made_up: Path) -> Iterator[Run]:
    run = partial(Run, "segmentroutes", INPUT=ROAD)
    yield run("posts", POSTS=POSTS)
    yield run("no_posts", LENGTH=0.7, MIN_LENGTH=0.3, PROBLEMS=None)
    yield run("post_to_post", POSTS=POSTS, POST_FIELD="km", POST_ROUTE_FIELD="route", METHOD=1)
    yield run("at_changes", POSTS=POSTS, METHOD=2, SPLIT_FIELDS=["aadt"])
    yield run("features", METHOD=3, OUTPUT=Saved(".shp"))
    yield run("miles", UNIT=1, LENGTH=0.5)
    yield run("m_values", INPUT=SECTIONS, LENGTH=2)
    yield run("m_ignored", INPUT=SECTIONS, LENGTH=2, USE_M=False)
    untidy = made_up / "untidy_roads.geojson"
    # Its from and to fields are no chainage in metres, so it is numbered by distance.
    yield run("untidy", INPUT=untidy, UNIT=2)
    yield run("from_and_to_found", INPUT=untidy)
    yield run("from_and_to", INPUT=untidy, FROM_FIELD="start", TO_FIELD="end", GAP_TOLERANCE=1)


def _attachments(made_up: Path) -> Iterator[Run]:
    run = partial(Run, "attachgeometry", INPUT=SECTIONS)
    yield run("z_values", JUNCTIONS=JUNCTIONS)
    yield run("dem", DEM=DEM, HEIGHT_UNIT=1, CLEARANCE=3, MIN_DEFLECTION=8, MAX_RADIUS=2000)
    yield run(
        "side_roads",
        INPUT=Result("segmentroutes/untidy"),
        JUNCTIONS=made_up / "untidy_roads.geojson",
    )
    run = partial(Run, "attachinventory", INPUT=SECTIONS, INVENTORY=INVENTORY)
    yield run("means", INPUT=Result("attachgeometry/z_values"), FIELDS=INVENTORY_FIELDS)
    for statistic in range(1, 8):
        yield run(f"statistic_{statistic}", FIELDS=["iri"], STATISTIC=statistic, PREFIX="s_")
    yield run("lines", INVENTORY=ROAD, FIELDS=["aadt"], PREFIX="road_")
    yield run("points", INVENTORY=JUNCTIONS, STATISTIC=7, MAX_DISTANCE=30)
    yield run("items", INVENTORY=made_up / "driveways.csv", FROM_FIELD="km", STATISTIC=5)
    yield run(
        "years",
        INPUT=SECTIONS,
        INVENTORY=made_up / "yearly_traffic.csv",
        FIELDS=["aadt"],
        YEAR_FIELD="year",
    )


def _crashes(made_up: Path) -> Iterator[Run]:
    run = partial(Run, "joincrashes", INPUT=SECTIONS, CRASHES=CRASHES)
    either = {"CHAINAGE_FIELD": "chainage", **COORDINATES}
    yield run("either", INPUT=Result("attachinventory/means"), **either)
    yield run("coordinates_found", CHAINAGE_FIELD="chainage")
    yield run("as_filed", CRASHES=AS_FILED, LOCATE=2)
    yield run("defaults", LOCATED=None, REJECTED=None)
    yield run(
        "coordinates",
        LOCATE=1,
        X_FIELD="longitude",
        Y_FIELD="latitude",
        XY_CRS="EPSG:4326",
        MAX_DISTANCE=15,
    )
    yield run(
        "chainage",
        LOCATE=2,
        CHAINAGE_FIELD="chainage",
        CRASH_ROUTE_FIELD="route",
        OUTPUT=Saved(".gpkg"),
        LOCATED=Saved(".shp"),
        REJECTED=Saved(".csv"),
    )
    yield run("points", CRASHES=Result("importtable/points"), LOCATE=1)
    yield run("own_lines", INPUT=ROAD, LOCATE=1)
    yield run("period", FIRST_DATE="2020-03-01", LAST_DATE="2022-08-31", DATE_ORDER=1)
    yield run("casualties", KILLED_FIELDS=["killed"], INJURED_FIELDS=["injured"], YEARS=5)
    yield run("yearly_traffic", INPUT=Result("attachinventory/years"), **either)
    yield run(
        "people",
        CRASHES=made_up / "people.csv",
        CHAINAGE_FIELD="km",
        ID_FIELD="id",
        SEVERITY_FIELD="harm",
        SEVERITY_MAP="1=fatal, 2=serious, 3=slight, 4=damage",
        DATE_ORDER=1,
    )


def _field_data(made_up: Path) -> Iterator[Run]:
    run = partial(Run, "estimateaadt", INPUT=made_up / "hourly_counts.csv")
    yield run("hourly", PCU="buses=3, trucks=2.5", HEAVY="trucks", SEASONAL_FACTOR=1.08)
    for spread in range(3):
        yield run(f"spread_{spread}", SECTIONS=SECTIONS, SPREAD=spread)
    yield run(
        "daily", INPUT=made_up / "daily_counts.csv", DAY_SHARE=0.8, SECTIONS=SECTIONS, REACH=10
    )
    run = partial(Run, "spotspeeds", INPUT=made_up / "speeds.csv")
    yield run("vehicles", SECTIONS=SECTIONS, REACH=2)
    yield run("mph", SPEED_FIELD="speed", SPEED_UNIT=1)
    yield run("stopwatch", TIME_FIELD="seconds", BASE_LENGTH=50)
    yield run("classes", INPUT=made_up / "speed_classes.csv", SECTIONS=SECTIONS)
