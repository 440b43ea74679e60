"""The tabu search. All its state is in arrays, so it can pause after any candidate and go on."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Problem
from blockplan._search.compiled import Record, entry, kernel
from blockplan._search.curve.scorer import Scorer, evaluate
from blockplan._search.objective import NO_VALUE
from blockplan._search.references import by_reference
from blockplan._search.rng import below, between, new_rng, uniform

_PARAMETERS = (
    "candidates",
    "swap_tenure",
    "swap_steps",
    "bay_steps",
    "restart_after",
    "stop_after",
)
STATE = np.dtype(
    [
        *[(name, np.int64) for name in (*_PARAMETERS, "narrowest_bay", "widest_bay")],
        *[(name, np.float64) for name in ("swap_share", "penalty")],
        *[(name, np.int64) for name in ("evaluations", "swaps", "bay_moves", "steps_in_round")],
        *[(name, np.int64) for name in ("stalled", "since_restart")],
        # The neighbourhood being scanned: a move is two positions, or a bay and its change.
        *[(name, np.int64) for name in ("i", "j", "top_i", "top_j", "free_i", "free_j", "barred")],
        # The best values: of this scan, of its moves that are not tabu, of any step, and of any
        # candidate, valid or not.
        *[(name, np.float64) for name in ("top", "free", "record", "best", "best_valid")],
        *[(name, np.bool_) for name in ("has_begun", "is_on_bays", "is_finished")],
    ],
    align=True,
)
CURRENT, TRIAL, BEST, BEST_VALID = range(4)
_LARGE = 30  # entities, from which the paper's settings for its larger problem are the defaults
_EQUAL = 1e-12  # values that differ by less are the same but for rounding


class Tabu(NamedTuple):
    state: np.ndarray
    orders: np.ndarray  # a row for each of CURRENT, TRIAL, BEST and BEST_VALID, as in `widths`
    widths: np.ndarray
    barred_until: np.ndarray  # [entity, entity]: the step until which their swap is tabu
    recent_values: np.ndarray  # the values after recent bay steps, which are tabu
    barred_values: np.ndarray  # those of this scan's tabu swaps
    rng: np.ndarray


def new_tabu(problem: Problem, plan: Plan, *seeds: int) -> Tabu:
    count, is_large = len(problem.movable), len(problem.order) >= _LARGE
    needs = [entity.need for entity in problem.movable]
    state = np.zeros(1, STATE)
    for name in (*_PARAMETERS, "penalty"):
        state[name] = getattr(plan, name) or 0
    state["swap_tenure"] = plan.swap_tenure or (50 if is_large else 30)
    state["swap_share"] = plan.swap_share or (0.5 if is_large else 1)
    state["narrowest_bay"], state["widest_bay"] = math.isqrt(min(needs)), math.isqrt(max(needs))
    state["record"] = state["best"] = state["best_valid"] = NO_VALUE
    return Tabu(
        state,
        np.tile(np.arange(count), (4, 1)).astype(np.int64),
        np.ones((4, problem.usable.shape[1] + 2), np.int64),
        np.zeros((count, count), np.int64),
        np.zeros(plan.bay_tenure),
        np.zeros(count * count // 2 + 1),
        new_rng(*seeds),
    )


@entry
def advance(search: Tabu, judge: Scorer, evaluations: int, labels: np.ndarray) -> float:
    """Scores so many more candidates, or fewer if the search ends, and returns the last value.

    Given `labels` to draw on, it only decodes and scores the TRIAL solution.
    """
    tabu, scorer = by_reference(search), by_reference(judge)
    state, value = tabu.state[0], NO_VALUE
    for _ in range(evaluations):
        if not labels.size and not _next_candidate(tabu, scorer.decoder.curve.extent[0].bays):
            break
        to_beat = NO_VALUE if labels.size else min(state.free, state.best_valid)
        order, widths = tabu.orders[TRIAL], tabu.widths[TRIAL]
        value, is_valid = evaluate(scorer, order, widths, state.penalty, to_beat, labels)
        if not labels.size:
            state.evaluations += 1
            _consider(tabu, value, is_valid)
    return value


@kernel
def _copy(tabu: Tabu, source: int, target: int) -> None:
    for position in range(tabu.orders.shape[1]):
        tabu.orders[target, position] = tabu.orders[source, position]
    for bay in range(tabu.widths.shape[1]):
        tabu.widths[target, bay] = tabu.widths[source, bay]


@kernel
def _next_candidate(tabu: Tabu, bays: int) -> bool:
    """Puts the next neighbour in TRIAL. At the end of a neighbourhood, first takes the step."""
    state, count = tabu.state[0], tabu.orders.shape[1]
    if not state.has_begun:  # the first candidate is the random start itself
        _restart(tabu)
        _copy(tabu, CURRENT, TRIAL)
        return True
    while not state.is_finished:
        if state.is_on_bays:
            state.i, state.j = (state.i, 1) if state.j < 0 else (state.i + 1, -1)
            is_at_end = state.i >= bays
        else:
            is_row_done = state.j + 1 >= count
            state.i, state.j = (state.i + 1, state.i + 2) if is_row_done else (state.i, state.j + 1)
            is_at_end = state.j >= count
        if is_at_end:
            _take_step(tabu)
        elif state.is_on_bays or state.swap_share >= 1 or uniform(tabu.rng[0]) < state.swap_share:
            _copy(tabu, CURRENT, TRIAL)
            _apply(state, tabu.orders[TRIAL], tabu.widths[TRIAL], state.i, state.j)
            return True
    return False


@kernel
def _apply(state: Record, order: np.ndarray, widths: np.ndarray, i: int, j: int) -> None:
    if not state.is_on_bays:
        order[i], order[j] = order[j], order[i]
    elif widths[i] + j > state.widest_bay:
        widths[i] = state.narrowest_bay
    elif widths[i] + j < state.narrowest_bay:
        widths[i] = state.widest_bay
    else:
        widths[i] += j


@kernel
def _consider(tabu: Tabu, value: float, is_valid: bool) -> None:
    state = tabu.state[0]
    if value > state.best:
        state.best = value
        _copy(tabu, TRIAL, BEST)
    if is_valid and value > state.best_valid:
        state.best_valid = value
        _copy(tabu, TRIAL, BEST_VALID)
    if not state.has_begun:
        state.has_begun = True
        return
    if value > state.top:
        state.top, state.top_i, state.top_j = value, state.i, state.j
    if value <= state.free:
        return
    if value > state.record + _EQUAL or not _is_tabu(tabu, value):  # a record lifts the tabu
        state.free, state.free_i, state.free_j = value, state.i, state.j
    elif not state.is_on_bays:
        tabu.barred_values[state.barred] = value
        state.barred += 1


@kernel
def _is_tabu(tabu: Tabu, value: float) -> bool:
    state, order = tabu.state[0], tabu.orders[CURRENT]
    if not state.is_on_bays:
        return bool(tabu.barred_until[order[state.i], order[state.j]] > state.swaps)
    is_recent = False
    for slot in range(min(state.bay_moves, len(tabu.recent_values))):
        is_recent |= abs(tabu.recent_values[slot] - value) < _EQUAL
    return is_recent


@kernel
def _take_step(tabu: Tabu) -> None:
    """Takes the best move that is not tabu, if it is among the best `candidates`; else the best."""
    state, order = tabu.state[0], tabu.orders[CURRENT]
    rank = 1
    for slot in range(state.barred):
        rank += tabu.barred_values[slot] > state.free
    value, i, j = state.top, state.top_i, state.top_j
    if state.free > NO_VALUE and rank <= state.candidates:
        value, i, j = state.free, state.free_i, state.free_j
    if value > NO_VALUE:
        _apply(state, order, tabu.widths[CURRENT], i, j)
        if state.is_on_bays:
            tabu.recent_values[state.bay_moves % len(tabu.recent_values)] = value
            state.bay_moves += 1
        else:
            state.swaps += 1
            until = state.swaps + state.swap_tenure
            tabu.barred_until[order[i], order[j]] = tabu.barred_until[order[j], order[i]] = until
    _count_step(state, value)
    if state.since_restart >= state.restart_after:
        _restart(tabu)
    _begin_scan(state)


@kernel
def _count_step(state: Record, value: float) -> None:
    if value > state.record + _EQUAL:
        state.record, state.stalled, state.since_restart = value, 0, 0
    elif not state.is_on_bays:
        state.stalled += 1
        state.since_restart += 1
    state.is_finished = state.stalled >= state.stop_after
    state.steps_in_round += 1
    if state.steps_in_round >= (state.bay_steps if state.is_on_bays else state.swap_steps):
        state.is_on_bays, state.steps_in_round = not state.is_on_bays, 0


@kernel
def _begin_scan(state: Record) -> None:
    state.i, state.j = (-1, 1) if state.is_on_bays else (0, 0)
    state.top, state.free, state.barred = NO_VALUE, NO_VALUE, 0


@kernel
def _restart(tabu: Tabu) -> None:
    """Diversification: a new random solution, and empty tabu lists."""
    state, order, rng = tabu.state[0], tabu.orders[CURRENT], tabu.rng[0]
    for position in range(len(order)):
        other = below(rng, position + 1)
        order[position], order[other] = order[other], order[position]
    for bay in range(tabu.widths.shape[1]):
        tabu.widths[CURRENT, bay] = between(rng, state.narrowest_bay, state.widest_bay)
    state.swaps += state.swap_tenure
    state.bay_moves = state.since_restart = 0
    _begin_scan(state)
