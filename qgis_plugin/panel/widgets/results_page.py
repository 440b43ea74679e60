"""The results: a list to flip through, the figures of the one shown, and tools to change it."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from .parts import button, label, row, sentences

_BETTER, _WORSE = "#1b7837", "#b2182b"
Figure = tuple[str, str, str, int]  # its name, before, now, and 1 if better or -1 if worse


class ResultsPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.results, self.remarks, self.figures = sentences(), sentences(), QTableWidget(0, 2)
        self.results.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.figures.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.figures.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.locked = label()
        self.move_entity = button("Move", "Click an entity, then its new place. Ctrl+Z undoes it.")
        self.lock = button("Lock", "Locks or frees the selected entities, or the last one moved.")
        self.improve = button("Improve the rest", "A new result, with the locked ones in place.")
        self.compare = button("Compare", "A report on the selected results, or on all.")
        self.save_as = button("Save as…", "A GeoPackage with its report, picture and heat map.")
        self.export = button("Export…", "DXF, KML, Shapefile, a spreadsheet, a picture…")
        self.delete = button("Delete")
        layout = QVBoxLayout(self)
        layout.addWidget(self.results, 1)
        layout.addLayout(row(self.compare, self.save_as, self.export, self.delete))
        layout.addWidget(self.figures)
        layout.addWidget(self.remarks, 2)
        layout.addWidget(self.locked)
        layout.addLayout(row(self.move_entity, self.lock, self.improve))

    def show_results(self, lines: Sequence[str], current: int) -> None:
        self.results.blockSignals(True)
        self.results.clear()
        self.results.addItems(lines)
        self.results.setCurrentRow(current)
        self.results.blockSignals(False)
        for one in (
            self.move_entity,
            self.lock,
            self.improve,
            self.save_as,
            self.export,
            self.delete,
        ):
            one.setEnabled(current >= 0)
        self.compare.setEnabled(len(lines) > 1)

    def show_figures(self, figures: Sequence[Figure], is_edited: bool) -> None:
        table = self.figures
        table.setRowCount(len(figures))
        table.setHorizontalHeaderLabels(["As laid out", "Edited"])
        table.setVerticalHeaderLabels([figure[0] for figure in figures])
        table.setColumnHidden(1, not is_edited)
        for number, (_, before, now, change) in enumerate(figures):
            table.setItem(number, 0, QTableWidgetItem(before))
            table.setItem(number, 1, item := QTableWidgetItem(now + ("", " ✓", " ✗")[change]))
            if change:
                item.setToolTip("Better" if change > 0 else "Worse")
                item.setForeground(QColor(_BETTER if change > 0 else _WORSE))
        heights = table.horizontalHeader().sizeHint().height() + table.verticalHeader().length()
        table.setFixedHeight(heights + 2 * table.frameWidth())

    def show_remarks(self, faults: Sequence[str], highlights: Sequence[str]) -> None:
        icon = self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxCritical)
        self.remarks.clear()
        for fault in faults:
            self.remarks.addItem(QListWidgetItem(icon, fault))
        self.remarks.addItems(highlights)

    def show_locked(self, names: Sequence[str]) -> None:
        self.locked.setText(f"Locked: {', '.join(names)}")
        self.locked.setVisible(bool(names))
