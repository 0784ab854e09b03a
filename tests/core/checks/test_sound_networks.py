"""Sound data must come out sound, or nobody will read the findings."""

import numpy as np

from blackspot.core.monitor import Monitor
from blackspot.core.python.frames import layer_of
from blackspot.core.python.proj import PyprojProjection, crs_of
from blackspot.core.settings import Screening
from blackspot.core.steps.screen import Inputs, prepare
from blackspot.tests.core.checks.sound_networks import sound_network
from blackspot.tests.core.steps.corridors import LOCAL_CRS

PROJECTION, CRS = PyprojProjection(), crs_of(LOCAL_CRS)


def doubts(seed, crashes):
    monitor = Monitor()
    layers = [
        layer_of(one, "layer", CRS, PROJECTION, monitor) for one in sound_network(seed, crashes)
    ]
    _, join = prepare(Inputs(*layers), Screening(), monitor)
    assert len(join.crashes) == crashes
    assert join.matched >= 0.94 * crashes
    return [finding.message for finding in monitor.verdict().doubts]


def test_nineteen_in_twenty_get_verdict_0():
    sizes = np.geomspace(50, 50_000, 40).round().astype(int)
    doubted = list(filter(None, (doubts(seed, size) for seed, size in enumerate(sizes))))
    assert len(doubted) <= 2, doubted
