"""A plan's results, a GeoPackage each in a folder beside it."""

from __future__ import annotations

import re
import sqlite3
import zlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .folders import results_folder
from .plan import StoredPlan
from .version import Version, files_of

_ORIGINALS = "as laid out"


@dataclass(eq=False)
class State:
    """A result, and any change of it that the engine has yet to judge."""

    version: Version
    original: Version
    outlines: str | None = None  # a file with the entities as edited
    is_updating: bool = False  # to be judged by the plan as it is now
    trouble: str = ""  # why the engine could not

    @property
    def is_pending(self) -> bool:
        return self.outlines is not None or self.is_updating


class Shelf(QObject):
    changed = pyqtSignal()

    def __init__(self, plan: StoredPlan) -> None:
        super().__init__()
        self._plan = plan
        self.folder = results_folder(plan.path)
        self.states: dict[str, State] = {}
        self.shown: str | None = None
        self.unreadable: list[str] = []
        self._stored: dict[str, Version] = {}

    def load(self) -> None:
        for file in self.folder.glob("Result *.gpkg"):
            try:
                original = version = Version.of_stored(file, self._plan.scratch)
                if self._original(file.stem).exists():
                    original = Version.of_stored(self._original(file.stem), self._plan.scratch)
            except (sqlite3.Error, ValueError, KeyError, zlib.error):
                self.unreadable.append(file.name)
                continue
            if version.plan is None and self._plan.values.get(f"edited {file.stem}"):
                version.is_edited, version.before = True, version.facts  # by release 1.1
            self.states[file.stem], self._stored[file.stem] = State(version, original), version

    @property
    def names(self) -> list[str]:
        return sorted(self.states, key=lambda name: (_number(name), name))

    @property
    def state(self) -> State | None:
        return self.states.get(self.shown or "")

    def file(self, name: str) -> Path:
        return self.folder / f"{name}.gpkg"

    def new_names(self, count: int) -> list[str]:
        """A deleted result's number is not used again."""
        numbers = [_number(file.stem) for file in self.folder.glob("Result *")]
        last = max(self._plan.values.get("last_result", 0), *numbers, 0)
        return [f"Result {last + n + 1}" for n in range(count)]

    def add(self, versions: dict[str, Version]) -> None:
        """Not a step to undo: the next edit would make that final."""
        for name, version in versions.items():
            self.store(name, State(version, version))
        self._plan.note("last_result", max(map(_number, versions)))
        self.show(next(iter(versions)))

    def show(self, name: str | None) -> None:
        self.shown = name if name in self.states else next(reversed(self.names), None)
        self.changed.emit()

    def change(self, name: str, state: State | None, title: str) -> None:
        """None deletes it."""
        old = self.states[name]
        self._put(name, state)
        undo, redo = partial(self._put, name, old), partial(self._put, name, state)
        self._plan.history.record(title, undo, redo)

    def store(self, name: str, state: State) -> None:
        """The original is kept apart for as long as the result differs from it."""
        stored = self._stored.get(name)
        if state.version is not stored:
            is_original = state.version is state.original
            if not is_original and stored in (None, state.original):
                state.original.copy_to(self._original(name))
            state.version.copy_to(self.file(name))
            self._stored[name] = state.version
            if is_original:
                _delete(self._original(name))
        self.states[name] = state

    def changes_since(self, version: Version) -> list[str]:
        """What has changed in the plan since this was judged."""
        if version.plan is None:
            return ["not known, as an earlier blockplan made it"]
        return version.plan.changes(self._plan.settings_in_force(), self._plan.marks())

    def left_out(self, state: State) -> list[str]:
        """A warning of the entities that it was laid out with, and lost in an update."""
        first, plan = state.original, state.version.plan
        renames = first.plan.renames(plan.names) if first.plan and plan else {}
        names = plan.names.values() if plan else first.names
        gone = ", ".join(one for one in first.names if renames.get(one, one) not in names)
        return [f"No longer in the programme, and so left out: {gone}."] if gone else []

    def renames(self, version: Version) -> dict[str, str]:
        return version.plan.renames(self._plan.names_with_retyped()) if version.plan else {}

    def described(self, version: Version, *, for_today: bool = False) -> dict[str, Any]:
        """As the engine takes a layout: for its own plan or, `for_today`, for the present one."""
        if for_today and self.changes_since(version):
            renames = self.renames(version)
            return {"result": str(version.file), "renames": renames, "mends": True, "refixes": True}
        return {"result": str(version.file), "mends": bool(version.facts["faults"])}

    def judged(self, name: str) -> Version:
        if (state := self.states.get(name)) is None:
            raise QgsProcessingException(
                f"{name} was deleted, so nothing was written. Undo brings it back."
            )
        if state.is_pending:
            raise QgsProcessingException(
                f"The last change of {name} is not judged. {state.trouble}"
            )
        return state.version

    def _original(self, name: str) -> Path:
        return self.folder / _ORIGINALS / f"{name}.gpkg"

    def _put(self, name: str, state: State | None) -> None:
        if state is None:
            self._plan.note("last_result", _number(self.new_names(1)[0]) - 1)
            _delete(self.file(name))
            _delete(self._original(name))
            del self.states[name], self._stored[name]
        else:
            self.store(name, state)
        self.show(name)


def _delete(result: Path) -> None:
    for file in files_of(result):
        file.unlink(missing_ok=True)


def _number(name: str) -> int:
    digits = re.search(r"\d+", name)
    return int(digits[0]) if digits else 0
