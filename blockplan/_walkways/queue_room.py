"""The ground that a queue stands on."""

import math

import shapely
from shapely import Point
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

ROOM_A_PERSON = 0.6  # m²
_NARROWEST = 1.5  # metres


def queue_room(
    needed: float, door: Point, shape: BaseGeometry, free: BaseGeometry, reach: float, angle: float
) -> BaseGeometry:
    """Free ground against the entity's wall and within `reach` of its door: as much as is needed,
    or as there is nearby. Its sides run along the grid's axes."""
    furthest = reach + 2 * math.sqrt(needed)

    def square(half: float) -> BaseGeometry:
        return rotate(door.buffer(half, cap_style="square"), angle)

    near = free.intersection(square(furthest + _NARROWEST))
    near = near.buffer(-_NARROWEST / 2, join_style="mitre").buffer(
        _NARROWEST / 2, join_style="mitre"
    )
    near = near.intersection(free)

    def within(half: float) -> BaseGeometry:
        pieces = shapely.get_parts(near.intersection(square(half)))
        is_own = shapely.dwithin(pieces, door, reach) & shapely.dwithin(pieces, shape, _NARROWEST)
        return shapely.MultiPolygon(list(pieces[is_own & (shapely.area(pieces) > 0)]))

    low, high = 0.0, furthest
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (low, middle) if within(middle).area >= needed else (middle, high)
    return within(high)
