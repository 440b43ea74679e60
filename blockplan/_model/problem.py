"""A brief on a grid, as arrays: all that the search is given. Lengths are in blocks."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from blockplan._model.detours import Detours

# Where one entity stands: the (rows, columns) of its blocks.
Blocks = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Movable:
    """An entity for the search to place."""

    index: int  # in the programme
    need: int
    max_corners: int = 8
    exact_corners: bool = False
    narrowest: int = 1
    max_aspect: float = math.inf
    within: int | None = None  # the region that holds all of its blocks
    touches: tuple[int, ...] = ()  # regions that each hold at least one of its blocks
    start: Blocks | None = None


@dataclass(frozen=True, eq=False)
class Fixed:
    """An entity that keeps its own outline."""

    index: int
    centre: tuple[float, float]
    shape_ratio: float
    blocks: Blocks


@dataclass(frozen=True)
class Gap:
    """Bounds on the distance between the walls of two movable entities, by programme index."""

    a: int
    b: int
    least: float
    greatest: float


@dataclass(frozen=True, eq=False)
class Access:
    """Where a walkway can run, for the search to keep every entity reachable.

    A node is a square of `side` open blocks, named by its first (row, column). A walkway fits
    between nodes that are neighbours, and along each link.
    """

    side: int
    always_open: np.ndarray  # [row, column]: blocks to walk on that no entity may take
    sources: np.ndarray  # (n, 2) nodes: one entrance for each separate piece of land
    targets: np.ndarray  # (n, 2) nodes to keep reachable: entrances and fixed entities' doors
    links: np.ndarray  # (n, 2, 2) pairs of nodes joined by a bridge or a narrow passage
    margins: np.ndarray | None = None  # [row, column]: blocks to leave open if there is room


@dataclass(frozen=True, eq=False)
class Problem:
    usable: np.ndarray
    land: np.ndarray
    movable: tuple[Movable, ...]  # the largest first
    fixed: tuple[Fixed, ...]
    attraction: np.ndarray  # in the programme's order, as are the wishes
    wishes: np.ndarray
    regions: tuple[np.ndarray, ...] = ()  # masks, to which `Movable` refers
    gaps: tuple[Gap, ...] = ()
    detours: Detours | None = None
    access: Access | None = None
    spare_columns: int = 0  # at the right: land that the curve adds only when it runs out

    @property
    def order(self) -> list[int]:
        """Programme indices as the search numbers them: movable entities, then fixed ones."""
        return [entity.index for entity in self.movable] + [entity.index for entity in self.fixed]

    def starting_from(self, layout: dict[int, Blocks]) -> Problem:
        """With this start, by programme index, in place of any other."""
        movable = (replace(entity, start=layout.get(entity.index)) for entity in self.movable)
        return replace(self, movable=tuple(movable))
