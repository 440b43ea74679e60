"""Where a walkway can meet an entity's wall."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._walkways.reach import Reachable
from blockplan._walkways.roadmap import Roadmap

_FROM_A_CORNER = 2  # walkway widths within which a door is awkward
_AWKWARD = 3  # metres of walkway that are worth laying, for each metre that it is nearer than that


class Landings(NamedTuple):
    """Points of the roadmap in front of one entity."""

    points: np.ndarray
    awkwardness: np.ndarray  # metres of extra walkway worth laying to avoid this spot


def find_landings(roadmap: Roadmap, reach: Reachable) -> dict[int, Landings]:
    """By position in the programme, for each entity that is reached."""
    outline = shapely.points(roadmap.points[: roadmap.on_outline])
    tree, landings = shapely.STRtree(outline), {}
    for index in reach.reached:
        shape = reach.shapes[index]
        near = np.union1d(tree.query(shape, "dwithin", reach.touching), [tree.nearest(shape)])
        landings[index] = Landings(near, awkwardness(shape, outline[near], reach.width))
    return landings


def awkwardness(shape: BaseGeometry, landings: np.ndarray, width: float) -> np.ndarray:
    """Doors keep away from corners."""
    corners = shapely.multipoints(shapely.get_coordinates(shape.simplify(width / 4)))
    nearness = _FROM_A_CORNER * width - shapely.distance(corners, landings)
    return np.asarray(_AWKWARD * np.maximum(0, nearness))
