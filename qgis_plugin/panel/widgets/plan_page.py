"""The plan: tools to draw it, its programme, the few settings that matter, and its problems."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QFormLayout,
    QMenu,
    QProgressBar,
    QStyle,
    QVBoxLayout,
    QWidget,
)

from .parts import add_sentences, button, row, sentences, small_button
from .programme_table import ProgrammeTable

# Each with its label, its decimals, its range, and what the least of that means.
_SETTINGS = {
    "walkway_width": ("Narrowest walkway (m)", 1, 0, 50, "No walkways"),
    "visitors": ("Visitors at the busiest hour", 0, 0, 10_000_000, "Not known"),
    "max_moves": ("Most moves from today", 0, -1, 1_000_000, "No limit"),
    "alternatives": ("Layouts to find", 0, 1, 20, ""),
}
_AREA, _LINE = "Click its corners, then right-click.", "Click along it, then right-click."
_ROW = "Add a row with the names of two entities."
# What else can be added to a plan, with how it is done.
_MORE = {
    "plots": ("A plot", f"{_AREA} Give it its name or number."),
    "passages": ("A corridor or a lobby", _AREA),
    "doorways": ("A doorway", "Click in the wall between two rooms."),
    "stairs": ("A stair or a lift", "Click in its room, and give the floor that it leads to."),
    "water": ("Water", "Click along the shore, then right-click."),
    "obstacles": ("An obstacle", _AREA),
    "exclude": ("Ground not to build on", _AREA),
    "paths": ("An existing path", _LINE),
    "crossings": ("A bridge", _LINE),
    "fixed": ("A fixed entity", f"{_AREA} Give it its name in the programme."),
    "footprints": ("A footprint", f"{_AREA} Give it its name in the programme."),
    "zones": ("A zone", _AREA),
    "adjacency": ("Wishes to be close", _ROW),
    "distances": ("Distance rules", _ROW),
}
_ONLY_IN_ROOMS = ("passages", "doorways", "stairs")
_NOT_IN_ROOMS = ("water", "obstacles", "exclude", "paths", "crossings")


class PlanPage(QWidget):
    setting_changed = pyqtSignal(str, object)
    to_add = pyqtSignal(str, str)  # a layer's role, and a hint

    def __init__(self) -> None:
        super().__init__()
        self.draw = {
            "site": small_button("Draw the site", _AREA),
            "entrances": small_button("Add a gate", "Click on the boundary."),
        }
        for role, one in self.draw.items():
            one.clicked.connect(partial(self._add, role, one.toolTip()))
        others, menu = small_button("Add more"), QMenu(self)
        others.setMenu(menu)
        others.setPopupMode(others.ToolButtonPopupMode.InstantPopup)
        self.add_more = {role: menu.addAction(text) for role, (text, _) in _MORE.items()}
        for role, action in self.add_more.items():
            action.triggered.connect(partial(self._add, role, _MORE[role][1]))
        self.take = small_button("Take from a layer…", "Water, paths or any other input.")
        self.import_rows = small_button("Import rows…", "From a spreadsheet, matched by name.")
        self.programme, self.problems, self._fill = ProgrammeTable(), sentences(), QProgressBar()
        self.problems.setToolTip("Click a problem to go to it.")
        self.more = button("All settings…", "They are kept in the plan.")
        self.save_as_file = button("Save as plan file…", "For the command line.")
        self._form = form = QFormLayout()
        self.settings = {name: self._spin_box(name) for name in _SETTINGS}
        for name, box in self.settings.items():
            form.addRow(_SETTINGS[name][0], box)
        self.assume = QCheckBox("Assume doorways where none are drawn")
        self.assume.setToolTip("The plots are then rooms, with a doorway in each shared wall.")
        self.assume.clicked.connect(
            lambda is_on: self.setting_changed.emit("assume_doorways", is_on)
        )
        form.addRow(self.assume)
        self.suit(has_plots=False, has_rooms=False)
        layout = QVBoxLayout(self)
        layout.addLayout(row(*self.draw.values(), others))
        layout.addLayout(row(self.take, self.import_rows))
        layout.addWidget(self.programme, 2)
        layout.addLayout(form)
        layout.addWidget(self._fill)
        layout.addWidget(self.problems, 1)
        layout.addLayout(row(self.more, self.save_as_file))

    def _add(self, role: str, hint: str, *_: Any) -> None:
        self.to_add.emit(role, hint)

    def _spin_box(self, name: str) -> QDoubleSpinBox:
        _, decimals, least, most, meaning = _SETTINGS[name]
        box = QDoubleSpinBox()
        box.setDecimals(decimals)
        box.setRange(least, most)
        box.setSpecialValueText(meaning)
        box.setKeyboardTracking(False)
        box.valueChanged.connect(
            lambda value: self.setting_changed.emit(
                name, None if meaning and value == least else value if decimals else int(value)
            )
        )
        return box

    def show_settings(self, settings: dict[str, Any]) -> None:
        self.draw["entrances"].setText("Add a door" if settings.get("indoor") else "Add a gate")
        for name, box in self.settings.items():
            box.blockSignals(True)
            box.setValue(box.minimum() if settings.get(name) is None else settings[name])
            box.blockSignals(False)
        self.assume.setChecked(bool(settings.get("assume_doorways")))

    def suit(self, *, has_plots: bool, has_rooms: bool) -> None:
        """Offers only what this kind of plan can use."""
        for name, is_used in {"max_moves": has_plots, "walkway_width": not has_rooms}.items():
            for widget in (self.settings[name], self._form.labelForField(self.settings[name])):
                widget.setVisible(is_used)
        self.assume.setVisible(has_plots)
        self.draw["site"].setVisible(not has_rooms)
        if has_rooms:
            self.draw["entrances"].setText("Add an entrance")
        self.add_more["plots"].setVisible(has_plots)
        for role in (*_ONLY_IN_ROOMS, *_NOT_IN_ROOMS):
            self.add_more[role].setVisible(has_rooms == (role in _ONLY_IN_ROOMS))

    def show_plots_taken(self, entities: int, plots: int) -> None:
        self._fill.setValue(min(100, round(100 * entities / plots)))
        self._fill.setFormat(f"{entities:,} entities for {plots:,} plots")

    def show_checking(self) -> None:
        """The last answer stays, in grey, until the next."""
        self.problems.setEnabled(False)

    def show_check(
        self,
        share: float | None,
        problems: Sequence[str],
        questions: Sequence[str],
        notes: Sequence[str],
    ) -> None:
        self._fill.setValue(min(100, round(100 * (share or 0))))
        text = "Nothing to place yet" if share is None else f"The site is {share:.0%} full"
        self._fill.setFormat(text)
        icons, is_ready = QStyle.StandardPixmap, not (problems or questions)
        self.problems.clear()
        self.problems.setEnabled(True)
        add_sentences(self.problems, problems, icons.SP_MessageBoxCritical)
        add_sentences(self.problems, questions, icons.SP_MessageBoxQuestion)
        add_sentences(self.problems, ["Ready to lay out."] * is_ready, icons.SP_DialogApplyButton)
        add_sentences(self.problems, notes, icons.SP_MessageBoxWarning)
