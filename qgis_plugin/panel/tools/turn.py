"""Turns an entity about its middle, in steps, so that a quarter turn is exact."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer
from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import Qt

from ..sketches import Sketches
from .readout import Readout

_STEP = 15  # degrees


class Turn(QgsMapTool):
    def __init__(self, canvas: Any, sketches: Sketches, readout: Readout) -> None:
        super().__init__(canvas)
        self._sketches, self._readout = sketches, readout
        self._layer: Any = None
        self._held: QgsFeature | None = None
        self._first_bearing = 0.0

    def use_on(self, layer: QgsVectorLayer) -> None:
        self._layer = layer
        self.canvas().setMapTool(self)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            self._let_go()
        elif self._held is None:
            point = QgsGeometry.fromPointXY(self.toLayerCoordinates(self._layer, event.mapPoint()))
            hit = (one for one in self._layer.getFeatures() if one.geometry().intersects(point))
            self._held = next(hit, None)
            self._first_bearing = self._bearing(event) if self._held else 0.0
        else:
            key, (shape, degrees) = self._held.id(), self._turned(event)
            self._let_go()
            if degrees:
                self._layer.startEditing()
                self._layer.changeGeometry(key, shape)

    def canvasMoveEvent(self, event: Any) -> None:
        if self._held is not None:
            shape, degrees = self._turned(event)
            self._sketches.draw("turned", [shape], self._layer)
            self._readout.tell(f"{degrees}°")

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._let_go()

    def deactivate(self) -> None:
        self._let_go()
        super().deactivate()

    def _shape(self) -> QgsGeometry:
        return QgsGeometry() if self._held is None else QgsGeometry(self._held.geometry())

    def _bearing(self, event: Any) -> float:
        pointer = self.toLayerCoordinates(self._layer, event.mapPoint())
        return float(self._shape().centroid().asPoint().azimuth(pointer))

    def _turned(self, event: Any) -> tuple[QgsGeometry, int]:
        step = 1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _STEP
        degrees = (round((self._bearing(event) - self._first_bearing) / step) * step + 180) % 360
        (shape := self._shape()).rotate(degrees - 180, shape.centroid().asPoint())
        return shape, degrees - 180

    def _let_go(self) -> None:
        self._held = None
        self._sketches.clear("turned")
        self._readout.hide()
