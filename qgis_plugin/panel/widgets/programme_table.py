"""The programme, to type in. Its last row is always empty, for the next entity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QLocale, pyqtSignal
from qgis.PyQt.QtWidgets import QMenu, QTableWidget, QTableWidgetItem

_UNITS = {"area": "m²", "width": "m", "depth": "m", "capacity": "an hour", "duration": "min"}


class ProgrammeTable(QTableWidget):
    typed = pyqtSignal(int, int, object)  # row, column and value
    refused = pyqtSignal(str)
    rows_deleted = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self._are_numbers: Sequence[bool] = ()
        self._rows: Sequence[Sequence[Any]] = ()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.itemChanged.connect(self._tell)
        self.setToolTip("Type in the last row to add an entity. Right-click to delete rows.")

    def fill(self, columns: dict[str, bool], rows: Sequence[Sequence[Any]]) -> None:
        """`columns` says of each heading whether it takes numbers."""
        self._are_numbers, self._rows = list(columns.values()), rows
        is_new = self.columnCount() != len(columns) or abs(self.rowCount() - len(rows)) > 2
        self.blockSignals(True)
        self.setColumnCount(len(columns))
        self.setHorizontalHeaderLabels(
            [f"{c} ({_UNITS[c]})" if c in _UNITS else c for c in columns]
        )
        self.setRowCount(len(rows) + 1)
        for number, values in enumerate([*rows, [None] * len(columns)]):
            for column, value in enumerate(values):
                if self.item(number, column) is None:
                    self.setItem(number, column, QTableWidgetItem())
                self.item(number, column).setText(_shown(value))
        self.blockSignals(False)
        if is_new:
            self.resizeColumnsToContents()
            self.setColumnWidth(0, max(110, self.columnWidth(0)))

    def _tell(self, item: QTableWidgetItem) -> None:
        text, row, column = item.text().strip(), item.row(), item.column()
        value: Any = text or None
        if text and self._are_numbers[column]:
            # A separator of thousands could as well be another country's decimal mark.
            locale = QLocale()
            locale.setNumberOptions(QLocale.NumberOption.RejectGroupSeparator)
            value, is_number = locale.toDouble(text)
            if not is_number:
                self.refused.emit(f"'{text}' is not a number such as {_shown(1250.5)}.")
                self.blockSignals(True)
                item.setText(_shown(self._rows[row][column]) if row < len(self._rows) else "")
                self.blockSignals(False)
                return
        self.typed.emit(row, column, value)

    def contextMenuEvent(self, event: Any) -> None:
        menu = QMenu(self)
        menu.addAction("Delete the selected rows").triggered.connect(self._delete)
        menu.exec(event.globalPos())

    def _delete(self) -> None:
        rows = {index.row() for index in self.selectedIndexes()}
        self.rows_deleted.emit(sorted(row for row in rows if row < len(self._rows)))


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}".replace(".", QLocale().decimalPoint())
    return "" if value is None else str(value)
