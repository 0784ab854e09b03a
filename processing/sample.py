"""The made-up corridor that ships with the plugin."""

from __future__ import annotations

from pathlib import Path

from ..core.choices import ModelSource

FOLDER = Path(__file__).resolve().parent.parent / "resources" / "sample"

ROAD = f"{FOLDER / 'corridor.gpkg'}|layername=road"
POSTS = f"{FOLDER / 'corridor.gpkg'}|layername=posts"
JUNCTIONS = f"{FOLDER / 'corridor.gpkg'}|layername=junctions"
DEM = str(FOLDER / "dem.tif")
INVENTORY = str(FOLDER / "inventory.csv")
CRASHES = str(FOLDER / "crashes.csv")
HOT_SPOTS = str(FOLDER / "hot_spots.csv")


def screening_parameters() -> dict[str, object]:
    """The inputs of `blackspot:screencorridor` for the sample. The caller adds the outputs."""
    return {
        "INPUT": ROAD,
        "ROUTE_FIELD": "route",
        "AADT_FIELD": "aadt",
        "POSTS": POSTS,
        "POST_FIELD": "km",
        "POST_ROUTE_FIELD": "route",
        "JUNCTIONS": JUNCTIONS,
        "CRASHES": CRASHES,
        "CRASH_ROUTE_FIELD": "route",
        "CHAINAGE_FIELD": "chainage",
        "X_FIELD": "longitude",
        "Y_FIELD": "latitude",
        "XY_CRS": "EPSG:4326",
        "ID_FIELD": "crash_id",
        "DATE_FIELD": "date",
        "SEVERITY_FIELD": "severity",
        "MODEL_SOURCE": int(ModelSource.LIKE_WITH_LIKE),
    }
