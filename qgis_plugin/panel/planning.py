"""The Plan page at work: drawing, typing, the settings, and a check after every change."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QIODevice, QSaveFile, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QListWidgetItem

from ..canvas.plan_layers import TITLES
from ..engine.session import Event
from ..inputs.settings import COMMON, LAYER_KINDS, SETTINGS, TABU
from . import places
from .desk import Desk, Part
from .storage.plan import ROLES
from .storage.programme import Unread
from .taking import Taking
from .widgets.settings import SettingsDialog
from .work import Work

_PAUSE = 300  # milliseconds, so that a burst of changes is checked once
_FIRST_STEPS = {
    "site": "Draw the site's boundary.",
    "entities": "Type or paste the programme: a row for each thing to place, with its size and "
    "its pull.",
    "entrances": "Add an entrance, on the wall of the room that it leads into.",
}
# A stored plan has its own headings, units and coordinate system.
_NOT_OFFERED = ("name_column", "area_column", "attraction_column", "area_unit", "crs")


class Planning(Part):
    def __init__(self, desk: Desk, work: Work, taking: Taking) -> None:
        super().__init__(desk, work)
        self._page, self._taking, self._timer = desk.view.plan, taking, QTimer(self)
        self._questions: dict[str, str] = {}  # the id of the layer that each is about
        self._timer.setSingleShot(True)
        page, canvas = self._page, desk.iface.mapCanvas()
        self.on(self._timer.timeout, self.check)
        self.on(work.plan.changed, self._changed)
        self.on(QgsProject.instance().layersAdded, lambda _: self._changed(""))
        for kept in (work.plan, work.board):
            self.on(kept.failed, desk.view.say)
        self.on(page.setting_changed, work.plan.put)
        self.on(page.programme.typed, self._type)
        self.on(page.programme.rows_deleted, self._delete_rows)
        self.on(page.problems.itemClicked, self._go_to)
        self.on(page.to_add, self._add)
        self.on(canvas.xyCoordinates, desk.readout.follow_drawing)
        self.on(canvas.mapToolSet, lambda *_: desk.readout.hide())
        self.on_click(page.more, self._ask_for_settings)
        self.on_click(page.save_as_file, self._save_as_file)
        self._changed("entities")
        self.check()

    def close(self) -> None:
        self._timer.stop()
        self.desk.readout.hide()
        super().close()

    def _changed(self, what: str) -> None:
        if what in ("entities", "unread"):
            programme = self.work.programme
            columns, rows = programme.columns, programme.cells()
            cells = [[row.get(name) for name in columns] for row in rows]
            texts = [[one.text if isinstance(one, Unread) else one for one in row] for row in cells]
            self._page.programme.fill(list(columns), texts)
            self._page.programme.mark(places.cells_in(programme.problems(), list(columns)))
        if what in SETTINGS:
            plan = self.work.plan
            self._page.show_settings(plan.settings)
            self._page.suit(has_plots=plan.has_plots, has_rooms=plan.has_rooms)
        self.desk.readout.hide()
        self._page.show_checking()
        self._timer.start(_PAUSE)

    def check(self) -> None:
        self._timer.stop()
        plan = self.work.plan
        request = plan.request(plan.copy())
        needed = (plan.ground, "entities", *["entrances"] * plan.has_rooms)
        steps = [_FIRST_STEPS[role] for role in needed if role not in request["plan"]]
        if plan.ground not in request["plan"] or _FIRST_STEPS["entrances"] in steps:
            self._page.show_check(None, steps + self.work.programme.problems(), [], [])
            return
        hints = [] if "entrances" in request["plan"] else ["Add a gate to get walkways."]
        hear = self.desk.telling_faults(self.while_open(partial(self._show_check, steps, hints)))
        self.desk.engine.ask("check", hear, query="check", **request)

    def _show_check(self, steps: list[str], hints: list[str], event: Event) -> None:
        if self._timer.isActive():  # the plan has changed again
            return
        problems = list(map(self.desk.tidy, event.get("problems", [event.get("message", "")])))
        notes = [] if steps else list(map(self.desk.tidy, event.get("warnings", ())))
        columns, unread = list(self.work.programme.columns), self.work.programme.problems()
        rows = {problem.partition(":")[0] for problem in unread}  # to the engine they look empty
        problems = unread + [one for one in problems if one.partition(":")[0] not in rows]
        self._page.programme.mark(places.cells_in(problems, columns))
        self._questions = {
            f"The layer {layer.name()} has something on the site, but is no part of the plan. "
            "Click here to take it in or to leave it out.": layer.id()
            for layer in self._taking.overlooked()
        }
        share = (event.get("programme") or {}).get("share")
        self._page.show_check(share, steps + problems, list(self._questions), hints + notes)
        if (plots := event.get("plots")) and event.get("programme"):
            self._page.show_plots_taken(event["programme"]["entities"], plots["count"])

    def _go_to(self, item: QListWidgetItem) -> None:
        plan, text = self.work.plan, item.text()
        if text in self._questions:
            self._taking.ask(QgsProject.instance().mapLayer(self._questions[text]))
            return
        layers = {TITLES[role]: plan.layer(role) for role in ROLES if plan.rows(role)}
        found, site = places.features_in(text, layers), plan.layer(plan.ground)
        for feature in [one for layer, one in found if layer is plan.layer("entities")][:1]:
            self._page.programme.selectRow(self.work.programme.keys.index(feature.id()))
        if any(feature.hasGeometry() for _, feature in found):
            self.go_to(found)
        else:
            self.desk.zoom_to([(site, feature) for feature in site.getFeatures()], 1.1)

    def _add(self, role: str, hint: str) -> None:
        self.work.plan.provide(role)
        layer, iface = self.work.plan.layer(role), self.desk.iface
        self.work.plan.on_the_map(role).startEditing()
        iface.setActiveLayer(layer)
        if layer.isSpatial():
            iface.actionAddFeature().trigger()
        else:
            iface.showAttributeTable(layer)
        self.desk.view.say(hint)

    def _type(self, cells: dict[tuple[int, int], Any]) -> None:
        programme, rows = self.work.programme, [row for row, _ in cells]
        columns = list(programme.columns)
        changes = [
            {columns[column]: text for (at, column), text in cells.items() if at == row}
            for row in range(min(rows), max(rows) + 1)
        ]
        self._claim_undo()
        programme.put(min(rows), changes, "an edit of Programme")
        self.desk.view.say("")

    def _delete_rows(self, numbers: list[int]) -> None:
        self._claim_undo()
        self.work.programme.delete(numbers)
        self.desk.view.say("Deleted, with all that names them in the plan. Undo brings them back.")

    def _claim_undo(self) -> None:
        """While a layer of the planner's own is being edited, Ctrl+Z would go to that."""
        layer = self.desk.iface.activeLayer()
        if layer is not None and layer.isEditable() and not layer.customProperty("blockplan/role"):
            self.desk.iface.setActiveLayer(self.work.plan.on_the_map("entities"))

    def _ask_for_settings(self) -> None:
        plan = self.work.plan
        pages: dict[str, dict[str, Any]] = {"Common": {}, "Advanced": {}, "Tabu search": {}}
        for name, spec in SETTINGS.items():
            if spec.kind not in LAYER_KINDS and name not in _NOT_OFFERED:
                page = "Common" if name in COMMON else "Tabu search" if name in TABU else "Advanced"
                pages[page][name] = spec
        columns, names = list(self.work.programme.columns), list(plan.names().values())
        dialog = SettingsDialog(pages, plan.settings, columns, names, self._page)
        if dialog.exec():
            with plan.history.as_one("a change of settings"):
                for name, value in dialog.changes().items():
                    plan.put(name, value)
        dialog.deleteLater()

    def _save_as_file(self) -> None:
        plan, title = self.work.plan, "Save as plan file"
        suggestion = str(plan.path.with_suffix(".toml"))
        if not (name := QFileDialog.getSaveFileName(self._page, title, suggestion, "(*.toml)")[0]):
            return
        self.work.plan_to_use()
        path = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
        file = QSaveFile(str(path))
        file.open(QIODevice.OpenModeFlag.WriteOnly)
        file.write(plan.as_plan_file(path.parent).encode())
        if not file.commit():
            raise OSError(f"{path} cannot be written: {file.errorString()}")
        self.desk.view.say(f'Saved. To run it: blockplan solve "{path.name}" -o layout.gpkg')
