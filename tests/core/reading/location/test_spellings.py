import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.reading.location.spellings import meanings


def matched(written, known, route_map=""):
    found = meanings(written, known, route_map)
    return {text: [known[at] for at in routes] for text, routes in found.items()}


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("BR-116/RS", "BRS-116"),
        ("6", "A0006"),
        ("A0006", "6"),
        ("242.0", "BR-242"),
        ("RN 7", "N7"),
        ("Route A1", "A1"),
        ("I-90", "IH 90"),
    ],
)
def test_one_road_spelt_two_ways(theirs, ours):
    assert matched([theirs], ["Z99", ours]) == {theirs: [ours]}


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("B2", "A2"),
        ("A2 Spur", "A2"),
        ("RD7", "RN7"),
        ("A1", "A10"),
        ("1-23", "12-3"),
        ("Main Road", "Ring Road"),
    ],
)
def test_two_roads_are_not_taken_for_one(theirs, ours):
    assert matched([theirs], [ours]) == {}


def test_a_route_that_is_already_named_takes_no_other_road():
    assert matched(["A1", "A1(M)", "A1 road"], ["A1"]) == {"A1": ["A1"], "A1 road": ["A1"]}


def test_of_two_rivals_only_the_clearly_closer_is_matched():
    assert matched(["A6", "D6"], ["6"]) == {}
    assert matched(["BR-116/RS", "BR-116/SC"], ["BRS-116"]) == {"BR-116/RS": ["BRS-116"]}


def test_a_map_comes_first_and_may_be_written_either_way():
    found = matched(["A1", "coast", "x"], ["A1", "A2", "B3"], "A1=A2; B3 = Coast\nx=A1, B3")
    assert found == {"A1": ["A2"], "coast": ["B3"], "x": ["A1", "B3"]}


@pytest.mark.parametrize(("text", "message"), [("A1", "as in 6=A6"), ("x=y", "'y', which is no")])
def test_a_map_that_makes_no_sense_is_refused(text, message):
    with pytest.raises(BlackspotError, match=message):
        meanings(["x"], ["A1"], text)
