"""The limits on where a shape stands: regions to stay in or to touch, and gaps to others."""

from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER, has_any, pack, run_up
from blockplan._search.compiled import Record, kernel
from blockplan._search.form import UNBOUNDED, is_buildable, new_specs
from blockplan._search.shapes import box, gap_between

WITHIN, TOUCHES, GAP = 0, 1, 2
RULE = np.dtype(
    [("kind", np.int64), ("subject", np.int64), ("least", np.float64), ("greatest", np.float64)],
    align=True,
)
_MOST_SPOTS = 4096  # for an entity with rules of its own, to bound the memory


class Rules(NamedTuple):
    specs: np.ndarray  # SPEC, for each movable entity
    rules: np.ndarray  # RULE; the subject is a region, or for GAP the other entity
    regions: np.ndarray  # [region, row, word]
    spots: np.ndarray  # (x, y) of blocks at which to try an entity


def new_rules(problem: Problem) -> Rules:
    specs = new_specs(problem)
    number = {entity.index: place for place, entity in enumerate(problem.movable)}
    rules: list[tuple[int, int, float, float]] = []
    spots = [_spots(problem.usable)]
    known: dict[tuple[int, ...], tuple[int, int]] = {(): (0, len(spots[0]))}
    for spec, entity in zip(specs, problem.movable, strict=True):
        spec["first_rule"] = len(rules)
        within = [] if entity.within is None else [entity.within]
        rules += [(WITHIN, region, 0, 0) for region in within]
        rules += [(TOUCHES, region, 0, 0) for region in entity.touches]
        for gap in problem.gaps:
            if entity.index in (gap.a, gap.b):
                other = number[gap.a + gap.b - entity.index]
                rules.append((GAP, other, gap.least, min(gap.greatest, UNBOUNDED)))
        spec["end_rule"] = len(rules)
        if (regions := (*within, *entity.touches)) not in known:
            own = _spots(_narrowed(problem.usable, [problem.regions[region] for region in regions]))
            first = sum(map(len, spots))
            spots.append(own[:: len(own) // _MOST_SPOTS + 1])
            known[regions] = first, first + len(spots[-1])
        spec["first_spot"], spec["end_spot"] = known[regions]
    packed = np.stack([pack(region) for region in problem.regions or [problem.usable]])
    return Rules(specs, np.array(rules, RULE), packed, np.concatenate(spots))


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
    if not is_buildable(shape, spec):
        return False
    for number in range(spec.first_rule, spec.end_rule):
        rule = rules.rules[number]
        if rule.kind == WITHIN:
            is_kept = lies_within(rules.regions[rule.subject], shape)
        elif rule.kind == TOUCHES:
            is_kept = _touches(rules.regions[rule.subject], shape)
        elif shapes[rule.subject].is_placed:
            gap = gap_between(shape, shapes[rule.subject])
            is_kept = rule.least - 1e-9 <= gap <= rule.greatest + 1e-9
        else:
            is_kept = True
        if not is_kept:
            return False
    return True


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
