import pytest

from blackspot.core.naming import Naming

IN_A_DIALOG = Naming({"years": "“Years of crashes”"})


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Give [[years]].", "Give “Years of crashes”."),
        ("Give the sheet ([[sheet]]) or [[years]].", "Give the sheet or “Years of crashes”."),
        ("Fit a model, or give [[k]]. Then rank.", "Fit a model. Then rank."),
        ("It is 1.5 (about). Raise [[step]]. 'a' is used.", "It is 1.5 (about). 'a' is used."),
        ("[[field_map]] is wrong.", "the field map is wrong."),
        ("The field 'YEARS' is [[1]].", "The field 'YEARS' is [[1]]."),
    ],
)
def test_a_reader_is_told_only_of_settings_that_they_have(message, shown):
    assert IN_A_DIALOG(message) == shown
