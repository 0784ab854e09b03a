"""Screens the made-up sample through QGIS: `python -m blackspot.tools.demo [folder]`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from qgis import processing
from qgis.core import (
    QgsFeatureRequest,
    QgsHillshadeRenderer,
    QgsLayoutExporter,
    QgsMapLayer,
    QgsMapSettings,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
    QgsReferencedRectangle,
    QgsVectorLayer,
)

from ..core.reports.bands import DEFAULT_TOP
from ..core.reports.ranked import chance_text
from ..processing import sample
from ..processing.algorithm import PLUGIN_FOLDER
from ..ui.ranked.layout import add_layout
from ..ui.ranked.ranking import Ranking
from .headless import headless_qgis

GEOPACKAGE, REPORT, MODEL = "blackspot.gpkg", "report.html", "model.json"
PICTURE, PROJECT = "map.png", "demo.qgz"
LAYER_NAMES = {"sections": "Made-up sample", "rejected": "Rejected crashes"}


def screen_sample(folder: Path) -> dict[str, Any]:
    """Runs the whole chain, and leaves the GeoPackage, the model and the report."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / GEOPACKAGE).unlink(missing_ok=True)
    path = (folder / GEOPACKAGE).as_posix().replace("'", r"\'")
    outputs = {
        "OUTPUT": f"ogr:dbname='{path}' table=\"sections\" (geom)",
        "REJECTED": f"ogr:dbname='{path}' table=\"rejected\" (geom)",
        "REPORT": str(folder / REPORT),
        "MODEL": str(folder / MODEL),
    }
    return processing.run("blackspot:screencorridor", {**sample.screening_parameters(), **outputs})


def save_project(folder: Path) -> QgsVectorLayer:
    """Leaves the project and a picture of its print layout, and gives the ranked layer."""
    sections, rejected = (
        QgsVectorLayer(f"{folder / GEOPACKAGE}|layername={table}", name)
        for table, name in LAYER_NAMES.items()
    )
    relief = _relief()
    project = QgsProject.instance()
    project.setCrs(sections.crs())
    for layer in (relief, sections, rejected):
        project.addMapLayer(layer)
    project.layerTreeRoot().findLayer(rejected).setItemVisibilityChecked(False)
    extent = sections.extent().buffered(sections.extent().width() / 20)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, sections.crs()))

    view = QgsMapSettings()
    view.setDestinationCrs(sections.crs())
    _export(add_layout(Ranking.of(sections), view, "rank"), folder / PICTURE)
    if not project.write(str(folder / PROJECT)):
        raise SystemExit(f"The project could not be saved: {project.error()}")
    return sections


def worst_sections(sections: QgsVectorLayer) -> str:
    """The first ranks, as a table for the terminal."""
    request = QgsFeatureRequest().setFilterExpression(f'"rank" <= {DEFAULT_TOP}').addOrderBy("rank")
    line = "{:>4}  {:<18} {:>7} {:>9} {:>6}  {:<13} {:>13} {:>17}".format
    headings = ("Rank", "Section", "Crashes", "Predicted", "Excess", "90% interval")
    lines = [line(*headings, "Per km a year", f"Chance of top {DEFAULT_TOP}")]
    for row in sections.getFeatures(request):
        figures = (f"{row[name]:.1f}" for name in ("predicted", "pfi"))
        interval = f"{row['pfi_lo']:.1f} to {row['pfi_hi']:.1f}"
        standing = (f"{row['pfi_km_yr']:.2f}", chance_text(row["p_top"]))
        lines.append(line(row["rank"], row["label"], row["crashes"], *figures, interval, *standing))
    return "\n".join(lines)


def _relief() -> QgsMapLayer:
    layer = QgsRasterLayer(sample.DEM, "Relief")
    shading = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 60)
    shading.setOpacity(0.3)
    layer.setRenderer(shading)
    return layer


def _export(layout: QgsPrintLayout, path: Path) -> None:
    # `exportToImage` would try to georeference the PNG, and GDAL would print an error.
    picture = QgsLayoutExporter(layout).renderPageToImage(0, dpi=130)
    if not picture.save(str(path)):
        raise SystemExit(f"{path} could not be written.")


def main(folder: Path) -> None:
    with headless_qgis():
        results = screen_sample(folder)
        table = worst_sections(save_project(folder))
    print(
        f"The sample is made up. Of its {results['N_READ']:,} crashes, {results['N_MATCHED']:,} "
        f"were placed and {results['N_REJECTED']:,} rejected. Sections with a confirmed excess: "
        f"{results['N_CONFIRMED']:,}.\n\n{table}\n"
    )
    for name in (GEOPACKAGE, REPORT, MODEL, PICTURE, PROJECT):
        print(folder / name)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else PLUGIN_FOLDER / "build" / "demo")
