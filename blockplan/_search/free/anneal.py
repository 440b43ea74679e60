"""Simulated annealing over complete, valid layouts."""

import numpy as np

from blockplan._search import annealing
from blockplan._search.annealing import BEST, HOPELESS, MOST_HARM, NOW, TIE, TRIAL, is_accepted
from blockplan._search.compiled import Record, entry, kernel
from blockplan._search.crowding import Probes, add_load, copy_load
from blockplan._search.free.chain import Chain, ProblemData, is_accessible, undo
from blockplan._search.free.moves import propose
from blockplan._search.objective import (
    Objective,
    count_pairs,
    set_box,
    set_place,
)
from blockplan._search.references import by_reference, copy_record
from blockplan._search.rng import below
from blockplan._search.shapes import box


@entry
def anneal(
    shared: ProblemData, own: Chain, steps: int, temperature: float, mix: np.ndarray
) -> tuple[int, int, float]:
    """Makes moves of kinds drawn from `mix`, and keeps the best layout met in the chain's `best`.

    Returns how many moves were scored, how many were bold and harmful, and the sum of that harm.
    """
    data, chain = by_reference(shared), by_reference(own)
    solution, move, rng = chain.solution, chain.solution.move[0], chain.solution.rng[0]
    scored, harmful, harm = 0, 0, 0.0
    score_afresh(data.objective, chain)
    for _ in range(steps):
        is_complete = propose(solution, data.rules, mix[below(rng, len(mix))])
        if not is_complete or _is_idle(solution.shapes, solution.before, move):
            undo(solution)
            continue
        score_trial(data.objective, chain, chain.sums[NOW].value - HOPELESS * temperature)
        scored += 1
        loss = chain.sums[NOW].value - chain.sums[TRIAL].value
        if loss > TIE and _is_bold(solution.shapes, solution.before, move):
            harmful, harm = harmful + 1, harm + min(loss, MOST_HARM)
        # Reachability is the dearest rule, so only a move that would be taken is checked.
        if is_accepted(loss, temperature, rng) and is_accessible(data.ground, chain):
            _take(chain)
        else:
            take_back(data.objective, chain)
    return scored, harmful, harm


@kernel
def _take(chain: Chain) -> None:
    copy_record(chain.sums[TRIAL], chain.sums[NOW])
    copy_load(chain.load[TRIAL], chain.load[NOW])
    _keep_if_best(chain.solution.shapes, chain.best, chain.sums)


@kernel
def take_back(objective: Objective, chain: Chain) -> None:
    solution = chain.solution
    undo(solution)
    for slot in range(solution.move[0].count):
        old = solution.before[slot]
        _set_shape(objective, chain.places, solution.move[0].entity[slot], old)


@kernel
def _set_shape(objective: Objective, places: np.ndarray, entity: int, shape: Record) -> None:
    set_place(objective, places, entity, shape.x, shape.y)
    if len(objective.lands.spans):
        area = objective.areas[entity]
        set_box(places, entity, shape.left, shape.top, shape.right, shape.bottom, area)


@kernel
def _is_idle(shapes: np.ndarray, before: np.ndarray, move: Record) -> bool:
    """On a full site, many moves put everything back as it was."""
    for slot in range(move.count):
        old, new = before[slot], shapes[move.entity[slot]]
        if old.x != new.x or old.y != new.y or old.cost != new.cost or old.turn != new.turn:
            return False
    return True


@kernel
def _is_bold(shapes: np.ndarray, before: np.ndarray, move: Record) -> bool:
    """Whether some entity has left the ground that it stood on."""
    for slot in range(move.count):
        old, new = before[slot], shapes[move.entity[slot]]
        if min(old.right, new.right) <= max(old.left, new.left):
            return True
        if min(old.bottom, new.bottom) <= max(old.top, new.top):
            return True
    return False


@kernel
def _keep_if_best(shapes: np.ndarray, best: np.ndarray, sums: np.ndarray) -> None:
    if sums[NOW].value > sums[BEST].value + TIE:
        copy_record(sums[NOW], sums[BEST])
        for entity in range(len(shapes)):
            copy_record(shapes[entity], best[entity])


@kernel
def _spread(probes: Probes, load: np.ndarray, shape: Record, attraction: float) -> None:
    for band in range(shape.bands):
        add_load(probes, load, box(shape, band), attraction / shape.area)


@kernel
def score_afresh(objective: Objective, chain: Chain) -> None:
    """Scores the layout from nothing, which also sheds the rounding of the running sums."""
    shapes, sums, load = chain.solution.shapes, chain.sums[NOW], chain.load[NOW]
    terms = objective.terms[0]
    sums.cost, sums.siting = 0.0, 0.0
    copy_load(objective.probes.fixed_load, load)
    for entity in range(len(shapes)):
        _set_shape(objective, chain.places, entity, shapes[entity])
        sums.siting += shapes[entity].siting
        sums.cost += shapes[entity].cost
        if terms.crowding:
            _spread(objective.probes, load, shapes[entity], objective.attraction[entity])
    sums.value = annealing.value_afresh(objective, chain.places, sums, load)
    _keep_if_best(shapes, chain.best, chain.sums)


@kernel
def score_trial(objective: Objective, chain: Chain, to_beat: float) -> None:
    solution, places, load = chain.solution, chain.places, chain.load[TRIAL]
    terms, move = objective.terms[0], solution.move[0]
    copy_record(chain.sums[NOW], chain.sums[TRIAL])
    sums = chain.sums[TRIAL]
    copy_load(chain.load[NOW], load)
    for slot in range(move.count):
        entity = move.entity[slot]
        old, new = solution.before[slot], solution.shapes[entity]
        sums.cost += new.cost - old.cost
        sums.siting += new.siting - old.siting
        if old.x != new.x or old.y != new.y:
            count_pairs(objective, places, sums, entity, -1.0)
            set_place(objective, places, entity, new.x, new.y)
            count_pairs(objective, places, sums, entity, 1.0)
        _set_shape(objective, places, entity, new)
        if terms.crowding:
            _spread(objective.probes, load, old, -objective.attraction[entity])
            _spread(objective.probes, load, new, objective.attraction[entity])
    sums.value = annealing.value_after_move(objective, places, sums, load, to_beat)
