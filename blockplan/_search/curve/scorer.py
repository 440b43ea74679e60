"""The value of one solution: its objective, less the paper's penalty."""

from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.compiled import kernel
from blockplan._search.crowding import add_load, copy_load
from blockplan._search.curve.decode import Decoder, decode, new_decoder
from blockplan._search.objective import (
    NO_VALUE,
    SUMS,
    Objective,
    greatest_distance,
    log_above_zero,
    log_fitness,
    log_value,
    new_places,
    recount_pairs,
    set_place,
)

INCOMPLETE = -1e6  # the value of a layout with entities left over, less one for each


class Scorer(NamedTuple):
    decoder: Decoder
    specs: np.ndarray
    objective: Objective
    places: np.ndarray
    sums: np.ndarray
    load: np.ndarray


def new_scorer(problem: Problem, specs: np.ndarray, objective: Objective) -> Scorer:
    places, load = new_places(problem, objective), objective.probes.fixed_load.copy()
    return Scorer(new_decoder(problem), specs, objective, places, np.zeros(1, SUMS), load)


@kernel
def evaluate(
    scorer: Scorer,
    order: np.ndarray,
    widths: np.ndarray,
    penalty: float,
    to_beat: float,
    labels: np.ndarray,
) -> tuple[float, bool]:
    """The value, and whether the layout is valid. Below `to_beat` it may be an overestimate."""
    unplaced = decode(scorer.decoder, scorer.specs, order, widths, labels)
    if unplaced:
        return INCOMPLETE - unplaced, False
    objective, sums, terms = scorer.objective, scorer.sums[0], scorer.objective.terms[0]
    sums.cost, violations = 0.0, 0
    for entity in range(len(order)):
        plot = scorer.decoder.plots[entity]
        set_place(objective, scorer.places, entity, plot.x, plot.y)
        sums.cost += plot.cost
        violations += not plot.is_valid
    recount_pairs(objective, scorer.places, sums, greatest_distance(objective, scorer.places))
    log_penalty = log_above_zero(1 - penalty * violations / terms.count)
    # Crowding only lowers the value, so it is worked out only for a candidate that could still win.
    value = log_fitness(terms, sums) - terms.crowding * sums.rivalry + log_penalty
    if terms.crowding and value > to_beat:
        _spread_load(scorer, len(order))
        value = log_value(objective, scorer.places, sums, scorer.load, NO_VALUE) + log_penalty
    return value, violations == 0


@kernel
def _spread_load(scorer: Scorer, count: int) -> None:
    """Spreads each entity's attraction over its bounding box, which is quicker than its blocks."""
    objective = scorer.objective
    copy_load(objective.probes.fixed_load, scorer.load)
    for entity in range(count):
        plot = scorer.decoder.plots[entity]
        area = (plot.right - plot.left) * (plot.bottom - plot.top)
        bounds = (plot.left, plot.top, plot.right, plot.bottom)
        add_load(objective.probes, scorer.load, bounds, objective.attraction[entity] / area)
