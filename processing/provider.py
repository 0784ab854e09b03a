"""The Blackspot branch of the Processing toolbox."""

from __future__ import annotations

import importlib
import pkgutil
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithm import PLUGIN_FOLDER, Algorithm, group_names, plugin_icon
from .parameters import finding_fields

MODELS_FOLDER = PLUGIN_FOLDER / "resources" / "models"


def algorithm_classes() -> list[type[Algorithm]]:
    """Every algorithm defined in a group's folder."""
    found = []
    for group in group_names():
        for entry in pkgutil.iter_modules([str(Path(__file__).parent / group)]):
            module = importlib.import_module(f".{group}.{entry.name}", __package__)
            found += [
                member
                for member in vars(module).values()
                if isinstance(member, type)
                and issubclass(member, Algorithm)
                and member.__module__ == module.__name__
            ]
    return found


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "blackspot"

    def name(self) -> str:
        return "Blackspot"

    def icon(self) -> QIcon:
        return plugin_icon()

    def supportsNonFileBasedOutput(self) -> bool:
        return True

    def loadAlgorithms(self) -> None:
        self.aliases = finding_fields()
        for kind in algorithm_classes():
            algorithm = kind()
            self.aliases = {**algorithm.output_fields, **self.aliases}
            self.addAlgorithm(algorithm)
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            self.load_models()

    def load_models(self) -> None:
        """Only once we are registered: a model drops the outputs of steps that it cannot find."""
        for path in sorted(MODELS_FOLDER.glob("*.model3")):
            model = QgsProcessingModelAlgorithm()
            if model.fromFile(str(path)):
                self.addAlgorithm(model)
