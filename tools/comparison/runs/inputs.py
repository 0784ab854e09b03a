"""The files and the earlier results that several groups of runs take."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ...package import ROOT
from ..plan import Result

SAMPLE = ROOT / "resources" / "sample"
N5 = SAMPLE / "n5"
PUBLISHED = ROOT / "tests" / "data" / "published"

ROAD = SAMPLE / "corridor.gpkg|layername=road"
POSTS = SAMPLE / "corridor.gpkg|layername=posts"
JUNCTIONS = SAMPLE / "corridor.gpkg|layername=junctions"
DEM = SAMPLE / "dem.tif"
INVENTORY = SAMPLE / "inventory.csv"
INVENTORY_FIELDS = ["lane_m", "shoulder_m", "shld_type", "drive_km", "rhr", "iri"]
AS_FILED = SAMPLE / "crashes.csv"
# A correction at the start of the chain would hide every later difference, so the chain takes a
# copy that none touches. `all_runs` finds it among the made-up inputs.
CRASHES = Path("plain_crashes.csv")
COORDINATES: dict[str, Any] = {"X_FIELD": "longitude", "Y_FIELD": "latitude"}

SECTIONS = Result("segmentroutes/posts")
COUNTED = Result("joincrashes/either")
LOCATED = Result("joincrashes/either", "LOCATED")
FITTED = Result("fitmodel/terms")
MODEL = Result("fitmodel/terms", "MODEL")
RANKED = Result("empiricalbayes/fitted")
