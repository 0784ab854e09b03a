import numpy as np
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.traffic.vehicles import classify, is_total, kind_of


@pytest.mark.parametrize(
    ("names", "heavy"),
    [
        (["Cars", "Motorcycles", "Mini-bus", "light trucks", "Automóveis"], 0),
        (["Buses", "HGV", "3 axles", "semi-trailer", "Caminhões", "Ônibus"], 1),
        (["class 7", "business", "truck_pct", "bus %", "car speed"], np.nan),
    ],
)
def test_a_name_says_whether_its_class_is_heavy(names, heavy):
    np.testing.assert_array_equal([kind_of(name).heavy for name in names], heavy)


def test_a_pedal_cycle_is_not_motor_traffic_but_a_motorcycle_is():
    names = ["pedal cycles", "Non-motorised", "motorcycles", "class 7"]
    assert [kind_of(name).is_motor for name in names] == [False, False, True, True]


def test_a_motorcycle_is_one_however_it_is_spelt():
    names = ["motor cycles", "Motor_Cycle", "motor-cycle", "motor bike", "moto-cycle", "M/Cycles"]
    names += ["motor tricycle", "motor tri-cycles", "Tri-cycles", "Motorised bicycles"]
    names += ["motor cyclists", "auto-cycle", "vélo-moteur"]
    assert [name for name in names if kind_of(name) != (0, 0.5, True)] == []


@pytest.mark.parametrize(
    "name", ["Non-motorised cycles", "non motor tricycle", "cycle rickshaw", "pedal tri-cycle"]
)
def test_a_cycle_with_no_motor_is_not_taken_for_a_motorcycle(name):
    assert not kind_of(name).is_motor


def test_a_total_of_one_class_is_not_the_total():
    names = ["Total", "all_vehicles", "Daily volume", "total trucks"]
    assert [is_total(name) for name in names] == [True, True, True, False]


def test_the_users_lists_overrule_the_names():
    kinds = classify(["car", "bus", "Class 7"], "class 7", "BUS=3,5; class 7 = 4")
    assert [kind[:2] for kind in kinds] == [(0, 1), (0, 3.5), (1, 4)]


@pytest.mark.parametrize(
    ("heavy", "pcu", "culprit"),
    [("tram", "", "tram"), ("", "tram=2", "tram"), ("", "bus 3", "bus 3")],
)
def test_a_list_that_cannot_be_followed_is_refused(heavy, pcu, culprit):
    with pytest.raises(BlackspotError, match=f"'{culprit}'"):
        classify(["car", "bus"], heavy, pcu)
