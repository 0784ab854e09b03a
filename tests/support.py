"""Building layers for tests in real QGIS, and reading results back without our own reader."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
from qgis import processing
from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorLayer,
    QgsWkbTypes,
)

from blackspot.processing import sample

# A transverse Mercator with scale 1, so that near its origin map metres are ground metres.
LOCAL_CRS = "PROJ:+proj=tmerc +lat_0=9 +lon_0=39 +k=1 +datum=WGS84 +units=m"


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings = [], []

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.lines.append(text)
        self.warnings.append(text)

    def reportError(self, text, fatalError=False):
        self.lines.append(text)


class Results(dict):
    """An algorithm's results, with its `log` and its `warnings` as text."""

    def table(self, name="OUTPUT"):
        return frame_of(self[name])

    def codes(self, least=1):
        """Those of the findings of this level or worse. `FINDINGS` must have been asked for."""
        found = self.table("FINDINGS")
        return found["code"][found["level"] >= least].tolist()


def run_algorithm(name, feedback=None, **parameters):
    """Runs `blackspot:<name>`. OUTPUT is a temporary layer unless it is given."""
    feedback = feedback or Log()
    parameters = {"OUTPUT": "TEMPORARY_OUTPUT", **parameters}
    parameters = {k: str(v) if hasattr(v, "__fspath__") else v for k, v in parameters.items()}
    results = Results(processing.run(f"blackspot:{name}", parameters, feedback=feedback))
    results.log, results.warnings = "\n".join(feedback.lines), "\n".join(feedback.warnings)
    # Each mark of a setting must have been replaced, wherever its message went.
    report = Path(results["REPORT"]).read_text(encoding="utf-8") if results.get("REPORT") else ""
    assert not re.search(r"\[\[[a-z_]+\]\]", results.log + report)
    return results


def fitted_sample():
    """The sample's parameters, with a fitted model and plain Empirical Bayes."""
    return {**sample.screening_parameters(), "MODEL_SOURCE": 0, "TERMS": "curv_degkm;junc_km"}


def in_plain_python(script, *arguments):
    """What the script prints, in a new process that can import `blackspot`."""
    loader = f"import runpy; runpy.run_path({str(Path(__file__).with_name('conftest.py'))!r})\n"
    command = [sys.executable, "-I", "-c", loader + script, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def make_layer(columns, wkt=None, crs=LOCAL_CRS, name="layer"):
    """A memory layer from a DataFrame or a dict of lists, with one WKT (or None) a row."""
    frame = pd.DataFrame(columns, index=range(len(wkt)) if wkt and not len(columns) else None)
    shapes = [QgsGeometry.fromWkt(text or "") for text in wkt or []]
    kinds = [shape.wkbType() for shape in shapes if not shape.isNull()]
    multi = any(QgsWkbTypes.isMultiType(kind) for kind in kinds)
    kind = kinds and QgsWkbTypes.displayString(
        QgsWkbTypes.multiType(kinds[0]) if multi else kinds[0]
    )
    types = {"i": "integer", "f": "double", "b": "boolean"}
    fields = "&".join(f"field={c}:{types.get(frame[c].dtype.kind, 'string(0)')}" for c in frame)
    layer = QgsVectorLayer(f"{kind or 'None'}?{fields}", name, "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs or ""))
    features = []
    for row, values in enumerate(frame.astype(object).where(frame.notna(), None).to_numpy()):
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(values))
        if shapes:
            feature.setGeometry(shapes[row])
        features.append(feature)
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def line_wkt(vertices):
    """A LineString, or a LineStringZ for vertices of three numbers."""
    vertices = [[float(number) for number in vertex] for vertex in vertices]
    text = ", ".join(" ".join(map(repr, vertex)) for vertex in vertices)
    return f"LineString{'Z' if len(vertices[0]) == 3 else ''} ({text})"


def point_wkt(x, y):
    return f"Point ({float(x)!r} {float(y)!r})"


def layer_of(result):
    return result if isinstance(result, QgsVectorLayer) else QgsVectorLayer(str(result), "result")


def frame_of(result):
    """A result's attributes, from a layer or a path, with NULL as NaN among numbers, else None."""
    layer = layer_of(result)
    assert layer.isValid()
    rows = [
        [None if value == NULL else value for value in feature.attributes()]
        for feature in layer.getFeatures()
    ]
    frame = pd.DataFrame(rows, columns=layer.fields().names())
    # pandas 3 has a type for text, in which NULL would be NaN.
    for name in [name for name in frame if frame[name].dtype.name == "str"]:
        frame[name] = frame[name].astype(object).where(frame[name].notna(), None)
    return frame
