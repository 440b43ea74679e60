"""Rows from the clipboard or a spreadsheet, which the engine reads."""

from __future__ import annotations

import csv
import io
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QFileDialog

from ..engine.session import Event
from ..inputs.settings import HEADINGS
from .desk import Desk, Part
from .storage.programme import Cells, Unread
from .storage.version import new_file
from .widgets.columns import OWN, ColumnsDialog
from .widgets.new_plan import SHEETS
from .work import Work

_NUMBERS = ("area", "attraction", "width", "depth", "capacity", "duration", "min_width")
_OTHERS = ("name", "group", "order", "sides")
_MOST_TITLE_LINES = 10


def choose_columns(
    desk: Desk,
    source: str,
    kind: dict[str, Any],
    then: Callable[[str, list[str]], None],
    known: dict[str, str] | None = None,
) -> None:
    """`then` is given the source, with any choice of worksheet, and what each column means.
    `kind` says whether the plan `is_indoor` and `has_plots`.
    `known` has the meanings of the programme's own columns, by their headings in lower case."""

    def ask(survey: Event) -> None:
        desk.view.say("")
        guesses = zip(survey["headings"], survey["meanings"])
        survey["meanings"] = [(known or {}).get(one.lower(), guess) for one, guess in guesses]
        dialog, file = ColumnsDialog(survey, desk.view), source.partition("|sheet=")[0]
        is_accepted = dialog.exec()
        chosen = f"{file}|sheet={dialog.sheet.currentText()}" if survey["sheets"][1:] else source
        if dialog.wants_other_sheet:
            choose_columns(desk, chosen, kind, then, known)
        elif is_accepted:
            then(chosen, dialog.meanings())
        dialog.deleteLater()

    desk.view.say("Reading the sheet…")
    desk.engine.ask("survey", desk.when_done(ask, later=True), source=source, **kind)


class Importing(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        self.on_click(desk.view.plan.import_rows, self._ask_for_file)
        self.on(desk.view.plan.programme.pasted, self._paste)

    def import_from(self, source: str) -> None:
        """Rows are matched to entities by name."""

        def read(chosen: str, meanings: list[str]) -> None:
            def merge(event: Event) -> None:
                news = self.work.programme.merge(self._cells(event), meanings)
                self._tell(news, event)

            hear = self.desk.when_done(self.while_open(merge))
            self.desk.engine.ask("rows", hear, source=chosen, meanings=meanings)

        plan = self.work.plan
        kind = {"is_indoor": bool(plan.values.get("indoor")), "has_plots": plan.has_plots}
        known = {column.lower(): meaning for column, meaning in self._meanings().items()}
        choose_columns(self.desk, source, kind, read, known)

    def _ask_for_file(self) -> None:
        folder, formats = str(self.work.plan.path.parent), f"Spreadsheets ({SHEETS})"
        if name := QFileDialog.getOpenFileName(self.desk.view, "Import rows", folder, formats)[0]:
            self.import_from(name)

    def _meanings(self) -> dict[str, str]:
        """Of each of the programme's columns."""
        programme = self.work.programme
        meanings = (*_OTHERS, *_NUMBERS, *["plot"] * self.work.plan.has_plots)
        meant = {programme.column_for(one): one for one in meanings}
        return {column: meant.get(column, OWN) for column in programme.columns}

    def _paste(self, row: int, column: int, text: str) -> None:
        """With their headings, rows are imported. Without, cells go where they are pasted."""
        cells = [line or [""] for line in csv.reader(io.StringIO(text), delimiter="\t")]
        if not cells:
            return
        if _has_headings(cells):
            file = new_file(self.desk.scratch, "The clipboard").with_suffix(".tsv")
            file.write_text(text, encoding="utf-8")
            self.import_from(str(file))
            return
        width = max(map(len, cells))
        meanings = dict(list(self._meanings().items())[column : column + width])

        def put(event: Event) -> None:
            self.work.programme.put(row, self._cells(event), "a paste")
            beyond = width > len(meanings)
            self._tell("Cells beyond the last column were left out." if beyond else "", event)

        details: Any = {"headings": list(meanings), "meanings": list(meanings.values())}
        hear = self.desk.when_done(self.while_open(put))
        self.desk.engine.ask("rows", hear, cells=cells, **details)

    def _cells(self, event: Event) -> list[Cells]:
        column = self.work.programme.column_for
        return [
            {**own, **{column(m): Unread(unread[m]) if m in unread else meant[m] for m in meant}}
            for meant, own, unread in zip(event["meant"], event["own"], event["unread"])
        ]

    def _tell(self, news: str, event: Event) -> None:
        count = sum(map(len, event["unread"]))
        marked = f"Cells that cannot be read are marked in red: {count}." if count else ""
        warnings = [one.replace(".tsv", "") for one in map(self.desk.tidy, event["warnings"])]
        self.desk.view.say(" ".join(filter(None, [news, marked, *warnings])))


def is_sheet(source: str) -> bool:
    return f"*{Path(source).suffix.lower()}" in SHEETS.split()


def _has_headings(lines: list[list[str]]) -> bool:
    """In the first line, or below a title: lines that have fewer cells filled."""
    filled = [sum(bool(cell.strip()) for cell in line) for line in lines]
    return any(
        _are_headings(line) and all(count < filled[number] for count in filled[:number])
        for number, line in enumerate(lines[:-1][: _MOST_TITLE_LINES + 1])
    )


def _are_headings(cells: list[str]) -> bool:
    """No cell is a number, and one is a heading that blockplan knows."""
    known = {*_NUMBERS, *(word for words in HEADINGS.values() for word in words)}
    words = [cell.partition("(")[0].replace(" ", "").lower() for cell in cells]
    return bool(known & set(words)) and not any(word[:1].isdigit() for word in words)
