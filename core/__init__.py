"""The methods, free of QGIS and Qt. Only `screen`, its result and its error are public."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .errors import BlackspotError

if TYPE_CHECKING:
    from .python.screening import Found

__all__ = ["BlackspotError", "screen"]


def screen(roads: Any = None, crashes: Any = None, **keywords: Any) -> Found:
    """Cuts the roads into sections, joins the crashes, and ranks the sections by their excess.

    Layers are GeoDataFrames, or DataFrames of shapely geometries with a CRS in `attrs["crs"]` or
    in the keyword `crs`. Tables are DataFrames, or CSV, XLSX or ODS files. The keywords are the
    parameters of `blackspot:screencorridor` in lower case, with the dialog's defaults. Input that
    cannot be used raises `BlackspotError`. No input is changed.
    """
    # Imported here so that loading the plugin loads nothing heavy.
    from .python.screening import screen_frames

    return screen_frames(roads, crashes, keywords)
