"""The Plan page at work: drawing, typing, and a check after every change."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsVectorLayer
from qgis.PyQt.QtCore import QIODevice, QSaveFile, QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QListWidgetItem

from ..canvas.plan_layers import TITLES
from ..engine.session import Event
from ..inputs.copies import in_order
from . import places
from .desk import Desk, Part
from .stored_plan import StoredPlan, plain, save_edits

_PAUSE = 300  # milliseconds, so that a burst of changes is checked once
_FIRST_STEPS = {
    "site": "Draw the site's boundary.",
    "entities": "Type the programme: a row for each thing to place, with its size and its pull.",
}


class Planning(Part):
    def __init__(self, desk: Desk, plan: StoredPlan) -> None:
        super().__init__(desk)
        self._plan, self._page, self._timer = plan, desk.view.plan, QTimer(self)
        self._timer.setSingleShot(True)
        page = self._page
        self.on(self._timer.timeout, self.check)
        self.on(plan.changed, self._changed)
        self.on(page.setting_changed, plan.put)
        self.on(page.programme.typed, self._type)
        self.on(page.programme.rows_deleted, self._delete_rows)
        self.on(page.programme.refused, desk.view.say)
        self.on(page.problems.itemClicked, self._go_to)
        self.on_click(page.save_as_file, self._save_as_file)
        for role, button in page.draw.items():
            self.on_click(button, partial(self._draw, role))
        page.draw["entrances"].setText("Add a door" if plan.values.get("indoor") else "Add a gate")
        page.draw["water"].setVisible(not plan.values.get("indoor"))
        page.show_settings(plan.settings)
        self._show_programme()
        self.check()

    def _changed(self, role: str) -> None:
        if role == "entities":
            self._show_programme()
        self._timer.start(_PAUSE)

    def check(self) -> None:
        request = self._plan.for_engine()
        steps = [words for role, words in _FIRST_STEPS.items() if role not in request["plan"]]
        if "site" not in request["plan"]:
            self._page.show_check(None, steps, [])
            return
        hints = [] if "entrances" in request["plan"] else ["Add a gate to get walkways."]
        hear = self.desk.when_done(partial(self._show_check, steps, hints))
        self.desk.engine.ask("check", hear, is_query=True, **request)

    def _show_check(self, steps: list[str], hints: list[str], facts: Event) -> None:
        if not self.is_closed:
            problems, notes = ([*map(self.desk.tidy, facts[k])] for k in ("problems", "warnings"))
            share = (facts["programme"] or {}).get("share")
            self._page.show_check(share, steps + problems, hints + ([] if steps else notes))

    def _go_to(self, item: QListWidgetItem) -> None:
        layers = {TITLES[role]: layer for role, layer in self._plan.layers().items()}
        found, site = places.features_in(item.text(), layers), self._plan.layer("site")
        programme = self._plan.layer("entities")
        ids = [feature.id() for feature in in_order(programme.getFeatures())]
        for feature in [feature for layer, feature in found if layer is programme][:1]:
            self._page.programme.selectRow(ids.index(feature.id()))
        if any(feature.hasGeometry() for _, feature in found):
            self.desk.zoom_to(found)
        else:
            self.desk.zoom_to([(site, feature) for feature in site.getFeatures()], 1.1)

    def _draw(self, role: str) -> None:
        layer = self._plan.layer(role)
        self.desk.iface.setActiveLayer(layer)
        layer.startEditing()
        self.desk.iface.actionAddFeature().trigger()
        self.desk.view.say(self._page.draw[role].toolTip())

    def _programme(self) -> tuple[QgsVectorLayer, list[int], list[QgsFeature]]:
        layer = self._plan.layer("entities")
        columns = [n for n in layer.attributeList() if n not in layer.primaryKeyAttributes()]
        return layer, columns, in_order(layer.getFeatures())

    def _show_programme(self) -> None:
        layer, columns, rows = self._programme()
        self._page.programme.fill(
            {layer.fields()[n].name(): layer.fields()[n].isNumeric() for n in columns},
            [[plain(row[n]) for n in columns] for row in rows],
        )

    def _type(self, row: int, column: int, value: Any) -> None:
        """What is typed is saved at once."""
        layer, columns, rows = self._programme()
        is_own_edit = layer.startEditing()
        if row < len(rows):
            layer.changeAttributeValue(rows[row].id(), columns[column], value)
        elif value is not None:
            feature = QgsFeature(layer.fields())
            feature[columns[column]] = value
            layer.addFeature(feature)
        save_edits(layer, stop_editing=is_own_edit)
        self.desk.view.say("")

    def _delete_rows(self, numbers: list[int]) -> None:
        layer, _, rows = self._programme()
        is_own_edit = layer.startEditing()
        layer.deleteFeatures([rows[number].id() for number in numbers])
        save_edits(layer, stop_editing=is_own_edit)

    def _save_as_file(self) -> None:
        suggestion = str(self._plan.path.with_suffix(".toml"))
        name = QFileDialog.getSaveFileName(self._page, "Save as plan file", suggestion, "(*.toml)")[
            0
        ]
        if not name:
            return
        for layer in self._plan.layers().values():
            save_edits(layer)
        path = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
        file = QSaveFile(str(path))
        file.open(QIODevice.OpenModeFlag.WriteOnly)
        file.write(self._plan.as_plan_file(path.parent).encode())
        if not file.commit():
            raise OSError(f"{path} cannot be written: {file.errorString()}")
        self.desk.view.say(f'Saved. To run it: blockplan solve "{path.name}" -o layout.gpkg')
