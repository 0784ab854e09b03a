import numpy as np
from pytest import approx

from blackspot.core.alignment.raster import Raster
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Geometry
from blackspot.core.steps.attach_geometry import attach_geometry
from blackspot.tests.core.steps.corridors import layer


def test_a_slope_and_junctions_are_measured_and_a_surveyed_value_stays():
    road = layer([[(0, 0), (0, 2_000)]], curv_degkm=[7.0])
    # Cells of 100 m, from 2,500 m north down to 500 m south, on ground that rises 3% northwards.
    heights = np.tile(0.03 * (2_450 - 100 * np.arange(30))[:, None], 4)

    def read(low, high):
        return heights[low[1] : high[1], low[0] : high[0]].copy()

    grid = np.array([4, 30]), np.array([-200, 2_500]), np.array([100, -100])
    dem, junctions = Raster("dem", road.crs, *grid, read).terrain, layer([(3, 500), (900, 900)])
    measured = attach_geometry(road, junctions, dem, Geometry(), Monitor(), surveyed=["curv_degkm"])
    found = measured.frame.loc[0, ["grade_avg", "junc_km", "curv_degkm"]]
    assert found.tolist() == approx([3, 0.5, 7], abs=0.01)
