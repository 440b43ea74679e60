"""By how much stands break the limits on where they stand. Unlike outdoors, a chain may pass
through such layouts, because a full row has no room to step aside."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.search.stands import END, START
from blockplan._model.pillars import MOST_SHARE
from blockplan._model.problem import Problem
from blockplan._model.tolerances import HAIR
from blockplan._search.board import BORDER
from blockplan._search.compiled import Record, kernel
from blockplan._search.form import UNBOUNDED
from blockplan._search.limits import GAP, NEAR, WITHIN, Limits, new_limits
from blockplan._search.shapes import Box, squared_gap

# A side may have a pillar in front if it is so many pillars long, and so many aisles long.
_HIDDEN, _PASSED = 6, 1.6


class Places(NamedTuple):
    limits: Limits
    pairs: np.ndarray  # its rules on gaps, each once
    barred: np.ndarray  # [region, row, column]: how many barred blocks lie above and to the left


def new_places_rules(problem: Problem) -> Places:
    rules = (limits := new_limits(problem)).rules
    barred = np.zeros((len(problem.regions), *np.add(problem.usable.shape, 1)), np.int32)
    for table, region in zip(barred, problem.regions, strict=True):
        table[1:, 1:] = (~region).cumsum(axis=0).cumsum(axis=1)
    pairs = rules[(rules["kind"] == GAP) & (rules["entity"] < rules["subject"])]
    return Places(limits, pairs, barred)


@kernel
def own_fault(places: Places, entity: int, stall: Record) -> float:
    """In blocks, and at least 1 if there is any."""
    fault, limits = 0.0, places.limits
    for number in range(limits.starts[entity], limits.starts[entity + 1]):
        rule = limits.rules[number]
        if rule.kind == WITHIN:
            table = places.barred[rule.subject]
            left, top = max(0, int(stall.left + HAIR)), max(0, int(stall.top + HAIR))
            right = min(table.shape[1] - 1, math.ceil(stall.right - HAIR))
            bottom = min(table.shape[0] - 1, math.ceil(stall.bottom - HAIR))
            barred = table[bottom, right] - table[top, right] - table[bottom, left]
            fault += math.sqrt(barred + table[top, left])
        elif rule.kind == NEAR:
            least = UNBOUNDED
            for point in range(rule.subject, rule.end):
                x, y = limits.marks[point, 0] - BORDER, limits.marks[point, 1] - BORDER
                least = min(least, squared_gap(_box(stall), (x, y, x, y)))
            fault += _beyond(rule, least)
    return fault


@kernel
def pair_fault(rule: Record, stalls: np.ndarray, nowhere: int) -> float:
    one, other = stalls[rule.entity], stalls[rule.subject]
    if one.strip == nowhere or other.strip == nowhere:
        return 0.0
    return _beyond(rule, squared_gap(_box(one), _box(other)))


@kernel
def pillar_fault(pillars: np.ndarray, strip: Record, stall: Record, aisle: float) -> float:
    """1 for each pillar that is in its wall or hides much of a side that must be open, and 1 if it
    is too small for those inside it."""
    box, axis, inside, fault = _box(stall), strip.axis, 0.0, 0.0
    start = box[axis] - (aisle if stall.ends & START else 0.0)
    end = box[axis + 2] + (aisle if stall.ends & END else 0.0)
    near = box[1 - axis] if stall.row and not stall.is_through else strip.near
    far = box[3 - axis] if not stall.row and not stall.is_through else strip.far
    for pillar in pillars:
        is_beside = pillar[axis] > end - HAIR or pillar[axis + 2] < start + HAIR
        if is_beside or pillar[1 - axis] > far - HAIR or pillar[3 - axis] < near + HAIR:
            continue
        size = max(pillar[2] - pillar[0], pillar[3] - pillar[1])
        if min(pillar[0] - box[0], pillar[1] - box[1], box[2] - pillar[2], box[3] - pillar[3]) > 0:
            inside += (pillar[2] - pillar[0]) * (pillar[3] - pillar[1])
        elif (
            min(pillar[2] - box[0], pillar[3] - box[1], box[2] - pillar[0], box[3] - pillar[1]) > 0
        ):
            fault += 1
        else:  # a walker must be able to come up to the side, on one hand of the pillar
            fault += min(stall.width, stall.depth) < max(_HIDDEN * size, _PASSED * aisle + size)
    return fault + (inside > MOST_SHARE * stall.width * stall.depth)


@kernel
def _box(stall: Record) -> Box:
    return stall.left, stall.top, stall.right, stall.bottom


@kernel
def _beyond(rule: Record, squared: float) -> float:
    excess = max(rule.least - math.sqrt(squared), math.sqrt(squared) - rule.greatest)
    return 1 + excess if excess > HAIR else 0.0
