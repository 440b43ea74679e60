"""The ground that a queue stands on."""

import math

import numpy as np
import shapely
from shapely import Point
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from blockplan._model.outlines import main_axis

ROOM_A_PERSON = 0.6  # m²
_NARROWEST = 1.5  # metres


def queue_room(
    needed: float, door: Point, shape: BaseGeometry, free: BaseGeometry, reach: float
) -> BaseGeometry:
    """Free ground against the entity's wall and within `reach` of its door: as much as is needed,
    or as there is nearby. Where a street runs along the wall, it may begin round the corner."""
    room = _room_within(needed, door, shape, free, reach)
    if room.area < needed:
        room = _room_within(needed, door, shape, free, reach + math.sqrt(shape.area) / 2)
    return room


def _room_within(
    needed: float, door: Point, shape: BaseGeometry, free: BaseGeometry, reach: float
) -> BaseGeometry:
    furthest, angle = reach + 2 * math.sqrt(needed), main_axis(shape)

    def square(half: float) -> BaseGeometry:
        return rotate(door.buffer(half, cap_style="square"), angle)

    near, strip = free.intersection(square(furthest + _NARROWEST)).buffer(0), _NARROWEST / 2
    with np.errstate(all="ignore"):  # GEOS divides by zero at a mitre where walls all but meet
        near &= near.buffer(-strip, join_style="mitre").buffer(strip, join_style="mitre")

    def within(half: float) -> BaseGeometry:
        pieces = shapely.get_parts(near.intersection(square(half)))
        is_own = shapely.dwithin(pieces, door, reach) & shapely.dwithin(pieces, shape, _NARROWEST)
        return shapely.MultiPolygon(list(pieces[is_own & (shapely.area(pieces) > 0)]))

    low, high = 0.0, furthest
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (low, middle) if within(middle).area >= needed else (middle, high)
    return within(high)
