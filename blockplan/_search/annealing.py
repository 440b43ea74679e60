"""The steps of simulated annealing that are the same whatever is moved."""

import math

import numpy as np

from blockplan._search.compiled import Record, kernel
from blockplan._search.objective import (
    NO_VALUE,
    Objective,
    greatest_distance,
    log_value,
    recount_pairs,
)
from blockplan._search.rng import uniform

NOW, TRIAL, BEST = range(3)  # rows of a chain's sums
HOPELESS = 12  # temperatures of loss: such a move is never taken, so it need not be scored in full
MOST_HARM = 2.0  # that one move counts for, so that a ruinous one cannot set the temperature
TIE = 1e-9  # a smaller change of the objective's logarithm is rounding


@kernel
def is_accepted(loss: float, temperature: float, rng: Record) -> bool:
    is_possible = loss < HOPELESS * temperature
    return loss <= 0 or (is_possible and uniform(rng) < math.exp(-loss / temperature))


@kernel
def value_after_move(
    objective: Objective, places: np.ndarray, sums: Record, load: np.ndarray, to_beat: float
) -> float:
    """Every pair's band depends on the greatest distance, so all are recounted if that changed."""
    far = greatest_distance(objective, places)
    if abs(far - sums.far) > 1e-10:
        recount_pairs(objective, places, sums, far)
    return log_value(objective, places, sums, load, to_beat)


@kernel
def value_afresh(objective: Objective, places: np.ndarray, sums: Record, load: np.ndarray) -> float:
    recount_pairs(objective, places, sums, greatest_distance(objective, places))
    return log_value(objective, places, sums, load, NO_VALUE)
