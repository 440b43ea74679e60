"""What the parts of the panel share."""

from __future__ import annotations

import functools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsCoordinateTransform, QgsProcessingException, QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QObject, QTimer

from ..canvas import plan_layers
from ..engine.session import Event, Session
from .places import Found
from .sketches import Sketches
from .tools.pick import Pick
from .tools.readout import Readout
from .tools.turn import Turn
from .widgets.main_view import MainView
from .work import Work


@dataclass
class Desk:
    iface: Any
    view: MainView
    engine: Session
    sketches: Sketches
    readout: Readout
    turn: Turn
    pick: Pick
    scratch: Path

    def tidy(self, message: str) -> str:
        """The engine knows a layer by the name of its copy."""
        message = re.sub(re.escape(self.scratch.as_posix()) + r"/\w+/", "", message)
        for title in (*plan_layers.TITLES.values(), "Layout"):
            message = message.replace(f"{title}.gpkg", title)
        return re.sub(r" If it is a formula, [^.]*\.", "", message)

    def telling_faults(self, act: Callable[..., Any]) -> Callable[..., None]:
        """For a slot: a fault becomes a line in the panel, and not a traceback."""

        @functools.wraps(act)
        def guarded(*arguments: Any) -> None:
            try:
                act(*arguments)
            except (QgsProcessingException, OSError) as error:
                self.view.say(str(error))

        return guarded

    def when_done(
        self, act: Callable[[Event], Any], *, later: bool = False
    ) -> Callable[[Event], None]:
        """`later` is for an act that waits for the user, during which the engine must be heard."""

        def hear(event: Event) -> None:
            if event["event"] == "error":
                self.view.say(self.tidy(event["message"]))
            elif event["event"] == "done" and later:
                QTimer.singleShot(0, lambda: self.telling_faults(act)(event))
            elif event["event"] == "done":
                act(event)

        return self.telling_faults(hear)

    def zoom_to(self, found: Found, margin: float = 3.0) -> None:
        canvas, extent = self.iface.mapCanvas(), None
        drawn = [(layer, feature) for layer, feature in found if feature.hasGeometry()]
        for layer, feature in drawn:
            crs = canvas.mapSettings().destinationCrs()
            box = QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance())
            box = box.transformBoundingBox(feature.geometry().boundingBox())
            extent = extent or QgsRectangle(box)
            extent.combineExtentWith(box)
            canvas.flashGeometries([feature.geometry()], layer.crs())
        if extent is not None:
            if extent.isEmpty():  # a point
                canvas.setCenter(extent.center())
            else:
                canvas.setExtent(extent.scaled(margin))
            canvas.refresh()


class Part(QObject):
    """A part of the panel for one open plan. Its connections end with it."""

    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__()
        self.desk, self.work, self.is_closed = desk, work, False
        self._links: list[tuple[Any, Any]] = []

    def on(self, signal: Any, act: Callable[..., Any]) -> None:
        self._links.append((signal, slot := self.desk.telling_faults(act)))
        signal.connect(slot)

    def on_click(self, button: Any, act: Callable[[], Any]) -> None:
        self.on(button.clicked, lambda *_: act())

    def go_to(self, found: Found) -> None:
        self.work.floors.go_to(feature for _, feature in found)
        self.desk.zoom_to(found)

    def while_open(self, act: Callable[[Event], Any]) -> Callable[[Event], Any]:
        """For an answer that may come after the plan has been closed."""
        return lambda event: None if self.is_closed else act(event)

    def close(self) -> None:
        self.is_closed = True
        for signal, slot in self._links:
            signal.disconnect(slot)


def unused(path: Path, is_taken: Callable[[Path], bool] = Path.exists) -> Path:
    number, found = 1, path
    while is_taken(found):
        number += 1
        found = path.with_name(f"{path.stem} {number}{path.suffix}")
    return found
