"""Where a walkway can meet an entity's wall."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._walkways.roadmap import Roadmap

_TOUCHING = 0.505  # in widths: a centre line this near a wall brings the paving up to it


class Landings(NamedTuple):
    """Points of the roadmap in front of one entity."""

    points: np.ndarray
    awkwardness: np.ndarray  # metres of extra walkway worth laying to avoid this spot


def find_landings(
    roadmap: Roadmap, shapes: list[BaseGeometry], width: float, slack: float = 0.0
) -> list[Landings]:
    outline = shapely.points(roadmap.points[: roadmap.on_outline])
    tree, landings = shapely.STRtree(outline), []
    for shape in shapes:
        near = np.sort(tree.query(shape, "dwithin", _TOUCHING * width + slack))
        landings.append(Landings(near, awkwardness(shape, outline[near], width)))
    return landings


def awkwardness(shape: BaseGeometry, landings: np.ndarray, width: float) -> np.ndarray:
    """Doors keep away from corners."""
    corners = shapely.multipoints(shapely.get_coordinates(shape.simplify(width / 4)))
    return np.asarray(3 * np.maximum(0, 2 * width - shapely.distance(corners, landings)))
