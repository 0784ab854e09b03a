import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.monitor import Monitor
from blackspot.core.settings import Joining, Places, Records
from blackspot.core.steps.join_crashes import join_crashes
from blackspot.tests.core.steps.corridors import layer

LINES = [[(0, 1_000 * km), (0, 1_000 * (km + 1))] for km in range(5)]


def joined(points=(), **columns):
    monitor = Monitor()
    sections = layer(LINES, route="A1", from_km=range(5), to_km=range(1, 6))
    join = join_crashes(sections, layer(points, **columns), Joining(Records(years=3)), monitor)
    return join, monitor.verdict()


@given(st.lists(st.integers(-1_000, 4_990), min_size=1, max_size=30))
def test_every_crash_is_matched_once_or_rejected(metres):
    km = np.array(metres) / 1000 + 0.0005
    km = np.where(km < 0, 9, km)
    join, _ = joined(chainage=km)
    assert join.sections.frame["crashes"].tolist() == np.histogram(km, range(6))[0].tolist()
    assert (len(join.located()), len(join.rejected())) == ((km < 5).sum(), (km > 5).sum())


@pytest.mark.parametrize(("lost", "level"), [(0, 0), (4, 0), (20, 1), (60, 2)])
def test_the_more_crashes_cannot_be_placed_the_worse_the_verdict(lost, level):
    km = np.append(np.linspace(0.1, 4.9, 100 - lost), np.full(lost, np.nan))
    assert joined(chainage=km)[1].level == level


def test_crashes_on_other_roads_do_no_harm():
    _, verdict = joined(chainage=np.linspace(0.1, 4.9, 100), route=["A1", "B2", "C3", "D4"] * 25)
    assert verdict.level == 0
    assert {one.code: one.count for one in verdict.findings}["other_roads"] == 75


def test_a_pile_is_tied_to_its_section():
    _, verdict = joined([(2, 3_500)] * 30 + [(2, 100 * n + 50) for n in range(20)])
    (pile,) = verdict.doubts
    assert (pile.code, pile.count, list(pile.sections)) == ("crash_pile", 30, [3])


@pytest.mark.parametrize(("shift_km", "level"), [(0, 0), (2, 2)])
def test_coordinates_that_were_not_chosen_still_check_the_chainage(shift_km, level):
    km, monitor = np.linspace(0.1, 2.9, 20), Monitor()
    # A degree of latitude is 110.6 km here.
    crashes = layer(chainage=km + shift_km, longitude=39.0, latitude=9 + km / 110.6)
    sections = layer(LINES, route="A1", from_km=range(5), to_km=range(1, 6))
    settings = Joining(Records(years=3), Places(chainage_field="chainage"))
    assert join_crashes(sections, crashes, settings, monitor).placing.by_chainage.all()
    assert monitor.verdict().level == level
