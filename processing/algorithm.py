"""What all our algorithms share."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QIcon

from ..core.errors import BlackspotError, Cancelled
from ..core.i18n import tr
from ..core.naming import Naming
from ..core.packages import NEEDED, explaining_imports, missing_package_message
from .parameters import Parameter

if TYPE_CHECKING:
    from .run import Run
else:
    # Algorithms name it only in annotations, and the class itself would load pandas with QGIS.
    Run = Any

Numbers = dict[str, Any]

PLUGIN_FOLDER = Path(__file__).resolve().parent.parent


def plugin_icon() -> QIcon:
    return QIcon(str(PLUGIN_FOLDER / "resources" / "icons" / "blackspot.svg"))


def group_names() -> dict[str, str]:
    """The toolbox groups, in the order of the work. Each is a folder beside this file."""
    return {
        "prepare": tr("1. Prepare"),
        "model": tr("2. Model"),
        "rank": tr("3. Rank"),
        "diagnose": tr("4. Diagnose"),
        "treat": tr("5. Treat"),
    }


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives `title`, `help_text`, `parameters` and `execute`.

    Its id is its class name in lower case, and its group is its folder. It keeps no state.
    """

    title: ClassVar[str]
    help_text: ClassVar[str]
    """Plain paragraphs, separated by blank lines. The first is the tooltip."""
    number_outputs: ClassVar[Mapping[str, str]] = {}
    """The label of each number that `execute` returns."""
    output_fields: ClassVar[Mapping[str, str]] = {}
    """The alias of each field written. `#` stands for digits, in both name and alias."""
    renamed: ClassVar[Mapping[str, str]] = {}
    """The parameter of each setting whose name it does not share."""
    extra_packages: ClassVar[tuple[str, ...]] = ()

    def parameters(self) -> list[Parameter]:
        raise NotImplementedError

    def execute(self, run: Run) -> Numbers:
        """Builds the settings, calls a step of `core`, writes its result and gives the numbers."""
        raise NotImplementedError

    def reads_itself(self, value: Any) -> bool:
        """Whether a layer parameter's value is a file that QGIS need not be able to open."""
        from .layers.reading import table_file

        return table_file(value) is not None

    def name(self) -> str:
        return type(self).__name__.lower()

    def displayName(self) -> str:
        return self.title

    def groupId(self) -> str:
        return Path(inspect.getfile(type(self))).parent.name

    def group(self) -> str:
        return group_names()[self.groupId()]

    def shortDescription(self) -> str:
        return escape(self.help_text.split("\n\n")[0], quote=False)

    def shortHelpString(self) -> str:
        paragraphs = self.help_text.split("\n\n")
        return "".join(f"<p>{escape(paragraph, quote=False)}</p>" for paragraph in paragraphs)

    def helpUrl(self) -> str:
        return QUrl.fromLocalFile(str(PLUGIN_FOLDER / "docs" / "reference.md")).toString()

    def icon(self) -> QIcon:
        return plugin_icon()

    def createInstance(self) -> Algorithm:
        return type(self)()

    def canExecute(self) -> tuple[bool, str]:
        missing = missing_package_message(*NEEDED, *self.extra_packages)
        return not missing, missing

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        for parameter in self.parameters():
            self.addParameter(parameter)
        for name, label in self.number_outputs.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))
        verdict = tr("Verdict (0 sound, 1 use with care, 2 do not rely on it)")
        self.addOutput(QgsProcessingOutputNumber("VERDICT", verdict))

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        can_run, reason = self.canExecute()
        if not can_run:
            return False, reason
        stand_in = QgsVectorLayer("None", "", "memory")
        stand_ins: dict[str, Any] = {
            definition.name(): stand_in
            for definition in self.parameterDefinitions()
            if definition.type() == "source"
            and self.reads_itself(parameters.get(definition.name()))
        }
        if parameters.get("MORE_CRASHES"):
            from .layers.several import listed

            more = listed(parameters["MORE_CRASHES"], context)
            stand_ins["MORE_CRASHES"] = [stand_in if self.reads_itself(v) else v for v in more]
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        can_run, reason = self.canExecute()
        if not can_run:
            raise QgsProcessingException(reason)
        naming = Naming()
        try:
            with explaining_imports():
                run: Any = self._start(parameters, context, feedback or QgsProcessingFeedback())
                naming = run.monitor.naming
                return run.finish({**dict.fromkeys(self.number_outputs), **self.execute(run)})
        except BlackspotError as error:
            reason = naming(str(error))
        except Cancelled:
            reason = tr("Cancelled. Nothing was written.")
        finally:
            # QGIS never frees what is raised here, so it must not lead to the run's data and files.
            run = None
        raise QgsProcessingException(reason)

    def _start(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Run:
        from .run import Run

        # Files and the modeller lose aliases between steps, so each step gives those of all.
        aliases = {**getattr(self.provider(), "aliases", {}), **self.output_fields}
        return Run(self, parameters, context, feedback, self.renamed, aliases)
