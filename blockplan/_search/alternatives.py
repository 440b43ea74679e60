"""Good layouts that differ in substance."""

import math
from dataclasses import replace

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Found, Problem
from blockplan._search.control import Budget
from blockplan._search.runs import best_first, search

NEAR_BEST = 0.95  # of the best objective: a worse alternative is not offered
_FAR = 0.1  # of the site's length
_ELBOW_ROOM = 3  # times its own area must be left to an entity that is barred from some places


def find_alternatives(
    problem: Problem, plan: Plan, found: list[Found], budget: Budget
) -> list[Found]:
    """Up to `plan.alternatives` layouts, the best first, from those found and from further runs.

    Fresh runs mostly differ enough. Once one has not, every other run bars entities from the places
    that they have had.
    """
    wanted, pool = plan.alternatives, list(found)
    fresh = problem.starting_from(None)
    parts = budget.split(wanted)
    for turn in range(2 * wanted + 2):
        chosen = _choose(problem, pool, wanted)
        if len(chosen) == wanted or budget.is_over() or not problem.movable:
            break
        must_differ = turn >= len(chosen) and turn % 2 and plan.method != "tabu"
        posed = _away_from(fresh, chosen, plan.seed + turn) if must_differ else fresh
        one_run, part = replace(plan, runs=plan.runs and 1), parts[min(turn, wanted - 1)]
        outcomes = search(posed, one_run, part, 1 + turn)
        pool = best_first([*pool, *outcomes])
    return _choose(problem, pool, wanted)


def _choose(problem: Problem, pool: list[Found], wanted: int) -> list[Found]:
    chosen = pool[:1]
    for layout in pool[1:]:
        is_good = (layout.log_objective or 0) - (pool[0].log_objective or 0) >= math.log(NEAR_BEST)
        if is_good and all(differ(problem, layout, other) for other in chosen):
            chosen.append(layout)
    return chosen[:wanted]


def differ(problem: Problem, one: Found, other: Found) -> bool:
    """Whether enough entities stand far from their other place, and from its mirror images."""
    size = np.array(problem.usable.shape)
    here, there = _centres(problem, one) - size / 2, _centres(problem, other) - size / 2
    images = [there * flip for flip in ([1, 1], [1, -1], [-1, 1], [-1, -1])]
    if size[0] == size[1]:
        images += [image[:, ::-1] for image in images]
    moved = [(np.hypot(*(here - image).T) > _FAR * size.max()).sum() for image in images]
    return bool(min(moved) >= _enough(problem))


def _enough(problem: Problem) -> int:
    """Half of all entities or, where many are fixed, most of the others."""
    return min(math.ceil(len(problem.order) / 2), math.ceil(0.75 * problem.most_moved))


def _centres(problem: Problem, layout: Found) -> np.ndarray:
    return np.array([np.mean(layout.blocks[e.index], axis=1) + 0.5 for e in problem.movable])


def _away_from(problem: Problem, layouts: list[Found], seed: int) -> Problem:
    """The problem with enough entities barred from the places that they have in these layouts."""
    rows, columns = np.indices(problem.usable.shape) + 0.5
    centres = np.stack([_centres(problem, layout) for layout in layouts], axis=1)
    movable, regions = list(problem.movable), list(problem.regions)
    for number in np.random.default_rng(seed).permutation(len(movable)):
        entity = movable[number]
        anywhere = problem.usable | (not problem.is_on_blocks)
        region = anywhere if entity.within is None else regions[entity.within].copy()
        for row, column in centres[number]:
            region &= np.hypot(rows - row, columns - column) > _FAR * max(region.shape)
        barred = len(regions) - len(problem.regions)
        if region.sum() >= _ELBOW_ROOM * entity.need and barred < _enough(problem):
            movable[number] = replace(entity, within=len(regions))
            regions.append(region)
    return replace(problem, movable=tuple(movable), regions=tuple(regions))
