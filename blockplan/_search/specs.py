"""What both methods are told of each movable entity."""

import math

import numpy as np

from blockplan._model.problem import Problem

UNBOUNDED = 1e9  # kernels are compiled on the promise that they meet no infinity
SPEC = np.dtype(
    [
        *[(name, np.int64) for name in ("need", "side", "max_corners", "narrowest")],
        *[(name, np.int64) for name in ("first_rule", "end_rule", "first_spot", "end_spot")],
        ("max_aspect", np.float64),
        ("exact_corners", np.bool_),
    ],
    align=True,
)


def new_specs(problem: Problem) -> np.ndarray:
    """The ranges of rules and spots are left empty, for the free search to fill in."""
    specs = np.zeros(len(problem.movable), SPEC)
    for spec, entity in zip(specs, problem.movable, strict=True):
        spec["need"], spec["side"] = entity.need, math.isqrt(entity.need)
        spec["max_corners"], spec["exact_corners"] = entity.max_corners, entity.exact_corners
        spec["narrowest"], spec["max_aspect"] = entity.narrowest, min(entity.max_aspect, UNBOUNDED)
    return specs
