import pytest

from blackspot.core.errors import BlackspotError
from blackspot.core.monitor import Monitor
from blackspot.core.projection import Projection
from blackspot.core.routes import wkb
from blackspot.core.steps.import_table import Importing, import_table


class Degrees(Projection):
    def wgs84(self):
        return "WGS 84"

    def is_geographic(self, crs):
        return True


def imported(folder, text, monitor):
    (folder / "places.csv").write_text(text, encoding="utf-8")
    settings = Importing(x_field="lon", y_field="lat")
    return import_table(folder / "places.csv", Degrees(), settings, monitor)


def test_a_row_at_zero_gets_no_point_and_is_named(tmp_path):
    monitor = Monitor()
    layer = imported(tmp_path, "id,lon,lat\n1,38.5,9.25\n2,0,0\n", monitor)
    xy, rows = wkb.read_points(layer.shapes)
    assert (xy.tolist(), rows.tolist(), layer.crs) == ([[38.5, 9.25]], [0], "WGS 84")
    assert [(one.code, list(one.rows)) for one in monitor.findings] == [("values_missing", [3])]


def test_swapped_coordinates_are_refused(tmp_path):
    with pytest.raises(BlackspotError, match="seem to be swapped"):
        imported(tmp_path, "id,lon,lat\n1,14.5,121.25\n", Monitor())
