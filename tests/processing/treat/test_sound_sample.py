"""The studies that follow a ranking find nothing to doubt in the sample."""

from blackspot.processing import sample
from blackspot.tests.support import make_layer


def test_the_sample_comes_out_sound(run):
    chain = run("screencorridor", **sample.screening_parameters(), LOCATED="TEMPORARY_OUTPUT")
    given = {"INPUT": chain["OUTPUT"], "CRASHES": chain["LOCATED"]}
    signs = {"treatment": ["Signs"], "cmf": 0.75, "cost": 100, "per": "km", "life": 10}
    for name, more in {
        "screeningmeasures": {},
        "slidingwindow": {},
        "appraisetreatments": {"TREATMENTS": make_layer(signs), "CRASH_COST": 5000},
    }.items():
        result = run(name, **given, **more)
        assert result["VERDICT"] == 0, result.warnings
        assert result.table()[["caution", "findings"]].isna().all(axis=None)
