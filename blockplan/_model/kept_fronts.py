"""The floor that must stay free in front of fixed stands, for them to keep their type."""

from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.open_sides import Sides, has_room, open_sides
from blockplan._model.stand_types import frontage_of, sides_ordered
from blockplan._model.tolerances import WOBBLE

_BEYOND = np.array([0.3, 0.9, 1.6, 2.4])  # aisle widths past a side's ends, where an aisle runs on


@lru_cache(maxsize=1)
def kept_fronts(brief: Brief) -> BaseGeometry:
    """A stand with more open sides than it ordered keeps its frontage, and then the sides that
    most look like aisles: those that are open in the start, and whose free floor runs on."""
    fixed = [entity for entity in brief.entities if entity.fixed is not None]
    if not any(map(sides_ordered, fixed)):
        return shapely.Polygon()
    width, shapes = brief.plan.walkway_width or 0.0, [entity.fixed for entity in fixed]
    pairs = zip(brief.entities, brief.start or (), strict=False)
    started = [*shapes, *(shape for entity, shape in pairs if shape and entity.fixed is None)]
    sides, in_start = open_sides(brief, shapes), open_sides(brief, started).is_open[: len(fixed)]
    ranks = np.lexsort((-_run_on(brief, started, sides, width), ~in_start))
    strips = []
    for row, entity in enumerate(fixed):
        own = [side for side in ranks[row] if sides.is_open[row, side]]
        frontage = frontage_of(entity) or np.nan
        front = [side for side in own if abs(sides.lengths[row, side] - frontage) <= WOBBLE]
        for side in list(dict.fromkeys(front[:1] + own))[: sides_ordered(entity) or 0]:
            start, span = sides.starts[row, side], sides.spans[row, side]
            depth = -1j * width * span / abs(span)
            corners = start + np.array([0, span, span + depth, depth])
            strips.append(shapely.Polygon(np.column_stack([corners.real, corners.imag])))
    return shapely.union_all(strips)


def _run_on(brief: Brief, shapes: list[BaseGeometry], sides: Sides, width: float) -> np.ndarray:
    steps = (1j * sides.outwards * width)[..., None] * _BEYOND
    ends = sides.starts[..., None] - steps, (sides.starts + sides.spans)[..., None] + steps
    is_free = has_room(brief, shapes, np.concatenate(ends, axis=2), sides.outwards[..., None])
    return np.asarray(is_free.sum(axis=2))
