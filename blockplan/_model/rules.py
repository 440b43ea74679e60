"""The meaning of the hard rules, shared by the search that keeps them and the check of them."""

from __future__ import annotations

import math

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity

_PATH_WIDTH = 3.0  # metres kept clear along an existing path where no walkway_width is set


def blocks_needed(entity: Entity, cell_size: float) -> int:
    return max(1, math.ceil(entity.area / cell_size**2 - 1e-9))


def narrowest_blocks(brief: Brief, entity: Entity, cell_size: float) -> int:
    """The side of a square that must be able to slide into every part of the entity."""
    side = math.isqrt(blocks_needed(entity, cell_size))
    if entity.min_width is not None:
        return max(1, min(side, math.ceil(entity.min_width / cell_size - 1e-9)))
    return 1 if brief.plan.method == "tabu" else max(1, side // 3)


def waterfront_reach(brief: Brief, cell_size: float) -> float:
    """How near water a waterfront entity comes. Whole blocks may stop a block short of a shore."""
    return brief.plan.setback + cell_size


def path_width(brief: Brief) -> float:
    return brief.plan.walkway_width or _PATH_WIDTH


def path_ground(brief: Brief) -> BaseGeometry:
    """The ground that existing paths take."""
    half = path_width(brief) / 2
    return shapely.union_all(
        [path if path.area else path.buffer(half) for path in brief.site.paths]
    )


def buildable_land(brief: Brief) -> BaseGeometry:
    """Where an entity that is not fixed may stand, before fixed entities are taken out."""
    land = brief.site.land
    if brief.plan.setback:
        land = land.buffer(-brief.plan.setback, quad_segs=32)
    land = land.difference(brief.site.excluded)
    return land.difference(path_ground(brief)) if brief.site.paths else land
