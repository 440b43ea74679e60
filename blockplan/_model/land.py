"""The land that there is to build on, how much the blocks miss, and how much is asked for."""

import math

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._model.kept_fronts import kept_fronts

_PATH_WIDTH = 3.0  # metres kept clear along an existing path where no walkway_width is set


def blocks_needed(entity: Entity, cell_size: float) -> int:
    return max(1, math.ceil(entity.area / cell_size**2 - 1e-9))


def blocks_wanted(brief: Brief, cell_size: float) -> int:
    """How many blocks the entities that are not fixed need."""
    return sum(blocks_needed(entity, cell_size) for entity in brief.movable)


def width_of(brief: Brief) -> float:
    """The least width of a walkway."""
    return brief.plan.walkway_width or 0.0


def path_width(brief: Brief) -> float:
    return brief.plan.walkway_width or _PATH_WIDTH


def path_ground(brief: Brief) -> BaseGeometry:
    """The ground that existing paths take."""
    half = path_width(brief) / 2
    return shapely.union_all([p if p.area else p.buffer(half) for p in brief.site.paths])


def buildable_land(brief: Brief) -> BaseGeometry:
    """Where an entity that is not fixed may stand, before fixed entities are taken out."""
    land = brief.site.land
    if brief.plan.setback:
        land = land.buffer(-brief.plan.setback, quad_segs=32)
    land = land.difference(brief.site.excluded)
    land = land.difference(fronts) if (fronts := kept_fronts(brief)) else land
    land = land.difference(brief.site.obstacles) if brief.site.obstacles else land
    return land.difference(path_ground(brief)) if brief.site.paths else land


def fixed_ground(brief: Brief) -> BaseGeometry:
    return shapely.union_all([entity.fixed for entity in brief.entities])


def land_lost(brief: Brief, grid: Grid) -> float:
    """Square metres that could be built on, but lie in no usable block."""
    return max(0.0, free_land(brief) - float(grid.usable.sum()) * grid.cell_size**2)


def free_land(brief: Brief) -> float:
    """Square metres of buildable land that no fixed entity takes."""
    return float(buildable_land(brief).difference(fixed_ground(brief)).area)


def share_lost(brief: Brief, grid: Grid) -> float:
    free = free_land(brief)
    return land_lost(brief, grid) / free if free else 0.0
