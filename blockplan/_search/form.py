"""The limits on an entity's form: the one place in the search for a rule about shapes."""

import math

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.compiled import Record, kernel
from blockplan._search.shapes import is_thick, measure

UNBOUNDED = 1e9  # kernels are compiled on the promise that they meet no infinity
# What a rule may put in `Movable.form`, with the value that holds where it does not.
_LIMITS = {"max_corners": 8, "narrowest": 1, "max_aspect": UNBOUNDED, "exact_corners": False}
_FILLS = (0.6, 0.8)  # of the usable blocks: from a site with room for rectangles to one without
_NOTCH = (0.35, 0.04)  # for two more corners, as if the perimeter were longer by this share
_SLIVER, _SLENDER = 0.5, 2.5  # what it costs the objective to be longer than so many widths
SPEC = np.dtype(
    [
        *[(name, np.int64) for name in ("need", "side")],
        *[(name, np.int64) for name in ("first_rule", "end_rule", "first_spot", "end_spot")],
        *[(name, np.int64) for name in ("first_turn", "end_turn")],
        # Against notches and slivers. All are 0 for the paper's objective.
        *[(name, np.float64) for name in ("notch_cost", "sliver_cost", "rectangle_chance")],
        ("visits", np.float64),  # its share of them
        *[(name, type(value)) for name, value in _LIMITS.items()],
    ],
    align=True,
)


def new_specs(problem: Problem, is_tidy: bool = False) -> np.ndarray:
    """The ranges of rules and spots are left empty, for the free search to fill in."""
    specs = np.zeros(len(problem.movable), SPEC)
    fill = sum(entity.need for entity in problem.movable) / max(_open_blocks(problem), 1)
    for spec, entity in zip(specs, problem.movable, strict=True):
        spec["need"], spec["side"] = entity.need, math.isqrt(entity.need)
        for name, limit in {**_LIMITS, **entity.form}.items():
            spec[name] = min(limit, UNBOUNDED)
        if is_tidy and not spec["exact_corners"]:
            spec["notch_cost"] = np.interp(fill, _FILLS, _NOTCH)
            spec["rectangle_chance"] = np.interp(fill, _FILLS, (0.8, 0.3))
        spec["visits"] = problem.attraction[entity.index] / problem.attraction.sum()
        spec["sliver_cost"] = is_tidy * _SLIVER * len(problem.order)
    return specs


def _open_blocks(problem: Problem) -> int:
    """With those that are reserved for streets, which do not make a programme any tighter."""
    return int((problem.usable | (problem.access.always_open if problem.access else False)).sum())


@kernel
def is_buildable(shape: Record, spec: Record) -> bool:
    """Measures the shape, and holds it against the limits."""
    measure(shape, spec.need)
    width, height = shape.right - shape.left, shape.bottom - shape.top
    shape.cost += spec.notch_cost * (shape.corners - 4) / 2
    slender = 1 - _SLENDER * min(width, height) / max(width, height)
    shape.cost += spec.sliver_cost * max(0.0, slender)
    return (
        shape.area >= spec.need
        and shape.corners <= spec.max_corners
        and (shape.corners == spec.max_corners or not spec.exact_corners)
        and max(width, height) <= spec.max_aspect * min(width, height) + 1e-9
        and (spec.narrowest == 1 or is_thick(shape, spec.narrowest))
    )
