"""A graph of short straight steps that covers a polygon.

Its points are a lattice inside the polygon and the polygon's own outline, so a passage is in the
graph however narrow it is and whichever way it runs.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from blockplan._model.graph import route_to

_REACH = 2.3  # in lattice spacings: takes in the knight's move, for sixteen directions
_HAIR = 1e-4  # metres by which a step along the outline may stray outside it


class Spread(NamedTuple):
    """For each of the roadmap's points, and then for each source."""

    points: np.ndarray
    metres: np.ndarray
    previous: np.ndarray
    source: np.ndarray  # which is nearest; negative where none leads

    def way_to(self, point: int) -> np.ndarray:
        return self.points[route_to(self.previous, point)]


class Roadmap:
    """`points` and `edges` only ever grow, so numbers of either stay valid."""

    def __init__(self, space: BaseGeometry, spacing: float, angle: float = 0.0) -> None:
        self.spacing = spacing
        self.space = space.buffer(_HAIR, join_style="mitre")
        shapely.prepare(self.space)
        outline, steps = _outline(space, spacing)
        lattice = _lattice(space, spacing, angle)
        self.points = np.concatenate([outline, lattice])
        self.on_outline = len(outline)  # those points come first
        # A detailed shore has many points to a spacing, of which one is enough to branch from.
        spread = np.unique(np.floor(outline / (spacing / 1.5)), axis=0, return_index=True)[1]
        self._hubs = np.concatenate([np.sort(spread), np.arange(len(outline), len(self.points))])
        self._tree = KDTree(self.points[self._hubs])
        self.clearance = KDTree(outline).query(self.points)[0] if len(outline) else np.zeros(0)
        pairs = self._hubs[self._tree.query_pairs(_REACH * spacing, output_type="ndarray")]
        edges = np.sort(np.concatenate([steps, self._passable(pairs)]), axis=1)
        keys = np.unique(edges[:, 0] * len(self.points) + edges[:, 1])
        self.edges = np.column_stack(np.divmod(keys, max(len(self.points), 1)))
        self.metres = self._metres_of(self.edges)
        self._first_added = len(self.points)

    def add_points(self, points: np.ndarray) -> np.ndarray:
        """Adds points of the polygon, each joined to what it sees nearby. Returns their numbers."""
        numbers = np.arange(len(self.points), len(self.points) + len(points))
        if not len(points):
            return numbers
        earlier = np.arange(self._first_added, len(self.points))
        pairs = [self._near(self._tree, self._hubs, points, numbers)]
        if len(earlier):
            pairs.append(self._near(KDTree(self.points[earlier]), earlier, points, numbers))
        self.clearance = np.append(self.clearance, np.zeros(len(points)))
        self.points = np.concatenate([self.points, points])
        self._add_edges(self._passable(np.concatenate(pairs)))
        return numbers

    def _add_edges(self, pairs: np.ndarray) -> np.ndarray:
        numbers = np.arange(len(self.edges), len(self.edges) + len(pairs))
        self.edges = np.concatenate([self.edges, pairs])
        self.metres = np.concatenate([self.metres, self._metres_of(pairs)])
        return numbers

    def add_lines(self, lines: list[BaseGeometry]) -> np.ndarray:
        """Adds as much of the lines as lies in the polygon. Returns the numbers of their edges."""
        dense = shapely.segmentize(np.array(lines, object), self.spacing)
        points, line = shapely.get_coordinates(dense, return_index=True)
        points, point = np.unique(points, axis=0, return_inverse=True)
        inside = shapely.intersects_xy(self.space, *points.T)
        numbers = np.full(len(points), -1)
        numbers[inside] = self.add_points(points[inside])
        steps = np.sort(numbers[np.column_stack([point[:-1], point[1:]])], axis=1)
        steps = steps[(line[:-1] == line[1:]) & (steps[:, 0] >= 0) & (steps[:, 0] < steps[:, 1])]
        return self._add_edges(self._passable(np.unique(steps, axis=0)))

    def spread_from(self, points: np.ndarray) -> Spread:
        """The shortest way from the nearest of these points, which need not be the roadmap's."""
        size = len(self.points)
        gap, nearest = KDTree(points).query(self.points, distance_upper_bound=_REACH * self.spacing)
        near = np.flatnonzero(np.isfinite(gap))
        near = near[(gap[near] < _HAIR) | self.sees(self.points[near], points[nearest[near]])]
        edges = np.concatenate([self.edges, np.column_stack([near, size + nearest[near]])])
        lengths = np.concatenate([self.metres, np.maximum(gap[near], 1e-9)])
        graph = csr_array((lengths, edges.T), shape=(size + len(points),) * 2)
        sources = size + np.arange(len(points))
        metres, previous, source = dijkstra(graph, False, sources, True, min_only=True)
        return Spread(np.concatenate([self.points, points]), metres, previous, source - size)

    def graph(self, costs: np.ndarray) -> csr_array:
        """For scipy's routines, with `directed=False`."""
        return csr_array((costs, self.edges.T), shape=(len(self.points),) * 2)

    def sees(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(starts, ends), axis=1))
        return np.asarray(shapely.contains_properly(self.space, lines))

    def straightened(self, points: np.ndarray) -> np.ndarray:
        """From each corner, on to the last point that can be seen from it."""
        kept = [0]
        while kept[-1] < len(points) - 1:
            visible = np.flatnonzero(self.sees(points[kept[-1]], points[kept[-1] + 1 :]))
            kept.append(kept[-1] + 1 + (int(visible[-1]) if len(visible) else 0))
        return points[kept]

    def _near(
        self, tree: KDTree, known: np.ndarray, points: np.ndarray, numbers: np.ndarray
    ) -> np.ndarray:
        reach = _REACH * self.spacing
        found = KDTree(points).sparse_distance_matrix(tree, reach, output_type="ndarray")
        return np.column_stack([numbers[found["i"]], known[found["j"]]])

    def _passable(self, pairs: np.ndarray) -> np.ndarray:
        # The outline's points are a spacing apart at most, which bounds the error of `clearance`.
        is_clear = self.clearance[pairs].sum(axis=1) > self._metres_of(pairs) + self.spacing
        doubtful = pairs[~is_clear]
        if len(doubtful):
            is_clear[~is_clear] = self.sees(*self.points[doubtful.T])
        return pairs[is_clear]

    def _metres_of(self, pairs: np.ndarray) -> np.ndarray:
        steps = self.points[pairs[:, 0]] - self.points[pairs[:, 1]]
        return np.maximum(np.hypot(*steps.T), 1e-9)  # scipy reads a zero as no edge


def spacing_for(space: BaseGeometry, finest: float, most_points: int) -> float:
    return max(finest, math.sqrt(space.area / most_points), space.length / (2 * most_points))


def _outline(space: BaseGeometry, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    rings = shapely.segmentize(shapely.get_rings(shapely.get_parts(space)), spacing)
    points, steps, count = [np.zeros((0, 2))], [np.zeros((0, 2), int)], 0
    for ring in rings:
        points.append(shapely.get_coordinates(ring)[:-1])
        numbers = np.arange(count, count + len(points[-1]))
        steps.append(np.column_stack([numbers, np.roll(numbers, -1)]))
        count += len(numbers)
    return np.concatenate(points), np.concatenate(steps)


def _lattice(space: BaseGeometry, spacing: float, angle: float) -> np.ndarray:
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    turn = np.array([[cosine, sine], [-sine, cosine]])
    points = [np.zeros((0, 2))]
    for piece in shapely.get_parts(space):  # one by one, for pieces may lie far apart
        if piece.area > spacing**2:
            corners = shapely.get_coordinates(piece) @ turn.T
            low, high = corners.min(axis=0) + spacing / 2, corners.max(axis=0)
            axes = map(np.arange, low, high, [spacing] * 2)
            lattice = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2) @ turn
            shapely.prepare(piece)
            points.append(lattice[shapely.contains_xy(piece, *lattice.T)])
    return np.concatenate(points)
