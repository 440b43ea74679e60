"""The default method: starts from the curve, makes them valid, and anneals them side by side."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Blocks, Failure, Found, Problem
from blockplan._search.annealing import BEST, NOW
from blockplan._search.control import Budget
from blockplan._search.cooling import cool
from blockplan._search.curve.runs import Run, cost_of_evaluation, run_briefly
from blockplan._search.free.anneal import anneal
from blockplan._search.free.chain import (
    Chain,
    ProblemData,
    copy_layout,
    new_chain,
    new_problem_data,
)
from blockplan._search.free.moves import MIX
from blockplan._search.free.repair import repair
from blockplan._search.free.turns import pose_of, start_of
from blockplan._search.objective import tighten
from blockplan._search.shapes import SHAPE, blocks_of, shape_from

_MOVES_AN_ENTITY, _MOST_MOVES = 120_000, 12_000_000  # more gain little on the real parks
_MOST_CHAINS = 64
_LEAST_MOVES_A_CHAIN, _MOVES_A_PAIR = 60_000, 400  # with fewer, a chain cools too fast
_MOST_STARTS = 4
_ROOMY = 0.7  # the greatest share of the land inside the margins that entities may take
_MOVES_A_SECOND = 500_000  # a guess for one thread, only to choose the number of chains
_CURVE_WORK_A_MOVE = 60  # in pairs and blocks: the curve gets a few hundredths of the time
_REPAIR_STEPS = 2_400_000  # after which a plan counts as having no layout
_REPAIR_TURN = 1_000  # steps between looks at the clock
_MARGINS_PATIENCE = 0.1  # the share of those steps that goes on keeping the margins free
_log = logging.getLogger(__name__)


def refine(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
    moves, count = _size_of_search(problem, plan, budget)
    for posed, patience in _attempts(problem):
        data = new_problem_data(posed, plan)
        chains = [new_chain(posed, data, *seeds, number, 1) for number in range(count)]
        starts = _starts(posed, plan, data, min(count, _MOST_STARTS), moves * count, budget, seeds)
        failure = _make_valid(posed, plan, data, chains, starts, budget.part(0, patience), patience)
        if failure is None:
            break
    if failure:
        _log.debug("Repair left %d entities without a place", len(failure.unplaced))
        return failure
    _log.debug("Annealing %d chains of %d moves", count, moves)
    cool(
        partial(tighten, data.objective),
        chains,
        lambda chain, steps, temperature: anneal(data, chain, steps, temperature, MIX),
        None if plan.time_limit else moves,
        problem.warmth if _has_start(problem) else 1,
        budget,
        lambda: _best_of(problem, data, chains),
        lambda: _cull(chains),
    )
    return _best_of(problem, data, chains)


def _cull(chains: list[Chain]) -> None:
    """The worst quarter of the chains go on from the layouts of the best."""
    ranked = sorted(chains, key=lambda chain: chain.sums["value"][NOW])
    for rank in range((len(chains) + 2) // 4):
        copy_layout(ranked[-1 - rank], ranked[rank])


def _best_of(problem: Problem, data: ProblemData, chains: list[Chain]) -> Found:
    best = max(chains, key=lambda chain: chain.sums["value"][BEST])
    blocks = {e.index: blocks_of(s) for e, s in zip(problem.movable, best.best, strict=True)}
    poses = {
        entity.index: pose_of(entity, spec["first_turn"], shape)
        for entity, spec, shape in zip(problem.movable, data.rules.specs, best.best, strict=True)
        if entity.turns
    }
    # Planned streets only steer a search, whose objective must compare with that of others.
    steering = best.sums["siting"][BEST] if problem.warmth else 0
    return Found(blocks, float(best.sums["value"][BEST] + steering), poses)


def _attempts(problem: Problem) -> Iterator[tuple[Problem, float]]:
    """Where there is room, first with entities kept off the margins, and then without that. Each
    comes with its share of the repair steps."""
    if problem.access and problem.access.margins is not None:
        inland = problem.usable & ~problem.access.margins
        if sum(entity.need for entity in problem.movable) <= _ROOMY * inland.sum():
            movable = tuple(
                replace(entity, within=len(problem.regions))
                if entity.within is None and not (entity.touches or entity.marks or entity.start)
                else entity
                for entity in problem.movable
            )
            regions = (*problem.regions, inland)
            yield replace(problem, movable=movable, regions=regions), _MARGINS_PATIENCE
    yield problem, 1.0


def _has_start(problem: Problem) -> bool:
    return any(entity.start is not None for entity in problem.movable)


def _size_of_search(problem: Problem, plan: Plan, budget: Budget) -> tuple[int, int]:
    """The moves of each chain, and the number of chains: as many as can each have enough moves."""
    entities, jobs = len(problem.movable), budget.control.jobs
    if plan.time_limit is None:
        moves = int(plan.effort * min(_MOST_MOVES, _MOVES_AN_ENTITY * entities))
        # The number of threads must not count here, or the layout would depend on it.
        least = 2 if moves >= 10_000 * entities else 1
    else:
        moves, least = int(max(0.0, budget.seconds_left) * _MOVES_A_SECOND * jobs), jobs
    enough = max(_LEAST_MOVES_A_CHAIN, _MOVES_A_PAIR * entities**2)
    count = least * max(1, min(_MOST_CHAINS, moves // enough) // least)
    return max(1, moves // count), count


def _starts(
    problem: Problem,
    plan: Plan,
    data: ProblemData,
    count: int,
    moves: int,
    budget: Budget,
    seeds: tuple[int, ...],
) -> list[np.ndarray]:
    """Shapes to start from. Where the curve finds no complete layout there are none."""
    if _has_start(problem):
        return [_shapes(problem, data, [entity.start for entity in problem.movable])] * count
    runs = [Run(problem, plan, data.objective, *seeds, number, 2) for number in range(count)]
    work = moves / count * _CURVE_WORK_A_MOVE
    evaluations = max(20, int(work / (1000 + cost_of_evaluation(problem) / 2)))
    run_briefly(runs, evaluations, budget.part(0, 0.05))
    nothing = [None] * len(problem.movable)
    return [_shapes(problem, data, run.blocks() if run.is_complete else nothing) for run in runs]


def _shapes(problem: Problem, data: ProblemData, plots: Sequence[Blocks | None]) -> np.ndarray:
    shapes = np.zeros(len(plots), SHAPE)
    for number, (entity, plot) in enumerate(zip(problem.movable, plots, strict=True)):
        if plot is not None and entity.turns:
            first_turn = data.rules.specs["first_turn"][number]
            shapes[number] = start_of(entity, first_turn, plot, entity.start_pose)
        elif plot is not None:
            shapes[number] = shape_from(plot)
    return shapes


def _make_valid(
    problem: Problem,
    plan: Plan,
    data: ProblemData,
    chains: list[Chain],
    starts: list[np.ndarray],
    budget: Budget,
    patience: float,
) -> Failure | None:
    """Repairs each start in one of the chains. The other chains copy those that succeed."""
    wanted, waited = np.array(starts), np.zeros((len(starts), len(problem.movable)), np.int64)
    steps, done = patience * _REPAIR_STEPS * max(0.1, plan.effort) / len(starts), 0
    steps = math.inf if plan.time_limit else steps
    while True:
        left_over = budget.control.each(
            lambda n: repair(data, chains[n], wanted[n], waited[n], _REPAIR_TURN),
            range(len(starts)),
        )
        done += _REPAIR_TURN
        budget.report(0)
        if min(left_over) == 0:
            steps = min(steps, 2 * done)
        if max(left_over) == 0 or done >= steps or budget.is_over():
            break
    if min(left_over):
        unplaced = np.flatnonzero(~chains[int(np.argmin(left_over))].solution.shapes["is_placed"])
        return Failure(tuple(problem.movable[number].index for number in unplaced))
    valid = [chain for chain, missing in zip(chains, left_over, strict=False) if not missing]
    for number, chain in enumerate(chains):
        if number >= len(starts) or left_over[number]:
            copy_layout(valid[number % len(valid)], chain)
    return None
