"""The moves of the refinement. Each lifts a few entities, and says whether all are placed again."""

import numpy as np

from blockplan._search.board import has
from blockplan._search.compiled import Record, kernel
from blockplan._search.free.chain import (
    Solution,
    any_spot,
    block_in,
    lift,
    nearest_placed,
    paint,
    place,
)
from blockplan._search.free.rules import Rules, has_turns, keeps_rules, lies_within
from blockplan._search.references import copy_record
from blockplan._search.rng import below, between, uniform
from blockplan._search.shapes import shift

NUDGE, JUMP, SWAP, REBUILD, TRADE = range(5)
# Moves are drawn from this, in the shares that did best on the real parks.
MIX = np.repeat([NUDGE, JUMP, SWAP, REBUILD, TRADE], [2, 1, 4, 4, 2]).astype(np.int64)


@kernel
def propose(solution: Solution, rules: Rules, kind: int) -> bool:
    rng = solution.rng[0]
    solution.move[0].count = 0
    entity = below(rng, len(solution.shapes))
    lift(solution, entity)
    if kind == NUDGE:
        return _nudge(solution, rules, entity)
    if kind == JUMP:
        x, y = any_spot(solution, rules, entity)
        return place(solution, rules, entity, x, y, below(rng, 2) == 0)
    if kind == SWAP:
        return _swap(solution, rules, entity)
    neighbours = below(rng, 4)
    if kind == TRADE:
        lift(solution, _of_like_size(rng, entity, len(solution.shapes)))
        neighbours = between(rng, 1, 2)
    for _ in range(neighbours):
        _lift_neighbour(solution)
    return put_back(solution, rules)


@kernel
def _nudge(solution: Solution, rules: Rules, entity: int) -> bool:
    rng, shape = solution.rng[0], solution.shapes[entity]
    reach = 1 + int(rules.specs[entity].side * uniform(rng) ** 2)
    across, down = between(rng, -reach, reach), between(rng, -reach, reach)
    if across == 0 and down == 0:
        return False
    shift(shape, across, down)
    return settle(solution, rules, entity) if lies_within(solution.board[0], shape) else False


@kernel
def settle(solution: Solution, rules: Rules, entity: int) -> bool:
    solution.shapes[entity].is_placed = keeps_rules(rules, solution.shapes, entity)
    return bool(solution.shapes[entity].is_placed)


@kernel
def _of_like_size(rng: Record, entity: int, count: int) -> int:
    """Entities are numbered by size, and those of like size trade places most easily."""
    reach = count if below(rng, 3) == 0 else count // 6 + 1
    return between(rng, max(0, entity - reach), min(count - 1, entity + reach))


@kernel
def _swap(solution: Solution, rules: Rules, one: int) -> bool:
    rng = solution.rng[0]
    other = _of_like_size(rng, one, len(solution.shapes))
    if other == one:
        return False
    lift(solution, other)
    are_grown = not (has_turns(rules.specs[one]) or has_turns(rules.specs[other]))
    if are_grown and rules.specs[one].need == rules.specs[other].need and below(rng, 4):
        copy_record(solution.before[1], solution.shapes[one])
        copy_record(solution.before[0], solution.shapes[other])
        solution.shapes[one].is_placed = solution.shapes[other].is_placed = False
        return settle(solution, rules, one) and settle(solution, rules, other)
    for turn in range(2):
        slot = turn if one < other else 1 - turn  # the larger first
        entity, target = solution.move[0].entity[slot], solution.before[1 - slot]
        paint(solution)
        for attempt in range(4):
            x, y = block_in(target, rng) if attempt else (int(target.x), int(target.y))
            if place(solution, rules, entity, x, y, attempt > 1):
                break
        else:
            return False
    return True


@kernel
def _lift_neighbour(solution: Solution) -> None:
    """Lifts whatever stands beyond a random wall of a lifted entity."""
    rng = solution.rng[0]
    shape = solution.before[below(rng, solution.move[0].count)]
    x, y = block_in(shape, rng)
    wall = below(rng, 4)
    x = shape.left - 1 if wall == 0 else shape.right if wall == 1 else x
    y = shape.top - 1 if wall == 2 else shape.bottom if wall == 3 else y
    neighbour = nearest_placed(solution.shapes, x, y)
    if neighbour >= 0:
        lift(solution, neighbour)


@kernel
def put_back(solution: Solution, rules: Rules) -> bool:
    """Places the lifted entities on the ground that they left, usually the largest first."""
    rng = solution.rng[0]
    for _ in range(solution.move[0].count):
        entity = next_to_place(solution, below(rng, 4) != 0)
        paint(solution)
        if not place_in_hole(solution, rules, entity, 6):
            return False
    return True


@kernel
def next_to_place(solution: Solution, is_largest_first: bool) -> int:
    move, chosen = solution.move[0], len(solution.shapes)
    start = below(solution.rng[0], move.count)
    for turn in range(move.count):
        slot = start + turn
        entity = move.entity[slot if slot < move.count else slot - move.count]
        if not solution.shapes[entity].is_placed:
            chosen = min(chosen, entity) if is_largest_first else entity
    return chosen


@kernel
def place_in_hole(solution: Solution, rules: Rules, entity: int, attempts: int) -> bool:
    rng = solution.rng[0]
    for _ in range(4 * attempts):
        hole = solution.before[below(rng, solution.move[0].count)]
        if not hole.is_placed:
            continue
        x, y = block_in(hole, rng)
        if has(solution.board[0], y, x):
            if place(solution, rules, entity, x, y, below(rng, 8) != 0):
                return True
            attempts -= 1
            if attempts == 0:
                break
    return False
