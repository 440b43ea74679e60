"""From bays to the aisles that really run: round loops, to the doors, and past obstacles."""

from collections import Counter
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.problem import NARROWEST, Bays, Hall
from blockplan._kinds.hall.rectangles import NONE, grown, shared, sides
from blockplan._kinds.hall.search.passages import from_doors, joined
from blockplan._model.problem import Problem
from blockplan._model.tolerances import HAIR

Node = tuple[int, int]  # which aisle across x, and which across y; -1 and the count are the walls
Rectangle = tuple[float, float, float, float]
_LARGE = 0.35  # of the usual cell's area: a stand above this is sure of a place of its own
_NARROWING = (0, 0, 0.2, 0.5, 1)  # chances that a start's aisle is narrowed, one drawn for each try
_OPEN_AREA = 3  # aisle widths: a start's aisle that is wider is spare floor, and always narrowed


class Aisles(NamedTuple):
    kept_clear: np.ndarray  # rectangles
    reached: np.ndarray  # the rectangles of those that a walker can get to
    interruptions: int  # obstacles that an aisle has to bend round
    unserved: int  # fixed entities that no aisle reaches
    dead_ends: float = 0.0  # their length
    narrowed: int = 0  # of those that were drawn


def lay_aisles(problem: Problem, hall: Hall, bays: Bays) -> Aisles:
    """Aisles that lead only to a wall are left out, unless the bays or some door need them."""
    segments = _segments(hall, bays)
    for edge in _under_large_stands(problem, hall, bays, np.random.default_rng(bays.seed)):
        segments.pop(edge, None)
    loops = _on_loops({edge for edge, where in segments.items() if hall.outline.holds(where)})
    main = np.array([segments[edge] for edge in sorted(loops)]).reshape(-1, 4)
    stubs = np.reshape([where for edge, where in segments.items() if edge not in loops], (-1, 4))
    if not bays.has_dead_ends and all(way is not None for way in from_doors(hall, main)):
        stubs = NONE
    has_door = (sides(shared(stubs, np.tile(hall.doors[:, :2], 2))).min(axis=2) >= 0).any(axis=1)
    dead_ends = sides(stubs[~has_door]).max(axis=1).sum()
    main = np.concatenate([main, stubs])
    if bays.is_tight:
        return _completed(hall, main, _fronts(hall, main), NONE)._replace(dead_ends=dead_ends)
    rings = grown(hall.standing, hall.aisle)
    return _completed(hall, main, rings, hall.obstacles)._replace(dead_ends=dead_ends)


def as_drawn(hall: Hall, rng: np.random.Generator) -> Aisles:
    """The aisles of a start. Some may be narrowed to the least width, to make room."""
    aisles, chance = hall.drawn_aisles.copy(), rng.choice(_NARROWING)
    for aisle in aisles:
        axis, width = int(sides(aisle).argmin()), sides(aisle).min()
        if width > hall.aisle and (rng.random() < chance or width > _OPEN_AREA * hall.aisle):
            shift = np.eye(4)[axis::2] * [[-hall.metre], [hall.metre]]
            low, high = (not hall.outline.holds(aisle + step) for step in shift)
            # Along a wall, it is the wall's side that is given up.
            aisle[axis] += (width - hall.aisle) * (low if low != high else rng.choice([0, 0.5, 1]))
            aisle[axis + 2] = aisle[axis] + hall.aisle
    narrowed = int((aisles != hall.drawn_aisles).any(axis=1).sum())
    return _completed(hall, aisles, hall.drawn_fronts, hall.obstacles)._replace(narrowed=narrowed)


def _completed(hall: Hall, main: np.ndarray, fronts: np.ndarray, obstacles: np.ndarray) -> Aisles:
    """With `fronts` kept clear at the fixed entities, and ways round these obstacles."""
    passages = (way for way in from_doors(hall, main) if way is not None)
    planned = np.concatenate([main, *passages])
    detours = _detours(hall, planned, obstacles)
    kept_clear, reached = joined(hall, np.concatenate([planned, hall.doorways, detours, fronts]))
    contact = sides(shared(hall.standing, reached))
    is_served = (contact.min(axis=2) > (NARROWEST - 1) * hall.aisle) & (contact.max(axis=2) > HAIR)
    return Aisles(kept_clear, reached, len(detours), int((~is_served.any(axis=1)).sum()))


def _fronts(hall: Hall, aisles: np.ndarray) -> np.ndarray:
    """For each fixed entity, the square of floor against it that is nearest to an aisle."""
    found = [NONE]
    for entity in hall.standing if len(aisles) else ():
        middle, out = entity.reshape(2, 2).mean(axis=0), (sides(entity) + hall.aisle) / 2
        along = np.maximum(sides(entity) - hall.aisle, 0) / 2
        steps = [(side * out[0], n * along[1]) for side in (-1, 1) for n in (0, -1, 1)]
        steps += [(n * along[0], side * out[1]) for side in (-1, 1) for n in (0, -1, 1)]
        squares = grown(np.tile(middle + steps, 2), hall.aisle / 2)
        squares = squares[[hall.walkable.holds(square) for square in squares]]
        lacking = (hall.aisle - sides(shared(squares, aisles))).sum(axis=2).min(axis=1)
        found.append(squares[lacking.argsort()[:1]])
    return np.concatenate(found)


def _segments(hall: Hall, bays: Bays) -> dict[tuple[Node, Node], Rectangle]:
    """Each stretch of aisle from one crossing to the next or to the wall, with its crossings."""
    floor = hall.outline
    x, y = (
        {-1: (lines[0],) * 2, **dict(enumerate(aisles)), len(aisles): (lines[-1],) * 2}
        for aisles, lines in zip(bays.aisles, (floor.xs, floor.ys), strict=True)
    )
    edges = [((a, j), (b, j)) for j in range(len(y) - 2) for a, b in pairwise(x)]
    edges += [((i, a), (i, b)) for i in range(len(x) - 2) for a, b in pairwise(y)]
    found = {(a, b): (x[a[0]][0], y[a[1]][0], x[b[0]][1], y[b[1]][1]) for a, b in edges}
    return {edge: at for edge, at in found.items() if floor.is_open[floor.window(at)].any()}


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
            k = max(i + 1, x[:, 0].searchsorted(x[i, 1] + long - HAIR))
            m = max(j + 1, y[:, 0].searchsorted(y[j, 1] + short - HAIR))
            if k < len(x) and m < len(y) and not is_taken[i:k, j:m].any():
                where = x[i, 1], y[j, 1], x[k, 0], y[m, 0]
                area = (where[2] - where[0]) * (where[3] - where[1])
                waste = area * (k - i) * (m - j) * rng.uniform(1, 1.2)  # near ties fall either way
                options.append((waste, i, j, k, m, where))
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


def _detours(hall: Hall, aisles: np.ndarray, obstacles: np.ndarray) -> np.ndarray:
    """Room to walk round each obstacle that leaves an aisle too narrow."""
    found = []
    for obstacle in obstacles:
        for aisle in aisles[(sides(shared(obstacle[None], aisles))[0] > HAIR).all(axis=1)]:
            axis = int(sides(aisle).argmin())
            gaps = obstacle[axis] - aisle[axis], aisle[axis + 2] - obstacle[axis + 2]
            if max(gaps) < NARROWEST * hall.aisle:
                ring = grown(obstacle, hall.aisle)
                end = axis + (2 if gaps[0] > gaps[1] else 0)  # the side that is not needed
                one_way = ring.copy()
                one_way[end] = obstacle[end]
                is_small = sides(obstacle).max() < hall.aisle
                found.append(one_way if is_small and hall.outline.holds(one_way) else ring)
    return np.unique(np.array(found).reshape(-1, 4), axis=0)
