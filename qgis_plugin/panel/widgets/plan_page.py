"""The plan: tools to draw it, its programme, the few settings that matter, and its problems."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDoubleSpinBox,
    QFormLayout,
    QListWidgetItem,
    QProgressBar,
    QStyle,
    QVBoxLayout,
    QWidget,
)

from .parts import button, row, sentences
from .programme_table import ProgrammeTable

# Each with its label, its decimals, its range, and what the least of that means.
_SETTINGS = {
    "walkway_width": ("Narrowest walkway (m)", 1, 0, 50, "No walkways"),
    "visitors": ("Visitors at the busiest hour", 0, 0, 10_000_000, "Not known"),
    "alternatives": ("Layouts to find", 0, 1, 20, ""),
}


class PlanPage(QWidget):
    setting_changed = pyqtSignal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.draw = {
            "site": button("Draw the site", "Click its corners, then right-click."),
            "entrances": button("Add a gate", "Click on the boundary."),
            "water": button("Draw water", "Click along the shore, then right-click."),
        }
        self.programme, self.problems, self._fill = ProgrammeTable(), sentences(), QProgressBar()
        self.problems.setToolTip("Click a problem to go to it.")
        self.more = button("All settings…", "Opens Optimise layout with this plan.")
        self.save_as_file = button("Save as plan file…", "For the command line.")
        form = QFormLayout()
        self.settings = {name: self._spin_box(name) for name in _SETTINGS}
        for name, box in self.settings.items():
            form.addRow(_SETTINGS[name][0], box)
        layout = QVBoxLayout(self)
        layout.addLayout(row(*self.draw.values()))
        layout.addWidget(self.programme, 2)
        layout.addLayout(form)
        layout.addWidget(self._fill)
        layout.addWidget(self.problems, 1)
        layout.addLayout(row(self.more, self.save_as_file))

    def _spin_box(self, name: str) -> QDoubleSpinBox:
        _, decimals, least, most, meaning = _SETTINGS[name]
        box = QDoubleSpinBox()
        box.setDecimals(decimals)
        box.setRange(least, most)
        box.setSpecialValueText(meaning)
        box.setKeyboardTracking(False)
        box.valueChanged.connect(
            lambda value: self.setting_changed.emit(
                name, (value if decimals else int(value)) or None
            )
        )
        return box

    def show_settings(self, settings: dict[str, Any]) -> None:
        for name, box in self.settings.items():
            box.blockSignals(True)
            box.setValue(settings.get(name) or 0)
            box.blockSignals(False)

    def show_check(
        self, share: float | None, problems: Sequence[str], notes: Sequence[str]
    ) -> None:
        self._fill.setValue(min(100, round(100 * (share or 0))))
        text = "Nothing to place yet" if share is None else f"The site is {share:.0%} full"
        self._fill.setFormat(text)
        icons = QStyle.StandardPixmap
        self.problems.clear()
        for texts, icon in (
            (problems, icons.SP_MessageBoxCritical),
            ([] if problems else ["Ready to lay out."], icons.SP_DialogApplyButton),
            (notes, icons.SP_MessageBoxWarning),
        ):
            for text in texts:
                self.problems.addItem(QListWidgetItem(self.style().standardIcon(icon), text))
