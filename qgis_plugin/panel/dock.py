"""The panel in its dock: making, opening and saving a plan, which goes with the project."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCsException,
    QgsGeometry,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QStandardPaths
from qgis.PyQt.QtWidgets import QDockWidget, QFileDialog

from .. import about
from ..canvas import metres
from ..engine.session import Event, Session
from ..inputs import copies
from . import importing, own_layers
from .desk import Desk, unused
from .open_plan import OpenPlan
from .sketches import Sketches
from .storage import package
from .storage.folders import is_taken
from .storage.plan import StoredPlan, is_ours
from .tools.pick import Pick
from .tools.readout import Readout
from .tools.turn import Turn
from .widgets.main_view import MainView
from .widgets.manual import Manual
from .widgets.new_plan import NewPlanDialog, Wanted
from .widgets.standing import Choice

_ENTRY = ("blockplan", "plan")
_NEAR = 1.0  # degrees: a map that shows more does not tell where the site will be
Then = Callable[[], None]


class Dock(QDockWidget):
    def __init__(self, iface: Any, with_engine: Callable[[Then], None]) -> None:
        """`with_engine` does something once the engine is there, which it offers to set up."""
        super().__init__("blockplan", iface.mainWindow())
        self.setObjectName("blockplanPanel")
        self.setWidget(view := MainView())
        scratch, self._with_engine = about.new_scratch(), with_engine
        sketches, readout = Sketches(canvas := iface.mapCanvas()), Readout(canvas)
        tools = sketches, readout, Turn(canvas, sketches, readout), Pick(canvas)
        self.desk = desk = Desk(iface, view, Session(scratch, self), *tools, scratch)
        self.opened: OpenPlan | None = None
        for button, act in {
            view.new_plan: lambda: with_engine(desk.telling_faults(self._ask_for_new_plan)),
            view.open_plan: lambda: with_engine(desk.telling_faults(self._ask_for_plan)),
            view.save: self.save,
            view.help: self.show_manual,
        }.items():
            button.clicked.connect(lambda _=False, act=act: desk.telling_faults(act)())
        iface.projectRead.connect(self.reopen)
        QgsProject.instance().cleared.connect(self._close_plan)

    def remove(self) -> None:
        self.desk.iface.projectRead.disconnect(self.reopen)
        QgsProject.instance().cleared.disconnect(self._close_plan)
        self._close_plan()
        self.desk.readout.deleteLater()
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
        if self.opened is not None and self.opened.path == path:
            self._close_plan(keeps_engine=True)
        plan, project, view = (
            StoredPlan(path, self.desk.scratch),
            QgsProject.instance(),
            self.desk.view,
        )
        self._close_plan(keeps_engine=True)
        view.say("")
        self.opened = OpenPlan(self.desk, plan)
        if Path(project.readPath(project.readEntry(*_ENTRY)[0])) != path:
            project.writeEntry(*_ENTRY, str(path))
        view.show_state(has_plan=True, is_searching=False)
        view.tabs.setCurrentWidget(view.results if self.opened.work.shelf.shown else view.plan)
        self.setWindowTitle(f"blockplan: {path.stem}")
        self.show()

    def _close_plan(self, *, keeps_engine: bool = False) -> None:
        opened, self.opened = self.opened, None
        if opened is not None:
            opened.close()
        if not keeps_engine:
            self.desk.engine.close()
        self.desk.view.show_state(has_plan=False, is_searching=False)
        self.setWindowTitle("blockplan")

    def save(self) -> None:
        """An edit of a result is saved with its walkways, for which the engine needs a moment."""
        if (opened := self.opened) is not None:
            self.desk.view.say("Saving…")
            opened.judging.retry()
            opened.judging.when_settled(lambda: self._save_project(opened))

    def _save_project(self, opened: OpenPlan) -> None:
        project, (plan, _, shelf, board, _) = QgsProject.instance(), opened.work
        plan.make_whole()
        package.make_whole(board.path)
        if not project.fileName():
            project.setFileName(str(unused(plan.path.with_suffix(".qgz"))))
        project.writeEntry(*_ENTRY, project.writePath(str(plan.path)))
        self.desk.iface.actionSaveProject().trigger()  # which also lists it among the recent ones
        for name in shelf.names:
            shelf.judged(name)
        saved = f"Saved. To go on later, open {Path(project.fileName()).name}."
        self.desk.view.say("The project was not saved." if project.isDirty() else saved)

    def _ask_for_plan(self) -> None:
        name = QFileDialog.getOpenFileName(self, "Open a plan", str(_home()), "Plans (*.gpkg)")[0]
        if name:
            self.open(Path(name))

    def _ask_for_new_plan(self) -> None:
        layer = self.desk.iface.activeLayer()
        features = layer.selectedFeatures() if isinstance(layer, QgsVectorLayer) else []
        selected = layer.name() if any(one.geometry().area() > 0 for one in features) else None
        vectors = (one for one in own_layers.in_project() if isinstance(one, QgsVectorLayer))
        choices = [Choice(one.id(), one.name(), own_layers.guess_role(one)) for one in vectors]
        dialog = NewPlanDialog(unused(_home() / "My plan.gpkg", is_taken), selected, self, choices)
        wanted = dialog.wanted() if dialog.exec() else None
        dialog.deleteLater()
        if wanted is not None:
            self.create(wanted)

    def create(self, wanted: Wanted) -> None:
        site, source = None, wanted.source and str(Path(wanted.source).expanduser().absolute())
        layer = self.desk.iface.activeLayer()
        if wanted.uses_selection:
            site = copies.snapshot(layer, self.desk.scratch, "Site", only_selected=True)
        layers = dict(wanted.layers)
        sources = {
            role: own_layers.as_source(QgsProject.instance().mapLayer(key), self.desk.scratch)
            for role, key in layers.items()
        }

        def show(event: Event) -> None:
            for key in layers.values():
                own_layers.untick(key)
            if wanted.uses_selection and not sip.isdeleted(layer):
                layer.removeSelection()  # its colour would show through the site
            self.open(wanted.path)
            news = [self.desk.view.news.text(), *map(self.desk.tidy, event["warnings"])]
            self.desk.view.say(" ".join(filter(None, news)))

        def make(chosen: str, meanings: list[str] | None = None) -> None:
            self.desk.view.say("Making the plan…")
            self.desk.engine.ask(
                "new_plan",
                self.desk.when_done(show),
                file=str(wanted.path),
                is_indoor=wanted.is_indoor,
                site=site,
                source=chosen,
                meanings=meanings,
                park=wanted.park or None,
                as_it_stands=wanted.as_it_stands,
                settings={**sources, **dict(wanted.settings)},
                crs=self._crs_to_draw_in(),
            )

        self.show()
        if importing.is_sheet(source):
            kind = {"is_indoor": wanted.is_indoor, "has_plots": bool(layers)}
            importing.choose_columns(self.desk, source, kind, make)
        else:
            make(source)

    def _crs_to_draw_in(self) -> str | None:
        """With nothing on the map to draw against, the plan is a blank sheet in metres."""
        project, view = QgsProject.instance(), self.desk.iface.mapCanvas().extent()
        if all(map(is_ours, project.mapLayers().values())) or not metres.is_on_earth(project.crs()):
            return None
        try:
            seen = metres.moved(QgsGeometry.fromRect(view), project.crs(), metres.degrees())
        except QgsCsException:  # it shows more than the earth
            seen = QgsGeometry()
        is_near = not seen.isNull() and seen.boundingBox().height() < _NEAR
        crs = metres.true_at(view.center(), project.crs()) if is_near else metres.degrees()
        return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt())


def _home() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (QgsProject.instance().homePath(), documents)
    return next((Path(one) for one in folders if one and Path(one).is_dir()), Path.home())
