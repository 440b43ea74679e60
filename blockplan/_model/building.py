"""Rooms that lead into one another, on any number of floors."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from shapely import Point

from blockplan._model.plots import Plot
from blockplan._model.room_paths import paths_in

FLIGHT = 30.0  # metres of walking that a stair or a lift counts as
NEAR = 3.0  # crowding's sigma, in sides of the floor that there is for each entity
_STEP = 1e-3  # metres added to each crossing of a room, so that a walk crosses it in one go
_AS_NEAR = 1.0  # metres by which a third room must be nearer, for it to lie between two others
_MOST_BETWEEN = 32  # of a room's nearest, which are tried as that third room
OUTSIDE = -1  # in place of a room


@dataclass(frozen=True, eq=False)
class Way:
    """A way in or out of rooms."""

    kind: Literal["doorway", "stair", "entrance"]
    name: str  # as a sentence has it
    point: Point
    rooms: tuple[int, ...]
    level: int
    to_level: int | None = None  # of a stair
    width: float | None = None
    is_assumed: bool = False


class Crossings(NamedTuple):
    """The shortest walks across each room, between its ways and its middle, as edges."""

    edges: np.ndarray  # pairs of nodes, the lower first
    metres: np.ndarray  # with half a flight at each stair
    rooms: np.ndarray  # or OUTSIDE, between the entrances of separate buildings
    paths: list[np.ndarray]  # coordinates, from the first node to the second


@dataclass(frozen=True, eq=False)
class Building:
    """Its nodes are the rooms' middles and then the ways. Walks are in metres, and infinite where
    nothing leads. They do not depend on who is where, and are worked out once."""

    plots: tuple[Plot, ...]
    passages: tuple[Plot, ...]
    ways: tuple[Way, ...]  # the entrances come last, in the order of `Site.entrances`

    @cached_property
    def rooms(self) -> tuple[Plot, ...]:
        return (*self.plots, *self.passages)

    @cached_property
    def areas(self) -> np.ndarray:
        return np.array([room.shape.area for room in self.rooms])

    @cached_property
    def points(self) -> np.ndarray:
        middles = shapely.point_on_surface([room.shape for room in self.rooms])
        return np.asarray(shapely.get_coordinates([*middles, *(way.point for way in self.ways)]))

    @cached_property
    def gates(self) -> np.ndarray:
        return len(self.rooms) + np.flatnonzero([way.kind == "entrance" for way in self.ways])

    @cached_property
    def is_reached(self) -> np.ndarray:
        """For each room, whether an entrance leads to it."""
        return np.isin(self._pieces[: len(self.rooms)], self._pieces[self.gates])

    @cached_property
    def crossings(self) -> Crossings:
        rooms, ways = self._joins
        found: dict[tuple[int, int], tuple[float, int, np.ndarray]] = {}
        for index, room in enumerate(self.rooms):
            nodes = [index, *ways[rooms == index].tolist()]
            paths = paths_in(room.shape, self.points[nodes])
            for pair, (metres, path) in zip(combinations(nodes, 2), paths, strict=True):
                if pair not in found or metres < found[pair][0]:
                    found[pair] = metres, index, path
        for a, b in combinations(self.gates.tolist(), 2):
            if self._pieces[a] != self._pieces[b]:
                path = self.points[[a, b]]
                found[a, b] = float(np.hypot(*(path[1] - path[0]))), OUTSIDE, path
        edges, (lengths, owners, lines) = np.array(list(found)), zip(*found.values(), strict=True)
        walks = np.array(lengths) + self._climbs[edges].sum(axis=1) + _STEP
        return Crossings(edges, walks, np.array(owners), list(lines))

    @cached_property
    def graph(self) -> csr_array:
        """Undirected: each edge is in it once."""
        crossings = self.crossings
        return csr_array((crossings.metres, crossings.edges.T), shape=(len(self.points),) * 2)

    @cached_property
    def walks(self) -> np.ndarray:
        """[room, room], from middle to middle."""
        count = len(self.rooms)
        return np.array(dijkstra(self.graph, False, np.arange(count))[:, :count])

    @cached_property
    def gate_walks(self) -> np.ndarray:
        """[entrance, room], to its middle."""
        return np.array(dijkstra(self.graph, False, self.gates)[:, : len(self.rooms)])

    @cached_property
    def gaps(self) -> np.ndarray:
        """[plot, plot], from a way out of one to a way into the other: 0 if they share a doorway.
        This is what a distance from wall to wall means here."""
        rooms, ways = self._joins
        size, count = len(self.points), len(self.plots)
        rooms, ways = rooms[rooms < count], ways[rooms < count]
        # Each plot gets one more node, from which one steps straight to any of its ways.
        a, b = self.crossings.edges.T
        metres = [self.crossings.metres, self.crossings.metres, self._climbs[ways] + _STEP]
        arcs = np.concatenate([a, b, size + rooms]), np.concatenate([b, a, ways])
        graph = csr_array((np.concatenate(metres), arcs), shape=(size + count,) * 2)
        gaps = self._to_plots(dijkstra(graph, True, size + np.arange(count)))
        np.fill_diagonal(gaps, 0)
        return gaps

    @cached_property
    def gate_gaps(self) -> np.ndarray:
        """[entrance, plot], to the nearest way in."""
        return self._to_plots(dijkstra(self.graph, False, self.gates))

    @cached_property
    def neighbours(self) -> np.ndarray:
        """[plot, plot]: whether no third plot is nearer to both than they are to each other. That
        holds across a doorway or a stair, and for the next door along a passage."""
        is_next = np.isfinite(gaps := self.gaps)
        for plot, own in enumerate(gaps):
            thirds = np.argsort(own, kind="stable")[:_MOST_BETWEEN]
            by_a_third = np.maximum(own[thirds, None], gaps[thirds]).min(axis=0)
            is_next[plot] &= own <= by_a_third + _AS_NEAR
        np.fill_diagonal(is_next, False)
        return np.asarray(is_next & is_next.T)

    def level_of(self, crossing: int) -> int:
        if (room := self.crossings.rooms[crossing]) != OUTSIDE:
            return self.rooms[room].level
        return self.ways[self.crossings.edges[crossing, 0] - len(self.rooms)].level

    def blur(self, entities: int) -> np.ndarray:
        """[room, plot]: the crowding in a room, were all attraction in that plot."""
        floor = self.areas.sum()
        weights = np.exp(-(self.walks**2) / (2 * NEAR**2 * floor / entities))
        return np.asarray(weights[:, : len(self.plots)] * floor / (weights @ self.areas)[:, None])

    def _to_plots(self, to_nodes: np.ndarray) -> np.ndarray:
        gaps = np.full((len(self.plots), len(to_nodes)), np.inf)
        for room, way in self._joins.T[self._joins[0] < len(self.plots)]:
            gaps[room] = np.minimum(gaps[room], to_nodes[:, way] + self._climbs[way])
        return np.ascontiguousarray(gaps.T)

    @cached_property
    def _joins(self) -> np.ndarray:
        """Two rows: rooms, and the nodes of their ways."""
        numbered = enumerate(self.ways, len(self.rooms))
        return np.array([(room, node) for node, way in numbered for room in way.rooms]).T

    @cached_property
    def _pieces(self) -> np.ndarray:
        size = len(self.rooms) + len(self.ways)
        graph = csr_array((np.ones(self._joins.shape[1]), self._joins), shape=(size, size))
        return np.asarray(connected_components(graph, directed=False)[1])

    @cached_property
    def _climbs(self) -> np.ndarray:
        at_ways = [FLIGHT / 2 * (way.kind == "stair") for way in self.ways]
        return np.concatenate([np.zeros(len(self.rooms)), at_ways])
