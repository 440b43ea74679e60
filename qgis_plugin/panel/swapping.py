"""On plots: two clicks swap two entities, or move one to a spare plot, on any floors."""

from __future__ import annotations

from qgis.core import QgsGeometry, QgsPointXY

from .desk import Desk, Part
from .storage.floors import as_level
from .storage.package import Row
from .work import Work


class Swapping(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        self._held: Row | None = None  # the plot of the first click
        self.on_click(desk.view.results.swap, self._start)
        self.on(desk.pick.picked, self._pick)
        self.on(desk.pick.dropped, self._let_go)
        self.on(work.floors.changed, self._show_held)
        self.on(work.board.shown, self._show_held)

    def close(self) -> None:
        self.desk.iface.mapCanvas().unsetMapTool(self.desk.pick)
        super().close()

    def _start(self) -> None:
        self.work.shelf.changed.emit()  # which brings back a layer that was removed
        self.work.board.set_visible(True)
        self.desk.iface.setActiveLayer(self.work.board.layer("entities"))
        self.desk.iface.mapCanvas().setMapTool(self.desk.pick)
        self.desk.view.say(self.desk.view.results.swap.toolTip())

    def _pick(self, point: QgsPointXY) -> None:
        if self.desk.view.is_searching or (plot := self._plot_at(point)) is None:
            return
        held, self._held = self._held, None
        if held is None:
            self._held, name = plot, plot.values.get("name", "The spare plot")
            self.desk.view.say(f"{name} ({plot.values['plot']}): now click the other plot.")
        elif held.values["plot"] == plot.values["plot"]:
            self.desk.view.say("")
        else:
            self.desk.view.say(self._exchange(held, plot))
        self._show_held()

    def _exchange(self, one: Row, other: Row) -> str:
        """Whoever has either plot by now goes to the other. Returns that in words."""
        targets = {one.values["plot"]: other, other.values["plot"]: one}
        changes, words = {}, []
        for key, row in self.work.board.rows("entities").items():
            if (target := targets.get(row.values.get("plot"))) is not None:
                place = {field: target.values.get(field) for field in ("plot", "level")}
                changes[key] = Row(row.changed(place).values, target.shape)
                words.append(f"{row.values['name']} to {place['plot']}")
        if not changes:
            return "Both plots are spare. Click an entity."
        self.work.board.edit(changes)
        return f"Moved {', and '.join(words)}."

    def _plot_at(self, point: QgsPointXY) -> Row | None:
        board, hidden = self.work.board, self.work.floors.hidden()
        if self.work.shelf.state is None:
            return None
        spot = QgsGeometry.fromPointXY(
            self.desk.pick.toLayerCoordinates(board.layer("entities"), point)
        )
        rows = (row for part in ("entities", "spare_plots") for row in board.rows(part).values())
        seen = (row for row in rows if as_level(row.values.get("level")) not in hidden)
        return next((r for r in seen if "plot" in r.values and r.geometry.intersects(spot)), None)

    def _show_held(self) -> None:
        self.desk.sketches.clear("held")
        held = self._held if self.work.shelf.state else None
        if held and as_level(held.values.get("level")) not in self.work.floors.hidden():
            self.desk.sketches.draw("held", [held.geometry], self.work.board.layer("entities"))

    def _let_go(self) -> None:
        if self._held is not None:
            self.desk.view.say("")
        self._held = None
        self._show_held()
