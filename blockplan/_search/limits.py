"""Zones and distances as one table, which every search reads."""

from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER
from blockplan._search.form import UNBOUNDED

# An entity must be WITHIN or TOUCH the region that is the rule's subject, keep a GAP to the entity
# that is, or be NEAR one of the marks from `subject` up to `end`.
WITHIN, TOUCHES, GAP, NEAR = range(4)
RULE = np.dtype(
    [
        *[(name, np.int64) for name in ("entity", "kind", "subject", "end")],
        *[(name, np.float64) for name in ("least", "greatest")],
    ],
    align=True,
)


class Limits(NamedTuple):
    rules: np.ndarray  # RULE, by entity
    starts: np.ndarray  # each entity's first rule, and then the number of rules
    marks: np.ndarray  # (x, y), inside the border


def new_limits(problem: Problem) -> Limits:
    number = {entity.index: place for place, entity in enumerate(problem.movable)}
    rules, marks = list[tuple[float, ...]](), [np.zeros((0, 2))]
    for own, entity in enumerate(problem.movable):
        rules += [] if entity.within is None else [(own, WITHIN, entity.within, 0, 0, 0)]
        rules += [(own, TOUCHES, region, 0, 0, 0) for region in entity.touches]
        for mark in entity.marks:
            first = sum(map(len, marks))
            rules.append((own, NEAR, first, first + len(mark.points), 0, mark.reach))
            marks.append(mark.points + BORDER)
        for gap in problem.gaps:
            if entity.index in (gap.a, gap.b):
                other = number[gap.a + gap.b - entity.index]
                rules.append((own, GAP, other, 0, gap.least, min(gap.greatest, UNBOUNDED)))
    table = np.array(rules, RULE)
    return Limits(table, table["entity"].searchsorted(range(len(number) + 1)), np.vstack(marks))
