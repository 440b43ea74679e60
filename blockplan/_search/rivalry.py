"""The part of the crowding term that keeps headliners from standing side by side.

The blur of peak crowding is too wide to see that: two top rides in the middle of a lawn read the
same as two that stand a short walk apart, though their queues would merge.
"""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.compiled import kernel

_STRENGTH = 1.2  # over the number of entities: what a pair at one spot costs the objective
_ASKED_FOR = 4  # a wish from which the planner wants the pair together, unless all pairs have it


class Rivals(NamedTuple):
    costs: np.ndarray  # [entity, entity]
    room: np.ndarray  # two entities are clear of each other at the sum of theirs
    is_headliner: np.ndarray


def new_rivals(problem: Problem, padding: int) -> Rivals:
    order, count = problem.order, len(problem.order)
    attraction, wishes = problem.attraction[order], problem.wishes[np.ix_(order, order)]
    above = attraction - attraction.mean() if np.ptp(attraction) else np.zeros(count)
    fame = (np.maximum(above, 0) / (above.max() or 1)) ** 2
    is_wanted = (wishes >= _ASKED_FOR) & (wishes > np.median(wishes[np.triu_indices(count, 1)]))
    costs = _STRENGTH / count * np.outer(fame, fame) * ~is_wanted * (1 - np.eye(count))
    areas = [e.need for e in problem.movable] + [len(e.blocks[0]) for e in problem.fixed]
    room = (np.sqrt(areas) + math.sqrt(problem.land.sum() / count)) / 2
    return Rivals(np.pad(costs, ((0, 0), (0, padding))), np.pad(room, (0, padding)), fame > 0)


@kernel
def rivalry_of(rivals: Rivals, x: np.ndarray, y: np.ndarray, entity: int) -> float:
    costs, room, total = rivals.costs[entity], rivals.room, 0.0
    own_x, own_y, own_room = x[entity], y[entity], room[entity]
    for other in range(len(x)):
        apart = ((x[other] - own_x) ** 2 + (y[other] - own_y) ** 2) / (room[other] + own_room) ** 2
        total += costs[other] * max(0.0, 1 - apart) ** 2
    return total
