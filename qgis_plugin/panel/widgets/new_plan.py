"""Asks what a new plan is for, what it starts from, and where it goes."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from ..storage.folders import is_taken, results_folder
from .parts import button, label, ok_or_cancel, row

SHEETS = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.xlsb *.ods"
_FILES = (
    "Spreadsheets, OpenStreetMap exports and plan files "
    f"({SHEETS} *.osm *.xml *.pbf *.json *.geojson *.toml)"
)


class Wanted(NamedTuple):
    path: Path
    is_indoor: bool
    uses_selection: bool
    source: str
    park: str
    as_it_stands: bool


class NewPlanDialog(QDialog):
    def __init__(self, suggestion: Path, selected: str | None, parent: QWidget | None) -> None:
        """`selected` names the layer that has selected polygons."""
        super().__init__(parent)
        self.setWindowTitle("New plan")
        self.kind, self.source, self.path = QComboBox(), QLineEdit(), QLineEdit(str(suggestion))
        self.kind.addItems(["A park or a zoo", "A hall or a museum"])
        self.selection = QCheckBox("The selected polygon is the site")
        self.selection.setEnabled(selected is not None)
        self.selection.setChecked(selected is not None)
        self.source.setPlaceholderText("Optional: a spreadsheet, OpenStreetMap export or plan file")
        self.park, self.standing = (
            QLineEdit(),
            QCheckBox("Keep the park as it stands, to add to it"),
        )
        self.park.setPlaceholderText("Its name, if the export has several")
        self.fault, browse, choose = label(), button("…"), button("…")
        browse.clicked.connect(self._browse)
        choose.clicked.connect(self._choose)
        form = QFormLayout(self)
        form.addRow("For", self.kind)
        form.addRow("", self.selection)
        form.addRow("Start from", row(self.source, browse))
        form.addRow("Park", self.park)
        form.addRow("", self.standing)
        form.addRow("Save as", row(self.path, choose))
        form.addRow(self.fault)
        form.addRow(ok_or_cancel(self))
        self.source.textChanged.connect(self._suit_source)
        self._suit_source("")
        self.resize(560, 0)

    def wanted(self) -> Wanted:
        path = Path(self.path.text().strip()).expanduser().absolute()
        return Wanted(
            path if path.suffix.lower() == ".gpkg" else path.with_name(f"{path.name}.gpkg"),
            bool(self.kind.currentIndex()),
            self.selection.isChecked(),
            self.source.text().strip(),
            self.park.text().strip(),
            self.standing.isChecked(),
        )

    def accept(self) -> None:
        if not self.path.text().strip():
            self.fault.setText("Say where to save the plan.")
        elif (path := self.wanted().path).exists():
            self.fault.setText(f"{path.name} exists, and is never replaced. Choose another name.")
        elif is_taken(path):
            self.fault.setText(
                f"The folder '{results_folder(path).name}' has the results of an earlier plan. "
                "Choose another name, or move that folder."
            )
        else:
            super().accept()

    def _suit_source(self, source: str) -> None:
        is_map = Path(source).suffix.lower() in (".osm", ".xml", ".pbf", ".json", ".geojson")
        self.park.setEnabled(is_map)
        self.standing.setEnabled(is_map)

    def _browse(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Start from", "", _FILES)[0]:
            self.source.setText(name)

    def _choose(self) -> None:
        if name := QFileDialog.getSaveFileName(self, "Save as", self.path.text(), "(*.gpkg)")[0]:
            self.path.setText(name)
