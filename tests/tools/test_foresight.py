import pandas as pd
import pytest
from pytest import approx

from blackspot.tools.foresight import OURS, PLAIN, Forecasts, brazil, montana


def test_the_figures_of_an_independent_analysis(plugin, real_data):
    table = pd.read_csv(real_data("montana/rural_two_lane.csv"))
    periods = {"crashes": table["crashes_2019_21"], "later": table["crashes_2022_23"]}
    found = Forecasts(table[["length_km", "aadt"]].assign(**periods, years=3, later_years=2))
    errors = (found.estimates[PLAIN].expected * 2 / 3 - found.later) / found.length_km
    assert (errors**2).mean() ** 0.5 == approx(1.304, abs=0.0005)
    # That analysis stops short of 5% of the length, where ours may pass it by half a section.
    excess = found.later - found.estimates[PLAIN].predicted * 2 / 3
    on_the_worst = [excess[found.worst(one)].sum() for one in (PLAIN, "Crashes per km", "Rate")]
    assert on_the_worst == approx([668, 383, 260], rel=0.03)


@pytest.fixture(scope="module")
def state(plugin, real_data):
    return montana(real_data("montana"))


@pytest.mark.parametrize(
    ("left_out", "deviance"),
    [
        (["class", "curv_degkm", "junc_km"], 0.895),
        (["curv_degkm", "junc_km"], 0.894),
        (["junc_km"], 0.884),
        ([], 0.881),
    ],
)
def test_montana_s_check_values(state, left_out, deviance):
    """The values are those of the method's own note, which another program computed."""
    found = Forecasts(state.drop(columns=left_out))
    assert len(state) == 18_040
    assert (found.deviance(PLAIN), found.deviance(OURS)) == approx((0.959, deviance), abs=0.005)
    assert found.held(PLAIN, 0.01) < 0.8 < 0.85 <= found.held(OURS, 0.01)


def test_in_brazil_the_lesser_crashes_sharpen_the_forecast_of_the_worse(plugin, real_data):
    found = Forecasts(brazil(real_data("brazil_rs")), by_severe=True)
    assert found.deviance(OURS) < found.deviance(PLAIN)
