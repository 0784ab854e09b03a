import numpy as np
import pandas as pd
import pytest

from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.crash_profile import Profiling, profile_crashes


def test_night_crashes_stand_out_on_their_section():
    times = ["22:10"] * 20 + ["10:15"] * 60
    crashes = pd.DataFrame({"seg_id": [1] * 20 + [2] * 50 + [3] * 10, "time": times})
    sections = pd.DataFrame({"seg_id": [1, 2], "length_km": 1.0, "years": 2, "aadt": [5e3, np.nan]})
    monitor = Monitor()
    found = profile_crashes(
        Layer("crashes", crashes), Layer("sections", sections), Profiling(18, 6), monitor
    )
    total = found.table().iloc[0]
    assert (total["crashes"], total["per_km_yr"]) == (70, 17.5)
    # Only the first section has traffic: 5,000 × 365 × 2 = 3.65 million vehicle-km.
    assert total["rate_mvkm"] == pytest.approx(20 / 3.65)
    assert [list(one.sections) for one in monitor.findings if one.code == "values_missing"] == [[1]]
    assert "20 of 20 at night" in found.patterns.sections.frame["pattern"][0]
