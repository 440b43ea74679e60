"""Ways to what straight aisles leave out, so that only those need bend. All in blocks."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components, dijkstra
from shapely.geometry.base import BaseGeometry

from blockplan._model.graph import route_to
from blockplan._model.tolerances import HAIR
from blockplan._walkways.design.dense import Dense
from blockplan._walkways.roadmap import Roadmap, spacing_for

_MOST_POINTS = 2_500  # of the roadmap: each way is straightened afterwards


class Joins:
    """`space` is where a centre line can run. A group is a set of the roadmap's points, of which
    any one will do: a piece of the `lines` that has a stop on it, or the front of a stray."""

    def __init__(
        self, space: BaseGeometry, width: float, lines: Sequence[np.ndarray], stops: np.ndarray
    ) -> None:
        self._roadmap = Roadmap(space, spacing_for(space, width / 2, _MOST_POINTS))
        noded = shapely.union_all([shapely.LineString(line) for line in lines])
        dense = Dense(shapely.get_parts(noded), width / 2, [])
        self.lines = [shapely.get_coordinates(line) for line in dense.lines]
        self._pieces: list[np.ndarray] = []
        if self.lines:
            piece = connected_components(dense.matrix, directed=False)[1]
            served = piece[shapely.STRtree(shapely.points(dense.points)).nearest(stops)]
            is_port = np.isin(piece, served) & shapely.intersects_xy(space, *dense.points.T)
            ports, piece = self._roadmap.add_points(dense.points[is_port]), piece[is_port]
            self._pieces = [ports[piece == own] for own in np.unique(piece)]

    def landings(self, shape: BaseGeometry, within: float) -> np.ndarray:
        """The group in front of a stand."""
        outline = shapely.points(self._roadmap.points[: self._roadmap.on_outline])
        gaps = shapely.distance(shape, outline)
        return np.flatnonzero(gaps <= max(within, gaps.min()))

    def start(self, point: np.ndarray) -> np.ndarray:
        """The group of one point."""
        return self._roadmap.add_points(point[None])

    def join(self, strays: list[np.ndarray]) -> np.ndarray:
        """Adds to `lines` the ways that join all groups, the nearest first. Returns the point at
        which each stray is reached."""
        roadmap, groups = self._roadmap, [*strays, *self._pieces]
        graph, reached = roadmap.graph(roadmap.metres), np.zeros(len(groups), int)
        waiting = sorted(range(len(groups)), key=lambda n: (n < len(strays), -len(groups[n])))
        joined = np.zeros(0, int)
        while waiting:
            metres, previous, _ = dijkstra(graph, False, joined, True, min_only=True)
            # If none can be reached, the first begins the network of another hall.
            waiting.remove(own := min(waiting, key=lambda n: metres[groups[n]].min()))
            reached[own] = groups[own][metres[groups[own]].argmin()]
            if len(route := route_to(previous, reached[own])) > 1:
                self.lines.append(self._squared(roadmap.straightened(roadmap.points[route])))
            joined = np.union1d(joined, [reached[own]] if own < len(strays) else groups[own])
        return np.asarray(roadmap.points[reached[: len(strays)]])

    def _squared(self, way: np.ndarray) -> np.ndarray:
        """Each slanting leg becomes two along the axes, where there is room for them."""
        points = [way[0]]
        for start, end in pairwise(way):
            corners = np.array([[start[0], end[1]], [end[0], start[1]]])
            fits = self._roadmap.sees(start, corners) & self._roadmap.sees(corners, end)
            points += [*corners[fits & (np.abs(end - start).min() > HAIR)][:1], end]
        return np.array(points)
