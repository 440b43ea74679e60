"""Brings a plan into view, in a coordinate system in which its lengths and angles are true."""

from __future__ import annotations

from qgis.core import QgsProject, QgsRectangle

from ..canvas import metres, plan_layers
from .desk import Desk, Part
from .storage.plan import is_ours
from .work import Work

_BLANK_HALL, _BLANK_PARK = 100, 400  # metres across the map


class Placing(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        plan, project = work.plan, QgsProject.instance()
        was_on_the_map = plan.is_on_the_map()
        is_alone = all(map(is_ours, project.mapLayers().values()))
        plan.take_the_map()
        self.on(
            plan.changed, lambda what: self._make_true(tells=True) if what == plan.ground else None
        )
        if is_alone and not was_on_the_map:
            plan_layers.adopt_crs(desk.iface, plan.layer("site"))
        self._make_true(tells=not is_alone)
        if was_on_the_map:
            return
        if plan.rows(plan.ground):
            plan_layers.zoom_to(
                desk.iface,
                *(plan.layer(one) for one in (plan.ground, "passages") if plan.rows(one)),
            )
        elif is_alone and not metres.is_on_earth(plan.crs):
            across = _BLANK_HALL if plan.values.get("indoor") else _BLANK_PARK
            desk.iface.mapCanvas().setExtent(QgsRectangle(0, 0, across, 0.75 * across))

    def _make_true(self, *, tells: bool) -> None:
        plan, project, canvas = self.work.plan, QgsProject.instance(), self.desk.iface.mapCanvas()
        if plan.rows(plan.ground):
            middle = plan.layer(plan.ground).extent().center()
            true = metres.true_at(middle, plan.crs, project.crs())
        elif plan.crs.isGeographic():
            return  # where it will be is not known yet
        else:
            true = plan.crs
        if true == project.crs():
            return
        extent, was_on_earth = canvas.extent(), metres.is_on_earth(project.crs())
        self.desk.iface.layerTreeCanvasBridge().setCanvasLayers()  # or it would choose a CRS later
        project.setCrs(true)
        if not (was_on_earth and metres.is_on_earth(true)):
            canvas.setExtent(extent)
        if tells:
            self.desk.view.say(f"The map is now in {true.description()}, where lengths are true.")
