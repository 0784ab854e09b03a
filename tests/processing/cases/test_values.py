"""Unknown codes, impossible values and wrong units. The expected figures are the cases' own."""

import numpy as np
import pandas as pd
from pytest import approx

from blackspot.tests.support import make_layer


def finding(results, code):
    found = results.table("FINDINGS")
    return found["message"][found["code"] == code].iloc[0]


def test_the_directions_of_a_station_are_added(play):
    results = play("values/aadt-by-direction")
    assert results.table()["aadt"][:2].tolist() == [8200, 8300]
    assert results["VERDICT"] == 0


def test_thousands_that_became_decimals_are_mended(play):
    results = play("values/aadt-implausible")
    assert {6000, 4000, 2500, 850} <= set(results.table()["aadt"].round())
    assert "implausible" in finding(results, "number_form")
    assert results["VERDICT"] == 1


def test_two_typists_marks(play):
    assert play("values/aadt-mixed-marks").table()["aadt"].tolist() == [12_500, 3400, 8500]


def test_cars_counted_with_a_thousands_point(play):
    assert play("values/counts-thousands-point").table()["aadt"].tolist() == [1600]


def test_a_direction_spelt_in_two_ways_is_one(play):
    assert play("values/direction-spelt-two-ways").table()["aadt"].tolist() == [8200]


def test_a_code_for_traffic_is_left_out_of_the_fit(play):
    results = play("values/fit-aadt-999999")
    table = results.table()
    rest = table[table["aadt"] < 999_999]
    assert table["rank"].count() == len(rest) == 57
    assert rest["k"].iloc[0] == approx(0.316, abs=0.001)
    assert np.polyfit(np.log(rest["aadt"]), np.log(rest["predicted"]), 1)[0] == approx(
        0.8, abs=0.01
    )
    assert "999999" in finding(results, "unknown_codes")
    assert results["VERDICT"] == 1


def test_a_code_in_a_term_is_left_out_of_the_fit(play):
    results = play("values/fit-term-minus-one")
    table = results.table()
    assert (table["predicted"].isna() == (table["width_m"] == -1)).all()
    assert "'width_m'" in finding(results, "unknown_codes")
    assert results["VERDICT"] == 1


def test_an_inventorys_zero_is_no_traffic_count(play):
    results = play("values/inventory-aadt-zero")
    section = results.table().iloc[25]
    assert (section["aadt"], section["rank"]) == (12_000, 27)
    assert section["predicted"] == approx(9.38, abs=0.01)
    assert "unknown_codes" in results.codes(0)


def test_capitals_do_not_split_the_dominant_value(play):
    assert play("values/inventory-letter-case").table()["surface"][0].lower() == "gravel"


def test_an_inventorys_codes_are_not_averaged(play):
    table = play("values/inventory-missing-codes").table()
    assert table.loc[0, ["speed_limit", "width_m", "coverage"]].tolist() == [80, 7, 0.5]
    assert table.loc[2, ["speed_limit", "width_m"]].isna().all()


def test_blanks_where_there_is_no_zero_are_zeros(play):
    results = play("values/null-means-no-crashes")
    table = results.table()
    assert table["k"][0] == approx(0.767, abs=0.001)
    assert table["predicted"].sum() == approx(135, abs=0.5)
    assert table["rank"].count() == 80
    assert "blank_zeros" in results.codes()


def test_a_row_for_each_year_is_noticed(play):
    results = play("repeats/row-for-each-year")
    assert "'seg_id' repeats" in finding(results, "yearly_rows")
    assert results["VERDICT"] == 2


def test_a_table_of_sections_takes_its_lengths_from_its_chainage(play):
    table = play("roles/table-sections-ranked-without-length").table().set_index("from_km")
    assert (table["rank"][10], table["hazardous"][60]) == (1, 0)


def test_copied_sections_are_doubted_and_two_carriageways_are_not(run):
    random = np.random.default_rng(0)
    aadt = random.integers(1000, 9000, 60)
    places = {"route": "A", "from_km": np.arange(60), "to_km": np.arange(60) + 1, "years": 3}
    one = pd.DataFrame({**places, "aadt": aadt, "crashes": random.poisson(aadt / 1000)})
    other = one.assign(crashes=random.poisson(aadt / 1000))
    for more, is_doubted in ((one[:10], True), (other, False)):
        table = make_layer(pd.concat([one, more], ignore_index=True))
        results = run("fitmodel", INPUT=table, FINDINGS="TEMPORARY_OUTPUT")
        assert ("sections_repeat" in results.codes()) == is_doubted
