from dataclasses import replace

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from blackspot.core.checks.lineage import stale_results, warn_if_terms_change, watched, with_lineage
from blackspot.core.monitor import Monitor
from blackspot.tests.core.steps.corridors import codes, layer

FIELDS = {
    "predicted": [1 / 3, 2 / 7, 1e-7, np.nan],
    "aadt": [1234.5678, 900, np.nan, 40],
    "terrain": ["flat", "hilly", None, "3"],
}
RECORDED = with_lineage(layer(**FIELDS), "model", "predicted", ["aadt", "terrain", "absent", None])


def changed(sections=RECORDED, **columns):
    return replace(sections, frame=sections.frame.assign(**columns))


def stale(sections):
    return [finding.message for finding in stale_results(sections)]


@given(st.permutations(range(4)))
def test_the_order_of_rows_and_a_format_s_rounding_change_nothing(order):
    rounded = changed(
        predicted=RECORDED.frame["predicted"].round(15), aadt=["1234.5678", "900", None, "40"]
    )
    assert stale(rounded.take(np.array(order))) == []


@given(st.integers(0, 3), st.integers(1, 800))
def test_a_change_to_any_one_value_is_noticed(row, more):
    aadt = np.array(FIELDS["aadt"])
    aadt[row] = np.nan_to_num(aadt[row]) + more
    (message,) = stale(changed(aadt=aadt))
    assert message.startswith("'predicted' came from the earlier 'aadt',")


def test_text_is_watched_and_so_is_which_row_has_which_value():
    assert "'terrain'" in stale(changed(terrain=["hilly", "flat", None, "3"]))[0]


def test_a_part_of_the_rows_is_checked_too():
    edited = changed(aadt=[1234.5678, 901, np.nan, 40])
    assert stale(edited.take(np.array([3, 0]))) == []
    assert "one or more of 'aadt', 'terrain'" in stale(edited.take(np.array([3, 1])))[0]


def test_other_predictions_or_a_table_with_no_lineage_are_watched_from_then_on():
    for sections in (changed(predicted=[1.0, 2, 3, 4]), layer(**FIELDS)):
        assert stale(changed(sections, aadt=5)) == []
        assert len(stale(changed(watched(sections), aadt=5))) == 1


def test_a_change_to_what_may_be_a_term_calls_for_care_only_where_the_terms_are_unknown():
    added = pd.DataFrame({"terrain": ["flat"] * 4, "width": 7})
    for sections, expected in ((RECORDED, set()), (watched(layer(**FIELDS)), {"perhaps_stale"})):
        monitor = Monitor()
        warn_if_terms_change(sections, added, monitor)
        assert codes(monitor) == expected


def test_a_damaged_record_is_passed_over():
    for text in ("{", "[]", '{"model": 1}', '{"model": {"made": 2, "from": {}}}'):
        assert stale(watched(RECORDED.with_properties(lineage=text))) == []
