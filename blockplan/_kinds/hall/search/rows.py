"""Sets the stands of one island in their rows, in their order, flush with the aisles."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._model.tolerances import HAIR
from blockplan._search.compiled import Record, kernel
from blockplan._search.form import UNBOUNDED

STAND = np.dtype(
    [
        # A stand with only an area has sides of 0.
        *[
            (name, np.float64)
            for name in ("long", "short", "area", "need", "narrowest", "max_aspect")
        ],
        ("front", np.float64),  # the least length of wall that it must have on an aisle
    ],
    align=True,
)
STALL = np.dtype(
    [
        *[(name, np.float64) for name in ("left", "top", "right", "bottom", "door_x", "door_y")],
        *[(name, np.float64) for name in ("width", "depth", "earliest", "latest", "cost", "fault")],
        *[(name, np.int64) for name in ("island", "row")],
        ("is_turned", np.bool_),  # its long side goes back from the aisle; a room's, right through
        ("is_inner", np.bool_),  # it is on no corner
    ],
    align=True,
)
_FRONT = 3.0  # metres of its wall that a stand must have on an aisle, unless it is smaller
_MOST_STRETCH = 1.4  # times its area that a room may grow to, to fill its row
_USELESS_GAP = 1.5  # fronts


def new_stands(problem: Problem, metre: float) -> np.ndarray:
    stands = np.zeros(len(problem.movable), STAND)
    for stand, entity in zip(stands, problem.movable, strict=True):
        stand["long"], stand["short"] = entity.size or (0, 0)
        stand["area"], stand["need"] = entity.area, entity.need
        stand["front"] = min(_FRONT * metre, math.sqrt(entity.area))
        stand["narrowest"] = max(entity.form.get("narrowest", 0), stand["front"])
        stand["max_aspect"] = entity.form.get("max_aspect", UNBOUNDED)
    return stands


class Rows(NamedTuple):
    """Who stands where. The island after the last is for those that have no place yet."""

    members: np.ndarray  # [island, position]
    counts: np.ndarray
    stalls: np.ndarray  # STALL, for each stand


@kernel
def depth_of(island: Record, stand: Record, is_turned: bool) -> float:
    if stand.long:
        return stand.long if is_turned else stand.short
    is_double = island.has_row[0] and island.has_row[1]
    return (island.far - island.near) / (2 if is_double and not is_turned else 1)


@kernel
def set_rows(island: Record, stands: np.ndarray, stalls: np.ndarray, members: np.ndarray) -> bool:
    """False if they do not fit. Spare length goes to rooms or, failing that, to the middle."""
    pliable = 0.0
    for entity in members:
        if not _measure(island, stands[entity], stalls[entity]):
            return False
        pliable += 0.0 if stands[entity].long else stalls[entity].width
    if not _push_to_start(island, stands, stalls, members):
        return False
    slack = _push_to_end(island, stands, stalls, members)
    if slack < -HAIR:
        return False
    if pliable and slack > HAIR:
        for entity in members:
            if not stands[entity].long:
                stall, stretch = stalls[entity], min(1 + slack / pliable, _MOST_STRETCH)
                stall.width = min(stall.width * stretch, stands[entity].max_aspect * stall.depth)
        _push_to_start(island, stands, stalls, members)
        slack = _push_to_end(island, stands, stalls, members)
    middle = (island.start + island.end - slack) / 2
    if island.is_end_open[0] != island.is_end_open[1]:  # the gap is better at a wall
        middle = UNBOUNDED if island.is_end_open[0] else -UNBOUNDED
    for entity in members:
        stall = stalls[entity]
        if stall.earliest + stall.width / 2 > middle:
            stall.earliest = stall.latest
    if pliable:
        _close_gaps(island, stands, stalls, members)
    for entity in members:
        _place(island, stands[entity], stalls[entity])
    return True


@kernel
def _measure(island: Record, stand: Record, stall: Record) -> bool:
    stall.depth = depth = depth_of(island, stand, stall.is_turned)
    if not island.has_row[stall.row]:
        stall.row = 1 - stall.row
    if stand.long:
        stall.width = stand.short if stall.is_turned else stand.long
        return bool(depth <= island.far - island.near + HAIR)
    stall.width = max(stand.area / depth, depth / stand.max_aspect, stand.narrowest)
    return bool(depth >= stand.narrowest - HAIR and stall.width <= stand.max_aspect * depth + HAIR)


@kernel
def _is_in_the_way(island: Record, one: Record, other: Record) -> bool:
    return bool(one.row == other.row or one.depth + other.depth > island.far - island.near + HAIR)


@kernel
def _push_to_start(
    island: Record, stands: np.ndarray, stalls: np.ndarray, members: np.ndarray
) -> bool:
    for position in range(len(members)):
        stall = stalls[members[position]]
        front = min(stands[members[position]].front, stall.width)
        start = max(island.start, island.front_start[stall.row] + front - stall.width)
        for before in range(position):
            other = stalls[members[before]]
            if other.earliest + other.width > start and _is_in_the_way(island, stall, other):
                start = other.earliest + other.width
        stall.earliest = start
        if start + stall.width > island.end + HAIR:
            return False
    return True


@kernel
def _push_to_end(
    island: Record, stands: np.ndarray, stalls: np.ndarray, members: np.ndarray
) -> float:
    """Returns the least room that any stand has to move in."""
    slack = island.end - island.start
    for position in range(len(members) - 1, -1, -1):
        stall = stalls[members[position]]
        front = min(stands[members[position]].front, stall.width)
        end = min(island.end, island.front_end[stall.row] - front + stall.width)
        for after in range(position + 1, len(members)):
            other = stalls[members[after]]
            if other.latest < end and _is_in_the_way(island, stall, other):
                end = other.latest
        stall.latest = end - stall.width
        slack = min(slack, stall.latest - stall.earliest)
    return slack


@kernel
def _close_gaps(
    island: Record, stands: np.ndarray, stalls: np.ndarray, members: np.ndarray
) -> None:
    """A room takes in a gap beside it that would be of no use."""
    for entity in members:
        stall, stand = stalls[entity], stands[entity]
        if stand.long:
            continue
        low, high = island.start, island.end
        for neighbour in members:
            other = stalls[neighbour]
            if neighbour != entity and _is_in_the_way(island, stall, other):
                if other.earliest < stall.earliest:
                    low = max(low, other.earliest + other.width)
                else:
                    high = min(high, other.earliest)
        useless = _USELESS_GAP * stand.front
        low = low if stall.earliest - low < useless else stall.earliest
        end = stall.earliest + stall.width
        high = high if high - end < useless else end
        if high - low <= stand.max_aspect * stall.depth:
            stall.earliest, stall.width = low, high - low


@kernel
def _place(island: Record, stand: Record, stall: Record) -> None:
    start, end = stall.earliest, stall.earliest + stall.width
    near = island.far - stall.depth if stall.row else island.near
    far, wall = near + stall.depth, island.far if stall.row else island.near
    door = (max(start, island.front_start[stall.row]) + min(end, island.front_end[stall.row])) / 2
    if island.axis:
        stall.left, stall.top, stall.right, stall.bottom = near, start, far, end
        stall.door_x, stall.door_y = wall, door
    else:
        stall.left, stall.top, stall.right, stall.bottom = start, near, end, far
        stall.door_x, stall.door_y = door, wall
    is_first = island.is_end_open[0] and start < island.start + HAIR
    is_last = island.is_end_open[1] and end > island.end - HAIR
    stall.is_inner = not (is_first or is_last)
    stall.cost = max(0.0, math.log((stall.width + stall.depth) / (2 * math.sqrt(stand.need))))
