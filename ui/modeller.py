"""Opening a shipped model in the modeller, which QGIS offers only for the user's own."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import Qgis, QgsMessageLog, QgsProcessingModelAlgorithm, QgsProcessingProvider

from ..core.i18n import tr


def open_copy(model: QgsProcessingModelAlgorithm) -> Any:
    """With no file of its own, so that saving asks for a place and leaves ours alone."""
    from processing.modeler.ModelerDialog import ModelerDialog

    copy = model.create()
    copy.setSourceFilePath("")
    dialog = ModelerDialog.create(copy)
    dialog.show()
    return dialog


def add_toolbox_action(provider: QgsProcessingProvider) -> Callable[[], None]:
    """Adds an entry to the toolbox's right-click menu, and gives the way to remove it.

    It rests on Processing's internals, which change. Where they have, there is no entry.
    """
    try:
        remove = _register(provider)
    except Exception as error:
        _log(error)
        return lambda: None

    def remove_if_possible() -> None:
        try:
            remove()
        except Exception as error:
            _log(error)

    return remove_if_possible


def _register(provider: QgsProcessingProvider) -> Callable[[], None]:
    from processing.gui.ContextAction import ContextAction
    from processing.gui.ProviderActions import ProviderContextMenuActions as Menu

    class OpenCopy(ContextAction):
        def isEnabled(self) -> bool:
            item = self.itemData
            return isinstance(item, QgsProcessingModelAlgorithm) and item.provider() is provider

        def execute(self) -> None:
            open_copy(self.itemData)

    action = OpenCopy()
    action.name = tr("Open a copy in the modeller…")
    Menu.registerProviderContextMenuActions([action])
    # When QGIS closes, Processing may be gone before us, and importing it again gives a new menu.
    return lambda: Menu.deregisterProviderContextMenuActions([action])


def _log(error: Exception) -> None:
    text = tr("The toolbox's entry for copying a model is not available: {reason}")
    QgsMessageLog.logMessage(text.format(reason=error), "Blackspot", Qgis.MessageLevel.Info)
