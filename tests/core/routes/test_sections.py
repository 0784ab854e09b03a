import numpy as np
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.routes.sections import Sections, section_ids
from blackspot.tests.core.builders import east, lines, near, run_limits, sections, table


def test_limits_are_put_in_order():
    assert np.array(sections((3, 2), (4, 5)).limits_km) == near([(2, 4), (3, 5)])


def test_a_users_own_lines_are_measured_and_a_row_with_no_line_is_unknown():
    own = Sections(table(id=[1, 2, 3]), lines(east(400, 1_000), east(0, 400), owner=[0, 2]))
    assert own.length_km == near([0.6, np.nan, 0.4])
    assert np.array(own.limits_km) == near([(0.4, np.nan, 0), (1, np.nan, 0.4)])
    assert own.route.tolist() == ["", "", ""]


def test_a_stated_length_wins_over_the_line_and_cannot_be_negative():
    assert Sections(table(LENGTH_KM=[2.5]), lines(east(0, 400))).length_km.tolist() == [2.5]
    with pytest.raises(BlackspotError, match="is negative"):
        _ = Sections(table(length_km=[-1.0])).length_km


def test_a_bare_table_has_no_length_limits_or_routes():
    bare = Sections(table(id=[1]))
    assert bare.length_km is None
    assert np.isnan(bare.limits_km).all()
    with pytest.raises(BlackspotError, match="has no lines"):
        _ = bare.routes


@pytest.mark.parametrize(("m", "middle_km"), [([5, 5.8, 6], 5.8), ([0, 700, 900], 5.5)])
def test_m_is_used_only_where_it_agrees_with_the_limits(m, middle_km):
    drawn = lines([(0, 0), (450, 0), (900, 0)], m=m)
    assert Sections(table(from_km=[5.0], to_km=[6.0]), drawn).routes.km == near([5, middle_km, 6])


def test_sections_join_up_into_their_route_again():
    routes = sections((6, 7), (5, 6), shapes=[east(1_900, 900), east(0, 900)]).routes
    assert run_limits(routes) == near([(5, 7)])
    assert routes.pieces["row"].tolist() == [1, 0]


def test_a_section_with_no_label_or_id_goes_by_its_row():
    rows = table(label=["Bridge", None])
    assert Sections(rows).labels.tolist() == ["Bridge", "row 2"]
    assert section_ids(rows, None).tolist() == [1, 2]
