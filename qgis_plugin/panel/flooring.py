"""Keeps one floor on the map, of the plan and of the result alike."""

from __future__ import annotations

from qgis.core import QgsDefaultValue, QgsExpression, QgsProject, QgsVectorLayer

from ..canvas import floors
from .desk import Desk, Part
from .work import Work


class Flooring(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        self.on(desk.view.floor_chosen, work.floors.choose)
        self.on(work.floors.changed, self._deselect)
        for signal in (work.floors.changed, work.plan.changed, work.board.shown):
            self.on(signal, lambda *_: self._show())
        self.on(QgsProject.instance().layersAdded, lambda _: self._show())
        self._show()

    def close(self) -> None:
        self.desk.view.show_floors({}, None)
        super().close()

    def _deselect(self) -> None:
        """Or Delete would take what can no longer be seen."""
        for layer in self.work.plan.layers().values():
            layer.removeSelection()

    def _show(self) -> None:
        plan, names, shown = self.work.plan, self.work.floors.names, self.work.floors.shown
        self.desk.view.show_floors({name: floors.title(name) for name in names}, shown)
        if not plan.has("plots"):
            return
        for layer in (*plan.layers().values(), *self.work.board.layers().values()):
            floors.show(layer, shown, names)
        for layer in plan.layers().values() if names else ():
            _draw_on(layer, shown or names[0])


def _draw_on(layer: QgsVectorLayer, floor: str) -> None:
    if layer.isSpatial() and (field := layer.fields().lookupField("level")) >= 0:
        value = QgsExpression.quotedString(floor)
        if layer.defaultValueDefinition(field).expression() != value:
            layer.setDefaultValueDefinition(field, QgsDefaultValue(value))
