"""From blocks back to polygons."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.problem import Blocks


def outlines(brief: Brief, grid: Grid, placed: dict[int, Blocks]) -> tuple[BaseGeometry, ...]:
    """One polygon an entity, in the programme's order. Fixed entities keep their own."""
    return tuple(
        shapely.orient_polygons(grid.to_map(outline(placed[index])))
        if index in placed
        else entity.fixed
        for index, entity in enumerate(brief.entities)
    )


def outline(blocks: Blocks) -> BaseGeometry:
    """The blocks as one geometry in block coordinates, with a vertex only where it turns."""
    order = np.lexsort(blocks[::-1])
    rows, columns = blocks[0][order], blocks[1][order]
    breaks = np.flatnonzero((np.diff(rows) != 0) | (np.diff(columns) != 1))
    first, last = np.r_[0, breaks + 1], np.r_[breaks, len(rows) - 1]
    runs = shapely.box(columns[first], rows[first], columns[last] + 1, rows[last] + 1)
    return shapely.union_all(runs).normalize().simplify(0)
