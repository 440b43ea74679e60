"""An open plan with its results, which every part of the panel works on."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsProcessingException

from .storage import package
from .storage.board import Board
from .storage.floors import Floors
from .storage.plan import StoredPlan
from .storage.plan_copy import PlanCopy
from .storage.programme import Programme
from .storage.shelf import Shelf


class Work(NamedTuple):
    plan: StoredPlan
    programme: Programme
    shelf: Shelf
    board: Board
    floors: Floors

    def save_edits(self) -> None:
        """Those of the last instant, which have not yet saved themselves."""
        self.plan.save_edits()
        self.board.save_edits()

    def plan_to_use(self) -> PlanCopy:
        copy = self.plan.copy()
        if not {self.plan.ground, "entities"} <= copy.files.keys():
            raise QgsProcessingException("Draw the site and type the programme first.")
        if problems := self.programme.problems():
            raise QgsProcessingException(problems[0])
        return copy

    def placed(self) -> dict[str, str]:
        """The programme's entities that the shown result has: their names now, by those there."""
        if (state := self.shelf.state) is None:
            return {}
        renames, names = self.shelf.renames(state.version), set(self.plan.names().values())
        own = (str(row.values.get("name")) for row in self.board.rows("entities").values())
        return {old: new for old in own if (new := renames.get(old, old)) in names}

    def locked(self) -> list[str]:
        return sorted(set(self.placed().values()) & set(self.plan.values.get("locked") or ()))

    def resized(self) -> list[str]:
        """The shown result's entities that need another size, and are free to take it."""
        if (state := self.shelf.state) is None:
            return []
        version, placed = state.version, self.placed()
        names = set(version.facts.get("misfits", ()))  # a result of an earlier release has none
        if version.plan and version.plan.marks["entities"] != self.plan.marks().get("entities"):
            copy = package.open_table(version.plan.files["entities"], "features")
            then, now = map(
                self.programme.sizes, (package.rows_of(copy), self.plan.rows("entities"))
            )
            names |= {old for old, new in placed.items() if then.get(old) != now.get(new)}
        held = {row.values.get("name") for row in self.plan.rows("fixed").values()}
        held |= {*self.locked(), *(self.plan.values.get("keep") or ())}
        return [new for old, new in placed.items() if old in names and new not in held]

    def newcomers(self) -> list[str]:
        """The programme's entities that the shown result lacks."""
        fixed = {row.values.get("name") for row in self.plan.rows("fixed").values()}
        there = fixed | set(self.placed().values())
        names = self.plan.names().values() if self.shelf.state else ()
        return [name for name in names if name not in there]
