"""`blackspot.core.screen` beside `blackspot:screencorridor`."""

import pandas as pd
import shapely.wkb
from pytest import approx

from blackspot.core import screen
from blackspot.core.python.keywords import KEYWORDS
from blackspot.core.settings import Screening, declared
from blackspot.processing import sample
from blackspot.tests.support import frame_of, layer_of


def with_shapes(source):
    layer = layer_of(source)
    shapes = [shapely.wkb.loads(bytes(one.geometry().asWkb())) for one in layer.getFeatures()]
    frame = frame_of(layer).assign(geometry=pd.Series(shapes, dtype=object))
    frame.attrs["crs"] = layer.crs().authid()
    return frame


def test_the_keywords_and_their_defaults_are_the_dialog_s(plugin):
    definitions = plugin.provider.algorithm("screencorridor").parameterDefinitions()
    inputs = {one.name().lower(): one for one in definitions if not one.isDestination()}
    assert {*inputs, "crs"} == set(KEYWORDS)
    for name, setting in declared(Screening).items():
        if name in inputs:
            default = inputs[name].defaultValueForGui()
            if inputs[name].type() == "enum":
                default = list(type(setting.default))[default]
            assert (setting.default or None) == (default or None), name


def test_it_gives_the_plugin_s_numbers(run):
    given = {**sample.screening_parameters(), "INVENTORY": sample.INVENTORY, "FIELDS": ["lane_m"]}
    results = run("screencorridor", **given, FINDINGS="TEMPORARY_OUTPUT")
    layers = {name: with_shapes(given[name]) for name in ("INPUT", "POSTS", "JUNCTIONS")}
    found = screen(**{name.lower(): value for name, value in {**given, **layers}.items()})
    expected = results.table()
    assert list(found.sections) == [*expected, "geometry"]
    for name, column in expected.items():
        if column.dtype.kind in "if":
            ours = found.sections[name].astype(float).tolist()
            assert ours == approx(column.tolist(), rel=1e-6, abs=1e-6, nan_ok=True), name
        else:
            assert found.sections[name].dropna().tolist() == column.dropna().tolist(), name
    assert found.verdict == results["VERDICT"]
    assert found.findings["code"].tolist() == results.table("FINDINGS")["code"].tolist()
