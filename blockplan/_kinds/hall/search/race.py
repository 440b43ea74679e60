"""Races the structures that hold all stands: all are annealed for a while, and the best go on."""

from dataclasses import replace
from functools import partial

import numpy as np

from blockplan._kinds.hall.problem import HallProblem
from blockplan._kinds.hall.search.anneal import SCORE, anneal_hall
from blockplan._kinds.hall.search.chain import cross_aisles, new_hall_data
from blockplan._kinds.hall.search.runner import Runner
from blockplan._kinds.hall.search.squeeze.breeding import may_be_squeezed, squeeze
from blockplan._kinds.hall.search.state import HallData
from blockplan._kinds.hall.search.structures import Breeder
from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Pose, Problem
from blockplan._search.annealing import NOW
from blockplan._search.control import Budget
from blockplan._search.cooling import cool
from blockplan._search.objective import tighten

_BREEDING = 0.35  # its share of a time limit
_HEATS = ((6, 0.25), (2, 0.75))  # chains in each heat, and its share of the moves
_MOVES_A_STAND, _FEWEST_MOVES, _MOST_MOVES = 40_000, 2_500_000, 9_000_000
_HUGE = 1000  # stands, beyond which a move takes so long that there are fewer
# Times the usual temperature, where there are moves enough to cool from it. Most moves here are
# swaps that do little harm, which would set the temperature too low for the rows to change.
_HEAT = 4


def race(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
    assert isinstance(problem, HallProblem)  # nosec B101 # only tells mypy
    data = new_hall_data(problem, plan, problem.hall.metre, problem.hall.aisle)
    breeder = Breeder(problem, data, rng := np.random.default_rng(seeds))
    runners = breeder.breed(plan, budget, budget.part(0, _BREEDING))
    if runners and may_be_squeezed(problem, data, runners[0]):
        runners = squeeze(problem, data, runners, plan, budget, rng) or runners
    if not runners or runners[0].shortfall:
        return replace(_failure(problem, data, runners), is_hopeful=breeder.is_hopeful)
    runners = [runner for runner in runners if runner.rank[:3] == runners[0].rank[:3]]
    moves = plan.effort * np.clip(_MOVES_A_STAND * len(data.stands), _FEWEST_MOVES, _MOST_MOVES)
    moves *= min(1, _HUGE / len(data.stands)) ** 0.7
    leisure = 0 if problem.hall.start else min(1, moves / len(data.stands) / _MOVES_A_STAND)
    racing, done, heat = budget.part(_BREEDING, 1), 0.0, _HEAT**leisure

    def best() -> Found:
        return _found(problem, max(runners, key=lambda runner: runner.value))

    for size, share in _HEATS:
        del runners[size:]
        cool(
            partial(tighten, data.objective),
            [runner.chain for runner in runners],
            lambda chain, steps, temperature: anneal_hall(
                data, chain, steps, heat * temperature, SCORE
            ),
            None if plan.time_limit else int(moves * share / size),
            0 if problem.hall.start else 1,
            racing.part(done, done := done + share),
            best,
        )
        runners.sort(key=lambda runner: -runner.value)
    return best()


def _found(problem: HallProblem, runner: Runner) -> Found:
    blocks, poses = {}, {}
    for entity, stall in zip(problem.movable, runner.chain.best.view(np.recarray), strict=True):
        across, down = stall.right - stall.left, stall.bottom - stall.top
        x, y = stall.left + across / 2, stall.top + down / 2
        turn, door = (0 if across >= down else 90), (stall.door_x, stall.door_y)
        poses[entity.index] = Pose(x, y, max(across, down), min(across, down), turn, door)
        row, column = np.minimum([int(y), int(x)], np.subtract(problem.usable.shape, 1))
        blocks[entity.index] = np.array([row]), np.array([column])
    aisles = np.concatenate([runner.ways.aisles, cross_aisles(runner.chain, problem.hall.aisle)])
    return Found(blocks, runner.value, poses, runner.ways._replace(aisles=aisles))


def _failure(problem: Problem, data: HallData, runners: list[Runner]) -> Failure:
    indices = np.array([entity.index for entity in problem.movable])
    if not runners:
        return Failure(tuple(indices.tolist()))
    chain = runners[0].chain
    is_out = chain.rows.stalls["strip"] == len(chain.strips)
    # A stand with a fault but no rule is on a pillar that it cannot hold.
    is_astray, has_rules = chain.rows.stalls["fault"] > 0, np.diff(data.rules.limits.starts) > 0
    is_out |= is_astray & ~has_rules
    if chain.tallies["between"][NOW] > 0:
        is_astray |= np.isin(indices, [end for gap in problem.gaps for end in (gap.a, gap.b)])
    unplaced, misplaced = indices[is_out].tolist(), indices[is_astray & ~is_out].tolist()
    return Failure(tuple(unplaced), (), tuple(misplaced))
