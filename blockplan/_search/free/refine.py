"""The default method: starts from the curve, makes them valid, and anneals them side by side."""

import math
from collections.abc import Sequence

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Blocks, Problem
from blockplan._search.curve.runs import Run, cost_of_evaluation, run_briefly
from blockplan._search.free.chain import BEST, Chain, Setting, copy_layout, new_chain, new_setting
from blockplan._search.free.cooling import cool
from blockplan._search.free.repair import repair
from blockplan._search.free.shapes import SHAPE, blocks_of, shape_from
from blockplan._search.pace import Failure, Found, Leg, objective_from

_MOVES_AN_ENTITY = 200_000
_MOST_MOVES = 12_000_000
_MOST_CHAINS = 64
_LEAST_MOVES_A_CHAIN = 60_000
_MOVES_A_PAIR = 400  # in one chain
_MOST_CURVE_RUNS = 4
_MOVES_A_SECOND = 700_000  # a guess for one thread, only to choose the number of chains
_CURVE_WORK_A_MOVE = 60  # in pairs and blocks: the curve gets a few hundredths of the time
_REPAIR_STEPS = 2_400_000
_REPAIR_TURN = 1_000


def refine(problem: Problem, plan: Plan, leg: Leg, *seeds: int) -> Found | Failure:
    setting = new_setting(problem, plan)
    moves, count = _size_of_search(problem, plan, leg)
    chains = [new_chain(problem, setting, *seeds, number, 1) for number in range(count)]
    is_given = any(entity.start is not None for entity in problem.movable)
    if is_given:
        shapes = [_shapes([entity.start for entity in problem.movable])]
    else:
        runs = [
            Run(problem, plan, setting, *seeds, n, 2) for n in range(min(count, _MOST_CURVE_RUNS))
        ]
        shapes = _curve_starts(problem, runs, moves * count // len(runs), leg)
    starts = [shapes[number % len(shapes)].copy() for number in range(count)]
    if failure := _make_valid(problem, plan, setting, chains, starts, leg):
        return failure
    cool(setting, chains, None if plan.time_limit else moves, is_given, leg)
    best = max(chains, key=lambda chain: chain.sums["value"][BEST])
    blocks = {
        e.index: blocks_of(shape) for e, shape in zip(problem.movable, best.best, strict=True)
    }
    return Found(blocks, objective_from(float(best.sums["value"][BEST])))


def _size_of_search(problem: Problem, plan: Plan, leg: Leg) -> tuple[int, int]:
    """The moves of each chain, and the number of chains: as many as can each have enough moves."""
    entities, jobs = len(problem.movable), leg.pace.jobs
    if plan.time_limit is None:
        moves = int(plan.effort * min(_MOST_MOVES, _MOVES_AN_ENTITY * entities))
        least = 2 if moves >= 10_000 * entities else 1  # not by the threads, or the layout would be
    else:
        moves, least = int(max(0.0, leg.seconds_left) * _MOVES_A_SECOND * jobs), jobs
    enough = max(_LEAST_MOVES_A_CHAIN, _MOVES_A_PAIR * entities**2)
    count = least * max(1, min(_MOST_CHAINS, moves // enough) // least)
    return max(1, moves // count), count


def _curve_starts(problem: Problem, runs: list[Run], moves: int, leg: Leg) -> list[np.ndarray]:
    """Each run's best shapes. Where the curve finds no complete layout there are none."""
    evaluations = int(moves * _CURVE_WORK_A_MOVE / (1000 + cost_of_evaluation(problem) / 2))
    run_briefly(runs, max(20, evaluations), leg.part(0, 0.05))
    nothing = [None] * len(problem.movable)
    return [_shapes(run.blocks() if run.is_complete else nothing) for run in runs]


def _shapes(plots: Sequence[Blocks | None]) -> np.ndarray:
    return np.array([np.zeros((), SHAPE) if plot is None else shape_from(plot) for plot in plots])


def _make_valid(
    problem: Problem,
    plan: Plan,
    setting: Setting,
    chains: list[Chain],
    starts: list[np.ndarray],
    leg: Leg,
) -> Failure | None:
    """Repairs every chain's start. One that lags far behind takes the layout of another."""
    waited = np.zeros((len(chains), len(problem.movable)), np.int64)
    steps = math.inf if plan.time_limit else _REPAIR_STEPS * max(0.1, plan.effort) / len(chains)
    done = 0
    while True:
        left_over = leg.pace.each(
            lambda n: repair(setting, chains[n], starts[n], waited[n], _REPAIR_TURN),
            range(len(chains)),
        )
        done += _REPAIR_TURN
        leg.report(0)
        if min(left_over) == 0:
            steps = min(steps, 2 * done)
        if max(left_over) == 0 or done >= steps or leg.is_over():
            break
    nearest = chains[int(np.argmin(left_over))]
    if min(left_over):
        unplaced = np.flatnonzero(~nearest.draft.shapes["is_placed"])
        return Failure(tuple(problem.movable[number].index for number in unplaced))
    for chain, missing in zip(chains, left_over, strict=True):
        if missing:
            copy_layout(nearest, chain)
    return None
