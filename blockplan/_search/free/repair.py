"""Makes a valid layout out of a partial or faulty one, or out of nothing."""

import math

import numpy as np

from blockplan._search.compiled import entry, kernel
from blockplan._search.form import UNBOUNDED
from blockplan._search.free.chain import (
    Chain,
    ProblemData,
    Solution,
    any_spot,
    block_in,
    is_accessible,
    lift,
    nearest_placed,
    paint,
    place,
    undo,
)
from blockplan._search.free.moves import place_in_hole, settle
from blockplan._search.free.rules import Rules, lies_within
from blockplan._search.limits import GAP
from blockplan._search.references import by_reference, copy_record
from blockplan._search.rng import below, between, uniform

# Steps that an entity has waited. While _POLITE it displaces nobody, while _FRESH it goes before
# smaller ones, and while _HINTED it looks near its hint. At _URGENT its area counts double.
_POLITE, _FRESH, _HINTED, _URGENT = 10, 20, 60, 2000
_SETBACK = 0.03  # of an entity's area: the usual rise in what is left over that is still accepted


@entry
def repair(
    shared: ProblemData, own: Chain, wanted: np.ndarray, waited: np.ndarray, steps: int
) -> int:
    """Places entities until none is left over or the steps run out, and returns how many are left.

    `wanted` has a shape for each entity, taken as it is if it keeps the rules, or else as a hint
    of where to look. `waited` counts the steps that each has spent left over: the longer, the more
    readily it displaces others.
    """
    data, chain = by_reference(shared), by_reference(own)
    solution, rules, rng = chain.solution, data.rules, chain.solution.rng[0]
    for _ in range(steps):
        entity = _pick_left_over(solution, wanted, waited)
        if entity < 0:
            break
        solution.move[0].count = 0
        lift(solution, entity)
        if wanted[entity].bands:
            copy_record(wanted[entity], solution.shapes[entity])
            wanted[entity].bands = 0
            is_free = lies_within(solution.board[0], solution.shapes[entity])
            is_taken = is_free and settle(solution, rules, entity)
        else:
            waited[entity] += 1
            _make_room(solution, rules, entity, wanted, waited[entity])
            loss = _burden(solution, rules, waited)
            is_taken = loss <= -_SETBACK * rules.specs[entity].need * math.log(uniform(rng))
        if not (is_taken and is_accessible(data.ground, chain)):
            undo(solution)
    left_over = 0
    for entity in range(len(solution.shapes)):
        left_over += not solution.shapes[entity].is_placed
    return left_over


@kernel
def _pick_left_over(solution: Solution, wanted: np.ndarray, waited: np.ndarray) -> int:
    """Those with a shape to try come first, then the largest that has had few tries, then any."""
    chosen, fresh, seen = -1, -1, 0
    for entity in range(len(solution.shapes)):
        if not solution.shapes[entity].is_placed:
            if wanted[entity].bands:
                return entity
            if fresh < 0 and waited[entity] < _FRESH:
                fresh = entity
            seen += 1
            if below(solution.rng[0], seen) == 0:
                chosen = entity
    return fresh if fresh >= 0 else chosen


@kernel
def _make_room(
    solution: Solution, rules: Rules, entity: int, wanted: np.ndarray, waited: int
) -> None:
    """Lifts what stands at a spot, and places as many of the lifted entities as will fit."""
    rng, move = solution.rng[0], solution.move[0]
    x, y = _pick_spot(solution, rules, entity, wanted, waited)
    reach = rules.specs[entity].side // 2 + 1
    for _ in range(below(rng, 5) if waited > _POLITE else 0):
        across, down = between(rng, -reach, reach), between(rng, -reach, reach)
        neighbour = nearest_placed(solution.shapes, x + across, y + down)
        if neighbour >= 0:
            lift(solution, neighbour)
    if waited > _POLITE:
        _lift_partner(solution, rules, entity)
    # Packing into corners saves room, but slides an entity away from a hint or from a rule's spot.
    has_rules = rules.specs[entity].end_rule > rules.specs[entity].first_rule
    hugs = (wanted[entity].x == 0 or waited > _POLITE) and not (has_rules and below(rng, 2))
    first = 0 if below(rng, 4) else below(rng, move.count)
    for turn in range(move.count):
        lifted = move.entity[(first + turn) % move.count]
        paint(solution)
        if lifted == entity and place(solution, rules, lifted, x, y, hugs):
            continue
        if place_in_hole(solution, rules, lifted, 8):
            continue
        for _ in range(6 if waited > _POLITE else 0):
            spot_x, spot_y = any_spot(solution, rules, lifted)
            if place(solution, rules, lifted, spot_x, spot_y, True):
                break


@kernel
def _pick_spot(
    solution: Solution, rules: Rules, entity: int, wanted: np.ndarray, waited: int
) -> tuple[int, int]:
    rng, spec = solution.rng[0], rules.specs[entity]
    if wanted[entity].x and waited < _HINTED:
        reach = waited * spec.side // 16
        x, y = int(wanted[entity].x), int(wanted[entity].y)
        return x + between(rng, -reach, reach), y + between(rng, -reach, reach)
    if spec.end_rule > spec.first_rule and below(rng, 2):
        rule = rules.limits.rules[between(rng, spec.first_rule, spec.end_rule - 1)]
        if (
            rule.kind == GAP
            and rule.greatest < UNBOUNDED
            and solution.shapes[rule.subject].is_placed
        ):
            x, y = block_in(solution.shapes[rule.subject], rng)
            reach = int(rule.greatest) + spec.side
            return x + between(rng, -reach, reach), y + between(rng, -reach, reach)
    return any_spot(solution, rules, entity)


@kernel
def _lift_partner(solution: Solution, rules: Rules, entity: int) -> None:
    """What keeps an entity out may stand far away, bound to it by a distance rule."""
    rng, spec = solution.rng[0], rules.specs[entity]
    if spec.end_rule > spec.first_rule and below(rng, 4) == 0:
        rule = rules.limits.rules[between(rng, spec.first_rule, spec.end_rule - 1)]
        if rule.kind == GAP and solution.shapes[rule.subject].is_placed:
            lift(solution, rule.subject)


@kernel
def _burden(solution: Solution, rules: Rules, waited: np.ndarray) -> float:
    """How much more area is left over than before the move, weighted by how long it has waited."""
    move, loss = solution.move[0], 0.0
    for slot in range(move.count):
        entity = move.entity[slot]
        weight = rules.specs[entity].need * (1 + waited[entity] / _URGENT)
        was_placed, is_placed = solution.before[slot].is_placed, solution.shapes[entity].is_placed
        loss += weight * (int(was_placed) - int(is_placed))
    return loss
