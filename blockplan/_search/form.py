"""The limits on an entity's form: the one place in the search for a rule about shapes."""

import math

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.compiled import Record, kernel
from blockplan._search.shapes import is_thick, measure

UNBOUNDED = 1e9  # kernels are compiled on the promise that they meet no infinity
# What a rule may put in `Movable.form`, with the value that holds where it does not.
_LIMITS = {"max_corners": 8, "narrowest": 1, "max_aspect": UNBOUNDED, "exact_corners": False}
SPEC = np.dtype(
    [
        *[(name, np.int64) for name in ("need", "side")],
        *[(name, np.int64) for name in ("first_rule", "end_rule", "first_spot", "end_spot")],
        *[(name, type(value)) for name, value in _LIMITS.items()],
    ],
    align=True,
)


def new_specs(problem: Problem) -> np.ndarray:
    """The ranges of rules and spots are left empty, for the free search to fill in."""
    specs = np.zeros(len(problem.movable), SPEC)
    for spec, entity in zip(specs, problem.movable, strict=True):
        spec["need"], spec["side"] = entity.need, math.isqrt(entity.need)
        for name, limit in {**_LIMITS, **entity.form}.items():
            spec[name] = min(limit, UNBOUNDED)
    return specs


@kernel
def is_buildable(shape: Record, spec: Record) -> bool:
    """Measures the shape, and holds it against the limits."""
    measure(shape, spec.need)
    width, height = shape.right - shape.left, shape.bottom - shape.top
    return (
        shape.area >= spec.need
        and shape.corners <= spec.max_corners
        and (shape.corners == spec.max_corners or not spec.exact_corners)
        and max(width, height) <= spec.max_aspect * min(width, height) + 1e-9
        and (spec.narrowest == 1 or is_thick(shape, spec.narrowest))
    )
