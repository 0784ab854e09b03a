import numpy as np
import pandas as pd
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from blackspot.core.screening.hazards.conflicts import junction_scores
from blackspot.core.screening.hazards.survey import VARIABLES
from blackspot.core.tables.table import Table
from blackspot.processing.sample import FOLDER
from blackspot.tests.support import line_wkt, make_layer

N5 = FOLDER / "n5"


@pytest.fixture(scope="module")
def printed(published):
    table = pd.read_csv(published("ahmad_segments_km.csv")).set_index("km")
    return table.rename(columns={long: short for short, long in VARIABLES.items()})


@pytest.fixture
def surveyed(run, published):
    def result(name, **parameters):
        survey = published(f"ahmad_survey_{name}.csv") if isinstance(name, str) else name
        conflicts = published("ahmad_intersection_conflicts.csv")
        return run("hazardindex", INPUT=survey, CONFLICTS=conflicts, **parameters)

    return result


def test_two_lane_variables_and_index_from_the_survey(surveyed, printed):
    result = surveyed("two_lane")
    table = result.table().set_index("km")
    expected = printed.loc[table.index]
    for name in set(VARIABLES) - {"medopn"}:
        # He adds up parts that are already rounded to two decimals.
        assert table[name].tolist() == approx(expected[name].tolist(), abs=0.015), name
    assert len(table) == 52
    assert table.hazard_ix.tolist() == approx(expected.hazard_index_published.tolist(), abs=0.02)
    assert "intsec is 0: 1533" in result.warnings


def test_markings_as_defined(surveyed):
    table = surveyed("two_lane", WEIGH_MARKINGS=True).table()
    assert table.pmarks.tolist() == approx(table.pmarks_weighted_published_km.tolist(), abs=0.0051)


def test_four_lane_variables_from_the_survey(surveyed, printed):
    result = surveyed("four_lane")
    table = result.table().set_index("km")
    expected = printed.loc[table.index]
    for name in set(VARIABLES) - {"pmarks", "island", "pvcond"}:
        assert table[name].tolist() == approx(expected[name].tolist(), abs=0.0101), name
    rated = table.pvcond.notna()
    assert rated.sum() == 22
    assert table.pvcond[rated].tolist() == approx(expected.pvcond[rated].tolist())
    assert table.hazard_ix.notna().equals(rated)
    assert table.ahmad_km[1569] == approx(5.51, abs=0.005)
    assert "pmarks, island" in result.warnings


def test_both_surveys_in_one_table_give_the_index_of_all_86_km(surveyed, printed, published):
    parts = [pd.read_csv(published(f"ahmad_survey_{name}_lane.csv")) for name in ("two", "four")]
    illegible = printed.loc[1550:, ["pmarks", "island", "pvcond"]]
    table = surveyed(make_layer(pd.concat(parts).join(illegible, on="km"))).table()
    assert table.hazard_ix.tolist() == approx(printed.hazard_index_published.tolist(), abs=0.02)


def test_the_sample_gives_the_published_index_and_predictions(run, printed):
    result = run("hazardindex", INPUT=N5 / "sections.csv")
    table = result.table().set_index("km")
    assert (result["N_RANKED"], result.warnings, table.crashes.sum()) == (86, "", 424)
    assert table.hazard_ix.tolist() == approx(printed.hazard_index_published.tolist(), abs=0.005)
    assert table.hazard_ix[[1506, 1569]].tolist() == approx([1709.01, 1586.54])
    assert table.ahmad_km.tolist() == approx(
        printed.predicted_per_year_published.tolist(), abs=0.01
    )
    assert table.rk_ahmad.idxmin() == table.ahmad_km.idxmax()
    for kind, plain, standardised in (
        ("two_lane", 0.59074, 0.208),
        ("four_lane_divided", 0.75703, 0.606),
    ):
        part = table[table.road_type == kind]
        assert part.hazard_ix.corr(part.crashes) == approx(plain, abs=1e-5)
        assert part.z_index.corr(part.crashes) == approx(standardised, abs=5e-4)


@pytest.mark.parametrize("name", ["survey_two_lane", "survey_four_lane", "conflicts"])
def test_the_sample_is_the_printed_data(name, published):
    ours = pd.read_csv(N5 / f"{name}.csv")
    source = published(f"ahmad_{name.replace('conflicts', 'intersection_conflicts')}.csv")
    pd.testing.assert_frame_equal(ours, pd.read_csv(source)[ours.columns], check_dtype=False)


def test_junction_scores(published):
    counts = pd.read_csv(published("ahmad_intersection_conflicts.csv"))
    corrected = counts.intsec_published_pct.mask(counts.km == 1561, 0.38)
    assert junction_scores(Table("counts", counts)) == approx(corrected.to_numpy(), abs=0.0101)


def test_extreme_inputs_are_worked_out_with_a_warning(run):
    columns = {"ribbon": [1500, 1300], "gdrail": [1500, 1300], "intsec": [0, 36.7]}
    result = run("hazardindex", INPUT=make_layer({**columns, "road_type": ["2-lane", "Dual"]}))
    assert result.table().ahmad_km.tolist() == approx([7.19, 11.19], abs=0.005)
    assert "'gdrail' is above 1092" in result.warnings
    assert "'intsec' is above 16.31" in result.warnings


def test_own_columns_on_lines_are_brought_to_per_km(run):
    columns = {"shops_l": [100, 10], "shops_r": [300, None], "drop": 50, "w": 6.3, "lanes": [2, 3]}
    lines = [line_wkt([(0, 0), (0, 500)]), line_wkt([(0, 500), (0, 2500)])]
    fields = {"RIBBON_FIELDS": ["shops_l", "shops_r"], "GDRAIL_FIELDS": ["drop"]}
    result = run("hazardindex", INPUT=make_layer(columns, lines), PAVEMENT_FIELDS=["w"], **fields)
    table = result.table()
    assert table.gdrail.tolist() == approx([100, 25])
    assert table.pwidth.tolist() == approx([1, 4.65**2])
    assert table.ahmad_km[0] == approx(0.112287 + 0.001993 * 800 + 0.002726 * 100)
    assert table[["ribbon", "hazard_ix", "rk_ahmad"]].iloc[1].isna().all()
    again = run("hazardindex", INPUT=result["OUTPUT"], PAVEMENT_FIELDS=["w"], **fields).table()
    pd.testing.assert_frame_equal(again, table)


def test_an_uncounted_junction_is_not_a_safe_one(run):
    sections = {"route": "A", "from_km": [0, 1, 2], "to_km": [1, 2, 3], "ribbon": 5}
    conflicts = {
        "km": ["0+200", "0+900", "1+000"],
        "entering_vph": [100, 200, None],
        **dict.fromkeys(("no_stop_vph", "evasive_vph", "near_collision_vph"), (2, 2, None)),
    }
    table = run("hazardindex", INPUT=make_layer(sections), CONFLICTS=make_layer(conflicts)).table()
    assert table.intsec.tolist() == approx([15, np.nan, 0], nan_ok=True)


@pytest.mark.parametrize("heading", ["route", "Rodovia"])
def test_conflicts_may_spell_their_routes_differently(run, heading):
    sections = {"route": ["BRS-116", "BRS-290"], "from_km": 0, "to_km": 1, "ribbon": 5}
    conflicts = {heading: ["BR-290/RS"], "km": 0.5, "entering_vph": 100}
    conflicts.update(dict.fromkeys(("no_stop_vph", "evasive_vph", "near_collision_vph"), 2))
    result = run("hazardindex", INPUT=make_layer(sections), CONFLICTS=make_layer(conflicts))
    assert result.table().intsec.tolist() == approx([0, 10])
    assert "'BR-290/RS' = 'BRS-290'" in result.warnings


def test_a_weighted_index_of_any_fields(run):
    layer = make_layer({"iri": [2, 4, 6], "sight_m": [100, 300, 200], "same": 0.1})
    table = run("hazardindex", INPUT=layer, WEIGHTS="iri=1, sight_m=-2; same=1").table()
    assert table.z_index.tolist() == approx([0.25, -0.5, 0.25])


def test_taylor_and_thompson_with_two_indicators_missing(run):
    # The ratings are made up to give the printed example's sum, 41.5 over a strength of 0.886.
    rest = ("tt_sever", "tt_volume", "tt_sight", "tt_expect", "tt_info")
    ratings = {"tt_count": [100], "tt_rate": 40, **dict.fromkeys(rest, 35.13), "tt_confl": None}
    row = run("hazardindex", INPUT=make_layer(ratings)).table().iloc[0]
    assert row.tt_weight == 0.886
    assert row.tt_index == approx(41.5 / 0.886, abs=0.001)


@pytest.mark.parametrize(
    ("columns", "parameters", "message"),
    [
        ({"a": [1]}, {}, "No hazard was found"),
        ({"a": [1]}, {"WEIGHTS": "b=1"}, "has no field 'b'"),
        ({"a": [1]}, {"WEIGHTS": "a"}, "'a' cannot be read"),
        ({"ribbon_left_m": [-1]}, {}, "is negative"),
        ({"tt_rate": [101]}, {}, "outside 0 to 100"),
        ({"ribbon": [1], "road_type": "four-lane undivided"}, {}, "not one of Ahmad's roads"),
        ({"pavement_width_m": [14]}, {"ROAD_TYPE": 2}, "a divided road two"),
    ],
)
def test_bad_input_is_named(run, columns, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("hazardindex", INPUT=make_layer(columns), **parameters)
