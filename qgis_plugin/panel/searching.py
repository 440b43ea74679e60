"""The Results page at work: laying out, flipping through the results, and taking one away."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from ..algorithms.results import EXPORTS, PICTURES
from ..engine.client import STAGES
from ..engine.session import Event
from . import figures
from .desk import Desk, Part
from .editing import Editing
from .shelf import Shelf, rasters_of
from .stored_plan import StoredPlan


class Searching(Part):
    def __init__(self, desk: Desk, plan: StoredPlan) -> None:
        super().__init__(desk)
        self._plan, self.shelf, self._page = plan, Shelf(plan), desk.view.results
        self._editing = Editing(desk, plan, self.shelf)
        page = self._page
        self.on(self._editing.reviewed, self._list)
        self.on(page.results.currentRowChanged, lambda row: self._show(self.shelf.names()[row]))
        for button, act in {
            desk.view.lay_out: self._lay_out,
            desk.view.stop: desk.engine.stop_search,
            page.improve: self._improve,
            page.compare: self._compare,
            page.save_as: self._save_as,
            page.export: self._export,
            page.delete: self._delete,
        }.items():
            self.on_click(button, act)
        self._show(self.shelf.shown or next(reversed(self.shelf.names()), None))

    def close(self) -> None:
        self._editing.close()
        self.desk.sketches.clear()
        super().close()

    def _list(self) -> None:
        names, lines, shown = self.shelf.names(), [], self.shelf.shown
        for name in names:
            edited = self._editing.facts_if_edited(name)
            lines.append(figures.one_line(name, edited or self.shelf.facts(name), bool(edited)))
        self._page.show_results(lines, names.index(shown) if shown in names else -1)

    def _show(self, name: str | None) -> None:
        if name != self.shelf.shown:
            self.shelf.show(name)
        self._editing.follow()
        self._list()

    def _lay_out(self) -> None:
        """Each press tries another seed, so that it gives another layout."""
        earlier = self._plan.values.get("searches", 0)
        self._plan.put("searches", earlier + 1)
        self._search(seed=(self._plan.values.get("seed") or 1) + earlier)

    def _improve(self) -> None:
        if name := self.shelf.shown:
            start = self._editing.layout_for_engine(name)
            self._search(start=start, keep=self._editing.locked, alternatives=1)

    def _search(self, **settings: Any) -> None:
        request = self._plan.for_engine()
        if not {"site", "entities"} <= request["plan"].keys():
            self.desk.view.say("Draw the site and type the programme first.")
            return
        request["plan"] |= settings
        if "start" in settings:
            request["homes"]["start"] = str(self.shelf.file(self.shelf.shown or ""))
        self.shelf.folder.mkdir(exist_ok=True)
        files = self.shelf.new_files(request["plan"].get("alternatives", 1))
        view = self.desk.view
        view.progress.setValue(0)
        view.say("Reading the plan…")
        view.show_state(has_plan=True, is_searching=True)
        hear = self.desk.telling_faults(self._hear)
        names = [list(map(str, (file, *rasters_of(file)))) for file in files]
        self.desk.engine.ask("solve", hear, files=names, **request)

    def _hear(self, event: Event) -> None:
        view, kind = self.desk.view, event["event"]
        if self.is_closed:
            return
        if kind == "progress":
            view.progress.setValue(round(100 * event["fraction"]))
            view.say(f"{STAGES[event['stage']]}…")
        elif kind == "layout":
            self.shelf.set_visible(False)
            self.desk.sketches.clear("walkways", "faults")
            self.desk.sketches.draw_layout(event, self._plan.layer("site"))
        else:
            view.show_state(has_plan=True, is_searching=False)
            view.say(self.desk.tidy(event.get("message", "")))
            self.shelf.set_visible(True)
            self._show(Path(event["files"][0]).stem if kind == "done" else self.shelf.shown)
            if kind == "done":
                view.tabs.setCurrentWidget(self._page)

    def _compare(self) -> None:
        names = self.shelf.names()
        chosen = [names[index.row()] for index in self._page.results.selectedIndexes()]
        layouts = list(map(self._editing.layout_for_engine, chosen if chosen[1:] else names))
        self._write("compare", self.shelf.folder / "Comparison.html", layouts=layouts)

    def _save_as(self) -> None:
        if path := self._ask_for_file("Save the whole result", "GeoPackage (*.gpkg)"):
            beside = [path.with_name(path.stem + end) for end in (" report.html", " plan.png")]
            beside.append(rasters_of(path)[0])
            taken = ", ".join(file.name for file in beside if file.exists())
            if not taken or self._confirm(f"Replace {taken} too?"):
                self._write_shown(path, beside=list(map(str, beside)))

    def _export(self) -> None:
        if path := self._ask_for_file("Export", f"{EXPORTS};;{PICTURES};;Report (*.html)"):
            self._write_shown(path)

    def _ask_for_file(self, title: str, formats: str) -> Path | None:
        start = self._plan.path.with_name(f"{self._plan.path.stem}, {self.shelf.shown}")
        name, chosen = QFileDialog.getSaveFileName(self._page, title, str(start), formats)
        if name and f"*{Path(name).suffix.lower()})" not in formats:
            name += chosen.rpartition("*")[2].rstrip(")")
            if Path(name).exists() and not self._confirm(f"Replace {Path(name).name}?"):
                return None
        if name and Path(name).resolve() == self._plan.path.resolve():
            raise OSError(f"{self._plan.path.name} is the plan itself. Choose another name.")
        return Path(name) if name else None

    def _write_shown(self, path: Path, **details: Any) -> None:
        if name := self.shelf.shown:
            self._write("write", path, layout=self._editing.layout_for_engine(name), **details)

    def _write(self, task: str, path: Path, **details: Any) -> None:
        def tell(event: Event) -> None:
            self.desk.view.say(" ".join([f"Wrote {path}.", *map(self.desk.tidy, event["notes"])]))
            if path.suffix == ".html":
                QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))

        self.desk.view.say(f"Writing {path.name}…")
        request = {**self._plan.for_engine(), **details}
        self.desk.engine.ask(task, self.desk.when_done(tell), file=str(path), **request)

    def _delete(self) -> None:
        if (name := self.shelf.shown) and self._confirm(f"Delete {name} for good?"):
            self.shelf.delete(name)
            self._show(next(reversed(self.shelf.names()), None))

    def _confirm(self, question: str) -> bool:
        answer = QMessageBox.question(self._page, "blockplan", question)
        return bool(answer == QMessageBox.StandardButton.Yes)
