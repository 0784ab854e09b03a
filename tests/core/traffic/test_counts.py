import numpy as np
import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.traffic.counts import CountSource, read_counts
from blackspot.core.traffic.sites import find_sites
from blackspot.tests.core.builders import table


def read(source, monitor=None, **columns):
    rows = table(**columns)
    sites = find_sites(rows, None, None, None, None)
    return read_counts(rows, sites, source, np.ones(len(rows)), monitor or Monitor())


@pytest.mark.parametrize(
    ("source", "columns"),
    [
        (CountSource(["car", "bus"], hour="at"), {"at": [7, 8], "car": [90, 70], "bus": [5, None]}),
        (
            CountSource(["n"], "kind", hour="at"),
            {"at": [7, 7, 8], "kind": ["car", "bus", "CAR "], "n": [90, 5, 70]},
        ),
        (
            CountSource(["h07", "h08"], "kind"),
            {"kind": ["car", "bus"], "h07": [90, 5], "h08": [70, 0]},
        ),
    ],
)
def test_each_layout_gives_vehicles_by_hour_and_class(source, columns):
    counts = read(source, **columns)
    assert (counts.classes, counts.vehicles.tolist()) == (["car", "bus"], [[90, 5], [70, 0]])
    assert counts.periods["hour"].tolist() == [7, 8]


def test_three_quarters_of_an_hour_are_scaled_up_to_the_whole():
    counts = read(CountSource(["n"], hour="at"), at=["07:00", "07:15", "07:30"], n=[10, 20, 30])
    assert counts.vehicles.tolist() == [[80]]


@pytest.mark.parametrize(
    ("total", "vehicles", "warnings"),
    [(100, [80, 20], 0), (101, [80, 20], 1), (150, [80, 20, 50], 1)],
)
def test_a_total_adds_only_what_the_classes_plainly_lack(total, vehicles, warnings):
    monitor = Monitor()
    counts = read(CountSource(["car", "Total", "bus"]), monitor, car=[80], Total=[total], bus=[20])
    assert counts.vehicles.tolist() == [vehicles]
    assert len(monitor.warnings) == warnings


def test_an_empty_hour_counts_but_a_blank_or_an_empty_day_does_not():
    monitor, source = Monitor(), CountSource(["n"], date="day", hour="at")
    day = ["Mon"] * 3 + ["Tue"] * 2
    counts = read(source, monitor, day=day, at=[2, 3, 4, 2, 3], n=[0, 6, None, 0, 0])
    assert counts.vehicles.tolist() == [[0], [6]]
    assert [text.split(": ")[-1] for text in monitor.warnings] == ["3.", "4, 5."]


def test_dates_a_week_apart_share_a_weekday():
    day = ["2021-03-01", "2021-03-02", "2021-03-08"]
    weekday = read(CountSource(["n"], date="day"), day=day, n=[1, 2, 3]).periods["weekday"]
    assert weekday[0] == weekday[2] != weekday[1]


@pytest.mark.parametrize(
    ("source", "columns", "message"),
    [
        (CountSource(["n"], hour="at"), {"at": [7, 7]}, "row 2"),
        (CountSource(["n"], streams=["way"]), {"way": ["north", "Both ways"]}, "counted twice"),
        (CountSource(["n"], "kind"), {"kind": ["car", None]}, "names no class"),
        (CountSource(["none"]), {"none": [0, None]}, "counts no vehicle"),
    ],
)
def test_counts_that_would_mislead_are_refused(source, columns, message):
    with pytest.raises(BlackspotError, match=message):
        read(source, n=[10, 20], **columns)


def test_lane_2_is_not_both_lanes():
    counts = read(CountSource(["n"], streams=["lane"]), lane=[1, 2], n=[10, 20])
    assert counts.streams_at_site.tolist() == [2]
