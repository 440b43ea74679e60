"""How much land there is to build on, and how much of it the blocks miss."""

from __future__ import annotations

import shapely

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.rules import buildable_land


def land_lost(brief: Brief, grid: Grid) -> float:
    """Square metres that could be built on, but lie in no usable block."""
    return max(0.0, free_land(brief) - float(grid.usable.sum()) * grid.cell_size**2)


def free_land(brief: Brief) -> float:
    """Square metres of buildable land that no fixed entity takes."""
    fixed = shapely.union_all([entity.fixed for entity in brief.entities])
    return float(buildable_land(brief).difference(fixed).area)


def share_lost(brief: Brief, grid: Grid) -> float:
    free = free_land(brief)
    return land_lost(brief, grid) / free if free else 0.0
