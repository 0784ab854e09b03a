"""The table of sections. It sorts, filters and selects on whole arrays, never row by row."""

from __future__ import annotations

import re
from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from qgis.PyQt.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    Qt,
    pyqtSignal,
)
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from ...core.reports.page import number
from ..tones import COLOURS, SIGNS
from ..widgets import tooltip_text

Role = Qt.ItemDataRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST_COLUMN = 220
_DOUBTFUL_OPACITY = 45
_DIGITS = re.compile(r"(?<![.\d])\d+")


class SectionsModel(QAbstractTableModel):
    """`rows` are the frame's rows that are shown, from top to bottom."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.frame = pd.DataFrame()
        self.rows = np.arange(0)
        self.sorted_by: tuple[str, bool] = ("", True)
        self._headings: Mapping[str, str] = {}
        self._columns: list[pd.Series] = []
        self._cautions = np.full(0, "")
        self._order = np.arange(0)
        self._kept = np.ones(0, dtype=bool)

    def load(
        self,
        frame: pd.DataFrame,
        headings: Mapping[str, str],
        kept: np.ndarray,
        cautions: np.ndarray,
    ) -> None:
        """New rows, sorted as the last were if they have that field, else by their first."""
        self.beginResetModel()
        self.frame, self._headings, self._kept = frame, headings, kept
        self._columns, self._cautions = [frame[name] for name in frame], cautions
        if self.sorted_by[0] not in frame:
            self.sorted_by = (next(iter(frame), ""), True)
        self._order = self._sorted_rows()
        self._end_reset()

    def keep(self, kept: np.ndarray) -> None:
        self.beginResetModel()
        self._kept = kept
        self._end_reset()

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self._columns):
            self.beginResetModel()
            self.sorted_by = (self.frame.columns[column], order == Qt.SortOrder.AscendingOrder)
            self._order = self._sorted_rows()
            self._end_reset()

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self._columns)

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        caution = self._cautions[row]
        if role == Role.DisplayRole:
            text = _shown(self._columns[index.column()].iat[row])
            return f"{SIGNS['warning']} {text}" if caution and index.column() == 0 else text
        if role == Role.ToolTipRole and caution:
            return tooltip_text(caution)
        if role == Role.BackgroundRole and caution:
            tint = QColor(COLOURS["warning"])
            tint.setAlpha(_DOUBTFUL_OPACITY)
            return tint
        if role == Role.TextAlignmentRole and self._columns[index.column()].dtype.kind in "iuf":
            return int(_RIGHT)
        return None

    def headerData(self, section: int, orientation: Any, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self._columns):
            return None
        name = self.frame.columns[section]
        heading = self._headings.get(name) or name
        if role == Role.DisplayRole:
            return _on_two_lines(heading)
        if role == Role.ToolTipRole:
            return f"<qt>{escape(heading)}<br><code>{escape(name)}</code></qt>"
        return None

    def _sorted_rows(self) -> np.ndarray:
        """NULL comes last in either direction, and ties keep the layer's order."""
        name, ascending = self.sorted_by
        if name not in self.frame:
            return np.arange(len(self.frame))
        key = self.frame[name]
        if key.dtype.kind == "O":
            key = key.map(_text_key, na_action="ignore")
        return key.sort_values(ascending=ascending, kind="mergesort").index.to_numpy()

    def _end_reset(self) -> None:
        self.rows = self._order[self._kept[self._order]]
        self.endResetModel()


class SectionsTable(QTableView):
    """Rows are always named by their place in the frame, however they are sorted and filtered."""

    picked = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.sections = SectionsModel(self)
        self._instead = ""
        self.setModel(self.sections)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setSortingEnabled(True)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(20)
        header.setMaximumSectionSize(_WIDEST_COLUMN)
        header.setSectionsMovable(True)
        # Otherwise each repaint of a heading asks every row whether it is selected.
        header.setSelectionModel(QItemSelectionModel(self.sections, header))
        self.selectionModel().selectionChanged.connect(self.picked)

    def load(
        self,
        frame: pd.DataFrame,
        headings: Mapping[str, str],
        kept: np.ndarray,
        cautions: np.ndarray | None = None,
    ) -> None:
        """A row with a text in `cautions` is marked, and shows it as a tooltip."""
        same_columns = list(frame) == list(self.sections.frame)
        self.bring_forward("class", False)
        cautions = np.full(len(frame), "") if cautions is None else cautions
        self.sections.load(frame, headings, kept, cautions)
        if len(frame.columns) and not same_columns:
            name, ascending = self.sections.sorted_by
            order = Qt.SortOrder.AscendingOrder if ascending else Qt.SortOrder.DescendingOrder
            self.horizontalHeader().setSortIndicator(frame.columns.get_loc(name), order)
            self.resizeColumnsToContents()

    def bring_forward(self, field: str, is_wanted: bool) -> None:
        """Shows a field in the second column, or puts it back."""
        if field in self.sections.frame:
            header, column = self.horizontalHeader(), self.sections.frame.columns.get_loc(field)
            if is_wanted != (header.visualIndex(column) == 1):
                header.moveSection(header.visualIndex(column), 1 if is_wanted else column)

    def show_instead(self, text: str) -> None:
        """What the table says while it has no rows."""
        self._instead = text
        self.viewport().update()

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        if len(self.sections.rows) == 0:
            painter = QPainter(self.viewport())
            flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
            painter.drawText(self.viewport().rect(), flags, self._instead)
            painter.end()

    def picked_rows(self) -> np.ndarray:
        picked = np.zeros(len(self.sections.rows), dtype=bool)
        for block in self.selectionModel().selection():
            picked[block.top() : block.bottom() + 1] = True
        return self.sections.rows[picked]

    def mark(self, selected: np.ndarray) -> None:
        """Highlights the rows where `selected` is true, without emitting `picked`."""
        model = self.sections
        edges = np.flatnonzero(np.diff(selected[model.rows], prepend=False, append=False))
        blocks, last = QItemSelection(), model.columnCount() - 1
        for top, end in edges.reshape(-1, 2).tolist():
            blocks.append(
                QItemSelectionRange(model.createIndex(top, 0), model.createIndex(end - 1, last))
            )
        # Qt would compare every old block with every new one, so the old ones go first.
        selection = self.selectionModel()
        selection.reset()
        selection.blockSignals(True)
        selection.select(blocks, QItemSelectionModel.SelectionFlag.Select)
        if len(edges):
            first = model.index(int(edges[0]), max(self.columnAt(0), 0))
            selection.setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.scrollTo(first)
        selection.blockSignals(False)
        self.viewport().update()


def _on_two_lines(heading: str) -> str:
    """Broken before its bracket, or else at the space nearest to its middle."""
    spaces = [found.start() for found in re.finditer(r" \(", heading)]
    spaces = spaces or [found.start() for found in re.finditer(" ", heading)]
    if not spaces:
        return heading
    at = min(spaces, key=lambda place: abs(place - len(heading) / 2))
    return f"{heading[:at]}\n{heading[at + 1 :]}"


def _shown(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return str(int(value))
    # Whole numbers are often years and ids, which take no thousands separator.
    if isinstance(value, (int, np.integer)):
        return str(value)
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    return number(value)


def _text_key(value: object) -> str:
    """Puts km 9 before km 10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(12), str(value).casefold())
