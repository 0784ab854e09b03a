import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.core.choices import Score
from blackspot.core.monitor import Monitor
from blackspot.core.routes.sections import Sections
from blackspot.core.screening.windows import search
from blackspot.core.screening.windows.road import crash_readings, ruler_of
from blackspot.core.screening.windows.scoring import Crashes, Scorer
from blackspot.core.tables.table import Table


def density_scorer(limits, at_km):
    sections = Sections(Table("sections", pd.DataFrame(limits, columns=["from_km", "to_km"])))
    ruler, ones = ruler_of(sections), np.ones(len(sections))
    crashes = Table("crashes", pd.DataFrame({"at_km": at_km}))
    reading = np.sort(crash_readings(ruler, sections, crashes, None, 50, Monitor()))
    points = Crashes(reading, np.ones(len(reading)))
    return Scorer(ruler, Score.DENSITY, points, ones, ones, ones, ones, False)


@pytest.mark.parametrize(
    ("length", "starts", "values", "cvs"),
    [
        (100, [0, 100, 200, 300, 370], [5.2, 7.8, 1.1, 6.5, 7.8], [0.53, 0.36, 2.53, 0.43, 0.36]),
        (200, [0, 100, 200, 270], [6.50, 4.45, 3.80, 7.15], [0.25, 0.36, 0.42, 0.22]),
    ],
)
def test_the_manuals_peak_search_example(length, starts, values, cvs):
    owner, start, _ = search.positions(np.zeros(1), np.array([470.0]), length, 100)
    assert start.tolist() == starts
    assert search.spread_cv(np.array(values), owner) == approx(cvs, abs=0.0051)


def test_windows_in_a_section_grow_until_one_is_precise():
    # 100 m windows hold 4, 0, 4, 1 (lowest CV 0.52), and 200 m windows 4, 4, 5 (0.12 to 0.14).
    scorer = density_scorer([(0, 0.4)], np.repeat([0.05, 0.25, 0.35], [4, 4, 1]))
    peaks = search.apart(search.peaks_in_sections(scorer, 100, 0.25, Monitor()), Monitor())
    assert peaks.crashes.tolist() == [5, 4]
    assert peaks.score.tolist() == approx([25, 20])


@pytest.mark.parametrize("seed", range(5))
def test_against_counting_every_window_by_hand(seed):
    generator = np.random.default_rng(seed)
    at_m = np.append(generator.integers(0, 120, 60) * 50, generator.integers(8000, 9251, 20))
    scorer = density_scorer([(0, 2.5), (2.5, 6.03), (8, 9.25)], at_m / 1000)
    windows = search.sliding_windows(scorer, 500, 100, Monitor())
    starts = [*range(0, 5501, 100), 5530, *range(8000, 8701, 100), 8750]
    counts = [((at_m >= s) & (at_m < s + 500 + (s == 8750))).sum() for s in starts]
    assert windows.crashes.tolist() == [count for count in counts if count]

    chosen = search.apart(windows, Monitor())
    assert chosen.crashes[0] == max(counts)
    assert chosen.crashes.is_monotonic_decreasing
    overlap = np.minimum.outer(windows.end.to_numpy(), chosen.end.to_numpy()) - np.maximum.outer(
        windows.start.to_numpy(), chosen.start.to_numpy()
    )
    beaten = (overlap > 0.1) & (chosen.crashes.to_numpy() >= windows.crashes.to_numpy()[:, None])
    assert beaten.any(axis=1).all()
    in_order = chosen.sort_values("start")
    assert (in_order.start.to_numpy()[1:] >= in_order.end.to_numpy()[:-1] - 1e-6).all()
