"""The parts of a hall that one blocked crossing would cut off from every door."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from blockplan._kinds.hall.aisles import longest_of
from blockplan._kinds.hall.problem import NARROWEST
from blockplan._kinds.hall.rectangles import grown, shared, sides

Links = dict[object, list[object]]
_ONE_CROSSING = 1.4  # aisle widths
_OUTSIDE: object = "outside"
_STUB = 1.5  # aisle widths by which an aisle runs on past its last crossing, to count as a stub


def dead_ends(aisles: np.ndarray, doors: np.ndarray, width: float) -> tuple[list[float], int]:
    """The depth of each such part, and the number of stubs. `doors` are points in the aisles."""
    aisles = longest_of(aisles)
    common = shared(aisles, aisles)
    meets = (sides(common).min(axis=2) >= NARROWEST * width / 2) & ~np.eye(len(aisles), dtype=bool)
    # A door may be in a recess that is too short to count as an aisle, and then joins the nearest.
    away = np.maximum(-sides(shared(aisles, np.tile(doors, 2))), 0).sum(axis=2)
    has_door = away <= away.min(axis=0)
    middles, ends = (common[..., :2] + common[..., 2:]) / 2, grown(aisles, -width / 2)
    links, points, stubs = defaultdict[object, list[object]](list), dict[object, np.ndarray](), 0
    for own, axis in enumerate(sides(aisles).argmax(axis=1)):
        stops: dict[object, np.ndarray] = {
            frozenset([own, other]): middles[own, other] for other in np.flatnonzero(meets[own])
        }
        for door in np.flatnonzero(has_door[own]).tolist():
            stops[door] = doors[door]
            links[door].append(_OUTSIDE)
            links[_OUTSIDE].append(door)
        along = sorted(stops, key=lambda stop: stops[stop][axis])
        for side in (0, -1) if along else ():
            end = stops[along[side]].copy()
            end[axis] = ends[own, axis::2][side]
            if np.abs(end - stops[along[side]]).sum() > _STUB * width:
                stops[own, side], stubs = end, stubs + 1
                along.insert(len(along) if side else 0, (own, side))
        points |= stops
        for a, b in pairwise(along):
            links[a].append(b)
            links[b].append(a)
    depths = [
        float(np.abs([points[node] - points[cut] for node in part]).sum(axis=1).max())
        for cut, part in _hanging_parts(_merged(links, points, _ONE_CROSSING * width))
    ]
    return depths, stubs


def _merged(links: Links, points: dict[object, np.ndarray], reach: float) -> Links:
    """Crossings that are so close together are blocked together, and become one."""
    nodes, merged = list(points), defaultdict[object, list[object]](list)
    same: dict[object, object] = {_OUTSIDE: _OUTSIDE}
    places = np.reshape(list(points.values()), (-1, 2))
    for node, near in zip(
        nodes, KDTree(places).query_ball_point(places, reach, np.inf), strict=True
    ):
        same[node] = same.get(nodes[min(near)], node)
    for node, others in links.items():
        merged[same[node]] += [same[other] for other in others if same[other] != same[node]]
    return merged


def _hanging_parts(links: Links) -> list[tuple[object, list[object]]]:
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
