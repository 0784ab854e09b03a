"""Writes tests/data/release/ with the release, which must be the `blackspot` on the path.

After `make compare` has unpacked it, on QGIS 3.22:

    PYTHONPATH=build/comparison/58e8acd .venv/bin/python tools/make_release_files.py FOLDER
"""

from __future__ import annotations

import re
import sys
from pathlib import Path

from qgis import processing
from qgis.core import QgsProject, QgsVectorLayer

from blackspot.processing.sample import screening_parameters
from blackspot.tools.headless import headless_qgis


def main(folder: Path) -> None:
    folder.mkdir(parents=True)
    with headless_qgis():
        files = {name: str(folder / name) for name in ("ranked.gpkg", "tables.gpkg", "shapes.shp")}
        # A table added to a GeoPackage has its style inside, and a whole file has it beside it.
        table = f"ogr:dbname='{files['tables.gpkg']}' table=\"ranked\" (geom)"
        for output in (files["ranked.gpkg"], table, files["shapes.shp"]):
            outputs = {"OUTPUT": output, "MODEL": str(folder / "model.json")}
            processing.run("blackspot:screencorridor", {**screening_parameters(), **outputs})
        project, path = QgsProject.instance(), folder / "project.qgs"
        layers = [QgsVectorLayer(source, name) for name, source in files.items()]
        project.addMapLayers(layers)
        project.setCrs(layers[0].crs())
        project.write(str(path))
    # QGIS notes who saved a project.
    text = re.sub(r'( saveUser\w*=")[^"]*|(<author>)[^<]*', r"\1\2", path.read_text("utf-8"))
    path.write_text(text, "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
