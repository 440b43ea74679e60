"""An open plan with its results, which every part of the panel works on."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsProcessingException

from .storage.board import Board
from .storage.plan import StoredPlan
from .storage.plan_copy import PlanCopy
from .storage.programme import Programme
from .storage.shelf import Shelf


class Work(NamedTuple):
    plan: StoredPlan
    programme: Programme
    shelf: Shelf
    board: Board

    def save_edits(self) -> None:
        """Those of the last instant, which have not yet saved themselves."""
        self.plan.save_edits()
        self.board.save_edits()

    def plan_to_use(self) -> PlanCopy:
        copy = self.plan.copy()
        if not {"site", "entities"} <= copy.files.keys():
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

    def newcomers(self) -> list[str]:
        """The programme's entities that the shown result lacks."""
        fixed = {row.values.get("name") for row in self.plan.rows("fixed").values()}
        there = fixed | set(self.placed().values())
        names = self.plan.names().values() if self.shelf.state else ()
        return [name for name in names if name not in there]
