"""Whatever is done to the sample, it gives the clean ranking or a verdict that names the cause.

BLACKSPOT_PAIRS is how many of the pairs of faults to try.
"""

import os
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject

from blackspot.processing import sample
from blackspot.tests.processing.cases.spoilers import SPOILERS, Files

TEMPORARY = "TEMPORARY_OUTPUT"
PAIRS = [
    (a, b) for a, b in combinations(SPOILERS, 2) if not SPOILERS[a].touches & SPOILERS[b].touches
]
HARDEST = ("rows_are_pasted_twice_with_no_id", "chainage_is_in_miles_and_few_have_coordinates")
TRIED = np.random.default_rng(13).permutation(len(PAIRS))[: int(os.getenv("BLACKSPOT_PAIRS", "30"))]


@pytest.fixture(scope="module")
def tidy(run):
    """The sample as a link for each kilometre, and its crashes exactly on the road."""
    links = run("segmentroutes", INPUT=sample.ROAD, POSTS=sample.POSTS)
    roads = links.table()[["route", "from_km", "to_km", "aadt"]].round({"aadt": -1})
    roads["line"] = [
        np.array([(vertex.x(), vertex.y()) for vertex in one.geometry().vertices()])
        for one in links["OUTPUT"].getFeatures()
    ]
    given = {"INPUT": links["OUTPUT"], "CRASHES": sample.CRASHES, "LOCATE": 2}
    located = run("joincrashes", **given, LOCATED=TEMPORARY)
    points = [one.geometry().asPoint() for one in located["LOCATED"].getFeatures()]
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    transform = QgsCoordinateTransform(located["LOCATED"].crs(), degrees, QgsProject.instance())
    rows = located.table("LOCATED")
    crashes = rows[["crash_id", "route", "severity", "killed", "injured"]].assign(
        date=pd.to_datetime([day.toString("yyyy-MM-dd") for day in rows["crash_date"]]),
        time=rows["time"],
        km=rows["at_km"].round(3),
    )
    crashes[["x", "y"]] = [tuple(point) for point in points]
    crashes[["longitude", "latitude"]] = [tuple(transform.transform(point)) for point in points]
    # On a boundary the least rounding would move a crash, and with it the ranking.
    is_clear = (crashes["km"] % 1).between(0.02, 0.98)
    return roads, crashes[is_clear].reset_index(drop=True)


@pytest.fixture(scope="module")
def screen(run, tidy, tmp_path_factory):
    def results(*names):
        files = Files(*(table.copy() for table in tidy), np.random.default_rng(len("".join(names))))
        for name in names:
            SPOILERS[name](files)
        found = run(
            "screencorridor", **files.write(tmp_path_factory.mktemp("spoilt")), FINDINGS=TEMPORARY
        )
        ranked = [one for one in found["OUTPUT"].getFeatures() if one["rank"]]
        # Sections are known by their place, since their routes and labels may have changed.
        middles = [
            one.geometry().centroid().asPoint()
            for one in sorted(ranked, key=lambda one: one["rank"])
        ]
        found.order = [(round(point.x(), -2), round(point.y(), -2)) for point in middles]
        return found

    return results


@pytest.fixture(scope="module")
def clean(screen):
    results = screen()
    assert (results["VERDICT"], results["YEARS"], results["N_REJECTED"]) == (0, 5, 0)
    return results


@pytest.mark.parametrize(
    "names", dict.fromkeys([*zip(SPOILERS), HARDEST, *(PAIRS[at] for at in TRIED)]), ids="+".join
)
def test_the_clean_ranking_or_the_cause(screen, clean, names):
    results, spoilers = screen(*names), [SPOILERS[name] for name in names]
    if {code for one in spoilers for code in one.doubts} & set(results.codes()):
        assert results["VERDICT"] > 0
    elif losses := {one.loses for one in spoilers if one.loses}:
        assert losses <= set(results.codes(0))
        worst = [place for place in clean.order[:3] if place in results.order]
        assert set(worst) <= set(results.order[:6])
    else:
        assert results.order[:20] == clean.order[:20], results.warnings
        for name in ("N_MATCHED", "YEARS", "LENGTH_KM"):
            assert results[name] == approx(clean[name], rel=1e-4), results.warnings
