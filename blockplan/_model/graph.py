"""Centre lines as a graph, cut at junctions, doors and gates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._model.tolerances import ON_LINE

Place = tuple[float, float]
DEAD_END = 25.0  # metres from a through route, beyond which a door is down a dead end


class Graph:
    """No two edges join the same nodes, and none leads to nothing."""

    def __init__(
        self,
        lines: Iterable[BaseGeometry],
        gates: Iterable[Place],
        doors: Mapping[int, Place],  # by position in the programme
        old_paths: BaseGeometry | None = None,
    ) -> None:
        self.gate_places, self.door_places, self.old_paths = list(gates), dict(doors), old_paths
        stops = dict.fromkeys([*self.gate_places, *self.door_places.values()])
        pieces = _distinct(_cut(list(lines), stops, old_paths))
        nodes = {stop: number for number, stop in enumerate(stops)}
        ends = [[nodes.setdefault(piece[end], len(nodes)) for end in (0, -1)] for piece in pieces]
        self.points = np.array(list(nodes))
        self.gates = np.array([nodes[place] for place in self.gate_places], int)
        self.doors = np.array([nodes[place] for place in self.door_places.values()], int)
        self.edges = np.array(ends, int).reshape(-1, 2)
        leads_on = self.without_stubs(np.ones(len(pieces), bool))
        self.edges = self.edges[leads_on]
        self.lines = np.array([LineString(piece) for piece in pieces], object)[leads_on]
        self.metres = np.maximum(shapely.length(self.lines), 1e-9)
        self.middles = shapely.line_interpolate_point(self.lines, self.metres / 2)
        self.is_old = shapely.dwithin(old_paths, self.middles, ON_LINE)
        self.is_link = np.zeros(len(self.edges), bool)  # it runs outside, from hall to hall

    def with_links(self, lines: Iterable[BaseGeometry]) -> Graph:
        """Links run between gates, and meet the other lines nowhere else."""
        links, both = Graph(lines, self.gate_places, {}), copy(self)
        # Any graph numbers its gates first, so those are the same nodes in the two.
        gates = len(set(self.gate_places))
        edges = np.where(links.edges < gates, links.edges, links.edges + len(self.points) - gates)
        both.points = np.concatenate([self.points, links.points[gates:]])
        both.edges = np.concatenate([self.edges, edges])
        both.lines = np.concatenate([self.lines, links.lines])
        both.metres = np.concatenate([self.metres, links.metres])
        both.middles = np.concatenate([self.middles, links.middles])
        both.is_old = np.concatenate([self.is_old, links.is_old])
        both.is_link = np.concatenate([self.is_link, ~links.is_link])
        return both

    def redrawn(self, lines: Iterable[BaseGeometry]) -> Graph:
        return Graph(lines, self.gate_places, self.door_places, self.old_paths)

    @property
    def stops(self) -> np.ndarray:
        return np.concatenate([self.gates, self.doors])

    def joins(self, pieces: int) -> bool:
        """Whether a gate leads to each door, and it is in no more than so many pieces."""
        piece = connected_components(self.matrix(), directed=False)[1]
        return (
            set(piece[self.doors]) <= set(piece[self.gates])
            and len(set(piece[self.gates])) <= pieces
        )

    def matrix(self, kept: np.ndarray | slice = slice(None)) -> csr_array:
        return csr_array((self.metres[kept], self.edges[kept].T), shape=(len(self.points),) * 2)

    def degrees(self, kept: np.ndarray | slice = slice(None)) -> np.ndarray:
        return np.bincount(self.edges[kept].ravel(), minlength=len(self.points))

    def without_stubs(self, kept: np.ndarray) -> np.ndarray:
        """Less the edges that lead to no door or gate."""
        while True:
            is_loose = self.degrees(kept) == 1
            is_loose[self.stops] = False
            if not (stubs := kept & is_loose[self.edges].any(axis=1)).any():
                return kept
            kept = kept & ~stubs

    def faces(self, kept: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The polygons that its loops enclose."""
        return np.asarray(shapely.get_parts(shapely.polygonize(self.lines[kept])))

    def edges_on(self, faces: np.ndarray) -> np.ndarray:
        found = shapely.STRtree(self.middles).query(faces, "dwithin", ON_LINE)[1]
        return np.isin(np.arange(len(self.edges)), found)

    def through(self, landmarks: np.ndarray, kept: np.ndarray | None = None) -> np.ndarray:
        """The edges on a loop round an entity or water, or on the way between two gates."""
        kept = np.ones(len(self.edges), bool) if kept is None else kept
        rounds = shapely.get_parts(shapely.union_all(self.faces(kept)))
        rounds = rounds[np.unique(shapely.STRtree(landmarks).query(rounds, "contains")[0])]
        is_through = self.edges_on(rounds)
        metres = dijkstra(self.matrix(kept), False, self.gates)
        for one, gate in enumerate(self.gates):
            for other in metres[:one]:
                if np.isfinite(other[gate]):
                    is_on_way = metres[one] + other <= other[gate] + ON_LINE
                    is_through |= is_on_way[self.edges].all(axis=1)
        return np.asarray(is_through & kept)

    def depths(self, landmarks: np.ndarray, kept: np.ndarray | None = None) -> np.ndarray:
        """Each node's distance from a through route or a gate."""
        sources = np.union1d(self.edges[self.through(landmarks, kept)], self.gates)
        graph = self.matrix(slice(None) if kept is None else kept)
        return np.asarray(dijkstra(graph, False, sources, min_only=True))


def place_of(point: np.ndarray) -> Place:
    return float(point[0]), float(point[1])


def route_to(predecessors: np.ndarray, end: int) -> list[int]:
    """The nodes from the source of a shortest-path search to `end`."""
    route = [int(end)]
    while predecessors[route[-1]] >= 0:
        route.append(int(predecessors[route[-1]]))
    return route[::-1]


def _cut(
    lines: list[BaseGeometry], stops: Mapping[Place, None], old_paths: BaseGeometry | None
) -> Iterator[list[Place]]:
    noded = shapely.union_all([line for line in lines if line.length])
    for line in shapely.get_parts(shapely.line_merge(noded)):
        points = list(line.coords)
        cuts = {0, len(points) - 1, *(at for at, point in enumerate(points) if point in stops)}
        if old_paths is not None:
            middles = shapely.points((np.array(points[1:]) + points[:-1]) / 2)
            is_old = shapely.dwithin(old_paths, middles, ON_LINE)
            cuts |= set(1 + np.flatnonzero(np.diff(is_old)))
        yield from (points[start : end + 1] for start, end in pairwise(sorted(cuts)))


def _distinct(pieces: Iterable[list[Place]]) -> list[list[Place]]:
    """A ring, or a second way between the same ends, is cut in two."""
    waiting, found = sorted(pieces, key=len, reverse=True), dict[frozenset[Place], list[Place]]()
    while waiting:
        piece = waiting.pop()
        if len(ends := frozenset((piece[0], piece[-1]))) == 2 and ends not in found:
            found[ends] = piece
        elif len(piece) > 2:
            waiting += [piece[: len(piece) // 2 + 1], piece[len(piece) // 2 :]]
    return list(found.values())
