"""The arrays of one hall under annealing."""

import numpy as np

from blockplan._kinds.hall.problem import Hall
from blockplan._kinds.hall.rectangles import shared, sides
from blockplan._kinds.hall.search.anneal import TALLY, HallChain, HallData, anneal_hall
from blockplan._kinds.hall.search.exchange import EXCHANGE, Undo
from blockplan._kinds.hall.search.islands import ISLAND, rectangles_of
from blockplan._kinds.hall.search.limits import new_places_rules
from blockplan._kinds.hall.search.rows import STALL, Rows, new_stands
from blockplan._model.plan import Plan
from blockplan._model.problem import Movable, Problem
from blockplan._search.objective import NO_VALUE, SUMS, new_objective, new_places
from blockplan._search.rng import new_rng


def warm_up(plan: Plan, jobs: int) -> None:
    """Runs the kernel on a toy."""
    site = np.ones((2, 2), bool)
    toy = Problem(site, site, (Movable(0, 1), Movable(1, 1)), (), np.ones(2), np.zeros((2, 2)))
    data = new_hall_data(toy, Plan(crowding_weight=0), 1.0)
    anneal_hall(data, new_hall_chain(toy, data, np.zeros(1, ISLAND), 0), 0, 1.0, False)


def new_hall_data(problem: Problem, plan: Plan, metre: float) -> HallData:
    stands = new_stands(problem, metre)
    rules, objective = new_places_rules(problem), new_objective(problem, plan)
    return HallData(stands, rules, objective, float(stands["area"].sum()))


def new_hall_chain(problem: Problem, data: HallData, islands: np.ndarray, seed: int) -> HallChain:
    """With no stand placed."""
    count = len(data.stands)
    rows = Rows(
        np.zeros((len(islands) + 1, count), np.int16),
        np.zeros(len(islands) + 1, np.int64),
        np.zeros(count, STALL),
    )
    rows.members[-1], rows.counts[-1], rows.stalls["island"] = np.arange(count), count, len(islands)
    sums = np.zeros(3, SUMS)
    sums["value"] = NO_VALUE
    return HallChain(
        np.ascontiguousarray(islands),
        rows,
        Undo(np.zeros(1, EXCHANGE), np.zeros((2, count), np.int16), np.zeros(count, STALL)),
        new_rng(seed),
        np.zeros(2, TALLY),
        new_places(problem, data.objective),
        sums,
        np.zeros((2, len(data.objective.probes.fixed_load)), np.float32),
        np.zeros(count, STALL),
    )


def seat(problem: Problem, hall: Hall, chain: HallChain) -> None:
    """Gives each stand of a start the island that it most overlaps, in its order along that."""
    islands, rows, along = chain.islands, chain.rows, np.zeros(len(problem.movable))
    corners = rectangles_of(islands)
    for number, entity in enumerate(problem.movable):
        if (box := hall.start.get(entity.index)) is None:
            continue
        if (areas := np.maximum(sides(shared(box[None], corners))[0], 0).prod(axis=1)).any():
            stall, island = rows.stalls[number], islands[areas.argmax()]
            axis, middle, size = island["axis"], (box[:2] + box[2:]) / 2, sides(box)
            stall["island"], along[number] = areas.argmax(), middle[axis]
            stall["row"] = middle[1 - axis] > (island["near"] + island["far"]) / 2
            # A room that is nearer the whole depth than half of it goes right through.
            deep = size[axis] if entity.size else 0.75 * (island["far"] - island["near"])
            stall["is_turned"] = size[1 - axis] > deep
    for island in range(len(islands) + 1):
        own = np.flatnonzero(rows.stalls["island"] == island)
        rows.members[island, : len(own)] = own[np.argsort(along[own])]
        rows.counts[island] = len(own)
