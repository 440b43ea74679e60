"""Asks what a new plan is for, what it starts from, and where it goes."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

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
from .standing import Choice, Standing

SHEETS = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.xlsb *.ods"
_FILES = (
    "Spreadsheets, OpenStreetMap exports and plan files "
    f"({SHEETS} *.osm *.xml *.pbf *.json *.geojson *.toml)"
)


class _Kind(NamedTuple):
    is_indoor: bool
    has_plots: bool = False
    has_rooms: bool = False


_KINDS = {
    "A park or a zoo": _Kind(False),
    "A hall or a museum, to be laid out": _Kind(True),
    "Rooms that stand": _Kind(True, True, True),
    "Booths that stand, in a hall": _Kind(True, True),
    "Pitches that stand, outdoors": _Kind(False, True),
}


class Wanted(NamedTuple):
    path: Path
    is_indoor: bool
    uses_selection: bool
    source: str
    park: str
    as_it_stands: bool
    layers: tuple[tuple[str, str], ...] = ()  # for plots: each role, with its layer's id
    settings: tuple[tuple[str, Any], ...] = ()  # that win over those of a plan file


class NewPlanDialog(QDialog):
    def __init__(
        self,
        suggestion: Path,
        selected: str | None,
        parent: QWidget | None,
        layers: Sequence[Choice] = (),
    ) -> None:
        """`selected` names the layer that has selected polygons."""
        super().__init__(parent)
        self.setWindowTitle("New plan")
        self.kind, self.source, self.path = QComboBox(), QLineEdit(), QLineEdit(str(suggestion))
        self.kind.addItems(list(_KINDS))
        self.plots = Standing(layers)
        self.selection = QCheckBox("The selected polygon is the site")
        self.selection.setEnabled(selected is not None)
        self.selection.setChecked(selected is not None)
        self.park, self.standing = (
            QLineEdit(),
            QCheckBox("Keep the park as it stands, to add to it"),
        )
        self.park.setPlaceholderText("Its name, if the export has several")
        self.fault, browse, choose = label(), button("…"), button("…")
        browse.clicked.connect(self._browse)
        choose.clicked.connect(self._choose)
        self._form = form = QFormLayout(self)
        form.addRow("For", self.kind)
        form.addRow("", self.selection)
        form.addRow(self.plots)
        form.addRow("Start from", row(self.source, browse))
        form.addRow("Park", self.park)
        form.addRow("", self.standing)
        form.addRow("Save as", row(self.path, choose))
        form.addRow(self.fault)
        form.addRow(ok_or_cancel(self))
        self.source.textChanged.connect(self._suit_source)
        self.kind.currentIndexChanged.connect(self._suit_kind)
        self._suit_source("")
        self._suit_kind()
        self.resize(560, 0)

    def wanted(self) -> Wanted:
        path = Path(self.path.text().strip()).expanduser().absolute()
        kind = _KINDS[self.kind.currentText()]
        return Wanted(
            path if path.suffix.lower() == ".gpkg" else path.with_name(f"{path.name}.gpkg"),
            kind.is_indoor,
            self.selection.isChecked(),
            self.source.text().strip(),
            self.park.text().strip(),
            self.standing.isChecked(),
            tuple(self.plots.layers().items()) if self._takes_layers() else (),
            (("assume_doorways", self.plots.assumes_doorways()),) if self._takes_layers() else (),
        )

    def accept(self) -> None:
        if not self.path.text().strip():
            self.fault.setText("Say where to save the plan.")
        elif self._takes_layers() and (fault := self.plots.fault()):
            self.fault.setText(fault)
        elif (path := self.wanted().path).exists():
            self.fault.setText(f"{path.name} exists, and is never replaced. Choose another name.")
        elif is_taken(path):
            self.fault.setText(
                f"The folder '{results_folder(path).name}' has the results of an earlier plan. "
                "Choose another name, or move that folder."
            )
        else:
            super().accept()

    def _takes_layers(self) -> bool:
        """A plan file names its own."""
        is_plan_file = self.source.text().strip().lower().endswith(".toml")
        return _KINDS[self.kind.currentText()].has_plots and not is_plan_file

    def _suit_kind(self) -> None:
        kind = _KINDS[self.kind.currentText()]
        self.plots.setVisible(kind.has_plots)
        self.plots.suit(has_rooms=kind.has_rooms)
        for widget in (self.park, self._form.labelForField(self.park), self.standing):
            widget.setVisible(not kind.has_plots)
        if kind.has_plots:  # what is selected is more likely a room
            self.selection.setChecked(False)
        hint = (
            "the programme as a spreadsheet,"
            if kind.has_plots
            else "a spreadsheet, OpenStreetMap export"
        )
        self.source.setPlaceholderText(f"Optional: {hint} or a plan file")
        self.layout().activate()
        self.resize(self.width(), 0)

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
