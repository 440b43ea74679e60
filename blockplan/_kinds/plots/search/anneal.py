"""Anneals one chain."""

from blockplan._kinds.plots.problem import NOWHERE
from blockplan._kinds.plots.search.arrays import DEVIATION, GROUP, TAKEN, PlotsChain, PlotsData
from blockplan._kinds.plots.search.faults import missed_by, splits_of
from blockplan._kinds.plots.search.moves import propose, take_back
from blockplan._kinds.plots.search.sums import (
    add_load,
    count_own,
    greatest_distance,
    log_crowding,
    recount,
    set_holder,
)
from blockplan._search.annealing import BEST, HOPELESS, MOST_HARM, NOW, TIE, TRIAL, is_accepted
from blockplan._search.compiled import Record, entry, inlined, kernel
from blockplan._search.crowding import copy_load
from blockplan._search.objective import log_fitness
from blockplan._search.references import by_reference, copy_record
from blockplan._search.route import gate_bonus, route_cost

# The order of visits weighs more than on open ground, or crowding's PEAK_POWER would drown it.
_ORDER = 2.0
_FOR_A_MOVE = 1e-7  # of the objective: so that nobody moves for nothing


@entry
def anneal_plots(
    shared: PlotsData, own: PlotsChain, steps: int, temperature: float
) -> tuple[int, int, float]:
    """Returns how many moves were scored, how many were harmful, and the sum of that harm."""
    data, chain = by_reference(shared), by_reference(own)
    rng, scored, harmful, harm = chain.rng[0], 0, 0, 0.0
    now, trial = chain.sums[NOW], chain.sums[TRIAL]
    _start_afresh(data, chain)
    for _ in range(steps if len(data.choosers) else 0):
        if not propose(data, chain, rng) or _moved(data, chain) > data.terms[0].most_moves:
            take_back(chain)
            continue
        _score_trial(data, chain, now.guide - HOPELESS * temperature)
        loss, scored = now.guide - trial.guide, scored + 1
        if loss > TIE and trial.splits + trial.missed <= now.splits + now.missed:
            harmful, harm = harmful + 1, harm + min(loss, MOST_HARM)
        _keep_if_best(chain, trial)
        if is_accepted(loss, temperature, rng):
            copy_record(trial, now)
            copy_load(chain.load[TRIAL], chain.load[NOW])
            for entity in chain.changed[1 : chain.changed[0] + 1]:
                chain.were[entity] = chain.plots[entity]
        else:
            _restore(data, chain)
    return scored, harmful, harm


@inlined
def _moved(data: PlotsData, chain: PlotsChain) -> int:
    moved = chain.sums[NOW].moved
    for entity in chain.changed[1 : chain.changed[0] + 1]:
        if data.homes[entity] != NOWHERE:
            moved += int(chain.were[entity] == data.homes[entity])
            moved -= int(chain.plots[entity] == data.homes[entity])
    return moved


@kernel
def _start_afresh(data: PlotsData, chain: PlotsChain) -> None:
    now, load = chain.sums[NOW], chain.load[NOW]
    for probe in range(len(load)):
        load[probe] = 0.0
    for entity in range(len(chain.plots)):
        chain.stops[entity] = chain.plots[entity]
        add_load(data, load, chain.plots[entity], data.shares[entity])
    recount(data, chain, now)
    _judge(data, chain, now, NOW)
    _count_splits(data, chain, now)
    _keep_if_best(chain, now)


@kernel
def _score_trial(data: PlotsData, chain: PlotsChain, to_beat: float) -> None:
    sums, load = chain.sums[TRIAL], chain.load[TRIAL]
    copy_record(chain.sums[NOW], sums)
    copy_load(chain.load[NOW], load)
    is_regrouped = is_emptied = False
    for entity in chain.changed[1 : chain.changed[0] + 1]:
        was, plot = chain.were[entity], chain.plots[entity]
        chain.stops[entity] = plot
        if was == plot:
            continue
        count_own(data, chain, sums, chain.were, entity, -1)
        count_own(data, chain, sums, chain.plots, entity, 1)
        add_load(data, load, was, -data.shares[entity])
        add_load(data, load, plot, data.shares[entity])
        is_regrouped |= chain.on_plots[GROUP, plot] != data.groups[entity]
        set_holder(data, chain, sums, plot, entity)
        if chain.holders[was] == NOWHERE:
            set_holder(data, chain, sums, was, NOWHERE)
            is_emptied = True
    if is_emptied and abs(greatest_distance(data, chain) - sums.far) > 1e-10:
        recount(data, chain, sums)
    _judge(data, chain, sums, TRIAL)
    if not (is_regrouped or is_emptied):
        sums.guide -= data.terms[0].fault * sums.splits
    elif sums.guide > to_beat or sums.value > chain.sums[BEST].value:
        _count_splits(data, chain, sums)


@kernel
def _judge(data: PlotsData, chain: PlotsChain, sums: Record, which: int) -> None:
    """All but the split groups, which are dear to count."""
    terms, route, smoother = data.terms[0], data.route, 0.0
    sums.value = log_fitness(terms, sums) - _FOR_A_MOVE * sums.moved
    if len(route.wishes):
        sums.value += gate_bonus(route, chain.stops, chain.stops, sums.far, terms.count)
    if len(route.stops) > 1:
        sums.value -= _ORDER * route_cost(route, chain.stops, chain.stops)
    if terms.crowding:
        peak, mean = log_crowding(chain.load[which])
        sums.value -= terms.crowding * peak
        smoother = terms.crowding * terms.smooth * (mean - peak)
    sums.missed = 0.0
    for pair in data.pairs:
        sums.missed += missed_by(data, chain, pair)
    sums.guide = sums.value - smoother + sums.together - terms.fault * sums.missed


@kernel
def _count_splits(data: PlotsData, chain: PlotsChain, sums: Record) -> None:
    sums.splits = 0.0
    for group in range(len(data.members.starts) - 1):
        sums.splits += splits_of(data, chain, group)
    sums.guide -= data.terms[0].fault * sums.splits


@kernel
def _restore(data: PlotsData, chain: PlotsChain) -> None:
    changed, on_plots = chain.changed[1 : chain.changed[0] + 1], chain.on_plots
    for entity in changed:
        plot = chain.plots[entity]
        on_plots[TAKEN, plot], on_plots[DEVIATION, plot], on_plots[GROUP, plot] = 0, 0, NOWHERE
    for entity in changed:
        plot = chain.stops[entity] = chain.were[entity]
        on_plots[TAKEN, plot], on_plots[DEVIATION, plot] = 1.0, data.deviation[entity]
        on_plots[GROUP, plot] = data.groups[entity]
    take_back(chain)


@inlined
def _keep_if_best(chain: PlotsChain, sums: Record) -> None:
    if sums.value > chain.sums[BEST].value + TIE and not (sums.splits or sums.missed):
        copy_record(sums, chain.sums[BEST])
        for entity in range(len(chain.plots)):
            chain.best[entity] = chain.plots[entity]
