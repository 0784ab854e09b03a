"""Runs on Montana's highways, which have the quirks of real data."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ..plan import Result, Run

_STATE_PLANE = {"X_FIELD": "SMS_X_CORD", "Y_FIELD": "SMS_Y_CORD", "XY_CRS": "EPSG:32100"}


def runs(folder: Path) -> Iterator[Run]:
    roads, crashes = folder / "sections.gpkg", folder / "crashes_2019_2023.csv"
    routes = {"ROUTE_FIELD": "CORR_ID", "AADT_FIELD": "TYC_AADT"}
    posts = {"FROM_FIELD": "CORR_MP", "TO_FIELD": "CORR_ENDMP", "UNIT": 1}
    yield Run(
        "screencorridor",
        "montana",
        INPUT=roads,
        CRASHES=crashes,
        DATE_FIELD="CRASH_YEAR",
        UNIT=0,
        **_STATE_PLANE,
        **routes,
    )
    yield Run("segmentroutes", "montana", INPUT=roads, METHOD=3, **routes, **posts)
    yield Run(
        "joincrashes",
        "montana",
        INPUT=Result("segmentroutes/montana"),
        CRASHES=crashes,
        CHAINAGE_FIELD="REF_POINT",
        UNIT=1,
        LOCATE=2,
    )
    yield from _two_routes(folder, **routes, **posts)
    yield from _rural_table(folder / "rural_two_lane.csv")


def _two_routes(folder: Path, **cutting: object) -> Iterator[Run]:
    """The steps that are slow on the whole state."""
    roads = folder / "sections.gpkg|subset=CORR_ID IN ('C000028', 'C000057')"
    yield Run("segmentroutes", "montana_routes", INPUT=roads, **cutting)
    sections = Result("segmentroutes/montana_routes")
    yield Run("attachgeometry", "montana", INPUT=sections)
    yield Run("detectcurves", "montana", INPUT=sections)
    yield Run(
        "designconsistency",
        "montana",
        INPUT=Result("detectcurves/montana"),
        DESIGN_SPEED=100,
        SECTIONS=sections,
    )
    yield Run(
        "attachinventory",
        "montana",
        INPUT=sections,
        INVENTORY=folder / "aadt_by_year.csv",
        FIELDS=["TYC_AADT"],
        ROUTE_FIELD="CORR_ID",
        FROM_FIELD="CORR_MP",
        TO_FIELD="CORR_ENDMP",
        YEAR_FIELD="YEAR",
        UNIT=1,
    )
    yield Run("importtable", "montana", INPUT=folder / "aadt_by_year.csv")
    yield Run(
        "joincrashes",
        "montana_routes",
        INPUT=sections,
        CRASHES=folder / "crashes_2019_2023.csv",
        LOCATE=1,
        REJECTED=None,
        **_STATE_PLANE,
    )
    counted, located = (Result("joincrashes/montana_routes", key) for key in ("OUTPUT", "LOCATED"))
    yield Run("slidingwindow", "montana", INPUT=counted, CRASHES=located)
    yield Run("crashprofile", "montana", INPUT=counted, CRASHES=located)


def _rural_table(table: Path) -> Iterator[Run]:
    yield Run("hsmpredict", "montana", INPUT=table, YEARS=5)
    yield Run("fitmodel", "montana", INPUT=table, YEARS=5)
    yield Run(
        "applymodel",
        "montana",
        INPUT=table,
        MODEL=Result("fitmodel/montana", "MODEL"),
        CRASH_FIELD="crashes_2022_23",
        YEARS=2,
        CALIBRATE=True,
    )
    yield Run("empiricalbayes", "montana", INPUT=Result("fitmodel/montana"))
    ranked = Result("empiricalbayes/montana")
    yield Run("screeningmeasures", "montana", INPUT=ranked)
    yield Run("appraisetreatments", "montana", INPUT=ranked, CRASH_COST=80_000)
