"""The results: a list to flip through, the figures of the one shown, and tools to change it."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QHeaderView,
    QListWidget,
    QStyle,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from .parts import add_sentences, button, label, row, sentences, small_button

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
        self.locked, self.notice, self.update_result = label(), label(), button("")
        self.notice.setStyleSheet("background: #fff3c4; color: black; padding: 6px")
        self.fit_in = button("", "A new result, with all the others where they are.")
        self.move_entity = small_button("Move", "Click an entity, then its new place.")
        self.turn = small_button(
            "Turn", "Click an entity, move round it, and click again. Shift gives single degrees."
        )
        self.swap = small_button(
            "Swap",
            "Click an entity, then another or a spare plot. You may change floor in between.",
        )
        self.moves = sentences()
        self.moves.setToolTip("The moves from today. Those with one number are made together.")
        self.lock = small_button("Lock", "Locks or frees the selected entities, or the last moved.")
        self.revert = small_button("Revert", "Back to how it was laid out.")
        self.improve = small_button("Improve the rest", "A new result. The locked ones stay.")
        self.compare = small_button("Compare", "A report on the selected results, or on all.")
        self.save_as = small_button("Save as…", "A GeoPackage, a report, a picture and a heat map.")
        self.export = small_button("Export…", "A PDF sheet to scale, DXF, KML, a spreadsheet…")
        self.print_layout = small_button("Print layout…", "A drawing to scale, to edit in QGIS.")
        self.delete = small_button("Delete")
        self._tools = (self.move_entity, self.turn, self.swap, self.lock, self.revert, self.improve)
        self._outlets = (self.save_as, self.export, self.print_layout, self.delete)
        layout = QVBoxLayout(self)
        layout.addWidget(self.results, 1)
        layout.addLayout(outlets := row(self.compare, *self._outlets))
        for widget in (self.notice, self.update_result, self.fit_in, self.figures):
            layout.addWidget(widget)
        layout.addWidget(self.remarks, 2)
        layout.addWidget(self.moves, 2)
        layout.addWidget(self.locked)
        layout.addLayout(tools := row(*self._tools))
        for buttons in (outlets, tools):
            buttons.setSpacing(2)
        self.show_tools(has_plots=False)
        self.show_moves([])

    def show_tools(self, *, has_plots: bool) -> None:
        self.swap.setVisible(has_plots)
        for one in (self.move_entity, self.turn):
            one.setVisible(not has_plots)

    def show_moves(self, lines: Sequence[str]) -> None:
        self.moves.clear()
        self.moves.addItems(lines)
        self.moves.setVisible(bool(lines))

    def show_results(self, lines: Sequence[str], current: int) -> None:
        """Those that are selected to be compared stay so."""
        self.results.blockSignals(True)
        if self.results.count() != len(lines):
            self.results.clear()
            self.results.addItems(lines)
        for number, line in enumerate(lines):
            self.results.item(number).setText(line)
        if self.results.currentRow() != current:
            self.results.clearSelection()
            self.results.setCurrentRow(current)
        self.results.blockSignals(False)
        for one in (*self._tools, *self._outlets):
            one.setEnabled(current >= 0)
        self.compare.setEnabled(len(lines) > 1)

    def show_notice(self, text: str, remedy: str) -> None:
        self.notice.setText(text)
        self.update_result.setText(remedy)
        for widget in (self.notice, self.update_result):
            widget.setVisible(bool(text))

    def show_to_fit_in(self, names: Sequence[str]) -> None:
        who = names[0][:24].replace("&", "&&") if len(names) == 1 else f"{len(names)} entities"
        self.fit_in.setText(f"Fit in {who}, and move no other")
        self.fit_in.setVisible(bool(names))

    def show_figures(self, figures: Sequence[Figure], is_edited: bool) -> None:
        table = self.figures
        table.setVisible(bool(figures))
        table.setRowCount(len(figures))
        table.setHorizontalHeaderLabels(["As laid out", "Edited" if is_edited else "As laid out"])
        table.setVerticalHeaderLabels([figure[0] for figure in figures])
        table.setColumnHidden(0, not is_edited)
        for number, (_, before, now, change) in enumerate(figures):
            table.setItem(number, 0, QTableWidgetItem(before))
            table.setItem(number, 1, item := QTableWidgetItem(now + ("", " ✓", " ✗")[change]))
            if change:
                item.setToolTip("Better" if change > 0 else "Worse")
                item.setForeground(QColor(_BETTER if change > 0 else _WORSE))
        heights = table.horizontalHeader().sizeHint().height() + table.verticalHeader().length()
        table.setFixedHeight(heights + 2 * table.frameWidth())

    def show_remarks(
        self, faults: Sequence[str], warnings: Sequence[str], highlights: Sequence[str]
    ) -> None:
        self.remarks.clear()
        add_sentences(self.remarks, faults, QStyle.StandardPixmap.SP_MessageBoxCritical)
        add_sentences(self.remarks, warnings, QStyle.StandardPixmap.SP_MessageBoxWarning)
        self.remarks.addItems([one for one in highlights if one not in warnings])

    def show_locked(self, names: Sequence[str]) -> None:
        self.locked.setText(f"Locked: {', '.join(names)}")
        self.locked.setVisible(bool(names))
