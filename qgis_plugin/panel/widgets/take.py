"""Asks which layer of the project to copy into the plan, and as what."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from .parts import label, ok_or_cancel

_WITH_WIDTH = ("water", "exclude", "obstacles", "crossings", "paths", "entrances")
_FROM_A_RASTER = ("water", "exclude", "")


class Offer(NamedTuple):
    name: str
    guess: str  # of its role
    is_vector: bool
    has_selection: bool


class Taken(NamedTuple):
    role: str  # empty to leave the layer out
    only_selected: bool = False
    replaces: bool = False
    width: float = 0
    classes: str = ""


class TakeDialog(QDialog):
    def __init__(
        self, offers: Sequence[Offer], roles: dict[str, str], parent: QWidget | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Take from a layer")
        self._offers, self.layer, self.role = offers, QComboBox(), QComboBox()
        self.layer.addItems([offer.name for offer in offers])
        for role, title in {"": "Nothing: leave it out of the plan", **roles}.items():
            self.role.addItem(title, role)
        self.selected = QCheckBox("Only its selected features")
        self.replaces = QCheckBox("In place of what the plan has")
        self.size_of_lines, self.classes, self.fault = QDoubleSpinBox(), QLineEdit(), label()
        self.size_of_lines.setRange(0, 1000)
        self.size_of_lines.setSpecialValueText("From its column 'width'")
        self.classes.setPlaceholderText("Such as 11, or 11,12")
        form = QFormLayout(self)
        form.addRow("Layer", self.layer)
        form.addRow("Take it as", self.role)
        form.addRow("", self.selected)
        form.addRow("", self.replaces)
        form.addRow("Width of lines and points (m)", self.size_of_lines)
        form.addRow("A raster's values to take", self.classes)
        form.addRow(self.fault)
        form.addRow(ok_or_cancel(self))
        self.layer.currentIndexChanged.connect(self._suit_layer)
        self.role.currentIndexChanged.connect(self._suit_role)
        self._suit_layer()

    def taken(self) -> Taken:
        width = self.size_of_lines.value() if self.size_of_lines.isEnabled() else 0
        choices = self.selected.isChecked(), self.replaces.isChecked()
        return Taken(self.role.currentData(), *choices, width, self.classes.text().strip())

    def accept(self) -> None:
        taken, is_raster = self.taken(), self.classes.isEnabled()
        if is_raster and taken.role not in _FROM_A_RASTER:
            self.fault.setText("A raster can only give water or excluded ground.")
        elif is_raster and taken.role and not taken.classes:
            self.fault.setText("Say which of the raster's values to take.")
        else:
            super().accept()

    def _suit_layer(self) -> None:
        offer = self._offers[self.layer.currentIndex()]
        self.selected.setEnabled(offer.has_selection)
        self.selected.setChecked(offer.has_selection)
        self.classes.setEnabled(not offer.is_vector)
        self.role.setCurrentIndex(self.role.findData(offer.guess))
        self._suit_role()

    def _suit_role(self) -> None:
        role = self.role.currentData()
        self.size_of_lines.setEnabled(role in _WITH_WIDTH and not self.classes.isEnabled())
        self.replaces.setEnabled(role not in ("", "entities"))
