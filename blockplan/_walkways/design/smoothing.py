"""Lets the centre lines settle like stiff bands under tension.

A busier line pulls harder, so main streets come out straight and lesser ones meet them at clear
angles. Stiffness rounds each bend, and walls and shores push a line out to half its width.
"""

from itertools import combinations

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import splu

from blockplan._model.graph import Graph, place_of
from blockplan._model.tolerances import PAVED_HALF
from blockplan._visitors.traffic import WIDEST, Traffic
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.sections import normals, sideways

_ROUNDS, _STEPS = 2, 10
_STIFFNESS = 2.5  # the length over which a bend is spread, in the line's widths
_INERTIA, _CONTACT = 0.03, 6.0  # against a tension of 1
_LONGEST_MOVE, _SHORTEST = 0.6, 0.3  # in spacings: of a point in one step, and of a spring
_ONWARD = -0.3  # the cosine between two edges from a node, below which they may be one street
_VERGE = 0.25  # kept beside a walkway where there is room, in least widths


def smoothed(concourse: Concourse, merit: Merit, graph: Graph) -> Graph:
    """Doors in mid-street go with the street, so they must be placed again afterwards."""
    homes = graph.points[graph.doors]
    for _ in range(_ROUNDS):
        if graph.is_old.all() and concourse.paved_areas.is_empty:
            break
        bands = _Bands(concourse, merit, graph, homes)
        for _ in range(_STEPS):
            bands.step()
        graph = bands.graph()
    return graph


def continuations(graph: Graph, weights: np.ndarray, reach: float) -> list[tuple[int, int, int]]:
    """(node, edge, edge) for the edges that read as one street through each node."""
    leaving: dict[int, list[tuple[int, np.ndarray]]] = {}
    for end, metres in enumerate([reach, -reach]):
        ahead = shapely.get_coordinates(shapely.line_interpolate_point(graph.lines, metres))
        headings = normals(ahead - graph.points[graph.edges[:, end]])
        for edge, node in enumerate(graph.edges[:, end].tolist()):
            leaving.setdefault(node, []).append((edge, headings[edge]))
    found = []
    for node, edges in leaving.items():
        pairs = [
            (min(weights[a], weights[b]) * (1 - one @ other) ** 2, a, b)
            for (a, one), (b, other) in combinations(edges, 2)
            if len(edges) == 2 or one @ other < _ONWARD
        ]
        used: set[int] = set()
        for _, a, b in sorted(pairs, reverse=True):
            if used.isdisjoint((a, b)):
                used |= {a, b}
                found.append((node, a, b))
    return found


def _along(line: shapely.LineString, shares: np.ndarray) -> np.ndarray:
    return shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))


class _Bands:
    def __init__(self, concourse: Concourse, merit: Merit, graph: Graph, homes: np.ndarray) -> None:
        self._concourse, self._graph, self._homes = concourse, graph, homes
        self._spacing = max(concourse.width, concourse.roadmap.spacing / 2)
        traffic = Traffic(concourse.brief, graph)
        self._tension = 1 + traffic.footfall.flows / (4 * merit.paving)
        self._door_tension = 1 + merit.use / (4 * merit.paving)  # that of a spur to the door
        is_paved = concourse.reach.is_paved  # then a line keeps to the middle of its paving
        widths = np.full(len(graph.edges), WIDEST / 2) if is_paved else traffic.widths
        is_rigid = graph.is_old & ~shapely.intersects(concourse.paved_areas, graph.lines)
        self._thread(is_rigid)
        self._is_pinned = np.ones(len(self.points), bool)
        self._is_pinned[self._steps] = False
        self._is_pinned[self._steps[is_rigid[self._band]]] = True
        self._is_pinned[[*graph.gates, *np.flatnonzero(graph.degrees() == 1)]] = True
        self._is_kept_paved = shapely.covers(concourse.paved_areas, self._lines(self.points))
        self._triples, self._bend_band = self._bends(traffic.widths)
        self._stiffness = self._tension * (_STIFFNESS * traffic.widths / self._spacing) ** 2
        self._half = widths[self._bend_band] / 2 + _VERGE * concourse.width

    def _thread(self, is_rigid: np.ndarray) -> None:
        """Puts points along each edge, evenly unless that would cut a corner."""
        graph, points, self._chains = self._graph, [self._graph.points], []
        count = len(graph.points)
        for line, (start, end), rigid in zip(graph.lines, graph.edges, is_rigid, strict=True):
            shares = np.linspace(0, 1, max(1, round(line.length / self._spacing)) + 1)
            own = _along(line, shares)
            if rigid:
                own = shapely.get_coordinates(line)
            elif not (is_clear := self._concourse.roadmap.sees(own[:-1], own[1:])).all():
                corners = shapely.points(shapely.get_coordinates(line)[1:-1])
                at = shapely.line_locate_point(line, corners, normalized=True)
                cut_off = at[~is_clear[np.clip(np.searchsorted(shares, at) - 1, 0, None)]]
                shares = np.union1d(shares, cut_off)
                own = _along(line, shares)
            points.append(own[1:-1])
            self._chains.append(np.array([start, *range(count, count + len(own) - 2), end]))
            count += len(own) - 2
        self.points = np.concatenate(points)
        self._steps = np.concatenate([np.column_stack([c[:-1], c[1:]]) for c in self._chains])
        self._band = np.repeat(np.arange(len(self._chains)), [len(c) - 1 for c in self._chains])

    def _bends(self, widths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each three points in a row, and the band that they are on."""
        triples = [np.column_stack([c[:-2], c[1:-1], c[2:]]) for c in self._chains]
        bands = [np.full(len(each), band) for band, each in enumerate(triples)]
        for node, *pair in continuations(self._graph, self._tension, 2 * self._spacing):
            chains = [self._chains[band] for band in pair]
            before, after = (chain[1] if chain[0] == node else chain[-2] for chain in chains)
            triples.append(np.array([[before, node, after]]))
            bands.append(np.array([max(pair, key=widths.__getitem__)]))
        return np.concatenate(triples), np.concatenate(bands)

    def step(self) -> None:
        points, size = self.points, len(self.points)
        origin, free = points.mean(axis=0), np.flatnonzero(~self._is_pinned)
        if not len(free):
            return
        weights, targets = self._pulls()
        system = sparse.csc_array(self._elasticity() + sparse.diags_array(weights))
        held = (points - origin) * self._is_pinned[:, None]
        right = weights[:, None] * (targets - origin) - system @ held
        moves = np.zeros((size, 2))
        moves[free] = splu(system[free][:, free]).solve(right[free]) + origin - points[free]
        moves /= np.maximum(1, np.hypot(*moves.T) / (_LONGEST_MOVE * self._spacing))[:, None]
        self.points = points + self._allowed(moves)

    def _elasticity(self) -> sparse.csr_array:
        lengths = np.hypot(*np.diff(self.points[self._steps], axis=1)[:, 0].T)
        usual = np.bincount(self._band, lengths) / np.bincount(self._band) / self._spacing
        springs = (self._tension / np.maximum(usual, _SHORTEST))[self._band]
        stretch = self._differences(self._steps, np.sqrt(springs)[:, None] * [1, -1])
        legs = np.linalg.norm(np.diff(self.points[self._triples], axis=1), axis=2) / self._spacing
        first, second = (1 / np.maximum(legs, _SHORTEST)).T
        turning = np.column_stack([first, -first - second, second])
        stiffness = np.sqrt(self._stiffness[self._bend_band])
        bend = self._differences(self._triples, stiffness[:, None] * turning)
        return stretch.T @ stretch + bend.T @ bend

    def _differences(self, members: np.ndarray, factors: np.ndarray) -> sparse.csr_array:
        rows = np.repeat(np.arange(len(members)), members.shape[1])
        shape = (len(members), len(self.points))
        return sparse.csr_array((factors.ravel(), (rows, members.ravel())), shape=shape)

    def _pulls(self) -> tuple[np.ndarray, np.ndarray]:
        """How hard each point is drawn, and where: to its place, off a wall, or to its door."""
        points, (before, middle, after) = self.points, self._triples.T
        weights = np.zeros(len(points))
        np.maximum.at(weights, self._steps, _INERTIA * self._tension[self._band, None])
        weights = np.maximum(weights, _INERTIA)
        drawn = weights[:, None] * points
        across = normals(points[after] - points[before])
        reach = self._concourse.sections.reach(points[middle], across, 2 * self._half)
        aside = sideways(reach, self._half)
        is_touching = reach.min(axis=1) < 2 * PAVED_HALF * self._half
        contact = _CONTACT * self._tension[self._bend_band] * is_touching
        doors = self._graph.doors
        gaps = np.hypot(*(points[doors] - self._homes).T) / self._spacing
        pull = self._door_tension / np.maximum(gaps, 1.5)
        for members, weight, target in [
            (middle, contact, points[middle] + aside[:, None] * across),
            (doors, pull, self._homes),
        ]:
            np.add.at(weights, members, weight)
            np.add.at(drawn, members, weight[:, None] * target)
        return weights, drawn / weights[:, None]

    def _lines(self, points: np.ndarray, steps: np.ndarray | slice = slice(None)) -> np.ndarray:
        return np.asarray(shapely.linestrings(points[self._steps[steps]]))

    def _allowed(self, moves: np.ndarray) -> np.ndarray:
        """Moves that would take a step off the walkable ground are cut short, and then dropped."""
        changed, turn = np.hypot(*moves.T) > 0, 0
        while len(steps := np.flatnonzero(changed[self._steps].any(axis=1))):
            steps = steps[moves[self._steps[steps]].any(axis=(1, 2))]
            lines = self._lines(self.points + moves, steps)
            is_sound = shapely.contains_properly(self._concourse.roadmap.space, lines)
            is_on_paving = shapely.covers(self._concourse.paved_areas, lines)
            is_sound &= ~self._is_kept_paved[steps] | is_on_paving
            changed[:] = False
            changed[self._steps[steps[~is_sound]]] = True
            moves[changed] *= 0.3 if turn < 2 else 0
            turn += 1
        return moves

    def graph(self) -> Graph:
        old, points = self._graph, self.points
        doors = dict(zip(old.door_places, map(place_of, points[old.doors]), strict=True))
        lines = [shapely.LineString(points[chain]) for chain in self._chains]
        return Graph(lines, old.gate_places, doors, old.old_paths)
