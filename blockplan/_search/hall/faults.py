"""By how much stands break the rules on where they stand: zones, and distances."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.compiled import Record, kernel
from blockplan._search.form import UNBOUNDED


class Places(NamedTuple):
    barred: np.ndarray  # [region, row, column]: how many barred blocks lie above and to the left
    region: np.ndarray  # of each stand, or -1
    marks: np.ndarray  # (stand, first point, end point)
    reaches: np.ndarray
    points: np.ndarray
    pairs: np.ndarray
    gaps: np.ndarray  # (least, greatest) of each pair


def new_places_rules(problem: Problem) -> Places:
    used = sorted({entity.within for entity in problem.movable if entity.within is not None})
    barred = np.zeros((len(used), *np.add(problem.usable.shape, 1)), np.int32)
    for table, region in zip(barred, used, strict=True):
        table[1:, 1:] = (problem.usable & ~problem.regions[region]).cumsum(axis=0).cumsum(axis=1)
    marks = [(n, mark) for n, entity in enumerate(problem.movable) for mark in entity.marks]
    ends = np.cumsum([0, *(len(mark.points) for _, mark in marks)])
    number = {entity.index: place for place, entity in enumerate(problem.movable)}
    return Places(
        barred,
        np.array(
            [-1 if e.within is None else used.index(e.within) for e in problem.movable], np.int64
        ),
        np.array([(n, ends[k], ends[k + 1]) for k, (n, _) in enumerate(marks)], np.int64).reshape(
            -1, 3
        ),
        np.array([mark.reach for _, mark in marks], float),
        np.concatenate([np.zeros((0, 2)), *(mark.points for _, mark in marks)]),
        np.array([(number[gap.a], number[gap.b]) for gap in problem.gaps], np.int64).reshape(-1, 2),
        np.array([(g.least, min(g.greatest, UNBOUNDED)) for g in problem.gaps], float).reshape(
            -1, 2
        ),
    )


@kernel
def own_fault(rules: Places, entity: int, stall: Record) -> float:
    """In blocks, and at least 1 if there is any."""
    fault = 0.0
    if rules.region[entity] >= 0:
        table = rules.barred[rules.region[entity]]
        left, top = max(0, int(stall.left + 1e-6)), max(0, int(stall.top + 1e-6))
        right = min(table.shape[1] - 1, math.ceil(stall.right - 1e-6))
        bottom = min(table.shape[0] - 1, math.ceil(stall.bottom - 1e-6))
        fault += math.sqrt(
            table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
        )
    for mark in range(len(rules.marks)):
        if rules.marks[mark, 0] == entity:
            least = UNBOUNDED
            for point in range(rules.marks[mark, 1], rules.marks[mark, 2]):
                x, y = rules.points[point, 0], rules.points[point, 1]
                across = max(stall.left - x, x - stall.right, 0.0)
                down = max(stall.top - y, y - stall.bottom, 0.0)
                least = min(least, across * across + down * down)
            fault += _beyond(math.sqrt(least) - rules.reaches[mark])
    return fault


@kernel
def pair_fault(rules: Places, stalls: np.ndarray, pair: int, nowhere: int) -> float:
    one, other = stalls[rules.pairs[pair, 0]], stalls[rules.pairs[pair, 1]]
    if one.island == nowhere or other.island == nowhere:
        return 0.0
    across = max(one.left - other.right, other.left - one.right, 0.0)
    down = max(one.top - other.bottom, other.top - one.bottom, 0.0)
    gap = math.sqrt(across * across + down * down)
    return _beyond(max(rules.gaps[pair, 0] - gap, gap - rules.gaps[pair, 1]))


@kernel
def _beyond(excess: float) -> float:
    return 1 + excess if excess > 1e-6 else 0.0
