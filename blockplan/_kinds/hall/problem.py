"""A hall as its search is given it, and gives it back. Lengths are in blocks."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.floor import Floor
from blockplan._model.problem import Found, Problem
from blockplan._model.tolerances import CLEAR_HALF

# The narrowest gap that serves as an aisle, in widths: a shade more than the judge would pass.
NARROWEST = 2 * CLEAR_HALF + 0.002


class Bays(NamedTuple):
    """The structure of a hall: where its straight aisles run, across x and across y."""

    aisles: tuple[np.ndarray, np.ndarray]  # (low, high) of each
    has_dead_ends: bool  # its aisles run on to the walls
    seed: int  # for the further choices that make it into islands
    is_tight: bool = False  # it spares no floor for ways round obstacles and fixed entities


class Ways(NamedTuple):
    """Those of a layout that was found."""

    aisles: np.ndarray  # rectangles
    bays: Bays | None  # that they came from, unless they are a start's


@dataclass(frozen=True, eq=False)
class Hall:
    """All arrays but `doors` are rectangles."""

    aisle: float  # the least width
    metre: float  # in blocks
    outline: Floor  # all that is between its walls, inner ones too
    walkable: Floor
    buildable: Floor
    rooms: np.ndarray  # the largest of the walkable floor that an aisle fits in
    doors: np.ndarray  # (x, y, width): the middle of the first square of floor inside each
    doorways: np.ndarray  # from those squares to the doors, at their full width
    obstacles: np.ndarray  # round those that are no walls
    standing: np.ndarray  # round fixed entities, which need an aisle
    drawn_aisles: np.ndarray  # those of a start, or between fixed entities
    drawn_fronts: np.ndarray  # the squares in front of fixed entities, from which those are reached
    start: Mapping[int, np.ndarray] = field(default_factory=dict)  # by programme index
    bays: Bays | None = None  # if they are settled


@dataclass(frozen=True, eq=False, kw_only=True)
class HallProblem(Problem):
    hall: Hall

    is_on_blocks = counts_stranding = False

    def starting_from(self, layout: Found | None) -> Problem:
        """Only the start that was posed has its aisles, so any other is a fresh beginning."""
        return replace(self, hall=replace(self.hall, start={}))
