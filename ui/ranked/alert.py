"""The verdict above the map, for a doubtful ranking that arrives while the dock does not show it.

The toolbox, the modeller and the batch dialog put a ranking on the map without opening the dock.
"""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

from qgis.core import Qgis, QgsFeatureRequest, QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer
from qgis.PyQt.QtWidgets import QPushButton

from ...core.checks.findings import FINDINGS, Finding, Verdict, codes_in
from ...core.checks.kinds import Level, kinds
from ...core.i18n import tr
from ..dock import Dock


class VerdictAlert(QObject):
    """One message, which gives the worst verdict and stays until it is closed or seen in `dock`."""

    def __init__(self, iface: Any, dock: Dock) -> None:
        super().__init__(dock)
        self.iface = iface
        self.dock = dock
        self._unseen_ids: set[str] = set()
        self._message: Any = None
        # QGIS signals in the middle of adding and removing layers, so wait until it has finished.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._refresh)
        project = QgsProject.instance()
        self._connections = [
            project.layersAdded.connect(self._note_change),
            project.layersRemoved.connect(lambda ids: self._note_change([])),
            dock.visibilityChanged.connect(lambda is_visible: self._note_change([])),
        ]

    def remove(self) -> None:
        for connection in self._connections:
            QObject.disconnect(connection)
        self._soon.stop()
        self._withdraw()

    def _note_change(self, added: Sequence[QgsMapLayer]) -> None:
        if self._message is not None and not self._is_shown():
            self._unseen_ids, self._message = set(), None
        self._unseen_ids |= {layer.id() for layer in added}
        self._soon.start(0)

    def _refresh(self) -> None:
        self._withdraw()
        rankings = self.dock.layers()[int(self.dock.isVisible()) :]
        verdicts = {one: _verdict(one) for one in rankings if one.id() in self._unseen_ids}
        doubtful = [layer for layer, verdict in verdicts.items() if verdict.doubts]
        self._unseen_ids = {layer.id() for layer in doubtful}
        if doubtful:
            worst = max(doubtful, key=lambda layer: verdicts[layer].level)
            self._announce(worst, verdicts[worst], len(doubtful) - 1)

    def _announce(self, layer: QgsVectorLayer, verdict: Verdict, others: int) -> None:
        # The bar has one line, which the reason would overflow on a laptop.
        text = verdict.headline
        if others:
            text += " " + tr("Others in doubt: {count:,}.").format(count=others)
        bar, layer_id = self.iface.messageBar(), layer.id()
        self._message = bar.createMessage(escape(layer.name()), escape(text))
        why = QPushButton(tr("Why, and what to do"))
        why.clicked.connect(lambda: self._show_in_dock(layer_id))
        self._message.layout().addWidget(why)
        levels = Qgis.MessageLevel
        level = levels.Critical if verdict.level is Level.UNRELIABLE else levels.Warning
        bar.pushWidget(self._message, level, 0)

    def _show_in_dock(self, layer_id: str) -> None:
        self.iface.setActiveLayer(QgsProject.instance().mapLayer(layer_id))
        self.dock.setUserVisible(True)
        self._note_change([])

    def _is_shown(self) -> bool:
        return not sip.isdeleted(self._message) and self._message in self.iface.messageBar().items()

    def _withdraw(self) -> None:
        if self._message is not None and self._is_shown():
            self.iface.messageBar().popWidget(self._message)
        self._message = None


def _verdict(layer: QgsVectorLayer) -> Verdict:
    """From one row, since every row has the result's doubts, and a large layer is slow to read."""
    field = layer.fields().lookupField(FINDINGS)
    rows = layer.getFeatures(QgsFeatureRequest().setLimit(1)) if field >= 0 else []
    codes = [code for row in rows for code in codes_in(row[field])]
    return Verdict.of(Finding(code, kinds()[code].title) for code in codes)
