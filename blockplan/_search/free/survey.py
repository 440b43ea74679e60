"""Rates every place for a problem's one movable entity."""

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Found, Problem
from blockplan._search.annealing import NOW
from blockplan._search.board import BORDER
from blockplan._search.compiled import entry
from blockplan._search.free.anneal import score_afresh
from blockplan._search.free.chain import (
    Chain,
    ProblemData,
    is_accessible,
    lift,
    new_chain,
    new_problem_data,
    place,
    undo,
)
from blockplan._search.free.turns import pose_of
from blockplan._search.objective import NO_VALUE, tighten
from blockplan._search.references import by_reference, copy_record
from blockplan._search.shapes import SHAPE, blocks_of

_MOST_PLACES = 12_000  # a finer grid is sampled, to keep it to a few seconds
_TRIES = 40  # shapes or turns at each place


def survey(problem: Problem, plan: Plan) -> tuple[np.ndarray, list[Found]]:
    """For each block, the logarithm of the best objective with the entity on it, or NaN. And the
    layouts that were found, the best first."""
    (entity,), data = problem.movable, new_problem_data(problem, plan)
    tighten(data.objective, 1)
    step = int(np.sqrt(problem.usable.sum() / _MOST_PLACES)) + 1
    spots = np.ascontiguousarray(step * np.argwhere(problem.usable[::step, ::step]) + BORDER)
    shapes, values = np.zeros(len(spots), SHAPE), np.full(len(spots), NO_VALUE)
    _rate(data, new_chain(problem, data, plan.seed), spots, shapes, values)
    surface, found = np.full(problem.usable.shape, np.nan), []
    for spot in np.argsort(values)[np.count_nonzero(values == NO_VALUE) :]:
        surface[blocks := blocks_of(shapes[spot])] = values[spot]
        poses = {entity.index: pose_of(entity, 0, shapes[spot])} if entity.turns else {}
        found.append(Found({entity.index: blocks}, float(values[spot]), poses))
    return surface, found[::-1]


@entry
def _rate(
    shared: ProblemData, own: Chain, spots: np.ndarray, shapes: np.ndarray, values: np.ndarray
) -> None:
    data, chain = by_reference(shared), by_reference(own)
    solution = chain.solution
    for spot in range(len(spots)):
        for attempt in range(_TRIES):
            solution.move[0].count = 0
            lift(solution, 0)
            x, y, shape = spots[spot, 1], spots[spot, 0], solution.shapes[0]
            is_placed = place(solution, data.rules, 0, x, y, attempt % 8 == 7)
            # A shape that slid off to a better place would leave this one without a rating.
            if is_placed and shape.left <= x < shape.right and shape.top <= y < shape.bottom:
                score_afresh(data.objective, chain)
                if chain.sums[NOW].value > values[spot] and is_accessible(data.ground, chain):
                    values[spot] = chain.sums[NOW].value
                    copy_record(shape, shapes[spot])
            undo(solution)
