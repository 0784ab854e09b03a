import pytest

from blackspot.core.checks.carrying import hand_on, receive
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Ranking
from blackspot.core.steps.rank_sections import rank_sections
from blackspot.tests.core.steps.corridors import layer


def ranked(sections, top=3):
    monitor = Monitor()
    result = hand_on(rank_sections(receive(sections, monitor), Ranking(top=top), monitor), monitor)
    return result, {finding.code: finding for finding in monitor.verdict().doubts}


def road(crashes, first_km=1.0, **more):
    """Eight crashes a km are predicted."""
    length_km = [first_km] + [1.0] * (len(crashes) - 1)
    columns = {"length_km": length_km, "predicted": [8 * km for km in length_km], **more}
    return layer(label=list("abcdef"), crashes=crashes, k=0.5, years=5, **columns)


@pytest.mark.parametrize(
    ("km", "crashes", "rank", "is_marked"),
    [
        # The excess per km is k·8·(O − P) / (1 + k·P). That of b is 4.8, and of c 1.6.
        (0.041, 2, 1, True),
        (0.041, 1, 2, True),
        (0.041, 9, 1, True),
        (0.15, 4, 1, False),
        (0.12, 3, 1, True),
        (0.15, 2, 2, False),
        (0.041, 0, 4, False),
    ],
)
def test_a_stub_among_the_worst_is_marked(km, crashes, rank, is_marked):
    result, doubts = ranked(road([crashes, 14, 10, 8, 4, 4], km))
    assert result.frame["rank"][0] == rank
    assert result.frame["caution"].tolist() == ["short_at_top" if is_marked else None] + [None] * 5
    assert list(doubts) == ["short_at_top"] * is_marked


def test_an_earlier_doubt_is_named_only_while_its_section_is_among_the_worst():
    doubts = {"findings": "crash_pile", "caution": [None, None, "crash_pile", None, None, None]}
    result, found = ranked(road([8, 14, 10, 8, 4, 4], **doubts))
    assert "Many crashes lie on one point: c (rank 2)." in found["doubts_at_top"].message
    assert list(ranked(result, top=1)[1]) == ["crash_pile"]
