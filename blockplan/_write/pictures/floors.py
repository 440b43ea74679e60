"""A building's floors laid side by side, so that one map at one scale shows them all."""

import math
from typing import NamedTuple

import shapely
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site

Shifts = tuple[tuple[float, float], ...]  # metres east and north, for each floor
IN_PLACE: Shifts = ((0.0, 0.0),)
_BETWEEN = 0.11  # of a floor's longer side: room for its name, and for those of gates
_ABOVE = 0.4  # of that, over the top row, where the frame's own padding adds to it


class Spread(NamedTuple):
    extent: BaseGeometry  # of all floors where they are drawn
    shifts: Shifts = IN_PLACE


def spread_out(site: Site, extent: BaseGeometry, turn: float, aspect: float) -> Spread:
    """The lowest floor first, in the rows that best fill a frame `aspect` times as wide as high."""
    if (count := len(site.levels)) < 2:
        return Spread(extent)
    west, south, east, north = rotate(extent, -turn, origin=(0, 0)).bounds
    gap = _BETWEEN * max(east - west, north - south)
    across, down = east - west + gap, north - south + gap
    columns = min(
        range(1, count + 1), key=lambda n: max(n * across / aspect, math.ceil(count / n) * down)
    )
    steps = [(level % columns * across, -(level // columns) * down) for level in range(count)]
    turned = rotate(shapely.MultiPoint(steps), turn, origin=(0, 0))
    shifts = tuple((point.x, point.y) for point in turned.geoms)
    cell = rotate(shapely.box(west, south, east, north + _ABOVE * gap), turn, origin=(0, 0))
    cells = [translate(cell, *shift) for shift in shifts]
    return Spread(shapely.GeometryCollection(cells).convex_hull, shifts)
