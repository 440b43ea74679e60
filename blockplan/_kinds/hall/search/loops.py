"""The stretches of aisle between crossings, as a graph, and those that lie on loops."""

from collections import Counter
from itertools import compress, pairwise

import numpy as np

from blockplan._kinds.hall.floor import Floor
from blockplan._kinds.hall.problem import Lines

Node = tuple[int, int]  # which aisle across x, and which across y; -1 and the count are the walls
Edge = tuple[Node, Node]


def stretches(floor: Floor, lines: Lines) -> tuple[list[Edge], np.ndarray]:
    """From each crossing to the next or to the wall, and the rectangles with their crossings."""
    x, y = (
        [(edges[0],) * 2, *aisles.tolist(), (edges[-1],) * 2]
        for aisles, edges in zip(lines.aisles, floor.extent(), strict=True)
    )
    edges = [((a, j), (b, j)) for j in range(1, len(y) - 1) for a, b in pairwise(range(len(x)))]
    edges += [((i, a), (i, b)) for i in range(1, len(x) - 1) for a, b in pairwise(range(len(y)))]
    at = np.reshape([(x[a[0]][0], y[a[1]][0], x[b[0]][1], y[b[1]][1]) for a, b in edges], (-1, 4))
    is_on_floor = floor.cover(at) > 0
    return [edge for edge, is_on in zip(edges, is_on_floor, strict=True) if is_on], at[is_on_floor]


def on_loops(edges: list[Edge], is_whole: np.ndarray) -> np.ndarray:
    """The mask of the whole ones that are left when all dead ends are taken away."""
    is_kept = is_whole.copy()
    while (is_stub := stubs(list(compress(edges, is_kept)))).any():
        is_kept[np.flatnonzero(is_kept)] = ~is_stub
    return is_kept


def stubs(edges: list[Edge]) -> np.ndarray:
    """The mask of those from whose end no other leads on."""
    degree = Counter(node for edge in edges for node in edge)
    return np.array([min(degree[node] for node in edge) == 1 for edge in edges], bool)
