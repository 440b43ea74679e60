"""The whole panel."""

from __future__ import annotations

import html

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QProgressBar, QTabWidget, QVBoxLayout, QWidget

from .parts import button, label, row, small_button
from .plan_page import PlanPage
from .results_page import ResultsPage

_WELCOME = "Start with New plan: draw a site, or bring a polygon, a spreadsheet or a map."
_LONGEST = 600  # characters


class MainView(QWidget):
    state_changed = pyqtSignal()
    floor_chosen = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.new_plan, self.open_plan = small_button("New plan…"), small_button("Open…")
        self.save = small_button("Save", "Saves the project. Your edits are saved as you go.")
        self.undo, self.redo, self.help = map(small_button, ("Undo", "Redo", "Help"))
        self.plan, self.results, self.tabs = PlanPage(), ResultsPage(), QTabWidget()
        self.tabs.addTab(self.plan, "Plan")
        self.tabs.addTab(self.results, "Results")
        self.floor = QComboBox()
        self.floor.setToolTip("The floor that the map shows.")
        self.floor.currentIndexChanged.connect(
            lambda _: self.floor_chosen.emit(self.floor.currentData())
        )
        self.lay_out = button("Lay it out")
        self.stop = button("Stop", "Keeps the best layout so far.")
        self.progress, self.news = QProgressBar(), label()
        font = self.lay_out.font()
        font.setBold(True)
        self.lay_out.setFont(font)
        layout = QVBoxLayout(self)
        layout.addLayout(
            row(self.new_plan, self.open_plan, self.save, self.undo, self.redo, self.help)
        )
        layout.addWidget(self.floor)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.news)
        layout.addLayout(row(self.lay_out, self.progress, self.stop))
        self.show_state(has_plan=False, is_searching=False)
        self.show_floors({}, None)
        self.say(_WELCOME)

    def show_state(self, *, has_plan: bool, is_searching: bool) -> None:
        self.tabs.setEnabled(has_plan and not is_searching)
        for one in (self.save, self.lay_out):
            one.setEnabled(has_plan)
        for one in () if has_plan else (self.undo, self.redo):
            one.setEnabled(False)
        for one in (self.new_plan, self.open_plan):
            one.setEnabled(not is_searching)
        self.lay_out.setVisible(not is_searching)
        self.progress.setVisible(is_searching)
        self.stop.setVisible(is_searching)
        self.is_searching = is_searching
        self.state_changed.emit()

    def show_floors(self, titles: dict[str, str], shown: str | None) -> None:
        """The titles are by the floors' names. There is no chooser unless one is `shown`."""
        self.floor.blockSignals(True)
        if list(titles) != [self.floor.itemData(n) for n in range(self.floor.count())]:
            self.floor.clear()
            for name, title in titles.items():
                self.floor.addItem(title, name)
        self.floor.setCurrentIndex(self.floor.findData(shown))
        self.floor.blockSignals(False)
        self.floor.setVisible(shown is not None)

    def show_out_of_date(self, is_out_of_date: bool) -> None:
        self.tabs.setTabText(1, "Results (out of date)" if is_out_of_date else "Results")

    def say(self, text: str) -> None:
        """A long message must not push the panel off the screen."""
        self.news.setText(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}… (point here)")
        self.news.setToolTip(f"<p>{html.escape(text)}</p>")
        self.news.setVisible(bool(text))
