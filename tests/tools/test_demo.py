import os
import subprocess
import sys

import pandas as pd
import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtGui import QImage

from blackspot.core.reports.bands import WORST
from blackspot.processing import sample
from blackspot.processing.algorithm import PLUGIN_FOLDER
from blackspot.tests.support import frame_of

pytestmark = pytest.mark.usefixtures("qgis_app")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The folder that the demo filled, and what it printed."""
    folder = tmp_path_factory.mktemp("démo's files")
    package = tmp_path_factory.mktemp("package")
    (package / "blackspot").symlink_to(PLUGIN_FOLDER, target_is_directory=True)
    done = subprocess.run(
        [sys.executable, "-m", "blackspot.tools.demo", str(folder)],
        cwd=package,
        env={**os.environ, "PYTHONPATH": str(package), "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return folder, done.stdout


def test_the_planted_hot_spots_are_the_five_worst(demo):
    folder, printed = demo
    found = frame_of(f"{folder}/blackspot.gpkg|layername=sections").sort_values("rank")
    planted = pd.read_csv(sample.HOT_SPOTS)
    assert set(zip(found["route"][:5], found["from_km"][:5])) == set(
        zip(planted["route"], planted["from_km"])
    )
    assert (found["p_excess"][:5] > 0.95).all()
    places = [printed.index(label) for label in found["label"][:10]]
    assert places == sorted(places)


def test_every_crash_is_accounted_for(demo):
    folder, _ = demo
    placed = frame_of(f"{folder}/blackspot.gpkg|layername=sections")["crashes"].sum()
    rejected = len(frame_of(f"{folder}/blackspot.gpkg|layername=rejected"))
    read = len(pd.read_csv(sample.CRASHES))
    assert (placed, rejected) == (read - 6, 6)
    assert f"Of {read} crashes read" in (folder / "report.html").read_text(encoding="utf-8")


def test_the_project_opens_styled_and_the_picture_shows_the_worst(demo):
    folder, _ = demo
    project = QgsProject()
    assert project.read(str(folder / "demo.qgz"))
    assert [layer.isValid() for layer in project.mapLayers().values()] == [True] * 3
    (sections,) = (one for one in project.mapLayers().values() if one.source().endswith("sections"))
    assert sections.renderer().legendSymbolItems()[0].label() == "Worst 10, confirmed"
    project.clear()
    picture = QImage(str(folder / "map.png"))
    # The legend, on the right, has the colour too.
    across, down = range(0, picture.width() * 2 // 3, 5), range(0, picture.height(), 5)
    assert WORST.colour in {picture.pixelColor(x, y).name() for x in across for y in down}
