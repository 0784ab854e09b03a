import struct

import numpy as np
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.routes import wkb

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
