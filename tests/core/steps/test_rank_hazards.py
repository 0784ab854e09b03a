import pandas as pd
from pytest import approx

from blackspot.core.choices import RoadType
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.steps.rank_hazards import Hazards, rank_hazards


def test_a_negative_weight_makes_less_worse():
    layer, monitor = Layer("road", pd.DataFrame({"sight_m": [200, 100, None, 300]})), Monitor()
    found = rank_hazards(layer, None, Hazards(top=1, weights="sight_m=-2"), monitor)
    assert found.sections.frame["z_index"].dropna().tolist() == approx([0, 1, -1])
    assert (found.mapped, found.count) == ("rk_z_index", 3)
    assert [(one.code, list(one.sections)) for one in monitor.findings] == [("unranked", [2])]


def test_named_columns_are_added_up_and_brought_to_per_km():
    survey = pd.DataFrame({"left": [100, 300], "right": [50, 100], "length_km": [0.5, 2]})
    settings = Hazards(top=1, road_type=RoadType.TWO_LANE, ribbon_fields=("left", "right"))
    table = rank_hazards(Layer("road", survey), None, settings, Monitor()).sections.frame
    assert table["ribbon"].tolist() == approx([300, 200])
    assert table["rk_hazard"].tolist() == [1, 2]
