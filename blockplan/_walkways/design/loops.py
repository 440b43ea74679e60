"""Adds the links that pay, and drops those that do not, that few use or that leave a sliver."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from blockplan._model.graph import Graph
from blockplan._visitors.traffic import Traffic
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design.dense import Dense
from blockplan._walkways.design.merit import Merit

_MOST_LINKS = 40
_GAIN = 1e-3  # metres of the mean walk, that a link must gain at least
_WELL_USED = 0.08  # the share of walks from which a link is sure to stay
_LINKS_WEIGHED = 600  # of the possible ones, each time
_LINKS_TRIED = 4  # of the best of those, before the network counts as finished
_SHORT_CUT = 1.5  # a link that goes round nothing must be so many times shorter than the way now
# A stretch of a loop is idle below this share of all walks or, in a park of very many entities,
# below the second share of what one of them draws.
_IDLE, _IDLE_OF_A_DOOR = 0.011, 0.5
_SLIVER = 2.5  # an empty loop needs room for a circle of this radius, in walkway widths


def drop_links(concourse: Concourse, merit: Merit, graph: Graph) -> Graph:
    """Drops each link that costs more than it saves, trying the least used first."""
    kept, flows = np.ones(len(graph.edges), bool), merit.flows(graph)
    walking, dead_ends = merit.of_walking(graph, kept), merit.of_dead_ends(graph, kept)
    slivers, on_loops = _round_slivers(concourse, graph, kept), _on_loops(graph, kept)
    for edge in np.argsort(flows, kind="stable"):
        if not on_loops[edge] or (flows[edge] > _WELL_USED and not slivers[edge]):
            continue
        rest = graph.without_stubs(kept & (np.arange(len(kept)) != edge))
        then = merit.of_walking(graph, rest)
        if np.isfinite(then) and (slivers[edge] or then < walking):
            ends_then = merit.of_dead_ends(graph, rest)
            if slivers[edge] or then + ends_then < walking + dead_ends:
                kept, walking, dead_ends, on_loops = rest, then, ends_then, _on_loops(graph, rest)
                slivers = _round_slivers(concourse, graph, kept) if slivers.any() else slivers
    return graph if kept.all() else graph.redrawn(graph.lines[kept])


def open_idle_loops(concourse: Concourse, graph: Graph) -> Graph:
    """A spur is better than a loop that almost nobody walks, whatever it does for dead ends."""
    while not concourse.reach.is_paved:
        flows = Traffic(concourse.brief, graph).footfall.flows
        idle = np.flatnonzero(_on_loops(graph) & (flows < _idle(concourse)))
        if not len(idle):
            break
        graph = graph.redrawn(np.delete(graph.lines, idle[flows[idle].argmin()]))
    return graph


def _idle(concourse: Concourse) -> float:
    return min(_IDLE, _IDLE_OF_A_DOOR / len(concourse.landings))


def _on_loops(graph: Graph, kept: np.ndarray | slice = slice(None)) -> np.ndarray:
    return graph.edges_on(shapely.boundary(graph.faces(kept))) & ~graph.is_old


def _round_slivers(concourse: Concourse, graph: Graph, kept: np.ndarray) -> np.ndarray:
    """The edges round a strip of ground too thin to be worth having between two walkways."""
    faces = graph.faces(kept)
    is_thin = shapely.is_empty(shapely.buffer(faces, -_SLIVER * concourse.width, quad_segs=2))
    faces = faces[is_thin | concourse.reach.is_paved]
    return graph.edges_on(faces[shapely.covers(concourse.reach.ground, faces)])


def add_links(concourse: Concourse, merit: Merit, graph: Graph) -> Graph:
    crossings = _Crossings(concourse.landmarks)
    for _ in range(_MOST_LINKS):
        cost, linked = merit.of(graph), _with_best_links(concourse, merit, graph, crossings)
        trials = (open_idle_loops(concourse, graph.redrawn(lines)) for lines in linked)
        if (better := next((one for one in trials if merit.of(one) < cost - _GAIN), None)) is None:
            break
        graph = better
    return graph


def _with_best_links(
    concourse: Concourse, merit: Merit, graph: Graph, crossings: "_Crossings"
) -> Iterator[list[shapely.LineString]]:
    """The lines with one more, the most promising first. Each point of the ground belongs to the
    nearest point of the network, and a link may cross wherever two such shares meet."""
    roadmap, stops = concourse.roadmap, [*graph.gate_places, *graph.door_places.values()]
    dense = Dense(graph.lines, roadmap.spacing, stops)
    spread = roadmap.spread_from(dense.points)
    steps = np.flatnonzero((spread.source[roadmap.edges] >= 0).all(axis=1))
    spans = spread.metres[roadmap.edges[steps]].sum(axis=1) + roadmap.metres[steps]
    steps, spans = steps[np.argsort(spans)], np.sort(spans)
    meeting, ends = roadmap.edges[steps], spread.source[roadmap.edges[steps]]
    metres = dijkstra(dense.matrix, False)
    _, tree, _ = dijkstra(dense.matrix, False, dense.stops[: len(graph.gates)], True, min_only=True)
    around = crossings.of_steps(*spread.points[meeting.T])
    around ^= np.bitwise_xor.reduce(crossings.of_tree(spread.points, spread.previous)[meeting], 1)
    around ^= np.bitwise_xor.reduce(crossings.of_tree(dense.points, tree)[ends], axis=1)
    long_way = metres[tuple(ends.T)]
    is_fair = (around != 0) | (long_way > _SHORT_CUT * spans + 2 * _SLIVER * concourse.width)
    chosen = np.flatnonzero(is_fair & np.isfinite(long_way))
    chosen = chosen[np.sort(np.unique(np.sort(ends[chosen], axis=1), axis=0, return_index=True)[1])]
    chosen = chosen[:: len(chosen) // _LINKS_WEIGHED + 1]
    (a, b), spans, doors = ends[chosen].T, spans[chosen], dense.stops[len(graph.gates) :]
    saved, use = _walking_saved(merit, metres, dense.stops, doors, a, b, spans)
    gains = saved - merit.paving * spans
    depths = graph.depths(concourse.landmarks)[graph.doors]
    from_loop = (metres[a][:, doors] + metres[b][:, doors] - long_way[chosen, None]) / 2
    mended = merit.of_depths(depths) - merit.of_depths(np.minimum(depths, from_loop))
    gains += mended.sum(axis=1) * (around[chosen] != 0)
    gains[(use < _idle(concourse)) & (not concourse.reach.is_paved)] = 0
    for _ in range(_LINKS_TRIED):
        if gains.max(initial=0) <= 0:
            return
        best = gains.argmax()
        start, end = meeting[chosen[best]]
        way = np.concatenate([spread.way_to(start), spread.way_to(end)[::-1]])
        yield [*dense.lines, shapely.LineString(way)]
        gains[around[chosen] == around[chosen[best]]] = 0  # the next goes round something else


def _walking_saved(
    merit: Merit,
    metres: np.ndarray,
    stops: np.ndarray,
    doors: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    spans: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each link from `a` to `b`: metres off the mean walk, and the share of walks it takes."""
    metres, saved, use = np.minimum(metres, 1e9), np.zeros(len(a)), np.zeros(len(a))
    onward = [metres[end][:, doors] + spans[:, None] for end in (b, a)]
    for origin, trips in zip(stops[merit.origins], merit.trips, strict=True):
        ways = [metres[origin, end, None] + rest for end, rest in zip((a, b), onward, strict=True)]
        shorter = np.maximum(metres[origin, doors] - np.minimum(*ways), 0)
        saved, use = saved + shorter @ trips, use + (shorter > 0) @ trips
    return saved, use


class _Crossings:
    """Tells whether a closed way goes round a landmark: it then crosses the ray that runs north
    from it an odd number of times. Each ray has a random key, and a way the XOR of those crossed.
    """

    def __init__(self, landmarks: np.ndarray) -> None:
        self._x, self._y = shapely.get_coordinates(landmarks).T
        self._keys = np.random.default_rng(0).integers(1, 2**62, len(self._x))

    def of_steps(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        step, ray = np.nonzero((starts[:, :1] < self._x) != (ends[:, :1] < self._x))
        (x, y), (across, up) = starts[step].T, (ends - starts)[step].T
        is_north = y + up * (self._x[ray] - x) / across > self._y[ray]
        keys = np.zeros(len(starts), np.int64)
        np.bitwise_xor.at(keys, step[is_north], self._keys[ray[is_north]])
        return keys

    def of_tree(self, points: np.ndarray, previous: np.ndarray) -> np.ndarray:
        """For the way from each point to its root."""
        parent = np.where(previous < 0, np.arange(len(points)), previous)
        keys = self.of_steps(points, points[parent])
        while (parent != parent[parent]).any():
            keys, parent = keys ^ keys[parent], parent[parent]
        return keys
