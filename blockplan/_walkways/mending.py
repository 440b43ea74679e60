"""After an edit: keeps the centre lines that still fit, and lays only what is then missing."""

from collections.abc import Iterator
from itertools import pairwise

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
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.design.smoothing import smoothed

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
        ways.join(gate, [*gates, *doors.values()], _KEPT_ONWARD)
    starts = list(map(place_of, roadmap.points[gates]))
    landings = {index: place_of(roadmap.points[door]) for index, door in doors.items()}
    graph = Graph([*kept, *ways.new], starts, landings)
    if ways.new:  # to smoothing, what is kept is an existing path, and so it stays where it is
        graph = Graph(graph.lines, starts, landings, shapely.multilinestrings(kept))
        graph = smoothed(concourse, Merit(concourse), graph)
    return Graph(graph.lines, starts, graph.door_places, concourse.old_paths)


def _loose_ends(dense: Dense, is_sound: np.ndarray) -> Iterator[np.ndarray]:
    """For each gap in the lines, the points at which sound ones lead into it."""
    lost, size = dense.edges[~is_sound], len(dense.points)
    gap = connected_components(csr_array((np.ones(len(lost)), lost.T), shape=(size, size)))[1]
    ends = np.intersect1d(lost, dense.edges[is_sound])
    return (ends[gap[ends] == number] for number in np.unique(gap[ends]))


def _door(concourse: Concourse, ways: "_Ways", drawn: DrawnWalkways, index: int) -> int:
    """Its old landing if its door is still on its wall, or else the handiest to a kept line."""
    door, spots = drawn.doors[index], concourse.landings[index]
    is_there = door is not None and door.dwithin(
        shapely.boundary(concourse.shapes[index]), 2 * NOISE
    )
    if door is not None and is_there and (old := ways.on_a_kept_line(np.array(door.coords[0]))):
        return old
    return int(spots.points[(ways.from_kept[spots.points] + spots.awkwardness).argmin()])


class _Ways:
    """The roadmap with the kept lines in it, and the new lines that have been routed over it."""

    def __init__(self, concourse: Concourse, kept: np.ndarray) -> None:
        self._concourse, self._roadmap = concourse, (roadmap := concourse.roadmap)
        edges = roadmap.add_lines(list(kept))
        self._nodes = np.unique(roadmap.edges[edges])
        self._nearest = KDTree(roadmap.points[self._nodes]).query
        self._is_laid = np.isin(np.arange(len(roadmap.edges)), edges)
        self._edge = {frozenset(pair): n for n, pair in enumerate(roadmap.edges.tolist())}
        sources = np.union1d(self._nodes, concourse.gates)
        self.from_kept = dijkstra(roadmap.graph(roadmap.metres), False, sources, min_only=True)
        self.new: list[shapely.LineString] = []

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
            for step in pairwise(route_to(previous, end)):
                if not self._is_laid[edge := self._edge[frozenset(step)]]:
                    self._is_laid[edge] = True
                    self.new.append(shapely.LineString(roadmap.points[list(step)]))
