"""The limits on where a shape stands: regions to stay in or to touch, and gaps to others."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER, has_any, pack, run_up
from blockplan._search.compiled import Record, kernel
from blockplan._search.form import UNBOUNDED, is_buildable, new_specs
from blockplan._search.free.turns import Turns, measure_turn, new_turns, rim_to_point, rim_to_shape
from blockplan._search.limits import NEAR, TOUCHES, WITHIN, Limits, new_limits
from blockplan._search.shapes import box, gap_between

_ASKEW, _AVERTED = 0.002, 0.02  # the costs of standing off the grid's axes, and end on to a street
_MOST_SPOTS = 4096  # for an entity with rules of its own, to bound the memory


class Rules(NamedTuple):
    specs: np.ndarray  # SPEC, for each movable entity
    limits: Limits
    regions: np.ndarray  # [region, row, word]
    spots: np.ndarray  # (x, y) of blocks at which to try an entity
    turns: Turns
    streets: np.ndarray  # StreetField, inside the border; empty if there are none


def new_rules(problem: Problem, is_tidy: bool) -> Rules:
    specs, limits, turns = new_specs(problem, is_tidy), new_limits(problem), 0
    specs["first_rule"], specs["end_rule"] = limits.starts[:-1], limits.starts[1:]
    spots = [_spots(problem.usable)]
    known: dict[tuple[int, ...], tuple[int, int]] = {(): (0, len(spots[0]))}
    for spec, entity in zip(specs, problem.movable, strict=True):
        spec["first_turn"], spec["end_turn"] = turns, (turns := turns + len(entity.turns))
        within = [] if entity.within is None else [entity.within]
        if (regions := (*within, *entity.touches)) not in known:
            own = _spots(_narrowed(problem.usable, [problem.regions[region] for region in regions]))
            first = sum(map(len, spots))
            spots.append(own[:: len(own) // _MOST_SPOTS + 1])
            known[regions] = first, first + len(spots[-1])
        spec["first_spot"], spec["end_spot"] = known[regions]
    packed = np.stack([pack(region) for region in problem.regions or [problem.usable]])
    streets = np.zeros((0, 0, 0))
    if problem.streets and is_tidy:
        streets = np.pad(problem.streets, ((0, 0), (BORDER, BORDER), (BORDER, BORDER)), mode="edge")
    return Rules(specs, limits, packed, np.concatenate(spots), new_turns(problem), streets)


def _narrowed(usable: np.ndarray, regions: list[np.ndarray]) -> np.ndarray:
    """The blocks in as many of the regions as have any in common: one entity can span the rest."""
    for region in regions:
        if (usable & region).any():
            usable = usable & region
    return usable


def _spots(mask: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.argwhere(mask)[:, ::-1] + BORDER, dtype=np.int32)


@kernel
def keeps_rules(rules: Rules, shapes: np.ndarray, entity: int) -> bool:
    """Measures the entity's shape, and holds it against its rules and the entities now placed."""
    shape, spec = shapes[entity], rules.specs[entity]
    if has_turns(spec):
        measure_turn(rules.turns, shape, spec)
    elif not is_buildable(shape, spec):
        return False
    for number in range(spec.first_rule, spec.end_rule):
        rule = rules.limits.rules[number]
        if rule.kind == WITHIN:
            is_kept = lies_within(rules.regions[rule.subject], shape)
        elif rule.kind == TOUCHES:
            is_kept = _touches(rules.regions[rule.subject], shape)
        elif rule.kind == NEAR:
            is_kept = _is_near(rules, shape, rule)
        elif shapes[rule.subject].is_placed:
            is_kept = _keeps_gap(rules, shapes, entity, rule)
        else:
            is_kept = True
        if not is_kept:
            return False
    shape.siting = _siting(rules, shape, spec)
    return True


@kernel
def has_turns(spec: Record) -> bool:
    return bool(spec.end_turn > spec.first_turn)


@kernel
def _keeps_gap(rules: Rules, shapes: np.ndarray, entity: int, rule: Record) -> bool:
    """A set outline is no nearer than its blocks, and no further than the points of its rim."""
    gap = gap_between(shapes[entity], shapes[rule.subject])
    if not rule.least - 1e-9 <= gap <= rule.greatest + 1e-9:
        return False
    is_turned = has_turns(rules.specs[entity])
    one, other = (entity, rule.subject) if is_turned else (rule.subject, entity)
    if has_turns(rules.specs[one]) and rule.greatest < UNBOUNDED:
        gap = rim_to_shape(rules.turns, shapes[one], shapes[other], has_turns(rules.specs[other]))
    return bool(gap <= rule.greatest + 1e-9)


@kernel
def _is_near(rules: Rules, shape: Record, rule: Record) -> bool:
    for point in range(rule.subject, rule.end):
        x, y = rules.limits.marks[point, 0], rules.limits.marks[point, 1]
        beyond = max(shape.left - x, x - shape.right, shape.top - y, y - shape.bottom)
        is_close = beyond <= rule.greatest
        if is_close and rim_to_point(rules.turns, shape, x, y) <= rule.greatest**2:
            return True
    return False


@kernel
def _siting(rules: Rules, shape: Record, spec: Record) -> float:
    """What its best door costs and, for a set outline, not facing the street there."""
    is_turned = has_turns(spec)
    radians = rules.turns.radians[shape.turn] if is_turned else 0.0
    if not len(rules.streets):
        return _ASKEW * math.sin(2 * radians) ** 2
    least, heading = UNBOUNDED, 0.0
    for band in range(shape.bands):
        left, top, right, bottom = box(shape, band)
        x, y = (left + right) // 2, (top + bottom) // 2
        for wall in range(4):
            row = top if wall == 0 else bottom - 1 if wall == 1 else y
            column = left if wall == 2 else right - 1 if wall == 3 else x
            cost = rules.streets[1, row, column] + spec.visits * rules.streets[2, row, column]
            if cost < least:
                least, heading = cost, rules.streets[0, row, column]
    return least + is_turned * _AVERTED * math.sin(radians - heading) ** 2


@kernel
def lies_within(rows: np.ndarray, shape: Record) -> bool:
    for band in range(shape.bands):
        left, top, right, bottom = box(shape, band)
        if left < 0 or top < 0 or right > 64 * rows.shape[1] or bottom > rows.shape[0]:
            return False
        for row in range(top, bottom):
            if run_up(rows, row, left, right - left) < right - left:
                return False
    return True


@kernel
def _touches(rows: np.ndarray, shape: Record) -> bool:
    for band in range(shape.bands):
        left, top, right, bottom = box(shape, band)
        for row in range(top, bottom):
            if has_any(rows, row, left, right):
                return True
    return False
