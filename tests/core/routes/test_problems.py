import numpy as np

from blackspot.core.monitor import Monitor
from blackspot.tests.core.builders import east, lines, near, no_problems


def test_no_problem_is_an_empty_table_with_its_columns():
    problems = no_problems()
    assert problems.table().columns.tolist() == ["route", "problem", "detail", "action"]
    assert problems.xy().shape == (0, 2)


def test_a_problem_lies_in_the_middle_of_its_link_and_takes_a_name_given_later():
    problems = no_problems()
    problems.add_links(
        "road_mended", "Odd", "Kept.", lines(east(0, 10), east(100, 1_300)), np.array([1])
    )
    problems.add(
        "road_mended", "Stray", "Left out.", ["Post 7"], np.array([(5.0, 6)]), np.array([-1])
    )
    problems.route[1] = "B"
    found = problems.table()
    assert found["route"].fillna("").tolist() == ["B", ""]
    assert found["detail"].tolist() == ["Row 2, 1,200 m long", "Post 7"]
    assert problems.xy() == near([(700, 0), (5, 6)])


def test_each_kind_of_problem_is_one_warning_with_its_count():
    problems, monitor = no_problems(), Monitor()
    for parts in ([0, 1], [], [1]):
        links = lines(east(0, 10), east(20, 30))
        problems.add_links("road_mended", "Odd", "Kept.", links, np.array(parts, dtype=int))
    problems.log(monitor)
    assert monitor.warnings == ["Odd (places: 3). Kept. Rows of 'table': 1, 2."]
