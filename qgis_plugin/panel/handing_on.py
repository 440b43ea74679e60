"""Comparing, saving, exporting and printing results: always whole, and as the panel shows them."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog

from ..algorithms.results import EXPORTS
from ..engine.session import Event
from ..printing import dialog as sheet_dialog
from ..printing import layout as print_layout
from .desk import Desk, Part, unused
from .judging import Judging
from .storage.version import files_of
from .widgets import questions
from .work import Work

_PDF_PICTURE = "PDF picture for a slide (*.pdf)"
_FORMATS = (
    f"PDF sheet, to scale (*.pdf);;{EXPORTS};;PNG picture (*.png);;SVG (*.svg);;{_PDF_PICTURE};;"
    "Report (*.html)"
)
_UPDATE, _AS_IT_WAS = "Bring it up to date first", "Use the plan as it was"


class HandingOn(Part):
    def __init__(self, desk: Desk, work: Work, judging: Judging) -> None:
        super().__init__(desk, work)
        self._page, self._judging = desk.view.results, judging
        self.on_click(self._page.compare, self._compare)
        self.on_click(self._page.save_as, self._save_as)
        self.on_click(self._page.export, self._export)
        self.on_click(self._page.print_layout, self._print)

    def _compare(self) -> None:
        shelf = self.work.shelf
        chosen = sorted(index.row() for index in self._page.results.selectedIndexes())
        names = [shelf.names[row] for row in chosen] if chosen[1:] else shelf.names

        def compare() -> None:
            versions = {name: shelf.judged(name) for name in names}
            older = [name for name, version in versions.items() if shelf.changes_since(version)]
            self._write(
                "compare",
                shelf.folder / "Comparison.html",
                f"Judged anew, by the plan as it is now: {', '.join(older)}." if older else "",
                layouts=[shelf.described(one, for_today=True) for one in versions.values()],
                **self.work.plan.request(self.work.plan_to_use()),
            )

        self._judging.when_settled(compare)

    def _save_as(self) -> None:
        path, _ = self._ask_for_file("Save the whole result", "GeoPackage (*.gpkg)")
        if path:
            beside = [path.with_name(path.stem + end) for end in (" report.html", " plan.png")]
            beside.append(files_of(path)[1])
            taken = ", ".join(file.name for file in beside if file.exists())
            if not taken or questions.confirm(self._page, f"Replace {taken} too?"):
                self._write_shown("write", path, beside=list(map(str, beside)))

    def _export(self) -> None:
        path, chosen = self._ask_for_file("Export", _FORMATS)
        if path and (path.suffix.lower() != ".pdf" or chosen == _PDF_PICTURE):
            self._write_shown("write", path)
        elif path and (sheet := sheet_dialog.ask(self._page, self.work.plan.path.stem)):
            self._write_shown("sheet", path, **sheet)

    def _print(self) -> None:
        """Each print layout goes on reading a file of its own."""

        def open_it(path: Path) -> None:
            self.desk.iface.openLayoutDesigner(print_layout.build(QgsProject.instance(), path))

        if sheet := sheet_dialog.ask(self._page, self.work.plan.path.stem):
            (folder := self.work.shelf.folder / "print layouts").mkdir(exist_ok=True)
            path = unused(folder / f"{self.work.shelf.shown}, print.gpkg")
            self._write_shown("sheet", path, then=open_it, floor=self.work.floors.shown, **sheet)

    def _ask_for_file(self, title: str, formats: str) -> tuple[Path | None, str]:
        plan, shelf = self.work.plan.path, self.work.shelf
        start = plan.with_name(f"{plan.stem}, {shelf.shown}")
        name, chosen = QFileDialog.getSaveFileName(self._page, title, str(start), formats)
        if name and f"*{Path(name).suffix.lower()})" not in formats:
            name += chosen.rpartition("*")[2].rstrip(")")
            question = f"Replace {Path(name).name}?"
            if Path(name).exists() and not questions.confirm(self._page, question):
                return None, ""
        own = (plan, self.work.board.path, *map(shelf.file, shelf.names))
        if name and Path(name).resolve() in [file.resolve() for file in own]:
            raise OSError(f"The panel keeps its work in {Path(name).name}. Choose another name.")
        return Path(name) if name else None, chosen

    def _write_shown(self, task: str, path: Path, **details: Any) -> None:
        shelf = self.work.shelf
        if (name := shelf.shown) is None or (state := shelf.state) is None:
            return
        answer = None
        if (changes := shelf.changes_since(state.version)) and not state.is_updating:
            question = f"The plan has changed since {name}: {', '.join(changes)}."
            answers = [_UPDATE, _AS_IT_WAS] if state.version.plan else [_UPDATE]
            if (answer := questions.choose(self._page, question, answers)) is None:
                return
            if answer == _UPDATE:
                self._judging.update()

        def write() -> None:
            version = shelf.judged(name)
            is_old = bool(shelf.changes_since(version))
            if version.plan is None or (is_old and answer != _AS_IT_WAS):
                trouble = shelf.states[name].trouble
                raise QgsProcessingException(f"{name} is out of date, and not written. {trouble}")
            request = {**self.work.plan.request(version.plan), **details}
            remark = " ".join(
                ["It shows the plan as it was."] * is_old + shelf.left_out(shelf.states[name])
            )
            self._write(task, path, remark, layout=shelf.described(version), **request)

        self._judging.when_settled(write)

    def _write(
        self,
        task: str,
        path: Path,
        remark: str,
        then: Callable[[Path], None] | None = None,
        **request: Any,
    ) -> None:
        def tell(event: Event) -> None:
            layouts, warnings = event["facts"]["alternatives"], event["facts"]["warnings"]
            broken = [
                f"{one['label']} breaks rules: {' '.join(one['faults'][:2])}"
                + (" …" if one["faults"][2:] else "")
                for one in layouts
                if one["faults"]
            ]
            words = [f"Wrote {path}.", remark, *broken, *event["notes"], *warnings]
            self.desk.view.say(self.desk.tidy(" ".join(filter(None, words))))
            if then is not None and not self.is_closed:
                then(path)
            if path.suffix == ".html":
                QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))

        self.desk.view.say(f"Writing {path.name}…")
        ask = partial(self.desk.engine.ask, task, self.desk.when_done(tell))
        ask(file=str(path), **request)
