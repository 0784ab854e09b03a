import pandas as pd
import pytest

from blackspot.core.choices import Role
from blackspot.tests.core.crashes.crash_tables import read, sound

ONE_OF_EACH = [1, 1, 1, 1, 0]
COUNTS = [[1, 0, 0, 0], [0, 2, 0, 0], [1, 1, 1, 0]]


@pytest.mark.parametrize(
    "names",
    [
        ("No. of persons killed", "Seriously Injured", "Slightly injured"),
        ("Tués", "Blessés hospitalisés", "Blessés légers"),
        ("TOTAL_MUERTOS", "heridos_graves", "heridos_leves"),
        ("qtd_mortos", "feridos_graves", "feridos_leves"),
        ("FATALITIES", "MAJINJURY", "MININJURY"),
    ],
)
def test_severity_comes_from_the_counts_of_people(names):
    found = read(dict(zip(names, COUNTS)))
    assert (found.severities, found.roles[Role.SEVERITY], found.codes) == (
        ONE_OF_EACH,
        names,
        set(),
    )


def test_road_users_are_added_up_unless_there_is_a_total():
    rows = {"Drivers killed": [1, 0], "Pedestrians killed": [2, 1]}
    assert read(rows).people == {"killed": 4}
    assert read({**rows, "Total killed": [3, 1]}).people == {"killed": 4}
    assert read({"Pedestrians killed": [2, 1]}).people == {}


@pytest.mark.parametrize(
    "rows",
    [
        {"road_class": ["Major", "Minor"], "class": ["A", "B"], "traffic": ["light", "severe"]},
        {"Vehicle damage severity": ["minor", "severe"], "min": [5, 10], "major": [1, 2]},
        {"contains_fatality_words": [1, 0], "killed": ["yes", "no"], "Injury": [1, 3]},
    ],
)
def test_what_only_looks_like_severity_is_left(rows):
    found = read(rows)
    assert (found.severities[-1], found.roles[Role.SEVERITY]) == (2, ())


@pytest.mark.parametrize("name", ["Casualty Severity", "Gravité", "Nature", "Accident type"])
def test_a_field_is_found_by_its_words(name):
    rows = {"light": "Light", name: ["Fatal", "Grievous injury", "Minor injury", "Non-injury"]}
    assert read(rows).severities == ONE_OF_EACH
    assert read(rows, switch_off=frozenset([Role.SEVERITY])).severities[-1] == 4


def test_words_beside_codes_that_nothing_explains_are_preferred():
    rows = {"severity": [1, 2, 3, 4], "severity_desc": ["fatal", "serious", "slight", "PDO"]}
    assert read(rows).severities == ONE_OF_EACH


def test_many_as_with_no_b_or_c_are_injuries_of_any_degree():
    found = read({"severity": ["K"] + ["A"] * 12 + ["O"] * 20})
    assert (found.severities, found.codes) == ([1, 0, 12, 20, 0], {"severity_unsure"})
    assert read({"severity": ["K"] + ["A"] * 12}).severities == [1, 12, 0, 0, 0]


def test_codes_are_learnt_and_reach_the_rows_with_no_counts():
    rows = {"severity": [4, 4, 4, 3, 2, 2, 1], "killed": [1, 2, None, 0, 0, 0, 0]}
    rows["injured"] = [0, 1, None, 1, 2, 1, 0]
    found = read(rows)
    assert (found.crashes.severity.tolist(), found.codes) == ([0, 0, 0, 1, 2, 2, 3], set())


def test_a_code_that_the_counts_do_not_explain_is_not_learnt():
    found = read({"severity": [1] * 4, "killed": [1, 0, 0, 0]})
    assert found.severities == [1, 0, 0, 0, 3]
    assert "'1' (3)" in found.warnings


def test_what_the_user_chose_comes_first():
    rows = {"severity": ["slight", "fatal", None], "killed": [1, 0, 1], "injured": [0, 0, 0]}
    assert read(rows).crashes.severity.tolist() == [0, 0, 0]
    found = read(rows, severity_field="severity")
    assert (found.crashes.severity.tolist(), found.codes) == ([2, 0, 0], {"severity_unsure"})
    chosen = read(rows, killed_fields=("killed",), injured_fields=("injured",))
    assert chosen.crashes.severity.tolist() == [0, 3, 0]


@pytest.mark.parametrize(
    ("killed", "total"),
    [([2, 2, None, 0, 0], 2), ([1, 0, 1, 0, 1], 3), ([1, None, 1, None, 1], 3)],
)
def test_a_crashs_totals_count_once_and_its_people_add_up(killed, total):
    assert read({"crash_id": [1, 1, 1, 2, 2], "killed": killed}).people == {"killed": total}


def test_a_person_with_a_row_for_each_cause_counts_once():
    rows = {"crash_id": 1, "person_id": [7, 7, 8, 8], "killed": [1, 1, 0, 0]}
    assert read(rows, id_field="crash_id").people == {"killed": 1}


def with_true_counts(count=200):
    crashes = sound(count)
    is_fatal = crashes["severity"] == "fatal"
    return crashes.assign(Killed=1 * is_fatal, Injured=1 * ~is_fatal)


@pytest.mark.parametrize(
    "column",
    [
        {"DEATH_DA": lambda rows: rows["Killed"] * 0 + 1},
        {"Fatal": lambda rows: 2 - rows["Killed"]},
        {"Total deaths": lambda rows: rows["Killed"].cumsum()},
        {"FAT": lambda rows: 1 * (rows.index % 4 == 0)},
    ],
)
def test_a_column_that_does_not_count_the_killed_makes_no_crash_fatal(column):
    rows = with_true_counts()
    found = read(rows.assign(**column).drop(columns="Killed"))
    assert (found.severities[0], found.verdict) == (rows["Killed"].sum(), 0)


@pytest.mark.parametrize("has_field", [True, False])
def test_a_serial_number_does_not_count_the_seriously_injured(has_field):
    rows = with_true_counts().assign(Ser=range(1, 201))
    found = read(rows if has_field else rows.drop(columns="severity"))
    assert found.roles[Role.CASUALTIES] == ("Killed", "Injured")


def test_no_injury_counts_the_unhurt_unless_no_stands_for_number():
    assert read({"Killed": [1, 0], "No Injury": [1, 2]}).people == {"killed": 1}
    assert read({"No Killed": [1, 0], "No Injuries": [1, 2]}).people == {"killed": 1, "injured": 3}


def test_a_chosen_count_of_the_killed_stands_but_is_checked():
    rows = with_true_counts().assign(vehicles=2)
    found = read(rows, killed_fields=["vehicles"])
    assert (found.severities[0], found.codes) == (200, {"severity_unlikely"})
    assert read(rows, killed_fields=["Killed"]).verdict == 0


def test_a_scale_that_is_mapped_the_wrong_way_is_doubted():
    rows = {"severity": [1] * 70 + [2] * 20 + [3] * 10}
    assert read(rows, severity_map="1=fatal,2=serious,3=slight").codes == {"severity_unlikely"}
    assert read(rows, severity_map="3=fatal,2=serious,1=slight").codes == set()


def test_counts_that_only_some_years_have_are_still_used():
    stated = with_true_counts().assign(Killed=None)
    counted = with_true_counts(50).assign(severity=None, km=lambda rows: rows["km"] + 100)
    rows = pd.concat([stated, counted]).astype({"Killed": float})
    assert (
        read(rows).severities[0] == (stated["severity"] == "fatal").sum() + counted["Killed"].sum()
    )
