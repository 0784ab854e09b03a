"""Made-up tables of sections, whose true means are known."""

import numpy as np
import pandas as pd

from blackspot.core.checks.carrying import hand_on
from blackspot.core.monitor import Monitor
from blackspot.core.settings import LikeWithLike
from blackspot.core.steps.rank_like_with_like import rank_like_with_like
from blackspot.tests.core.steps.corridors import layer


def roads(generator, routes=1, km=100):
    """Sections of 1 km, with traffic that changes every 10 km. `mean` is in proportion to it."""
    start = np.tile(np.arange(km), routes).astype(float)
    aadt = np.repeat(generator.lognormal(8, 0.5, routes * km // 10).round(), 10)
    route = np.repeat([f"R{number}" for number in range(routes)], km)
    table = {"route": route, "from_km": start, "to_km": start + 1, "length_km": 1.0, "aadt": aadt}
    return pd.DataFrame({**table, "years": 5.0}), aadt / aadt.mean()


def rank(table, saved=None, **settings):
    """The result, its sections with their findings, and the monitor."""
    monitor = Monitor()
    sections = layer(monitor=monitor, **table) if isinstance(table, pd.DataFrame) else table
    found = rank_like_with_like(sections, LikeWithLike(**settings), saved, monitor)
    return found, hand_on(found.sections, monitor), monitor


def ranked(table, **settings):
    return rank(table, **settings)[1].frame
