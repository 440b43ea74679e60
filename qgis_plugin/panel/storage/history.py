"""One list of steps to undo, for the plan's layers, its settings and its results."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Callable, NamedTuple

from qgis.PyQt.QtCore import QObject, pyqtSignal

Act = Callable[[], object]


class _Step(NamedTuple):
    title: str
    undos: list[Act]
    redos: list[Act]


class History(QObject):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self._open: _Step | None = None

    @property
    def to_undo(self) -> str | None:
        return self._done[-1].title if self._done else None

    @property
    def to_redo(self) -> str | None:
        return self._undone[-1].title if self._undone else None

    def record(self, title: str, undo: Act, redo: Act) -> None:
        """Of a change that has been made."""
        with self.as_one(title) as step:
            step.undos.insert(0, undo)
            step.redos.append(redo)

    @contextmanager
    def as_one(self, title: str) -> Iterator[_Step]:
        if self._open is not None:
            yield self._open
            return
        self._open = step = _Step(title, [], [])
        try:
            yield step
        finally:
            self._open = None
            if step.undos:
                self._done.append(step)
                self._undone.clear()
                self.changed.emit()

    def undo(self) -> None:
        if self._done:
            self._replay(self._done[-1].undos, self._done, self._undone)

    def redo(self) -> None:
        if self._undone:
            self._replay(self._undone[-1].redos, self._undone, self._done)

    def _replay(self, acts: list[Act], source: list[_Step], target: list[_Step]) -> None:
        for act in acts:
            act()
        target.append(source.pop())
        self.changed.emit()
