import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.routes import earth
from blackspot.tests.core.builders import GEOD, everywhere, near, travel

BEARINGS = np.arange(-175.0, 180, 25)


def chords(origin, metres):
    start = earth.geocentric(np.tile(origin, (len(BEARINGS), 1)))
    return start, earth.geocentric(travel(origin, BEARINGS, metres)) - start


def test_the_axes_are_those_of_wgs_84():
    found = earth.geocentric(np.array([(0.0, 0), (90, 0), (180, 0), (0, -90)]))
    assert found == near([(GEOD.a, 0, 0), (0, GEOD.a, 0), (-GEOD.a, 0, 0), (0, 0, -GEOD.b)])


def test_what_is_off_the_globe_has_no_position():
    off = np.array([(0, 90.1), (361, 0), (500_000, 9_000_000), (np.nan, 0), (np.inf, 0)])
    assert np.isnan(earth.geocentric(off)).all()


def test_longitudes_may_run_to_360():
    assert earth.geocentric(np.array([(250.0, 47)])) == near(
        earth.geocentric(np.array([(-110.0, 47)]))
    )


@given(st.floats(-179.999, 179.999), st.floats(-89.999, 89.999))
def test_degrees_to_metres_and_back_is_the_identity(lon, lat):
    assert earth.lon_lat(earth.geocentric(np.array([(lon, lat)]))) == near([(lon, lat)], 1e-10)


@everywhere
@pytest.mark.parametrize("metres", [0.01, 30, earth.LONGEST_CHORD_M])
def test_a_chord_is_within_two_micrometres_of_the_geodesic(origin, metres):
    assert np.abs(earth.norm(chords(origin, metres)[1]) - metres).max() < 2e-6


@everywhere
@pytest.mark.parametrize(("metres", "degrees"), [(1, 1e-6), (1_000, 1e-8), (100_000, 1e-5)])
def test_bearings_agree_with_the_geodesic(origin, metres, degrees):
    east, north = earth.east_north(*chords(origin, metres)).T
    assert np.degrees(np.arctan2(east, north)) == near(BEARINGS, degrees)


@given(st.floats(-180, 180), st.floats(-89.99, 89.99), st.floats(0.1, 1_000))
def test_east_and_north_are_those_of_the_geodesic_anywhere(lon, lat, metres):
    expected = metres * np.array([np.sin(np.radians(BEARINGS)), np.cos(np.radians(BEARINGS))])
    assert earth.east_north(*chords((lon, lat), metres)) == near(expected.T)
