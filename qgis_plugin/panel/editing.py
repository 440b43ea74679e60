"""Follows the edits of the result on the map: their effect, the rules they break, and the locks."""

from __future__ import annotations

import hashlib
from functools import partial
from typing import Any

from qgis.core import QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QListWidgetItem

from ..engine.session import Event
from ..inputs import copies
from . import figures, places
from .desk import Desk, Part
from .shelf import Shelf
from .stored_plan import StoredPlan

_PAUSE = 40  # milliseconds, in which the moves of several entities arrive together


class Editing(Part):
    reviewed = pyqtSignal()

    def __init__(self, desk: Desk, plan: StoredPlan, shelf: Shelf) -> None:
        super().__init__(desk)
        self._plan, self._shelf, self._page = plan, shelf, desk.view.results
        self._timer, self._edits = QTimer(self), 0
        self._timer.setSingleShot(True)
        self._followed: set[str] = set()
        self._last_moved: str | None = None
        self.on(self._timer.timeout, self.review)
        self.on(plan.changed, self._layout_changed)
        self.on(self._page.remarks.itemClicked, self._go_to)
        self.on_click(self._page.move_entity, self._start_moving)
        self.on_click(self._page.lock, self._toggle_locks)

    @property
    def locked(self) -> list[str]:
        """Of the entities that the layout has."""
        layer = self._shelf.layout
        names = set() if layer is None else {str(one["name"]) for one in layer.getFeatures()}
        return [name for name in self._plan.values.get("locked", []) if name in names]

    def facts_if_edited(self, name: str) -> dict[str, Any] | None:
        return self._plan.values.get(f"edited {name}")

    def layout_for_engine(self, name: str) -> str:
        """An edited layout goes without the walkways that were laid for it."""
        layer, file = self._shelf.layout, self._shelf.file(name)
        if name != self._shelf.shown:
            layer = QgsVectorLayer(f"{file}|layername=entities", name, "ogr")
        if self._is_edited(name, layer):
            return copies.snapshot(layer, self.desk.scratch, name)
        return str(file)

    def _is_edited(self, name: str, layer: QgsVectorLayer) -> bool:
        return _fingerprint(layer) != self._plan.values.get(f"laid out {name}", _fingerprint(layer))

    def follow(self) -> None:
        """Call it when another result has come on the map."""
        layer, name = self._shelf.layout, self._shelf.shown
        self._last_moved = None
        self.desk.sketches.clear()
        if name and f"laid out {name}" not in self._plan.values:
            self._plan.put(f"laid out {name}", _fingerprint(layer))
        if layer is not None and layer.id() not in self._followed:
            self._followed.add(layer.id())
            layer.layerModified.connect(self._layout_changed)
            layer.afterRollBack.connect(self._layout_changed)
            layer.geometryChanged.connect(self._note_move)
        self.review()

    def _layout_changed(self, *_: Any) -> None:
        self._edits += 1
        if not self.is_closed:
            self._timer.start(_PAUSE)

    def _note_move(self, feature_id: int, _: QgsGeometry) -> None:
        self._last_moved = str(self.sender().getFeature(feature_id)["name"])

    def review(self) -> None:
        layer, name = self._shelf.layout, self._shelf.shown
        self._edits += 1
        self.desk.sketches.clear("walkways", "faults")
        self._show_locks()
        if name is None:
            self._page.show_figures([], False)
            self._page.show_remarks([], [])
            return
        is_edited = self._is_edited(name, layer)
        self._shelf.set_visible(not is_edited, only_walkways=True)
        if not is_edited:
            self._show(name, None)
            self._remember(name, None)
            return
        request = {**self._plan.for_engine(), "layout": self.layout_for_engine(name)}
        hear = self.desk.telling_faults(partial(self._hear, name, self._edits))
        self.desk.engine.ask("review", hear, is_query=True, **request)

    def _hear(self, name: str, edits: int, event: Event) -> None:
        """First come the scores and the rules, and then the walkways."""
        if self.is_closed or edits != self._edits or name != self._shelf.shown:
            return
        if event["event"] == "error":
            self._page.show_figures(figures.side_by_side(self._shelf.facts(name), None), True)
            self._page.show_remarks([self.desk.tidy(event["message"])], [])
            return
        self._show(name, event["facts"])
        if event["event"] == "done":
            paving = map(QgsGeometry.fromWkt, event["walkways"])
            self.desk.sketches.draw("walkways", paving, self._shelf.layout)
            self._remember(name, event["facts"])

    def _remember(self, name: str, facts: dict[str, Any] | None) -> None:
        if facts != self.facts_if_edited(name):
            self._plan.put(f"edited {name}", facts)
        self.reviewed.emit()

    def _show(self, name: str, now: dict[str, Any] | None) -> None:
        before, layer = self._shelf.facts(name), self._shelf.layout
        facts = now or before
        self._page.show_figures(figures.side_by_side(before, now), now is not None)
        warnings = [] if now else map(self.desk.tidy, before["warnings"])
        self._page.show_remarks(facts["faults"], [*facts["highlights"], *warnings])
        at_fault = places.named_in("\n".join(facts["faults"]), [layer])
        self.desk.sketches.draw("faults", (one.geometry() for _, one in at_fault), layer)

    def _go_to(self, item: QListWidgetItem) -> None:
        if (layer := self._shelf.layout) is not None:
            self.desk.zoom_to(places.named_in(item.text(), [layer]))

    def _start_moving(self) -> None:
        if (layer := self._shelf.layout) is not None:
            self.desk.iface.setActiveLayer(layer)
            layer.startEditing()
            self.desk.iface.actionMoveFeature().trigger()
            self.desk.view.say(self._page.move_entity.toolTip())

    def _toggle_locks(self) -> None:
        layer, locked = self._shelf.layout, set(self.locked)
        if layer is None:
            return
        names = {str(one["name"]) for one in layer.selectedFeatures()}
        if not (names := names or set(filter(None, [self._last_moved]))):
            self.desk.iface.setActiveLayer(layer)
            self.desk.iface.actionSelect().trigger()
            self.desk.view.say("Select entities on the map, and press Lock again.")
            return
        self._plan.put("locked", sorted(locked - names if names <= locked else locked | names))
        layer.removeSelection()
        self.desk.view.say("")
        self._show_locks()

    def _show_locks(self) -> None:
        layer, locked = self._shelf.layout, self.locked
        self._page.show_locked(locked)
        features = () if layer is None else layer.getFeatures()
        shapes = (one.geometry() for one in features if str(one["name"]) in locked)
        self.desk.sketches.draw("locked", shapes, layer)


def _fingerprint(layer: QgsVectorLayer) -> str:
    rows = sorted(f"{one['name']} {one.geometry().asWkt(9)}" for one in layer.getFeatures())
    return hashlib.sha256("\n".join(rows).encode()).hexdigest()
