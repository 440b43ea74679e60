"""The stretches of aisle between crossings, as a graph: its loops and its dead ends."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from blockplan._kinds.hall.floor import Floor
from blockplan._kinds.hall.problem import Lines
from blockplan._kinds.hall.rectangles import shared, sides
from blockplan._model.tolerances import HAIR

Node = tuple[int, int]  # which aisle across x, and which across y; -1 and the count are the walls
Edge = tuple[Node, Node]
_OUTSIDE: object = "outside"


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
    kept = {edge for edge, is_own in zip(edges, is_whole, strict=True) if is_own}
    while True:
        degree = Counter(node for edge in kept for node in edge)
        fewer = {edge for edge in kept if degree[edge[0]] > 1 and degree[edge[1]] > 1}
        if len(fewer) == len(kept):
            return np.array([edge in kept for edge in edges], bool)
        kept = fewer


def stubs(edges: list[Edge]) -> np.ndarray:
    """The mask of those from whose end no other leads on."""
    degree = Counter(node for edge in edges for node in edge)
    return np.array([min(degree[node] for node in edge) == 1 for edge in edges], bool)


def dead_ends(edges: list[Edge], rectangles: np.ndarray, passages: np.ndarray) -> list[float]:
    """The depth of each part that one blocked crossing would cut off from all these passages."""
    links, points = defaultdict[object, list[object]](list), dict[object, np.ndarray]()
    common = shared(rectangles, passages)
    meets = sides(common).min(axis=2) > -HAIR
    for number, (first, last) in enumerate(edges):
        corners = rectangles[number].reshape(2, 2)
        half = np.ptp(corners, axis=0).min() / 2
        points[first], points[last] = corners[0] + half, corners[1] - half
        middles = common[number, meets[number]].reshape(-1, 2, 2).mean(axis=1)
        doors = [(number, door, 0) for door in middles.sum(axis=1).argsort()]
        points.update((door, middles[door[1]]) for door in doors)
        for a, b in [*pairwise([first, *doors, last]), *((door, _OUTSIDE) for door in doors)]:
            links[a].append(b)
            links[b].append(a)
    return [
        float(np.abs([points[node] - points[cut] for node in part]).sum(axis=1).max())
        for cut, part in _hanging_parts(links)
    ]


def _hanging_parts(links: dict[object, list[object]]) -> list[tuple[object, list[object]]]:
    """Each outermost cut node, with the nodes behind it, by Hopcroft and Tarjan's search."""
    order, rank, low = [_OUTSIDE], {_OUTSIDE: 0}, {_OUTSIDE: 0}
    stack, found = [(_OUTSIDE, iter(links[_OUTSIDE]))], list[tuple[object, int, int]]()
    while stack:
        node, rest = stack[-1]
        if (other := next(rest, None)) is None:
            stack.pop()
            if len(stack) > 1:
                parent = stack[-1][0]
                low[parent] = min(low[parent], low[node])
                if low[node] >= rank[parent]:
                    found = [part for part in found if part[1] < rank[node]]
                    found.append((parent, rank[node], len(order)))
        elif other in rank:
            low[node] = min(low[node], rank[other])
        else:
            rank[other] = low[other] = len(order)
            order.append(other)
            stack.append((other, iter(links[other])))
    return [(cut, order[first:stop]) for cut, first, stop in found]
