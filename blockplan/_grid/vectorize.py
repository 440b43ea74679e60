"""From blocks back to polygons."""

import numpy as np
import shapely
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.problem import Blocks, Found, Pose


def outlines(brief: Brief, grid: Grid, found: Found) -> tuple[BaseGeometry, ...]:
    """One polygon an entity, in the programme's order. Fixed entities keep their own."""
    if found.plots:
        return tuple(brief.site.plot_shapes[list(found.plots)])

    def placed(index: int) -> BaseGeometry:
        if index in found.poses:
            return _posed(grid, found.poses[index], brief.entities[index].outline)
        return grid.to_map(outline(found.blocks[index]))

    return tuple(
        shapely.orient_polygons(placed(index)) if index in found.blocks else entity.fixed
        for index, entity in enumerate(brief.entities)
    )


def _posed(grid: Grid, pose: Pose, given: BaseGeometry | None) -> BaseGeometry:
    long, short = pose.length * grid.cell_size / 2, pose.breadth * grid.cell_size / 2
    shape = given or shapely.box(-long, -short, long, short)
    turned = rotate(shape, grid.angle + pose.degrees, (0, 0))
    return translate(turned, *grid.to_map(shapely.Point(pose.x, pose.y)).coords[0])


def outline(blocks: Blocks) -> BaseGeometry:
    """The blocks as one geometry in block coordinates, with a vertex only where it turns."""
    order = np.lexsort(blocks[::-1])
    rows, columns = blocks[0][order], blocks[1][order]
    breaks = np.flatnonzero((np.diff(rows) != 0) | (np.diff(columns) != 1))
    first, last = np.r_[0, breaks + 1], np.r_[breaks, len(rows) - 1]
    runs = shapely.box(columns[first], rows[first], columns[last] + 1, rows[last] + 1)
    return shapely.union_all(runs).normalize().simplify(0)
