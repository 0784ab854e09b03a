"""A user's own table of sections: its columns, its units, its blanks and its extremes."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.core.checks.sections import read_crashes
from blackspot.core.checks.traffic import read_aadt
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Applying, Cutting, Fitting, Manual, Ranking, SectionFields
from blackspot.core.steps.apply_model import apply_to_sections
from blackspot.core.steps.cut_routes import cut_routes
from blackspot.core.steps.fit_model import fit_sections
from blackspot.core.steps.predict_by_manual import Alignment, predict_by_manual
from blackspot.core.steps.rank_sections import rank_sections
from blackspot.core.steps.section_fields import read_length
from blackspot.core.tables.table import Table
from blackspot.tests.core.steps.corridors import codes, layer


def sound(seed=1, size=120):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({"length_km": random.uniform(0.5, 2, size).round(2), "years": 3.0})
    frame["aadt"] = random.lognormal(8.3, 0.6, size).round()
    frame["width_m"] = random.choice([5.5, 6, 6.5, 7, 7.5], size)
    mean = frame["length_km"] * frame["aadt"] ** 0.8 * np.exp(-0.4 * frame["width_m"]) / 20
    return frame.assign(crashes=random.poisson(mean * random.gamma(4, 1 / 4, size)).astype(float))


def fitted(frame, **settings):
    monitor = Monitor()
    sections, _ = fit_sections(Layer("t", frame, monitor=monitor), Fitting(**settings), monitor)
    return sections, monitor


@pytest.mark.parametrize(
    ("aadt", "length", "km_per_unit", "crashes"),
    [
        ("TYC_AADT", "Length (mi)", 1.609344, "Total crashes"),
        ("VDM 2022", "Extensão (km)", 1, "Acidentes"),
        ("Trafic moyen", "longueur_m", 0.001, "Nb accidents"),
        ("aadt", "length", 0.001, "crashes"),
        ("aadt", "length_km", 0.001, "crashes"),
    ],
)
def test_own_headings_and_units_give_the_same_ranking(aadt, length, km_per_unit, crashes):
    plain = sound()
    own = plain.assign(length_km=plain["length_km"] / km_per_unit)
    own = own.rename(columns={"aadt": aadt, "length_km": length, "crashes": crashes})
    own = own.assign(**{"AADT year": 2021, "Truck AADT": 300, "Crash rate": 0.4})
    own["Fatal crashes"] = plain["crashes"] // 9 if "Total" in crashes else None
    ranked = [rank_sections(fitted(one)[0], Ranking(), Monitor()).frame for one in (plain, own)]
    assert ranked[1]["pfi_km_yr"].to_numpy() == approx(ranked[0]["pfi_km_yr"].to_numpy())


def test_lines_show_the_unit_of_a_length_whatever_its_heading():
    lines = [[(0, 0), (0, 1609.344)], [(0, 2000), (0, 2804.672)]]
    sections = layer(lines, length_km=[1, 0.5])
    assert read_length(sections) == approx([1.609344, 0.804672], rel=1e-4)
    assert codes(sections.monitor) == {"length_converted"}


def test_a_few_lengths_in_metres_are_marked():
    frame = sound()
    frame.loc[[4, 9], "length_km"] *= 1000
    found = [one for one in fitted(frame)[1].findings if one.code == "length_unsure"]
    assert list(found[0].sections) == [4, 9]


def test_a_slip_that_decides_a_coefficient_is_named():
    frame = sound()
    assert "few_rows_decide" not in codes(fitted(frame, terms=("width_m",))[1])
    frame.loc[[3, 50], "width_m"] *= 10
    found = fitted(frame, terms=("width_m",))[1].findings
    assert [list(one.sections) for one in found if one.code == "few_rows_decide"] == [[3, 50]]


def test_road_with_no_records_is_left_out_with_no_doubt():
    frame = sound()
    frame = frame[frame["crashes"] > 0].reset_index(drop=True)
    frame.loc[:19, ["crashes", "years"]] = np.nan
    monitor = Monitor()
    table = Layer("t", frame, monitor=monitor)
    sections, fit = fit_sections(table, Fitting(), monitor)
    apply_to_sections(table, fit.model, Applying(calibrate=True), monitor)
    predict_by_manual(table, Alignment(), Manual(), monitor)
    assert not codes(monitor) & {"unpredicted", "blank_zeros"}
    alone = fitted(frame[20:].reset_index(drop=True))[0]
    assert sections.frame["predicted"][20:].to_numpy() == approx(
        alone.frame["predicted"].to_numpy()
    )


def test_a_chosen_length_in_miles_leaves_the_sections_own_alone():
    frame = sound().assign(miles=1.0)
    sections, _ = fitted(frame, sections=SectionFields(length_field="miles"))
    assert sections.frame["length_km"].equals(frame["length_km"])
    assert (sections.frame["model_km"] == 1.609344).all()


@pytest.mark.parametrize(
    ("crashes", "blank", "code"),
    [
        ([1] * 8 + [2] * 4 + [5], 0, {"blank_zeros"}),
        ([1, 2, 2, 4, 5], np.nan, {"blank_zeros"}),
        ([0] + [1] * 8 + [2] * 4, np.nan, set()),
        ([12, 20, 99], np.nan, set()),
    ],
)
def test_blanks_are_zeros_only_where_zeros_are_missed(crashes, blank, code):
    monitor = Monitor()
    read = read_crashes(Table("t", pd.DataFrame({"n": [*crashes, np.nan]})), "n", monitor)
    np.testing.assert_array_equal(read, [*crashes, blank])
    assert codes(monitor) == code


@pytest.mark.parametrize(
    ("aadt", "read", "code"),
    [
        ([12.35, 1.0, 640], [12_350, 1000, 640], {"number_form"}),
        ([1, 4000, 9000], [np.nan, 4000, 9000], {"traffic_low"}),
        ([6, 4, 2, 850], None, {"traffic_mixed"}),
        ([6.1, 4, 0.85], None, {"traffic_low"}),
        ([5, 22.5, 60, 150, 400], None, set()),
        ([45.5, 310.25, 800], None, set()),
    ],
)
def test_traffic_that_is_too_low(aadt, read, code):
    monitor = Monitor()
    values = read_aadt(Table("t", pd.DataFrame({"v": aadt})), "v", monitor)
    np.testing.assert_array_equal(values, read or aadt)
    assert codes(monitor) == code


def test_a_figure_for_a_year_is_not_a_field_of_years():
    frame = sound().assign(district_id=np.arange(120) // 10, cost_per_year=np.arange(120.0))
    assert "yearly_rows" not in codes(fitted(frame)[1])


def test_a_code_for_crashes_does_not_head_the_list():
    frame = sound()
    frame.loc[[5, 6], "crashes"] = [9999, -1]
    ranked = rank_sections(fitted(frame)[0], Ranking(), Monitor()).frame
    assert np.flatnonzero(ranked["rank"].isna()).tolist() == [5, 6]


def test_a_code_on_a_link_is_not_averaged_into_its_section():
    roads = layer([[(0, 0), (0, 500)], [(0, 500), (0, 1000)]], route="A1", width_m=[7, -1])
    cut = cut_routes(roads, None, Cutting(), Monitor(), averaged=["width_m"])
    assert cut.sections.frame["width_m"].tolist() == [7]
