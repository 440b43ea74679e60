"""Asks which layers of the project have the rooms or booths of a new plan, and what joins them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

# By role: its label, and whether only rooms have it.
_ROLES = {
    "plots": ("Rooms or booths", False),
    "passages": ("Corridors and lobbies", True),
    "doorways": ("Doorways", True),
    "stairs": ("Stairs and lifts", True),
    "entrances": ("Entrances", False),
    "start": ("Who is where today", False),
}


class Choice(NamedTuple):
    key: str  # the layer's id
    name: str
    guess: str  # of its role


class Standing(QWidget):
    def __init__(self, choices: Sequence[Choice]) -> None:
        super().__init__()
        self._form, self._has_rooms = QFormLayout(self), False
        self._form.setContentsMargins(0, 0, 0, 0)
        self.pickers = {role: _picker(choices, role) for role in _ROLES}
        for role, picker in self.pickers.items():
            self._form.addRow(_ROLES[role][0], picker)
        self.pickers["start"].setToolTip("A table of name and plot, or named outlines.")
        self.assume = QCheckBox("Assume a doorway in each shared wall of a room that has none")
        self._form.addRow(self.assume)
        self.pickers["doorways"].currentIndexChanged.connect(self._offer_doorways)
        self._offer_doorways()

    def suit(self, *, has_rooms: bool) -> None:
        self._has_rooms = has_rooms
        self.assume.setVisible(has_rooms)
        for role, picker in self.pickers.items():
            for widget in (picker, self._form.labelForField(picker)):
                widget.setVisible(self._is_asked(role))

    def layers(self) -> dict[str, str]:
        """Their ids, by role."""
        keys = {role: one.currentData() for role, one in self.pickers.items()}
        return {role: key for role, key in keys.items() if key and self._is_asked(role)}

    def assumes_doorways(self) -> bool:
        return self._has_rooms and bool(self.assume.isChecked())

    def fault(self) -> str:
        if "plots" not in (layers := self.layers()):
            return "Choose the layer of rooms or booths. Add it first with Layer > Add Layer."
        if self._has_rooms and "doorways" not in layers and not self.assumes_doorways():
            return "Choose the layer of doorways, or have them assumed."
        return ""

    def _is_asked(self, role: str) -> bool:
        return self._has_rooms or not _ROLES[role][1]

    def _offer_doorways(self) -> None:
        self.assume.setChecked(not self.pickers["doorways"].currentData())


def _picker(choices: Sequence[Choice], role: str) -> QComboBox:
    picker = QComboBox()
    picker.addItem("None", "")
    for choice in choices:
        picker.addItem(choice.name, choice.key)
    picker.setCurrentIndex(next((n for n, one in enumerate(choices, 1) if one.guess == role), 0))
    return picker
