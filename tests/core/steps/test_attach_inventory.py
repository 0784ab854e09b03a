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
