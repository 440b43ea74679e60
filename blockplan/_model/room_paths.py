"""The shortest walks inside one room."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from blockplan._model.graph import route_to
from blockplan._model.tolerances import NOISE


def paths_in(room: BaseGeometry, points: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
    """The length and the coordinates for each pair of points, in the order of `combinations`. A
    point that lies in the wall first steps into the room."""
    inner = shapely.get_coordinates(shapely.shortest_line(room, shapely.points(points)))[::2]
    nodes, previous = inner, None
    if len(points) > 1 and len(corners := _jutting_corners(room)):
        nodes = np.concatenate([inner, corners])
        previous = dijkstra(_sight_lines(room, nodes), False, np.arange(len(points)), True)[1]
    for a, b in combinations(range(len(points)), 2):
        # Nothing leads from one piece of a room to another, so there the walk is straight too.
        turns = [a, b] if previous is None or previous[a, b] < 0 else route_to(previous[a], b)
        path = np.concatenate([points[a : a + 1], nodes[turns], points[b : b + 1]])
        yield float(np.hypot(*(path[1:] - path[:-1]).T).sum()), path


def _jutting_corners(room: BaseGeometry) -> np.ndarray:
    """Those at which a shortest walk may turn."""
    found = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(room))):
        points = shapely.get_coordinates(ring.simplify(NOISE / 4))
        walls = np.diff(points, axis=0) @ [1, 1j]
        found.append(points[:-1][(walls * np.roll(walls, 1).conj()).imag < 0])
    return np.concatenate(found)


def _sight_lines(room: BaseGeometry, nodes: np.ndarray) -> csr_array:
    shapely.prepare(space := room.buffer(NOISE, join_style="mitre"))
    a, b = np.triu_indices(len(nodes), 1)
    metres = np.hypot(*(nodes[a] - nodes[b]).T)
    lines = shapely.linestrings(np.stack([nodes[a], nodes[b]], axis=1))
    is_seen = (metres < NOISE) | shapely.covers(space, lines)
    # The micrometre keeps an edge between two points in one place.
    return csr_array((metres[is_seen] + 1e-6, (a[is_seen], b[is_seen])), shape=(len(nodes),) * 2)
