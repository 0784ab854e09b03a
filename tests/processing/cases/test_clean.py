from pytest import approx


def test_the_reference_is_sound(play):
    results = play("clean/reference")
    assert (results["N_MATCHED"], results["LENGTH_KM"], results["VERDICT"]) == (
        295,
        approx(40, abs=0.1),
        0,
    )
