"""Asks what each column of a sheet means."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from .parts import label, ok_or_cancel

OWN = "own"
_WORDS = {"group": "Themed land", "order": "Order of a visit", "sides": "Stand type"}
_WORDS["plot"] = "Plot that it must have"


class ColumnsDialog(QDialog):
    def __init__(self, survey: dict[str, Any], parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("The sheet's columns")
        self.wants_other_sheet, self.sheet, self.fault = False, QComboBox(), label()
        self.sheet.addItems(survey["sheets"])
        self.sheet.setCurrentText(survey["sheet"] or "")
        self.sheet.currentIndexChanged.connect(self._turn_sheet)
        table = QTableWidget(len(survey["preview"]) + 1, len(survey["headings"]))
        table.setHorizontalHeaderLabels(survey["headings"])
        table.verticalHeader().hide()
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.pickers = [_picker(survey["choices"], meaning) for meaning in survey["meanings"]]
        for column, picker in enumerate(self.pickers):
            table.setCellWidget(0, column, picker)
            for row, cells in enumerate(survey["preview"], 1):
                table.setItem(row, column, QTableWidgetItem(cells[column]))
            table.setColumnWidth(column, picker.sizeHint().width())
        form = QFormLayout(self)
        if survey["sheets"][1:]:
            form.addRow("Worksheet", self.sheet)
        form.addRow(
            label("Say what each column is. Units are taken from its heading or its cells.")
        )
        form.addRow(table)
        form.addRow(self.fault)
        form.addRow(ok_or_cancel(self))
        self.resize(min(1000, max(520, table.horizontalHeader().length() + 50)), 420)

    def meanings(self) -> list[str]:
        return [picker.currentData() for picker in self.pickers]

    def accept(self) -> None:
        chosen = [meaning for meaning in self.meanings() if meaning not in (OWN, "")]
        if "name" not in chosen:
            self.fault.setText("Choose the column that has the names.")
        elif twice := [meaning for meaning in chosen if chosen.count(meaning) > 1]:
            self.fault.setText(f"Two columns are chosen as {_word(twice[0])}. Choose one.")
        else:
            super().accept()

    def _turn_sheet(self) -> None:
        self.wants_other_sheet = True
        self.reject()


def _word(meaning: str) -> str:
    return _WORDS.get(meaning, meaning.replace("_", " ").capitalize())


def _picker(choices: list[str], meaning: str) -> QComboBox:
    picker = QComboBox()
    for data, text in {
        OWN: "Keep as it is",
        "": "Leave out",
        **{c: _word(c) for c in choices},
    }.items():
        picker.addItem(text, data)
    picker.setCurrentIndex(picker.findData(meaning))
    return picker
