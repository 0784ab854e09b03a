from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.settings import Joining, Records
from blackspot.core.steps.join_crashes import join_crashes
from blackspot.core.steps.recorded_years import recorded_years

CODES = {"road_unrecorded", "road_empty", "route_years", "route_thin", "records_stop_short"}
CODES |= {"time_unrecorded", "thin_years"}


def network(per_km, km=40, aadt=5_000.0, seed=1, k=0.3):
    """Routes R0, R1 and so on, and their overdispersed crashes of 2019 to 2023."""
    generator = np.random.default_rng(seed)
    route = np.repeat(np.arange(len(per_km)), km)
    start = np.tile(np.arange(km), len(per_km))
    sections = pd.DataFrame(
        {"route": [f"R{n}" for n in route], "from_km": start, "to_km": start + 1}
    )
    sections["aadt"] = np.broadcast_to(aadt, len(per_km))[route]
    counts = generator.poisson(np.array(per_km)[route] * generator.gamma(1 / k, k, len(route)))
    row = np.repeat(np.arange(len(route)), counts)
    crashes = {
        "route": sections["route"].to_numpy()[row],
        "km": start[row] + generator.uniform(0.01, 0.99, len(row)),
        "date": pd.Timestamp("2019") + pd.to_timedelta(generator.integers(0, 1826, len(row)), "D"),
    }
    return sections, pd.DataFrame(crashes)


def joined(sections, crashes, settings=None):
    """The sections with their counts, and the codes of the findings on coverage."""
    monitor = Monitor()
    layers = (Layer("layer", frame.reset_index(drop=True)) for frame in (sections, crashes))
    join = join_crashes(*layers, settings or Joining(), monitor)
    assert join.sections.frame["crashes"].sum() == join.matched
    return join.sections, {finding.code for finding in monitor.findings} & CODES


def unknown(layer):
    """The sections with no records, counted by route."""
    return layer.frame["route"][layer.frame["crashes"].isna()].value_counts().to_dict()


@pytest.mark.parametrize("aadt", [5_000.0, np.nan])
def test_routes_with_no_records_are_unknown_in_every_count(aadt):
    sections, crashes = network([8, 0, 0, 8, 0], aadt=aadt)
    layer, codes = joined(sections.sample(frac=1, random_state=1), crashes)
    assert (unknown(layer), codes) == ({"R1": 40, "R2": 40, "R4": 40}, {"road_unrecorded"})
    counts = layer.frame.drop(columns=sections.columns)
    assert (counts.isna().all(axis=1) == counts.isna().any(axis=1)).all()


@pytest.mark.parametrize(("start", "end"), [(0, 15), (12, 27), (30, 40)])
def test_a_stretch_with_no_records_is_unknown(start, end):
    sections, crashes = network([20, 20])
    is_lost = (crashes["route"] == "R1") & crashes["km"].between(start, end)
    layer, codes = joined(sections, crashes[~is_lost])
    assert (unknown(layer), codes) == ({"R1": end - start}, {"road_unrecorded"})


def test_a_stray_crash_does_not_make_a_route_recorded():
    sections, crashes = network([10, 10, 0])
    layer, _ = joined(sections, pd.concat([crashes, crashes[:1].assign(route="R2", km=0.1)]))
    assert unknown(layer) == {"R2": 39}


def test_the_longer_an_empty_stretch_the_more_is_made_of_it():
    sections, crashes = network([5, 5])
    steps = []
    for km in range(1, 22):
        is_lost = (crashes["route"] == "R1") & crashes["km"].between(10, 10 + km)
        steps.append(tuple(joined(sections, crashes[~is_lost])[1]))
    assert list(dict.fromkeys(steps)) == [(), ("road_empty",), ("road_unrecorded",)]


@pytest.mark.parametrize(
    ("per_km", "aadt"),
    [
        ([30, 0, 0], [30_000.0, 40.0, 60.0]),
        ([30, 3, 0.5, 0.1, 0.05, 0], np.nan),
        ([0.3, 0.3, 0], 5_000.0),
    ],
    ids=["tracks beside a motorway", "every kind of road and no traffic", "only fatal crashes"],
)
def test_road_that_may_well_have_no_crash_keeps_its_zeros(per_km, aadt):
    layer, codes = joined(*network(per_km, aadt=np.array(aadt)))
    assert (unknown(layer), codes) == ({}, set())


def test_miles_read_as_km_are_not_passed_off_as_missing_records():
    sections, crashes = network([10, 10])
    assert "records_stop_short" in joined(sections, crashes.assign(km=crashes["km"] / 1.609344))[1]


@pytest.fixture(scope="module")
def stopping():
    """R1's records stop at the end of June 2021."""
    sections, crashes = network([10, 10, 10])
    return sections, crashes[(crashes["route"] != "R1") | (crashes["date"] < "2021-07-01")]


def test_a_route_whose_records_stop_has_its_own_years(stopping):
    layer, codes = joined(*stopping)
    routes = layer.frame.groupby("route").first()
    assert (routes["years"].tolist(), codes) == ([5, 2.5, 5], {"route_years"})
    assert routes.filter(like="cr_").isna().sum().tolist() == [0, 0, 0, 1, 1]
    parts = [part[40] for part in recorded_years(layer).values()]
    assert parts == approx([1, 1, 181 / 365, 0, 0])
    bare = recorded_years(layer.without_properties("study_period"))
    assert (bare[2020][40], bare[2022][40], bare[2022][0]) == (1, 0, 1)


def test_the_years_that_the_user_gives_stand_for_every_route(stopping):
    layer, codes = joined(*stopping, Joining(Records(years=5)))
    assert (set(layer.frame["years"]), codes) == ({5}, {"route_thin"})


def test_a_route_with_crashes_only_outside_the_period_has_no_records_in_it(stopping):
    layer, _ = joined(*stopping, Joining(first_date=date(2022, 1, 1)))
    assert unknown(layer) == {"R1": 40}


def test_crashes_outside_a_short_period_show_its_zeros_to_be_true():
    sections, crashes = network([60, 0.5])
    crashes = crashes[(crashes["route"] == "R0") | (crashes["date"] > "2019-07-01")]
    layer, codes = joined(sections, crashes, Joining(last_date=date(2019, 6, 30)))
    assert (unknown(layer), codes) == ({}, set())


def test_a_year_that_every_route_lacks_is_null():
    sections, crashes = network([5, 5])
    layer, _ = joined(sections, crashes[crashes["date"].dt.year != 2021])
    assert layer.frame["cr_2021"].isna().all() and set(layer.frame["years"]) == {4}


def test_sound_networks_are_left_alone():
    generator, alarms = np.random.default_rng(0), 0
    for seed in range(100):
        aadt = generator.lognormal(8, 1, generator.integers(1, 8))
        per_km = (aadt / 3_000) ** 0.8 * generator.lognormal(0, 0.3, len(aadt))
        per_km *= generator.choice([1, 5, 20])
        given = network(per_km, 30, aadt if seed % 2 else np.nan, seed, generator.uniform(0.2, 1))
        alarms += bool(joined(*given)[1])
    assert alarms <= 1
