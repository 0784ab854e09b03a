from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from blackspot.core.choices import Score
from blackspot.core.errors import BlackspotError
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.find_stretches import Sliding, find_stretches

SETTINGS = Sliding(window=1, step=0.5, top=3, max_cv=0.5, max_distance=50)
ROAD = Layer(
    "road",
    pd.DataFrame({"from_km": [0, 1, 2], "to_km": [1, 2, 3], "crashes": [2, 2, 1], "years": 2}),
)
CRASHES = Layer("crashes", pd.DataFrame({"at_km": [0.8, 0.9, 1.1, 1.2, 2.6]}))


def test_a_cluster_astride_two_sections():
    monitor = Monitor()
    stretches, sections = find_stretches(ROAD, CRASHES, SETTINGS, monitor)
    assert stretches.frame["from_km"].tolist() == approx([0.5, 2])
    assert stretches.frame["score"].tolist() == approx([2, 0.5])
    assert sections().frame["win_rank"].tolist() == [1, 1, 2]
    assert monitor.findings == []


@pytest.mark.parametrize(
    ("located", "code"), [(None, "crashes_spread"), (CRASHES.take([0, 1]), "crashes_differ")]
)
def test_crashes_that_are_not_all_located_need_care(located, code):
    monitor = Monitor()
    find_stretches(ROAD, located, SETTINGS, monitor)
    assert [one.code for one in monitor.verdict().doubts] == [code]


def test_a_score_that_the_data_cannot_give_marks_the_setting():
    with pytest.raises(BlackspotError, match=r"needs 'aadt'.*\[\[measure\]\]"):
        find_stretches(ROAD, CRASHES, replace(SETTINGS, measure=Score.RATE), Monitor())
