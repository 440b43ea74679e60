"""Puts reachability in terms of blocks, so that the search can keep it as a hard rule.

The search may close any open block. What blocks cannot show is settled here once, on the true
geometry: the way in from each gate, over each bridge, through each narrow passage and up to each
fixed entity. The ground that these ways need is kept clear.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.graph import route_to
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed, width_of
from blockplan._model.problem import Access
from blockplan._model.tolerances import CLEAR_HALF, NOISE, PAVED_HALF
from blockplan._walkways.doors import find_landings
from blockplan._walkways.ground import axis_of
from blockplan._walkways.reach import Reachable, way_in
from blockplan._walkways.roadmap import Roadmap, spacing_for

_FORECOURT = 3  # its radius, in walkway widths
_MOST_POINTS = 6_000  # of the roadmap
_BRIDGE_DETOUR = 1.5  # a way between a bridge's ends that is so much longer does not cross it
_BUILT_OVER = 1e4  # metres: a door on a zone or on the start layout is the last choice


def find_access(reach: Reachable, grid: Grid) -> tuple[Access, np.ndarray, int]:
    """Of the bare site. With it come the usable blocks, less those that must stay clear or are out
    of reach, and the number of the latter."""
    open_blocks = grid.blocks_within(reach.ground)
    survey = _Survey(reach, grid, open_blocks)
    gates = list(filter(survey.is_anchored, survey.gates))
    links = survey.passages() + survey.bridges()
    group = survey.groups(links)
    sources = {group[survey.piece_of(gate)]: gate for gate in gates}
    is_served = np.isin(group, list(sources))
    links = [route for route in links if is_served[survey.piece_of(route[0])]]
    ends = [*gates, *survey.fixed_doors(is_served)]
    routes = [*links, *([end] for end in ends)]
    ways_in = [way_in(gate.point, start).buffer(NOISE) for gate, start in reach.gates.items()]
    kept_clear = shapely.union_all([*ways_in, *map(survey.ground_of, routes)])
    reachable = _reachable(open_blocks, survey.pieces, is_served)
    usable = grid.usable & reachable & ~grid.blocks_entered(kept_clear)
    link_ends = [end for route in links for end in (route[0], route[-1])]
    access = Access(
        survey.side,
        open_blocks & ~usable,
        survey.nodes_of(list(sources.values())),
        survey.nodes_of(ends),
        survey.nodes_of(link_ends).reshape(-1, 2, 2),
        grid.blocks_entered(_margins(reach.brief)),
    )
    return access, usable, int((grid.usable & ~reachable).sum())


def _reachable(open_blocks: np.ndarray, pieces: np.ndarray, is_served: np.ndarray) -> np.ndarray:
    """Blocks that adjoin a served piece, and are not beyond a neck too narrow for a walkway."""
    areas, _ = ndimage.label(open_blocks)
    nearest = ndimage.distance_transform_edt(
        pieces == 0, return_distances=False, return_indices=True
    )
    return np.asarray(np.isin(areas, areas[is_served[pieces]]) & is_served[pieces[tuple(nearest)]])


def _margins(brief: Brief) -> BaseGeometry:
    """Strips along shores and round fixed entities, and the forecourts. If an entity left less than
    a walkway there, walkers would have to go the long way round it."""
    width, site = width_of(brief), brief.site
    obstacles = [site.water.intersection(site.boundary), *(e.fixed for e in brief.entities)]
    return shapely.union_all(obstacles).buffer(2 * PAVED_HALF * width).union(forecourts(brief))


def forecourts(brief: Brief) -> BaseGeometry:
    gates = shapely.MultiPoint([entrance.point for entrance in brief.site.entrances])
    return gates.buffer(_FORECOURT * width_of(brief))


class _Survey:
    """A roadmap of the bare site, with each point's way to the nearest node of open blocks."""

    def __init__(self, reach: Reachable, grid: Grid, open_blocks: np.ndarray) -> None:
        self.reach, self.brief, self.grid, self.width = reach, reach.brief, grid, reach.width
        self.side = max(1, int(np.ceil(self.width / grid.cell_size - 1e-9)))
        spacing = spacing_for(reach.space, self.width, _MOST_POINTS)
        self.roadmap = Roadmap(reach.space, spacing, grid.angle)
        starts = shapely.get_coordinates(list(reach.gates.values()))
        self.gates = self.roadmap.add_points(starts).tolist()
        self.pieces = self._pieces(open_blocks)
        self.graph = self.roadmap.graph(self.roadmap.metres)
        anchors = self._anchors()
        self.distance = np.full(len(self.roadmap.points), np.inf)
        if len(anchors):
            found = dijkstra(self.graph, False, anchors, return_predecessors=True, min_only=True)
            self.distance, self.previous, self.anchor = found

    def _pieces(self, open_blocks: np.ndarray) -> np.ndarray:
        """Numbers the connected sets of nodes, but for scraps too small to hold an entity."""
        is_node = ndimage.minimum_filter(
            open_blocks, self.side, mode="constant", origin=-(self.side // 2)
        )
        pieces, _ = ndimage.label(is_node)
        sizes = np.bincount(pieces.ravel())
        sizes[0] = 0
        needs = [blocks_needed(e, self.grid.cell_size) for e in self.brief.entities if not e.fixed]
        return np.where(sizes[pieces] >= min([*needs, max(sizes.max(), 1)]), pieces, 0)

    @cached_property
    def _nearest_node(self) -> np.ndarray:
        x, y = self.grid.points_in_blocks(shapely.multipoints(self.roadmap.points)).T
        nodes = np.round(np.column_stack([y, x]) - self.side / 2).astype(int)
        return np.asarray(np.clip(nodes, 0, np.subtract(self.pieces.shape, 1)))

    def _centres(self, nodes: np.ndarray) -> np.ndarray:
        centres = shapely.multipoints(nodes[:, ::-1] + self.side / 2)
        return np.asarray(shapely.get_coordinates(self.grid.to_map(centres)))

    def _anchors(self) -> np.ndarray:
        points = np.flatnonzero(self.pieces[tuple(self._nearest_node.T)])
        if not len(points):
            return points
        centres = self._centres(self._nearest_node[points])
        return points[self.roadmap.sees(self.roadmap.points[points], centres)]

    def is_anchored(self, point: int) -> bool:
        return bool(np.isfinite(self.distance[point]))

    def nodes_of(self, points: list[int]) -> np.ndarray:
        return self._nearest_node[self.anchor[points]] if points else np.zeros((0, 2), int)

    def piece_of(self, point: int) -> int:
        return int(self._piece[point])

    @cached_property
    def _piece(self) -> np.ndarray:
        piece, known = np.zeros(len(self.distance), int), np.flatnonzero(np.isfinite(self.distance))
        piece[known] = self.pieces[tuple(self.nodes_of(list(known)).T)]
        return piece

    def passages(self) -> list[list[int]]:
        """The shortest way between each two pieces that have one."""
        ends = self._piece[self.roadmap.edges]
        between = np.flatnonzero(ends[:, 0] != ends[:, 1])
        edges = self.roadmap.edges[between]
        lengths = self.distance[edges].sum(axis=1) + self.roadmap.metres[between]
        shortest = {frozenset(ends[edge]): edge for edge in between[np.argsort(-lengths)]}
        return [list(self.roadmap.edges[edge]) for edge in shortest.values()]

    def bridges(self) -> list[list[int]]:
        """The way over each crossing, which stays open even where there is a way round."""
        routes = []
        for line in map(axis_of, self.brief.site.crossings):
            ends = shapely.get_coordinates(line)[[0, -1]]
            start, end = (int(np.hypot(*(self.roadmap.points - end).T).argmin()) for end in ends)
            limit = _BRIDGE_DETOUR * line.length + 4 * self.roadmap.spacing
            distance, previous = dijkstra(self.graph, False, start, True, limit=limit)
            if np.isfinite(distance[end]) and self.is_anchored(start):
                routes.append(route_to(previous, end))
        return routes

    def groups(self, links: list[list[int]]) -> np.ndarray:
        """For each piece, the number of the set of pieces that links join it to."""
        ends = self._piece[[end for route in links for end in (route[0], route[-1])]].reshape(-1, 2)
        graph = csr_array((np.ones(len(ends)), ends.T), shape=(self.pieces.max() + 1,) * 2)
        return np.asarray(connected_components(graph, directed=False)[1])

    def fixed_doors(self, is_served: np.ndarray) -> Iterator[int]:
        """A point to keep open at each fixed entity: by choice on a path, and in nobody's way."""
        entities, paths = self.brief.entities, shapely.union_all(self.brief.site.paths)
        starts = zip(entities, self.brief.start or [None] * len(entities), strict=True)
        wanted = shapely.union_all([start or e.zone for e, start in starts if not e.fixed])
        for landings in find_landings(self.roadmap, self.reach).values():
            cost = self.distance[landings.points] + landings.awkwardness
            cost[~is_served[self._piece[landings.points]]] = np.inf
            spots = shapely.points(self.roadmap.points[landings.points])
            cost += _BUILT_OVER * shapely.dwithin(wanted, spots, CLEAR_HALF * self.width)
            cost += np.nan_to_num(shapely.distance(paths, spots))
            if np.isfinite(cost).any():
                yield int(landings.points[cost.argmin()])

    def ground_of(self, route: list[int]) -> BaseGeometry:
        """What a route needs, with the nodes at its ends and the ways to them."""
        before, after = (route_to(self.previous, route[end]) for end in (0, -1))
        points = [*before, *route, *after[::-1]]
        nodes = self.nodes_of([route[0], route[-1]])
        first, last = self._centres(nodes)
        line = shapely.LineString([first, *self.roadmap.points[points], last])
        corners = np.hstack([nodes[:, ::-1], nodes[:, ::-1] + self.side])
        squares = map(self.grid.to_map, shapely.box(*corners.T))
        return shapely.union_all([line.buffer(self.width / 2), *squares])
