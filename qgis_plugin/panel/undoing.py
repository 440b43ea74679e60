"""Undo and Redo, by the panel's buttons and by QGIS's own."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject

from .desk import Desk, Part
from .storage.plan import is_ours
from .work import Work


class Undoing(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        window, history = desk.iface.mainWindow(), work.plan.history
        self._buttons = {"Undo": desk.view.undo, "Redo": desk.view.redo}
        self._actions = {way: window.findChild(QObject, f"mAction{way}") for way in self._buttons}
        for way, action in self._actions.items():
            self.on_click(self._buttons[way], partial(self._step, way))
            self.on(action.triggered, partial(self._step_for_qgis, way))
            self.on(action.changed, self._refresh)
        self.on(history.changed, self._refresh)
        self.on(desk.view.state_changed, self._refresh)
        self.on(desk.iface.currentLayerChanged, self._refresh)
        self._refresh()

    def close(self) -> None:
        super().close()
        for action in self._actions.values() if self._has_the_actions() else ():
            action.setEnabled(False)

    def _has_the_actions(self) -> bool:
        """They are QGIS's while the planner edits a layer of their own."""
        layer = self.desk.iface.activeLayer()
        return layer is None or not layer.isEditable() or is_ours(layer)

    def _title(self, way: str) -> str | None:
        if self.desk.view.is_searching:
            return None
        history = self.work.plan.history
        return history.to_undo if way == "Undo" else history.to_redo

    def _refresh(self, *_: Any) -> None:
        for way, button in self._buttons.items():
            title = self._title(way)
            button.setEnabled(title is not None)
            button.setToolTip(f"{way} {title or ''}")
            if self._has_the_actions():
                self._actions[way].setEnabled(title is not None)

    def _step_for_qgis(self, way: str, *_: Any) -> None:
        if self._has_the_actions():
            self._step(way)

    def _step(self, way: str) -> None:
        self.work.save_edits()
        if title := self._title(way):
            self.desk.view.say(f"{'Undid' if way == 'Undo' else 'Redid'} {title}.")
            history = self.work.plan.history
            (history.undo if way == "Undo" else history.redo)()
