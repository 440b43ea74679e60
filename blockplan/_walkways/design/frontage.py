"""Gives each entity the door that costs least, and the spur from there to a street."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from shapely import LineString

from blockplan._model.graph import DEAD_END, Graph, Place, place_of
from blockplan._model.tolerances import ON_LINE, PAVED_HALF
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design.dense import Dense
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.doors import awkwardness

_BENT = 1.5  # what a spur that is not square to its wall costs, in walkway widths
_GLANCING = 4  # for each metre by which a spur is longer than the shortest way to the street
_SQUARE_ENOUGH = 0.1  # the share of a spur that may be owed to glancing, at no cost
_LONGEST_SQUARE_SPUR = 1.5 * DEAD_END


class _Spur(NamedTuple):
    cost: float
    street: int  # the point at which it joins
    way: np.ndarray  # from there to the landing


def with_doors(
    concourse: Concourse, merit: Merit, streets: Iterable[LineString], gates: list[Place]
) -> Graph | None:
    """None if the streets leave some trip without a way."""
    lines, doors = list(streets), dict[int, Place]()
    while len(doors) < len(concourse.landings):
        frontage = _Frontage(concourse, merit, lines, gates)
        spurs = {i: spur for i, spur in frontage.best_spurs().items() if i not in doors}
        if not all(np.isfinite(spur.cost) for spur in spurs.values()):
            return None
        # A long spur is a street for those that come after it.
        lengths = {i: np.hypot(*np.diff(spur.way, axis=0).T).sum() for i, spur in spurs.items()}
        longest = max(2 * DEAD_END, min(lengths.values()))
        lines = list(frontage.dense.lines)
        for index in (i for i in spurs if lengths[i] <= longest):
            lines.append(LineString(spurs[index].way))
            doors[index] = place_of(spurs[index].way[-1])
    graph = Graph(lines, gates, dict(sorted(doors.items())), concourse.old_paths)
    return graph if np.isfinite(merit.of_walking(graph, graph.metres > 0)) else None


def square_spurs(
    concourse: Concourse, points: np.ndarray, index: int
) -> tuple[np.ndarray, np.ndarray]:
    """Which of these points of a street can go straight to an entity's wall, and their landings."""
    shape, width = concourse.shapes[index], concourse.width
    near = np.flatnonzero(shapely.dwithin(shape, points, _LONGEST_SQUARE_SPUR + width))
    spurs = shapely.get_coordinates(shapely.shortest_line(points[near], shape))
    starts, ends = spurs[::2], spurs[1::2]
    gaps = np.maximum(np.hypot(*(starts - ends).T), 1e-9)[:, None]
    is_there = gaps <= PAVED_HALF * width
    landings = np.where(is_there, starts, ends + (starts - ends) * width / 2 / gaps)
    is_clear = is_there[:, 0] | concourse.roadmap.sees(starts, landings)
    return near[is_clear], landings[is_clear]


class _Frontage:
    def __init__(
        self, concourse: Concourse, merit: Merit, lines: list[LineString], gates: list[Place]
    ) -> None:
        self._concourse, self._merit = concourse, merit
        tips = dict(enumerate(line.coords[end] for line in lines for end in (0, -1)))
        graph = Graph(lines, gates, tips, concourse.old_paths)
        through = graph.lines[graph.through(concourse.landmarks)]
        self.dense = dense = Dense(graph.lines, concourse.width / 2, gates)
        self._points = shapely.points(dense.points)
        self._nearest = KDTree(dense.points).query
        on_route = shapely.STRtree(self._points).query(through, "dwithin", ON_LINE)[1]
        sources = np.union1d(on_route, dense.stops)
        self._depths = dijkstra(dense.matrix, False, sources, min_only=True)
        self._spread = concourse.roadmap.spread_from(dense.points)

    def best_spurs(self) -> dict[int, _Spur]:
        """Each door's best place depends on the others', so they are chosen twice."""
        concourse, merit, dense = self._concourse, self._merit, self.dense
        options = [self._options(index) for index in concourse.landings]
        best = [int(costs.argmin()) for costs, _, _ in options]
        for _ in range(2):
            joins = [streets[n] for n, (_, streets, _) in zip(best, options, strict=True)]
            origins = np.concatenate([dense.stops, joins])[merit.origins]
            metres = dijkstra(dense.matrix, False, origins)
            best = [
                int((costs + use[use > 0] @ metres[use > 0][:, streets]).argmin())
                for use, (costs, streets, _) in zip(merit.exchange.T, options, strict=True)
            ]
        chosen = zip(best, options, strict=True)
        spurs = (_Spur(cost[n], at[n], self._way(at[n], ends[n])) for n, (cost, at, ends) in chosen)
        return dict(zip(concourse.landings, spurs, strict=True))

    def _options(self, index: int) -> tuple[np.ndarray, np.ndarray, list[np.ndarray | int]]:
        """Their costs, their points on the street, and their landings: as places, or as points of
        the roadmap."""
        concourse, merit, spread = self._concourse, self._merit, self._spread
        spots, width = concourse.landings[index], concourse.width
        streets, landings = square_spurs(concourse, self._points, index)
        straight = np.hypot(*(landings - self.dense.points[streets]).T)
        nuisance = awkwardness(concourse.shapes[index], shapely.points(landings), width)
        glancing = straight - self._nearest(landings)[0] - _SQUARE_ENOUGH * straight
        nuisance += _GLANCING * np.maximum(0, glancing)
        metres = np.concatenate([straight, spread.metres[spots.points]])
        nuisance = np.concatenate([nuisance, spots.awkwardness + _BENT * width])
        streets = np.concatenate([streets, np.maximum(spread.source[spots.points], 0)])
        use = merit.use[list(concourse.landings).index(index)]
        costs = (use + merit.paving) * (metres + nuisance)
        costs += merit.of_depths(self._depths[streets] + metres)
        return costs, streets, [*landings, *spots.points.tolist()]

    def _way(self, street: int, landing: np.ndarray | int) -> np.ndarray:
        if isinstance(landing, np.ndarray):
            return np.array([self.dense.points[street], landing])
        way = self._concourse.roadmap.straightened(self._spread.way_to(landing))
        return np.concatenate([way[:1], way])
