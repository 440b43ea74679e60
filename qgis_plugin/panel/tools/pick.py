"""Tells of clicks on the map, and of the wish to start again."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import Qt, pyqtSignal


class Pick(QgsMapTool):
    picked = pyqtSignal(object)  # a point, in the map's coordinates
    dropped = pyqtSignal()

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(event.mapPoint())
        else:
            self.dropped.emit()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dropped.emit()

    def deactivate(self) -> None:
        self.dropped.emit()
        super().deactivate()
