import numpy as np

from blackspot.core.monitor import Monitor
from blackspot.core.routes.other_routes import OtherRoutes, under_every_id
from blackspot.core.routes.referencing import SectionFinder, match_for_chainage, places_at
from blackspot.core.routes.sections import Sections
from blackspot.tests.core.builders import east, lines, near, points, table

SECTIONS = Sections(
    table(
        route=["A1", "A1", "B2"],
        from_km=[0.0, 1.0, 8.0],
        to_km=[1.0, 2.0, 9.0],
        also_on=[None, "B2 7..8 = 1..2 | C3 20..20.5 = 2..1.5 | E40", None],
    ),
    lines(east(0, 1_000), east(1_000, 2_000), [(2_000, 0), (2_000, 1_000)]),
)


def test_a_chainage_of_another_route_becomes_the_sections_own():
    crashes = table(road=["B2", "B2", "c 3", "C3", "E40", "A1"])
    match = match_for_chainage(SECTIONS, crashes, "road", "")
    row, section, km = places_at(SECTIONS, match, np.array([7.25, 8, 20.1, 20.7, 1.5, 1.5]))
    assert (row.tolist(), section.tolist()) == ([0, 1, 2, 5], [1, 2, 1, 1])
    assert km == near([1.25, 8, 1.9, 1.5])


def test_a_crash_on_shared_road_is_not_drawn_to_its_routes_own_section():
    finder = SectionFinder(SECTIONS, np.array([0, 0, 1]), Monitor())
    route = np.array([1, 1])
    places = finder.find(points((1_980, 2), (500, 2)).ground, 50, route)
    assert finder.sections(places).tolist() == [1, 0]
    assert finder.are_elsewhere(places, route).tolist() == [False, True]


def test_a_place_has_the_chainage_of_each_route():
    section, at_km = np.array([1, 1, 0, -1]), np.array([1.6, 1.6, 0.5, np.nan])
    found = OtherRoutes.of(SECTIONS).nearest_km(section, at_km, np.array([7.5, 1.5, 7.5, 3]))
    assert found == near([7.6, 1.6, 0.5, np.nan])


def test_every_id_has_its_limits():
    listed = under_every_id(SECTIONS)
    assert listed.route.tolist() == ["A1", "A1", "B2", "B2", "C3", "E40"]
    assert listed.limits_km[1] == near([1, 2, 9, 8, 20.5, np.nan])
