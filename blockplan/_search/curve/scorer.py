"""The value of one solution: its objective, less the paper's penalty."""

from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.compiled import kernel
from blockplan._search.crowding import add_load, copy_load
from blockplan._search.curve.decode import Decoder, decode, new_decoder
from blockplan._search.objective import (
    SUMS,
    Objective,
    greatest_distance,
    log_above_zero,
    log_value,
    new_places,
    recount_pairs,
    set_place,
)

INCOMPLETE = -1e6  # less one for each entity that does not fit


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
    scorer: Scorer, order: np.ndarray, widths: np.ndarray, penalty: float, labels: np.ndarray
) -> tuple[float, bool]:
    unplaced = decode(scorer.decoder, scorer.specs, order, widths, labels)
    if unplaced:
        return INCOMPLETE - unplaced, False
    objective, sums, terms = scorer.objective, scorer.sums[0], scorer.objective.terms[0]
    sums.cost, violations = 0.0, 0
    copy_load(objective.probes.fixed_load, scorer.load)
    for entity in range(len(order)):
        plot = scorer.decoder.plots[entity]
        set_place(objective, scorer.places, entity, plot.x, plot.y)
        sums.cost += plot.cost
        violations += not plot.is_valid
        if terms.crowding:  # near enough: a plot nearly fills its bounding box
            density = objective.attraction[entity] / (
                (plot.right - plot.left) * (plot.bottom - plot.top)
            )
            add_load(
                objective.probes,
                scorer.load,
                (plot.left, plot.top, plot.right, plot.bottom),
                density,
            )
    recount_pairs(objective, scorer.places, sums, greatest_distance(objective, scorer.places))
    value = log_value(objective, sums, scorer.load)
    return value + log_above_zero(1 - penalty * violations / terms.count), violations == 0
