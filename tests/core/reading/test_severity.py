import pytest

from blackspot.core.choices import Role
from blackspot.tests.core.crashes.crash_tables import read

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
