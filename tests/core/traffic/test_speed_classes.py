import numpy as np
import pytest

from blackspot.core.traffic.speed_classes import class_limits, is_class, true_limits
from blackspot.tests.core.builders import arrays, near


@pytest.mark.parametrize(
    ("labels", "limits"),
    [
        (["40-50", "40 – 50 km/h", "40 to <50", "v40_50", "[40..50)", "40,0-50,0"], (40, 50)),
        (["<30", "≤ 30", "Under 30 mph", "up to 30"], (-np.inf, 30)),
        (["120+", ">=120", "120 and over", "speed_120_plus"], (120, np.inf)),
    ],
)
def test_a_class_is_read_however_it_is_written(labels, limits):
    assert [class_limits(label) for label in labels] == [limits] * len(labels)


def test_other_labels_are_not_classes():
    assert not any(map(is_class, ["50", "50-40", "2019-2020", "100-500", "site", ""]))


def test_rounded_classes_meet_halfway_and_open_ones_are_as_wide_as_their_neighbours():
    start, end, is_open = true_limits(*arrays([0] * 4, [40, 60, -np.inf, 30], [59, np.inf, 29, 39]))
    assert start == near([39.5, 59.5, 19.5, 29.5])
    assert end == near([59.5, 79.5, 29.5, 39.5])
    assert is_open.tolist() == [False, True, True, False]


def test_each_site_has_its_own_classes_and_none_starts_below_zero():
    start, end, _ = true_limits(*arrays([0, 0, 1], [-np.inf, 10, 50], [10, 50, np.inf]))
    assert start == near([0, 10, 50])
    assert end == near([10, 50, np.nan])
