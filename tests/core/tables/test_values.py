"""Numbers, chainage, route ids, severity and coordinates as people write them."""

import numpy as np
import pandas as pd
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.tables.chainage import format_chainage, parse_chainage
from blackspot.core.tables.coordinates import parse_coordinates
from blackspot.core.tables.numbers import parse_numbers
from blackspot.core.tables.route_ids import AMBIGUOUS, BLANK, UNKNOWN, match_routes
from blackspot.core.tables.severity import parse_severity, read_severity, severity_from_counts
from blackspot.core.tables.table import Table
from blackspot.core.units import Unit

NAN = np.nan
MILE = 1.609344


def column(*cells, name="value"):
    return pd.Series(cells, dtype=object, name=name)


def close(expected):
    return pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("value", ["1,234.5", "-2", "1e3", ".5"], [1234.5, -2, 1000, 0.5]),
        ("value", ["1.234,5", "12,5", "1.200"], [1234.5, 12.5, 1200]),
        ("value", ["1 234,5", "1\u00a0000", "1'000"], [1234.5, 1000, 1000]),
        ("value", ["12,34,567", "1,234"], [1234567, 1234]),
        ("value", ["۱۲٫۵", "−3", " 4 "], [12.5, -3, 4]),
        ("value", ["", None, "n/a", "-", 7.5], [NAN, NAN, NAN, NAN, 7.5]),
        ("value", ["12.345", "3.100"], [12.345, 3.1]),
        ("value", ["850", "1,200"], [850, 1200]),
        ("value", ["0,345", "1,234"], [0.345, 1.234]),
        ("AADT", ["12.345", "3.100"], [12345, 3100]),
        ("km", ["12,345", "3,100"], [12.345, 3.1]),
    ],
)
def test_numbers(name, cells, expected):
    parsed = parse_numbers(column(*cells, name=name))
    assert parsed.values.tolist() == close(expected)
    assert not parsed.unreadable.any()


@pytest.mark.parametrize("text", ["abc", "1.2.3", "1,2,3", "inf", "1e999", "12 34", "1_000", "5%"])
def test_what_is_no_number_is_unreadable(text):
    assert parse_numbers(column("1", text)).unreadable.tolist() == [False, True]


def test_a_number_with_two_readings_names_its_table_and_field():
    with pytest.raises(BlackspotError, match=r"'roads', field 'x': '1,234' may mean 1234 or 1.234"):
        Table("roads", pd.DataFrame({"x": ["1,234"]})).numbers(" X ")


@pytest.mark.parametrize(
    ("text", "unit", "km"),
    [
        ("12+345", Unit.KILOMETRES, 12.345),
        ("km 12+345", Unit.KILOMETRES, 12.345),
        ("Ch. 12 + 045.5", Unit.KILOMETRES, 12.0455),
        ("PK 12,5", Unit.KILOMETRES, 12.5),
        ("12.345", Unit.KILOMETRES, 12.345),
        ("12,345", Unit.KILOMETRES, 12.345),
        ("1,012.5", Unit.KILOMETRES, 1012.5),
        ("12500 m", Unit.KILOMETRES, 12.5),
        ("012+0.244", Unit.KILOMETRES, 12.244),
        ("012+0,244", Unit.MILES, 12.244 * MILE),
        ("MP 12.5", Unit.KILOMETRES, 12.5 * MILE),
        ("12,345", Unit.METRES, 12.345),
        ("12+345", Unit.METRES, 12.345),
        ("-0+100", Unit.KILOMETRES, -0.1),
    ],
)
def test_chainage(text, unit, km):
    assert parse_chainage(column(text), unit).values[0] == close(km)


def test_long_offsets_keep_their_order_and_stay_before_the_next_post():
    for cells, unit in (
        (["12+998", "12+1000", "12+1234", "12+9000", "13+000"], Unit.KILOMETRES),
        (["012+0.998", "012+1.000", "012+1.234", "012+12.001", "013+0.000"], Unit.MILES),
    ):
        assert (np.diff(parse_chainage(column(*cells), unit).values) > 0).all()


def test_chainage_labels_read_back():
    km = np.random.default_rng(0).integers(0, 900_000, 500) / 1000
    labels = format_chainage(km, Unit.KILOMETRES)
    assert parse_chainage(column(*labels), Unit.KILOMETRES).values.tolist() == km.tolist()


def test_blank_chainage_is_not_unreadable():
    parsed = parse_chainage(column("", "near the bridge", "12-345"), Unit.KILOMETRES)
    assert np.isnan(parsed.values).all()
    assert parsed.unreadable.tolist() == [False, True, True]


def test_route_ids_that_are_the_same_road():
    cells = column("7", 7.0, "7.0", "007", " a2 ", "A-2", "A 02", "", None, "A20", "70")
    expected = [0, 0, 0, 0, 1, 1, 1, BLANK, BLANK, UNKNOWN, UNKNOWN]
    assert match_routes(cells, ["7", "A2"]).tolist() == expected


def test_route_ids_that_the_roads_keep_apart():
    known = ["7", "007", "a2", "A2", "1-23", "12-3"]
    cells = column(*known, "07", "A 2", "123")
    assert match_routes(cells, known).tolist() == [*range(6), AMBIGUOUS, AMBIGUOUS, UNKNOWN]


@pytest.mark.parametrize(
    ("cells", "mapping"),
    [
        (["FATAL", "Serious injury", "minor", "Property damage only"], ""),
        (["K", "a", "C", "O"], ""),
        (["K - Fatal", "Suspected Serious Injury (A)", "Possible injury", "No injury"], ""),
        (["Com Vítimas Fatais", "Lesões graves", "Com Vítimas Feridas", "Sem Vítimas"], ""),
        (["ሞት", "ከባድ ጉዳት", "ቀላል ጉዳት", "የንብረት ጉዳት"], ""),
        ([4.0, "03", "2", 1], "4=fatal, 3=serious; 2=slight\n1=damage"),
        (["1", "2", "4", "5"], "1=K, 2=A, 3,4=slight, 5=damage"),
        (["1", "2", "3", "4"], '{"1": "fatal", "2": "serious", "3": "slight", "4": "damage"}'),
        (["1", "2", "3", "4"], [1, "fatal", 2, "serious", 3, "slight", 4, "damage"]),
        (["Fatal", "Injury", "Slight", "x"], "injury=serious, x=damage"),
    ],
)
def test_severity(cells, mapping):
    reading = parse_severity(column(*cells), mapping)
    assert (reading.codes.tolist(), reading.not_understood) == ([0, 1, 2, 3], {})


@pytest.mark.parametrize("cells", [["1", "2", "3"], ["A", "B", "D"], ["non-fatal", "not serious"]])
def test_severity_is_never_guessed(cells):
    monitor = Monitor()
    codes = read_severity(Table("t", pd.DataFrame({"s": cells})), monitor, field="s")
    assert set(codes) == {4}
    assert all(f"'{cell}' (1)" in monitor.warnings[0] for cell in cells)


@pytest.mark.parametrize("mapping", ["1=bad", "1=fatal, 1=slight", "1=fatal, 2"])
def test_a_wrong_severity_map_is_refused(mapping):
    with pytest.raises(BlackspotError, match="severity_map"):
        parse_severity(column("1"), mapping)


def test_severity_from_counts():
    killed, injured = np.array([[1, 0, 0, NAN, 0], [3, 2, 0, NAN, NAN]])
    assert severity_from_counts(killed, injured=injured).tolist() == [0, 2, 3, 4, 4]
    assert severity_from_counts(killed).tolist() == [0, 4, 4, 4, 4]


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("-1,263", -1.263),
        ("1°15'36\"S", -1.26),
        ("S 1 15 36", -1.26),
        ("36° 45.6' E", 36.76),
        ("-0°30'", -0.5),
        ("36.76W", -36.76),
        ("1d15m36s", 1.26),
        ("244,154.5", 244154.5),
        ("1°75'", NAN),
        ("95°N", NAN),
    ],
)
def test_coordinates(text, degrees):
    parsed = parse_coordinates(column(text))
    assert (parsed.values[0], parsed.unreadable[0]) == (close(degrees), np.isnan(degrees))
