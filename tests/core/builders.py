"""Tables, lines, routes and sections from plain values.

Coordinates are metres east and north of an origin, put on the globe by pyproj's geodesics. Within
10 km of it, a ground length differs from Pythagoras's by under one part in a million.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st
from pyproj import Geod

from blackspot.core.monitor import Monitor
from blackspot.core.routes.building import RouteSource, build_routes
from blackspot.core.routes.earth import LONGEST_CHORD_M, geocentric
from blackspot.core.routes.geometry import Lines, Points
from blackspot.core.routes.problems import Problems
from blackspot.core.routes.sections import Sections
from blackspot.core.tables.table import Table

GEOD = Geod(ellps="WGS84")
ORIGINS = {
    "equator": (0.0, 0.0),
    "montana": (-110.0, 47.0),
    "svalbard": (15.6, 78.2),
    "antimeridian": (179.9999, -16.8),
    "south pole": (40.0, -89.9),
}
everywhere = pytest.mark.parametrize("origin", ORIGINS.values(), ids=list(ORIGINS))


def near(expected, within=1e-5):
    """As `pytest.approx`, for any array. NaN equals NaN."""
    return pytest.approx(np.asarray(expected, dtype=float), abs=within, nan_ok=True)


def arrays(*sequences):
    return [np.array(values) for values in sequences]


def table(**columns):
    frame = pd.DataFrame(columns)
    for name in frame:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            frame[name] = pd.Series([None if pd.isna(v) else v for v in frame[name]], dtype=object)
    return Table("table", frame)


def travel(origin, bearings, metres):
    """The longitude and latitude at the end of each geodesic from `origin`."""
    values = np.broadcast_arrays(*origin, np.atleast_1d(bearings), metres)
    return np.column_stack(GEOD.fwd(*(each.astype(float).tolist() for each in values))[:2])


def degrees(xy, origin=(0, 0)):
    east, north = np.asarray(xy, dtype=float).T
    return travel(origin, np.degrees(np.arctan2(east, north)), np.hypot(east, north))


def points(*xy, origin=(0, 0)):
    return Points(np.array(xy, dtype=float), geocentric(degrees(xy, origin)))


def lines(*shapes, owner=None, m=None, origin=(0, 0)):
    """A part for each list of vertices. Long segments are divided, as a layer's are."""
    xy = np.concatenate(shapes).astype(float)
    drawn = Lines(
        xy=xy,
        ground=geocentric(degrees(xy, origin)),
        z=None,
        m=None if m is None else np.array(m, dtype=float),
        starts=np.cumsum([0, *map(len, shapes)]),
        owner=np.arange(len(shapes)) if owner is None else np.array(owner),
    ).subdivided(LONGEST_CHORD_M)
    return replace(drawn, ground=geocentric(degrees(drawn.xy, origin)))


def east(start, end, north=0):
    """A straight line from one easting to another."""
    return [(start, north), (end, north)]


def no_problems(rows=10):
    return Problems(table(id=range(rows)), np.full(rows, "A", dtype=object))


def listed(problems):
    return problems.table()["problem"].tolist()


def build(links, route="A", limits=None, **source):
    """The routes and their problems. `limits` holds each row's from and to."""
    columns = {"id": range(links.owner.max() + 1), "road": route}
    if limits is not None:
        columns["start"], columns["end"] = np.array(limits, dtype=float).T
        source.update(from_field="start", to_field="end")
    return build_routes(table(**columns), links, Monitor(), RouteSource("road", **source))


def run_limits(routes):
    """Each run's first and last chainage."""
    return np.column_stack([routes.km[routes.lines.first], routes.km[routes.lines.last]])


def sections(*limits, route="A", shapes=None):
    start, end = np.array(limits, dtype=float).T
    return Sections(table(route=route, from_km=start, to_km=end), shapes and lines(*shapes))


@st.composite
def winding_roads(draw):
    """Links end to end. None heads over 30° off north-east, so the road never meets itself."""
    legs = st.tuples(st.integers(200, 900), st.integers(15, 75))
    metres, bearing = np.array(draw(st.lists(legs, min_size=2, max_size=8))).T
    steps = metres * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    vertices = np.vstack([(0, 0), steps.T.cumsum(axis=0)])
    return [vertices[at : at + 2] for at in range(len(metres))]


@st.composite
def jumbled(draw, shapes):
    """The same links in any order, each drawn either way."""
    return [shape[:: draw(st.sampled_from([1, -1]))] for shape in draw(st.permutations(shapes))]


def geodesic_length(shapes, origin=(0, 0)):
    return sum(GEOD.line_length(*degrees(shape, origin).T.tolist()) for shape in shapes)
