"""What a running search tells its caller."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Passed to the `progress` callback of `solve`, several times a second."""

    stage: str  # "compiling", "searching" or "finishing"
    fraction: float  # of the search, 0 to 1
    best: float | None = None  # the objective of the best valid layout so far


def objective_from(log_objective: float | None) -> float | None:
    """None too where large weights put the objective itself beyond a float's range."""
    return None if log_objective is None or abs(log_objective) > 700 else math.exp(log_objective)
