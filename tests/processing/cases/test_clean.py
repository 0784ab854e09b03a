from pathlib import Path

from pytest import approx


def test_every_case_is_played_by_a_test():
    tests = " ".join(
        path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("*.py")
    )
    cases = (Path(__file__).parents[2] / "data" / "cases").glob("*/*/case.json")
    names = [path.parent.name for path in cases]
    assert len(names) > 60
    assert [name for name in names if name not in tests] == []


def test_the_reference_is_sound(play):
    results = play("clean/reference")
    assert (results["N_MATCHED"], results["LENGTH_KM"], results["VERDICT"]) == (
        295,
        approx(40, abs=0.1),
        0,
    )
