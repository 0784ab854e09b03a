"""A crash that lies on the road in the project's map lies on it for us too."""

import pytest
from qgis import processing
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsPointXY,
    QgsProcessingContext,
)

from blackspot.tests.support import frame_of, line_wkt, make_layer, point_wkt

ADINDAN_UTM, ARC_1960_UTM, WGS_UTM = "EPSG:20137", "EPSG:21097", "EPSG:32637"
WITHOUT_A_CODE = "PROJ:+proj=tmerc +lon_0=39 +k=0.9996 +x_0=500000 +ellps=clrk80 +units=m"
# Made up, and over 100 m from any published shift, so that PROJ's own choice cannot pass for it.
SHIFT = "+proj=pipeline +step +proj=affine +xoff={} +yoff={}"


@pytest.mark.parametrize(
    ("road_crs", "crash_crs", "chosen_for"),
    [
        (ADINDAN_UTM, WGS_UTM, (ADINDAN_UTM, WGS_UTM)),
        (ADINDAN_UTM, "EPSG:4326", (ADINDAN_UTM, WGS_UTM)),
        (ADINDAN_UTM, "EPSG:4326", (WGS_UTM, ADINDAN_UTM)),
        (ADINDAN_UTM, ARC_1960_UTM, (ADINDAN_UTM, ARC_1960_UTM)),
        (ADINDAN_UTM, ARC_1960_UTM, (ARC_1960_UTM, ADINDAN_UTM)),
        (ADINDAN_UTM, "EPSG:4326", (ADINDAN_UTM, ARC_1960_UTM)),
        (WITHOUT_A_CODE, "EPSG:4326", (WITHOUT_A_CODE, WGS_UTM)),
    ],
)
def test_the_projects_choice_is_used(run, road_crs, crash_crs, chosen_for):
    choices = QgsCoordinateTransformContext()
    pair = [QgsCoordinateReferenceSystem(name) for name in chosen_for]
    sign = 1 if chosen_for[0] == road_crs else -1
    choices.addCoordinateOperation(*pair, SHIFT.format(sign * 300, sign * -200))
    at_400_m = QgsPointXY(500_400 + 300, 1_000_000 - 200)
    onward = QgsCoordinateTransform(
        pair[sign > 0], QgsCoordinateReferenceSystem(crash_crs), QgsCoordinateTransformContext()
    )
    crash = onward.transform(at_400_m)
    road = make_layer({}, [line_wkt([(500_000, 1_000_000), (500_900, 1_000_000)])], road_crs)
    context = QgsProcessingContext()
    context.setTransformContext(choices)
    given = {
        "INPUT": run("segmentroutes", INPUT=road)["OUTPUT"],
        "CRASHES": make_layer({"year": [2020]}, [point_wkt(crash.x(), crash.y())], crash_crs),
        "OUTPUT": "memory:",
        "LOCATED": "memory:",
    }
    located = frame_of(processing.run("blackspot:joincrashes", given, context=context)["LOCATED"])
    assert located["at_km"].tolist() == pytest.approx([0.4 / 0.9996], abs=1e-4)
    assert located["offset_m"].abs().tolist() == pytest.approx([0], abs=0.1)
