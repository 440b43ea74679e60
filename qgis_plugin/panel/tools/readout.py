"""Sizes beside the pointer, while something is drawn."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapToolCapture
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtWidgets import QLabel

from ...canvas import metres


class Readout(QLabel):
    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setStyleSheet("background: white; color: black; border: 1px solid gray; padding: 2px")
        self.hide()

    def tell(self, text: str) -> None:
        self.setText(text)
        self.adjustSize()
        at, room = self._canvas.mouseLastXY() + QPoint(18, 18), self._canvas.size() - self.size()
        self.move(min(at.x(), room.width()), min(at.y(), room.height()))
        self.setVisible(bool(text))

    def follow_drawing(self, pointer: QgsPointXY) -> None:
        tool, layer = self._canvas.mapTool(), self._canvas.currentLayer()
        if tool is None or layer is None or not tool.inherits("QgsMapToolCapture"):
            return
        corners = [QgsPointXY(one) for one in sip.cast(tool, QgsMapToolCapture).pointsZM()]
        if not corners:
            self.hide()
            return
        corners.append(self._canvas.mapSettings().mapToLayerCoordinates(layer, pointer))
        true = metres.true_at(corners[0], layer.crs())
        line = metres.moved(QgsGeometry.fromPolylineXY(corners), layer.crs(), true)
        is_area = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
        self.tell(_sizes(line.asPolyline(), metres.metres_in_unit(true), is_area))


def _sizes(corners: list[QgsPointXY], unit: float, is_area: bool) -> str:
    side = f"{corners[-1].distance(corners[-2]) * unit:,.1f} m"
    if len(corners) < 3:
        return side
    if not is_area:
        return f"{side}\n{QgsGeometry.fromPolylineXY(corners).length() * unit:,.1f} m in all"
    shape = QgsGeometry.fromPolygonXY([corners])
    box = shape.boundingBox()
    extent = f"{box.width() * unit:,.1f} by {box.height() * unit:,.1f} m"
    return f"{side}\n{extent}, {shape.area() * unit**2:,.0f} m²"
