"""Races structures against each other: many are packed, some are annealed, and the best go on."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Bays, Failure, Found, Hall, Pose, Problem
from blockplan._search.control import Budget
from blockplan._search.hall.aisles import Aisles, as_drawn, lay_aisles
from blockplan._search.hall.anneal import BEST, NOW, HallChain, HallData, anneal_hall
from blockplan._search.hall.bays import BayMaker
from blockplan._search.hall.chain import new_hall_chain, new_hall_data, seat
from blockplan._search.hall.islands import area_of, find_islands, with_open_area
from blockplan._search.objective import NO_VALUE, tighten

_STRUCTURES, _MOST_TRIED = 90, 5  # and that many times as many, while too few are packed
_PACKING_STEPS = 900  # for each stand
_PACKING_HEAT = np.geomspace(0.12, 0.01, 6)
# Chains in each heat of the race, and the heat's share of the moves.
_HEATS = ((12, 0.2), (4, 0.2), (2, 0.6))
_MOVES_A_STAND, _FEWEST_MOVES, _MOST_MOVES = 55_000, 4_000_000, 8_500_000
_MOVES_A_SECOND = 250_000  # a guess for one thread, to share out a time limit
_FIRST_SHARE, _LAST_SHARE, _GENTLE_SHARE = 0.5, 0.015, 0.05
_ROUNDS, _LONGEST_ROUND = 20, 40_000
_ROOMY = 1.3  # islands of this many times the stands' area leave floor for an open area
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Runner:
    bays: Bays | None
    chain: HallChain
    handicap: float  # what its aisles cost, in the objective's logarithm
    intrusion: int  # the aisles that it changes, in a hall that is mostly let
    harm: float = 0.0  # of the usual harmful move

    @property
    def shortfall(self) -> float:
        return float(self.chain.tallies["unplaced"][NOW] + self.chain.tallies["fault"][NOW])

    @property
    def value(self) -> float:
        return float(self.chain.sums["value"][BEST]) - self.handicap


def race(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
    assert problem.hall  # nosec B101 # only tells mypy
    hall, data = problem.hall, new_hall_data(problem, plan)
    packed = _packed(problem, hall, data, plan, budget.part(0, 0.3), np.random.default_rng(seeds))
    runners = [runner for runner in packed if runner.shortfall < 1e-6]
    _log.debug("%d of %d structures hold all stands", len(runners), len(packed))
    if not runners:
        return _failure(problem, packed)
    least = min(runner.intrusion for runner in runners)
    runners = [runner for runner in runners if runner.intrusion == least]
    runners.sort(key=lambda r: r.handicap + r.chain.tallies["gaps"][NOW] / data.area)
    moves = plan.effort * np.clip(_MOVES_A_STAND * len(data.stands), _FEWEST_MOVES, _MOST_MOVES)
    if plan.time_limit:
        moves = max(0, budget.seconds_left) * _MOVES_A_SECOND * min(2, budget.control.jobs)
    done = 0.0
    for count, share in _HEATS:
        runners = runners[:count]
        part = budget.part(0.3 + 0.7 * done, 0.3 + 0.7 * (done + share))
        _cool(
            problem,
            data,
            runners,
            int(moves * share / count),
            bool(hall.start),
            count == _HEATS[-1][0],
            part,
        )
        runners.sort(key=lambda runner: -runner.value)
        done += share
    return _found(problem, runners[0])


def _packed(
    problem: Problem,
    hall: Hall,
    data: HallData,
    plan: Plan,
    budget: Budget,
    rng: np.random.Generator,
) -> list[_Runner]:
    wanted = max(6, round(_STRUCTURES * min(2, plan.effort) ** 0.5))
    steps = int(_PACKING_STEPS * max(30, len(data.stands)) / len(_PACKING_HEAT))
    runners, fresh = list[_Runner](), list[_Runner]()

    def pack(runner: _Runner) -> None:
        is_too_small = area_of(runner.chain.islands).sum() < data.area
        for turn, temperature in enumerate(_PACKING_HEAT[: 1 if is_too_small else None]):
            anneal_hall(data, runner.chain, steps, temperature, False)
            if turn and runner.chain.tallies["unplaced"][NOW] > 0.2 / turn * data.area:
                break

    for tried, (bays, aisles) in enumerate(_structures(problem, hall, rng), 1):
        if aisles and (runner := _runner(problem, hall, data, bays, aisles, rng)):
            fresh.append(runner)
        if tried % 6 == 0:
            budget.control.each(pack, fresh)
            runners, fresh = runners + fresh, []
            whole = sum(runner.shortfall < 1e-6 for runner in runners)
            budget.report(min(1, tried / wanted))
            is_enough = whole >= (1 if hall.start else _HEATS[0][0] / 2) and (
                tried >= wanted or hall.start
            )
            if (
                is_enough
                or tried >= _MOST_TRIED * _STRUCTURES
                or (whole and tried >= _MOST_TRIED * wanted)
            ):
                break
            if budget.control.is_stopping() or (whole and budget.is_over()):
                break
    return runners


def _structures(
    problem: Problem, hall: Hall, rng: np.random.Generator
) -> Iterator[tuple[Bays | None, Aisles | None]]:
    """A start's own aisles are tried first, and those between fixed entities in turn with
    others."""
    maker, turn = BayMaker(problem, hall, rng), 0
    while True:
        is_drawn = len(hall.drawn_aisles) and ((hall.start and turn < 24) or turn % 2)
        if hall.bays and turn < 6:
            yield hall.bays, lay_aisles(problem, hall, hall.bays)
        elif is_drawn:
            yield None, as_drawn(hall, rng)
        else:
            yield (bays := maker.propose()), lay_aisles(problem, hall, bays)
        turn += 1


def _runner(
    problem: Problem,
    hall: Hall,
    data: HallData,
    bays: Bays | None,
    aisles: Aisles,
    rng: np.random.Generator,
) -> _Runner | None:
    if (islands := find_islands(hall, aisles.rectangles)) is None or not len(islands):
        return None
    if bays and area_of(islands).sum() > _ROOMY * data.area:
        islands = with_open_area(islands, 1.15 * data.area, np.random.default_rng(bays.seed))
    chain = new_hall_chain(problem, data, islands, int(rng.integers(2**31)))
    seat(problem, hall, chain)
    # A dead end matters the more, the more there is to miss down it.
    handicap = min(0.6, 0.004 * len(data.stands)) * aisles.dead_ends / math.sqrt(hall.outline.area)
    handicap += 0.15 * aisles.interruptions / len(islands)
    if bays:
        handicap += 0.01 * np.ptp(np.diff(np.concatenate(bays.aisles))) / hall.aisle
    intrusion = 0
    if len(hall.drawn_aisles) and len(problem.fixed) > len(problem.movable):
        intrusion = len(hall.drawn_aisles) + 1 if bays else aisles.narrowed
    return _Runner(bays, chain, handicap, intrusion)


def _cool(
    problem: Problem,
    data: HallData,
    runners: list[_Runner],
    moves: int,
    is_gentle: bool,
    is_last: bool,
    budget: Budget,
) -> None:
    """As outdoors, the temperature is a falling share of what a harmful move costs."""
    rounds, count = max(_ROUNDS, moves // _LONGEST_ROUND), len(data.stands)
    first = _GENTLE_SHARE if is_gentle else _FIRST_SHARE

    def advance(runner: _Runner) -> int:
        temperature = share / math.sqrt(count) * runner.harm
        scored, harmful, harm = anneal_hall(
            data, runner.chain, moves // rounds + 1, temperature, True
        )
        if harmful:
            runner.harm = harm / harmful
        return int(scored)

    for turn in range(rounds):
        share = first * (_LAST_SHARE / first) ** (turn / (rounds - 1))
        if is_last and tighten(data.objective, 1 if is_gentle else turn / (rounds - 1)):
            for runner in runners:
                runner.chain.sums["value"][BEST] = NO_VALUE
        budget.control.evaluations += sum(budget.control.each(advance, runners))
        leader = max(runners, key=lambda runner: runner.value)
        budget.report((turn + 1) / rounds, leader.value, partial(_found, problem, leader))
        if budget.is_over():
            break


def _found(problem: Problem, runner: _Runner) -> Found:
    blocks, poses = {}, {}
    for entity, stall in zip(problem.movable, runner.chain.best.view(np.recarray), strict=True):
        across, down = stall.right - stall.left, stall.bottom - stall.top
        x, y = stall.left + across / 2, stall.top + down / 2
        turn, door = (0 if across >= down else 90), (stall.door_x, stall.door_y)
        poses[entity.index] = Pose(x, y, max(across, down), min(across, down), turn, door)
        row, column = np.minimum([int(y), int(x)], np.subtract(problem.usable.shape, 1))
        blocks[entity.index] = np.array([row]), np.array([column])
    return Found(blocks, runner.value, poses, runner.bays)


def _failure(problem: Problem, runners: list[_Runner]) -> Failure:
    indices = np.array([entity.index for entity in problem.movable])
    if not runners:
        return Failure(tuple(indices.tolist()))
    chain = min(runners, key=lambda runner: runner.shortfall).chain
    is_out = chain.rows.stalls["island"] == len(chain.islands)
    is_astray = chain.rows.stalls["fault"] > 0
    if chain.tallies["between"][NOW] > 0:
        is_astray |= np.isin(indices, [end for gap in problem.gaps for end in (gap.a, gap.b)])
    return Failure(
        tuple(indices[is_out].tolist()), (), tuple(indices[is_astray & ~is_out].tolist())
    )
