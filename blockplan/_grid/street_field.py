"""What each block costs an entity, for how it lies to the streets."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from blockplan._model.grid import Grid
from blockplan._model.problem import StreetField
from blockplan._model.walkways import Streets

_REACH = 30.0  # metres of new path that cost `_PAVING`, and beyond which the cost rises steeply
_PAVING = 0.03
# Over the number of entities: for 30 m from any street, and for a door down a dead end.
_SET_BACK, _DEAD_END = 0.25, 0.5
_WALKING = 1.2  # the exponent of the mean walk


def field_of_paths(grid: Grid, paths: Sequence[BaseGeometry], weight: float) -> StreetField:
    """`weight` is 1 where new paving counts in full."""
    metres, heading, _ = _nearest(grid, paths)
    reaches = metres / _REACH
    cost = weight * _PAVING * (reaches + 2 * np.maximum(reaches - 1, 0) ** 2 / (1 + reaches / 4))
    return StreetField(heading, cost, np.zeros(cost.shape))


def field_of_streets(grid: Grid, streets: Streets, entities: int) -> StreetField:
    metres, heading, line = _nearest(grid, streets.lines)
    depth = np.interp(metres + streets.depths[line], [12, 28, 200], [0, 1, 1.5])
    cost = (_SET_BACK * metres / _REACH + _DEAD_END * depth) / entities
    # An entity's visitors both come and go.
    walk = 2 * _WALKING * (metres + streets.walks[line]) / streets.mean_walk
    return StreetField(heading, cost, walk - 2 * _WALKING)


def _nearest(
    grid: Grid, streets: Sequence[BaseGeometry]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each block: the metres to the nearest street, its heading there, and its number."""
    lines, street = shapely.get_parts(
        [grid.to_blocks(each.boundary if each.area else each) for each in streets],
        return_index=True,
    )
    points, line = shapely.get_coordinates(shapely.segmentize(lines, 1), return_index=True)
    is_step = line[:-1] == line[1:]
    middles, (across, down) = (
        ((points[:-1] + points[1:]) / 2)[is_step],
        np.diff(points, axis=0)[is_step].T,
    )
    blocks, nearest = KDTree(middles).query(
        np.moveaxis(np.indices(grid.land.shape)[::-1], 0, -1) + 0.5
    )
    metres = np.maximum(blocks - 0.5, 0) * grid.cell_size
    return metres, np.arctan2(-down, across)[nearest], street[line[:-1][is_step]][nearest]
