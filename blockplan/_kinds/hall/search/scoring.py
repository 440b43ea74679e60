"""Keeps the objective up to date as stands move."""

import numpy as np

from blockplan._kinds.hall.search.state import HallChain, HallData
from blockplan._search import annealing
from blockplan._search.annealing import NOW, TRIAL
from blockplan._search.board import BORDER
from blockplan._search.compiled import Record, inlined, kernel
from blockplan._search.crowding import Probes, add_load, copy_load
from blockplan._search.objective import DOOR_X, DOOR_Y, Objective, count_pairs, set_box, set_place
from blockplan._search.references import copy_record


@kernel
def score_afresh(data: HallData, chain: HallChain, cost: float) -> None:
    objective, sums, load = data.objective, chain.sums[NOW], chain.load[NOW]
    sums.cost = 0.0
    copy_load(objective.probes.fixed_load, load)
    for entity in range(len(data.stands)):
        stall = chain.rows.stalls[entity]
        _set_stall(objective, chain.places, entity, stall)
        sums.cost += stall.cost
        if objective.terms[0].crowding:
            _spread(objective.probes, load, stall, objective.attraction[entity])
    sums.value = annealing.value_afresh(objective, chain.places, sums, load) - cost


@kernel
def score_trial(data: HallData, chain: HallChain, cost: float, to_beat: float) -> None:
    objective, places, load, undo = data.objective, chain.places, chain.load[TRIAL], chain.undo
    copy_record(chain.sums[NOW], chain.sums[TRIAL])
    copy_load(chain.load[NOW], load)
    sums = chain.sums[TRIAL]
    for which in range(2):
        for entity in undo.members[which, : undo.shares[which].count]:
            old, new = undo.stalls[entity], chain.rows.stalls[entity]
            if _has_moved(old, new):
                sums.cost += new.cost - old.cost
                count_pairs(objective, places, sums, entity, -1.0)
                _set_stall(objective, places, entity, new)
                count_pairs(objective, places, sums, entity, 1.0)
                if objective.terms[0].crowding:
                    _spread(objective.probes, load, old, -objective.attraction[entity])
                    _spread(objective.probes, load, new, objective.attraction[entity])
    sums.value = annealing.value_after_move(objective, places, sums, load, to_beat + cost) - cost


@kernel
def restore_places(data: HallData, chain: HallChain) -> None:
    undo = chain.undo
    for which in range(2):
        for entity in undo.members[which, : undo.shares[which].count]:
            _set_stall(data.objective, chain.places, entity, undo.stalls[entity])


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


@inlined
def _has_moved(old: Record, new: Record) -> bool:
    across = abs(old.left - new.left) + abs(old.right - new.right) + abs(old.door_x - new.door_x)
    down = abs(old.top - new.top) + abs(old.bottom - new.bottom) + abs(old.door_y - new.door_y)
    return bool(across + down > 1e-9)
