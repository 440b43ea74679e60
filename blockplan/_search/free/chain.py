"""One layout under refinement, and the steps that moves are made of: lift, place, undo."""

from typing import NamedTuple

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Problem
from blockplan._search.board import Board, has, new_board
from blockplan._search.compiled import Record, kernel
from blockplan._search.free.grow import GROWTH, grow
from blockplan._search.free.reach import Ground, all_reachable, new_ground
from blockplan._search.free.rules import Rules, has_turns, keeps_rules, lies_within, new_rules
from blockplan._search.free.turns import put_down
from blockplan._search.objective import NO_VALUE, SUMS, Objective, new_objective, new_places
from blockplan._search.references import copy_record
from blockplan._search.rng import below, between, new_rng
from blockplan._search.shapes import SHAPE, box, toggle

MOST_LIFTED = 8
MOVE = np.dtype([("count", np.int64), ("entity", np.int64, MOST_LIFTED)], align=True)


class ProblemData(NamedTuple):
    """What all chains share, and none changes."""

    rules: Rules
    objective: Objective
    ground: Ground


class Solution(NamedTuple):
    """A layout's geometry, and the move in progress."""

    board: Board
    shapes: np.ndarray  # SHAPE, for each movable entity
    before: np.ndarray  # SHAPE, for each lifted entity
    move: np.ndarray
    growth: np.ndarray
    rng: np.ndarray


class Chain(NamedTuple):
    solution: Solution
    places: np.ndarray
    sums: np.ndarray  # SUMS: of the layout, of the trial, and of the best layout
    load: np.ndarray  # at the probes: of the layout, and of the trial
    flood: np.ndarray
    best: np.ndarray  # SHAPE


def new_problem_data(problem: Problem, plan: Plan) -> ProblemData:
    rules = new_rules(problem, is_tidy=bool(plan.crowding_weight))
    return ProblemData(rules, new_objective(problem, plan), new_ground(problem))


def new_chain(problem: Problem, data: ProblemData, *seeds: int) -> Chain:
    count = len(problem.movable)
    solution = Solution(
        new_board(problem.usable),
        np.zeros(count, SHAPE),
        np.zeros(MOST_LIFTED, SHAPE),
        np.zeros(1, MOVE),
        np.zeros(1, GROWTH),
        new_rng(*seeds),
    )
    sums = np.zeros(3, SUMS)
    sums["value"] = NO_VALUE
    return Chain(
        solution,
        new_places(problem, data.objective),
        sums,
        np.zeros((2, len(data.objective.probes.fixed_load)), np.float32),
        np.zeros((2, *data.ground.always_open.shape), np.uint64),
        np.zeros(count, SHAPE),
    )


def copy_layout(source: Chain, target: Chain) -> None:
    """The target goes on from the source's layout, with its own random numbers and its own best."""
    for axis in (0, 1):
        target.solution.board[axis][:] = source.solution.board[axis]
    target.solution.shapes[:] = source.solution.shapes


@kernel
def lift(solution: Solution, entity: int) -> None:
    """Takes the entity off the board, unless this move has already done so."""
    move, shape = solution.move[0], solution.shapes[entity]
    for slot in range(move.count):
        if move.entity[slot] == entity:
            return
    if shape.is_painted:
        toggle(solution.board, shape)
    move.entity[move.count] = entity
    copy_record(shape, solution.before[move.count])
    move.count += 1
    shape.is_placed = False


@kernel
def paint(solution: Solution) -> None:
    """Brings the board up to date with what this move has placed."""
    move = solution.move[0]
    for slot in range(move.count):
        shape = solution.shapes[move.entity[slot]]
        if shape.is_placed and not shape.is_painted:
            toggle(solution.board, shape)


@kernel
def is_accessible(ground: Ground, chain: Chain) -> bool:
    """Paints what this move has placed, and says whether walkways can still reach everything."""
    solution = chain.solution
    paint(solution)
    return not ground.side or all_reachable(ground, solution.board[0], solution.shapes, chain.flood)


@kernel
def undo(solution: Solution) -> None:
    move = solution.move[0]
    for slot in range(move.count):
        entity = move.entity[slot]
        if solution.shapes[entity].is_painted:
            toggle(solution.board, solution.shapes[entity])
        copy_record(solution.before[slot], solution.shapes[entity])
    paint(solution)


@kernel
def place(solution: Solution, rules: Rules, entity: int, x: int, y: int, hugs: bool) -> bool:
    """One attempt to put a lifted entity at a block. The board must be up to date."""
    shape, board = solution.shapes[entity], solution.board
    if not (0 <= x < len(board[1]) and 0 <= y < len(board[0]) and has(board[0], y, x)):
        return False
    spec, rng = rules.specs[entity], solution.rng[0]
    if has_turns(spec):
        put_down(rules.turns, shape, spec, rng, x, y, hugs)
        is_free = lies_within(board[0], shape)
    else:
        is_free = grow(board, shape, spec, solution.growth[0], rng, x, y, hugs)
    if is_free:
        shape.is_placed = keeps_rules(rules, solution.shapes, entity)
    return bool(shape.is_placed)


@kernel
def block_in(shape: Record, rng: Record) -> tuple[int, int]:
    left, top, right, bottom = box(shape, below(rng, shape.bands))
    return between(rng, left, right - 1), between(rng, top, bottom - 1)


@kernel
def any_spot(solution: Solution, rules: Rules, entity: int) -> tuple[int, int]:
    """A block where the entity's rules might be met: a free one, if a few draws find one."""
    spec, x, y = rules.specs[entity], 0, 0
    for _ in range(8):
        spot = between(solution.rng[0], spec.first_spot, spec.end_spot - 1)
        x, y = rules.spots[spot, 0], rules.spots[spot, 1]
        if has(solution.board[0], y, x):
            break
    return x, y


@kernel
def nearest_placed(shapes: np.ndarray, x: int, y: int) -> int:
    """The placed entity whose bounding box is nearest to the block; -1 if there is none."""
    least = (1 << 60) - 1
    for entity in range(len(shapes)):
        shape = shapes[entity]
        across = max(shape.left - x, x + 1 - shape.right, 0)
        down = max(shape.top - y, y + 1 - shape.bottom, 0)
        least = min(least, ((across + down) << 16) + entity if shape.is_placed else least)
    return -1 if least == (1 << 60) - 1 else least & 0xFFFF
