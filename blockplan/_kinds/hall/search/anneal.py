"""Simulated annealing of the stands on given islands: first to place them all, then to score."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.search.exchange import Undo, propose, take_back
from blockplan._kinds.hall.search.limits import Places, own_fault, pair_fault
from blockplan._kinds.hall.search.rows import Rows, set_rows
from blockplan._model.tolerances import HAIR
from blockplan._search import annealing
from blockplan._search.annealing import BEST, HOPELESS, MOST_HARM, NOW, TIE, TRIAL, is_accepted
from blockplan._search.board import BORDER
from blockplan._search.compiled import Record, entry, kernel
from blockplan._search.crowding import Probes, add_load, copy_load
from blockplan._search.objective import (
    DOOR_X,
    DOOR_Y,
    Objective,
    count_pairs,
    set_box,
    set_place,
)
from blockplan._search.references import by_reference, copy_record

# What the rows cost, apart from the objective.
TALLY = np.dtype(
    [(name, np.float64) for name in ("unplaced", "fault", "between", "gaps", "inner", "aisles")],
    align=True,
)
_GAPS = 1.2  # for the share of the floor that lies empty between stands
_INNER, _MOST_INNER = 0.8, 0.5  # for the share of stands on no corner: they are two turns apart
_FAULT = 0.1  # for each block by which a zone or a distance is missed
_PACKING_GAPS, _PACKING_FAULT = 0.1, 0.3  # the same while packing, against a stand left out
_SMALL_GAP = 0.1  # of a usual stand: the cost of a gap grows evenly up to this, and then ever less
_LARGE_HALL = 60  # stands, below which turns between them matter ever less


class HallData(NamedTuple):
    """What all chains share, and none changes."""

    stands: np.ndarray
    rules: Places
    objective: Objective
    area: float  # of all stands


class HallChain(NamedTuple):
    islands: np.ndarray
    rows: Rows
    undo: Undo
    rng: np.ndarray
    tallies: np.ndarray
    places: np.ndarray
    sums: np.ndarray
    load: np.ndarray
    best: np.ndarray  # STALL


@entry
def anneal_hall(
    shared: HallData, own: HallChain, steps: int, temperature: float, is_scored: bool
) -> tuple[int, int, float]:
    """Unscored, it only packs, and ends once all is placed and in order. Returns how many moves
    were scored, how many were harmful, and the sum of that harm."""
    data, chain = by_reference(shared), by_reference(own)
    rng, scored, harmful, harm = chain.rng[0], 0, 0, 0.0
    _start_afresh(data, chain, is_scored)
    now, trial = chain.tallies[NOW], chain.tallies[TRIAL]
    for _ in range(steps):
        if not is_scored and now.unplaced < HAIR and now.fault < HAIR:
            break
        propose(chain.islands, data.stands, chain.rows, chain.undo, rng)
        if not _set_changed_rows(data, chain):
            take_back(chain.rows, chain.undo)
            continue
        if is_scored:
            _score_trial(data, chain, chain.sums[NOW].value - HOPELESS * temperature)
            loss = chain.sums[NOW].value - chain.sums[TRIAL].value
            scored += 1
            if loss > TIE and trial.fault <= now.fault:
                harmful, harm = harmful + 1, harm + min(loss, MOST_HARM)
        else:
            loss = _packing_cost(data, trial) - _packing_cost(data, now)
        if is_accepted(loss, temperature, rng):
            copy_record(trial, now)
            if is_scored:
                copy_record(chain.sums[TRIAL], chain.sums[NOW])
                copy_load(chain.load[TRIAL], chain.load[NOW])
                _keep_if_best(chain)
        else:
            take_back(chain.rows, chain.undo)
            if is_scored:
                _restore_places(data, chain)
    return scored, harmful, harm


@kernel
def _packing_cost(data: HallData, tally: Record) -> float:
    """In stands of the mean size."""
    area = tally.unplaced + _PACKING_GAPS * tally.gaps
    return area * len(data.stands) / data.area + _PACKING_FAULT * tally.fault


@kernel
def _rows_cost(data: HallData, tally: Record) -> float:
    inner = max(0.0, tally.inner / len(data.stands) - _MOST_INNER)
    inner *= min(1.0, len(data.stands) / _LARGE_HALL) ** 2
    return _GAPS * tally.gaps / data.area + _INNER * inner + _FAULT * tally.fault + tally.aisles


@kernel
def _count(
    data: HallData,
    chain: HallChain,
    island: int,
    members: np.ndarray,
    stalls: np.ndarray,
    sign: float,
) -> None:
    """Adds an island to the trial's tally. One large gap costs less than several small ones."""
    tally, used = chain.tallies[TRIAL], 0.0
    for entity in members:
        stall = stalls[entity]
        if island == len(chain.islands):
            tally.unplaced += sign * data.stands[entity].area
        else:
            used += stall.width * stall.depth
            tally.inner += sign * stall.is_inner
            tally.fault += sign * stall.fault
    if used:
        own = chain.islands[island]
        empty = max((own.end - own.start) * (own.far - own.near) - used, 0.0)
        usual = data.area / len(data.stands)
        small = _SMALL_GAP * usual
        tally.gaps += sign * math.sqrt(usual) * (math.sqrt(empty + small) - math.sqrt(small))


@kernel
def _set_island(data: HallData, chain: HallChain, island: int) -> bool:
    rows = chain.rows
    members = rows.members[island, : rows.counts[island]]
    if island < len(chain.islands):
        if not set_rows(chain.islands[island], data.stands, rows.stalls, members):
            return False
        for entity in members:
            rows.stalls[entity].fault = own_fault(data.rules, entity, rows.stalls[entity])
    _count(data, chain, island, members, rows.stalls, 1.0)
    return True


@kernel
def _set_changed_rows(data: HallData, chain: HallChain) -> bool:
    exchange, undo, tally = chain.undo.exchange[0], chain.undo, chain.tallies[TRIAL]
    copy_record(chain.tallies[NOW], tally)
    for which in range(1 if exchange.island[0] == exchange.island[1] else 2):
        island = exchange.island[which]
        if not _set_island(data, chain, island):
            return False
        _count(data, chain, island, undo.members[which, : exchange.count[which]], undo.stalls, -1.0)
    _count_distances(data, chain)
    return True


@kernel
def _count_distances(data: HallData, chain: HallChain) -> None:
    tally = chain.tallies[TRIAL]
    tally.fault -= tally.between
    tally.between = 0.0
    for pair in range(len(data.rules.pairs)):
        tally.between += pair_fault(data.rules.pairs[pair], chain.rows.stalls, len(chain.islands))
    tally.fault += tally.between


@kernel
def _start_afresh(data: HallData, chain: HallChain, is_scored: bool) -> None:
    """An island whose members do not fit, as those of a start may not, gives up its last."""
    rows, tally, nowhere = chain.rows, chain.tallies[TRIAL], len(chain.islands)
    tally.unplaced, tally.fault, tally.gaps, tally.inner, tally.between = 0.0, 0.0, 0.0, 0.0, 0.0
    for island in range(nowhere + 1):
        while not _set_island(data, chain, island):
            rows.counts[island] -= 1
            entity = rows.members[island, rows.counts[island]]
            rows.members[nowhere, rows.counts[nowhere]] = entity
            rows.stalls[entity].island = nowhere
            rows.counts[nowhere] += 1
    _count_distances(data, chain)
    copy_record(tally, chain.tallies[NOW])
    if not is_scored:
        return
    objective, sums, load = data.objective, chain.sums[NOW], chain.load[NOW]
    sums.cost = 0.0
    copy_load(objective.probes.fixed_load, load)
    for entity in range(len(data.stands)):
        _set_stall(objective, chain.places, entity, rows.stalls[entity])
        sums.cost += rows.stalls[entity].cost
        if objective.terms[0].crowding:
            _spread(objective.probes, load, rows.stalls[entity], objective.attraction[entity])
    sums.value = annealing.value_afresh(objective, chain.places, sums, load) - _rows_cost(
        data, tally
    )
    _keep_if_best(chain)


@kernel
def _set_stall(objective: Objective, places: np.ndarray, entity: int, stall: Record) -> None:
    x, y = (stall.left + stall.right) / 2, (stall.top + stall.bottom) / 2
    set_place(objective, places, entity, x + BORDER, y + BORDER)
    places[DOOR_X, entity], places[DOOR_Y, entity] = stall.door_x + BORDER, stall.door_y + BORDER
    if len(objective.lands.spans):
        left, top, right, bottom = stall.left, stall.top, stall.right, stall.bottom
        set_box(places, entity, left + BORDER, top + BORDER, right + BORDER, bottom + BORDER, 1e18)


@kernel
def _spread(probes: Probes, load: np.ndarray, stall: Record, attraction: float) -> None:
    left = min(int(stall.left + 0.5) + BORDER, len(probes.columns) - 2)
    top = min(int(stall.top + 0.5) + BORDER, len(probes.rows) - 2)
    right = max(left + 1, min(int(stall.right + 0.5) + BORDER, len(probes.columns) - 1))
    bottom = max(top + 1, min(int(stall.bottom + 0.5) + BORDER, len(probes.rows) - 1))
    blocks = (right - left) * (bottom - top)
    add_load(probes, load, (left, top, right, bottom), attraction / blocks)


@kernel
def _has_moved(old: Record, new: Record) -> bool:
    across = abs(old.left - new.left) + abs(old.right - new.right) + abs(old.door_x - new.door_x)
    down = abs(old.top - new.top) + abs(old.bottom - new.bottom) + abs(old.door_y - new.door_y)
    return bool(across + down > 1e-9)


@kernel
def _score_trial(data: HallData, chain: HallChain, to_beat: float) -> None:
    objective, places, load, undo = data.objective, chain.places, chain.load[TRIAL], chain.undo
    copy_record(chain.sums[NOW], chain.sums[TRIAL])
    copy_load(chain.load[NOW], load)
    sums = chain.sums[TRIAL]
    for which in range(2):
        for entity in undo.members[which, : undo.exchange[0].count[which]]:
            old, new = undo.stalls[entity], chain.rows.stalls[entity]
            if _has_moved(old, new):
                sums.cost += new.cost - old.cost
                count_pairs(objective, places, sums, entity, -1.0)
                _set_stall(objective, places, entity, new)
                count_pairs(objective, places, sums, entity, 1.0)
                if objective.terms[0].crowding:
                    _spread(objective.probes, load, old, -objective.attraction[entity])
                    _spread(objective.probes, load, new, objective.attraction[entity])
    cost = _rows_cost(data, chain.tallies[TRIAL])
    sums.value = annealing.value_after_move(objective, places, sums, load, to_beat + cost) - cost


@kernel
def _restore_places(data: HallData, chain: HallChain) -> None:
    undo = chain.undo
    for which in range(2):
        for entity in undo.members[which, : undo.exchange[0].count[which]]:
            _set_stall(data.objective, chain.places, entity, undo.stalls[entity])


@kernel
def _keep_if_best(chain: HallChain) -> None:
    if chain.tallies[NOW].fault < HAIR and chain.sums[NOW].value > chain.sums[BEST].value + TIE:
        copy_record(chain.sums[NOW], chain.sums[BEST])
        for entity in range(len(chain.best)):
            copy_record(chain.rows.stalls[entity], chain.best[entity])
