"""From bays to the aisles that really run: round loops, to the doors, and past what is in the
way."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Bays, Hall, Problem

Node = tuple[int, int]  # which aisle across x, and which across y; -1 and the count are the walls
Rectangle = tuple[float, float, float, float]
_LARGE = 0.35  # of the usual cell's area: a stand above this is sure of a place of its own


class Aisles(NamedTuple):
    rectangles: np.ndarray
    dead_ends: float  # their length
    interruptions: int
    narrowed: int = 0  # of those that were drawn


def lay_aisles(problem: Problem, hall: Hall, bays: Bays) -> Aisles | None:
    """None if some door leads to no aisle."""
    rng = np.random.default_rng(bays.seed)
    segments = _segments(hall, bays)
    for edge in _under_large_stands(problem, hall, bays, rng):
        segments.pop(edge, None)
    loops = _on_loops({edge for edge, where in segments.items() if hall.outline.holds(where)})
    stubs = [where for edge, where in segments.items() if edge not in loops and bays.has_dead_ends]
    main = np.array([*(segments[edge] for edge in sorted(loops)), *stubs]).reshape(-1, 4)
    if (passages := door_passages(hall, main)) is None:
        return None
    detours = _detours(hall, np.concatenate([main, passages]))
    rings = hall.standing + hall.aisle * np.array([-1, -1, 1, 1])
    dead_ends = sum(_length(stub) for stub in stubs if not _has_door(hall, stub))
    return Aisles(
        np.concatenate([main, passages, detours, rings, *_ways_to(hall, rings, main)]),
        dead_ends,
        len(detours),
    )


def as_drawn(hall: Hall, rng: np.random.Generator) -> Aisles:
    """The aisles of a start. Some may be narrowed to the least width, to make room."""
    aisles, chance = hall.drawn_aisles.copy(), rng.choice([0, 0, 0.2, 0.5, 1])
    for aisle in aisles:
        axis = int(aisle[3] - aisle[1] < aisle[2] - aisle[0])  # the one that it is narrow on
        width = aisle[axis + 2] - aisle[axis]
        if width > hall.aisle and (rng.random() < chance or width > 3 * hall.aisle):
            shift = np.eye(4)[axis::2] * [[-hall.metre], [hall.metre]]
            low, high = (not hall.outline.holds(aisle + step) for step in shift)
            # Along a wall, it is the wall's side that is given up.
            aisle[axis] += (width - hall.aisle) * (low if low != high else rng.choice([0, 0.5, 1]))
            aisle[axis + 2] = aisle[axis] + hall.aisle
    passages = door_passages(hall, aisles)
    parts = [aisles, _fronts(hall, aisles), *([] if passages is None else [passages])]
    return Aisles(
        np.concatenate(parts), 0.0, 0, int((aisles != hall.drawn_aisles).any(axis=1).sum())
    )


def _fronts(hall: Hall, aisles: np.ndarray) -> np.ndarray:
    """The ways to fixed entities run on to the aisles as they now are."""
    fronts = hall.drawn_fronts
    middles = (fronts[:, :2] + fronts[:, 2:]) / 2
    ways = [_passage(hall, x, y, hall.aisle, aisles) for x, y in middles]
    return np.concatenate([fronts, np.array([way for way in ways if way]).reshape(-1, 4)])


def _segments(hall: Hall, bays: Bays) -> dict[tuple[Node, Node], Rectangle]:
    """Each stretch of aisle from one crossing to the next, or to the wall, both crossings
    included."""
    floor = hall.outline
    x, y = (
        {-1: (lines[0],) * 2, **dict(enumerate(aisles)), len(aisles): (lines[-1],) * 2}
        for aisles, lines in zip(bays.aisles, (floor.xs, floor.ys), strict=True)
    )
    edges = [((a, j), (b, j)) for j in range(len(y) - 2) for a, b in pairwise(x)]
    edges += [((i, a), (i, b)) for i in range(len(x) - 2) for a, b in pairwise(y)]
    found = {(a, b): (x[a[0]][0], y[a[1]][0], x[b[0]][1], y[b[1]][1]) for a, b in edges}
    return {
        edge: where for edge, where in found.items() if floor.is_open[floor.window(where)].any()
    }


def _under_large_stands(
    problem: Problem, hall: Hall, bays: Bays, rng: np.random.Generator
) -> list[tuple[Node, Node]]:
    """A stand that no cell holds gets several, and the aisles between those are left out."""
    x, y = bays.aisles
    if min(len(x), len(y)) < 2:
        return []
    usual = np.median(x[1:, 0] - x[:-1, 1]) * np.median(y[1:, 0] - y[:-1, 1])
    sizes = [e.size for e in problem.movable if e.size and e.area > _LARGE * usual]
    is_taken, covered = np.zeros((len(x) - 1, len(y) - 1), bool), []
    for size in sizes:
        options = []
        for (long, short), i, j in product(
            (size, size[::-1]), range(len(x) - 1), range(len(y) - 1)
        ):
            k = max(i + 1, x[:, 0].searchsorted(x[i, 1] + long - 1e-6))
            m = max(j + 1, y[:, 0].searchsorted(y[j, 1] + short - 1e-6))
            if k < len(x) and m < len(y) and not is_taken[i:k, j:m].any():
                where = x[i, 1], y[j, 1], x[k, 0], y[m, 0]
                area = (where[2] - where[0]) * (where[3] - where[1])
                options.append((area * (k - i) * (m - j) * rng.uniform(1, 1.2), i, j, k, m, where))
        for _, i, j, k, m, where in sorted(options):
            if hall.buildable.holds(where):
                is_taken[i:k, j:m] = True
                covered += [((a, b), (a + 1, b)) for a in range(i, k) for b in range(j + 1, m)]
                covered += [((a, b), (a, b + 1)) for a in range(i + 1, k) for b in range(j, m)]
                break
    return covered


def _on_loops(edges: set[tuple[Node, Node]]) -> set[tuple[Node, Node]]:
    while True:
        degree = Counter(node for edge in edges for node in edge)
        kept = {edge for edge in edges if min(degree[node] for node in edge) > 1}
        if len(kept) == len(edges):
            return kept
        edges = kept


def door_passages(hall: Hall, aisles: np.ndarray) -> np.ndarray | None:
    passages = [_passage(hall, x, y, width, aisles) for x, y, width in hall.doors]
    return np.array(passages).reshape(-1, 4) if all(passages) else None


def _passage(hall: Hall, x: float, y: float, width: float, aisles: np.ndarray) -> Rectangle | None:
    """The shortest straight way from a square of floor to an aisle, by choice away from a wall."""
    half, shortest, best = hall.aisle / 2, np.inf, None
    square = np.array([x - half, y - half, x + half, y + half])
    for axis, end in product((0, 1), (0, 2)):
        other, sign = 1 - axis, end - 1
        is_abreast = (aisles[:, other] <= square[other] + 1e-6) & (
            aisles[:, other + 2] >= square[other + 2] - 1e-6
        )
        gaps = sign * (aisles[is_abreast, axis + end] - square[axis + end])
        if not len(gaps := gaps[gaps > -1e-6 - half]):
            continue
        way, behind = square.copy(), square.copy()
        way[axis + end] += sign * max(gaps.min(), 0)
        behind[axis + 2 - end] -= sign * half
        length = gaps.min() * (3 if hall.outline.holds(behind) else 1)
        if length < shortest and hall.walkable.holds(way):
            way[[other, other + 2]] += np.array([-1, 1]) * max(0, width / 2 - half)
            way[axis + 2 - end] -= sign * 0.1 * half  # up to the wall, however that is drawn
            shortest, best = length, tuple(way)
    return best


def _ways_to(hall: Hall, rings: np.ndarray, main: np.ndarray) -> list[np.ndarray]:
    """From the way round each fixed entity to an aisle, unless one already crosses it."""
    ways, half = [], hall.aisle / 2
    for ring in rings:
        shared = np.minimum(main[:, 2:], ring[2:]) - np.maximum(main[:, :2], ring[:2])
        if not (shared >= hall.aisle - 1e-6).all(axis=1).any():
            corners = product(ring[[0, 2]] + [half, -half], ring[[1, 3]] + [half, -half])
            found = filter(None, (_passage(hall, x, y, hall.aisle, main) for x, y in corners))
            ways += [np.array([way]) for way in sorted(found, key=_length)[:2]]
    return ways


def _detours(hall: Hall, aisles: np.ndarray) -> np.ndarray:
    """Room to walk round each obstacle that leaves an aisle too narrow."""
    found = []
    for obstacle in hall.obstacles:
        shared = np.minimum(aisles[:, 2:], obstacle[2:]) - np.maximum(aisles[:, :2], obstacle[:2])
        for aisle in aisles[(shared > 1e-6).all(axis=1)]:
            axis = int(aisle[3] - aisle[1] < aisle[2] - aisle[0])
            sides = obstacle[axis] - aisle[axis], aisle[axis + 2] - obstacle[axis + 2]
            if max(sides) < hall.aisle - 1e-6:
                ring = obstacle + hall.aisle * np.array([-1, -1, 1, 1])
                end = axis + (2 if sides[0] > sides[1] else 0)  # the side that is not needed
                one_way = ring.copy()
                one_way[end] = obstacle[end]
                is_small = (obstacle[2:] - obstacle[:2]).max() < hall.aisle
                found.append(one_way if is_small and hall.outline.holds(one_way) else ring)
    return np.unique(np.array(found).reshape(-1, 4), axis=0)


def _length(rectangle: Rectangle) -> float:
    return max(rectangle[2] - rectangle[0], rectangle[3] - rectangle[1])


def _has_door(hall: Hall, rectangle: Rectangle) -> bool:
    doors = hall.doors[:, :2]
    return bool(((doors >= rectangle[:2]) & (doors <= rectangle[2:])).all(axis=1).any())
