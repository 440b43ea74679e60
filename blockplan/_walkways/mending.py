"""After an edit: keeps the centre lines that still fit, and lays only what is then missing."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from blockplan._model.graph import Graph, place_of, route_to
from blockplan._model.tolerances import NOISE
from blockplan._model.walkways import DrawnWalkways
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design.dense import Dense
from blockplan._walkways.design.frontage import square_spurs
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.design.smoothing import smoothed
from blockplan._walkways.doors import awkwardness

# What a metre of kept walkway costs against a new one. A way round something may go a little
# further to use what is there, and a way to a new door or gate almost any distance.
_KEPT_ROUND, _KEPT_ONWARD = 0.6, 0.05
_LAST_STEPS = 1.1  # walkway widths from a door or a gate, within which its line must still run


def mended(concourse: Concourse, drawn: DrawnWalkways) -> Graph:
    """Like a designed one, its stops are the gates' starts and the landings."""
    roadmap, width = concourse.roadmap, concourse.width
    dense = Dense(drawn.lines, width / 2, [])
    is_sound = roadmap.sees(*dense.points[dense.edges.T])
    kept = shapely.linestrings(dense.points[dense.edges[is_sound]])
    ways = _Ways(concourse, kept)
    for ends in _loose_ends(dense, is_sound):
        first, *others = ways.nodes_at(dense.points[ends])
        for other in others:
            ways.join(first, [other], _KEPT_ROUND)
    gates = [ways.on_a_kept_line(roadmap.points[start]) or start for start in concourse.gates]
    doors = {index: _door(concourse, ways, drawn, index) for index in concourse.landings}
    for gate in gates:
        ways.join(gate, [*gates, *(node for node, _ in doors.values())], _KEPT_ONWARD)
    starts = list(map(place_of, roadmap.points[gates]))
    landings = {index: place_of(landing) for index, (_, landing) in doors.items()}
    spurs = (shapely.LineString([roadmap.points[node], end]) for node, end in doors.values())
    graph = Graph([*kept, *ways.new, *spurs], starts, landings, concourse.old_paths)
    if not ways.new:
        return graph
    # To smoothing, what is kept is an existing path, and so it stays where it is.
    graph = Graph(graph.lines, starts, landings, shapely.line_merge(shapely.multilinestrings(kept)))
    graph = smoothed(concourse, Merit(concourse), graph)
    return Graph(graph.lines, starts, graph.door_places, concourse.old_paths)


def _loose_ends(dense: Dense, is_sound: np.ndarray) -> Iterator[np.ndarray]:
    """For each gap in the lines, the points at which sound ones lead into it."""
    lost, size = dense.edges[~is_sound], len(dense.points)
    gap = connected_components(csr_array((np.ones(len(lost)), lost.T), shape=(size, size)))[1]
    ends = np.intersect1d(lost, dense.edges[is_sound])
    return (ends[gap[ends] == number] for number in np.unique(gap[ends]))


def _door(
    concourse: Concourse, ways: "_Ways", drawn: DrawnWalkways, index: int
) -> tuple[int, np.ndarray]:
    """A node of the roadmap, and the landing straight ahead of it. That is the old one if the door
    is still on its wall, then the handiest square to a walkway, and failing that the handiest."""
    door, roadmap, shape = drawn.doors[index], concourse.roadmap, concourse.shapes[index]
    is_there = door is not None and door.dwithin(shapely.boundary(shape), 2 * NOISE)
    if is_there and (old := ways.on_a_kept_line(shapely.get_coordinates(door)[0])):
        return old, roadmap.points[old]
    laid, spots = ways.laid_nodes, concourse.landings[index]
    near, landings = square_spurs(concourse, shapely.points(roadmap.points[laid]), index)
    if len(near):
        costs = np.hypot(*(landings - roadmap.points[laid[near]]).T)
        best = (costs + awkwardness(shape, shapely.points(landings), concourse.width)).argmin()
        return laid[near[best]], landings[best]
    metres = dijkstra(roadmap.graph(roadmap.metres), False, laid, min_only=True)
    node = spots.points[(metres[spots.points] + spots.awkwardness).argmin()]
    return node, roadmap.points[node]


class _Ways:
    """The roadmap with the kept lines in it, and the new lines that have been routed over it."""

    def __init__(self, concourse: Concourse, kept: np.ndarray) -> None:
        self._concourse, self._roadmap = concourse, (roadmap := concourse.roadmap)
        edges = roadmap.add_lines(list(kept))
        self._nodes = np.unique(roadmap.edges[edges])
        self._nearest = KDTree(roadmap.points[self._nodes]).query
        self._is_laid = np.isin(np.arange(len(roadmap.edges)), edges)
        numbers = roadmap.graph(np.arange(1, len(roadmap.edges) + 1))
        self._edge_between = (numbers + numbers.T).tocsr()  # counted from 1
        self.new: list[shapely.LineString] = []

    @property
    def laid_nodes(self) -> np.ndarray:
        return np.union1d(self._roadmap.edges[self._is_laid], self._concourse.gates)

    def nodes_at(self, points: np.ndarray) -> list[int]:
        return list(self._nodes[self._nearest(points)[1]])

    def on_a_kept_line(self, point: np.ndarray) -> int | None:
        """The nearest node of one, if it is only a few steps away."""
        gap, nearest = self._nearest(point)
        return int(self._nodes[nearest]) if gap <= _LAST_STEPS * self._concourse.width else None

    def join(self, start: int, ends: list[int], kept_cost: float) -> None:
        roadmap = self._roadmap
        costs = roadmap.metres * np.where(self._is_laid, kept_cost, 1)
        previous = dijkstra(roadmap.graph(costs), False, start, return_predecessors=True)[1]
        for end in ends:
            route = np.array(route_to(previous, end))
            edges = self._edge_between[route[:-1], route[1:]] - 1 if len(route) > 1 else route[:0]
            missing = edges[~self._is_laid[edges]]
            self.new += list(shapely.linestrings(roadmap.points[roadmap.edges[missing]]))
            self._is_laid[missing] = True
