import struct

import numpy as np
import pytest
import shapely.wkb
from shapely.geometry import MultiLineString

from blackspot.core.errors import BlackspotError
from blackspot.core.routes import wkb
from blackspot.tests.core.builders import east, lines

POINT = struct.pack("<BI2d", 1, 1, 3, 4)
LINE = struct.pack(">BII4d", 0, 2, 2, 0, 0, 5, 5)


@pytest.mark.parametrize(("read", "whole"), [(wkb.read_points, POINT), (wkb.read_lines, LINE)])
def test_a_geometry_cut_short_is_named(read, whole):
    for length in range(1, len(whole)):
        with pytest.raises(BlackspotError, match=r"Feature 3, .* cut short"):
            read(np.array([whole, None, whole[:length]], dtype=object))


def test_a_line_that_claims_more_vertices_than_it_has():
    with pytest.raises(BlackspotError, match="cut short"):
        wkb.read_lines([struct.pack("<BII4d", 1, 2, 2**32 - 1, 0, 0, 5, 5)])


def test_shapely_and_we_read_each_others_lines():
    parts = [[(0, 0, 7), (3, 4, 8)], [(5, 5, 9), (6, 5, 9), (6, 8, 10)]]
    read = wkb.read_lines([None, MultiLineString(parts).wkb])
    assert np.column_stack([read.xy, read.z]).tolist() == np.concatenate(parts).tolist()
    assert read.owner.tolist() == [1, 1]
    shapes = [east(0, 1), east(2, 3)]
    empty, written = wkb.write_lines(lines(*shapes, owner=[1, 1]), 2, multi=True)
    assert empty is None
    assert shapely.wkb.loads(written).wkt == MultiLineString(shapes).wkt


def test_m_is_written_and_read_under_the_iso_code():
    measured = struct.pack("<BII6d", 1, 2002, 2, 0, 0, 12, 500, 0, 12.5)
    assert wkb.write_lines(lines(east(0, 500), m=[12, 12.5]), 1, multi=False)[0] == measured
    assert wkb.read_lines([measured]).m.tolist() == [12, 12.5]
