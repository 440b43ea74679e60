"""What each block costs an entity, for how it lies to the streets."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.problem import StreetField

_REACH = 30.0  # metres of new path that cost `_PAVING`, and beyond which the cost rises steeply
_PAVING = 0.03  # of the objective
_LEAST_WEIGHT = 0.02  # that of paths on a site where nothing stands yet


def field_of_paths(brief: Brief, grid: Grid) -> StreetField | None:
    """The more of a park stands, the more its paths count: one old track draws no new park."""
    if not brief.site.paths:
        return None
    weight = _LEAST_WEIGHT + (1 - len(brief.movable) / len(brief.entities)) ** 2
    metres, heading, _ = nearest_streets(grid, brief.site.paths)
    reaches = metres / _REACH
    cost = weight * _PAVING * (reaches + 2 * np.maximum(reaches - 1, 0) ** 2 / (1 + reaches / 4))
    return StreetField(heading, cost, np.zeros(cost.shape))


def nearest_streets(
    grid: Grid, streets: Sequence[BaseGeometry]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each block: the metres to the nearest street, its heading there, and its number."""
    from scipy.spatial import KDTree

    drawn = [grid.to_blocks(each.boundary if each.area else each) for each in streets]
    lines, street = shapely.get_parts(drawn, return_index=True)
    points, line = shapely.get_coordinates(shapely.segmentize(lines, 1), return_index=True)
    is_step = line[:-1] == line[1:]
    middles = ((points[:-1] + points[1:]) / 2)[is_step]
    across, down = np.diff(points, axis=0)[is_step].T
    centres = np.moveaxis(np.indices(grid.land.shape)[::-1], 0, -1) + 0.5
    blocks, nearest = KDTree(middles).query(centres)
    metres = np.maximum(blocks - 0.5, 0) * grid.cell_size
    return metres, np.arctan2(-down, across)[nearest], street[line[:-1][is_step]][nearest]
