"""The objective of a layout that no search made."""

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Problem
from blockplan._search.annealing import value_afresh
from blockplan._search.compiled import entry
from blockplan._search.objective import SUMS, Objective, new_objective, new_places


def appraise(problem: Problem, plan: Plan) -> float:
    """The logarithm of the objective, for a problem whose entities are all fixed."""
    objective = new_objective(problem, plan)
    return float(_value(objective, new_places(problem, objective), np.zeros(1, SUMS)))


@entry
def _value(objective: Objective, places: np.ndarray, sums: np.ndarray) -> float:
    return value_afresh(objective, places, sums[0], objective.probes.fixed_load)
