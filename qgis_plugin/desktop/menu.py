"""The menu and the toolbar. Their dialogs are filled in from the last run."""

from __future__ import annotations

import html
from functools import partial
from typing import Any, Callable

from qgis import processing
from qgis.core import Qgis, QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QPushButton

from .. import about
from ..canvas import memory, result_group
from ..engine import locate
from ..panel.dock import Dock
from .dialog import wants_set_up
from .guesses import guess_column, guess_layers
from .sample import sample_plan

_MENU = "&blockplan"


class Menu:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._dialogs: list[Any] = []
        self._message: Any = None
        self._toolbar = iface.addToolBar("blockplan")
        self._toolbar.setObjectName("blockplanToolbar")
        self.dock = Dock(iface, self._with_engine)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        on_toolbar = (
            ("solve", "Show the panel", self._show_panel),
            ("sample", "Open sample park", partial(self._offer_sample, "lakeside-park")),
        )
        in_menu_only = (
            ("sample", "Open sample museum", partial(self._offer_sample, "town-museum")),
            ("solve", "Optimise layout…", partial(self._open_with_plan, "solve")),
            ("score", "Score layout…", self._score),
            ("keep", "Keep selected and re-optimise the rest", self._keep_selected),
            ("check", "Check plan and preview blocks…", partial(self._open_with_plan, "check")),
            ("score", "Compare layouts…", partial(self._open_with_plan, "compare")),
            ("import", "Import from OpenStreetMap…", partial(self._open, "import", {})),
            ("setup", "Set up the engine…", partial(self._open, "setup", {})),
            ("check", "Manual", self.dock.show_manual),
        )
        self._actions = [self._action(*entry) for entry in (*on_toolbar, *in_menu_only)]
        for action in self._actions[len(on_toolbar) :]:
            self._toolbar.removeAction(action)
        self.dock.reopen()

    def remove(self) -> None:
        self._withdraw_offer()
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
        self._toolbar.deleteLater()
        self.dock.remove()
        self._iface.removeDockWidget(self.dock)
        self.dock.deleteLater()

    def _action(self, icon: str, text: str, respond: Any) -> Any:
        action = self._toolbar.addAction(about.icon(icon), text)
        action.triggered.connect(lambda _checked=False: respond())
        self._iface.addPluginToMenu(_MENU, action)
        return action

    def _show_panel(self) -> None:
        self.dock.show()
        self.dock.raise_()

    def _with_engine(self, then: Callable[[], None]) -> None:
        if (reason := locate.why_set_up_is_needed()) is None:
            then()
        elif wants_set_up(reason):
            dialog = self._open("setup", {})

            def go_on(_succeeded: bool, outputs: dict[str, Any]) -> None:
                if outputs.get("ENGINE"):
                    QTimer.singleShot(0, dialog.close)
                    QTimer.singleShot(0, then)

            dialog.algorithmFinished.connect(go_on)
            dialog.runButton().click()

    def _offer_sample(self, sample: str) -> None:
        self._with_engine(partial(self._open_sample, sample))

    def _open_sample(self, sample: str) -> None:
        try:
            wanted = sample_plan(sample)
        except OSError as error:
            self._tell(f"The sample could not be copied to your QGIS profile: {error}")
            return
        if self._iface.newProject(True):
            self.dock.create(wanted)

    def _open_with_plan(self, name: str) -> None:
        self._open(name, self._plan())

    def _score(self) -> None:
        layer = self._active_layout() or self._latest_layout()
        own = {} if layer is None else {"LAYOUT": layer.id()}
        self._open("score", {**self._plan(layer), **own})

    def _keep_selected(self) -> None:
        layer = self._active_layout()
        if layer is None or not layer.selectedFeatureCount():
            self._tell("Click a layout in the Layers panel, and select the entities to keep.")
            return
        if (opened := self.dock.opened) and layer is opened.work.board.layers().get("entities"):
            self.dock.desk.telling_faults(opened.searching.improve)(opened.editing.selected())
            return
        column = guess_column("name", layer.fields().names())
        names = sorted({str(one[column]) for one in layer.selectedFeatures() if one[column]})
        parameters = {**self._plan(layer), "START": layer.id(), "KEEP": "\n".join(names)}
        self._open("solve", parameters, run=bool(memory.recall(layer)))

    def _active_layout(self) -> QgsVectorLayer | None:
        layer = self._iface.activeLayer()
        is_map = isinstance(layer, QgsVectorLayer) and layer.isSpatial()
        is_named = is_map and guess_column("name", layer.fields().names())
        return layer if is_named and layer.id() not in self._plan(layer).values() else None

    def _latest_layout(self) -> QgsVectorLayer | None:
        nodes = (
            n for group in result_group.groups(QgsProject.instance()) for n in group.findLayers()
        )
        shown = self.dock.opened and self.dock.opened.work.board.layers().get("entities")
        return next((n.layer() for n in nodes if n.layer() and memory.recall(n.layer())), shown)

    def _plan(self, layer: QgsVectorLayer | None = None) -> dict[str, Any]:
        """What made this layer, or else the panel's plan, the last result or a guess."""
        project = QgsProject.instance()
        own = {} if layer is None else memory.recall(layer)
        in_panel = self.dock.opened.work.plan.as_parameters() if self.dock.opened else {}
        return own or in_panel or memory.recall(project) or guess_layers(project)

    def _open(self, name: str, parameters: dict[str, Any], *, run: bool = False) -> Any:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"blockplan:{name}")
        known = {key: one for key, one in parameters.items() if algorithm.parameterDefinition(key)}
        dialog = processing.createAlgorithmDialog(algorithm.id(), known)
        self._dialogs.append(dialog)
        dialog.destroyed.connect(lambda: self._dialogs.remove(dialog))
        self._withdraw_offer()
        dialog.show()
        if run:
            dialog.algorithmFinished.connect(partial(self._reveal, dialog))
            dialog.runButton().click()
        return dialog

    def _reveal(self, dialog: Any, _succeeded: bool, outputs: dict[str, Any]) -> None:
        """A dialog that ran by itself gets out of the result's way, unless it has more to say."""
        if not outputs.get("VALID") or outputs["WARNINGS"]:
            return
        QTimer.singleShot(0, dialog.close)
        scores = f"Peak crowding {outputs['PEAK_CROWDING']:.2f}, fitness {outputs['FITNESS']:,.1f}."
        report = QUrl.fromLocalFile(outputs.get("REPORT", ""))
        self._offer("Laid out", scores, "Open the report", lambda: QDesktopServices.openUrl(report))

    def _offer(self, title: str, text: str, label: str, respond: Any) -> None:
        """A message with a button. It takes the place of the last one."""
        bar = self._iface.messageBar()
        self._withdraw_offer()
        self._message, button = bar.createMessage(title, text), QPushButton(label)
        button.clicked.connect(lambda: QTimer.singleShot(0, respond))
        button.clicked.connect(lambda: self._withdraw_offer())
        self._message.layout().addWidget(button)
        bar.pushWidget(self._message, Qgis.MessageLevel.Info, 0)

    def _withdraw_offer(self) -> None:
        bar = self._iface.messageBar()
        if self._message in bar.items():
            bar.popWidget(self._message)

    def _tell(self, text: str) -> None:
        self._iface.messageBar().pushWarning("blockplan", html.escape(text))
