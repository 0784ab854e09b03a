"""What QGIS loads and unloads."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QLocale, QTranslator

from .core.i18n import use_translator

if TYPE_CHECKING:
    from .processing.provider import Provider
    from .ui.desktop import Desktop


class BlackspotPlugin:
    """Under `qgis_process` there is no `iface`, and only `initProcessing` is called."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.desktop: Desktop | None = None
        self._translator = QTranslator()
        # Qt falls back by itself from blackspot_pt_BR.qm to blackspot_pt.qm.
        locale = QgsSettings().value("locale/userLocale") or QLocale().name()
        if self._translator.load(f"blackspot_{locale}", str(Path(__file__).parent / "i18n")):
            QCoreApplication.installTranslator(self._translator)
        use_translator(partial(QCoreApplication.translate, "Blackspot"))

    def initProcessing(self) -> None:
        # Titles and choices are translated as they are imported, so the translator comes first.
        from .processing.provider import Provider

        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.provider.load_models()
            self.provider.algorithmsLoaded.emit()

    def initGui(self) -> None:
        from .ui.desktop import Desktop

        self.initProcessing()
        self.desktop = Desktop(self.iface, self.provider)

    def unload(self) -> None:
        if self.desktop is not None:
            self.desktop.remove()
            self.desktop = None
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
        QCoreApplication.removeTranslator(self._translator)
