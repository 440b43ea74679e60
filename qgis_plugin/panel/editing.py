"""Moving, turning and locking the entities of the result that is on the map."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from .desk import Desk, Part
from .storage.floors import as_level
from .work import Work


class Editing(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        self._page, self._last_edited = desk.view.results, list[str]()
        self.on(work.board.edited, self._note_edit)
        self.on(work.board.shown, self._show_locks)
        self.on(work.floors.changed, self._show_locks)
        self.on(work.plan.changed, lambda _: self._show_locks())
        self.on_click(self._page.move_entity, self._start_moving)
        self.on_click(self._page.turn, self._start_turning)
        self.on_click(self._page.lock, self._toggle_locks)

    def close(self) -> None:
        self.desk.iface.mapCanvas().unsetMapTool(self.desk.turn)
        super().close()

    def selected(self) -> set[str]:
        """By their names in the programme."""
        names = (str(one["name"]) for one in self.work.board.layer("entities").selectedFeatures())
        return set(filter(None, map(self.work.placed().get, names)))

    def _note_edit(self, names: list[str]) -> None:
        self._last_edited = names

    def _take_up(self, hint: str) -> QgsVectorLayer:
        self.work.shelf.changed.emit()  # which brings back a layer that was removed
        layer = self.work.board.layer("entities")
        self.work.board.set_visible(True)
        self.desk.iface.setActiveLayer(layer)
        self.desk.view.say(hint)
        return layer

    def _start_moving(self) -> None:
        self._take_up(self._page.move_entity.toolTip()).startEditing()
        self.desk.iface.actionMoveFeature().trigger()

    def _start_turning(self) -> None:
        self.desk.turn.use_on(self._take_up(self._page.turn.toolTip()))

    def _toggle_locks(self) -> None:
        locked, placed = set(self.work.plan.values.get("locked") or ()), self.work.placed()
        if not (names := self.selected() or set(filter(None, map(placed.get, self._last_edited)))):
            self._take_up("Select entities on the map, and press Lock again.")
            self.desk.iface.actionSelect().trigger()
            return
        new = locked - names if names <= locked else locked | names
        self.work.plan.put("locked", sorted(new), "a change of the locks")
        self.work.board.layer("entities").removeSelection()
        self.desk.view.say("")

    def _show_locks(self) -> None:
        self.desk.sketches.clear("locked")
        if locked := self.work.locked():
            board, placed = self.work.board, self.work.placed()
            rows, hidden = board.rows("entities").values(), self.work.floors.hidden()
            seen = (row for row in rows if as_level(row.values.get("level")) not in hidden)
            shapes = (
                row.geometry for row in seen if placed.get(row.values.get("name", ""), "") in locked
            )
            self.desk.sketches.draw("locked", shapes, board.layer("entities"))
