"""The Results page: the list, and the result that is on the map with its figures."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QListWidgetItem

from .. import moves
from . import figures, places
from .desk import Desk, Part
from .judging import Judging
from .storage.floors import as_level
from .storage.plan import ROLES
from .storage.shelf import State
from .storage.version import Facts
from .work import Work


class Showing(Part):
    def __init__(self, desk: Desk, work: Work, judging: Judging) -> None:
        super().__init__(desk, work)
        self._page = page = desk.view.results
        self.on(work.shelf.changed, self._show)
        self.on(work.plan.changed, lambda _: self._describe())
        self.on(work.floors.changed, self._describe)
        self.on(judging.glimpsed, self._describe)
        self.on(page.results.currentRowChanged, self._choose)
        self.on(page.results.itemClicked, self._bring_back)
        self.on(page.remarks.itemClicked, self._go_to)
        self.on(page.moves.itemClicked, self._go_to)
        self.on_click(page.delete, self._delete)
        self.on_click(page.revert, self._revert)

    def close(self) -> None:
        self.desk.sketches.clear()
        self._page.show_results([], -1)
        super().close()

    def _choose(self, row: int) -> None:
        self.work.save_edits()
        if row >= 0:
            self.work.shelf.show(self.work.shelf.names[row])

    def _bring_back(self, _: QListWidgetItem) -> None:
        """Any of its layers that the planner has removed."""
        self._show()

    def _delete(self) -> None:
        if name := self.work.shelf.shown:
            # Said first, as an export that waits for this result has more to say.
            self.desk.view.say(f"Deleted {name}. Undo brings it back.")
            self.work.shelf.change(name, None, f"the deletion of {name}")

    def _revert(self) -> None:
        """A result that was brought up to date stays so."""
        shelf = self.work.shelf
        if (name := shelf.shown) and (state := shelf.state):
            is_current = state.is_updating or not shelf.changes_since(state.version)
            is_updating = is_current and bool(shelf.changes_since(state.original))
            first = State(state.original, state.original, is_updating=is_updating)
            shelf.change(name, first, f"the return of {name} to how it was laid out")

    def _show(self) -> None:
        try:
            self.work.plan.arrange(ROLES)
            self.work.board.show(self.work.shelf.state)
            if (
                plots := self.work.plan.layers().get("plots")
            ) is not None:  # a result names them itself
                plots.setLabelsEnabled(self.work.shelf.state is None)
        finally:
            self._describe()

    def _describe(self, glimpse: Facts | None = None) -> None:
        """Figures are shown only where they are true of the map and of the plan as they are."""
        shelf, page, state = self.work.shelf, self._page, self.work.shelf.state
        lines = [self._line(name, shelf.states[name]) for name in shelf.names]
        page.show_results(lines, shelf.names.index(shelf.shown) if shelf.shown else -1)
        changes = shelf.changes_since(state.version) if state and not state.is_updating else []
        self.desk.view.show_out_of_date(bool(changes))
        page.show_tools(has_plots=self.work.plan.has_plots)
        page.show_locked(self.work.locked())
        page.show_to_fit_in([*self.work.newcomers(), *self.work.resized()])
        page.revert.setEnabled(bool(state and (state.outlines or state.version != state.original)))
        self.desk.sketches.clear("faults")
        if state is None or changes or state.trouble:
            page.show_figures([], False)
            page.show_moves([])
            page.show_remarks([state.trouble] if state and state.trouble else [], [], [])
        else:
            self._show_figures(state, glimpse)
        if changes:
            words = f"The plan has changed since this result: {', '.join(changes)}."
            page.show_notice(words, "Bring it up to date")
        else:
            trouble = "Its last change could not be judged." if state and state.trouble else ""
            page.show_notice(trouble, "Try again")
        if state is not None:
            self.work.board.set_title(f"{shelf.shown}{' (out of date)' if changes else ''}")

    def _show_figures(self, state: State, glimpse: Facts | None) -> None:
        version = state.version
        now = glimpse if state.is_pending else version.facts
        is_edited = version.is_edited or state.outlines is not None
        before = (
            None if state.is_updating else version.before if version.is_edited else version.facts
        )
        rows = figures.side_by_side(
            before if is_edited else None, now, version.facts, is_judged=not state.is_pending
        )
        self._page.show_figures(rows, is_edited)
        faults, warnings, highlights = (
            list(map(self.desk.tidy, now[key] if now else ()))
            for key in ("faults", "warnings", "highlights")
        )
        highlights = moves.effects(now or {}) + highlights
        self._page.show_remarks(faults, self.work.shelf.left_out(state) + warnings, highlights)
        self._page.show_moves(moves.spelt_out(now or {}))
        layer = self.work.board.layer("entities")
        at_fault = [one for _, one in places.named_in("\n".join(faults), [layer])] if faults else []
        if (hidden := self.work.floors.hidden()) and "level" in layer.fields().names():
            at_fault = [one for one in at_fault if as_level(one["level"]) not in hidden]
        self.desk.sketches.draw("faults", (one.geometry() for one in at_fault), layer)

    def _line(self, name: str, state: State) -> str:
        title = f"{name} (edited)" if state.version.is_edited or state.outlines else name
        if state.is_pending:
            return f"{title}: {'not judged' if state.trouble else '…'}"
        if self.work.shelf.changes_since(state.version):
            return f"{title}: out of date"
        return f"{title}: {figures.one_line(state.version.facts)}"

    def _go_to(self, item: QListWidgetItem) -> None:
        self.go_to(places.named_in(item.text(), [self.work.board.layer("entities")]))
