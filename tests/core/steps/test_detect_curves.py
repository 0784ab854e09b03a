import pandas as pd
import pytest

from blackspot.core.checks.findings import Finding
from blackspot.core.layer import Layer
from blackspot.core.monitor import Monitor
from blackspot.core.projection import Projection
from blackspot.core.steps.detect_curves import Detecting, detect_curves, read_design

DESIGN = """<LandXML><Units><Metric linearUnit="meter"/></Units>
<Alignments><Alignment name="A1" staStart="1000"><CoordGeom>
<Line><Start>0 0</Start><End>300 400</End></Line>
</CoordGeom></Alignment></Alignments></LandXML>"""


class Grid(Projection):
    def is_geographic(self, crs):
        return False

    def unit_m(self, crs):
        return 1.0


def test_a_design_is_read_with_its_stations(tmp_path):
    (tmp_path / "design.xml").write_text(DESIGN, encoding="utf-8")
    found = read_design(tmp_path / "design.xml", Grid(), Detecting(xy_crs="grid"), Monitor())
    assert found.plan.frame[["from_km", "to_km"]].to_numpy().tolist() == [[1, 1.5]]
    assert found.plan.has_lines
    assert found.profile is None


def test_a_table_of_curves_gains_its_tangents_and_sheds_doubts_about_crashes():
    curves = {"route": "A1", "from_km": [1.0, 2], "to_km": [1.2, 2.1], "radius_m": [400.0, 250]}
    monitor = Monitor(inherited=[Finding("crash_pile", "", step="crashes")])
    plan = detect_curves(
        Layer("curves", pd.DataFrame(curves)), None, None, Detecting(), monitor
    ).plan
    assert plan.frame["element"].tolist() == ["curve", "tangent", "curve"]
    assert plan.frame["length_km"].tolist() == pytest.approx([0.2, 0.8, 0.1])
    assert monitor.verdict().level == 0
