"""Has the engine judge each change of a result, and keeps the outcome as its next version."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtCore import pyqtSignal

from ..engine.session import Event
from .desk import Desk, Part
from .storage.plan_copy import PlanCopy
from .storage.shelf import State
from .storage.version import Version, files_of, new_file
from .work import Work


class Judging(Part):
    glimpsed = pyqtSignal(dict)  # figures of the shown result that come before its files

    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        self._asked: dict[str, State] = {}
        self._waiting: list[Callable[[], None]] = []
        self.on(work.board.edited, self._note_edit)
        self.on(work.shelf.changed, self._go_on)
        self.on_click(desk.view.results.update_result, self.update)

    def go_on_from_last_time(self, shown: str | None) -> None:
        """QGIS may have ended between an edit and its judgement."""
        shelf, board = self.work.shelf, self.work.board
        for name, state in shelf.states.items():
            if board.stamp and state.version.stamp == board.stamp:
                shown = name
                state.outlines = board.outlines() if board.differs_from(state.version) else None
        shelf.show(shown)

    def update(self) -> None:
        shelf = self.work.shelf
        if shelf.shown is None or (old := shelf.state) is None:
            return
        if shelf.changes_since(old.version) and not old.is_updating:
            self.work.plan_to_use()
            new = State(old.version, old.original, old.outlines, is_updating=True)
            shelf.change(shelf.shown, new, f"the update of {shelf.shown}")
        else:
            self.retry()

    def retry(self) -> None:
        for state in self.work.shelf.states.values():
            state.trouble = ""
        self.work.shelf.changed.emit()

    def when_settled(self, act: Callable[[], None]) -> None:
        """Once no change is waiting for the engine."""
        self.work.save_edits()
        self._waiting.append(self.desk.telling_faults(act))
        self._go_on()

    def _note_edit(self, names: list[str]) -> None:
        shelf = self.work.shelf
        if shelf.shown and (old := shelf.state):
            new = State(old.version, old.original, self.work.board.outlines(), old.is_updating)
            shelf.change(shelf.shown, new, f"the edit of {', '.join(names[:3])}")

    def _go_on(self) -> None:
        shelf, names = self.work.shelf, set(self.work.plan.names().values())
        if (state := shelf.state) and state.version.plan is None and not state.trouble:
            # Release 1.1 kept no plan. Today's is taken, unless that would lose an entity.
            state.is_updating |= set(state.version.names) <= names
        pending = {n: one for n, one in shelf.states.items() if one.is_pending and not one.trouble}
        for name, state in pending.items():
            if self._asked.get(name) is not state:
                self._ask(name, state)
        while self._waiting and not pending:
            self._waiting.pop(0)()

    def _ask(self, name: str, state: State) -> None:
        shelf, version, self._asked[name] = self.work.shelf, state.version, state
        is_for_today = state.is_updating or version.plan is None
        plan = version.plan if version.plan and not is_for_today else self.work.plan.copy()
        layout = shelf.described(version, for_today=is_for_today)
        layout |= {"outlines": state.outlines, "mends": True}
        is_edited = version.is_edited or state.outlines is not None
        has_original = not state.original.is_edited
        file = new_file(self.desk.scratch, name)
        self.desk.engine.ask(
            "review",
            self.desk.telling_faults(partial(self._hear, name, state, file, plan, is_edited)),
            query=name,
            layout=layout,
            original=shelf.described(state.original, for_today=True)
            if is_edited and is_for_today and has_original
            else None,
            files=list(map(str, files_of(file))),
            **self.work.plan.request(plan),
        )

    def _hear(
        self, name: str, state: State, file: Path, plan: PlanCopy, is_edited: bool, event: Event
    ) -> None:
        if self.is_closed:
            return
        shelf = self.work.shelf
        self.work.board.save_edits()
        if "facts" in event:
            if state is shelf.state:
                self.glimpsed.emit(event["facts"])
            return
        if self._asked.get(name) is state:
            del self._asked[name]
        try:
            if event["event"] == "error":
                raise OSError(self.desk.tidy(event["message"]))
            if state.is_pending:
                self._take(name, state, file, plan, is_edited, event["before"])
        except OSError as error:
            state.trouble, state.is_updating = str(error), False
            self.desk.view.say(state.trouble)
        shelf.changed.emit()

    def _take(
        self, name: str, state: State, file: Path, plan: PlanCopy, is_edited: bool, before: Any
    ) -> None:
        old, shelf = state.version, self.work.shelf
        if is_edited and before is None and (plan is old.plan or old.plan is None):
            before = old.before if old.is_edited else old.facts
        judged = State(Version.of_new(file, plan, is_edited, before), state.original)
        if shelf.states.get(name) is state:
            shelf.store(name, judged)  # first, so that a full disk leaves the edit on the map
            shelf.states[name] = state
        state.version, state.outlines, state.is_updating = judged.version, None, False
