from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.errors import BlackspotError
from blackspot.core.routes import cutting
from blackspot.core.units import Unit
from blackspot.tests.core.builders import (
    arrays,
    build,
    east,
    geodesic_length,
    jumbled,
    lines,
    listed,
    near,
    winding_roads,
)

KM = Unit.KILOMETRES
lengths_km = st.sampled_from([0.1, 0.25, 0.3, 1, 5])


def every(length, built, shortest_m=0, unit=KM):
    routes, problems = built
    return cutting.cut(routes, cutting.at_multiples(routes, length, unit), shortest_m, problems)


@given(winding_roads(), lengths_km, st.integers(0, 400), st.data())
def test_sections_cover_the_road_exactly_and_none_is_too_short(shapes, length, shortest_m, data):
    cut = every(length, build(lines(*data.draw(jumbled(shapes)))), shortest_m)
    found, road_m = cut.table(KM), geodesic_length(shapes)
    assert 1000 * found["length_km"].sum() == near(road_m, 1e-3)
    assert cut.lines.lengths == near(1000 * found["length_km"], 2e-3)
    assert found["from_km"].tolist() == [0, *found["to_km"][:-1]]
    assert cut.lines.lengths.min() > shortest_m - 0.01


@given(st.lists(st.integers(200, 2_500), min_size=3, max_size=7), lengths_km, st.data())
def test_no_section_spans_a_gap(steps, length, data):
    edges = np.cumsum([0, *steps])
    drawn = np.array(list(zip(edges[::2], edges[1::2])))
    cut = every(length, build(lines(*data.draw(jumbled([east(*ends) for ends in drawn])))))
    low, high = np.sort(cut.lines.ends().xy[:, 0].reshape(-1, 2)).T
    inside = (low[:, None] > drawn[:, 0] - 1e-3) & (high[:, None] < drawn[:, 1] + 1e-3)
    assert (inside.sum(axis=1) == 1).all()
    assert cut.lines.lengths @ inside == near(drawn[:, 1] - drawn[:, 0], 1e-3)


@given(winding_roads(), lengths_km)
def test_each_link_is_shared_out_among_the_sections_in_full(shapes, length):
    _, row, metres = every(length, build(lines(*shapes))).sources()
    assert np.bincount(row, metres) == near([geodesic_length([shape]) for shape in shapes], 3e-3)


def test_cuts_fall_on_round_chainage_to_the_last_digit():
    found = every(0.1, build(lines(east(0, 400)), limits=[(0.05, 0.45)])).table(KM)
    assert found["from_km"].tolist() == [0.05, 0.1, 0.2, 0.3, 0.4]
    assert found["length_km"].to_numpy() == near([0.05, 0.1, 0.1, 0.1, 0.05])


def test_half_miles_are_stored_as_km_and_as_miles():
    found = every(0.5, build(lines(east(0, 2_000))), unit=Unit.MILES).table(Unit.MILES)
    assert found["from_mi"].tolist() == [0, 0.5, 1]
    assert found["to_km"].to_numpy() == near([0.804672, 1.609344, 2])


def test_a_cut_is_spaced_from_the_last_one_that_was_kept():
    found = every(0.1, build(lines(east(0, 1_000))), shortest_m=250).table(KM)
    assert found["from_km"].tolist() == [0, 0.3, 0.6]


def test_a_lone_short_line_is_kept_and_listed():
    built = build(lines(east(0, 40)))
    assert every(1, built, shortest_m=100).lines.lengths == near([40])
    assert len(listed(built[1])) == 1


def test_a_cut_falls_where_any_column_changes_and_null_is_a_value():
    routes, _ = build(lines(*(east(x, x + 100) for x in range(0, 500, 100))))
    columns = [pd.Series([2, 2, 4, 4, 4]), pd.Series([None, None, None, None, "paved"])]
    assert cutting.at_changes(routes, columns).km == near([0.2, 0.4])


def test_a_post_cuts_both_carriageways_of_its_own_route():
    links = lines(east(0, 900), east(0, 900, 30), east(0, 900, 500))
    routes, _ = build(links, ["A", "A", "B"], [(0, 1)] * 3)
    cuts = cutting.at_posts(replace(routes, posts=pd.DataFrame({"route": "A", "km": [0.5, 0.5]})))
    assert cuts.run.tolist() == [0, 1]
    assert cuts.distance_m == near([450, 450])


def test_a_feature_of_two_parts_stays_one_section():
    links = lines(east(900, 1_000), east(7, 7), east(0, 300), east(500, 900), owner=[0, 1, 2, 2])
    cut, rows = cutting.as_features(build(links)[0])
    assert rows.tolist() == [0, 2]
    found = cut.table(KM)[["from_km", "to_km", "length_km"]].to_numpy()
    assert found == near([(0.9, 1, 0.1), (0, 0.9, 0.7)])


def test_a_second_carriageway_has_a_label_of_its_own():
    labels = cutting.section_labels(*arrays(["A2", "A2"], [12.0, 12], [12.5, 12.5]), KM)
    assert labels.tolist() == ["A2 12+000–12+500", "A2 12+000–12+500 (2)"]


@pytest.mark.parametrize(("length_km", "road_km"), [(0, 1), (0.0009, 1), (0.001, 2_001)])
def test_too_many_sections_are_refused(length_km, road_km):
    with pytest.raises(BlackspotError, match="too many sections"):
        cutting.check_length(length_km, road_km)
