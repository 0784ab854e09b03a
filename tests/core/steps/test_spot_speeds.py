import numpy as np
import pandas as pd
import pytest

from blackspot.core.choices import SpeedUnit
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.spot_speeds import SpeedSurvey, spot_speeds


def test_stopwatch_times_become_speeds_on_their_section():
    survey = Layer("survey", pd.DataFrame({"km": 1.5, "seconds": [2.0, 3.0, 6.0]}))
    sections = Layer("sections", pd.DataFrame({"from_km": [0.0, 1], "to_km": [1.0, 2]}))
    monitor = Monitor()
    found = spot_speeds(survey, sections, SpeedSurvey(reach=0, base_length=50), monitor)
    # 50 m in 2, 3 and 6 s are 90, 60 and 30 km/h.
    np.testing.assert_allclose(found.sections.frame["v_mean"], [np.nan, 60])
    assert [one.code for one in monitor.verdict().doubts] == ["small_sample"]


@pytest.mark.parametrize(("unit", "mean"), [(None, 80.4672), (SpeedUnit.KMH, 50)])
def test_a_chosen_unit_overrules_the_fields_name(unit, mean):
    survey = Layer("survey", pd.DataFrame({"speed_mph": [41.0, 59.0]}))
    found = spot_speeds(survey, None, SpeedSurvey(reach=0, speed_unit=unit), Monitor())
    assert found.sites.frame["v_mean"].tolist() == pytest.approx([mean])
