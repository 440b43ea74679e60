"""What is drawn over the map for the moment: a search's best so far, faults and locks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsGeometry, QgsVectorLayer
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..canvas.styles import ATTRACTION

# Fill, line and its width.
_LOOKS = {
    "faults": ("#50d7191c", "#d7191c", 3),
    "locked": ("#00000000", "#0b5fa5", 3),
    "turned": ("#400b5fa5", "#0b5fa5", 1),
    "held": ("#400b5fa5", "#0b5fa5", 3),
    **{f"level {n}": (colour, "#33261f", 1) for n, colour in enumerate(ATTRACTION)},
}


class Sketches:
    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self.bands: dict[str, QgsRubberBand] = {}

    def draw(self, kind: str, shapes: Iterable[QgsGeometry], like: QgsVectorLayer) -> None:
        """In the coordinates of the layer `like`."""
        self.clear(kind)
        if not (shapes := list(shapes)):
            return
        fill, line, width = _LOOKS[kind]
        self.bands[kind] = band = QgsRubberBand(self._canvas, shapes[0].type())
        band.setFillColor(QColor(fill))
        band.setStrokeColor(QColor(line))
        band.setWidth(width)
        band.setZValue(list(_LOOKS).index(kind))
        band.setLineStyle(Qt.PenStyle.DashLine if kind == "faults" else Qt.PenStyle.SolidLine)
        for shape in shapes:
            band.addGeometry(shape, like)

    def draw_layout(self, event: dict[str, Any], like: QgsVectorLayer, hidden: set[str]) -> None:
        """Without what is on the `hidden` floors."""
        count = len(ATTRACTION)
        levels = [min(count - 1, int(count * share)) for share in event["attraction"]]
        for level in range(count):
            drawn = zip(event["shapes"], levels, event["levels"])
            own = (wkt for wkt, its, floor in drawn if its == level and floor not in hidden)
            self.draw(f"level {level}", map(QgsGeometry.fromWkt, own), like)

    def clear(self, *kinds: str) -> None:
        """All of them, if none is named."""
        for kind in kinds or list(self.bands):
            if (band := self.bands.pop(kind, None)) is not None:
                self._canvas.scene().removeItem(band)
