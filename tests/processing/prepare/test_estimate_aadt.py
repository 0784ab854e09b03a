"""AADT from made-up counts whose true daily traffic is known."""

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsProcessingException

from blackspot.tests.support import line_wkt, make_layer

# An ordinary day: 12 × 100 + 12 × 20 = 1,440 cars and 24 × 12 = 288 trucks. Weekends have half.
DAYTIME = range(6, 18)
WEEK = 6 / 7
AADT = (1440 + 288) * WEEK


def week(site="A"):
    rows = [
        (site, f"2024-03-{4 + day:02}", hour, (100 if hour in DAYTIME else 20) // half, 12 // half)
        for day, half in enumerate([1, 1, 1, 1, 1, 2, 2])
        for hour in range(24)
    ]
    return pd.DataFrame(rows, columns=["site", "date", "hour", "cars", "trucks"])


@pytest.fixture
def estimate(run, tmp_path):
    def from_file(frame, **more):
        pd.DataFrame(frame).to_csv(tmp_path / "counts.csv", index=False)
        return run("estimateaadt", INPUT=tmp_path / "counts.csv", **more)

    return from_file


def test_a_classified_week(estimate):
    results = estimate(week(), SEASONAL_FACTOR=1.06)
    station = results.table().iloc[0]
    assert (station["n_days"], station["n_counted"]) == (7, 1728 * 6)
    assert station[["adt", "season", "aadt", "heavy_pct", "aadt_pcu"]].tolist() == pytest.approx(
        [AADT, 1.06, 1.06 * AADT, 100 / 6, 1.06 * WEEK * (1440 + 2 * 288)]
    )
    assert results.warnings == ""


def by_class(counts):
    return counts.melt(["site", "date", "hour"], var_name="class", value_name="count")


def by_quarter(counts):
    quarters = [
        counts.assign(hour=[f"{hour}:{minute:02}" for hour in counts["hour"]])
        for minute in (0, 15, 30, 45)
    ]
    counts = pd.concat(quarters).iloc[5:]
    return counts.assign(cars=counts["cars"] / 4, trucks=counts["trucks"] / 4)


def hours_across(counts):
    wide = by_class(counts).set_index(["site", "date", "class", "hour"])["count"].unstack()
    wide.iloc[0, 3] = wide.iloc[1, 3] = np.nan
    return wide.rename(columns=lambda hour: f"{hour:02}:00").reset_index()


def twelve_hour_clock(hour):
    return f"{(hour - 1) % 12 + 1}-{hour % 12 + 1} {'pm' if 11 <= hour < 23 else 'am'}"


LAYOUTS = {
    "a row for each class": by_class,
    "quarter hours with some missing": by_quarter,
    "a field for each hour": hours_across,
    "daily": lambda c: c.groupby(["site", "date"], as_index=False)[["cars", "trucks"]].sum(),
    "daily with no dates": lambda c: c.groupby("date")[["cars", "trucks"]].sum(),
    "time stamps": lambda c: c.assign(
        date=[f"{day} {hour:02}:00" for day, hour in zip(c["date"], c["hour"])]
    ).drop(columns="hour"),
    "periods": lambda c: c.assign(hour=[f"{hour:02}00-{hour + 1:02}00" for hour in c["hour"]]),
    "am and pm": lambda c: c.assign(hour=c["hour"].map(twelve_hour_clock)),
    "hours from 1 to 24": lambda c: c.assign(hour=c["hour"] + 1),
    "names of days": lambda c: c.assign(date=pd.to_datetime(c["date"]).dt.day_name()),
    "no day above 12": lambda c: c.assign(date=pd.to_datetime(c["date"]).dt.strftime("%m/%d/%Y")),
    "a total and bicycles": lambda c: c.assign(bicycles=9, total=c["cars"] + c["trucks"] + 9),
    "shuffled": lambda c: c.sample(frac=1, random_state=1),
    "directions": lambda c: pd.concat(
        [
            c.assign(direction=way, cars=c["cars"] / 2, trucks=c["trucks"] / 2).iloc[lost:]
            for way, lost in (("north", 0), ("south", 9))
        ]
    ),
    "nights counted only on Sunday": lambda c: c[c["hour"].isin(DAYTIME) | (c.index >= 144)],
    "blank hours": lambda c: c.assign(
        cars=c["cars"].mask(c.index.isin([7, 8, 30])),
        trucks=c["trucks"].mask(c.index.isin([7, 8, 30])),
    ),
    "a second Monday": lambda c: pd.concat([c, c[:24].assign(date="2024-03-11")]),
    "a day when the counter had stopped": lambda c: pd.concat(
        [c, c[:24].assign(date="2024-03-11", cars=0, trucks=0)]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_and_gaps_give_the_true_traffic(estimate, layout):
    station = estimate(LAYOUTS[layout](week())).table()
    assert station[["aadt", "heavy_pct"]].to_numpy().tolist() == [pytest.approx([AADT, 100 / 6])]


def test_noon_to_noon_is_one_day(estimate):
    results = estimate(week()[12:36])
    assert results.table()["aadt"][0] == pytest.approx(1728)
    assert "not counted on every day of the week" in results.warnings


def test_daytime_counts_need_a_share_or_another_station(estimate):
    daytime = week("B").query("6 <= hour < 18")
    with pytest.raises(QgsProcessingException, match="DAY_SHARE"):
        estimate(daytime)
    assert estimate(daytime, DAY_SHARE=0.8).table()["aadt"][0] == pytest.approx(1344 * WEEK / 0.8)
    results = estimate(pd.concat([week(), daytime]))
    assert results.table()["aadt"].tolist() == pytest.approx([AADT, AADT])
    assert "round the clock: B." in results.warnings


def test_classes_that_cannot_be_told_leave_only_their_own_fields_empty(estimate):
    counts = {"c1": [900], "c2": [100]}
    results = estimate(counts, COUNT_FIELDS=["c1", "c2"])
    assert results.table()[["aadt", "heavy_pct", "aadt_pcu"]].iloc[0].tolist() == [1000, None, None]
    told = estimate(counts, COUNT_FIELDS=["c1", "c2"], HEAVY="C2", PCU="c1=1; c2=3,5").table()
    assert told[["aadt", "heavy_pct", "aadt_pcu"]].iloc[0].tolist() == [1000, 10, 1250]


def test_a_total_with_only_its_trucks(estimate):
    station = estimate({"total": [1000], "trucks": [150]}, HEAVY="trucks").table()
    assert station[["aadt", "heavy_pct"]].iloc[0].tolist() == [1000, 15]


def test_a_field_that_may_be_a_class_is_named(estimate):
    assert "not taken as vehicles: tractors" in estimate({"cars": [9], "tractors": [1]}).warnings


def test_a_subtotal_is_not_a_class(estimate):
    counts = {"cars": [90], "buses": [4], "trucks": [6], "heavy_total": [10]}
    assert estimate(counts).table()["aadt"][0] == 100


def test_one_direction_is_pointed_out(estimate):
    assert "one direction" in estimate({"direction": ["N"], "cars": [9]}).warnings


def test_factors_by_row(estimate):
    counts = {"count": [1000, 2000], "seasonal_factor": [1.2, 0.9]}
    assert estimate(counts).table()["aadt"][0] == pytest.approx(1500)


@pytest.fixture
def spread(estimate):
    km = np.array([0, 1, 2, 3, 4, 5, 0], dtype=float)
    lines = [line_wkt([(1000 * at, 0), (1000 * at + 1000, 0)]) for at in range(7)]
    columns = {"route": ["A1"] * 6 + ["B2"], "from_km": km, "to_km": km + 1, "aadt": 77.0}
    counts = {"site": list("ab"), "route": "a1", "km": [1.5, 4.5], "cars": [900, 3000]}

    def sections(**more):
        more = {"SECTIONS": make_layer(columns, lines), **more}
        results = estimate(
            {**counts, "buses": [100, 1000]}, OUTPUT_SECTIONS="TEMPORARY_OUTPUT", **more
        )
        return results.table("OUTPUT_SECTIONS"), results["OUTPUT_SECTIONS"]

    return sections


def test_the_nearest_station_stays_on_its_route(spread):
    sections, _ = spread()
    assert sections["aadt"].tolist() == [1000, 1000, 1000, 4000, 4000, 4000, 77]
    assert sections["count_site"].fillna("").tolist() == [*"aaabbb", ""]
    assert sections["count_km"][:6].tolist() == [0.5, 0, 0.5, 0.5, 0, 0.5]


@pytest.mark.parametrize("heading", ["route", "Rodovia"])
def test_stations_may_spell_their_routes_differently(estimate, heading):
    sections = make_layer({"route": ["BRS-116", "BRS-290"], "from_km": 0, "to_km": 1})
    counts = {heading: ["BR-290/RS", "116"], "km": 0.5, "cars": [900, 3000]}
    results = estimate(counts, SECTIONS=sections, OUTPUT_SECTIONS="TEMPORARY_OUTPUT")
    assert results.table("OUTPUT_SECTIONS")["aadt"].tolist() == [3000, 900]


def test_interpolating_between_stations(spread):
    sections, _ = spread(SPREAD=1)
    assert sections["aadt"].tolist() == pytest.approx([1000, 1000, 2000, 3000, 4000, 4000, 77])
    assert sections["heavy_pct"][2] == pytest.approx(100 * 400 / 2000)


def test_a_second_run_keeps_nothing_of_the_first(spread):
    _, first = spread()
    sections, _ = spread(SECTIONS=first, REACH=0.4)
    assert sections["aadt"].fillna(0).tolist() == [0, 1000, 0, 0, 4000, 0, 77]


@pytest.mark.parametrize(
    ("counts", "more", "message"),
    [
        ({"hour": [7, 7], "cars": [1, 2]}, {}, "row 3.*earlier row.*DIRECTION_FIELDS"),
        ({"hour": [0, 6, 12, 18], "cars": 5}, {}, "not an hour"),
        ({"hour": ["06:00-18:00"], "cars": 5}, {}, "DAY_SHARE"),
        ({"hour": ["7", "dusk"], "cars": 5}, {}, "'dusk' is not a time"),
        ({"date": ["March 2024"], "cars": 5}, {}, "not a full date"),
        ({"date": ["01/02/2024", "05/07/2024"], "cars": 5}, {}, "DATE_ORDER"),
        ({"direction": ["N", "S", "both"], "cars": 5}, {}, "counted twice"),
        ({"site": "a", "cars": [0]}, {}, "counts no vehicle"),
        ({"a": [1], "b": [2]}, {}, "COUNT_FIELDS"),
        ({"site": "a", "cars": [5]}, {"PCU": "lorry=2"}, "not one of the classes"),
        ({"site": "a", "cars": [5]}, {"PCU": "cars"}, "cannot be read"),
        ({"cars": [5], "seasonal_factor": [106]}, {}, "not a seasonal factor"),
    ],
)
def test_bad_input_names_its_cause(estimate, counts, more, message):
    with pytest.raises(QgsProcessingException, match=message):
        estimate(counts, **more)
