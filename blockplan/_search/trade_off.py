"""Layouts from the least crowded to the best connected."""

from dataclasses import replace

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Found, Problem
from blockplan._search.control import Budget
from blockplan._search.runs import best_first, search

# Crowding's exponent over adjacency's. The two together outweigh the other factors.
_BALANCES = np.geomspace(3, 0.01, 14)
_TOTAL_WEIGHT = 16
_FIRST_EFFORT, _EFFORT = 0.4, 0.12  # of a search from nothing, and of one from the last layout
_FIRST_SERIES = 1000  # clear of those that alternatives use


def sweep(problem: Problem, plan: Plan, budget: Budget) -> list[Found]:
    """Walks the balance of the two from each end to the other. Some results will dominate others.

    Each search starts from the last one's layout. Independent ones differ more by luck than by
    their balance, and so most of them would be dominated.
    """
    found: list[Found] = []
    balances = [*_BALANCES, *_BALANCES[::-1]]
    for turn, part in enumerate(budget.split(len(balances), is_main=False)):
        if budget.is_over():
            break
        is_first = turn % len(_BALANCES) == 0 or not found
        tilted = replace(
            plan,
            adjacency_weight=_TOTAL_WEIGHT / (1 + balances[turn]),
            crowding_weight=_TOTAL_WEIGHT * balances[turn] / (1 + balances[turn]),
            effort=plan.effort * (_FIRST_EFFORT if is_first else _EFFORT),
            runs=1,
        )
        posed = problem if is_first else problem.starting_from(found[-1])
        outcomes = best_first(search(posed, tilted, part, _FIRST_SERIES + turn))
        found += [replace(layout, log_objective=None) for layout in outcomes]
    return found


def pareto_set(points: list[tuple[float, float]]) -> list[int]:
    """Of (crowding, adjacency) points, those that no other beats, the least crowded first."""
    kept: list[int] = []
    for number in sorted(range(len(points)), key=lambda n: (points[n][0], -points[n][1])):
        if not kept or points[number][1] > points[kept[-1]][1] + 1e-9:
            kept.append(number)
    return kept
