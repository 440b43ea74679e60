"""Where rooms share a wall, so that a doorway could join them."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from shapely import Point

from blockplan._model.plots import Plot

OFFER = (
    "If they are rooms that visitors walk through, give doorways, or set assume_doorways to have "
    "one assumed in each shared wall."
)
THICKEST = 0.8  # metres between two rooms that can be one wall
_UNEVEN = 0.2  # metres by which a wall may be thicker than at its thinnest
_SHORTEST = 1.2  # metres of wall that can hold a doorway
_MOST = 0.8  # share of the plots that must be in one block, for them to look like rooms


def shared_walls(rooms: Sequence[Plot]) -> Iterator[tuple[int, int, Point]]:
    """Pairs of rooms on one floor, with the middle of the longest wall between them."""
    for a, b in _close_pairs(rooms).T.tolist():
        one, other = rooms[a].shape, rooms[b].shape
        gap = one.distance(other)
        near = one.boundary.intersection(other.buffer(gap + _UNEVEN, join_style="mitre"))
        walls = shapely.get_parts(shapely.line_merge(near))
        wall = max(walls, key=shapely.length, default=None)
        if wall is not None and wall.length >= _SHORTEST + gap:
            middle = wall.interpolate(0.5, normalized=True)
            yield a, b, Point(shapely.get_coordinates(shapely.shortest_line(middle, other)).mean(0))


def are_like_rooms(plots: Sequence[Plot]) -> bool:
    """Booths stand in many blocks with aisles between them, and rooms in one."""
    pairs = _close_pairs(plots)
    graph = csr_array((np.ones(pairs.shape[1]), pairs), shape=(len(plots),) * 2)
    largest = np.bincount(connected_components(graph, directed=False)[1]).max()
    return bool(largest >= max(_MOST * len(plots), 3))


def _close_pairs(rooms: Sequence[Plot]) -> np.ndarray:
    shapes, levels = [room.shape for room in rooms], np.array([room.level for room in rooms])
    a, b = pairs = shapely.STRtree(shapes).query(shapes, "dwithin", THICKEST)
    return np.unique(pairs[:, (a < b) & (levels[a] == levels[b])], axis=1)
