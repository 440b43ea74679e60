"""Layouts from the least crowded to the best connected."""

from dataclasses import replace

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Problem
from blockplan._search.pace import Found, Leg
from blockplan._search.runs import best_first, search

# Crowding's exponent over adjacency's. The two together outweigh the other factors.
_BALANCES = np.geomspace(8, 0.02, 16)
_TOTAL_WEIGHT = 8
_EFFORT = 0.25
_FIRST_SERIES = 1000  # clear of those that alternatives use


def sweep(problem: Problem, plan: Plan, leg: Leg) -> list[Found]:
    """One short search for each balance of the two. Some results will dominate others."""
    found: list[Found] = []
    for turn, (balance, part) in enumerate(
        zip(_BALANCES, leg.split(len(_BALANCES), is_main=False), strict=True)
    ):
        if leg.is_over():
            break
        tilted = replace(
            plan,
            adjacency_weight=_TOTAL_WEIGHT / (1 + balance),
            crowding_weight=_TOTAL_WEIGHT * balance / (1 + balance),
            effort=plan.effort * _EFFORT,
            runs=1,
        )
        outcomes = best_first(search(problem, tilted, part, _FIRST_SERIES + turn))
        found += [replace(layout, objective=None) for layout in outcomes]
    return found


def pareto_set(points: list[tuple[float, float]]) -> list[int]:
    """Of (crowding, adjacency) points, those that no other beats, the least crowded first."""
    kept: list[int] = []
    for number in sorted(range(len(points)), key=lambda n: (points[n][0], -points[n][1])):
        if not kept or points[number][1] > points[kept[-1]][1] + 1e-9:
            kept.append(number)
    return kept
