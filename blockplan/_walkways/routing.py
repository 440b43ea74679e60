"""Lays the centre lines: main routes first, then spurs to the doors, then loops that pay."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from blockplan._walkways.doors import Landings
from blockplan._walkways.lines import rounded, straightened
from blockplan._walkways.roadmap import Roadmap, route_to

# What a step runs over, and what a metre of it costs. New paving dearer than a laid walkway makes
# routes share their way, and meet at clear angles.
_OPEN, _TIGHT, _PAVED_AREA, _OLD_PATH, _LAID = range(5)
_COST = np.array([1.45, 1.75, 1.0, 0.9, 1.0])
_LOOP_COST = np.array([1.2, 1.35, 1.0, 0.9, 1.0])  # a loop is there to be direct
_GOOD_DETOUR, _FAIR_DETOUR = 1.08, 1.19
_WORTHWHILE = 0.35  # mean detour saved by a loop as long as the whole network
_LOOPS_WEIGHED = 150


class Router:
    def __init__(self, roadmap: Roadmap, width: float, paths: Sequence[BaseGeometry]) -> None:
        self.roadmap, self.width = roadmap, width
        self.lines: list[shapely.LineString] = []
        self._joined: list[int] = []
        is_tight = roadmap.clearance[roadmap.edges].min(axis=1) < 0.6 * width
        self._surface = np.where(is_tight, _TIGHT, _OPEN)
        self._paved = shapely.union_all([path for path in paths if path.area]).intersection(
            roadmap.space
        )
        shapely.prepare(self._paved)
        is_paved = shapely.intersects_xy(self._paved, *roadmap.points.T)
        self._surface[is_paved[roadmap.edges].all(axis=1)] = _PAVED_AREA
        for path in paths:
            if not path.area:
                self._mark(roadmap.add_line(path), _OLD_PATH)

    def join_gates(self, gates: list[int]) -> None:
        """Each gate to those before it, the furthest first, where there is a way."""
        waiting = list(gates)
        while waiting:
            distance, previous = self._search(self._joined or waiting[:1])
            gate = max(
                waiting, key=lambda gate: distance[gate] if np.isfinite(distance[gate]) else -1
            )
            if not self._joined:
                self._joined.append(waiting[0])
            self._lay(route_to(previous, gate))
            waiting.remove(gate)

    def join_entities(self, landings: list[Landings]) -> list[int | None]:
        """Returns each entity's landing. The furthest go first, for long and direct main routes."""
        doors: list[int | None] = [None] * len(landings)
        waiting = {number: spots for number, spots in enumerate(landings) if len(spots.points)}
        limit = np.inf
        while waiting and self._joined:
            distance, previous = self._search(self._joined, limit)
            costs = {n: distance[spots.points] + spots.awkwardness for n, spots in waiting.items()}
            least = {n: cost.min() for n, cost in costs.items() if np.isfinite(cost.min())}
            if not least:
                break
            number = max(least, key=least.__getitem__)
            door = int(waiting.pop(number).points[costs[number].argmin()])
            self._lay(route_to(previous, door))
            doors[number], limit = door, least[number] + self.width
        return doors

    def add_loops(self, stops: list[int]) -> np.ndarray:
        """Adds the links that shorten walks the most for their length. Returns open distances."""
        direct = self._distances(self.roadmap.graph(self.roadmap.lengths), stops)
        counted = np.isfinite(direct) & (direct > self.width)
        weights = np.divide(1, direct, out=np.zeros_like(direct), where=counted) / max(
            counted.sum(), 1
        )
        untried = np.triu(counted)
        while True:
            walk = np.where(np.isfinite(direct), self._distances(self._network(), stops), 1e12)
            detour = (walk * weights).sum()
            link = self._best_link(walk, direct, weights, untried)
            if link is None or detour <= _GOOD_DETOUR:
                return direct
            gain, start, end = link
            if (
                detour <= _FAIR_DETOUR
                and gain * sum(line.length for line in self.lines) < _WORTHWHILE
            ):
                return direct
            untried[start, end] = False
            limit = _LOOP_COST.max() * direct[start, end] + self.width
            _, previous = self._search([stops[start]], limit, _LOOP_COST)
            self._lay(route_to(previous, stops[end]))

    def _best_link(
        self, walk: np.ndarray, direct: np.ndarray, weights: np.ndarray, untried: np.ndarray
    ) -> tuple[float, int, int] | None:
        """The mean detour saved for each metre, and the two stops."""
        starts, ends = np.nonzero(untried & (walk > _LOOP_COST[_OPEN] * direct + 2 * self.width))
        ratios = walk[starts, ends] / (direct[starts, ends] + 2 * self.width)
        links = []
        for pair in np.argsort(-ratios)[:_LOOPS_WEIGHED]:
            start, end = int(starts[pair]), int(ends[pair])
            saved = np.maximum(0, walk - walk[:, [start]] - direct[start, end] - walk[end])
            links.append(
                (2 * (saved * weights).sum() / (direct[start, end] + 2 * self.width), start, end)
            )
        return max(links, default=None)

    def _network(self) -> csr_array:
        laid = self._surface == _LAID
        size = len(self.roadmap.points)
        return csr_array(
            (self.roadmap.lengths[laid], self.roadmap.edges[laid].T), shape=(size, size)
        )

    @staticmethod
    def _distances(graph: csr_array, stops: list[int]) -> np.ndarray:
        used = np.union1d(np.concatenate(graph.nonzero()), stops)
        places = np.searchsorted(used, stops)
        return np.asarray(dijkstra(graph[used][:, used], False, places)[:, places])

    def _search(
        self, sources: list[int], limit: float = np.inf, costs: np.ndarray = _COST
    ) -> tuple[np.ndarray, np.ndarray]:
        self._mark(np.zeros(0, int), _OPEN)
        graph = self.roadmap.graph(self.roadmap.lengths * costs[self._surface])
        distance, previous, _ = dijkstra(graph, False, sources, True, limit=limit, min_only=True)
        return distance, previous

    def _mark(self, edges: np.ndarray, surface: int) -> None:
        added = np.full(len(self.roadmap.edges) - len(self._surface), _TIGHT)
        self._surface = np.append(self._surface, added)
        self._surface[edges] = surface

    def _lay(self, route: list[int]) -> None:
        """Paves a route. A new stretch joins the roadmap as drawn, so later ones meet it there."""
        self._joined += [route[0], route[-1]]
        edges, done = self.roadmap.join(route), 0
        for surface, run in groupby(np.maximum(self._surface[edges], _TIGHT)):
            count = len(list(run))
            stretch = route[done : done + count + 1]
            if surface == _OLD_PATH:
                self._keep(stretch, edges[done : done + count])
            elif surface != _LAID:
                self._draw(stretch, self._paved if surface == _PAVED_AREA else self.roadmap.space)
            done += count

    def _draw(self, stretch: list[int], space: BaseGeometry) -> None:
        points = rounded(straightened(self.roadmap.points[stretch], space), space, 5 * self.width)
        line = shapely.LineString(points)
        if line.length > self.roadmap.spacing:
            points = shapely.get_coordinates(line.segmentize(self.roadmap.spacing))
        numbers = [stretch[0], *self.roadmap.add_points(points[1:-1]), stretch[-1]]
        self._keep(numbers, self.roadmap.join(numbers))

    def _keep(self, points: list[int], edges: np.ndarray) -> None:
        self._mark(edges, _LAID)
        self._joined += points
        self.lines.append(shapely.LineString(self.roadmap.points[points]))
