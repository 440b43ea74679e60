"""The panel in its dock: making, opening and saving a plan, which goes with the project."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProcessingException, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QStandardPaths
from qgis.PyQt.QtWidgets import QDockWidget, QFileDialog

from .. import about
from ..canvas import plan_layers
from ..engine import locate
from ..engine.session import Event, Session
from ..inputs import copies
from .desk import Desk
from .planning import Planning
from .searching import Searching
from .sketches import Sketches
from .stored_plan import StoredPlan, save_edits
from .widgets.main_view import MainView
from .widgets.manual import Manual
from .widgets.new_plan import NewPlanDialog, Wanted

_ENTRY = ("blockplan", "plan")
Then = Callable[[], None]


class Dock(QDockWidget):
    def __init__(
        self, iface: Any, with_engine: Callable[[Then], None], open_dialog: Callable[[Any], None]
    ) -> None:
        """`with_engine` does something once the engine is there, which it offers to set up."""
        super().__init__("blockplan", iface.mainWindow())
        self.setObjectName("blockplanPanel")
        self.setWidget(view := MainView())
        scratch, self._with_engine = about.new_scratch(), with_engine
        engine = Session(locate.named_python, scratch, self)
        self.desk = desk = Desk(iface, view, engine, Sketches(iface.mapCanvas()), scratch)
        self.plan: StoredPlan | None = None
        self.searching: Searching | None = None
        self._planning: Planning | None = None
        for button, act in {
            view.new_plan: lambda: with_engine(desk.telling_faults(self._ask_for_new_plan)),
            view.open_plan: lambda: with_engine(desk.telling_faults(self._ask_for_plan)),
            view.save: self.save,
            view.help: self.show_manual,
            view.plan.more: lambda: open_dialog(self.plan.as_parameters() if self.plan else {}),
        }.items():
            button.clicked.connect(lambda _=False, act=act: desk.telling_faults(act)())
        iface.projectRead.connect(self.reopen)
        QgsProject.instance().cleared.connect(self._close_plan)

    def remove(self) -> None:
        self.desk.iface.projectRead.disconnect(self.reopen)
        QgsProject.instance().cleared.disconnect(self._close_plan)
        self._close_plan()
        shutil.rmtree(self.desk.scratch, ignore_errors=True)

    def show_manual(self) -> None:
        Manual(about.BUNDLED, self).show()

    def reopen(self) -> None:
        """The plan that the project was saved with."""
        project = QgsProject.instance()
        if stored := project.readEntry(*_ENTRY)[0]:
            opening = self.desk.telling_faults(lambda: self.open(Path(project.readPath(stored))))
            self._with_engine(opening)

    def open(self, path: Path) -> None:
        if not path.is_file():
            raise QgsProcessingException(f"The plan {path} is gone. Open it where it is now.")
        plan, project = StoredPlan(path, self.desk.scratch), QgsProject.instance()
        if self.searching is not None:
            self.searching.shelf.show(None)
        self._close_plan(keeps_engine=True)
        count = project.count()
        plan.layers()
        if project.count() > count:
            self._bring_into_view(plan, is_first=not count)
        self.plan = plan
        self.desk.view.say("")
        self._planning, self.searching = Planning(self.desk, plan), Searching(self.desk, plan)
        if Path(project.readPath(project.readEntry(*_ENTRY)[0])) != path:
            project.writeEntry(*_ENTRY, str(path))
        view = self.desk.view
        view.show_state(has_plan=True, is_searching=False)
        view.tabs.setCurrentWidget(view.results if self.searching.shelf.shown else view.plan)
        self.setWindowTitle(f"blockplan: {path.stem}")
        self.show()

    def _bring_into_view(self, plan: StoredPlan, is_first: bool) -> None:
        site, iface = plan.layer("site"), self.desk.iface
        if is_first:
            plan_layers.adopt_crs(iface, site)
        if site.featureCount():
            plan_layers.zoom_to(iface, site)
        elif is_first:
            metres = 100 if plan.values.get("indoor") else 400
            iface.mapCanvas().setExtent(QgsRectangle(0, 0, metres, 0.75 * metres))

    def _close_plan(self, *, keeps_engine: bool = False) -> None:
        for part in (self._planning, self.searching):
            if part is not None:
                part.close()
        if not keeps_engine:
            self.desk.engine.close()
        self.plan = self._planning = self.searching = None
        self.desk.view.show_state(has_plan=False, is_searching=False)
        self.setWindowTitle("blockplan")

    def save(self) -> None:
        if self.plan is None or self.searching is None:
            return
        project = QgsProject.instance()
        for layer in (*self.plan.layers().values(), self.searching.shelf.layout):
            if layer is not None:
                save_edits(layer)
        if not project.fileName():
            project.setFileName(str(_unused(self.plan.path.with_suffix(".qgz"))))
        project.writeEntry(*_ENTRY, project.writePath(str(self.plan.path)))
        self.desk.iface.actionSaveProject().trigger()  # which also lists it among the recent ones
        if not project.isDirty():
            self.desk.view.say(f"Saved. To go on later, open {Path(project.fileName()).name}.")

    def _ask_for_plan(self) -> None:
        name = QFileDialog.getOpenFileName(self, "Open a plan", str(_home()), "Plans (*.gpkg)")[0]
        if name:
            self.open(Path(name))

    def _ask_for_new_plan(self) -> None:
        layer = self.desk.iface.activeLayer()
        features = layer.selectedFeatures() if isinstance(layer, QgsVectorLayer) else []
        selected = layer.name() if any(one.geometry().area() > 0 for one in features) else None
        dialog = NewPlanDialog(_unused(_home() / "My plan.gpkg"), selected, self)
        if dialog.exec():
            self.create(dialog.wanted())
        dialog.deleteLater()

    def create(self, wanted: Wanted) -> None:
        project, site = QgsProject.instance(), None
        if wanted.uses_selection:
            layer = self.desk.iface.activeLayer()
            site = copies.snapshot(layer, self.desk.scratch, "Site", only_selected=True)

        def show(event: Event) -> None:
            self.open(wanted.path)
            self.desk.view.say(" ".join(map(self.desk.tidy, event["warnings"])))

        self.desk.view.say("Making the plan…")
        self.show()
        self.desk.engine.ask(
            "new_plan",
            self.desk.when_done(show),
            file=str(wanted.path),
            is_indoor=wanted.is_indoor,
            site=site,
            source=wanted.source and str(Path(wanted.source).expanduser().absolute()),
            park=wanted.park or None,
            as_it_stands=wanted.as_it_stands,
            # With nothing on the map to draw against, the plan is a blank sheet in metres.
            crs=project.crs().toWkt() if project.count() and project.crs().isValid() else None,
        )


def _home() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (QgsProject.instance().homePath(), documents)
    return next((Path(one) for one in folders if one and Path(one).is_dir()), Path.home())


def _unused(path: Path) -> Path:
    number, found = 1, path
    while found.exists():
        number += 1
        found = path.with_name(f"{path.stem} {number}{path.suffix}")
    return found
