"""Squeezes near misses until some hold all stands, and breeds those for straighter aisles."""

import logging
from functools import partial

import numpy as np

from blockplan._kinds.hall.problem import HallProblem, Ways
from blockplan._kinds.hall.rectangles import NONE
from blockplan._kinds.hall.search.chain import new_hall_chain, seat_as
from blockplan._kinds.hall.search.costs import cost_of, cost_of_dead_ends
from blockplan._kinds.hall.search.demand import grains
from blockplan._kinds.hall.search.runner import Runner, pack, settle
from blockplan._kinds.hall.search.squeeze.attempt import squeezed
from blockplan._kinds.hall.search.stands import new_measures
from blockplan._kinds.hall.search.state import HallData
from blockplan._kinds.hall.search.tally import SLITS
from blockplan._model.plan import Plan
from blockplan._search.control import Budget

# All tuned on two real halls of large stands.
_MOST_SHARE, _FEW_LEFT = 0.12, 4  # the most that it makes room for: of all, or in usual stands
_MOST_STANDS = 500  # with more it takes too long, and small ones fill any gap anyway
_TRIES, _USUAL_HALL = 130, 60  # at the usual effort, and for so many stands: more take longer each
_SMALL_HALL = 40  # stands, below which they are no quicker
_MISSES, _BATCH, _KEPT = 4, 8, 6  # near misses to begin from; tries at a time; and the best
_GIVE_UP = 0.6  # of the usual tries, if none has held all stands by then
_AFRESH = 0.25  # of the tries begin from a near miss, even when some hold all stands
_log = logging.getLogger(__name__)


def may_be_squeezed(problem: HallProblem, data: HallData, nearest: Runner) -> bool:
    """Not where the aisles are let already, or are being widened."""
    hall, count = problem.hall, len(problem.movable)
    is_settled = hall.bays or hall.wanted or len(problem.fixed) > count
    is_near = 0 < nearest.shortfall < max(_MOST_SHARE * count, _FEW_LEFT)
    has_room = data.stands["floor"].sum() < hall.buildable.area
    return is_near and has_room and not is_settled and count <= _MOST_STANDS


def squeeze(
    problem: HallProblem,
    data: HallData,
    misses: list[Runner],
    plan: Plan,
    budget: Budget,
    rng: np.random.Generator,
) -> list[Runner]:
    """Those that hold all stands, the best first."""
    usual = _TRIES * _USUAL_HALL / max(len(data.stands), _SMALL_HALL)
    found, tried, misses = list[Runner](), 0, misses[:_MISSES]
    budget.control.each(partial(settle, data), misses)

    def parent() -> Runner:
        among = found if found and rng.random() > _AFRESH else misses
        return among[min(rng.geometric(0.5), len(among)) - 1]

    def is_done() -> bool:
        if plan.time_limit:
            return budget.part(0, 0.7).is_over() if found else budget.seconds_left <= 0
        if found:
            return bool(tried > min(usual, _TRIES) * plan.effort**0.5)
        return tried > usual * _GIVE_UP * max(1, plan.effort)

    while not (is_done() or budget.control.is_stopping()):
        jobs = [(parent(), int(rng.integers(2**31))) for _ in range(_BATCH)]
        fresh = budget.control.each(lambda job: _tried(problem, data, *job), jobs)
        found += [runner for runner in fresh if runner and not runner.shortfall]
        found, tried = sorted(found, key=lambda runner: runner.rank)[:_KEPT], tried + _BATCH
    _log.debug("Squeezed %d times", tried)
    return found


def _tried(problem: HallProblem, data: HallData, parent: Runner, seed: int) -> Runner | None:
    hall, stands = problem.hall, data.stands
    if not (found := squeezed(hall, data, parent.chain, parent.ways.aisles, seed)):
        return None
    aisles, strips, stalls, slits = found
    cost, is_deep = cost_of_dead_ends(hall, stands, aisles, strips)
    cost += cost_of(hall, data, aisles, strips) + SLITS * slits / len(stands)
    step = grains(stands, hall.aisle, hall.metre)[-1].step
    measures = new_measures(stands, hall.aisle, step, hall.metre)
    chain = new_hall_chain(problem, data, measures, strips, NONE, cost, seed)
    seat_as(chain, stalls)
    runner = Runner(Ways(aisles.reached, None), chain, (aisles.unserved, 0), is_deep, parent.line)
    pack(data, runner, None)
    return runner
