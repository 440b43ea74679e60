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


class Lines(NamedTuple):
    """Where the straight aisles of one hall run, across x and across y."""

    aisles: tuple[np.ndarray, np.ndarray]  # (low, high) of each
    origin: tuple[float, float]  # of the lattice that they keep to
    across: int  # the axis that the main aisles cross


class Bays(NamedTuple):
    """The structure of a floor."""

    lines: tuple[Lines, ...]  # for each of its separate halls
    step: float  # of their lattices
    aisle: float  # the least width that keeps to that
    seed: int  # for the further choices that make it into strips
    has_dead_ends: bool  # its aisles run on to the walls
    is_tight: bool  # it spares no floor for ways round fixed entities
    holds_pillars: bool  # small pillars may stand inside stands
    carved: tuple[int, ...] = ()  # stands that get a place of their own, though a bay might do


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
    pieces: tuple[Floor, ...]  # of that: the separate halls
    lettable: Floor  # the part of it that is not kept free
    walkable: Floor
    buildable: Floor
    with_pillars: Floor  # the buildable floor, and that under the small pillars
    given_aisles: np.ndarray  # where floor that is kept free is wide enough for one
    pillars: np.ndarray  # the small ones
    rooms: np.ndarray  # the largest of the walkable floor that an aisle fits in
    doors: np.ndarray  # (x, y, width): the middle of the first square of floor inside each
    doorways: np.ndarray  # from those squares to the doors, at their full width
    obstacles: np.ndarray  # round those that are no walls
    standing: np.ndarray  # round fixed entities, which need an aisle
    typed: np.ndarray  # round those that ordered several open sides, which need one all round
    drawn_aisles: np.ndarray  # those of a start, or between fixed entities
    drawn_fronts: np.ndarray  # the squares in front of fixed entities, from which those are reached
    start: Mapping[int, np.ndarray] = field(default_factory=dict)  # by programme index
    unreached: float = 0.0  # m² that no door leads to, if an entity could use them
    bays: Bays | None = None  # if they are settled
    wanted: float = 0.0  # the width that the crowd asks of aisles, which they get if there is room


@dataclass(frozen=True, eq=False, kw_only=True)
class HallProblem(Problem):
    hall: Hall

    is_on_blocks = counts_stranding = False
    most_for_splits = 40

    def starting_from(self, layout: Found | None) -> Problem:
        """Only the start that was posed has its aisles, so any other is a fresh beginning."""
        return replace(self, hall=replace(self.hall, start={}))
