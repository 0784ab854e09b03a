"""Made-up roads and crashes as layers, on a grid whose metres are ground metres."""

import numpy as np
import pandas as pd
from shapely.geometry import LineString, Point

from blackspot.core.monitor import Monitor
from blackspot.core.python.frames import layer_of
from blackspot.core.python.proj import PyprojProjection, crs_of

LOCAL_CRS = "+proj=tmerc +lat_0=9 +lon_0=39 +k=1 +datum=WGS84 +units=m"
_CRS, _PROJECTION = crs_of(LOCAL_CRS), PyprojProjection()


def frame(shapes=(), **columns):
    """Each shape is the vertices of a line, or one point."""
    column = np.empty(len(shapes), dtype=object)
    for row, shape in enumerate(shapes):
        column[row] = LineString(shape) if np.ndim(shape) == 2 else Point(shape)
    return pd.DataFrame({**columns, "geometry": pd.Series(column)} if len(shapes) else columns)


def layer(shapes=(), monitor=None, **columns):
    return layer_of(frame(shapes, **columns), "layer", _CRS, _PROJECTION, monitor or Monitor())


def corridor(seed=1):
    """Roads and crashes: two 30 km routes, whose worst kilometre is A1's from 12 to 13."""
    generator = np.random.default_rng(seed)
    lines = [[(0, 0), (0, 30_000)], [(5_000, 0), (5_000, 30_000)]]
    roads = frame(lines, route=["A1", "B2"], aadt=[6_000, 2_000])
    counts = generator.poisson(np.repeat([9, 4], 30) * generator.gamma(5, 1 / 5, 60))
    counts[12] = 45
    section = np.repeat(np.arange(60), counts)
    crashes = frame(
        route=np.where(section < 30, "A1", "B2"),
        chainage=section % 30 + generator.uniform(0.01, 0.99, len(section)),
        year=generator.integers(2019, 2024, len(section)),
    )
    roads.attrs["crs"] = LOCAL_CRS
    return roads, crashes


def codes(monitor):
    return {finding.code for finding in monitor.verdict().findings}
