"""A set outline in each of its turns, with the blocks that the search reserves for it."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import rotate, scale, translate

from blockplan._model.brief import Entity
from blockplan._model.grid import Grid
from blockplan._model.outlines import sides_of
from blockplan._model.problem import MOST_CORNERS, RIM_POINTS, Blocks, Pose, Turn
from blockplan._model.tolerances import HAIR

_STEP = 15  # degrees
_RIM_SHARES = np.arange(RIM_POINTS) / RIM_POINTS  # of the way round an outline


def turns_of(entity: Entity, grid: Grid) -> tuple[Turn, ...]:
    """In steps from the way that it was drawn, and square to the grid."""
    assert entity.outline is not None  # nosec B101 # only tells mypy
    first = 0 if entity.bearing is None else (entity.bearing - grid.angle) % _STEP
    sides, found = np.divide(sides_of(entity.outline), grid.cell_size), []
    round_trip = 180 if entity.bearing is None else 360
    for degrees in np.union1d(first + np.arange(0, round_trip, _STEP), range(0, round_trip, 90)):
        turned = rotate(entity.outline, degrees, (0, 0))
        shape = scale(turned, 1 / grid.cell_size, -1 / grid.cell_size, origin=(0, 0))
        x, y = np.negative(shape.bounds[:2])
        shape = translate(shape, x, y)
        wall = shapely.line_interpolate_point(shape.exterior, _RIM_SHARES, normalized=True)
        pose, centre = Pose(x, y, sides[0], sides[1], float(degrees)), shape.centroid.coords[0]
        found.append(Turn(pose, _cover(shape), centre, shapely.get_coordinates(wall)))
    return tuple(found)


def _cover(shape: shapely.Polygon) -> Blocks:
    by_rows = _bands_over(shape)
    by_columns = _bands_over(shapely.transform(shape, lambda points: points[:, ::-1])).T
    rows, columns = np.nonzero(min(by_rows, by_columns, key=np.count_nonzero))
    return rows, columns


def _bands_over(shape: shapely.Polygon) -> np.ndarray:
    """Covers the shape with a band a row, then joins the cheapest until corners are few enough."""
    width, height = (max(1, math.ceil(bound - HAIR)) for bound in shape.bounds[2:])
    rows = np.arange(height)
    strips = shapely.box(-1, rows - HAIR, width + 1, rows + 1 + HAIR)
    spans = shapely.bounds(shapely.intersection(shape, strips))
    lows, highs = np.floor(spans[:, 0] + HAIR), np.ceil(spans[:, 2] - HAIR)
    bands = [(row, row + 1, int(lows[row]), int(max(highs[row], lows[row] + 1))) for row in rows]
    while len(bands) > 1:
        joined = [(a[0], b[1], min(a[2], b[2]), max(a[3], b[3])) for a, b in pairwise(bands)]
        waste = [
            _area(both) - _area(a) - _area(b) if a[2] < b[3] and b[2] < a[3] else -1
            for both, (a, b) in zip(joined, pairwise(bands), strict=True)
        ]
        if min(waste) > 0 and len(bands) <= MOST_CORNERS // 4:
            break
        at = int(np.argmin(waste))
        bands[at : at + 2] = [joined[at]]
    mask = np.zeros((height, width + 1), bool)
    for first, end, low, high in bands:
        mask[first:end, low:high] = True
    return mask


def _area(band: tuple[int, int, int, int]) -> int:
    return (band[1] - band[0]) * (band[3] - band[2])
