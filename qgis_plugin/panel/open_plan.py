"""The parts of the panel for one open plan, put together."""

from __future__ import annotations

from pathlib import Path

from .desk import Desk, Part
from .editing import Editing
from .flooring import Flooring
from .handing_on import HandingOn
from .importing import Importing
from .judging import Judging
from .placing import Placing
from .planning import Planning
from .searching import Searching
from .showing import Showing
from .storage import package
from .storage.board import Board
from .storage.floors import Floors
from .storage.plan import StoredPlan
from .storage.programme import Programme
from .storage.shelf import Shelf
from .swapping import Swapping
from .taking import Taking
from .undoing import Undoing
from .work import Work


class OpenPlan:
    def __init__(self, desk: Desk, plan: StoredPlan) -> None:
        shelf = Shelf(plan)
        self.work = work = Work(
            plan, Programme(plan), shelf, Board(plan, shelf.folder), Floors(plan)
        )
        shown_by_1_1 = work.board.take_the_map()
        placing = Placing(desk, work)
        self.importing = Importing(desk, work)
        taking = Taking(desk, work, self.importing)
        self.judging, self.editing = Judging(desk, work), Editing(desk, work)
        self.searching = Searching(desk, work)
        self._parts: list[Part] = [
            *(placing, self.importing, taking, self.judging, self.editing, self.searching),
            Planning(desk, work, taking),
            Showing(desk, work, self.judging),
            HandingOn(desk, work, self.judging),
            Swapping(desk, work),
            Flooring(desk, work),
            Undoing(desk, work),
        ]
        shelf.load()
        self.judging.go_on_from_last_time(shown_by_1_1)
        if shelf.unreadable:
            desk.view.say(f"Left out, as they cannot be read: {', '.join(shelf.unreadable)}.")

    @property
    def path(self) -> Path:
        return self.work.plan.path

    def close(self) -> None:
        for part in self._parts:
            part.close()
        self.work.board.close()
        self.work.plan.close()
        for file in (self.path, self.work.board.path):
            package.let_go(file)
