"""The programme, to type and paste in. Its last row is always empty, for the next entity."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QBrush, QColor, QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QMenu, QTableWidget, QTableWidgetItem

from .parts import as_text

_UNITS = {"area": "m²", "width": "m", "depth": "m", "capacity": "an hour", "duration": "min"}
_UNITS["sides"] = "row, corner…"
_MARK = "#f6c1c1"
Cell = tuple[int, int]  # row and column


class ProgrammeTable(QTableWidget):
    typed = pyqtSignal(object)  # the text, or None, of each cell
    pasted = pyqtSignal(int, int, str)  # row, column and the clipboard's text
    rows_deleted = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self.marks: dict[Cell, str] = {}
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.itemChanged.connect(self._tell)
        self.setToolTip(
            "Type or paste in the last row to add entities. Right-click to delete rows."
        )

    def fill(self, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        is_new = self.columnCount() != len(columns) or abs(self.rowCount() - len(rows)) > 2
        self.mark({})
        self.blockSignals(True)
        self.setColumnCount(len(columns))
        headings = [f"{name} ({_UNITS[name]})" if name in _UNITS else name for name in columns]
        self.setHorizontalHeaderLabels(headings)
        self.setRowCount(len(rows) + 1)
        for number, values in enumerate([*rows, [None] * len(columns)]):
            for column, value in enumerate(values):
                if self.item(number, column) is None:
                    self.setItem(number, column, QTableWidgetItem())
                self.item(number, column).setText(as_text(value))
        self.blockSignals(False)
        if is_new:
            self.resizeColumnsToContents()
            self.setColumnWidth(0, max(110, self.columnWidth(0)))

    def mark(self, marks: dict[Cell, str]) -> None:
        """Each cell with what is wrong with it. One that is being typed in is left alone."""
        self.blockSignals(True)
        for cell in self.marks.keys() ^ marks.keys():
            item = self.item(*cell)
            if item is not None and self.indexWidget(self.model().index(*cell)) is None:
                item.setBackground(QColor(_MARK) if cell in marks else QBrush())
                item.setForeground(QColor("black") if cell in marks else QBrush())
                item.setToolTip(marks.get(cell, "").replace("<", "‹"))
        self.blockSignals(False)
        self.marks = marks

    def keyPressEvent(self, event: Any) -> None:
        keys = QKeySequence.StandardKey
        if event.matches(keys.Paste):
            self._paste()
        elif event.matches(keys.Copy):
            self._copy()
        elif event.key() == Qt.Key.Key_Delete:
            self._delete() if self.selectionModel().selectedRows() else self._empty()
        else:
            super().keyPressEvent(event)

    def event(self, event: Any) -> bool:
        """QGIS has these keys for features, and would take them from the table."""
        keys = QKeySequence.StandardKey
        is_shortcut = event.type() == event.Type.ShortcutOverride
        if is_shortcut and any(map(event.matches, (keys.Paste, keys.Copy, keys.Delete))):
            event.accept()
            return True
        return bool(super().event(event))

    def contextMenuEvent(self, event: Any) -> None:
        menu = QMenu(self)
        acts = {"Copy": self._copy, "Paste": self._paste, "Delete the selected rows": self._delete}
        for text, act in acts.items():
            menu.addAction(text).triggered.connect(act)
        menu.exec(event.globalPos())

    def _selected(self) -> list[Cell]:
        cells = ((index.row(), index.column()) for index in self.selectedIndexes())
        return sorted(cell for cell in cells if cell[0] < self.rowCount() - 1)

    def _tell(self, item: QTableWidgetItem) -> None:
        self.typed.emit({(item.row(), item.column()): item.text().strip() or None})

    def _paste(self) -> None:
        cells = [(index.row(), index.column()) for index in self.selectedIndexes()]
        self.pasted.emit(
            *min(cells, default=(self.rowCount() - 1, 0)), QApplication.clipboard().text()
        )

    def _copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for cell in self._selected():
            rows.setdefault(cell[0], []).append(self.item(*cell).text())
        csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(
            rows.values()
        )
        QApplication.clipboard().setText(text.getvalue())

    def _empty(self) -> None:
        if cells := self._selected():
            self.typed.emit(dict.fromkeys(cells))

    def _delete(self) -> None:
        if rows := sorted({row for row, _ in self._selected()}):
            self.rows_deleted.emit(rows)
