import numpy as np
import pytest
from pytest import approx

from blackspot.core.monitor import Monitor
from blackspot.core.settings import Inventory
from blackspot.core.steps.attach_inventory import attach_inventory
from blackspot.tests.core.steps.corridors import layer


def attached(**own):
    sections = layer(route="A1", from_km=[0, 1], to_km=[1, 2], **own)
    counts = layer(route="A1", from_km=[0, 0.25, 7], to_km=[0.25, 2, 8], aadt=[1000, 5000, 1])
    return attach_inventory(sections, counts, Inventory(fields=("aadt",)), Monitor())


def test_a_mean_is_weighted_by_length_and_stray_rows_are_counted():
    sections, unmatched = attached()
    assert (sections.frame["aadt"].tolist(), unmatched) == (approx([4000, 5000]), 1)


def test_yearly_fields_go_with_the_value_that_is_replaced_and_not_otherwise():
    assert "aadt_2020" not in attached(aadt=900, aadt_2020=900)[0].frame
    assert "aadt_2" in attached(aadt=900, aadt_2=900)[0].frame
    assert "aadt_2020" in attached(aadt_2020=900)[0].frame


def traffic(**columns):
    monitor = Monitor()
    sections = layer(route=["A1", "A1", "B2"], from_km=[0, 1, 0], to_km=[1, 2, 1])
    inventory = layer(monitor=monitor, **columns)
    found, _ = attach_inventory(sections, inventory, Inventory(fields=("aadt",)), monitor)
    return found.frame, {one.code for one in monitor.verdict().doubts}


@pytest.mark.parametrize(
    ("ways", "aadt", "both", "doubts"),
    [
        (["EB", "Westbound"], [4000, 4200], 8200, set()),
        (["Crescente", "Decrescente"], [4000, 4200], 8200, set()),
        ([1, 2], [4000, 4200], 8200, set()),
        (["N", "S"], [8200, 8200], 8200, {"one_direction"}),
        (["N", "N"], [4000, 4200], 4100, {"inventory_overlaps"}),
    ],
)
def test_the_directions_of_a_stretch_are_added(ways, aadt, both, doubts):
    frame, found = traffic(route="A1", from_km=0, to_km=2, Sentido=ways, aadt=aadt)
    assert (frame["aadt"][:2].tolist(), found) == ([both, both], doubts)


def test_stretches_that_follow_each_other_are_not_added():
    frame, _ = traffic(route="A1", from_km=[0, 0.5], to_km=[0.5, 2], dir=[1, 2], aadt=[3000, 5000])
    assert frame["aadt"][0] == 4000


@pytest.mark.parametrize(
    ("start", "end", "per_km"),
    [
        ("Km inicial", "Km final", 1),
        ("BEGIN_MP", "END_MP", 1 / 1.609344),
        ("De (m)", "A (m)", 1000),
    ],
)
def test_columns_are_found_by_their_values(start, end, per_km):
    limits = {start: np.array([0, 0.25, 1, 0]) * per_km, end: np.array([0.25, 1, 2, 1]) * per_km}
    ids = ["A-001"] * 3 + ["B-002"]
    frame, doubts = traffic(Ligne=ids, **limits, aadt=[1000, 5000, 700, 900])
    assert (frame["aadt"].tolist(), doubts) == (approx([4000, 700, 900]), set())


def test_a_year_is_used_only_where_it_tells_rows_apart():
    rows = {"route": "A1", "Count year": [2020, 2021], "aadt": [1000, 1200]}
    frame, doubts = traffic(from_km=0, to_km=2, **rows)
    assert frame.loc[0, ["aadt", "aadt_2020", "aadt_2021"]].tolist() == [1100, 1000, 1200]
    assert not doubts
    assert "aadt_2020" not in traffic(from_km=[0, 0.5], to_km=[0.5, 2], **rows)[0]
