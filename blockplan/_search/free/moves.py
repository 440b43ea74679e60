"""The moves of the refinement. Each lifts a few entities, and says whether all are placed again."""

from blockplan._search.chance import below, between, uniform
from blockplan._search.compiled import Record, kernel
from blockplan._search.free.board import has
from blockplan._search.free.chain import (
    Draft,
    any_spot,
    block_in,
    lift,
    nearest_placed,
    paint,
    place,
)
from blockplan._search.free.rules import Rules, keeps_rules, lies_within
from blockplan._search.free.shapes import shift
from blockplan._search.references import copy_record

NUDGE, JUMP, SWAP, REBUILD, TRADE = range(5)


@kernel
def propose(draft: Draft, rules: Rules, kind: int) -> bool:
    dice = draft.dice[0]
    draft.move[0].count = 0
    entity = below(dice, len(draft.shapes))
    lift(draft, entity)
    if kind == NUDGE:
        return _nudge(draft, rules, entity)
    if kind == JUMP:
        x, y = any_spot(draft, rules, entity)
        return place(draft, rules, entity, x, y, below(dice, 2) == 0)
    if kind == SWAP:
        return _swap(draft, rules, entity)
    neighbours = below(dice, 4)
    if kind == TRADE:
        lift(draft, _of_like_size(dice, entity, len(draft.shapes)))
        neighbours = between(dice, 1, 2)
    for _ in range(neighbours):
        _lift_neighbour(draft)
    return put_back(draft, rules)


@kernel
def _nudge(draft: Draft, rules: Rules, entity: int) -> bool:
    dice, shape = draft.dice[0], draft.shapes[entity]
    reach = 1 + int(rules.specs[entity].side * uniform(dice) ** 2)
    across, down = between(dice, -reach, reach), between(dice, -reach, reach)
    if across == 0 and down == 0:
        return False
    shift(shape, across, down)
    return settle(draft, rules, entity) if lies_within(draft.board[0], shape) else False


@kernel
def settle(draft: Draft, rules: Rules, entity: int) -> bool:
    draft.shapes[entity].is_placed = keeps_rules(rules, draft.shapes, entity)
    return bool(draft.shapes[entity].is_placed)


@kernel
def _of_like_size(dice: Record, entity: int, count: int) -> int:
    """Entities are numbered by size, and those of like size trade places most easily."""
    reach = count if below(dice, 3) == 0 else count // 6 + 1
    return between(dice, max(0, entity - reach), min(count - 1, entity + reach))


@kernel
def _swap(draft: Draft, rules: Rules, one: int) -> bool:
    dice = draft.dice[0]
    other = _of_like_size(dice, one, len(draft.shapes))
    if other == one:
        return False
    lift(draft, other)
    if rules.specs[one].need == rules.specs[other].need and below(dice, 4):
        copy_record(draft.before[1], draft.shapes[one])
        copy_record(draft.before[0], draft.shapes[other])
        draft.shapes[one].is_placed = draft.shapes[other].is_placed = False
        return settle(draft, rules, one) and settle(draft, rules, other)
    for turn in range(2):
        slot = turn if one < other else 1 - turn  # the larger first
        entity, target = draft.move[0].entity[slot], draft.before[1 - slot]
        paint(draft)
        for attempt in range(4):
            x, y = block_in(target, dice) if attempt else (int(target.x), int(target.y))
            if place(draft, rules, entity, x, y, attempt > 1):
                break
        else:
            return False
    return True


@kernel
def _lift_neighbour(draft: Draft) -> None:
    """Lifts whatever stands beyond a random wall of a lifted entity."""
    dice = draft.dice[0]
    shape = draft.before[below(dice, draft.move[0].count)]
    x, y = block_in(shape, dice)
    wall = below(dice, 4)
    x = shape.left - 1 if wall == 0 else shape.right if wall == 1 else x
    y = shape.top - 1 if wall == 2 else shape.bottom if wall == 3 else y
    neighbour = nearest_placed(draft.shapes, x, y)
    if neighbour >= 0:
        lift(draft, neighbour)


@kernel
def put_back(draft: Draft, rules: Rules) -> bool:
    """Places the lifted entities on the ground that they left, usually the largest first."""
    dice = draft.dice[0]
    for _ in range(draft.move[0].count):
        entity = next_to_place(draft, below(dice, 4) != 0)
        paint(draft)
        if not place_in_hole(draft, rules, entity, 6):
            return False
    return True


@kernel
def next_to_place(draft: Draft, is_largest_first: bool) -> int:
    move, chosen = draft.move[0], len(draft.shapes)
    start = below(draft.dice[0], move.count)
    for turn in range(move.count):
        slot = start + turn
        entity = move.entity[slot if slot < move.count else slot - move.count]
        if not draft.shapes[entity].is_placed:
            chosen = min(chosen, entity) if is_largest_first else entity
    return chosen


@kernel
def place_in_hole(draft: Draft, rules: Rules, entity: int, attempts: int) -> bool:
    dice = draft.dice[0]
    for _ in range(4 * attempts):
        hole = draft.before[below(dice, draft.move[0].count)]
        if not hole.is_placed:
            continue
        x, y = block_in(hole, dice)
        if has(draft.board[0], y, x):
            if place(draft, rules, entity, x, y, below(dice, 8) != 0):
                return True
            attempts -= 1
            if attempts == 0:
                break
    return False
