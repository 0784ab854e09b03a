"""Writes resources/models/: `python -m blackspot.tools.make_models`.

Run it on the oldest QGIS that we support, since a newer one writes files that it cannot read.
"""

from __future__ import annotations

from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.PyQt.QtCore import QPointF

from ..processing.provider import MODELS_FOLDER
from .headless import headless_qgis

Source = QgsProcessingModelChildParameterSource
# Each step: its algorithm, the inputs that the model offers, and its outputs by their titles.
Step = tuple[str, str, dict[str, str]]

_PREPARE: list[Step] = [
    ("segmentroutes", "INPUT ROUTE_FIELD AADT_FIELD POSTS POST_FIELD UNIT LENGTH", {}),
    ("attachgeometry", "DEM JUNCTIONS", {}),
    (
        "joincrashes",
        "CRASHES CHAINAGE_FIELD X_FIELD Y_FIELD XY_CRS DATE_FIELD YEARS UNIT",
        {"Rejected crashes": "REJECTED"},
    ),
]
_RANK: Step = ("empiricalbayes", "", {"Ranked sections": "OUTPUT", "VERDICT": "VERDICT"})
_MODELS: dict[str, tuple[str, list[Step]]] = {
    "Rank with a local model": (
        "The five steps of a screening, with a model fitted to these roads.",
        [*_PREPARE, ("fitmodel", "", {"Model file": "MODEL", "Model report": "REPORT"}), _RANK],
    ),
    "Rank with a saved model": (
        "Ranks a corridor by a model fitted earlier, so that corridors can be compared.",
        [*_PREPARE, ("applymodel", "MODEL CALIBRATE", {"Model report": "REPORT"}), _RANK],
    ),
}
_COLUMN, _ROW = 250, 55


def build(name: str, description: str, steps: list[Step]) -> QgsProcessingModelAlgorithm:
    model = QgsProcessingModelAlgorithm(name, "6. Models")
    advice = "To change it, right-click it in the toolbox and open a copy in the modeller."
    model.setHelpContent({"ALG_DESC": f"{description} {advice}", "SHORT_DESCRIPTION": description})
    inputs: list[str] = []
    for number, (step, offered, outputs) in enumerate(steps):
        algorithm = QgsApplication.processingRegistry().algorithmById(f"blackspot:{step}")
        child = QgsProcessingModelChildAlgorithm(algorithm.id())
        child.setChildId(step)
        child.setDescription(algorithm.displayName())
        child.setPosition(QPointF(2.6 * _COLUMN, _ROW * (3 + 3 * number)))
        for definition in algorithm.parameterDefinitions():
            if not definition.isDestination() and definition.defaultValue() is not None:
                default = Source.fromStaticValue(definition.defaultValue())
                child.addParameterSources(definition.name(), [default])
        if number:
            child.addParameterSources(
                "INPUT", [Source.fromChildOutput(steps[number - 1][0], "OUTPUT")]
            )
        for key in offered.split():
            child.addParameterSources(key, [Source.fromModelParameter(key)])
            if key not in inputs:
                inputs.append(key)
                box = QgsProcessingModelParameter(key)
                box.setPosition(QPointF(0.7 * _COLUMN, _ROW * len(inputs)))
                definition = algorithm.parameterDefinition(key).clone()
                if key == "MODEL":
                    definition.setFlags(definition.flags() & ~definition.Flag.FlagOptional)
                    definition.setHelp("A file saved by Fit crash model or Screen corridor.")
                model.addModelParameter(definition, box)
        results = {}
        for row, (title, key) in enumerate(outputs.items()):
            results[title] = QgsProcessingModelOutput(title, title)
            results[title].setChildId(step)
            results[title].setChildOutputName(key)
            results[title].setPosition(child.position() + QPointF(1.3 * _COLUMN, _ROW * (row + 1)))
        child.setModelOutputs(results)
        model.addChildAlgorithm(child)
    model.setParameterOrder(inputs)
    model.updateDestinationParameters()
    return model


def main() -> None:
    MODELS_FOLDER.mkdir(exist_ok=True)
    with headless_qgis():
        for name, (description, steps) in _MODELS.items():
            path = MODELS_FOLDER / f"{name.lower().replace(' ', '_')}.model3"
            if not build(name, description, steps).toFile(str(path)):
                raise SystemExit(f"{path} could not be written.")


if __name__ == "__main__":
    main()
