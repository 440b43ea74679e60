"""The walk that visits entities in their order."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from blockplan._model.graph import Graph, route_to


def route_through(graph: Graph, stops: list[int]) -> shapely.LineString | None:
    """From the nearest gate, and back to one. None if no way joins the stops."""
    door = dict(zip(graph.door_places, graph.doors.tolist(), strict=True))
    if len(stops) < 2 or not set(stops) <= set(door):
        return None
    nodes = [door[stop] for stop in stops]
    metres, previous = dijkstra(graph.matrix(), False, nodes, return_predecessors=True)
    if not np.isfinite(metres[0, nodes]).all():
        return None
    first, last = (graph.gates[metres[end, graph.gates].argmin()] for end in (0, -1))
    walk = route_to(previous[0], first)[::-1]
    for tree, end in zip(previous, [*nodes[1:], last], strict=True):
        walk += route_to(tree, end)[1:]
    lines = {(a, b): line for (a, b), line in zip(graph.edges.tolist(), graph.lines, strict=True)}
    steps = [lines.get((a, b)) or lines[b, a].reverse() for a, b in pairwise(walk)]
    return shapely.remove_repeated_points(shapely.LineString(shapely.get_coordinates(steps)))
