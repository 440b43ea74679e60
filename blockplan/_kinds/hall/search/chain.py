"""The arrays of one hall under annealing."""

import numpy as np

from blockplan._kinds.hall.problem import Hall
from blockplan._kinds.hall.rectangles import NONE, overlaps, shared, sides
from blockplan._kinds.hall.search.anneal import PACK, anneal_hall
from blockplan._kinds.hall.search.exchange import SHARE, Undo
from blockplan._kinds.hall.search.limits import new_places_rules
from blockplan._kinds.hall.search.squeeze.separate import PIECE, new_pieces, separate
from blockplan._kinds.hall.search.stands import (
    BOTH,
    CROSS_AISLE,
    JOINED,
    MEASURES,
    NEW_SEGMENT,
    SEGMENT,
    STALL,
    STRIP,
    Rows,
    new_stands,
)
from blockplan._kinds.hall.search.state import STRIPS, HallChain, HallData
from blockplan._kinds.hall.search.strips import rectangles_of
from blockplan._kinds.hall.search.tally import TALLY, maze_of
from blockplan._model.plan import Plan
from blockplan._model.problem import Movable, Problem
from blockplan._model.tolerances import HAIR, NOISE
from blockplan._search.objective import NO_VALUE, SUMS, new_objective, new_places
from blockplan._search.rng import new_rng


def warm_up(plan: Plan, jobs: int) -> None:
    """Runs the kernel on a toy."""
    site, movable = np.ones((2, 2), bool), (Movable(0, 1, area=1), Movable(1, 1, area=1))
    toy = Problem(site, site, movable, (), np.ones(2), np.zeros((2, 2)))
    data = new_hall_data(toy, Plan(crowding_weight=0), 1.0, 1.0)
    chain = new_hall_chain(toy, data, np.ones(1, MEASURES), np.zeros(1, STRIP), NONE, 0.0, 0)
    anneal_hall(data, chain, 0, 1.0, PACK)
    separate(new_pieces(np.zeros(0, PIECE), NONE, NONE, NONE, 1), 0, new_rng(0))


def new_hall_data(problem: Problem, plan: Plan, metre: float, aisle: float) -> HallData:
    stands = new_stands(problem, metre, aisle)
    rules, objective = new_places_rules(problem), new_objective(problem, plan)
    by_size, usual = np.argsort(stands["rank"]), float(stands["floor"].mean())
    maze = maze_of(len(stands), stands["area"].sum() / problem.land.sum())
    return HallData(stands, by_size, rules, objective, usual, maze)


def new_hall_chain(
    problem: Problem,
    data: HallData,
    measures: np.ndarray,
    strips: np.ndarray,
    pillars: np.ndarray,
    aisles_cost: float,
    seed: int,
) -> HallChain:
    """With no stand placed."""
    count = len(data.stands)
    rows = Rows(
        np.zeros((len(strips) + 1, count), np.int16),
        np.zeros(len(strips) + 1, np.int64),
        np.zeros(count, STALL),
        np.zeros(count, SEGMENT),
    )
    rows.members[-1], rows.counts[-1], rows.stalls["strip"] = np.arange(count), count, len(strips)
    sums = np.zeros(3, SUMS)
    sums["value"] = NO_VALUE
    return HallChain(
        measures,
        np.ascontiguousarray(strips),
        np.ascontiguousarray(pillars),
        float(aisles_cost),
        rows,
        Undo(np.zeros(2, SHARE), np.zeros((2, count), np.int16), np.zeros(count, STALL)),
        new_rng(seed),
        np.zeros(STRIPS + len(strips) + 1, TALLY),
        new_places(problem, data.objective),
        sums,
        np.zeros((2, len(data.objective.probes.fixed_load)), np.float32),
        np.zeros(count, STALL),
    )


def boxes_of(stalls: np.ndarray) -> np.ndarray:
    return np.column_stack([stalls[side] for side in ("left", "top", "right", "bottom")])


def inherit(chain: HallChain, parent: HallChain) -> None:
    """Each strip takes the stands of the parent's strip that is most like it, as they stood."""
    old, new = rectangles_of(parent.strips), rectangles_of(chain.strips)
    distances = np.abs(new[:, None] - old).sum(axis=2) + 3 * np.abs(
        sides(new)[:, None] - sides(old)
    ).sum(axis=2)
    rows, heirs, free = chain.rows, np.full(len(old) + 1, len(new)), np.ones(len(new), bool)
    for former in np.argsort(distances.min(axis=0), kind="stable"):
        if free.any() and parent.rows.counts[former]:
            heir = heirs[former] = np.where(free, distances[:, former], np.inf).argmin()
            free[heir] = False
            rows.members[heir], rows.counts[heir] = (
                parent.rows.members[former],
                parent.rows.counts[former],
            )
    rows.stalls[:] = parent.rows.stalls
    rows.stalls["strip"] = heirs[parent.rows.stalls["strip"]]
    _list_members(rows, len(chain.strips))


def _list_members(rows: Rows, strip: int) -> None:
    own = np.flatnonzero(rows.stalls["strip"] == strip)
    rows.members[strip, : len(own)], rows.counts[strip] = own, len(own)


def seat(problem: Problem, hall: Hall, chain: HallChain) -> None:
    """Gives each stand of a start the strip that it most overlaps, and its place along that."""
    strips, rows, noise = chain.strips, chain.rows, 2 * NOISE * hall.metre
    boxes = np.array([hall.start.get(entity.index, [-9.0] * 4) for entity in problem.movable])
    areas = np.maximum(sides(shared(boxes, rectangles_of(strips))), 0).prod(axis=2)
    rows.stalls["strip"] = np.where(areas.any(axis=1), areas.argmax(axis=1), len(strips))
    for number, strip in enumerate(strips):
        axis, own = strip["axis"], np.flatnonzero(rows.stalls["strip"] == number)
        own, reached = own[np.argsort(boxes[own, axis], kind="stable")], np.inf
        rows.members[number, : len(own)], rows.counts[number] = own, len(own)
        depths, first = [0.0, 0.0], 0.0
        for position, entity in enumerate(own):
            stall, box, size = rows.stalls[entity], boxes[entity], sides(boxes[entity])
            row = stall["row"] = int(box[1 - axis] + box[3 - axis] > strip["near"] + strip["far"])
            gap = box[axis] - reached if position else 0.0
            if gap > hall.aisle - noise:
                stall["cut"] = CROSS_AISLE
            elif position and gap > -noise and abs(size[1 - axis] - depths[row]) > noise:
                stall["cut"] = NEW_SEGMENT
            if stall["cut"] != JOINED or not position:
                first = box[axis]
            stall["corner"], depths[row] = box[axis] > first + noise, size[1 - axis]
            stall["is_turned"] = size[1 - axis] > size[axis] + HAIR
            # A room that is nearer the whole depth than half of it goes right through.
            is_deep = size[1 - axis] > 0.75 * (strip["far"] - strip["near"])
            stall["is_alone"] = is_deep and not problem.movable[entity].size
            reached = max(reached, box[axis + 2]) if position else box[axis + 2]
    _list_members(rows, len(chain.strips))


def cross_aisles(chain: HallChain, aisle: float) -> np.ndarray:
    """Those between the segments of the best layout, each as far as the main aisles' middles."""
    found, boxes = [], boxes_of(chain.best)
    for number, strip in enumerate(chain.strips):
        axis, own = strip["axis"], boxes[chain.best["strip"] == number]
        own = own[np.argsort(own[:, axis])]
        lows = np.append(strip["front_start"], np.maximum.accumulate(own[:, axis + 2]))
        highs = np.append(own[:, axis], strip["front_end"])
        near = strip["near"] - aisle * (strip["rows"] & 1)
        far = strip["far"] + aisle * (strip["rows"] >> 1)
        for position in np.flatnonzero(highs - lows > aisle - HAIR) if len(own) else ():
            is_outer = strip["open_ends"] & ((position == 0) + 2 * (position == len(own)))
            if not is_outer and (
                strip["rows"] == BOTH or _has_door(chain, number, lows[position], highs[position])
            ):
                spans = [(lows[position], highs[position]), (near, far)][:: -1 if axis else 1]
                found.append(np.transpose(spans).ravel())
    aisles = np.reshape(found, (-1, 4))
    return aisles[~overlaps(aisles, chain.pillars)]


def _has_door(chain: HallChain, strip: int, low: float, high: float) -> bool:
    """A gap in a row along a wall is an aisle only if some stand's frontage is on it."""
    own = chain.best[chain.best["strip"] == strip]
    doors = own["door_y" if chain.strips["axis"][strip] else "door_x"]
    return bool(((doors > low - HAIR) & (doors < high + HAIR)).any())


def seat_as(chain: HallChain, stalls: np.ndarray) -> None:
    """Each stand in the strip that its stall names."""
    rows = chain.rows
    rows.stalls[:] = stalls
    for strip in range(len(rows.counts)):
        _list_members(rows, strip)
